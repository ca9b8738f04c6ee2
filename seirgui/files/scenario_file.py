"""Reading and writing scenario files: TOML text, alone or carried inside an exported PNG."""

import contextlib
import json
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast

import tomli_w

from seirgui.files.disk import read_bytes, write_atomically
from seirgui.files.png import (
    FIGURE_CHUNK,
    PNG_SIGNATURE,
    SCENARIO_CHUNK,
    embedded_scenario,
    embedded_text,
)
from seirgui.files.text import decode
from seirgui.scenario.errors import InputError, choice_named, keys_within, quoted
from seirgui.scenario.mapping import (
    Tables,
    figure_and_fit_tables,
    from_tables,
    to_tables,
    with_settings,
)
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.validation import check_type

# The view is written as a comment, so that a seirgui that knows no views still opens the file.
_VIEW_MARK = "#seirgui view"
_VIEW_LINE = re.compile(rf"^{_VIEW_MARK} *= *(\{{.*)$", re.MULTILINE)


def load(path: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Scenario:
    """Read a scenario from a `.seir` file, or from a PNG that seirgui exported.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    settings : mapping of str to object, optional
        Entries that replace those in the file, by dotted key, such as "parameters.transmission".
        The key "R0" scales transmission to give that basic reproduction number.

    Returns
    -------
    Scenario
        The validated scenario. It is immutable: `with_values` makes a changed copy.

    Raises
    ------
    InputError
        If the file cannot be read or is not a valid scenario. The message names the key.

    Examples
    --------
    >>> scenario = seirgui.load("flu.seir", {"run.end": 200})
    >>> scenario["run.end"]
    200.0
    """
    data = read_bytes(Path(path))
    tables = _tables_in_png(data) if data.startswith(PNG_SIGNATURE) else _tables_in(decode(data))
    settings = {choice_named(key, ["R0"]) or key: value for key, value in (settings or {}).items()}
    r0 = {"R0": settings.pop("R0")} if "R0" in settings else {}
    scenario = from_tables(with_settings(tables, settings))
    return scenario.with_values(cast(dict[str, float], r0)) if r0 else scenario


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario to a `.seir` file, which `load` and the window can open.

    Parameters
    ----------
    scenario : Scenario
        The scenario to write, with its pinned runs, its data, its figure and its fit.
    path : str or path-like
        The file to write. An existing file is replaced.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the file cannot be written. An existing file then stays as it was.

    Examples
    --------
    >>> scenario = seirgui.load("flu.seir")
    >>> seirgui.save(scenario.with_values({"R0": 3}), "faster.seir")
    """
    check_type(scenario, Scenario, "scenario")
    write_atomically(Path(path), dumps(scenario).encode("utf-8"))


def dumps(scenario: Scenario) -> str:
    """Return the text of a scenario's file."""
    tables = to_tables(scenario)
    # JSON's printable strings, numbers and lists are also TOML's.
    view = [f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in tables.pop("view", {}).items()]
    return (f"{_VIEW_MARK} = {{ {', '.join(view)} }}\n" if view else "") + tomli_w.dumps(tables)


def png_chunks(scenario: Scenario) -> dict[str, str]:
    """Return the texts, by keyword, that let a PNG be opened as this scenario."""
    chunks = {SCENARIO_CHUNK: dumps(replace(scenario, figure=None, fit=None))}
    if tables := figure_and_fit_tables(scenario):
        chunks[FIGURE_CHUNK] = tomli_w.dumps({"format": 3, **tables})
    return chunks


def _tables_in_png(data: bytes) -> Tables:
    return _tables_in(embedded_scenario(data)) | parse_toml(embedded_text(data, FIGURE_CHUNK) or "")


def loads(text: str) -> Scenario:
    """Read a scenario from the text of its file."""
    return from_tables(_tables_in(text))


def _tables_in(text: str) -> Tables:
    """Parse a file's text, with the view that its first comment may hold.

    Unknown keys of the view are ignored, because a later release may have added them.
    """
    tables = parse_toml(text)
    if "view" not in tables and (line := _VIEW_LINE.search(text)):
        with keys_within("view"):
            view = parse_toml(f"view = {line[1]}")["view"]
        tables["view"] = {key: value for key, value in view.items() if key in vars(SavedView())}
    return tables


def parse_setting(text: str) -> tuple[str, object]:
    """Split the KEY=VALUE of `--set`. The value is a number, any TOML value, or else bare text."""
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
    """Parse TOML, or raise an InputError that says how to write it."""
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
