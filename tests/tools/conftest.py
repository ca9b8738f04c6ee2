import importlib

import pytest

from tools.environment import ROOT


@pytest.fixture
def packaging_module(monkeypatch):
    """Return a function that imports one of the scripts in packaging/."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module
