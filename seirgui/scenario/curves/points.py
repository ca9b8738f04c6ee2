"""A curve through points: what the user draws or imports."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from seirgui.scenario.curves.base import Curve, Floats, Polynomials
from seirgui.scenario.errors import InputError, checked_choice, quoted
from seirgui.scenario.limits import MAX_PEOPLE, MAX_POINTS, MAX_RATE, MAX_TIME
from seirgui.scenario.quantity import Dimension, Quantity, as_number
from seirgui.scenario.units import Conversion

INTERPOLATIONS = ("linear", "smooth", "step")
TAILS = ("zero", "hold", "decay")
_MIN_SPACING = 1e-30  # slopes between closer ages could overflow

TAIL_RATE = Quantity(
    "tail_rate",
    "",
    "tail decay",
    "per {t}",
    MAX_RATE,
    default=0.0,
    typical=0.2,
    help="How fast the curve fades after its last point.",
    dimension=Dimension.RATE,
)


@dataclass(frozen=True)
class Points(Curve):
    """A curve through points. It is 0 before the first; `tail` says what follows the last."""

    ages: tuple[float, ...]
    values: tuple[float, ...]
    interpolation: str = "linear"
    tail: str = "zero"
    tail_rate: float = 0.0

    shape = "points"
    height_key = "values"
    quantities = (TAIL_RATE,)

    def __post_init__(self) -> None:
        super().__post_init__()
        for key, choices in (("interpolation", INTERPOLATIONS), ("tail", TAILS)):
            object.__setattr__(self, key, checked_choice(getattr(self, key), choices, key))
        ages, values = checked_points(self.ages, self.values, axis="age")
        object.__setattr__(self, "ages", ages)
        object.__setattr__(self, "values", values)

    def __call__(self, ages: Floats) -> Floats:
        breaks, coefficients, tail, tail_rate = self.polynomials()
        result: Floats = tail * np.exp(-tail_rate * np.maximum(ages - breaks[-1], 0.0))
        inside = ages < breaks[-1]
        piece = np.searchsorted(breaks, ages[inside], side="right") - 1
        offsets = ages[inside] - breaks[piece]
        result[inside] = np.polynomial.polynomial.polyval(offsets, coefficients[piece].T, False)
        result[ages == breaks[-1]] = self.values[-1]
        return np.clip(result, 0.0, self.peak)

    @property
    def peak(self) -> float:
        return max(self.values)

    @property
    def extent(self) -> float:
        return self.ages[-1]

    @property
    def endless(self) -> bool:
        return self.tail != "zero" and self.values[-1] > 0

    @property
    def active_quantities(self) -> tuple[Quantity, ...]:
        return self.quantities if self.tail == "decay" else ()

    def _converted_fields(self, conversion: Conversion, dimension: Dimension) -> dict[str, Any]:
        return super()._converted_fields(conversion, dimension) | {
            "ages": conversion.numbers(self.ages, Dimension.TIME),
            "values": conversion.numbers(self.values, dimension),
        }

    def polynomials(self) -> Polynomials:
        ages, values = np.array(self.ages), np.array(self.values)
        if self.interpolation == "smooth" and len(ages) > 2:
            coefficients = _smooth_pieces(self.ages, self.values).copy()
        else:
            coefficients = np.zeros((len(ages) - 1, 2))
            coefficients[:, 0] = values[:-1]
            if self.interpolation != "step":
                coefficients[:, 1] = (values[1:] - values[:-1]) / (ages[1:] - ages[:-1])
        if ages[0] > 0:
            ages = np.concatenate([[0.0], ages])
            coefficients = np.vstack([np.zeros(coefficients.shape[1]), coefficients])
        return Polynomials(
            ages,
            coefficients,
            self.values[-1] if self.endless else 0.0,
            self.tail_rate if self.tail == "decay" else 0.0,
        )


@functools.lru_cache(maxsize=16)  # one frame of a drag reads the same curve some twenty times
def _smooth_pieces(ages: tuple[float, ...], values: tuple[float, ...]) -> Floats:
    """Return the cubics (pieces, 4) that join the points with no overshoot, the constant first.

    They are those of SciPy's PchipInterpolator, which is too slow for a freehand stroke.
    """
    starts = np.array(values[:-1])
    widths = np.subtract(ages[1:], ages[:-1])
    chords = (values[1:] - starts) / widths
    slopes = np.zeros(len(ages))
    # A point between two rises, or two falls, takes a weighted harmonic mean of their slopes.
    before, after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        means = 1 / ((before / chords[:-1] + after / chords[1:]) / (before + after))
    slopes[1:-1] = np.where(np.sign(chords[:-1]) * np.sign(chords[1:]) > 0, means, 0.0)
    slopes[0] = _end_slope(widths[0], widths[1], chords[0], chords[1])
    slopes[-1] = _end_slope(widths[-1], widths[-2], chords[-1], chords[-2])
    bends = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
    squares = (chords - slopes[:-1]) / widths - bends
    return np.column_stack([starts, slopes[:-1], squares, bends / widths])


def _end_slope(width: float, next_width: float, chord: float, next_chord: float) -> float:
    """Return the slope of the parabola through an end's three points, kept from overshooting."""
    slope = ((2 * width + next_width) * chord - width * next_chord) / (width + next_width)
    if np.sign(slope) != np.sign(chord):
        return 0.0
    if np.sign(chord) != np.sign(next_chord) and abs(slope) > 3 * abs(chord):
        return 3 * chord
    return slope


def checked_points(
    positions: object, values: object, axis: str
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return both lists as tuples of floats. Errors call each position an `axis`, such as 'age'."""
    key = f"{axis}s"
    xs = _checked_list(positions, MAX_TIME, key)
    ys = _checked_list(values, MAX_PEOPLE, "values")
    if len(xs) != len(ys):
        raise InputError(
            f"there are {len(ys)} values for {len(xs)} {key}; give one value for each {axis}",
            "values",
        )
    too_close = np.flatnonzero(np.diff(xs) < _MIN_SPACING)
    if len(too_close):
        index = too_close[0]
        raise InputError(
            f"entry {index + 2} is {xs[index + 1]:g}, which does not come after {xs[index]:g}; "
            f"{key} must rise",
            key,
        )
    return xs, ys


def _checked_list(entries: object, maximum: float, key: str) -> tuple[float, ...]:
    if not isinstance(entries, list | tuple | np.ndarray) or len(entries) == 0:
        raise InputError(f"{quoted(entries)} is not allowed; use a list such as [0, 1, 2]", key)
    if len(entries) > MAX_POINTS:
        raise InputError(f"{len(entries)} points pass the limit of {MAX_POINTS}; use fewer", key)
    numbers = tuple(map(as_number, entries))
    for index, number in enumerate(numbers):
        if not 0 <= number <= maximum:
            shown = float(number) if isinstance(entries, np.ndarray) else entries[index]
            raise InputError(
                f"entry {index + 1} is {quoted(shown)}; use numbers from 0 to {maximum:g}", key
            )
    return numbers
