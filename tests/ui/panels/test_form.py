import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QWidget

from seirgui.scenario.errors import InputError
from seirgui.scenario.models import MODELS
from seirgui.ui.widgets.number_field import parse_number

MU = "parameters.progression"


@pytest.mark.parametrize(
    ("text", "value"),
    [("1e-6", 1e-6), ("0.5", 0.5), ("0,5", 0.5), (" 10 000", 1e4), ("1/4", 0.25), (",25", 0.25)],
)
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,000", "1.2.3", "1/0", "1_0", "five"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_german_locale_reads_both_decimal_marks(new_app):
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        app = new_app()
        for text, value in (("0.5", 0.5), ("0,25", 0.25)):
            app.set(MU, text)
            assert app.scenario[MU] == value
    finally:
        QLocale.setDefault(usual)
    texts = [
        each.text() for each in app.form.numbers.rows[MU].findChildren(type(app.bench.note.text))
    ]
    assert "mean latency 4 days" in texts


def test_invalid_input_marks_its_field_and_keeps_the_last_picture(app):
    chart, row = app.bench.trajectories.chart, app.form.numbers.rows[MU]
    app.set(MU, "-1")
    assert row.field.property("invalid")
    assert "from 1e-12 to 1e+12" in app.bench.verdict.computed.text()
    assert app.bench.trajectories.chart is chart
    assert app.bench.trajectories.plot.stale.isVisible()
    QTest.keyClick(row.field, Qt.Key.Key_Escape)
    assert (row.field.text(), row.field.property("invalid")) == ("0.3", False)
    assert not app.bench.trajectories.plot.stale.isVisible()


def test_a_population_can_be_closed_in_either_order(app):
    app.set("parameters.death", "0")
    assert "grow without end" in app.session.document.problem.reason
    app.set("parameters.recruitment", "0")
    assert app.scenario["parameters.death"] == 0
    assert "Final size" in app.bench.verdict.computed.text()


def test_a_slider_drag_is_one_step(app):
    slider, first = app.form.numbers.rows[MU].slider, app.scenario
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=slider.rect().center())
    for x in (70, 80, slider.width()):
        QTest.mouseMove(slider, QPoint(x, 8))
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton)
    assert app.scenario[MU] == 6
    app.action("Undo").trigger()
    assert app.scenario == first
    app.action("Redo").trigger()
    assert app.form.numbers.rows[MU].field.text() == "6"


def test_each_model_keeps_its_own_edits(app):
    app.set(MU, "0.7")
    app.switch_to("sei")
    assert app.scenario[MU] == 0.3
    assert [each.group for each in app.bench.trajectories.chart.legend][:3] == ["S", "E", "I"]
    app.switch_to("seir")
    assert app.form.numbers.rows[MU].field.text() == "0.7"


@pytest.mark.parametrize("model", MODELS)
def test_every_slider_runs_at_either_end(app, model):
    app.switch_to(model)
    for row in app.form.numbers.rows.values():
        for end in (Qt.Key.Key_Home, Qt.Key.Key_End):
            first = app.scenario
            QTest.keyClick(row.slider, end)
            app.settle()
            assert not app.bench.trajectories.plot.stale.isVisible()
            app.session.document.show(first)


@pytest.mark.parametrize("past", ["none", "steady"])
def test_a_share_makes_room_for_itself_and_gives_it_back(app, past):
    app.switch_to("latency")
    document, rows = app.session.document, app.form.numbers.rows
    document.set_values({"initial.s": 0.9, "initial.i": 0.01})
    document.edit("choose", lambda s: s.with_choice("initial.history", past))
    for key, value in (("initial.i", 0.3), ("initial.s", 0.8)):
        app.set(key, str(value))
        s, e, i, r = document.study.system.rates.first_shares
        assert (app.scenario[key], document.problem) == (value, None)
        assert r == pytest.approx(0, abs=1e-5)
        assert [float(rows[f"initial.{k}"].field.text()) for k in "si"] == pytest.approx(
            [s, i], 1e-3
        )
        assert past == "steady" or (e, s + i) == (0, 1)
    before = app.scenario
    document.begin_gesture()
    for value in (0.9, before["initial.i"]):
        assert document.set_values({"initial.i": value})
    assert app.scenario == before


@pytest.mark.usefixtures("coarse_sweeps")
def test_every_control_is_named_and_within_reach_of_the_tab_key(app):
    chain, widget = set(), app.window.nextInFocusChain()
    while widget not in chain:
        chain.add(widget)
        widget = widget.nextInFocusChain()
    for name in app.bench.panels.names:
        app.panel(name)
        for widget in app.bench.findChildren(QWidget):
            if widget.isVisible() and widget.focusPolicy() != Qt.FocusPolicy.NoFocus:
                if widget.focusProxy():
                    continue
                assert widget.focusPolicy() & Qt.FocusPolicy.TabFocus
                assert widget.accessibleName() or (
                    isinstance(widget, QAbstractButton) and widget.text()
                )
    assert {app.editor.canvas, app.form.r0, app.form.numbers.rows[MU].slider} <= chain


def test_the_windows_shortcuts_work_from_a_field(app):
    app.window.activateWindow()
    app.wait_until(app.window.isActiveWindow)
    field, before = app.form.numbers.rows[MU].field, app.scenario[MU]
    field.setFocus()

    def control(key):
        app.key(key, Qt.KeyboardModifier.ControlModifier, field)

    app.set(MU, "0.9")
    for _ in range(2):  # the second finds nothing to undo
        control(Qt.Key.Key_Z)
        assert app.scenario[MU] == float(field.text()) == before
    app.set(MU, "-1")
    control(Qt.Key.Key_Z)
    assert (app.session.document.problem, float(field.text())) == (None, before)
    field.selectAll()
    QTest.keyClicks(field, "0.8")
    control(Qt.Key.Key_K)
    assert app.scenario.pins[0].scenario[MU] == 0.8


def test_a_row_keeps_nothing_of_the_scenario_before(app):
    row = app.form.numbers.rows[MU]
    app.set(MU, "-1")
    assert row.field.pending
    app.open(app.scenario.with_values({MU: 1.5}))
    assert app.form.numbers.rows[MU] is row
    assert (row.field.text(), row.field.pending) == ("1.5", False)
    assert row.slider.value() == row.slider.maximum() // 2
    app.set(MU, "2")
    assert (app.scenario[MU], app.session.document.undo_stack.count()) == (2, 1)
