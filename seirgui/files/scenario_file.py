"""Scenario files: TOML, alone or carried inside an exported PNG."""

import contextlib
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path

import tomli_w

from seirgui.files.disk import read_bytes, write_atomically
from seirgui.files.png import PNG_SIGNATURE, embedded_scenario
from seirgui.files.text import decode
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.mapping import Tables, from_tables, to_tables, with_settings
from seirgui.scenario.scenario import Scenario


def load(path: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Scenario:
    """Read a `.seir` file, or a PNG that seirgui exported.

    `settings` overrides entries, as in `{"parameters.transmission": 0.002}`.
    """
    data = read_bytes(Path(path))
    text = embedded_scenario(data) if data.startswith(PNG_SIGNATURE) else decode(data)
    return from_tables(with_settings(parse_toml(text), settings or {}))


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a `.seir` file. If that fails, an existing file stays whole."""
    write_atomically(Path(path), dumps(scenario).encode("utf-8"))


def dumps(scenario: Scenario) -> str:
    return tomli_w.dumps(to_tables(scenario))


def loads(text: str) -> Scenario:
    return from_tables(parse_toml(text))


def parse_setting(text: str) -> tuple[str, object]:
    """KEY=VALUE, where the value is a number, a TOML value such as a list, or else bare text."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(f"{quoted(text)} is not KEY=VALUE; write it as parameters.death=0.02")
    if key.rpartition(".")[2] in ("title", "notes", "formula") and value[:1] not in ("'", '"'):
        return key, value
    with contextlib.suppress(InputError):
        return key, parse_toml(f"value = {value}")["value"]
    with contextlib.suppress(ValueError):
        return key, float(value)  # TOML refuses .5 and 5.
    return key, value


def parse_toml(text: str) -> Tables:
    # Editors and mail programs put in no-break spaces, which TOML refuses outside of text.
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))
    except (ValueError, RecursionError) as error:
        cause = str(error) if isinstance(error, tomllib.TOMLDecodeError) else "too large or deep"
        raise InputError(
            f"this is not valid TOML: {cause}; write lines as key = value, with a decimal point "
            'in numbers and straight "quotation marks" around text'
        ) from error
