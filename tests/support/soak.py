"""Random use of the real window. The tests run a short form, and the benchmark a long one."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.files.animation.animate import Motion, write_gif
from seirgui.scenario.models import MODELS
from seirgui.ui.files.export_dialog import ExportDialog
from seirgui.ui.panels.charts.chart_panel import ExportKind
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from seirgui.ui.state.worker import Request
from tests.support.room import with_data

_KEYS = [Qt.Key.Key_Space, Qt.Key.Key_Left, Qt.Key.Key_Up, Qt.Key.Key_Delete, Qt.Key.Key_Return]


def _without_cycles(scenario):
    """Hundreds of random seasons or campaigns would make a fit take minutes."""
    return replace(scenario, tables=tuple(t for t in scenario.tables if not t.repeats_within(1e9)))


class Soak:
    def __init__(self, app, folder, seed):
        self._app, self._folder, self._rng = app, folder, np.random.default_rng(seed)
        self.fits = 0  # that came to an end
        weights = {self._drag: 20, self._stroke: 15, self._slide: 12, self._undo: 14, self._key: 8}
        weights |= {self._model: 6, self._open_chart: 6, self._menu: 8, self._pin: 3, self._zoom: 4}
        weights |= {self._switch: 4, self._export: 1}
        weights |= {
            self._add_intervention: 5,
            self._drag_intervention: 10,
            self._intervention_key: 6,
        }
        weights |= {self._stochastic: 2, self._fit: 0.5, self._drag_immunity: 5}
        weights |= {self._estimate_rt: 0.5, self._play: 1, self._edit_figure: 0.3}
        weights |= {self._animate: 0.1}
        self._actions, self._weights = list(weights), np.array([*weights.values()])

    def run(self, count):
        """Actions overlap the workers; now and then the pictures are checked against the input."""
        for done in range(1, count + 1):
            self._rng.choice(self._actions, p=self._weights / self._weights.sum())()
            QApplication.processEvents()
            # The application's own loop would. Here, closed dialogs and old rows would pile up.
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if done % 25 == 0:
                self.check_pictures()

    def _leave_a_slow_chart(self):
        """Call this before waiting for the workers. These charts can take minutes."""
        app = self._app
        longest = max((curve.extent for curve in app.scenario.curves.values()), default=0)
        is_slow = {"map": True, "bifurcation": app.scenario.has_schedule, "loci": longest > 1000}
        if any(slow and app.bench.panels[name].isVisible() for name, slow in is_slow.items()):
            app.bench.show_chart("roots")

    def check_pictures(self):
        app = self._app
        self._leave_a_slow_chart()
        app.settle()
        study = Study(app.scenario)
        study.fit = app.session.document.fit
        assert app.bench.verdict.verdict.r0 == study.system.r0
        for name, panel in app.bench.panels.items():
            if panel.isVisible() and panel.chart and not panel.plot.stale.isVisible():
                fresh = CHARTS[name].build(study, panel.current_view())
                for shown, due in zip(panel.chart.layers, fresh.layers, strict=True):
                    np.testing.assert_array_equal(shown.y, due.y)

    def _pick(self, options):
        options = list(options)
        return options[self._rng.integers(len(options))]

    def _point(self, canvas=None):
        chart = (canvas or self._app.editor.canvas).chart
        return tuple(axis.value(self._rng.uniform(*axis.span)) for axis in (chart.x, chart.y))

    def _drag(self):
        handle = self._pick(zip(*self._app.editor.canvas.tool.handles(), strict=True))
        self._app.drag(handle, self._point(), self._point(), wait=False)

    def _drag_immunity(self):
        app = self._app
        if "immunity" in app.scenario.curves:
            app.bench.show_chart("roots")
            app.editor.edit_curve("immunity")
            self._drag()

    def _stroke(self):
        self._app.drag(*(self._point() for _ in range(self._rng.integers(1, 6))), wait=False)

    def _slide(self):
        slider = self._pick(self._app.form.numbers.rows.values()).slider
        QTest.keyClick(slider, self._pick([Qt.Key.Key_PageUp, Qt.Key.Key_PageDown]))

    def _undo(self):
        menus = self._app.window.menus
        self._pick([menus.actions["undo"], menus.actions["undo"], menus.actions["redo"]]).trigger()

    def _key(self):
        QTest.keyClick(self._app.editor.canvas, self._pick(_KEYS))

    def _model(self):
        self._app.window.menus.actions[f"model.{self._pick(MODELS)}"].trigger()

    def _open_chart(self):
        self._app.bench.show_chart(self._pick(self._app.bench.panels.names))

    def _menu(self):
        editor = self._app.editor
        choice = self._pick([editor.which, editor.shape, editor.interpolation, editor.tail])
        if choice.isVisible():
            choice.setCurrentIndex(int(self._rng.integers(choice.count())))

    def _pin(self):
        menus = self._app.window.menus
        if len(self._app.scenario.pins) > 2:
            self._app.bench.comparison.remove.click()
        else:
            self._pick([menus.actions["pin_run"], menus.actions["pin_classical"]]).trigger()

    def _zoom(self):
        panel = self._pick(filter(None, [self._app.bench.trajectories, self._app.bench.side_panel]))
        QTest.keyClick(panel.canvas, self._pick([Qt.Key.Key_Plus, Qt.Key.Key_Minus, Qt.Key.Key_0]))

    def _switch(self):
        app = self._app
        self._pick([app.form.hold, app.bench.trajectories.log, app.editor.table_button]).click()

    def _stochastic(self):
        bar = self._app.bench.trajectories.stochastic
        self._pick([bar.switch, bar.roll_button] if bar.isVisible() else [bar.switch]).click()

    def _fit(self):
        """Half of them are left to finish, and the rest are cancelled after the next edit."""
        app = self._app
        app.session.document.edit("import data", lambda now: with_data(_without_cycles(now)))
        app.window.fit()
        dialog = next(each for each in app.window.findChildren(FitDialog) if each.isVisible())
        dialog.start.click()
        if self._rng.random() < 0.5:
            before = app.session.document.fit
            self._leave_a_slow_chart()
            app.settle()
            self.fits += app.session.document.fit is not before
        else:
            self._slide()
        for each in app.window.findChildren(FitDialog):
            each.close()

    def _add_intervention(self):
        offers = self._app.bench.trajectories.add_menu.actions()
        self._pick(a for a in offers if a.isVisible() and "Import" not in a.text()).trigger()

    def _drag_intervention(self):
        timeline = self._app.bench.timeline
        if timeline.tool:
            handles = [*zip(*timeline.tool.handles(), strict=True), self._point(timeline)]
            self._app.drag(self._pick(handles), self._point(timeline), canvas=timeline, wait=False)

    def _intervention_key(self):
        bench = self._app.bench
        if bench.timeline.isVisible():
            which = bench.measures.which
            which.setCurrentIndex(int(self._rng.integers(which.count())))
            QTest.keyClick(bench.timeline, self._pick(_KEYS))

    def _estimate_rt(self):
        app = self._app
        app.session.document.edit("import data", with_data)
        app.bench.trajectories.change_view(column_set="R_t", y_range=None)

    def _play(self):
        """Let time play for a few frames."""
        app = self._app
        button = app.bench.trajectories.time_cursor.play_button
        button.click()
        for _ in range(5):
            QTest.qWait(5)
        if button.isChecked():
            button.click()

    def _edit_figure(self):
        app = self._app
        self._leave_a_slow_chart()
        app.window.export("trajectories", ExportKind.FIGURE)
        [dialog] = [each for each in app.window.findChildren(ExportDialog) if each.isVisible()]
        dialog.charts["phase"].click()
        app.type(dialog.panel_editor.labels["y"], "cases")
        dialog.reject()

    def _animate(self):
        app = self._app
        figure = app.window.exporter.new_figure(["trajectories"])
        path = self._folder / "animation.gif"
        write = partial(write_gif, app.scenario, figure, Motion(seconds=1), path)
        app.session.tasks.submit(self, Request(write))

    def _export(self):
        chart, form = (
            self._pick(["kernel", "trajectories", "roots"]),
            self._pick(["png", "pdf", "csv"]),
        )
        exporter = self._app.window.exporter
        exporter.save(exporter.new_figure([chart]), self._folder / f"{chart}.{form}")
