"""One table of a lesson file, read key by key with errors that name the key."""

import re
from collections.abc import Iterable

from seirgui.scenario.errors import InputError, quoted, suggestion
from seirgui.scenario.mapping import Tables
from seirgui.scenario.quantity import as_number

MAX_TEXT = 2_000


class Entries:
    def __init__(self, tables: Tables, known: Iterable[str]) -> None:
        names = list(known)
        for key in tables:
            if key not in names:
                reason = f"this key is not known; {suggestion(key, names)}"
                raise InputError(reason, quoted(key, 60)[1:-1])
        self.given = tables

    def text(self, key: str, required: bool = False) -> str:
        text = _flowed(self.given.get(key, ""), key)
        if required and not text:
            raise InputError(f'it is missing; add {key} = "…"', key)
        return text

    def texts(self, key: str, most: int) -> tuple[str, ...]:
        entries = self.given.get(key, [])
        if not isinstance(entries, list) or len(entries) > most:
            raise InputError(f'use a list of at most {most} texts, such as ["one", "two"]', key)
        return tuple(_flowed(entry, key) for entry in entries)

    def verbatim(self, key: str) -> str:
        """A student's own words, which keep their lines and may be of any length."""
        return _checked_text(self.given.get(key, ""), key)

    def flag(self, key: str) -> bool:
        value = self.given.get(key, False)
        if not isinstance(value, bool):
            raise InputError(f"{quoted(value)} is not allowed; use true or false", key)
        return value

    def span(self, key: str) -> tuple[float, float] | None:
        """A pair [from, to], or one number that is both."""
        given = self.given.get(key)
        if not isinstance(given, list):
            return None if (only := self.number(key)) is None else (only, only)
        ends = [as_number(end) for end in given]
        if not (len(ends) == 2 and 0 <= ends[0] <= ends[1] < 1e300):
            raise InputError(f"{quoted(given)} is not allowed; use [from, to], rising from 0", key)
        return ends[0], ends[1]

    def number(self, key: str) -> float | None:
        if key not in self.given:
            return None
        number = as_number(self.given[key])
        if not 0 <= number < 1e300:
            raise InputError(f"{quoted(self.given[key])} is not allowed; use a number from 0", key)
        return number

    def table(self, key: str) -> Tables:
        entries = self.given.get(key, {})
        if not isinstance(entries, dict):
            raise InputError(f"{quoted(entries)} is not allowed; write it as a table", key)
        return dict(entries)


def table_list(entries: object, key: str, header: str, least: int, most: int) -> list[Tables]:
    if not (
        isinstance(entries, list)
        and least <= len(entries) <= most
        and all(isinstance(entry, dict) for entry in entries)
    ):
        count = f"from {least} to {most}" if least < most else most
        raise InputError(f"give {count}, each as a [[{header}]] table", key)
    return entries


def _checked_text(text: object, key: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not allowed; use text in quotation marks", key)
    return text


def _flowed(given: object, key: str) -> str:
    """The panel wraps text itself, so only an empty line breaks it."""
    text = _checked_text(given, key)
    if len(text) > MAX_TEXT:
        raise InputError(f"the text passes the limit of {MAX_TEXT} characters; shorten it", key)
    paragraphs = re.split(r"\n\s*\n", text.strip())
    return "\n\n".join(re.sub(r"[ \t\n]+", " ", each).strip() for each in paragraphs)
