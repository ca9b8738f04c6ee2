"""Editing interventions with the mouse and the keyboard."""

import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from seirgui import load, simulate
from seirgui.charts.epidemic.comparison import differences
from seirgui.job import Job
from seirgui.lessons import check_step, load_lesson
from seirgui.scenario.interventions import (
    Campaign,
    Contacts,
    Isolation,
    Restriction,
    Seasons,
    Vaccination,
)
from seirgui.solver.models import system_for
from seirgui.ui.files.import_dialog import ImportDialog
from seirgui.ui.panels.equations import EquationsDialog
from tests.support import scenario
from tests.support.driver import LEFT
from tests.support.playing import Hand
from tests.test_examples import PATHS

LOCKDOWN = Restriction(30, 0.8, 60)


def under(*tables, name="measures/lockdown"):
    return replace(scenario(name), tables=tables)


def add(app, text):
    menu = app.bench.trajectories.add_menu
    [action] = [a for a in menu.actions() if text in a.text().replace("&", "") and a.isVisible()]
    menu.popup(app.window.pos())
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    app.settle()


def drag(app, *points):
    app.drag(*points, canvas=app.bench.timeline)


def enter(app, key, text):
    field = app.bench.measures.numbers.rows[key].field
    app.type(field, text)
    return field


def test_the_timeline_comes_with_an_intervention_and_goes_with_it(app):
    app.open(replace(app.scenario, notes=""))  # the starting hint would go at the first edit
    timeline, above, before = app.bench.timeline, app.bench.trajectories.canvas, app.scenario
    height = above.height()
    assert not timeline.isVisible()
    assert not app.bench.measures.isVisible()
    add(app, "Restriction")
    assert simulate(app.scenario)["I"].max() < simulate(before)["I"].max()
    assert "averted" in app.bench.trajectories.footer.text()
    app.scroll((before["run.end"] / 3, 0.5), 3, timeline)
    assert app.bench.trajectories.is_zoomed()
    for time in above.chart.x.range:
        ours, theirs = (c.mapTo(app.window, c.place_of(time, 0)).x() for c in (timeline, above))
        assert ours == pytest.approx(theirs, abs=1)
    app.press(app.bench.measures.remove)
    assert (app.scenario, timeline.isVisible(), above.height()) == (before, False, height)


@pytest.mark.parametrize(
    ("intervention", "stroke", "due"),
    [
        (LOCKDOWN, [(45, 0.2), (45, 0.5)], Restriction(30, 0.5, 60)),
        (LOCKDOWN, [(90, 0.92), (120, 0.92)], Restriction(30, 0.8, 90)),
        (LOCKDOWN, [(30, 0.92), (10, 0.92)], Restriction(10, 0.8, 80)),
        (Vaccination(10, newborn=0.5), [(30, 0.5), (30, 0.9)], Vaccination(10, newborn=0.9)),
    ],
)
def test_a_bar_is_grabbed_anywhere_along_an_edge(app, intervention, stroke, due):
    app.open(under(intervention))
    drag(app, *stroke)
    assert app.scenario.tables[0].entries() == pytest.approx(due.entries(), rel=0.04, abs=0.02)


def test_a_restriction_is_dragged_while_the_curves_follow(app):
    app.open(under(LOCKDOWN))
    timeline, before = app.bench.timeline, app.drawn("trajectories", "I ")[1]
    app.grab((30, 0.6), timeline)
    app.move((20, 0.6), timeline)
    assert app.drawn("trajectories", "I ")[1].max() != before.max()
    app.let_go((20, 0.6), timeline)
    now = app.scenario.one(Restriction)
    assert (now.start, now.start + now.duration) == pytest.approx((20, 90), abs=1)
    drag(app, (90, 0.6), (120, 0.9), (160, 0.6))
    drag(app, (90, 0.2), (70, 0.5))
    drag(app, (55, 0.8), (75, 0.3))
    now = app.scenario.one(Restriction)
    assert (now.start, now.duration) == pytest.approx((40, 140), abs=2)
    assert now.reduction == pytest.approx(0.5, abs=0.02)
    drag(app, (180, 0.75), (410, 0.75))
    assert app.scenario.one(Restriction).duration == math.inf
    for _ in range(5):
        app.action("Undo").trigger()
    assert app.scenario == under(LOCKDOWN)


def test_every_number_is_typed(app):
    app.open(under(LOCKDOWN, Campaign(5, 0.2)))
    numbers = app.bench.measures
    for key, text in {"start": "12", "reduction": "1/2", "onset": "3,5"}.items():
        enter(app, f"restrictions.1.{key}", text)
    assert enter(app, "restrictions.1.duration", "Forever").text() == "for ever"
    app.type(numbers.name, "<b>Schools & bars")
    assert app.scenario.one(Restriction) == Restriction(12, 0.5, math.inf, 3.5, "<b>Schools & bars")
    assert enter(app, "restrictions.1.reduction", "80").property("invalid")
    app.choose(numbers.which, "campaigns.1")
    assert numbers.numbers.rows["campaigns.1.every"].field.text() == "once"
    enter(app, "campaigns.1.every", "50")
    assert app.scenario.one(Campaign) == Campaign(5, 0.2, 50)


def test_the_keys_move_and_remove(app):
    second = Restriction(200, 0.5, 50)
    app.open(under(LOCKDOWN, second))
    timeline = app.bench.timeline
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Up, Qt.Key.Key_Right):
        app.key(key, canvas=timeline)
    assert 30 < app.scenario["restrictions.1.start"] < 33
    app.key(Qt.Key.Key_Delete, canvas=timeline)
    assert app.scenario.tables == (second,)
    app.action("Undo").trigger()
    app.settle()
    assert timeline.chosen.path == "restrictions.1"
    app.click((210, 0.9), timeline, Qt.MouseButton.RightButton)
    assert second not in app.scenario.tables


def test_contacts_are_drawn_and_imported(app, answers, tmp_path):
    app.open(under())
    add(app, "Draw contacts")
    drag(app, (100, 1), (120, 0.6), (140, 0.3), (200, 0.3), (240, 0.8))
    drawn = system_for(app.scenario).interventions.contacts(np.array([50.0, 170, 220, 390]))
    assert drawn == pytest.approx([1, 0.3, 0.55, 1], abs=0.05)
    answers.append(table := tmp_path / "mobility.csv")
    table.write_text("week,contacts\n20,0.5\n30,0.25\n40,0.9\n")
    add(app, "Import contacts")
    app.press(app.window.findChild(ImportDialog).confirm)
    assert app.scenario.tables == (Contacts((140, 210, 280), (0.5, 0.25, 0.9)),)
    drag(app, (20, 1), (30, 0.5), (50, 0.5), (60, 1))
    drawn = system_for(app.scenario).interventions.contacts(np.array([5.0, 40, 130, 210]))
    assert drawn == pytest.approx([1, 0.5, 1, 0.25], abs=0.05)


def test_isolation_is_dragged_on_the_kernel(app):
    app.open(under(Isolation(0, 3, 0.5)))
    curve = app.curve
    age, _ = zip(*app.editor.isolation_tool.handles(), strict=True)
    app.drag(age, (5, age[1]))
    _, share = zip(*app.editor.isolation_tool.handles(), strict=True)
    app.drag(share, (share[0], share[1] / 2))
    now = app.scenario.one(Isolation)
    assert (now.age, now.share) == pytest.approx((5, 0.75), abs=0.05)
    assert app.curve == curve
    x, y = app.drawn("kernel", "prevented")
    prevented = np.trapezoid(y, x) * app.editor.chart.second_y[1]
    assert prevented == pytest.approx(app.r0 - simulate(app.scenario)["R_t"][0], rel=0.01)


def test_seasons_and_vaccination_are_dragged(app):
    app.open(under(Seasons(0.2, 200, 50)))
    drag(app, (50, 1.2), (80, 1.3))
    drag(app, (180, 0.7), (140, 0.7))
    now = app.scenario.one(Seasons)
    assert (now.peak, now.period, 100 * now.amplitude) == pytest.approx((80, 120, 30), abs=3)
    app.open(under(Vaccination(0, 200, 0.5), Campaign(250, 0.4, 50)))
    drag(app, (100, 0.5), (100, 0.8))
    drag(app, (50, 0), (50, 0.5))
    drag(app, (250, 0.4), (230, 0.7))
    drag(app, (280, 0.7), (310, 0.7))
    routine, campaign = app.scenario.tables
    assert (routine.newborn, routine.rate) == pytest.approx((0.8, math.log(2) / 50), rel=0.06)
    assert (campaign.time, campaign.coverage, campaign.every) == pytest.approx((230, 0.7, 80), 0.04)


@pytest.mark.parametrize("model", ["seir", "sei", "latency"])
def test_every_intervention_in_every_model(app, model, tmp_path):
    app.switch_to(model)
    app.window.explain()
    app.settle()
    assert "c(t)" not in str(app.window.findChild(EquationsDialog).explanation)
    offers = ["Restriction", "Seasons", "newborns", "steady", "ion campaign", "Repeated"]
    if model != "latency":
        offers.append("Isolation")
    for text in offers:
        before = simulate(app.scenario)["cumulative_infections"]
        add(app, text)
        assert simulate(app.scenario)["cumulative_infections"] != pytest.approx(before), text
    explained = str(app.window.findChild(EquationsDialog).explanation)
    assert all(term in explained for term in ("c(t)", r"\\nu", r"\\cos", "coverage"))
    assert ("h(t, a)" in explained) == (model != "latency")
    free = system_for(app.scenario.without_interventions())  # it keeps the seasons
    assert free.scenario.one(Seasons)
    faint = app.bench.trajectories.chart.layers[0]
    assert faint.y == pytest.approx(free.solution().column(free.prevalence, faint.x))
    table = app.bench.trajectories.chart.table()
    assert table[f"{free.prevalence} (no measures)"] == pytest.approx(
        simulate(free.scenario)[free.prevalence]
    )
    exporter = app.window.exporter
    exporter.save(exporter.new_figure(["trajectories"]), tmp_path / "epidemic.svg")
    app.settle()
    figure = (tmp_path / "epidemic.svg").read_text(encoding="utf-8")
    assert all(word in figure for word in ("no interventions", "restriction", "campaigns"))


def test_pins_with_and_without_vaccination(app):
    app.open(under(LOCKDOWN))
    app.action("Pin").trigger()
    add(app, "ion campaign")
    app.choose(app.panel("phase").up, "V")
    colours = {each.group: each.colour for each in app.bench.trajectories.chart.legend}
    assert colours["V"] == "V"
    both = app.scenario
    other = under(Restriction(30, 0.5))
    assert differences(both.pins[0].scenario, both) == ["no campaign"]
    assert differences(both, other) == [
        "restriction duration = 60",
        "restriction reduction = 0.8",
        "with campaign",
    ]
    app.session.document.edit("swap", lambda _: other.with_pin("Vaccinated", both))
    app.settle()
    assert not any(panel.plot.stale.isVisible() for panel in app.bench.panels.values())


def test_r_t_shows_the_line_at_one(app):
    app.open(under(Restriction(0, 0.9)))
    panel = app.bench.trajectories
    app.choose(panel.column_set, "R_t")
    app.press(next(chip for chip in panel.legend.buttons if chip.text() == "no interventions"))
    assert app.drawn("trajectories", "R(t)")[1].max() < 0.5
    assert any(list(layer.y) == [1, 1] for layer in panel.chart.layers)
    assert panel.canvas.chart.y.range[1] > 1


def test_sweeps_follow_the_interventions(app):
    app.open(scenario("seir-constant", run={"end": 40}))
    panel = app.panel("bifurcation")
    plain = panel.view.sweeps
    app.session.document.edit("add", lambda s: s.with_table(Seasons(0.1, 2)))
    app.settle()
    assert (panel.heading.text(), panel.sweeps[0].key.key) == ("Orbit diagram", "seasons.amplitude")
    assert "stable" not in panel.footer.text()
    app.action("Undo").trigger()
    app.settle()
    assert (panel.heading.text(), panel.view.sweeps) == ("Bifurcation", plain)


LESSON = """
format = 1
title = "When to close"
[start]
model = "seir"
infectivity.shape = "constant"
initial = { S = 999, E = 1 }
run.end = 200
seasons = { amplitude = 0.01, period = 100 }
restrictions = [{ start = 150, reduction = 0.1 }, { start = 0, duration = 20, reduction = 0.5 }]
[start.parameters]
transmission = 0.0005
progression = 1
recovery = 0.2
recruitment = 0
death = 0
disease_death = 0
[[steps]]
title = "Later"
task = "Move it"
start.restrictions.2.start = 1
checks = [
  { measure = "restrictions.2.start", above = 20 },
  { changed_only = ["restrictions.2.start"] },
]
solution.restrictions.2.start = 30
"""


def test_a_lesson_asks_for_an_intervention(app, tmp_path):
    def results():
        return check_step(step, app.session.document.study, Job())

    (path := tmp_path / "close.lesson").write_text(LESSON)
    app.window.lessons.begin(lesson := load_lesson(path))
    app.settle()
    [step] = lesson.steps
    assert app.scenario["restrictions.2.start"] == 1
    assert step.solution.edited["restrictions.2.start"] == 30
    Hand(app).roll(app.bench.measures.numbers.rows["restrictions.2.start"].slider, 30)
    assert [each.passed for each in results()] == [True, True]
    add(app, "ion campaign")
    assert "you changed campaign 1" in results()[1].text
    app.press(app.bench.measures.remove)
    app.choose(app.bench.measures.which, "seasons")
    app.press(app.bench.measures.remove)
    assert "you changed the seasons" in results()[1].text


def test_under_seasons_the_roots_say_what_they_leave_out(app):
    app.open(under(Seasons(0.1, 50), name="seir-constant"))
    panel = app.panel("roots")
    assert panel.canvas.isVisible()
    assert "leaves out the seasons" in panel.notice.text()


def test_a_new_v_does_not_flatten_the_infection(app):
    app.open(load(PATHS["measles"]))
    top = app.bench.trajectories.chart.y.range[1]
    add(app, "newborns")
    assert app.bench.trajectories.chart.y.range[1] < 2 * top
