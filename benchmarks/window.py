"""How the window feels: the lag of a drag, stalls during long work, and memory."""

import math
import time
from collections.abc import Callable

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks.screen import open_window, pause
from benchmarks.timing import peak_megabytes
from seirgui import load
from seirgui.analysis.study import Study
from seirgui.files.bundled import examples
from seirgui.ui.panels.charts.chart_panel import ChartPanel
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from seirgui.ui.plot.canvas import Canvas
from tests.support import scenario
from tests.support.driver import Driver

_MOVES = 400


class _Watcher:
    """Notes when a panel has on screen the chart of each move, or of a later one."""

    def __init__(self, panel: ChartPanel, studies: list[Study]) -> None:
        self.painted_at: list[float] = []
        self._panel = panel
        self._studies = studies
        panel.canvas.painted.connect(self.look)
        panel.arrived.connect(self.look)  # a chart that has not changed is not painted again

    def stop(self) -> None:
        """Stop watching, or every move's study would stay in memory."""
        self._panel.canvas.painted.disconnect(self.look)
        self._panel.arrived.disconnect(self.look)

    def look(self) -> None:
        study = self._panel.study
        if study in self._studies and self._panel.canvas.is_painted():
            count = self._studies.index(study) + 1 - len(self.painted_at)
            self.painted_at += [time.perf_counter()] * count


def _kernel_point(turn: float) -> tuple[float, float]:
    return 2.5 + math.sin(turn), 0.75 + 0.25 * math.cos(turn)


def _immunity_spread(turn: float) -> tuple[float, float]:
    """Move the spread between 30 and 80 days, so that it crosses the Hopf point at 54."""
    return 175 - 25 * math.cos(turn), 0.16


def _restriction(turn: float) -> tuple[float, float]:
    return 60 + 20 * math.sin(turn), 0.6


def _drag_lags(
    app: Driver, period: int, canvas: Canvas, path: Callable[[float], tuple[float, float]]
) -> list[float]:
    """Milliseconds from each move, one due every `period` ms, until both panels have painted."""
    studies: list[Study] = []
    watchers = [_Watcher(app.bench.panels[name], studies) for name in ("trajectories", "roots")]
    moved_at: list[float] = []
    app.grab(path(0), canvas)
    start = time.perf_counter()
    for n in range(_MOVES):
        due = start + (n + 1) * period / 1e3
        pause(max(round(1e3 * (due - time.perf_counter())), 0))
        now = time.perf_counter()
        before = app.session.document.study
        app.move(path((n + 3) / 9), canvas)
        if app.session.document.study is before:  # the pointer stayed on its pixel
            continue
        moved_at.append(now)
        studies.append(app.session.document.study)
        for each in watchers:
            each.look()
    pause(500)
    app.let_go(path(0), canvas)
    for each in watchers:
        each.stop()
    return list(1e3 * (np.max([each.painted_at for each in watchers], axis=0) - moved_at))


def _longest_stall(app: Driver, begin: Callable[[], object]) -> float:
    """Milliseconds: the longest silence of a 1 ms timer, from the click until the work is shown."""
    app.settle()
    pause(300)
    beats, loop = [time.perf_counter()], QEventLoop()

    def beat() -> None:
        beats.append(time.perf_counter())
        if app.session.idle and beats[-1] - beats[0] > 0.3:
            loop.quit()

    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    timer.start()
    begin()
    loop.exec()
    timer.stop()
    return 1e3 * float(np.diff(beats).max())


def _report_drags(app: Driver) -> None:
    print(f"window: {app.window.width()} × {app.window.height()}")
    drawn, lockdown = scenario("seir-drawn"), scenario("measures/lockdown")
    waning = scenario("immunity/spread")
    kernel = app.editor.canvas, _kernel_point
    for name, start, rate, is_stochastic, grip in (
        ("a kernel point", drawn, 30, False, kernel),
        ("a kernel point", drawn, 60, False, kernel),
        ("a kernel point, with stochastic runs", drawn, 60, True, kernel),
        ("the spread of immunity", waning, 60, False, (app.editor.canvas, _immunity_spread)),
        ("a restriction", lockdown, 60, False, (app.bench.timeline, _restriction)),
        (
            "a restriction, with stochastic runs",
            lockdown,
            60,
            True,
            (app.bench.timeline, _restriction),
        ),
    ):
        app.open(start)
        app.panel("roots")
        if is_stochastic:
            app.press(app.bench.trajectories.stochastic.switch)
        pause(300)
        median, high = np.percentile(_drag_lags(app, round(1e3 / rate), *grip), [50, 95])
        print(f"pointer to paint, {name}, {rate} moves a second: median {median:.1f} ms, ", end="")
        print(f"95th percentile {high:.1f} ms")


def drag_alone() -> None:
    with open_window() as (app, _):
        _report_drags(app)


def main() -> None:
    with open_window() as (app, folder):
        psutil.cpu_times_percent()
        _report_drags(app)
        app.open(scenario("seir-drawn"))

        def stall(name: str, begin: Callable[[], object]) -> None:
            longest = _longest_stall(app, begin)
            print(f"longest stall, {name}: {longest:.0f} ms")

        for chart in ("loci", "bifurcation", "map", "roots"):
            stall(chart, lambda chart=chart: app.bench.show_chart(chart))  # type: ignore[misc]
        stall("stochastic runs", app.bench.trajectories.stochastic.switch.click)
        app.open(scenario("seir-drawn"))
        exporter = app.window.exporter
        figure = exporter.new_figure(["trajectories"])
        stall("first export", lambda: exporter.save(figure, folder / "first.png"))
        stall("export all", lambda: exporter.save_all(folder / "all"))
        app.open(next(s for paths in examples().values() for s in map(load, paths) if s.observed))
        dialog = FitDialog(app.session, app.window)
        dialog.show()
        pause(300)
        stall("fit", dialog.start.click)
        print(f"peak memory: {peak_megabytes():.0f} MB")
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0.0)
        print(f"processor time withheld by a virtual machine's host: {stolen:.0f}%")
