"""The six lessons can be played, and the figures that they quote are true."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seirgui.charts.catalogue import CHARTS
from seirgui.charts.opening import opening_view
from seirgui.lessons import bundled_lessons, check_step, load_lesson, rehearse
from seirgui.lessons.checks import ChangedOnly, InRange
from seirgui.lessons.readings import READINGS
from seirgui.solver.job import Job
from seirgui.solver.study import Study
from seirgui.solver.variables import varied

LESSONS = [load_lesson(path) for path in bundled_lessons()]
STEPS = {
    f"{n}.{m}": step
    for n, lesson in enumerate(LESSONS, 1)
    for m, step in enumerate(lesson.steps, 1)
}


def solved(step):
    return step.solution.applied(step.start)


def passes(step, scenario, view=None):
    return [result.passed for result in check_step(step, Study(scenario), Job(), view)]


def test_there_are_six_lessons_and_each_plays():
    assert [rehearse(lesson) for lesson in LESSONS] == [[]] * 6


@pytest.mark.parametrize("name", STEPS)
def test_a_step_fails_before_its_action_and_passes_after(name):
    step = STEPS[name]
    before = passes(step, step.start)
    assert not before[0], "the first check is the goal; later ones may only guard it"
    assert not any(
        passed
        for passed, check in zip(before, step.checks, strict=True)
        if type(check) is ChangedOnly
    )
    assert all(passes(step, solved(step), step.solved_view()))


@pytest.mark.parametrize("name", STEPS)
def test_a_step_is_complete_short_and_within_reach_of_a_mouse(name):
    step = STEPS[name]
    for text in (step.scene, step.question, step.task, step.hint, step.explanation):
        assert 0 < len(text) <= 330
    for check in step.checks:
        if isinstance(check, InRange) and check.above and check.below != check.above:
            assert check.below is None or check.below > 1.05 * check.above


@pytest.mark.parametrize(
    ("name", "when", "measure", "wording"),
    [
        ("1.1", "before", "R0", "R₀ = {:.1f}"),
        ("1.1", "after", "R0", "halves to {:.1f}"),
        ("1.1", "before", "endemic_prevalence", "settles at {:.0f}"),
        ("1.1", "after", "endemic_prevalence", "at {:.0f} cases"),
        ("1.2", "after", "R0", "about {:.1f}"),
        ("1.4", "before", "R0", "R₀ is {:.1f}"),
        ("2.1", "before", "final_size", "{:.0%} of the town"),
        ("2.1", "before", "doubling_time", "from {:.1f}"),
        ("2.1", "after", "doubling_time", "to {:.1f} days"),
        ("2.2", "before", "generation_mean", "instead of {:.1f}"),
        ("2.3", "after", "doubling_time", "doubles in {:.1f} days"),
        ("2.3", "after", "R0", "R₀ of about {:.0f}"),
        ("2.3", "after", "final_size", "{:.0%} are infected"),
        ("2.4", "after", "final_size", "z = {:.1f}"),
        ("3.1", "before", "R0", "brings that to {:.0f}"),
        ("3.4", "before", "R0", "R₀ = {:.2f}"),
        ("4.1", "after", "doubling_time", "doubles in {:.0f} days"),
        ("4.2", "before", "period", "so every {:.0f} days"),
        ("4.2", "after", "period", "gives {:.0f} days"),
        ("4.3", "before", "halving_time", "every {:.0f} days"),
        ("4.3", "after", "halving_time", "fast: {:.0f} days"),
        ("6.3", "before", "undelayed_R0", "γ/(b+α) is {:g}"),
        ("6.3", "before", "R0", "R₀ is {:.2f}"),
        ("6.4", "before", "halving_time", "every {:.0f} years"),
    ],
)
def test_a_quoted_figure_is_true(name, when, measure, wording):
    step = STEPS[name]
    study = Study(step.start if when == "before" else solved(step))
    text = " ".join([step.scene, step.task, step.explanation])
    assert wording.format(READINGS[measure].read(study, Job())) in text


@pytest.mark.parametrize(
    ("name", "changes", "quoted"),
    [
        ("3.1", {"ages": (0, 2.55)}, "day 2.55"),
        ("3.2", {"ages": (0, 1.12)}, "1.12 days"),
        ("3.3", {"values": (1, 0.27)}, "27%"),
    ],
)
def test_the_isolation_deadlines_lie_on_the_threshold(name, changes, quoted):
    step = STEPS[name]
    curve = replace(step.start.curves["infectivity"], **changes)
    assert math.isclose(
        Study(step.start.with_curve("infectivity", curve)).system.r0, 1, rel_tol=0.01
    )
    assert quoted in step.explanation


def test_the_classical_forecast_is_six_weeks_late_and_half_as_high():
    study = Study(solved(STEPS["2.2"]))
    live, classical = (each.system.solution().peak for each in (study, study.pins[0][1]))
    assert round((classical.time - live.time) / 7) == 6
    assert round(classical.height / live.height, 1) == 0.5


def test_changing_something_else_is_no_way_below_the_threshold():
    step = STEPS["1.3"]
    assert passes(step, varied(step.start, {"R0": 0.8})) == [True, False]


@pytest.mark.parametrize(
    ("name", "shortcut"),
    [
        ("1.1", {"infectivity.level": 0.5, "infectivity.sd": 3}),
        ("2.1", {"infectivity.mean": 9, "parameters.recovery": 0.05, "R0": 2}),
        ("2.4", {"infectivity.mean": 7.3}),
        ("4.3", {"parameters.death": 0.04, "R0": 3}),
        ("5.2", {"initial.S": 1}),
        ("6.1", {"parameters.transmission": 2.7}),
        ("6.2", {"parameters.latency": 2.3}),
        ("6.4", {"R0": 1.05}),
    ],
)
def test_no_step_passes_without_what_it_asks_for(name, shortcut):
    step = STEPS[name]
    assert not all(passes(step, varied(step.start, shortcut).with_pin("Mine", step.start)))


@pytest.mark.parametrize("name", STEPS)
def test_the_first_view_shows_the_infection_and_fixed_axes_hold_the_roots(name):
    step, study = STEPS[name], Study(STEPS[name].start)
    view = opening_view(study, Job())
    axis = CHARTS["trajectories"].build(study, view).y
    assert view.shows(study.system.prevalence)
    assert axis.log or study.system.solution().peak.height > 0.18 * axis.range[1]
    if step.chart == "roots" and (view := step.view()).x_range:
        for each in (study, Study(solved(step))):
            root = each.theory.leading_root(view.state or "disease_free")
            assert view.x_range[0] < root.real < view.x_range[1]
            assert abs(root.imag) < view.y_range[1]


def test_v_falls_while_each_of_its_parts_rises_at_times():
    study = Study(solved(STEPS["6.3"]))
    drawn = study.theory.lyapunov(study.system.solution())(np.linspace(0, 20, 400))
    assert np.diff(drawn["V"]).max() < 0
    assert min(np.diff(drawn[part]).max() for part in ("V_i", "V_e")) > 1e-3
