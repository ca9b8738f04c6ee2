import numpy as np
import pytest

from seirgui import analyse, simulate
from seirgui.scenario.curves import ZERO, Exponential
from seirgui.scenario.errors import InputError
from seirgui.solver.lifetime import lacks_births, with_lifetime
from tests.support import scenario

CLOSED = {"recruitment": 0, "death": 0}
HARMLESS = scenario(parameters=CLOSED | {"disease_death": 0}, initial={"I": 40, "R": 500})
UNINFECTED = scenario("sei-staged", parameters=CLOSED, initial={"E": 0, "I": 0}).with_curve(
    "history", ZERO
)


@pytest.mark.parametrize(
    ("closed", "counted"),
    [
        (HARMLESS, "SEIR"),
        (HARMLESS.converted("week"), "SEIR"),
        (HARMLESS.with_curve("history", Exponential(0.1, 80)), "SEIR"),
        # In sei, those whose infection ends leave the population.
        (UNINFECTED, "SEI"),
    ],
)
def test_the_population_stays_steady(closed, counted):
    living = with_lifetime(closed, 2).with_values({"run.end": 5000})
    run = simulate(living)
    total = sum(run[name] for name in counted)
    np.testing.assert_allclose(total, total[0], rtol=1e-6)
    assert (lacks_births(closed), lacks_births(living)) == (True, False)
    assert living.converted("year")["parameters.death"] == 0.5


def test_shares_are_born_at_the_rate_at_which_they_die():
    closed = scenario("latency-concave", parameters={"birth": 0, "death": 0})
    living = with_lifetime(closed.converted("year"), 80)
    assert living["parameters.birth"] == living["parameters.death"] == 1 / 80
    run = simulate(living.with_values({"initial.i": 0}))
    np.testing.assert_allclose(run["N"], closed["initial.N"], rtol=1e-9)


def test_an_outbreak_keeps_its_r0_and_gains_an_endemic_state():
    closed = scenario("seir-closed")
    before, after = analyse(closed), analyse(with_lifetime(closed, 70))
    assert after["R0"] == pytest.approx(before["R0"], rel=0.01)
    assert (before["endemic"], bool(after["endemic"])) == (None, True)


@pytest.mark.parametrize("years", [0, -1, float("nan"), 1e7])
def test_an_impossible_lifetime_is_refused(years):
    with pytest.raises(InputError, match="lifetime"):
        with_lifetime(HARMLESS, years)


def test_nobody_cannot_be_kept_steady():
    with pytest.raises(InputError, match="nobody"):
        with_lifetime(scenario(parameters=CLOSED, initial={"S": 0, "E": 0}), 70)
