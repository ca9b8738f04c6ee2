"""What the user can choose from a table, and what is left in doubt if they do not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from seirgui.files.tables import Table
from seirgui.scenario.errors import InputError, choice_named, quoted, suggestion

_MOST_LISTED = 6


@dataclass(frozen=True)
class Selection:
    """None means detect. A column is a name, or its place; times are written as in the table."""

    column: str | int | None = None
    time_columns: tuple[str | int, ...] | None = None  # () counts the rows
    time_unit: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    first: str | None = None
    last: str | None = None
    origin: str | None = None
    cumulative: bool | None = None
    count_rows: bool = False
    gaps: str | None = None


@dataclass(frozen=True)
class Doubt:
    """A warning. If the data have two readings, each answer is a value for `Selection.option`."""

    text: str
    remedy: str = ""  # for the command
    option: str = ""
    question: str = ""
    answers: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}".strip()


def column_named(table: Table, name: str | int, option: str) -> int:
    if isinstance(name, int):
        return name
    names = [column.name for column in table.columns]
    found = one_of(name, names, option)
    if names.count(found) > 1:
        raise InputError(
            f"{names.count(found)} columns are named {quoted(found)}; rename one", option
        )
    return names.index(found)


def one_of(word: str, known: Sequence[str], option: str, fault: str = "is not known") -> str:
    """As `checked_choice`, for lists that may be too long to print."""
    found = choice_named(word, known)
    if found is None:
        hint = suggestion(word, known)
        hint = hint if hint.endswith("?") else f"use one of {listed(known)}"
        raise InputError(f"{quoted(word)} {fault}; {hint}", option)
    return found


def listed(names: Iterable[str], quote: bool = True) -> str:
    every = [quoted(name) if quote else name for name in names]
    more = f" and {len(every) - _MOST_LISTED} more" if len(every) > _MOST_LISTED else ""
    return ", ".join(every[:_MOST_LISTED]) + more
