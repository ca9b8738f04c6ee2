"""Numbers that the user can set, and how numbers are written for people to read."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Real

import numpy as np

from seirgui.scenario.errors import InputError, quoted

# The length of each time unit in days.
TIME_UNITS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


class Dimension(Enum):
    """What a number measures. Logic reads this, and never the label of a unit."""

    NONE = auto()
    SHARE = auto()
    PEOPLE = auto()
    TIME = auto()
    RATE = auto()  # anything per unit of time

    @property
    def time_power(self) -> int:
        """The power of time in this dimension, which decides how a number converts."""
        if self is Dimension.TIME:
            return 1
        if self is Dimension.RATE:
            return -1
        return 0


@dataclass(frozen=True)
class Quantity:
    """The declaration of a number that the user can set. The form, files, sweeps and fits read it.

    `symbol`, `name`, `unit` and `help` are only for display. In `unit`, `{t}` stands for the
    scenario's time unit.
    """

    key: str
    symbol: str
    name: str
    unit: str
    maximum: float
    minimum: float = 0.0
    default: float | None = None  # None if a file must give it
    typical: float = 1.0  # where a slider or sweep centres while the value is zero
    logarithmic: bool = True  # whether sliders and fits move it by factors
    whole: bool = False
    mean_of: str = ""  # for a rate: what its reciprocal is the mean of
    help: str = ""
    dimension: Dimension = Dimension.NONE
    is_date: bool = False  # a moment in the run, and not a length of time
    sweeps_from_zero: bool = False  # because the best value may be the very first
    slider_reach: float = 0.0  # in lengths of the run; 0 for the usual range
    infinity_text: str = "for ever"  # what a field shows for an infinite value

    def checked(self, value: object) -> float:
        """Return `value` as a float, or raise an InputError if it is not allowed."""
        # Adding 0.0 turns -0.0 into 0.0.
        number = value + 0.0 if type(value) is float else as_number(value)
        if self.minimum <= number <= self.maximum and (not self.whole or number.is_integer()):
            return number
        if number == self.default:  # the default may be infinite, meaning for ever
            return number
        kind = "a whole number" if self.whole else "a number"
        allowed = f"{kind} from {self.minimum:g} to {self.maximum:.7g}"
        raise InputError(f"{quoted(value)} is not allowed; use {allowed}", self.key)

    @property
    def label(self) -> str:
        return f"{self.name} {self.symbol}".strip()

    def unit_in(self, time_unit: str) -> str:
        """Return the label of the unit, such as 'per day'."""
        return self.unit.format(t=time_unit)

    def meaning(self, value: float, time_unit: str) -> str:
        """Say what a rate implies, such as 'mean latency 4 days'."""
        if not self.mean_of or value == 0:
            return ""
        return f"{self.mean_of} {duration(1 / value, time_unit, convert=True)}"


def as_number(value: object) -> float:
    """Return `value` as a float, or NaN (which lies in no range) if it is not a number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        return math.nan
    try:
        return float(value) + 0.0  # turns -0.0 into 0.0
    except OverflowError:
        return math.nan


def rounded(value: float, digits: int = 3) -> str:
    """Write a number with a few digits, and with an exponent only if it is very large or small."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    short = float(f"{value:.{digits}g}") + 0.0  # never −0
    if 10 ** min(digits, 3) <= abs(short) < 1e10:
        # A large number keeps all the digits before its point, in groups of three.
        shown = short if abs(short) < 10**digits else round(value)
        text = f"{shown:,.15g}".replace(",", "\N{NO-BREAK SPACE}")
    elif short != 0 and not 1e-4 <= abs(short) < 1e10:
        text = scientific(short, digits)
    else:
        text = f"{short:.15g}"
    return text.replace("-", "−")


def scientific(value: float, digits: int) -> str:
    """Write a number in scientific notation, such as 2.5×10⁻⁶."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", SUPERSCRIPTS))
    if mantissa == "1":
        return power
    return f"{mantissa}×{power}".replace("-", "−")


def percent(share: float) -> str:
    """Write a share as a percentage, but never as '100%' if it is less than everyone."""
    text = rounded(100 * share)
    if text == "100" and share < 1:
        return "over 99.9%"
    return f"{text}%"


def duration(length: float, time_unit: str, convert: bool = False, digits: int = 3) -> str:
    """Write a length of time, such as '5.3 days'.

    With `convert`, a very long time is given in years, and a very short one in days.
    """
    days = length * TIME_UNITS[time_unit]
    if convert and length >= 1000 and days >= 730:
        length = days / TIME_UNITS["year"]
        time_unit = "year"
    elif convert and length != 0 and length < 0.25 and TIME_UNITS[time_unit] > 1:
        length = days
        time_unit = "day"
    number = rounded(length, digits)
    if number == "1":
        return f"1 {time_unit}"
    return f"{number} {time_unit}s"
