"""What the user can settle when a table has more than one reading."""

from dataclasses import dataclass

from seirgui.scenario.errors import InputError, checked_choice
from seirgui.scenario.quantity import TIME_UNITS

_CHOICES = {
    "decimal": ("point", "comma"),
    "dates": ("day-first", "month-first"),
    "gaps": ("missing", "skip", "carried"),
    "time_unit": tuple(TIME_UNITS),
}


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@dataclass(frozen=True)
class ReadOptions:
    """None means detect. `gaps` says what an empty row means."""

    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    gaps: str | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        for option, choices in _CHOICES.items():
            if (value := getattr(self, option)) is not None:
                object.__setattr__(self, option, checked_choice(value, choices, flag(option)))


class AmbiguousTable(InputError):
    """Reading can go on once the ReadOptions field `option` is set to a key of `choices`."""

    def __init__(self, cause: str, option: str, question: str, choices: dict[str, str]) -> None:
        flags = " or ".join(f"{flag(option)} {value}" for value in choices)
        super().__init__(f"{cause}; settle it with {flags}")
        self.option = option
        self.question = question
        self.choices = choices
