from dataclasses import replace

import numpy as np
import pytest

from seirgui.scenario.errors import InputError
from seirgui.scenario.interventions import Restriction
from seirgui.solver.fitting.fit import fit
from seirgui.solver.fitting.methods import METHODS
from seirgui.verdict.fit import warning_text
from tests.support import scenario
from tests.support.outbreaks import NOISES, closed, observing

BETA, RECOVERY, SHARE = "parameters.transmission", "parameters.recovery", "reporting.share"


def poisson(means):
    return np.random.default_rng(0).poisson(means)


def warned(result):
    return {each.kind: warning_text(each, result.scenario) for each in result.warnings}


def test_more_cases_than_people_asks_for_a_larger_population():
    data = replace(closed(), observed=observing(closed(500_000), noise=poisson).observed)
    result = fit(data, [BETA])
    assert "than the model has people (10\N{NO-BREAK SPACE}005)" in warned(result)["poor_fit"]
    assert result.suggested_keys == ("initial.S",)


def test_births_and_noise_may_bring_more_cases_than_there_were_people():
    long = observing(scenario("seir-constant"), rows=60, end=600, noise=poisson)
    assert sum(long.observed.values) > 3 * long["initial.S"]
    assert fit(long, ["R0"]).warnings == ()
    rng = np.random.default_rng(3)
    wild = lambda m: NOISES["negative binomial, size 3"](rng, m)  # noqa: E731
    tries = (observing(closed(r0=5), end=45, noise=wild) for _ in range(20))
    lucky = next(each for each in tries if sum(each.observed.values) > 11_000)
    assert fit(lucky, ["R0"], "negative-binomial").warnings == ()


@pytest.mark.parametrize("method", METHODS)
def test_a_missed_wave_is_a_poor_fit(method):
    data = observing(closed(r0=4), noise=lambda m: poisson((m + np.roll(m, 15)) / 2.5))
    assert "in long runs" in warned(fit(data, [BETA], method))["poor_fit"]


def test_data_with_no_epidemic_are_no_better_than_a_flat_line():
    data = observing(closed(), noise=lambda m: poisson(np.full_like(m, 30)))
    assert "flat line" in warned(fit(data, ["R0", "initial.I", SHARE], "poisson"))["poor_fit"]


def test_the_number_that_is_wrong_is_named_and_mends_the_fit():
    truth = closed(1e6, 3).with_table(Restriction(20, 0.7))
    data = observing(truth, noise=poisson).with_values({"restrictions.1.start": 30})
    keys = ["R0", "restrictions.1.reduction"]
    result = fit(data, keys, "negative-binomial")
    assert "restrictions.1.start" in result.suggested_keys
    assert "freeing restriction start (restrictions.1.start)" in warned(result)["poor_fit"]
    assert fit(data, [*keys, "restrictions.1.start"], "negative-binomial").warnings == ()


@pytest.mark.parametrize("noise", [None, np.round, poisson])
def test_two_rates_that_only_act_as_a_sum_are_named(noise):
    data = observing(closed(), "prevalence", noise=noise)
    result = fit(data, [RECOVERY, "parameters.disease_death"])
    assert list(warned(result)) == ["entangled"]
    assert "cannot tell recovery r and disease death δ apart" in warned(result)["entangled"]
    assert result.estimates[0].low < 0.01 < 0.24 < result.estimates[0].high


def test_before_the_peak_the_seed_and_the_share_are_entangled_but_r0_is_known():
    truth = closed(1e8).with_values({"initial.I": 50, SHARE: 0.3})
    result = fit(observing(truth, end=30, noise=poisson), ["R0", "initial.I", SHARE], "poisson")
    assert list(warned(result)) == ["entangled"]
    assert 1.7 < result.r0.low < 2 < result.r0.high < 2.4


def test_a_number_with_no_effect_is_uninformed():
    truth = closed().with_table(Restriction(200, 0.5))
    result = fit(observing(truth, noise=poisson), ["R0", "restrictions.1.reduction"])
    assert list(warned(result)) == ["uninformed"]
    assert result.estimates[1][2:] == (0, 1)


def test_bounds_hold_and_are_reported():
    result = fit(observing(closed(), noise=poisson), ["R0"], bounds={"R0": (1, 1.99)})
    assert result.r0.value == pytest.approx(1.99)
    assert "at its bound" in warned(result)["at_bound"]


def test_a_share_of_one_is_no_fault_unless_the_data_want_more():
    exact = fit(observing(closed(), noise=lambda m: poisson(1.01 * m)), ["R0", SHARE], "poisson")
    assert exact.estimates[1].high == 1
    assert exact.warnings == ()
    more = fit(observing(closed(), noise=lambda m: poisson(1.15 * m)), ["R0", SHARE], "poisson")
    assert "more than is possible" in warned(more)["at_bound"]


@pytest.mark.parametrize(
    ("name", "measures", "key", "value"),
    [
        ("seir-drawn", "deaths", "parameters.disease_death", 0),
        ("latency-concave", "deaths", "parameters.survival", 1),
        ("seir-drawn", "incidence", SHARE, 0),
    ],
)
def test_a_model_with_none_of_what_was_counted_is_refused_by_its_cause(name, measures, key, value):
    data = observing(scenario(name), measures, end=20).with_values({key: value})
    with pytest.raises(InputError, match=f"{key}: it is {value}, so the model has no"):
        fit(data, ["R0"])
    assert fit(data, [key]).scenario[key] == pytest.approx(scenario(name)[key], 1e-3)


def test_a_warning_uses_the_given_name_and_follows_a_change_of_unit():
    named = closed().with_table(Restriction(start=20, duration=30, reduction=0.5, name="Curfew"))
    data, key = observing(named, noise=poisson), "restrictions.1.duration"
    result = fit(data.with_values({key: 20}), [key], bounds={key: (14, 28)})
    assert "Curfew duration lies at its bound, 28 days," in warned(result)["at_bound"]
    assert "restriction 1" not in " ".join(warned(result).values())
    assert "lies at its bound, 4 weeks," in warned(result.converted("week"))["at_bound"]
