import math

import numpy as np
import pytest
from scipy import integrate, stats

import seirgui
from seirgui.scenario.observed import Observed
from seirgui.scenario.reporting import Reporting
from seirgui.solver.fitting.expected import predicted
from seirgui.solver.models import system_for
from tests.support import assert_within_peak, scenario
from tests.support.outbreaks import closed

TIMES = (1, 2, 3, 10, 30, 45, 46, 47, 60, 61, 100)
COUNTS = Observed("incidence", TIMES, (0,) * len(TIMES))


def test_counts_are_totals_since_the_row_before():
    solution = system_for(scenario()).solution()
    total = solution.column("cumulative_infections", np.array([5.0, 7.0, 9.0, 16.0]))
    counts = predicted(solution, Observed("incidence", (7, 9, 16, 999), (1, None, 1, 1)))
    np.testing.assert_allclose(counts, [*np.diff(total), math.nan])


@pytest.mark.parametrize(("delay", "sd"), [(5, 2), (3, 6), (4, 0.01), (30, 20), (0.05, 0.05)])
def test_a_spread_delay_agrees_with_quadrature(delay, sd):
    solution = system_for(closed()).solution()
    law = stats.gamma((delay / sd) ** 2, scale=sd**2 / delay)

    def reported_by(time):
        # Over the delay's quantiles, since its density can be infinite at 0.
        found = integrate.tanhsinh(
            lambda p: solution.column(
                "cumulative_infections", np.maximum(time - law.ppf(p.ravel()), 0)
            ).reshape(p.shape),
            0,
            law.cdf(time),
            rtol=1e-8,
            maxlevel=6,
        )
        return found.integral if law.cdf(time) > 1e-12 else 0

    expected = 0.3 * np.diff([0, *map(reported_by, TIMES)])
    found = predicted(solution, COUNTS, Reporting(0.3, delay, sd))
    assert_within_peak(found, expected, 1e-6)


def test_a_fixed_delay_shifts_the_counts_and_leaves_prevalence_alone():
    solution, late = system_for(closed()).solution(), Reporting(0.5, 2.0)
    days = Observed("deaths", tuple(range(1, 60)), (0,) * 59)
    np.testing.assert_allclose(
        predicted(solution, days, late), [0, 0, *predicted(solution, days)[:-2] / 2]
    )
    ill = Observed("prevalence", (5, 50), (0, 0))
    np.testing.assert_array_equal(predicted(solution, ill, late), predicted(solution, ill))


def test_reporting_is_saved_only_while_it_does_something(tmp_path):
    path, plain = tmp_path / "a.seir", closed()
    assert plain["reporting.share"] == 1
    late = plain.with_values({"reporting.share": 0.5, "reporting.delay": 14})
    seirgui.save(late, path)
    assert seirgui.load(path) == late
    assert "format = 2" in path.read_text(encoding="utf-8")
    assert late.converted("week").reporting == Reporting(0.5, 2.0)
    np.testing.assert_array_equal(seirgui.simulate(late)["I"], seirgui.simulate(plain)["I"])
    assert late.with_values({"reporting.share": 1, "reporting.delay": 0}) == plain
    with pytest.raises(seirgui.InputError, match=r"reporting\.share: 1\.5 is not allowed"):
        seirgui.load(path, {"reporting.share": 1.5})
