"""At 1280 × 720, the pictures have their room and no text is cut."""

import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from seirgui import load
from seirgui.analysis import study
from seirgui.files.bundled import examples
from seirgui.lessons import bundled_lessons, load_lesson
from tests.support import scenario
from tests.support.driver import LEFT
from tests.support.room import cut_texts, with_data, with_interventions, with_pins


def with_pins_and_data(scenario):
    return with_data(with_pins(scenario))


# The first screen, and the tightest of all the mixes, each of which adds to the one before.
MIXES = [
    pytest.param([lambda scenario: scenario], False, id="plain"),
    pytest.param([with_pins_and_data, with_interventions], True, id="presenting everything"),
]


@pytest.fixture(autouse=True)
def coarse_results(monkeypatch, coarse_sweeps):
    """A few stochastic runs, and coarse sweeps, take as much room as the usual ones."""
    affordable = study.affordable_runs
    monkeypatch.setattr(study, "affordable_runs", lambda system: min(affordable(system), 20))


def faults(app, named=None):
    app.settle()
    # Outside Qt's own event loop, replaced widgets would pile up and slow everything down.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    found = cut_texts(app.window)
    if (height := app.bench.trajectories.canvas.plot_size().height()) < 220:
        found.append(f"the epidemic is {height} tall")
    if named:
        panel = app.bench.panels[named]
        width, height = panel.canvas.plot_size().toTuple()
        if not panel.canvas.isVisible() or width < 380 or height < 280:
            found.append(f"{named} has {width} × {height}")
    assert app.window.size().toTuple() == (1280, 720)
    return found


@pytest.mark.parametrize(("additions", "presenting"), MIXES)
def test_every_example_and_lesson_step(app, answers, additions, presenting):
    found = {}

    def add_and_check(name, chart=None):
        for addition in additions:
            app.session.document.set_limits(None)  # as when a lesson's step is done
            assert app.session.document.edit("add", addition)
            found[name, addition.__name__] = faults(app, chart)

    app.window.setUpdatesEnabled(False)  # sizes are measured, and nothing needs painting
    if presenting:
        app.action("Presentation").trigger()
    for path in (path for paths in examples().values() for path in paths):
        app.session.open(load(path))
        add_and_check(path.stem)
    for lesson in map(load_lesson, bundled_lessons()):
        answers[:] = [QMessageBox.StandardButton.Discard] * 3
        app.window.lessons.begin(lesson)
        for index, step in enumerate(lesson.steps):
            if index:
                app.window.tutor.go_to(index)
            app.window.tutor.skip()
            add_and_check(step.title, step.chart)
    assert not (wrong := {name: each for name, each in found.items() if each}), str(wrong)


@pytest.mark.parametrize("presenting", [False, True])
def test_every_chart_beside_the_epidemic(app, presenting):
    if presenting:
        app.action("Presentation").trigger()
    app.press(app.form.fold)
    app.window.setUpdatesEnabled(False)
    for name in ("seir-drawn", "sei-staged", "latency-cusp"):
        app.open(with_pins(scenario(name)))
        for chart in [c for c in app.bench.panels.names if c != "map" or name == "latency-cusp"]:
            app.bench.show_chart(chart)
            assert faults(app) == [], (name, chart)


def test_the_first_screen_has_two_pictures_and_four_numbers(app):
    assert [name for name, p in app.bench.panels.items() if p.isVisible()] == [
        "kernel",
        "trajectories",
    ]
    assert sum(row.isVisible() for row in app.form.numbers.rows.values()) == 3
    assert app.form.r0_row.slider.isVisible()
    assert not app.bench.comparison.isVisible()
    app.press(app.form.fold)
    assert all(row.isVisible() for row in app.form.numbers.rows.values())


def test_the_rail_opens_one_chart_at_a_time(app):
    buttons, panels = app.bench.rail.buttons, app.bench.panels
    app.press(buttons["roots"])
    app.press(buttons["phase"])
    assert (panels["roots"].isVisible(), panels["phase"].isVisible()) == (False, True)
    assert [name for name, button in buttons.items() if button.isChecked()] == ["phase"]
    app.press(buttons["phase"])
    assert app.bench.side_panel is None


def test_a_chart_that_does_not_apply_leaves_its_room_to_the_epidemic(app):
    app.open(scenario())
    wide = app.bench.trajectories.width()
    panel = app.panel("lyapunov")
    assert app.bench.trajectories.width() < wide
    app.open(scenario("seir-closed"))
    assert app.bench.trajectories.width() == wide
    assert panel.notice.isVisible()
    assert panel.height() < 80
    app.open(scenario())
    assert panel.canvas.isVisible()


def test_a_lesson_step_puts_its_own_numbers_first(app):
    app.window.lessons.begin(load_lesson(bundled_lessons()[0]))
    app.window.tutor.go_to(3)
    app.settle()

    def shown():
        return [key for key, row in app.form.numbers.rows.items() if row.isVisible()]

    assert shown() == ["parameters.recruitment"]
    app.window.tutor.end()
    app.settle()
    assert len(shown()) == 3


def test_r0_has_a_slider_in_presentation_mode_too(app):
    app.action("Presentation").trigger()
    app.settle()
    slider = app.form.r0_row.slider
    assert slider.isVisible()
    QTest.mousePress(slider, LEFT, pos=slider.rect().center())
    QTest.mouseMove(slider, QPoint(0, 5))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(0, 5))
    assert app.r0 == pytest.approx(0.25)
    assert app.session.document.undo_stack.count() == 1


def test_dividers_are_dragged_remembered_and_reset(new_app):
    app = new_app()
    usual = app.form.width()
    grip = app.bench.childAt(app.form.geometry().topRight() + QPoint(3, 0))
    QTest.mousePress(grip, LEFT, pos=QPoint(0, 50))
    QTest.mouseMove(grip, QPoint(120, 50))
    QTest.mouseRelease(grip, LEFT)
    app.window.close()
    again = new_app()
    assert again.form.width() == pytest.approx(usual + 120, abs=2)
    again.action("Reset Layout").trigger()
    assert again.form.width() == usual


def test_the_table_of_points_leaves_the_curve_its_room(app):
    app.open(scenario("sei-smooth"))
    app.panel("roots")
    app.press(app.editor.table_button)
    assert app.editor.canvas.plot_size().width() >= 200
    assert faults(app) == []
