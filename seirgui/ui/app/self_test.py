"""`seirgui --self-test`, which checks that this installation can open, solve and export."""

import importlib
import math
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from seirgui import __version__
from seirgui.analysis.warm_up import warm_up
from seirgui.charts.models import explain
from seirgui.files.animation.animate import Motion, write_gif
from seirgui.files.bundled import MANUAL, examples, starter
from seirgui.files.export import FIGURE_FORMATS, export
from seirgui.files.scenario_file import load
from seirgui.files.tables import read_table
from seirgui.job import Job
from seirgui.lessons import bundled_lessons, load_lesson
from seirgui.numerics.cache import FROZEN
from seirgui.numerics.jit import cache_misses
from seirgui.scenario.models import MODELS
from seirgui.scenario.saved_figure import Panel, SavedFigure
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.fitting.fit import fit
from seirgui.solver.models import system_for
from seirgui.solver.run import simulate
from seirgui.ui.app.application import make_application
from seirgui.ui.app.window import Window
from seirgui.ui.state.process import leave
from seirgui.ui.widgets.theme import Theme

_TIMEOUT = 900.0  # seconds: a first compile on a slow machine


def self_test() -> int:
    """Run every check, print how long each took, and return the exit code."""
    print(f"seirgui {__version__}")
    errors: list[BaseException] = []
    sys.excepthook = lambda _, error, __: errors.append(error)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            _check_window(Path(folder))
            _check_numbers()
            _check_files(Path(folder))
        except Exception as error:
            errors.append(error)
    print(f"compiled now: {', '.join(cache_misses()) or 'nothing'}")
    if FROZEN and cache_misses():
        errors.append(RuntimeError("the solver did not come from the shipped cache"))
    for each in errors:
        print("FAILED:", *traceback.format_exception_only(each), end="")
    print("self-test failed" if errors else "self-test passed")
    return leave(1 if errors else 0)


@contextmanager
def _timed(step: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{step}: {time.perf_counter() - start:.3f} s")


def _require(holds: object, claim: str) -> None:
    if not holds:
        raise RuntimeError(f"it is not true that {claim}")


def _wait_until(ready: Callable[[], object], claim: str) -> None:
    """Run Qt's event loop until `ready` is true. Fail with `claim` if that takes too long."""
    deadline = time.monotonic() + _TIMEOUT
    loop = QEventLoop()
    while not ready():
        _require(time.monotonic() < deadline, claim)
        QTimer.singleShot(5, loop.quit)
        loop.exec()


def _check_window(folder: Path) -> None:
    with _timed("window"):
        window = Window(Theme(make_application()), folder)
        window.show()
    try:
        for model in MODELS:
            with _timed(f"{model} on screen"):
                window.session.switch_to(model)
                _wait_until(lambda: window.session.idle, "the solver answers")
                _require(window.bench.trajectories.chart, f"{model} is drawn")
        with _timed("every panel"):
            window.session.open(starter("seir").with_table(StochasticSettings(runs=20)))
            quick_charts = [name for name in window.bench.panels.names if name != "map"]
            for model, chart in product(("latency", "seir"), quick_charts):
                window.session.switch_to(model)
                window.bench.show_chart(chart)
                _wait_until(lambda: window.session.idle, f"the {chart} panel answers")
    finally:
        window.close()


def _check_numbers() -> None:
    with _timed("solver"):
        warm_up(map(starter, MODELS), Job())
        for model in MODELS:
            scenario = starter(model)
            system = system_for(scenario.with_values({"run.end": 50 * scenario["run.end"]}))
            last = simulate(system.scenario)[system.prevalence][-1]
            endemic = system.destination or {}
            _require(
                math.isclose(last, endemic[system.prevalence], rel_tol=1e-6), f"{model} settles"
            )
    with _timed("examples, lessons and a fit"):
        scenarios = [load(path) for paths in examples().values() for path in paths]
        for scenario in scenarios:
            simulate(scenario)
        with_data = next(each for each in scenarios if each.observed)
        fit(with_data, [with_data.model.transmission_key])
        _require([load_lesson(path) for path in bundled_lessons()], "the lessons are there")
        _require((MANUAL / "index.md").exists(), "the manual is there")


def _check_files(folder: Path) -> None:
    scenario = starter("seir")
    for form in (*FIGURE_FORMATS, "csv"):
        with _timed(f"{form.upper()} export"):
            export(scenario, "trajectories", folder / f"test.{form}")
    _require(load(folder / "test.png") == scenario, "the PNG carries its scenario")
    _require(
        read_table(folder / "test.csv").row_count == scenario["run.samples"], "the CSV reads back"
    )
    with _timed("GIF export"):
        slide = SavedFigure((Panel("trajectories"),), dpi=40)
        write_gif(scenario, slide, Motion(seconds=0.1), folder / "test.gif", Job())
    with _timed("workbook readers"):
        for library in ("openpyxl", "python_calamine"):
            importlib.import_module(library)
    with _timed("map and equations"):
        from seirgui.files.figure.typeset import typeset

        export(
            scenario, "map", folder / "map.png", vary=["R0=0.5:3:9", "parameters.recovery=0:1:9"]
        )
        typeset(explain(system_for(scenario)).passages[-1].equations[0])
