"""Each example against its sources, and against every figure in its notes."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import seirgui
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.view import View
from seirgui.files.bundled import MANUAL, examples
from seirgui.files.scenario_file import load
from seirgui.job import Job
from seirgui.solver.sweeps.orbits import orbit
from seirgui.solver.variables import with_r0
from tests.support.waves import late_waves

PATHS = {path.stem.partition("-")[2]: path for group in examples().values() for path in group}
YEAR = 365.25


def example(name):
    return Study(load(PATHS[name]))


def says(study, *phrases):
    """The phrases are built from computed figures, so neither side can drift alone."""
    for phrase in phrases:
        assert phrase in study.scenario.notes


def at_end(study, column):
    return study.system.solution().column(column, np.array([study.system.end]))[0]


def peak(study):
    return study.system.solution().peak


def period(study):
    return 2 * math.pi / study.theory.leading_root("endemic").imag


def r0(study):
    return f"R₀ = {study.system.r0:.3g}"


def percent(share):
    return f"{100 * share:.0f}%"


@pytest.mark.parametrize("name", PATHS)
def test_an_example_draws_fits_the_strip_and_is_in_the_manual(name):
    study = example(name)
    notes = study.scenario.notes
    assert len(notes) <= 330
    assert "\n" not in notes
    assert ("teaching adaptation" if "real" in PATHS[name].parent.name else "Source: ") in notes
    assert study.scenario.title in (MANUAL / "examples.md").read_text(encoding="utf-8")
    for chart in ("kernel", "trajectories"):
        assert CHARTS[chart].build(study, View()).layers


def test_the_three_kernels():
    constant, fading, rising = map(example, ("constant", "exponential", "rising"))
    k, gamma = 0.001 * 20 * 0.25 / (0.02 * 0.27), 0.18
    assert constant.system.r0 == pytest.approx(k / gamma)
    assert fading.system.r0 == pytest.approx(k / (gamma + 0.1))
    assert rising.system.r0 == pytest.approx(k * 0.2 * -math.expm1(-gamma / 0.2) / gamma**2)
    assert constant.scenario.values == fading.scenario.values == rising.scenario.values
    says(constant, r0(constant), f"day {peak(constant).time:.0f}", f"= {at_end(constant, 'S'):.0f}")
    says(
        fading,
        f"from {constant.system.r0:.2f} to {fading.system.r0:.2f}",
        f"about {percent(-math.expm1(-fading.scenario['infectivity.rate']))} a day",
        f"only {peak(fading).time - peak(constant).time:.0f} days later",
    )
    says(
        rising,
        r0(rising),
        f"takes {1 / rising.scenario['infectivity.slope']:g} days",
        f"{rising.doubling_time():.1f} days instead of {fading.doubling_time():.1f}",
    )
    assert peak(rising).time > peak(fading).time
    assert peak(rising).height < peak(fading).height


def test_below_the_threshold():
    study = example("below-the-threshold")
    says(study, f"R₀ = {study.system.r0:.2f}", f"{study.scenario['initial.E']:g} infected")
    assert at_end(study, "I") < 1
    assert at_end(study, "S") > 980


def test_the_final_size():
    early = example("final-size")
    [(_, late)] = early.pins
    shift = late.scenario["infectivity.mean"] - early.scenario["infectivity.mean"]
    for run in (early, late):
        says(early, r0(run), percent(1 - at_end(run, "S") / run.scenario["initial.S"]))
    says(early, percent(early.system.theory.final_size), f"{shift:g} days later")
    assert peak(late).time > peak(early).time
    assert peak(late).height < peak(early).height


def test_the_envelopes():
    arc, cusp = example("envelope-arc"), example("envelope-cusp")
    for study, case in ((arc, 1), (cusp, 3)):
        says(study, r0(study))
        assert study.system.theory.envelope.case == case
        assert len(study.system.theory.envelope.tangents()) == 1
    says(arc, f"{percent(at_end(arc, 'i'))} of a growing population")
    assert at_end(arc, "N") > 100 * arc.scenario["initial.N"]
    envelope = cusp.system.theory.envelope
    inside = np.mean(envelope.curve(envelope.cusps[0] + np.array([-0.03, 0.03])), axis=1)
    assert len(envelope.tangents(tuple(inside))) == 3


def test_the_gap_in_the_proof():
    study = example("gap-in-the-proof")
    system = study.system
    assert system.theoretical_outcome.basis == "manual"
    says(study, f"R₀ = {system.r0:.2f}", f"would be {system.rates.undelayed_r0:g}")
    says(study, percent(study.scenario["initial.i"]), f"every {system.rates.tau:g} years")
    assert at_end(study, "i") < 0.003
    says(study, "cases rise as the population grows")
    assert at_end(study, "I") > 100 * study.scenario["initial.i"] * study.scenario["initial.N"]


def test_covid():
    study = example("covid-19")
    generation = study.system.generation
    assert generation == pytest.approx((5.05, 1.94), abs=0.005)
    says(study, f"{generation.mean:.2f} days (SD {generation.sd:.2f})", r0(study))
    says(study, f"{study.doubling_time():.1f} days", percent(study.system.theory.final_size))
    assert peak(Study(study.system.classical())).time > 1.5 * peak(study).time


def test_measles():
    study = example("measles")
    latent, infectious = (YEAR / study.system.parameter(k) for k in ("progression", "recovery"))
    assert (latent, infectious) == pytest.approx((8, 5))
    says(study, "8 days latent, 5 infectious", r0(study), f"every {period(study):.1f} years")
    says(study, f"1 person in {study.system.s0 / study.system.theory.endemic['S']:.0f}")
    assert study.theory.leading_root("endemic").real < 0


def test_influenza():
    study = example("influenza")
    system = study.system
    assert (1 / system.profile.mu, 1 / system.profile.exit_rate) == pytest.approx((1.6, 1))
    says(study, "1.6 days latent and 1 day infectious", f"after {system.generation.mean:.1f} days")
    says(study, f"only {system.r0:.2g}", f"in {study.doubling_time():.0f} days")
    says(study, percent(system.theory.final_size), "under 2.5%")
    assert 0.02 < peak(study).height / system.s0 < 0.025


def test_hiv():
    study = example("hiv")
    system, curve = study.system, study.scenario.curves["infectivity"]
    assert 100 * system.s0 * np.array(curve.values) == pytest.approx([276, 10.6, 76, 0])
    assert 12 * np.diff([*curve.ages, system.profile.max_age]) == pytest.approx(
        [2.9, 100, 9, 10], rel=1e-3
    )
    acute, _ = quad(lambda age: 2.76 * math.exp(-system.profile.d * age), 0, 2.9 / 12)
    share = acute * system.profile.mu / (system.profile.mu + system.profile.d) / system.r0
    says(study, f"first 2.9 months give {percent(share)} of {r0(study)}")


def test_fox_rabies():
    study = example("fox-rabies")
    system = study.system
    assert (system.rates.b, system.rates.mu, system.rates.alpha) == (1, 0.5, 73)
    says(
        study,
        f"{YEAR * system.rates.tau:.0f} days and are rabid for {YEAR / system.rates.alpha:.0f}",
    )
    says(study, f"{period(study):.1f} years", f"R₀ = {system.r0:.2g} and {percent(system.rates.f)}")
    assert at_end(study, "s") == pytest.approx(system.theory.endemic["s"], rel=0.05)
    assert at_end(study, "N") < 0.01 * study.scenario["initial.N"]
    assert at_end(Study(with_r0(study.scenario, 0)), "N") > 100 * study.scenario["initial.N"]


def test_the_boarding_school():
    study = example("boarding-school")
    scenario = study.scenario
    times, counts = scenario.observed.arrays()
    assert times.tolist() == list(range(1, 15))
    assert counts.tolist() == [1, 6, 26, 73, 222, 293, 258, 236, 191, 124, 69, 26, 11, 4]
    boys = scenario["initial.S"] + scenario["initial.I"]
    says(study, f"out of {boys:g}", f"{boys * scenario['parameters.transmission']:.2f} contacts")
    says(study, f"{1 / scenario['parameters.recovery']:.1f} days")
    says(study, f"about {round(boys - at_end(study, 'S'), -1):g}")
    errors = study.system.solution().column("I", times) - counts
    assert np.sqrt(np.mean(errors**2)) < 0.1 * counts.max()


def test_the_lockdown():
    study = example("lockdown")
    scenario, [lockdown] = study.scenario, study.scenario.tables
    free, later = map(
        Study,
        (scenario.without_interventions(), scenario.with_values({"restrictions.1.start": 50})),
    )
    assert free.scenario.curves == example("covid-19").scenario.curves
    says(
        study, f"day {lockdown.start:g}", percent(lockdown.reduction), f"{lockdown.duration:g} days"
    )
    shares = [percent(1 - at_end(each, "S") / scenario["initial.S"]) for each in (study, free)]
    says(
        study,
        f"peaks on day {peak(study).time:.0f}",
        "{} are infected instead of {}".format(*shares),
    )
    assert peak(study).time > lockdown.start + lockdown.duration
    says(study, "the peak almost halves")
    assert 0.5 < peak(later).height / peak(study).height < 0.56


@pytest.mark.parametrize(("amplitude", "years"), [(0.05, 1), (0.2, 2), (0.26, 4)])
def test_seasonal_measles(amplitude, years):
    study = example("seasonal-measles")
    says(study, f"by {percent(study.scenario['seasons.amplitude'])}", "of 0.05", "at 0.26")
    changed = study.scenario.with_values({"seasons.amplitude": amplitude, "run.end": 300})
    heights = np.log(orbit(changed, Job()))
    repeats = [np.abs(heights[n:] - heights[:-n]).max() < 0.01 for n in (1, 2, 4)]
    assert repeats == [n >= years for n in (1, 2, 4)]


def test_with_mild_seasons_the_years_take_over_a_century_to_even_out():
    mild = example("seasonal-measles").scenario.with_values(
        {"seasons.amplitude": 0.05, "run.end": 150}
    )
    infectious = Study(mild).system.solution().column("I", np.arange(0, 150, 0.01))
    swings = np.abs(np.diff(np.log(infectious.reshape(150, -1).max(axis=1))))
    assert swings[18] > 0.2 > 0.05 > swings[-1]


def test_ebola_is_its_own_best_fit_and_agrees_with_the_published_one():
    study = example("ebola")
    scenario, onset = study.scenario, "restrictions.1.onset"
    assert np.nansum(scenario.observed.arrays()[1]) == 910
    start = scenario.with_values({"R0": 9, onset: 5})
    found = seirgui.fit(start, ["R0", onset], "negative-binomial")
    value, low, high = found["R0"].values()
    says(study, f"R₀ = {value:.1f} ({low:.1f} to {high:.1f})")
    assert (value, found["scenario"][onset]) == pytest.approx(
        (scenario["R0"], scenario[onset]), 1e-3
    )
    assert low < 2.53 < high
    assert found["estimates"][onset]["low"] < 1 / 0.00974 < found["estimates"][onset]["high"]
    assert found["warnings"] == []
    assert seirgui.fit(scenario, ["R0", onset, "initial.I"], "negative-binomial")["R0"]["low"] < 1.2


def test_isolation_stops_only_the_late_disease():
    early = example("isolation")
    late = Study(with_r0(early.scenario.with_values({"infectivity.mean": 5}), early.system.r0))
    says(early, f"from {early.system.r0:.1f} to {early.theory.reproduction:.1f}")
    says(early, f"R = {late.theory.reproduction:.2f}")


def test_superspreading():
    study = example("superspreading")
    even = Study(study.scenario.with_values({"chance.dispersion": math.inf}))
    says(study, r0(study), f"only {percent(1 - study.system.stochastic.extinction())} of")
    says(study, f"that is {percent(1 - even.system.stochastic.extinction())}")


def test_seasons_avert_nothing():
    said = str(Study(seirgui.load(PATHS["seasonal-measles"])).verdict())
    assert "it persists" in said
    assert "averted" not in said


def test_two_ways_to_lose_immunity():
    classical = example("two-ways-to-lose-immunity")
    [(_, fixed)] = classical.pins
    assert fixed.scenario == classical.scenario.bare().with_values({"immunity.sd": 0})
    assert classical.scenario["immunity.sd"] == classical.scenario["immunity.mean"]
    says(classical, f"lasts {fixed.scenario['immunity.mean']:g} days")
    says(classical, f"settles at {round(at_end(classical, 'I'), -1):,.0f}")
    cycle = late_waves(fixed.scenario)
    says(classical, f"every {cycle.period:.0f} days")
    assert cycle.high > 100 * cycle.low > 100
    assert classical.theory.leading_root("endemic").real < 0
    assert fixed.theory.leading_root("endemic").real > 0


def test_a_vaccine_whose_protection_fades():
    fading = example("fading-vaccine")
    [(_, lasting)] = fading.pins
    repeated = Study(fading.scenario.with_values({"campaigns.1.every": 60}))
    shares = [at_end(run, "cumulative_infections") / 100_000 for run in (lasting, fading, repeated)]
    says(fading, f"only {percent(shares[0])} would", f"and {percent(shares[1])} are")
    says(fading, f"peaks on day {peak(fading).time:.0f}", "every 60 days")
    says(fading, f"lasts {fading.scenario['immunity.mean']:g} days")
    assert shares[2] < 1.1 * shares[0]
    assert fading.scenario.immunity_of("recovered") is None
    between_waves = fading.system.solution().column("I", np.arange(30.0, 214.0))
    assert between_waves.min() > 10, "the second wave does not grow from a fraction of a person"


def test_early_deaths_stop_the_spread():
    late = example("early-deaths")
    [(_, early)] = late.pins
    assert early.scenario.with_curve("mortality", late.scenario.curves["mortality"]) == (
        late.scenario.bare()
    )
    beta = late.scenario.curves["infectivity"]
    says(late, f"most infectious at day {beta.ages[np.argmax(beta.values)]:g}")
    for run in (late, early):
        onset = run.scenario.curves["mortality"].ages[1]

        def infections(age, onset=onset):
            surviving = math.exp(-0.01 * age - 0.3 * max(age - onset, 0))
            return np.interp(age, beta.ages, beta.values) * surviving

        area, _ = quad(infections, 0, 20, points=[4, 10, onset])
        assert run.system.r0 == pytest.approx(1000 * 0.25 / 0.26 * area)  # the paper's equation 6
        says(late, f"begin at day {onset:g}")
    says(late, r0(late), f"falls to {early.system.r0:.2f}")
    settled = Study(late.scenario.with_values({"run.end": 4000}))
    says(late, f"S settles at {at_end(settled, 'S'):.0f}")
    assert at_end(early, "I") < 0.01
