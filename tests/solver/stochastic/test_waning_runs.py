"""Stochastic runs with waning immunity, against exact laws and the deterministic mean."""

import numpy as np
import pytest
from scipy.linalg import expm

import seirgui
from seirgui.job import Job
from seirgui.scenario.curves import Constant, Duration, Points
from seirgui.scenario.interventions import Campaign, Vaccination
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.ensembles.ensemble import one_run
from seirgui.solver.models import system_for
from tests.support import scenario


def waning(curve, runs, *sections, **tables):
    found = scenario("immunity/fixed", **tables).with_curve("immunity", curve)
    for section in (StochasticSettings(runs=runs, seed=1), *sections):
        found = found.with_table(section)
    return found


@pytest.mark.parametrize(
    "curve",
    [
        Duration(30, 0, 0.8),
        Duration(30),
        Duration(30, 12, 0.6),
        Points((0, 20, 40), (0.9, 0.8, 0.3), "smooth", "hold"),
        Points((0, 20, 40), (1, 0.5, 0.3), "step", "decay", 0.05),
        Points((0, 20, 45), (0.7, 0.6, 0.2)),
    ],
)
def test_each_person_stays_immune_with_the_probability_p(curve):
    people, runs, death = 10000, 40, 0.004
    case = waning(
        curve,
        runs,
        Campaign(10, 1),
        parameters={"transmission": 0, "death": death, "recruitment": 0, "recovery": 0},
        initial={"S": 0, "I": 1, "R": people},
        run={"end": 80, "samples": 9},
    )
    ensemble = seirgui.ensemble(case)
    t = ensemble.t
    level = curve(np.zeros(1))[0]
    alive = np.exp(-death * t)
    in_r = alive * curve(t) / level
    vaccinated = 1 - curve(np.array([10.0]))[0] / level
    in_v = alive * vaccinated * curve(np.maximum(t - 10, 0)) * (t >= 10)
    for name, share in {"R": in_r, "V": in_v, "S": alive - in_r - in_v}.items():
        error = np.sqrt(np.abs(share * (1 - share)) / (people * runs))  # the counts are binomial
        assert np.all(np.abs(ensemble[f"{name}_mean"] / people - share) <= 4.5 * error + 1e-12)


def test_three_people_follow_the_markov_chain_of_seirs():
    beta, mu, r, loss, level, runs = 0.6, 0.5, 0.2, 0.25, 0.7, 20000
    states = [
        (s, e, i, 3 - s - e - i) for s in range(4) for e in range(4 - s) for i in range(4 - s - e)
    ]
    rates = np.zeros((len(states), len(states)))
    for row, (s, e, i, immune) in enumerate(states):
        moves = {
            (s - 1, e + 1, i, immune): beta * s * i,
            (s, e - 1, i + 1, immune): mu * e,
            (s, e, i - 1, immune + 1): r * i * level,
            (s + 1, e, i - 1, immune): r * i * (1 - level),
            (s + 1, e, i, immune - 1): loss * immune,
        }
        for state, rate in moves.items():
            if rate:
                rates[row, states.index(state)] += rate
                rates[row, row] -= rate
    # Rounding can leave a state that is never reached with a probability just below 0.
    exact = np.maximum(expm(12 * rates)[states.index((1, 0, 1, 1))], 0)

    case = waning(
        Duration(1 / loss, None, level),
        runs,
        parameters={"transmission": beta},
        initial={"S": 1, "I": 1, "R": 1},
        run={"end": 12, "samples": 2},
    ).with_curve("infectivity", Constant())
    ensemble = seirgui.ensemble(case)
    last = np.column_stack([ensemble.paths(name)[:, -1] for name in "SEIR"])
    found = np.array([(last == state).all(axis=1).mean() for state in states])
    assert np.all(np.abs(found - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / runs))


@pytest.mark.parametrize("applies_to", ["both", "recovered", "vaccinated"])
def test_a_large_population_follows_the_equations(applies_to):
    case = waning(
        Duration(30, 15, 0.9),
        8,
        Campaign(20, 0.3, 50),
        Vaccination(10, 100, 0.5, 0.005),
        parameters={"recruitment": 200, "death": 0.002, "disease_death": 0.005},
        initial={"S": 80000, "I": 3000, "R": 17000},
        run={"end": 150, "samples": 31},
    ).with_choice("immunity.applies_to", applies_to)
    ensemble, run = seirgui.ensemble(case), seirgui.simulate(case)
    for name in "SEIRV":
        np.testing.assert_allclose(ensemble[f"{name}_mean"], run[name], atol=0.02 * run[name].max())


def test_the_estimate_of_the_work_allows_for_reinfection():
    case = waning(Duration(20), 2, run={"end": 1000})
    infections = seirgui.ensemble(case, runs=3)["infections"].max()
    assert infections > 10 * 100000
    assert 4 * infections < system_for(case).stochastic.events < 20 * infections


def test_the_room_for_the_immune_changes_no_run():
    def draw(room):
        system = system_for(waning(Duration(50, 10), 1, run={"end": 100}))
        system.stochastic.room = room
        return one_run(system, 0, np.linspace(0, 100, 5), Job())

    np.testing.assert_array_equal(draw(16)[0], draw(10**6)[0])


def test_early_extinction_comes_before_any_reinfection():
    case = waning(Duration(50, 10), 1500, initial={"S": 2000, "I": 1}, run={"end": 80})
    case = case.with_values({"parameters.transmission": 50 * case["parameters.transmission"]})
    exact = system_for(case).stochastic.extinction()
    found = np.mean(seirgui.ensemble(case)["infections"] < 100)
    assert found == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 1500))
