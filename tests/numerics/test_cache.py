"""The disk cache of the compiled solver."""

import os
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest

from seirgui.numerics import cache

_LOAD_EVERYTHING = """
import sys
from seirgui.files.bundled import starter
from seirgui.scenario.models import MODELS
from seirgui.numerics import jit
from seirgui.job import Job
from seirgui.analysis.warm_up import warm_up
warm_up(map(starter, MODELS), Job())
unused = [each.__name__ for each in jit._ENTRY_POINTS if not each.signatures]
print(jit.cache_misses(), unused, "numba.np.polynomial.polynomial_core" in sys.modules)
"""


@pytest.fixture
def locked(tmp_path, monkeypatch):
    """Return a folder that refuses new files as on Windows, where os.access does not notice."""
    folder, refusals, real_open = tmp_path / "locked", [], os.open
    folder.mkdir()

    def refusing_open(path, *rest, **more):
        if not os.fspath(path).startswith(str(folder)):
            return real_open(path, *rest, **more)
        refusals.append(path)
        assert len(refusals) < 10, "it would try for ever"
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "open", refusing_open)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    return folder


def test_an_unwritable_folder_is_passed_over(locked, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_candidates", lambda: [locked, tmp_path / "free"])
    assert cache.cache_folder.__wrapped__() == tmp_path / "free"
    assert not list((tmp_path / "free").iterdir())


def test_saving_to_an_unwritable_folder_fails_at_once(locked, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: locked)
    with pytest.raises(PermissionError):
        cache.Locator("any.py").ensure_cache_path()


def test_every_function_runs_from_the_cache_without_what_a_compile_imports():
    command = [sys.executable, "-c", _LOAD_EVERYTHING]
    said = [subprocess.check_output(command, text=True).strip() for _ in range(2)]
    assert said[1] == "[] [] False"


def test_no_two_functions_share_a_cache_file():
    """Two processes that compiled one each could otherwise write over each other's code."""
    from seirgui.numerics import jit
    from seirgui.solver import models

    assert models.SYSTEMS
    names = [each._cache._impl.filename_base for each in jit._ENTRY_POINTS]
    assert len(set(names)) == len(names)


_CALLEE = """
from seirgui.numerics.jit import compiled

@compiled
def square(x):
    return x * x

@compiled
def hypotenuse(a, b):
    return (square(a) + square(b)) ** 0.5
"""


def test_a_caller_compiles_against_a_function_that_came_from_the_cache(tmp_path):
    """The caller must also stand alone, in a later process that never loads the callee."""
    (tmp_path / "triangle.py").write_text(_CALLEE)
    places = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": places}

    def run(calls):
        script = (
            "from triangle import *; from seirgui.numerics.jit import cache_misses; "
            f"print({calls}, cache_misses())"
        )
        return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)

    assert run("square(3.0)").strip() == "9.0 ['square']"
    assert run("square(3.0), hypotenuse(3.0, 4.0)").strip() == "9.0 5.0 ['hypotenuse']"
    assert run("hypotenuse(5.0, 12.0)").strip() == "13.0 []"
