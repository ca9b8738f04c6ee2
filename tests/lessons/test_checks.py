from dataclasses import replace

import pytest

from seirgui.lessons import CheckResult, check_step
from seirgui.lessons.readings import READINGS
from seirgui.scenario.curves import ZERO, Exponential
from seirgui.solver.job import Cancelled, Job
from seirgui.solver.models import system_for
from seirgui.solver.study import Study
from seirgui.solver.variables import with_r0
from tests.support import NAMES, scenario

ONLY_KERNEL = 'checks = [{ changed_only = ["infectivity"] }]'
BELOW_ONE = 'checks = [{ measure = "R0", below = 1 }]'
ODD = [
    scenario("seir-closed", parameters={"recovery": 0, "disease_death": 0}),
    scenario("seir-constant", parameters={"recruitment": 0, "death": 0, "recovery": 0}),
    scenario("seir-constant", initial={"S": 0, "E": 0}),
    scenario("seir-constant", run={"end": 1e-9}),
    scenario("latency-cusp", parameters={"birth": 0, "latency": 0}),
    scenario("latency-concave", parameters={"transmission": 0}),
    scenario().with_curve("infectivity", ZERO),
]


def result(step, live):
    [only] = check_step(step, Study(live), Job())
    return only


def test_a_number_is_shown_with_the_digits_that_decide(step_with):
    step = step_with(BELOW_ONE)
    assert result(step, step.start) == CheckResult(False, "R₀ is below 1 (now 5.14)")
    close = with_r0(step.start, 0.9999)
    assert result(step, close) == CheckResult(True, "R₀ is below 1 (now 0.9999)")


def test_a_number_that_does_not_exist_fails_with_the_reason(step_with):
    step = step_with('checks = [{ measure = "period", below = 50, text = "Waves are quick" }]')
    expected = CheckResult(False, "Waves are quick (there is no endemic state)")
    assert result(step, with_r0(step.start, 0.5)) == expected
    assert "counts time in days" in result(step, replace(step.start, time_unit="year")).text


def test_pins_words_and_run_length_are_no_change(step_with):
    step = step_with(ONLY_KERNEL)
    dressed = replace(step.start, title="Mine", notes="Hm").with_pin("A", step.start)
    dressed = dressed.with_values({"run.end": 5})
    assert "no change yet" in result(step, dressed).text
    assert result(step, dressed.with_curve("infectivity", Exponential(rate=1))).passed


def test_other_changes_are_named(step_with):
    step = step_with(ONLY_KERNEL)
    drawn = step.start.with_curve("infectivity", Exponential(rate=1))
    assert "recovery r;" in result(step, drawn.with_values({"parameters.recovery": 1})).text
    assert "untick Hold R₀" in result(step, with_r0(drawn, system_for(step.start).r0)).text
    assert "the model" in result(step, scenario("sei-staged")).text


def test_only_the_right_pin_counts(step_with):
    step = step_with('checks = [{ pinned = "run" }]')
    edited = with_r0(step.start, 2)
    assert result(step, edited.with_pin("A", step.start)).passed
    assert not result(step, edited.with_pin("A", edited)).passed


@pytest.mark.parametrize("live", [*map(scenario, NAMES), *ODD])
def test_every_check_answers_for_any_scenario(step_with, live):
    checks = [
        *(f'measure = "{name}", above = 1' for name in (*READINGS, "infectivity.level")),
        *(f'measure = "{name}", at = 2, above = 1' for name in ("U", "R", "history")),
        'pinned = "classical"',
        'changed_only = ["initial"]',
    ]
    study = Study(live.with_pin("A", live))
    for check in checks:
        [found] = check_step(step_with(f"checks = [{{ {check} }}]"), study, Job())
        assert type(found.passed) is bool
        assert "nan" not in found.text


def test_cancelling_gets_through(step_with):
    step, job = step_with(BELOW_ONE), Job()
    job.cancel()
    with pytest.raises(Cancelled):
        check_step(step, Study(step.start), job)
