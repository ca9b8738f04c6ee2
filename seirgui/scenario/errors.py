"""The one error that users are meant to read, and helpers that word it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Input that seirgui cannot use. The message is one line: the cause, then the remedy.

    `key` names the scenario entry at fault, such as `parameters.death`, when there is one.
    """

    def __init__(self, reason: str, key: str = "") -> None:
        super().__init__(f"{key}: {reason}" if key else reason)
        self.reason = reason
        self.key = key


def quoted(value: object, width: int = 40) -> str:
    """The user's value as it can stand in a one-line message."""
    try:
        text = repr(value)
    except ValueError:  # an integer with thousands of digits
        return "that number"
    return text if len(text) <= width else text[: width - 1] + "…"


def suggestion(word: object, known: Iterable[str]) -> str:
    """'did you mean …?' if a known word is close, or else the list of known words."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word)[:80].lower(), by_lower, n=1)
    if close:
        return f"did you mean '{by_lower[close[0]]}'?"
    return "use one of " + ", ".join(by_lower.values())


def checked_choice(value: object, choices: Iterable[str], key: str) -> str:
    known = list(choices)
    if isinstance(value, str) and value in known:
        return value
    raise InputError(f"{quoted(value)} is not known; {suggestion(value, known)}", key)
