import math

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate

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


def test_v_falls_as_the_manual_derives_whenever_r0_is_at_most_one():
    """V' = i·[DV − (b + α)(1 − R₀s)] ≤ −fα·i², from large outbreaks too."""
    rng, times = np.random.default_rng(3), np.linspace(0, 12, 2401)
    for _ in range(150):
        b, alpha, tau = np.exp(rng.uniform([-2, -2, -3], [0.3, 1, 1]))
        f, i = rng.choice([1, rng.uniform(0.01, 1)]), rng.uniform(0.001, 1)
        rates = {"birth": b, "removal": alpha, "survival": f, "latency": rng.choice([0, tau, tau])}
        start = {"history": "none", "i": i, "s": (1 - i) * rng.choice([1, rng.uniform()])}
        random = scenario("latency-below", parameters=rates, initial=start, run={"end": 12})
        system = system_for(with_r0(random, rng.choice([1, rng.uniform()])))
        v = system.theory.lyapunov(system.solution())(times)["V"]
        s, e, i = system.solution().columns("sei", times).values()
        slope = i * ((b + (1 - f) * alpha) * v - (b + alpha) * (1 - system.r0 * s))
        change = integrate.cumulative_simpson(slope, x=times, initial=0)
        np.testing.assert_allclose(v - v[0], change, atol=2e-5 * v[0])
        assert np.all(slope <= -f * alpha * i**2 + 1e-12)
        assert np.all(v <= e + i + 1e-12)


def test_v_counts_the_exposed_of_a_steady_past():
    steady = scenario("latency-below", initial={"s": 0.5, "i": 0.1, "history": "steady"})
    system, rates = system_for(steady), system_for(steady).rates
    m, b, tau = rates.growth(0.1), rates.b, rates.tau
    awaited = integrate.quad(lambda a: math.exp(-m * a - b * (tau - a)), 0, tau)[0]
    v = system.theory.lyapunov(system.solution())(np.zeros(1))["V"]
    assert v[0] == pytest.approx(0.1 + rates.gamma * 0.05 * awaited, rel=1e-10)
