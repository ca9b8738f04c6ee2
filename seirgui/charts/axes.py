"""Ranges, labels and ticks that every chart chooses in the same way."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from seirgui.charts.chart import EDGE, Colour, Dash, Line, Range
from seirgui.scenario.curves import Floats
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
NAMES = {"S": "susceptible", "E": "exposed", "I": "infectious", "R": "recovered", "N": "everyone"}


def named(column: str) -> str:
    return f"{column} {NAMES[column.upper()]}"


def time_label(scenario: Scenario) -> str:
    return f"time t ({scenario.time_unit}s)"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def quantity_label(quantity: Quantity, scenario: Scenario) -> str:
    return with_unit(quantity.label, quantity.unit_in(scenario.time_unit))


def finite(series: Iterable[ArrayLike]) -> Floats:
    values = np.concatenate([np.zeros(0), *(np.ravel(each) for each in series)])
    return values[np.abs(values) < 1e300]  # type: ignore[no-any-return]


def padded(series: Iterable[ArrayLike], share: float = 0.06) -> Range:
    values = finite(series)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high) + 1e-290:
        return low - (abs(low) / 10 or 1.0), high + (abs(high) / 10 or 1.0)
    return low - share * (high - low), high + share * (high - low)


def amount_range(series: Sequence[ArrayLike], log: bool, decades: float = 8.0) -> Range:
    """From zero, or on a log axis down to the deepest trough that a curve comes back from."""
    values = finite(series)
    top = float(values.max(initial=0.0))
    top = top if top > 1e-290 else 1.0
    if not log:
        return -0.025 * top, 1.06 * top
    low = top
    for each in series:
        y = finite([each])
        y = y[y > 1e-290]
        if len(y):
            recovers = y * 10 < np.minimum(
                np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1]
            )
            ends = max(min(y[0], y[-1]), y.max() * 10**-decades)
            low = min(low, ends, y[recovers].min(initial=top))
    margin = max((math.log10(top) - math.log10(low)) * 0.04, 0.25)
    return max(low / 10**margin, 1e-300), min(top * 10**margin, 1e300)


def level(y: float, colour: Colour = "muted", dash: Dash = "dotted", group: str = "") -> Line:
    return Line([-EDGE, EDGE], [y, y], colour, group=group, width=0.6, dash=dash)


def upright(x: float, colour: Colour = "muted", dash: Dash = "dotted", label: str = "") -> Line:
    return Line([x, x], [-EDGE, EDGE], colour, label, label, width=0.6, dash=dash)


def tick_labels(values: Sequence[float], log: bool = False) -> list[str]:
    """Enough digits to tell the ticks apart, and powers of ten for the very large or small."""
    step = float(np.diff(sorted(values)).min()) if len(values) > 1 else 0.0
    largest = max(map(abs, values), default=0.0)
    if log:
        plain = all(1e-3 <= value < 1e5 for value in values)
    else:
        plain = 1e-3 <= largest < 1e6
        values = [0.0 if abs(value) < 1e-6 * step else value for value in values]
    return [_tick_label(value, 0.0 if log else step, plain) for value in values]


def _tick_label(value: float, step: float, plain: bool) -> str:
    if value == 0:
        return "0"
    digits = min(3 + math.ceil(math.log10(abs(value) / step)), 15) if step else 6
    if plain:
        text = np.format_float_positional(value, max(digits, 1), fractional=False, trim="-")
    else:
        mantissa, exponent = f"{value:.{max(digits, 1)}e}".split("e")
        mantissa = mantissa.rstrip("0").rstrip(".")
        power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
        text = power if mantissa == "1" else f"{mantissa}×{power}"
    return text.replace("-", "−")
