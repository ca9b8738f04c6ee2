"""Equilibria, roots, Hopf points and cycles with waning immunity, against independent answers."""

import json
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

import seirgui
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import NotApplicable
from seirgui.charts.common.view import View
from seirgui.job import Job
from seirgui.numerics.roots import count_right_of
from seirgui.scenario.curves import Constant, Duration, Points
from seirgui.scenario.interventions import Campaign, Seasons, Vaccination
from seirgui.solver.long_run.cycles import Effort, find_attractor
from seirgui.solver.models import system_for
from seirgui.solver.sweeps.sweep import Sweep
from tests.support import REFERENCE, scenario

NAMES = "classical", "drawn", "fixed", "spread", "two-fates", "vaccine"


def waning(name, **tables):
    return scenario(f"immunity/{name}", **tables)


def answers(name):
    return json.loads((REFERENCE / "immunity" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NAMES)
def test_the_summary_matches_the_reference(name):
    summary, expected = seirgui.analyse(waning(name)), answers(name)
    assert summary["endemic"] == pytest.approx(expected["endemic"], rel=1e-10)
    pairs = [root for root in summary["roots"]["endemic"] if root[1]]
    count = len(expected["leading_pairs"])
    np.testing.assert_allclose(pairs[:count], expected["leading_pairs"], rtol=1e-8)
    cycle = expected.get("cycle")
    assert summary["cycle"] == (pytest.approx(cycle, rel=1e-4) if cycle else None)
    verdict = summary["verdict"]
    assert (verdict["end"], verdict["basis"]) == ("cycles" if cycle else "endemic", "computed")
    text = " ".join(verdict["text"])
    assert ("coexists" in text) == (name == "two-fates")
    assert ("each trough is below one person" in text) == (name in ("spread", "two-fates"))
    assert "rises higher" not in text


@pytest.mark.parametrize(("fewest", "ends"), [(0.9, True), (1.1, False)])
def test_a_trough_ends_a_real_outbreak_only_if_the_exposed_are_gone_too(fewest, ends):
    case = waning("fixed")
    run = seirgui.simulate(case, times=np.linspace(3000, 4000, 5000))
    scale = fewest / (run["E"] + run["I"]).min()
    counts = ["parameters.recruitment", "initial.S", "initial.E", "initial.I", "initial.R"]
    smaller = case.with_values({key: case[key] * scale for key in counts} | {"R0": case["R0"]})
    summary = seirgui.analyse(smaller)
    assert summary["cycle"]["low"] < 1
    assert ("each trough is below one person" in " ".join(summary["verdict"]["text"])) == ends


@pytest.mark.parametrize("stages", [1, 3, 9, 40])
@pytest.mark.parametrize("group", ["both", "recovered", "vaccinated"])
def test_the_endemic_state_and_its_roots_are_those_of_a_chain_of_stages(stages, group):
    births, beta, mu, d, delta, r, p, nu, level = 50, 1.2e-5, 0.5, 5e-4, 2e-3, 0.2, 0.2, 4e-4, 0.9
    case = waning(
        "classical",
        parameters={
            "recruitment": births,
            "death": d,
            "disease_death": delta,
            "transmission": beta,
        },
    )
    case = case.with_curve("immunity", Duration(90, 90 / math.sqrt(stages), level))
    case = case.with_choice("immunity.applies_to", group).with_table(
        Vaccination(newborn=p, rate=nu)
    )
    theory = system_for(case).theory

    def chain(inflow, people, wanes):
        """Return the slopes of one group's stages, and its flow back to S."""
        rate, kept = (stages / 90, level) if wanes else (0.0, 1.0)
        slopes = np.r_[kept * inflow, rate * people[:-1]] - (rate + d) * people
        return slopes, (1 - kept) * inflow + rate * people[-1]

    def slopes(y):
        s, e, i = y[:3]
        recovered, from_r = chain(r * i, y[3 : 3 + stages], group != "vaccinated")
        vaccinated, from_v = chain(births * p + nu * s, y[3 + stages :], group != "recovered")
        new = beta * s * i
        first = births * (1 - p) - new - (d + nu) * s + from_r + from_v
        return np.r_[first, new - (mu + d) * e, mu * e - (d + delta + r) * i, recovered, vaccinated]

    def jacobian(y):
        return np.array([slopes(y + 1e-20j * unit).imag * 1e20 for unit in np.eye(len(y))]).T

    state = theory.endemic
    y = np.r_[state["S"], state["E"], state["I"], np.zeros(2 * stages)]
    for _ in range(6):
        y = y - np.linalg.solve(jacobian(y), slopes(y))
    true = [*y[:3], y[3 : 3 + stages].sum(), y[3 + stages :].sum()]
    np.testing.assert_allclose(list(state.values()), true, rtol=1e-9)

    eigenvalues = np.linalg.eigvals(jacobian(y))
    roots = theory.rightmost("endemic", 2)
    for root in roots:
        assert np.abs(eigenvalues - root).min() < 1e-8
    edge = -0.006
    coupled = eigenvalues[np.abs(eigenvalues + d) > 1e-7]
    assert count_right_of(theory.characteristic("endemic"), edge) == (coupled.real > edge).sum()


@pytest.mark.parametrize("name", ["fixed", "spread"])
def test_crossings_are_the_reference_hopf_points(name):
    hopf = answers(name)["hopf"]
    ((value, root),) = seirgui.crossings(waning(name), hopf["key"], hopf["range"])
    assert (value, 2 * math.pi / root.imag) == pytest.approx((hopf["value"], hopf["period"]), 1e-9)
    status = CHARTS["loci"].build(Study(waning(name)), View()).status
    assert status.startswith("endemic state")
    assert f"= {hopf['value']:.7g}, period" in status


def test_crossings_skip_invalid_values_and_find_a_higher_pair_that_crosses_first():
    case = waning("two-fates")
    (slow_at, slow), (fast_at, fast) = seirgui.crossings(case, "immunity.sd", (0, 500))
    assert fast.imag > slow.imag
    for sd, unstable in ((slow_at - 1e-5, 4), (slow_at + 1e-5, 2), (fast_at + 1e-5, 0)):
        theory = system_for(case.with_values({"immunity.sd": sd})).theory
        assert count_right_of(theory.characteristic("endemic"), 0.0) == unstable


def test_a_real_root_crosses_at_the_threshold():
    ((value, root),) = seirgui.crossings(scenario(), "R0", (0.3, 4), "disease_free")
    assert (value, root) == pytest.approx((1, 0))
    assert seirgui.crossings(scenario(), "R0", (0.3, 4)) == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("sd", (0, 1)), "sd"), (("R0", (3, 1)), "lower"), (("R0", 2), "range")],
)
def test_crossings_refuse_bad_input(arguments, words):
    with pytest.raises(seirgui.InputError, match=words):
        seirgui.crossings(waning("fixed"), *arguments)


def test_a_cycle_beside_a_hopf_point_is_extrapolated_or_left_open():
    case = waning("fixed", immunity={"mean": 34.6})
    system = system_for(case)
    long = system.solution_until(150_000)
    heights = long.column("I", np.linspace(149_900, 150_000, 4000))
    cycle = find_attractor(system, Job()).cycle
    assert (cycle.low, cycle.high) == pytest.approx((heights.min(), heights.max()), rel=2e-4)
    assert not find_attractor(system, Job(), Effort(steps=300, tolerance=1e-4)).is_settled


def infectious_by_runge_kutta(case, drops, days, steps_a_day):
    """Return I at each step, for k ≡ 1 in a closed population whose immunity ends in drops.

    The delays are whole days, so the classical method only needs I at its own stages.
    """
    beta, mu, r = (case[f"parameters.{key}"] for key in ("transmission", "progression", "recovery"))
    h = 1 / steps_a_day
    lags = [(age * steps_a_day, size) for age, size in drops]
    s, e, i = (case[f"initial.{name}"] for name in "SEI")
    staged = []
    for step in range(days * steps_a_day):
        staged.append([])
        ds = de = di = s_sum = e_sum = i_sum = 0.0
        for stage, (lead, weight) in enumerate([(0, 1), (h / 2, 2), (h / 2, 2), (h, 1)]):
            s_here, e_here, i_here = s + lead * ds, e + lead * de, i + lead * di
            staged[step].append(i_here)
            returns = sum(r * size * staged[step - lag][stage] for lag, size in lags if step >= lag)
            new = beta * s_here * i_here
            ds, de, di = returns - new, new - mu * e_here, mu * e_here - r * i_here
            s_sum, e_sum, i_sum = s_sum + weight * ds, e_sum + weight * de, i_sum + weight * di
        s, e, i = s + h / 6 * s_sum, e + h / 6 * e_sum, i + h / 6 * i_sum
    return np.array(staged)[:, 0]


@pytest.mark.parametrize(
    ("first", "second", "left", "r0"), [(60, 150, 0.8, 11.7), (90, 210, 0.6, 6)]
)
def test_a_cycle_with_two_outbreaks_in_each_period(first, second, left, r0):
    case = waning("fixed").with_curve("infectivity", Constant()).with_values({"R0": r0})
    case = case.with_curve("immunity", Points((0, first, second), (1, left, 0), "step"))
    cycle = find_attractor(system_for(case), Job()).cycle

    days, steps_a_day = 12_000, 8
    drops = (first, 1 - left), (second, left)
    logs = np.log(infectious_by_runge_kutta(case, drops, days, steps_a_day))[-1000 * steps_a_day :]
    spline = CubicSpline(np.arange(len(logs)) / steps_a_day, logs)
    turns = spline.derivative().roots(extrapolate=False)
    endemic = math.log(system_for(case).known_theory.endemic["I"])
    rises = [t for t in spline.solve(endemic, extrapolate=False) if spline(t, 1) > 0]
    waves = np.diff(rises)
    assert waves[-1] != pytest.approx(waves[-2], rel=0.01)
    assert waves[-1] == pytest.approx(waves[-3], rel=1e-4)
    expected = waves[-2:].sum(), math.exp(spline(turns).min()), math.exp(spline(turns).max()), 2
    assert cycle == pytest.approx(expected, rel=2e-4)


def test_a_drag_never_searches_for_the_cycle(monkeypatch):
    monkeypatch.setattr("seirgui.solver.long_run.long_run.find_attractor", None)
    study = Study(waning("fixed"))
    quick = study.quick_verdict()
    assert not quick.is_complete
    assert "is unstable" in str(quick)
    assert quick.headline.endswith("outbreaks recur for ever")
    for name in ("trajectories", "roots"):
        CHARTS[name].build(study, View())


def test_a_closed_population_that_loses_people_has_no_endemic_state_and_no_final_size():
    summary = seirgui.analyse(waning("classical", parameters={"disease_death": 0.01}))
    assert (summary["endemic"], summary["verdict"]["end"]) == (None, "dies_out")
    assert "final_size" not in summary
    assert "final size" not in " ".join(summary["verdict"]["text"])


def test_those_vaccinated_for_life_stay_out_of_a_closed_population_s_endemic_state():
    case = waning("classical").with_choice("immunity.applies_to", "recovered")
    system = system_for(case.with_table(Campaign(70, 0.3)))
    long = system.solution_until(8000)
    expected = {name: long.at(name, 8000) for name in "SEIRV"}
    assert system.theory.endemic == pytest.approx(expected, rel=1e-6)


def test_waning_in_a_group_that_nobody_joins_leaves_the_theorems():
    case = scenario().with_curve("immunity", Duration(50, 0))
    assert seirgui.analyse(case)["verdict"]["basis"] == "computed"
    unvaccinated = case.with_choice("immunity.applies_to", "vaccinated")
    assert seirgui.analyse(unvaccinated)["verdict"]["basis"] == "paper"
    assert seirgui.analyse(case.with_curve("immunity", Constant(1)))["verdict"]["basis"] == "paper"


@pytest.mark.parametrize(("sd", "coverage"), [(120, 0.6), (0, 0.6), (0, 1.0)])
def test_the_floquet_exponent_remembers_earlier_campaigns(sd, coverage):
    """The truth is a recurrence for the doses, and the linear equations of E and I."""
    every, mean, people = 50, 120, 100_000

    def immune(ages):
        return np.exp(-ages / mean) if sd else ages < mean

    dates, doses = every * np.arange(600), np.zeros(600)
    for n, date in enumerate(dates):
        doses[n] = coverage * (people - doses[:n] @ immune(date - dates[:n]))

    def slopes(t, flat, middle):
        given = dates < middle
        susceptible = people - doses[given] @ immune((t if sd else middle) - dates[given])
        contacts = 1 + 0.3 * math.cos(2 * math.pi * t / 150)
        matrix = np.array([[-0.5, 4e-6 * contacts * susceptible], [0.5, -0.2]])
        return (matrix @ flat.reshape(2, 2)).ravel()

    flat = np.eye(2).ravel()
    for start in dates[597] + np.arange(0, 150, 10):  # S jumps only between these pieces
        span = start, start + 10
        flat = solve_ivp(slopes, span, flat, args=(start + 5,), rtol=1e-9, atol=1e-30).y[:, -1]
    true = math.log(np.abs(np.linalg.eigvals(flat.reshape(2, 2))).max()) / 150

    case = waning("classical", immunity={"sd": sd}).with_table(Campaign(0, coverage, every))
    study = Study(case.with_table(Seasons(0.3, 150, 0)))
    assert study.verdict().value("invasion") == pytest.approx(true, abs=1e-5)


def test_the_bifurcation_chart_has_the_cycle_even_beside_a_stable_state():
    shares = []
    view = View(sweeps=(Sweep("immunity.sd", 10, 70, count=7),))
    chart = CHARTS["bifurcation"].build(Study(waning("two-fates")), view, Job(shares.append))
    columns, cycle = chart.table(), answers("two-fates")["cycle"]
    assert list(columns)[-3:] == ["I_cycle_low", "I_cycle_high", "cycle_period"]
    row = columns["immunity.sd"].tolist().index(20)
    assert columns["endemic_stable"][row] == 1
    found = [columns[name][row] for name in list(columns)[-3:]]
    assert found == pytest.approx([cycle["low"], cycle["high"], cycle["period"]], rel=5e-3)
    assert math.isnan(columns["cycle_period"][-1])
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_map_s_boundary_of_stability_is_made_of_hopf_points():
    case = waning("spread")
    sweeps = Sweep("R0", 1.6, 3, count=2), Sweep("immunity.sd", 30, 70, count=2)
    chart = CHARTS["map"].build(Study(case), View(sweeps=sweeps, outcome="growth"))
    (line,) = [layer for layer in chart.legend if layer.label.startswith("unstable")]
    there = case.with_values({"R0": line.x[5]})
    ((sd, _),) = seirgui.crossings(there, "immunity.sd", (30, 70))
    assert line.y[5] == pytest.approx(sd, rel=2e-3)


def test_the_lyapunov_chart_says_why_it_does_not_apply():
    with pytest.raises(NotApplicable, match="needs lifelong immunity"):
        CHARTS["lyapunov"].build(Study(waning("classical")), View())


def test_the_start_counts_those_who_do_not_become_or_stay_immune():
    case = waning("classical", immunity={"level": 0.8}).with_table(Campaign(0, 1.0))
    system = system_for(case)
    assert system.first_reproduction == pytest.approx(system.solution().at("R_t", 0))
    all_immune = seirgui.analyse(waning("classical", initial={"S": 0, "R": 99_990}))
    assert (all_immune["verdict"]["start"], all_immune["verdict"]["end"]) == ("shrinks", "endemic")
