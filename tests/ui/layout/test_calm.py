"""What the window shows at first, what it folds away, and how its commands are found."""

import re

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QLabel

import seirgui
from seirgui.files.bundled import examples, starter
from seirgui.scenario.interventions import Campaign, Restriction, Seasons
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from tests.support.room import cut_texts, is_whole
from tests.support.student import Student

EXAMPLES = {path.stem: path for paths in examples().values() for path in paths}


def numbers_in_verdict(app):
    bar = app.bench.verdict
    labels = bar.badge, bar.headline, bar.computed, bar.stochastic, bar.grounds
    text = " ".join(each.text() for each in labels if each.isVisible())
    return re.findall(r"[0-9]+(?:[.\xa0][0-9]+)*", text)


def menu(app, title):
    return next(e.menu() for e in app.window.menuBar().actions() if e.iconText() == title)


def hidden_curves(app):
    return [e.layer.group for e in app.bench.trajectories.legend.buttons if not e.isChecked()]


def test_the_verdict_has_three_numbers_and_unfolds_all_that_the_command_prints(app):
    bar = app.bench.verdict
    assert len(numbers_in_verdict(app)) == 3
    app.action("Stochastic Runs").trigger()
    app.settle()
    assert len(numbers_in_verdict(app)) == 3
    assert "large outbreak" in bar.computed.text()
    app.press(bar.grounds_button)
    assert bar.stochastic.isVisible()
    shown = f"{bar.computed.text()} {bar.grounds.text()}"
    for line in bar.verdict.lines()[1:]:
        assert line.partition(": ")[2] in shown


def test_the_reason_for_having_no_stochastic_runs_is_not_folded_away(app):
    app.open(app.scenario.with_values({"initial.S": 1e9, "parameters.transmission": 1e-9}))
    app.press(app.bench.trajectories.stochastic.switch)
    assert app.bench.verdict.stochastic.isVisible()
    assert app.bench.verdict.stochastic.text().startswith("No stochastic runs")


def test_try_this_goes_for_good_at_the_end_of_the_first_drag(new_app):
    app = new_app()
    app.action("Pin run").trigger()
    app.grab((3, 0.9))
    app.move((3, 0.6))
    app.settle()
    assert app.bench.note.isVisible(), "nothing moves during a drag"
    app.let_go((3, 0.6))
    app.settle()
    assert not app.bench.note.isVisible()
    for _ in range(2):
        app.action("Undo").trigger()
    app.settle()
    assert (app.scenario, app.bench.note.isVisible()) == (starter("seir"), False)
    app.window.close()
    again = new_app()
    assert not again.bench.note.isVisible()
    again.switch_to("sei")
    assert again.bench.note.isVisible(), "each model has its own hint"


def test_with_everything_on_the_epidemic_has_room_and_the_fit_dialog_leaves_it_clear(app):
    app.window.resize(1366, 740)  # a screen of 768, less the title bar
    app.action("Pin run").trigger()
    app.action("Stochastic Runs").trigger()
    for table in (Restriction(45, 0.6, 70), Campaign(130, 0.2), Seasons(0.2, 365.25, 0)):
        app.session.document.edit("add", lambda now, table=table: now.with_table(table))
    app.action("All infections are reported").trigger()
    app.panel("roots")
    app.window.fit()
    app.press(app.window.findChild(FitDialog).start)
    assert app.bench.fit_strip.isVisible()
    epidemic = app.bench.trajectories
    width, height = epidemic.canvas.plot_size().toTuple()
    assert (width >= 400, height >= 280) == (True, True), (width, height)
    app.window.fit()
    app.settle()
    [dialog] = [each for each in app.window.findChildren(FitDialog) if each.isVisible()]
    assert not dialog.geometry().intersects(QRect(epidemic.mapToGlobal(QPoint()), epidemic.size()))
    assert "once" in [each.text() for each in dialog.findChildren(QLabel)], "not ∞ days"
    assert cut_texts(app.window) == []
    assert all(each.shows_question for each in app.bench.rail.buttons.values())
    assert is_whole(app.bench.rail.buttons["compare"])


def test_every_button_of_the_rail_asks_its_question_if_there_is_room(app):
    buttons = app.bench.rail.buttons.values()
    for button in buttons:
        assert button.question.endswith("?")
        assert button.question in button.toolTip()
        assert button.shows_question
    wide = app.bench.rail.width()
    Student(app).begin(1)
    assert not any(button.shows_question for button in buttons)
    assert app.bench.rail.width() < wide


def test_the_charts_menu_does_what_the_rail_does(app):
    charts = menu(app, "Charts")
    offered = [each.text().partition(":")[0] for each in charts.actions() if each.isEnabled()]
    assert offered == [e.text() for e in app.bench.rail.buttons.values() if e.isVisible()]
    roots = app.action("Roots: Will it grow or fade?")
    roots.trigger()
    assert (app.bench.side_panel.name, roots.isChecked()) == ("roots", True)
    app.press(app.bench.rail.buttons["phase"])
    assert [each.text()[:5] for each in charts.actions() if each.isChecked()] == ["Phase"]
    app.action("Phase:").trigger()
    assert app.bench.side_panel is None
    Student(app).begin(1)
    assert not roots.isEnabled(), "it could give a prediction away"


def test_the_interventions_menu_adds_one(app):
    menu(app, "Interventions").actions()[0].trigger()
    app.settle()
    assert len(app.scenario.all(Restriction)) == 1


def test_the_stochastic_commands_have_an_outline(app):
    bar = app.bench.trajectories.stochastic
    app.press(bar.switch)
    picture = app.window.grab().toImage()
    for button in (bar.roll_button, bar.use_button):
        edge = button.mapTo(app.window, QPoint(button.width() // 2, 0))
        outside = picture.pixelColor(edge - QPoint(0, 1))
        assert outside.lightness() - picture.pixelColor(edge).lightness() > 20


@pytest.mark.parametrize(("name", "after"), [("3-rising", []), ("2-measles", ["S", "R"])])
def test_log_shows_s_and_r_which_stay_unless_they_would_flatten_i(app, name, after):
    app.open(seirgui.load(EXAMPLES[name]))
    assert hidden_curves(app) == ["S", "R"]
    app.press(app.bench.trajectories.log)
    assert hidden_curves(app) == []
    app.press(app.bench.trajectories.log)
    assert hidden_curves(app) == after
    assert app.window.toast.isVisible() == bool(after)


def test_log_leaves_hidden_what_the_user_hid(app):
    app.press(app.bench.trajectories.legend.buttons[0])
    for _ in range(2):
        app.press(app.bench.trajectories.log)
        assert hidden_curves(app) == ["S"]


def test_the_verdict_and_the_leading_root_give_the_same_doubling_time(app):
    app.open(seirgui.load(EXAMPLES["1-two-ways-to-lose-immunity"]))  # 4.756 and 4.755 days
    panel = app.panel("roots")
    assert "double in about 4.8 days" in app.bench.verdict.computed.text()
    assert "doubles in about 4.8 days" in [getattr(e, "text", "") for e in panel.chart.layers]
