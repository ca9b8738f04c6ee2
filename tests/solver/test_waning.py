"""Runs with waning immunity, against references, SciPy, closed forms and the plain solver."""

import itertools
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from seirgui import simulate
from seirgui.job import Job
from seirgui.scenario.curves import Constant, Duration, Points
from seirgui.scenario.errors import InputError
from seirgui.scenario.interventions import (
    Campaign,
    Contacts,
    Isolation,
    Restriction,
    Seasons,
    Vaccination,
)
from seirgui.solver.models import system_for
from seirgui.solver.models.renewal.solve import peaks_of
from seirgui.solver.system import TOLERANCE
from seirgui.solver.variables import with_r0
from tests.support import REFERENCE, assert_within_peak, plain, read_csv, scenario
from tests.support.waning import odd_waning_scenario

NAMES = ["classical", "drawn", "fixed", "spread", "two-fates", "vaccine"]
_AGES = np.linspace(0, 150, 300)
CURVES = {
    "fixed": Duration(50, 0),
    "nearly fixed": Duration(50, 1e-5),
    "narrow": Duration(50, 0.1),
    "nearly exponential": Duration(50, 49, 0.7),
    "instant": Duration(1e-6, 0),
    "instant and spread": Duration(1e-9, 4e-10),
    "none": Duration(50, 20, 0),
    "all or nothing": Constant(0.6),
    "hold": Points((0, 20, 60), (0.9, 0.8, 0.3), "smooth", "hold"),
    "decay": Points((0, 20, 60), (1, 0.8, 0.3), "step", "decay", 0.02),
    "cliff": Points((0, 30, 30 + 1e-12, 40, 40 + 1e-8), (1, 1, 0.5, 0.5, 0)),
    "many points": Points(tuple(_AGES), tuple(np.exp(-((_AGES / 60) ** 2)))),
    "many steps": Points(tuple(_AGES), tuple(np.exp(-((_AGES / 60) ** 2))), "step"),
}


def closed(curve, *sections, **tables):
    """The reference `fixed`, which has 100,000 people and no births or deaths, with changes."""
    found = scenario("immunity/fixed", **tables).with_curve("immunity", curve)
    for section in sections:
        found = found.with_table(section)
    return found


@pytest.mark.parametrize("name", NAMES)
def test_the_references(name):
    run = simulate(scenario(f"immunity/{name}"))
    expected = read_csv(REFERENCE / "immunity" / f"{name}.csv")
    for column, values in expected.items():
        assert_within_peak(run[column], values, 1e-7)
    np.testing.assert_allclose(run["I"], expected["I"], rtol=1e-6)


@pytest.mark.parametrize("name", CURVES)
def test_nobody_is_lost(name):
    sections = Campaign(20, 0.4, 70), Vaccination(35, 100, 0, 0.01)
    run = simulate(closed(CURVES[name], *sections, initial={"R": 30000}, run={"end": 300}))
    np.testing.assert_allclose(sum(run[column] for column in "SEIRV"), 130000, rtol=1e-7)


def erlang_by_scipy(case, order, mean, level, times, dates=(), forcing=None, campaigns=None):
    """Solve a scenario with k ≡ 1 as ordinary differential equations, with chains for R and V."""
    births, beta, mu, d, delta, r = (
        case[f"parameters.{key}"]
        for key in [
            "recruitment",
            "transmission",
            "progression",
            "death",
            "disease_death",
            "recovery",
        ]
    )
    forcing = forcing or (lambda t, start: (1, 0, 0))
    onward = order / mean

    def slopes(t, y, start):
        s, e, i, *_ = y
        contacts, newborn, nu = forcing(t, start)
        chains = y[5:].reshape(2, order)
        inflows = np.array([r * i, births * newborn + nu * s])
        changes = -(onward + d) * chains
        changes[:, 0] += level * inflows
        changes[:, 1:] += onward * chains[:, :-1]
        returns = (1 - level) * inflows.sum() + onward * chains[:, -1].sum()
        new = contacts * beta * s * i
        ds = births - inflows[1] - d * s - new + returns
        di = mu * e - (d + delta + r) * i
        return [ds, new - (mu + d) * e, di, new, delta * i, *changes.ravel()]

    y = np.zeros(5 + 2 * order)
    y[[0, 1, 2, 5]] = [case[f"initial.{name}"] for name in "SEIR"]
    rows = []
    for start, end in itertools.pairwise([0, *dates, times[-1] + 1e-9]):
        protected = y[0] * (campaigns or {}).get(start, 0) * level
        y[0] -= protected
        y[5 + order] += protected
        part = solve_ivp(
            slopes,
            (start, end),
            y,
            "DOP853",
            dense_output=True,
            args=(start,),
            rtol=1e-11,
            atol=1e-60,
            first_step=1e-6,
        )
        rows.append(part.sol(times[(times >= start) & (times < end)]))
        y = part.y[:, -1].copy()
    y = np.hstack(rows)
    names = "S", "E", "I", "cumulative_infections", "disease_deaths"
    found = dict(zip(names, y, strict=False))
    contacts = np.array([forcing(t, t)[0] for t in times])
    found["incidence"] = contacts * beta * y[0] * y[2]
    found["R_t"] = contacts * beta * y[0] * mu / (mu + d) / (d + delta + r)
    return found | {"R": y[5 : 5 + order].sum(axis=0), "V": y[5 + order :].sum(axis=0)}


@pytest.mark.parametrize(("order", "mean"), [(1, 60), (2, 0.3), (3, 40), (9, 80)])
def test_erlang_durations_with_every_intervention(order, mean):
    case = closed(
        Duration(mean, mean / math.sqrt(order), 0.85),
        Seasons(0.3, 90, 10),
        Restriction(30, 0.5, 30, 4),
        Contacts((150, 180), (1, 1.4)),
        Isolation(90, 0, 0.3, 30),
        Vaccination(45, 165, 0.6, 0.02),
        Campaign(15, 0.5, 120),
        parameters={"recruitment": 200, "death": 0.002, "disease_death": 0.01},
        initial={"R": 20000},
        run={"end": 300},
    ).with_curve("infectivity", Constant())

    def forcing(t, start):
        contacts = (1 + 0.3 * math.cos(2 * math.pi * (t - 10) / 90)) * np.interp(
            t, (150, 180), (1, 1.4)
        )
        if 30 <= start < 60:
            contacts *= 1 + 0.5 * math.expm1((30 - t) / 4)
        if 90 <= start < 120:
            contacts *= 0.7
        return (contacts, 0.6, 0.02) if 45 <= start < 210 else (contacts, 0, 0)

    run = simulate(case)
    dates = 15, 30, 45, 60, 90, 120, 135, 150, 180, 210, 255
    campaigns = dict.fromkeys((15, 135, 255), 0.5)
    expected = erlang_by_scipy(case, order, mean, 0.85, run.t, dates, forcing, campaigns)
    for column, values in expected.items():
        assert_within_peak(run[column], values, 2e-7)


@pytest.mark.parametrize(("order", "every", "coverage"), [(4, 10, 0.02), (16, 10, 0.3), (3, 45, 1)])
def test_a_long_past_of_campaigns(order, every, coverage):
    """Most of these steps read the distant past from its short and long fits."""
    curve = Duration(120, 120 / math.sqrt(order), 0.9)
    case = closed(curve, Campaign(every, coverage, every), initial={"R": 5000}, run={"end": 897})
    case = case.with_curve("infectivity", Constant())
    run = simulate(case)
    campaigns = dict.fromkeys(range(every, 897, every), coverage)
    expected = erlang_by_scipy(case, order, 120, 0.9, run.t, campaigns, None, campaigns)
    for column, values in expected.items():
        assert_within_peak(run[column], values, 1e-7)
    np.testing.assert_allclose(run["S"], expected["S"], rtol=1e-7)


@pytest.mark.parametrize("r0", [18, 40])
def test_a_tiny_s_and_deep_troughs_keep_their_digits(r0):
    case = closed(Duration(400, 40), run={"end": 700}).with_curve("infectivity", Constant())
    case = with_r0(case, r0)
    run = simulate(case)
    expected = erlang_by_scipy(case, 100, 400, 1, run.t)
    assert expected["S"].min() < 1e-2
    assert expected["I"].min() < 1e-8
    # With or without waning, an S below a millionth of the cases is measured against that.
    scale = expected["S"] + 1e-6 * expected["I"]
    assert np.all(np.abs(run["S"] - expected["S"]) < 1e-5 * scale)
    np.testing.assert_allclose(run["I"], expected["I"], rtol=1e-5)


def test_a_tiny_outbreak_is_linear():
    def infectious(seed):
        sections = Campaign(10, 0.5, 30), Seasons(0.2, 60)
        case = closed(Duration(25, 0), *sections, initial={"I": seed}, run={"end": 120})
        run = simulate(case)
        return np.array([run["I"], run["R"]]) / seed

    np.testing.assert_allclose(infectious(1e-120), infectious(1e-20), rtol=1e-6)


def test_a_row_at_a_jump_shows_the_state_after_it():
    # 0.1 + 0.2 is not 0.3 in floating point, and the last jump is at the very end.
    tables = {"initial": {"S": 1000, "I": 0, "R": 500}, "run": {"end": 0.9, "samples": 10}}
    run = simulate(closed(Duration(0.2, 0), Campaign(0.1, 0.5, 0.6), **tables))
    np.testing.assert_allclose(run["R"], [500, 500, 0, 0, 0, 0, 0, 0, 0, 0])
    np.testing.assert_allclose(run["V"], [0, 500, 500, 0, 0, 0, 0, 750, 750, 0])
    np.testing.assert_allclose(run["S"] + run["R"] + run["V"], 1500)


def test_a_campaign_reaches_those_whose_immunity_ends_that_day():
    tables = {"initial": {"S": 1000, "I": 0}, "run": {"end": 2, "samples": 21}}
    run = simulate(closed(Duration(0.1, 0, 0.8), Campaign(0, 0.5, 0.1), **tables))
    np.testing.assert_allclose(run["V"], 400)
    np.testing.assert_allclose(run["S"], 600)


def test_with_no_immunity_the_first_immune_are_susceptible():
    run = simulate(closed(Constant(0), initial={"R": 10}))
    assert run["S"][0] == 100000
    assert not run["R"].any()


def test_immunity_that_outlasts_the_run_changes_nothing():
    sections = Campaign(20, 0.3), Vaccination(10, 50, 0, 0.01)
    waning, lifelong = (
        simulate(closed(each, *sections)) for each in (Duration(700, 0), Constant())
    )
    for column, values in lifelong.items():
        assert_within_peak(waning[column], values, 1e-7)


@pytest.mark.parametrize("seed", range(16))
def test_any_mix_agrees_with_the_plain_solver(seed):
    random = odd_waning_scenario(np.random.default_rng(seed))
    expected = plain.solve(random, 600)
    times = expected.pop("t")
    for name, values in system_for(random).solution().columns(expected, times).items():
        np.testing.assert_allclose(values, expected[name], atol=2e-5 * values.max() + 1e-9)


def test_the_plain_solver_meets_a_reference():
    found = plain.solve(scenario("immunity/vaccine"), 2400)
    expected = read_csv(REFERENCE / "immunity" / "vaccine.csv")
    for column in found.keys() & expected.keys():
        assert_within_peak(found[column][::12], expected[column], 1e-4)


def test_a_batch_of_peaks_allows_for_waning():
    systems = [system_for(closed(curve)) for curve in (Duration(3), Constant())]
    peaks = peaks_of([(each.profile, each.interventions) for each in systems], TOLERANCE, Job())
    for system, peak in zip(systems, peaks, strict=True):
        highest = system.solution().column("I", np.linspace(0, 600, 60001)).max()
        assert peak.height == pytest.approx(highest, rel=1e-6)
    assert peaks[0].height > 1.2 * peaks[1].height


def test_too_many_jumps_are_refused():
    with pytest.raises(InputError, match="fewer points or fewer campaigns"):
        simulate(closed(CURVES["many steps"], Campaign(0, 0.01, 0.1)))


def test_steps_stay_few():
    assert len(system_for(scenario("immunity/fixed")).solution().step_times) <= 160
