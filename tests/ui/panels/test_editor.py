import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from seirgui import simulate
from seirgui.charts.common.chart import Text
from seirgui.scenario.curves import (
    Constant,
    Exponential,
    Formula,
    Gamma,
    Lognormal,
    Points,
    Ramp,
    Weibull,
)
from tests.support import scenario

Key = Qt.Key
AGES = np.linspace(0, 15, 601)


def test_drawing_a_flat_line_gives_its_r0_and_its_epidemic(app):
    app.open(scenario())
    app.drag((-0.1, 0.5), (5, 0.5), (10, 0.5), (15, 0.5))
    (_, end), (level, _) = app.curve.ages, app.curve.values
    assert (end, level) == pytest.approx((15, 0.5), rel=0.02)
    assert app.r0 == pytest.approx(level * -math.expm1(-0.18 * end) / 0.18 * 0.25 / 0.27)
    t, infectious = app.drawn("trajectories", "I")
    run = simulate(app.scenario.with_values({"run.samples": 4001}))
    np.testing.assert_allclose(infectious, np.interp(t, run.t, run["I"]), atol=0.01)
    assert app.session.document.undo_stack.count() == 1


def test_results_arrive_during_a_drag_while_the_axes_hold_still(app):
    axis, before = app.bench.trajectories.chart.y, app.r0
    app.grab((3, 0.9))
    app.move((3, 0.2))
    assert app.r0 < before
    assert app.bench.trajectories.canvas.chart.y == axis
    (words,) = [each.text for each in app.editor.canvas._overlaid if isinstance(each, Text)]
    assert float(words.split()[0]) == pytest.approx(0.2, abs=0.005)  # to the nearest pixel
    app.let_go((3, 0.2))
    assert app.action("Undo").text() == "&Undo move a point"


def test_points_neither_cross_nor_leave_their_range(app):
    app.drag((3, 0.9), (12, 1.5))
    assert 5.4 < app.curve.ages[2] < app.curve.ages[3] == 5.5
    assert app.curve.values[2] == 1
    app.drag((1.5, 0.55), (-3, -0.4))
    assert 0 < app.curve.ages[1] < 0.1
    assert app.curve.values[1] == 0


def test_points_are_added_nudged_and_removed(app):
    first = app.curve
    app.click((11, 0.6))
    assert (app.curve.ages[5], app.curve.values[5]) == pytest.approx((11, 0.6), abs=0.04)
    age, value = app.curve.ages[5], app.curve.values[5]
    for _ in range(3):
        app.key(Key.Key_Up)
    assert app.curve.ages[5] == age
    assert app.curve.values[5] > value + 0.01
    app.key(Key.Key_Delete)
    assert app.curve == first
    app.click((9, 0.17), button=Qt.MouseButton.RightButton)
    assert 9 not in app.curve.ages


def test_the_keyboard_alone_edits_and_escape_takes_a_drag_back(app):
    app.key(Key.Key_Space)
    app.key(Key.Key_Return)
    assert app.curve.ages[1] == 0.75
    before = app.curve
    app.grab((3, 0.9))
    app.move((4, 0.1))
    app.key(Key.Key_Escape)
    app.move((4, 0.3))
    app.let_go((4, 0.3))
    assert app.curve == before


def test_hold_r0_changes_the_timing_only(app):
    r0, doubling = app.r0, app.session.document.study.doubling_time()
    app.press(app.form.hold)
    app.drag((1.0, 0.02), (4, 0.02), (8, 0.9), (12, 0.9))
    assert app.r0 == pytest.approx(r0, rel=1e-12)
    assert app.session.document.study.doubling_time() > 1.3 * doubling
    app.type(app.form.r0, "4")
    app.set("parameters.recovery", "0.3")
    assert app.r0 == pytest.approx(4, rel=1e-12)


def test_a_named_shape_keeps_its_sliders_until_a_point_moves(app):
    app.choose(app.editor.shape, "gamma")
    app.type(app.editor.shape_bar.numbers.rows["infectivity.mean"].field, "6")
    assert isinstance(app.curve, Gamma)
    assert app.curve.mean == 6
    hump, points = app.curve, app.editor.tool.points
    app.click((points.ages[3], points.values[3]))
    assert app.curve is hump
    app.key(Key.Key_Right)
    assert isinstance(app.curve, Points)
    app.key(Key.Key_Left)
    np.testing.assert_allclose(app.curve(AGES), hump(AGES), atol=0.01)


def test_a_bad_formula_points_at_the_place(app):
    app.choose(app.editor.shape, "formula")
    field = app.editor.shape_bar.formula
    app.type(field, "exp(-a/3) * b")
    assert field.selectedText() == "b"
    assert app.bench.trajectories.plot.stale.isVisible()
    app.type(field, "exp(-a/3)")
    assert app.curve == Formula("exp(-a/3)", app.curve.until)
    assert not app.bench.trajectories.plot.stale.isVisible()


def test_interpolation_tail_and_growing_axes(app):
    app.choose(app.editor.interpolation, "smooth")
    app.choose(app.editor.tail, "hold")
    app.drag((14, 0), (22, 0.2))
    assert (app.curve.interpolation, app.curve.endless) == ("smooth", True)
    assert app.editor.canvas.chart.x.range[1] > app.curve.ages[-1] > 21
    assert any("for ever" in getattr(each, "text", "") for each in app.editor.chart.layers)


def test_the_table_takes_exact_values_and_a_paste(app):
    app.press(app.editor.table_button)
    table = app.editor.table
    table.edit(table.model().index(2, 1))
    app.type(table.findChild(QLineEdit), "0,123456789")
    assert app.curve.values[2] == 0.123456789
    QApplication.clipboard().setText("Alter\tk\r\n4\t0,25\r\n0\t1\r\n")
    QTest.keyClick(table, Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert (app.curve.ages, app.curve.values) == ((0, 4), (1, 0.25))


def test_one_editor_serves_every_curve_and_the_cut_off(app):
    app.switch_to("sei")
    app.drag((14, 0.0005), (8, 0.0005))
    assert app.scenario["parameters.max_age"] == pytest.approx(8, abs=0.06)
    r0 = app.r0
    app.choose(app.editor.which, "mortality")
    app.drag((1, 0.15), (6, 0.15))
    assert app.r0 < 0.9 * r0
    app.choose(app.editor.which, "history")
    app.drag((0.5, 1.5), (4, 1.5))
    assert app.drawn("trajectories", "I")[1][0] > 0.5


def test_the_latency_profile_has_handles(app):
    app.switch_to("latency")
    app.drag((0.8, 3.5), (1.5, 2.5))
    tau, gamma = app.scenario["parameters.latency"], app.scenario["parameters.transmission"]
    assert (tau, gamma) == pytest.approx((1.5, 2.5), abs=0.03)
    assert app.r0 == pytest.approx(gamma * math.exp(-0.5 * tau) / 1.1)


def test_a_shapes_labels_stay_whole_in_presentation_mode(app):
    app.open(scenario().with_curve("infectivity", Gamma(3, 1.5)))
    app.action("Presentation").trigger()
    app.settle()
    rows = app.editor.shape_bar.numbers.rows.values()
    labels = [each for row in rows for each in (row.name, row.unit)]
    assert len(labels) == 6
    assert all(each.width() >= each.sizeHint().width() for each in labels)


@pytest.mark.parametrize(
    "curve", [Gamma(4, 2), Weibull(4, 2), Lognormal(4, 2), Ramp(0.25), Exponential(0.2), Constant()]
)
def test_dragging_the_peak_of_a_named_shape_changes_its_own_numbers(app, curve):
    app.open(scenario().with_curve("infectivity", curve))
    [age], [level] = app.editor.peak_tool.handles()
    app.drag((age, level), (age + 1, 0.8), (age + 2, 0.5))
    assert type(app.curve) is type(curve)
    assert app.curve.peak == pytest.approx(0.5, abs=0.01)
    if not isinstance(curve, Exponential | Constant):
        assert AGES[np.argmax(app.curve(AGES))] == pytest.approx(age + 2, abs=0.15)
    assert getattr(app.curve, "sd", 2) == 2
    app.action("Undo").trigger()
    assert app.curve == curve


def test_a_peak_stops_at_age_zero_and_a_straight_drag_changes_one_number(app):
    app.open(scenario().with_curve("infectivity", Gamma(4, 2)))
    app.drag((3, 1), (3.05, 0.7))
    assert app.curve.mean == 4
    level = app.curve.level
    app.drag((3, level), (-0.3, level))
    assert (app.curve.mean, app.curve.level) == (pytest.approx(2), level)
    assert app.session.document.problem is None
