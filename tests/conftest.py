import gc
import os
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads spin on a busy machine
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Offscreen on Windows, Qt has no fonts but these. Programs that tests start inherit them.
os.environ["QT_QPA_FONTDIR"] = str(
    Path(find_spec("matplotlib").origin).parent / "mpl-data" / "fonts" / "ttf"
)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def one_signature_each():
    """Fail if a compiled function is called with a second set of argument types.

    The installers ship one version of each. An integer in place of a float, or a strided array,
    would make them compile another.
    """

    def extra():
        jit = sys.modules.get("seirgui.numerics.jit")
        entry_points = jit._ENTRY_POINTS if jit else ()
        return {(each.__name__, types) for each in entry_points for types in each.signatures[1:]}

    before = extra()
    yield
    assert extra() == before


def pytest_collection_finish():
    """Spare every full garbage collection the modules and the tests, which live to the end."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # Python's usual 700 suits programs with far fewer objects


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the solver once, before the workers start and all write the same cache files."""
    from seirgui.analysis.warm_up import warm_up
    from seirgui.files.bundled import starter
    from seirgui.job import Job
    from seirgui.scenario.models import MODELS

    warm_up(map(starter, MODELS), Job())


@pytest.fixture
def locked(monkeypatch):
    """Refuse to replace a file, by name, that many times, as Windows does while it is open."""
    refusals, replace = {}, Path.replace

    def refusing(source, target):
        if refusals.get(target.name, 0) > 0:
            refusals[target.name] -= 1
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr("seirgui.files.disk._WAITS", (0, 0, 0, 0, 0))
    return refusals
