"""How a scenario asks to be shown. None of it changes a result."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.quantity import Dimension, as_number
from seirgui.scenario.units import Conversion

_MAX_WORD_LENGTH = 40
_WORDS_FOR_PEOPLE = re.compile(r"\b([Pp]eople|person)\b")


@dataclass(frozen=True)
class SavedView:
    """The `view` table. Its keys for the epidemic are the options of `seirgui export`."""

    chart: str = ""  # to open beside the epidemic
    show: str = ""
    log: bool = False
    toggle: tuple[str, ...] = ()
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    individual: str = "person"
    individuals: str = "people"

    def __post_init__(self) -> None:
        for key in ("chart", "show", "individual", "individuals"):
            _check_word(getattr(self, key), key)
        if not isinstance(self.log, bool):
            raise InputError(f"{quoted(self.log)} is not allowed; use true or false", "log")
        if not isinstance(self.toggle, list | tuple):
            raise InputError(f'{quoted(self.toggle)} is not a list, such as ["S", "R"]', "toggle")
        for word in self.toggle:
            _check_word(word, "toggle")
        vars(self).update(
            toggle=tuple(self.toggle),
            x_range=checked_range(self.x_range, "x_range"),
            y_range=checked_range(self.y_range, "y_range"),
        )

    @property
    def frames_the_epidemic(self) -> bool:
        """Whether it asks for anything but the usual view of the epidemic."""
        return bool(self.show or self.log or self.toggle or self.x_range or self.y_range)

    @property
    def has_own_words(self) -> bool:
        """Whether it calls the individuals something other than people."""
        return (self.individual, self.individuals) != (SavedView.individual, SavedView.individuals)

    def words_only(self) -> "SavedView":
        """Return the default view, with this one's words for the individuals."""
        return SavedView(individual=self.individual, individuals=self.individuals)

    def worded(self, text: str) -> str:
        """Return one of the app's own texts with 'people' replaced by this scenario's word."""
        if not self.has_own_words:
            return text
        many = self.individuals
        words = {"person": self.individual, "people": many, "People": many[:1].upper() + many[1:]}
        return _WORDS_FOR_PEOPLE.sub(lambda match: words[match[0]], text)

    def converted(self, conversion: Conversion) -> "SavedView":
        """Return the view in another time unit. The y range is dropped, since it may be a rate."""
        times = conversion.numbers(self.x_range, Dimension.TIME) if self.x_range else None
        return replace(self, x_range=checked_range(times, "view.x_range"), y_range=None)


def checked_range(span: object, key: str) -> tuple[float, float] | None:
    """Return the range of an axis as two rising numbers, or raise an InputError."""
    if span is None:
        return None
    ends = [*map(as_number, span)] if isinstance(span, Iterable) else []
    low, high = ends if len(ends) == 2 else (math.nan, math.nan)
    if not (-1e300 < low < high < 1e300 and high - low > 1e-12 * abs(high) + 1e-290):
        raise InputError("give two finite numbers, the lower one first", key)
    return low, high


def _check_word(word: object, key: str) -> None:
    if not (isinstance(word, str) and len(word) <= _MAX_WORD_LENGTH and word.isprintable()):
        raise InputError(f"{quoted(word)} is not allowed; use a short word in quotation marks", key)
