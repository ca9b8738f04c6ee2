"""Scenarios that many tests start from."""

import json
from pathlib import Path

import numpy as np

from seirgui.files.scenario_file import load

REFERENCE = Path(__file__).parents[1] / "reference"
NAMES = sorted(path.stem for path in REFERENCE.glob("*.seir"))


def path_of(name):
    return REFERENCE / f"{name}.seir"


def scenario(name="seir-drawn", **tables):
    """A reference scenario with changes: scenario(parameters={"death": 0})."""
    settings = {
        f"{table}.{key}": value
        for table, entries in tables.items()
        for key, value in entries.items()
    }
    return load(path_of(name), settings)


def expected_summary(name):
    return json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))


def read_csv(path):
    table = np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8-sig")
    return {name: table[name] for name in table.dtype.names}


def assert_within_peak(found, expected, share=1e-6):
    np.testing.assert_allclose(found, expected, rtol=0, atol=share * np.abs(expected).max())
