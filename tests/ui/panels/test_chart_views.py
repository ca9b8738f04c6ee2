"""What the pictures do while they are pointed at and edited."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

import seirgui
from seirgui.charts.models.kernel import SHADE
from seirgui.files.bundled import examples
from seirgui.ui.files.export_dialog import ExportDialog
from seirgui.ui.panels.charts import time_cursor
from seirgui.ui.widgets.number_field import parse_number
from tests.support import scenario


def example(name):
    return seirgui.load(next(p for paths in examples().values() for p in paths if name in p.stem))


def shade(app):
    return next(each for each in app.editor.canvas.chart.layers if each.group == SHADE)


def test_each_of_the_kernels_two_axes_has_the_colour_of_what_is_read_on_it(app):
    app.open(example("influenza"))
    chart = app.editor.canvas.chart
    assert (chart.axis_colour("left"), chart.axis_colour("right")) == ("curve", shade(app).colour)


def test_the_kernels_axes_stay_until_asked_and_the_old_shade_lingers(app):
    canvas, first = app.editor.canvas, shade(app)
    rulers = canvas.chart.x, canvas.chart.y, canvas.chart.right
    app.set("parameters.transmission", "0.0005")
    np.testing.assert_allclose(shade(app).y, first.y / 2)
    np.testing.assert_allclose(canvas.underlaid[0].y, first.y)
    app.editor.tool.remove([3, 4, 5])
    app.settle()
    assert (canvas.chart.x, canvas.chart.y, canvas.chart.right) == rulers
    app.wait_until(lambda: not canvas.underlaid)
    app.press(app.editor.show_all_button)
    assert canvas.chart.x.range[1] < 4
    assert not app.editor.show_all_button.isVisible()
    app.set("parameters.transmission", "0.01")
    assert shade(app).y.max() < canvas.chart.y.range[1]


def test_the_epidemic_opens_on_the_infection_and_its_axis_holds(app):
    app.open(example("influenza"))
    panel = app.bench.trajectories
    assert [b.text()[0] for b in panel.legend.buttons if not b.isChecked()] == ["S", "R"]
    axis = panel.canvas.chart.y
    app.type(app.form.r0, "1.3")
    assert panel.canvas.chart.y == axis
    app.press(panel.show_all_button)
    assert panel.canvas.chart.y.range[1] < 0.6 * axis.range[1]
    app.type(app.form.r0, "4")
    assert app.drawn("trajectories", "I")[1].max() < panel.canvas.chart.y.range[1]


def test_a_kept_view_comes_back_with_its_file(app, tmp_path):
    panel = app.bench.trajectories
    app.panel("phase")
    app.choose(panel.column_set, "incidence")
    app.press(panel.log)
    app.scroll((50, 10), 3, panel.canvas)
    view = panel.view
    app.action("Keep This View").trigger()
    seirgui.save(app.scenario, tmp_path / "kept.seir")
    app.session.layout.open_side_chart(None)
    app.open(scenario())
    assert not panel.view.log
    app.open(seirgui.load(tmp_path / "kept.seir"))
    assert (panel.view.x_range, panel.view.column_set) == (view.x_range, "incidence")
    assert panel.log.isChecked()
    assert app.bench.panels["phase"].isVisible()
    app.action("Forget the Kept").trigger()
    assert not app.scenario.view.frames_the_epidemic


@pytest.mark.parametrize("chart", ["phase", "ages", "lyapunov"])
def test_the_time_cursor_links_the_charts(app, chart):
    epidemic, other = app.bench.trajectories.canvas, app.panel(chart).canvas
    app.move((90, 500), epidemic)
    app.move((100, 500), epidemic)
    now = app.bench.trajectories.time_cursor.time
    assert now == pytest.approx(100, abs=1)
    solution = app.session.document.study.system.solution()
    mark = other.marks["time"][-1 if chart == "phase" else 0]
    if chart == "phase":
        assert (*mark.x, *mark.y) == (solution.at("S", now), solution.at("I", now))
    else:
        assert mark.x == [now, now]
    assert f"I = {solution.at('I', now):.4g}" in epidemic.crosshair[1]
    QApplication.sendEvent(epidemic, QEvent(QEvent.Type.Leave))
    assert (epidemic.crosshair, other.marks["time"]) == (None, [])

    at = (
        (solution.at("S", 40), solution.at("I", 40))
        if chart == "phase"
        else (40, other.chart.y.range[1] / 2)
    )
    app.click(at, other)
    QApplication.sendEvent(other, QEvent(QEvent.Type.Leave))
    assert epidemic.marks["time"][0].x[0] == pytest.approx(40, abs=1.5)
    app.key(Qt.Key.Key_Escape, canvas=other)
    assert not epidemic.marks["time"]


def test_play_runs_pauses_and_ends(app, monkeypatch):
    cursor = app.bench.trajectories.time_cursor
    app.press(cursor.play_button)
    app.wait_until(lambda: cursor.time > 1)
    app.press(cursor.play_button)
    paused = cursor.time
    app.set("parameters.recovery", "0.2")
    assert app.bench.trajectories.canvas.marks["time"][0].x[0] == paused
    monkeypatch.setattr(time_cursor, "_PLAY_SECONDS", 0.1)
    app.press(cursor.play_button)
    app.wait_until(lambda: cursor.time is None)
    assert not cursor.play_button.isChecked()


def test_a_crosshair_gives_coordinates_where_a_chart_has_nothing_else_to_say(app):
    canvas = app.panel("roots").canvas
    app.move((0.1, 0.3), canvas)
    assert canvas.crosshair[1].startswith("growth rate, Re λ (per day): 0.")
    app.move((3, 0.9))
    assert app.editor.canvas.crosshair is None  # the handle says it
    app.move((6, 0.9))
    assert "infections per day" in app.editor.canvas.crosshair[1]


def test_compare_follows_the_epidemics_quantity(app):
    app.action("Pin run").trigger()
    table = app.bench.comparison.table
    app.choose(app.bench.trajectories.column_set, "incidence")
    assert table.horizontalHeaderItem(3).text() == "Peak incidence"
    peak = app.drawn("trajectories", "new infections")[1].max()
    assert table.item(1, 3).text() == f"{peak:.3g} per day"


def test_fields_read_in_the_common_style_and_foxes_are_foxes(app):
    app.open(example("covid"))
    rows = app.form.numbers.rows
    shown = [rows[f"parameters.{key}"].field.text() for key in ("transmission", "progression")]
    assert shown == ["9.418×10⁻⁶", "0.6667"]
    assert (parse_number(shown[0]), parse_number("10⁻⁵")) == (9.418e-6, 1e-5)
    app.open(example("fox"))
    assert app.form.numbers.rows["initial.N"].unit.text() == "foxes"
    assert "below one fox" in app.bench.verdict.computed.text()


def test_the_export_dialog_grows_the_page_until_a_height_is_typed(app):
    app.action("Export…").trigger()
    dialog = app.window.findChild(ExportDialog)
    app.press(dialog.charts["kernel"])
    assert dialog.numbers["height"].value > 100
    app.type(dialog.numbers["height"], "90")
    assert (dialog.numbers["height"].value, dialog.grows.isChecked()) == (90, False)


def test_a_suggested_range_follows_r0_past_its_end_and_a_chosen_one_stays(app, coarse_sweeps):
    key = "parameters.transmission"
    chart = app.panel("bifurcation")
    (first,) = chart.view.sweeps
    app.set(key, f"{0.9 * first.high:g}")
    assert chart.view.sweeps == (first,)
    app.set(key, f"{3 * first.high:g}")
    (second,) = chart.view.sweeps
    assert second.low < app.scenario[key] < second.high
    chosen = replace(second, high=1.1 * second.high)
    chart.change_view(sweeps=(chosen,))
    app.set(key, f"{2 * chosen.high:g}")
    assert chart.view.sweeps == (chosen,)


@pytest.mark.parametrize("name", ["bifurcation", "loci", "map"])
def test_the_range_of_a_number_from_the_menu_follows_it_too(app, coarse_sweeps, name):
    key = "parameters.progression"
    chart = app.panel(name)
    app.choose(chart.sweeps[0].key, key)
    app.set(key, f"{4 * chart.view.sweeps[0].high:g}")
    moved = chart.view.sweeps[0]
    assert moved.key == key
    assert moved.low < app.scenario[key] < moved.high
