"""Works out which inputs a scenario's note describes, since a note often quotes results."""

import functools
import tomllib
from pathlib import Path

from seirgui.files.bundled import examples, starter
from seirgui.files.scenario_file import load
from seirgui.scenario.scenario import Scenario


def inputs_described_by_note(scenario: Scenario) -> Scenario:
    """Return the inputs that the note of a newly opened scenario was written for.

    An example's note describes that example, even in a copy that was changed and then saved.
    Any other note is taken to describe the scenario that it came with.
    """
    if scenario.notes and (path := _examples_by_note().get(scenario.notes.strip())):
        return load(path).bare()
    return scenario.bare()


@functools.cache
def is_starting_hint(note: str, model: str) -> bool:
    """Tell whether this is the hint of a new document, which says what to try first."""
    return note == starter(model).notes


@functools.cache
def _examples_by_note() -> dict[str, Path]:
    paths = [path for group in examples().values() for path in group]
    return {tomllib.loads(path.read_text("utf-8")).get("notes", "").strip(): path for path in paths}
