"""The worked results of the papers, as the Equations page gives them."""

import math
import re

import pytest

import seirgui
from seirgui.charts.models import presentation_of
from seirgui.scenario.curves import Constant, Exponential, Ramp
from seirgui.solver.models import system_for
from tests.test_examples import PATHS


def passages(name, settings):
    scenario = seirgui.load(PATHS[name], settings)
    return presentation_of(scenario).explain(system_for(scenario)).passages


def worked_out(equation):
    """The side with the numbers in it, evaluated, and the result that is stated."""
    numbers, stated = equation.split(" = ")[-2:]
    numbers = re.sub(r"e\^\{(.*?)\}", r"exp(\1)", numbers).replace(r"\times", "*")
    numbers = re.sub(r"\\dfrac\{(.*)\}\{(.*)\}", r"(\1)/(\2)", numbers).replace("^", "**")
    return eval(numbers, {"exp": math.exp}), float(stated)


@pytest.mark.parametrize("name", ["constant", "exponential", "rising"])
@pytest.mark.parametrize(
    "settings",
    [{}, {"infectivity.level": 0.4}, {"parameters.death": 0, "parameters.recruitment": 0}],
)
def test_a_closed_form_works_out_to_the_solver_s_r0(name, settings):
    [equation] = [p.equations[0] for p in passages(name, settings) if "Your curve " in p.text]
    ours, stated = worked_out(equation)
    assert ours == pytest.approx(stated, rel=1e-3)  # it shows four digits
    assert stated == pytest.approx(system_for(seirgui.load(PATHS[name], settings)).r0, rel=1e-3)


def test_beside_any_other_curve_they_say_what_each_shape_would_give():
    constant, ramp, fading, _ = (p.equations[0] for p in passages("influenza", {})[-4:])
    scenario = seirgui.load(PATHS["influenza"])
    level = scenario.curves["infectivity"].peak
    for curve, equation in (
        (Constant(level=level), constant.rpartition(" = ")[0]),
        (Ramp(slope=0.3, level=level), re.sub(r"\bc\b", "0.3", ramp)),
        (Exponential(rate=0.3, level=level), fading.replace("q", "0.3")),
    ):
        due = system_for(scenario.with_curve("infectivity", curve)).r0
        assert worked_out(f"{equation} = 0")[0] == pytest.approx(due, rel=1e-3)


def test_the_critical_q_gives_an_r0_of_one():
    _, critical = worked_out(passages("exponential", {})[-1].equations[0])
    scenario = seirgui.load(PATHS["exponential"], {"infectivity.rate": critical})
    assert system_for(scenario).r0 == pytest.approx(1, rel=1e-3)


def test_with_no_survivors_everyone_can_stay_infectious():
    assert "(0, 0, 1, 0)" not in str(passages("envelope-arc", {}))
    settings = {"parameters.survival": 0, "initial.s": 0, "initial.i": 1}
    assert "(0, 0, 1, 0)" in passages("envelope-arc", settings)[-1].equations[0]
    scenario = seirgui.load(PATHS["envelope-arc"], settings | {"run.end": 1})
    run, leaving = seirgui.simulate(scenario), ("parameters.death", "parameters.removal")
    assert run["i"] == pytest.approx(1)
    assert run["N"][-1] / run["N"][0] == pytest.approx(math.exp(-sum(scenario[k] for k in leaving)))
