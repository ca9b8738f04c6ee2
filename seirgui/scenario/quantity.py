"""A number that the user can set, declared once for the form, files, sweeps and fits."""

import math
from dataclasses import dataclass
from numbers import Real

from seirgui.scenario.errors import InputError, quoted

# The length of each time unit in days.
TIME_UNITS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


@dataclass(frozen=True)
class Quantity:
    """In `unit`, `{t}` stands for the scenario's time unit."""

    key: str
    symbol: str
    name: str
    unit: str
    maximum: float
    minimum: float = 0.0
    default: float | None = None  # None: the file must give it
    typical: float = 1.0  # where a slider or sweep centres while the value is zero
    logarithmic: bool = True
    whole: bool = False
    mean_of: str = ""  # for a rate: what its reciprocal is the mean of
    help: str = ""

    def checked(self, value: object) -> float:
        number = value + 0.0 if type(value) is float else as_number(value)
        if self.minimum <= number <= self.maximum and (not self.whole or number.is_integer()):
            return number
        if number == self.default:  # infinity, where leaving it out means for ever
            return number
        kind = "a whole number" if self.whole else "a number"
        allowed = f"{kind} from {self.minimum:g} to {self.maximum:.7g}"
        raise InputError(f"{quoted(value)} is not allowed; use {allowed}", self.key)

    @property
    def label(self) -> str:
        return f"{self.name} {self.symbol}".strip()

    def unit_in(self, time_unit: str) -> str:
        return self.unit.format(t=time_unit)

    def meaning(self, value: float, time_unit: str) -> str:
        """What a rate implies, such as 'mean latency 4 days'."""
        if not self.mean_of or value == 0:
            return ""
        return f"{self.mean_of} {duration(1 / value, time_unit, convert=True)}"


def as_number(value: object) -> float:
    """`value` as a float, or NaN (which no range holds) if it is no number."""
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        return math.nan
    try:
        return float(value) + 0.0  # turns -0.0 into 0.0
    except OverflowError:
        return math.nan


def rounded(value: float, digits: int = 3) -> str:
    """A number for reading: a few digits, and an exponent only when very large or small."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    short = float(f"{value:.{digits}g}") + 0.0  # never −0
    if 10 ** min(digits, 3) <= abs(short) < 1e10:
        whole, point, fraction = (
            f"{short if abs(short) < 10**digits else round(value):,.15g}".partition(".")
        )
        text = whole.replace(",", "\N{NO-BREAK SPACE}") + point + fraction
    elif short and not 1e-4 <= abs(short) < 1e10:
        text = scientific(short, digits)
    else:
        text = f"{short:.15g}"
    return text.replace("-", "−")


def scientific(value: float, digits: int) -> str:
    """Such as 2.5×10⁻⁶."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", SUPERSCRIPTS))
    return power if mantissa == "1" else f"{mantissa}×{power}".replace("-", "−")


def duration(length: float, time_unit: str, convert: bool = False) -> str:
    """'5.3 days'. With `convert`, very long and short times move to a more natural unit."""
    days = length * TIME_UNITS[time_unit]
    if convert and length >= 1000 and days >= 730:
        length, time_unit = days / TIME_UNITS["year"], "year"
    elif convert and length < 0.25 and TIME_UNITS[time_unit] > 1:
        length, time_unit = days, "day"
    number = rounded(length)
    return f"{number} {time_unit}" + ("" if number == "1" else "s")
