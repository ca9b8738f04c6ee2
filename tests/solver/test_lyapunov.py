import math

import numpy as np
import pytest
from hypothesis import given

from seirgui.scenario.curves import Constant, Exponential
from seirgui.solver.models import system_for
from seirgui.solver.variables import with_r0
from tests.support import scenario
from tests.support.strategies import renewal_scenarios

TIMES = np.linspace(0, 400, 401)


def total(of):
    system = system_for(of)
    return system.theory.lyapunov(system.solution())(TIMES)["U"]


@given(renewal_scenarios())
def test_u_never_rises(random):
    past = Exponential(0.1, random["initial.E"])
    u = total(with_r0(random.with_values({"initial.I": 0}).with_curve("history", past), 3))
    assert np.isfinite(u).all()
    assert np.diff(u).max() < 1e-7 * u[0]


def test_u_is_infinite_while_a_zero_history_is_within_reach():
    assert np.array_equal(np.isinf(total(scenario())), TIMES < 14)
    assert np.isinf(total(scenario("seir-constant"))).all()


def test_u_is_undefined_while_index_cases_transmit():
    u = total(scenario("seir-window"))
    assert np.array_equal(np.isnan(u), TIMES < 5.81)
    assert np.array_equal(np.isfinite(u), TIMES >= 5.81 + 2.37)


def test_u_at_the_start_has_its_closed_form_for_a_constant_kernel():
    start = scenario("seir-constant").with_curve("history", Constant(3))
    s, e, *_ = system_for(start).theory.endemic.values()

    def f(y):
        return y - 1 - math.log(y)

    expected = f(999 / s) + e / s * f(1 / e) + e * 0.25 * 0.001 / 0.18**2 * f(3 / e)
    assert total(start)[0] == pytest.approx(expected, rel=1e-9)
