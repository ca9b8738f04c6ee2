"""What a single cell looks like, before its column is known."""

import re

from seirgui.files.tables.dates import looks_like_date
from seirgui.files.tables.missing import is_missing
from seirgui.files.tables.numbers import looks_like_number

_DAMAGED_VALUE = re.compile(
    r"([<>~≈≤≥(+\-−$€£]|about|approx\.?|ca\.?)?\s?[.,]?\d|#[A-Z/0]+[!?]|#{3}"
)
_DATE_NAME = re.compile(
    r"(?<![a-z])(?<!to.)(dates?|datum|fecha|daterep|datetime|timestamp)(?![a-z])", re.IGNORECASE
)
_TIME_NAME = re.compile(
    r"([at]|tau|τ)\s*([(\[/].*)?$"
    r"|(age|time|hour|day|week|month|year|alter|zeit|tage?|woche|âge|temps|jour|semaine"
    r"|edad|idade|tiempo|tempo|d[ií]a|semana|giorno)s?(?![^\W\d_])",
    re.IGNORECASE,
)


def is_value(cell: str) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_damaged_value(cell: str) -> bool:
    """Such as '<5', '12x' or '#DIV/0!': meant as data, so never to be skipped as a title."""
    return bool(_DAMAGED_VALUE.match(cell))


def names_a_date(name: str) -> bool:
    return bool(_DATE_NAME.search(name))


def names_a_time(name: str) -> bool:
    return bool(_TIME_NAME.match(name)) or names_a_date(name)
