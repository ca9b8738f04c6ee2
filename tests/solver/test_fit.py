import math
from dataclasses import replace

import numpy as np
import pytest

from seirgui.scenario.errors import InputError
from seirgui.scenario.observed import Observed
from seirgui.solver.batches.fit import fit, predicted
from seirgui.solver.job import Cancelled, Job
from seirgui.solver.models import system_for
from tests.support import scenario

BETA, RECOVERY = "parameters.transmission", "parameters.recovery"
IN_BED = (1, 6, 26, 73, 222, 293, 258, 236, 191, 124, 69, 26, 11, 4)


def observing(truth, measures, end, noise=None):
    times = np.linspace(0, end, 41)
    column = {"prevalence": "I", "incidence": "cumulative_infections", "deaths": "disease_deaths"}
    values = system_for(truth).solution().column(column[measures], times)
    values = values[1:] if measures == "prevalence" else np.diff(values)
    values = noise(values).astype(float) if noise else values
    values[7] = math.nan
    return replace(truth, observed=Observed(measures, tuple(times[1:]), tuple(values)))


@pytest.mark.parametrize("method", ["least-squares", "poisson"])
@pytest.mark.parametrize(
    ("name", "measures", "end", "keys"),
    [
        ("seir-drawn", "prevalence", 120, [BETA, RECOVERY, "initial.E"]),
        ("seir-exponential", "incidence", 80, [BETA, "infectivity.rate"]),
        ("sei-smooth", "deaths", 100, ["parameters.contact", "parameters.progression"]),
        ("latency-concave", "incidence", 20, [BETA, "parameters.latency"]),
    ],
)
def test_known_parameters_come_back(name, measures, end, keys, method):
    truth = observing(scenario(name), measures, end)
    wrong = truth.with_values(
        {key: truth[key] * (3 if n % 2 else 0.3) for n, key in enumerate(keys)}
    )
    result = fit(wrong, keys, method)
    assert [result.scenario[key] for key in keys] == pytest.approx(
        [truth[key] for key in keys], 1e-4
    )
    assert len(result.residuals) == 39


def test_the_boarding_school_gives_the_textbook_values():
    rates = {"recruitment": 0, "death": 0, "disease_death": 0, "progression": 1e4}
    poor = {"transmission": 0.03, "recovery": 0.02}
    school = scenario("seir-constant", parameters=rates | poor, initial={"S": 762, "E": 0, "I": 1})
    school = replace(school, observed=Observed("prevalence", tuple(range(1, 15)), IN_BED))
    fitted = fit(school, [BETA, RECOVERY]).scenario
    assert fitted[BETA] * 763 == pytest.approx(1.66, abs=0.015)
    assert 1 / fitted[RECOVERY] == pytest.approx(2.2, abs=0.06)


def test_intervals_usually_hold_the_truth():
    rng, held = np.random.default_rng(3), 0
    for _ in range(20):
        noisy = observing(scenario(), "incidence", 120, rng.poisson)
        (estimate,) = fit(noisy, [BETA], "poisson").estimates
        held += estimate.low < 0.001 < estimate.high
        assert estimate.high < 1.1 * estimate.low
    assert held >= 17


def test_two_rates_that_only_act_as_a_sum_are_named():
    result = fit(observing(scenario(), "prevalence", 120), [RECOVERY, "parameters.disease_death"])
    assert "cannot tell recovery r and disease death δ apart" in result.warnings[0]


def test_bounds_hold_and_are_reported():
    result = fit(observing(scenario(), "prevalence", 120), [BETA], bounds={BETA: (1e-4, 9e-4)})
    assert result.scenario[BETA] == pytest.approx(9e-4)
    assert "at its bound" in result.warnings[0]


def test_counts_are_totals_since_the_row_before():
    solution = system_for(scenario()).solution()
    total = solution.column("cumulative_infections", np.array([5.0, 7.0, 9.0, 16.0]))
    counts = predicted(solution, Observed("incidence", (7, 9, 16, 999), (1, None, 1, 1)))
    np.testing.assert_allclose(counts, [*np.diff(total), math.nan])


def test_refusals_and_cancel():
    data = observing(scenario(), "prevalence", 120)
    with pytest.raises(InputError, match=r"did you mean 'parameters\.recovery'"):
        fit(data, ["parameters.recovry"])
    with pytest.raises(InputError, match="no observed data"):
        fit(scenario(), [BETA])
    job = Job()
    job.cancel()
    with pytest.raises(Cancelled):
        fit(data, [BETA], job=job)
