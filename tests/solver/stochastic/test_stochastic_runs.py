"""Stochastic runs, against exact distributions, published cases, and the equations."""

import json
import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from seirgui import InputError, load, simulate
from seirgui.scenario.curves import ZERO, Constant, Exponential, Gamma, Points
from seirgui.scenario.interventions import (
    Campaign,
    Contacts,
    Isolation,
    Restriction,
    Seasons,
    Vaccination,
)
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.ensembles.ensemble import ensemble
from seirgui.solver.ensembles.limits import Unsuitable
from seirgui.solver.models import system_for
from seirgui.solver.variables import with_r0
from tests.support import REFERENCE, scenario

LAWS = REFERENCE / "chance"
DRAWN = Points((0, 1, 2.5, 4, 6, 9, 14), (0, 0.4, 1, 0.8, 0.35, 0.1, 0))


def law(name):
    return json.loads((LAWS / f"{name}.json").read_text(encoding="utf-8"))


def case(name, **settings):
    return load(LAWS / f"{name}.seir", {"run.samples": 2, **settings})


def agreement(of, probabilities, runs=20_000):
    """The p-value of the outbreak sizes under an exact law."""
    sizes = ensemble(of, runs, threads=1)["infections"]  # such short runs would queue for the GIL
    counted = np.bincount(sizes.astype(int), minlength=len(probabilities))
    return stats.chisquare(counted, np.multiply(probabilities, runs / sum(probabilities))).pvalue


@pytest.mark.parametrize("name", ["household", "ward", "spreaders"])
def test_outbreak_sizes_follow_their_exact_law(name):
    assert agreement(case(name), law(name)["infections"]) > 1e-3


@pytest.mark.parametrize("key", ["parameters.transmission", "parameters.recovery"])
def test_that_test_catches_an_error_of_five_percent(key):
    wrong = case("household").with_values({key: 1.05 * case("household")[key]})
    assert agreement(wrong, [1 / 4, 1 / 12, 5 / 48, 9 / 16], 40_000) < 1e-3  # Ball 1986


@pytest.mark.parametrize("name", ["household", "ward", "spreaders", "town"])
def test_the_branching_theory(name):
    expected = law(name)["extinction_probability"]
    assert system_for(case(name)).stochastic.extinction() == pytest.approx(expected, abs=1e-10)


def assert_takes_off(of, probability, runs=4000):
    found = ensemble(of, runs)
    assert found.extinction_probability == pytest.approx(1 - probability, abs=1e-6)
    assert 1 - found.faded_early.mean() == pytest.approx(
        probability, abs=3.5 * math.sqrt(0.25 / runs)
    )


def test_superspreading_with_a_fixed_stay():
    """Negative binomial offspring with R = 1.5 and k = 0.5, as in Epiverse's superspreading."""
    fixed = scenario(
        "sei-staged", parameters={"recruitment": 0, "death": 0}, run={"end": 5000, "samples": 2}
    )
    fixed = fixed.with_values({"initial.S": 2000, "initial.I": 1}).with_curve("mortality", ZERO)
    assert_takes_off(with_r0(fixed, 1.5).with_table(StochasticSettings(dispersion=0.5)), 0.232408)


def test_an_exposed_person_may_die_first():
    rates = {"recruitment": 100, "death": 0.05, "recovery": 0.5}
    one = scenario(
        "seir-constant", parameters=rates, initial={"S": 2000}, run={"end": 120, "samples": 2}
    )
    assert_takes_off(with_r0(one, 3), 0.25 / 0.3 * (1 - 1 / 3), 1500)


def test_in_the_latency_model_a_line_dies_out_with_one_over_r():
    rates = {"birth": 0.02, "death": 0.02, "transmission": 3, "removal": 1, "latency": 1}
    one = scenario(
        "latency-concave",
        parameters=rates,
        initial={"s": 0.999, "i": 0.001},
        run={"end": 40, "samples": 2},
    )
    assert_takes_off(one, 1 - 1.02 / (3 * 0.999 * math.exp(-0.02)), 2000)


def test_cases_from_a_history_start_at_their_own_ages():
    """With k ≡ 1 up to age 5, a case of age a transmits for the lesser of 5 − a and its stay."""
    rates = {"recovery": 0, "disease_death": 0, "transmission": 0.4 / 1000}
    old = case("town", **{f"parameters.{key}": value for key, value in rates.items()})
    old = old.with_curve("infectivity", Points((0, 5), (1, 1))).with_values(
        {"initial.S": 1000, "initial.I": 0}
    )
    old = old.with_curve("history", Points((2, 4), (3, 3))).with_values({"run.end": 300})
    lasting = optimize.brentq(lambda x: x + math.expm1(-2 * x), 0.1, 1)
    assert system_for(old).stochastic.first["I"] == 2
    assert system_for(old).stochastic.extinction() == pytest.approx(
        math.exp(-0.4 * lasting * (2.5 + 1.5))
    )


INTERVENTIONS = {
    "none": (),
    "restrictions": (Restriction(5, 0.9, 3), Restriction(7, 0.5, 9, 2)),
    "contacts and seasons": (
        Contacts((2, 5, 8, 12), (1.4, 0, 0.3, 1.5), "smooth"),
        Seasons(0.5, 6, 1),
    ),
    "vaccination": (Vaccination(2, 10, 0.6, 0.03), Campaign(0, 0.1, 5)),
    "isolation": (Isolation(4, 1.5, 0.8, 8),),
}


def crowd(name, curve):
    """A large seed among many, so that the runs' mean is the equations' curve."""
    people = 100_000
    if name == "latency":
        rates = {"birth": 0.08, "death": 0.05, "transmission": 1.2, "removal": 0.4, "latency": 1.5}
        start = {"s": 0.8, "i": 0.03, "N": people, "history": "steady"}
        return scenario(
            "latency-concave", parameters=rates, initial=start, run={"end": 20, "samples": 11}
        )
    rates, start = (
        {"recruitment": 0.03 * people, "death": 0.02, "progression": 0.6},
        {"S": people, "E": 1000, "I": 1500},
    )
    base = scenario(name, parameters=rates, initial=start, run={"end": 20, "samples": 11})
    return with_r0(
        base.with_curve("infectivity", curve).with_curve("history", Exponential(0.3, 800)), 4
    )


def assert_follows_the_equations(of, runs=12):
    found, expected = ensemble(of, runs), simulate(of)
    for name in found.names:
        error = found.paths(name).std(axis=0, ddof=1).max() / math.sqrt(runs)
        np.testing.assert_allclose(
            found[f"{name}_mean"], expected[name], rtol=1e-3, atol=4.5 * error + 1
        )
    assert found["infections"].mean() == pytest.approx(
        expected["cumulative_infections"][-1], rel=0.015
    )


@pytest.mark.parametrize("interventions", INTERVENTIONS)
@pytest.mark.parametrize("name", ["seir-drawn", "sei-smooth", "latency"])
def test_many_people_follow_the_equations(name, interventions):
    tables = [
        each
        for each in INTERVENTIONS[interventions]
        if name != "latency" or type(each) is not Isolation
    ]
    assert_follows_the_equations(
        replace(crowd(name, DRAWN), tables=(*tables, StochasticSettings(dispersion=2)))
    )


@pytest.mark.parametrize(
    "curve", [Constant(), Exponential(0.4), Gamma(3, 1), Points((3 - 1e-6, 3, 3 + 1e-6), (0, 1, 0))]
)
def test_many_people_follow_the_equations_for_any_kernel(curve):
    assert_follows_the_equations(crowd("seir-drawn", curve).with_values({"run.end": 19.9}))


@pytest.mark.parametrize(
    "key", ["parameters.progression", "parameters.recovery", "parameters.death"]
)
def test_the_equations_catch_an_error_of_five_percent(key):
    right = crowd("seir-drawn", DRAWN)
    found, wrong = ensemble(right, 12), simulate(right.with_values({key: 1.05 * right[key]}))
    errors = {name: found.paths(name).std(axis=0, ddof=1).max() / math.sqrt(12) for name in "SEI"}
    assert any(
        np.abs(found[f"{name}_mean"] - wrong[name]).max() > 8 * error
        for name, error in errors.items()
    )


def test_a_seed_gives_the_same_runs_on_any_threads_and_in_any_number():
    town = case("town", **{"run.samples": 50, "run.end": 300})
    one, three, fewer = ensemble(town, 60, 7, 1), ensemble(town, 60, 7, 3), ensemble(town, 20, 7)
    for name in one:
        np.testing.assert_array_equal(one[name], three[name])
    np.testing.assert_array_equal(fewer["peak_time"], one["peak_time"][:20])
    np.testing.assert_array_equal(
        ensemble(town.with_table(StochasticSettings(60, 7)))["peak"], one["peak"]
    )
    assert not np.array_equal(ensemble(town, 60, 8)["peak"], one["peak"])


def test_each_run_tells_its_own_peak_and_end():
    found = ensemble(case("ward", **{"run.samples": 20_001, "run.end": 100}), 50)
    infectious, infected = found.paths("I"), found.paths("I") + found.paths("E")
    assert np.all(found["peak"] - infectious.max(axis=1) <= 1)
    assert np.all(found["peak"] >= infectious.max(axis=1))
    np.testing.assert_array_equal(found["infections"], 40 - found.paths("S")[:, -1])
    np.testing.assert_array_equal(infected == 0, found["t"] >= found["ended_at"][:, None])
    assert 0 < np.isnan(found["ended_at"]).sum() < 50


def test_memory_does_not_grow_with_the_events():
    def peak_bytes(end):
        lasting = scenario("seir-drawn", initial={"E": 50}, run={"end": end, "samples": 2})
        tracemalloc.start()
        assert ensemble(lasting, 1, threads=1)["infections"][0] > 5 * end
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(10)
    assert peak_bytes(20_000) < 1.5 * peak_bytes(1000)


@pytest.mark.parametrize(
    ("name", "settings", "cause"),
    [
        ("seir-closed", {"initial.S": 1e10, "parameters.transmission": 1e-10}, "too much work"),
        ("latency-concave", {}, "too much work"),
        ("seir-drawn", {"initial.E": 0.01}, "less than one case"),
        ("latency-concave", {"initial.N": 1, "run.end": 3}, "less than one case"),
    ],
)
def test_what_cannot_be_done_is_refused_with_what_can(name, settings, cause):
    asked = load(REFERENCE / f"{name}.seir", settings)
    with pytest.raises(Unsuitable, match=cause) as refusal:
        ensemble(asked)
    assert refusal.value.instead["R0"] == pytest.approx(asked["R0"])
    assert system_for(refusal.value.instead).stochastic.events * 200 <= 2e9
    assert (
        system_for(refusal.value.instead).stochastic.first["E"]
        + system_for(refusal.value.instead).stochastic.first["I"]
        >= 1
    )


@pytest.mark.parametrize("options", [{"runs": 0}, {"runs": 2.5}, {"seed": -1}, {"threads": 0}])
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        ensemble(case("ward"), **options)


@pytest.mark.parametrize(
    ("people", "cases", "runs", "cause"),
    [
        (1e7, 6e6, 1, "the start has 6 000 000 infected people, .* at most 5 000 000"),
        (1e9, 10, 200, "even one run, of about .* events, is too much work"),
        (1e6, 10, 5000, "5,000 runs of about .* events each are too much work"),
    ],
)
def test_a_refusal_names_the_limit_that_is_passed(people, cases, runs, cause):
    settings = {"initial.S": people, "initial.E": 0, "initial.I": cases, "R0": 2}
    with pytest.raises(Unsuitable, match=cause.replace(" ", r"\s")):
        ensemble(load(REFERENCE / "seir-closed.seir", settings), runs=runs)
