"""The table of a gamma density, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from seirgui.numerics import gamma, pieces, tabulate


@pytest.mark.parametrize("mean", [1e-6, 120.0])
@pytest.mark.parametrize("order", [1.001, 1.3, 2.0, 4.7, 16.0, 900.0, 1e4])
def test_the_density_keeps_its_digits_far_into_both_tails(order, mean):
    exact = stats.gamma(order, scale=mean / order)
    shares = np.geomspace(1e-18, 0.5, 300)
    ages = np.append(exact.ppf(shares), exact.isf(shares))
    ages = ages[ages > 1e-3 * mean]  # a piece that starts at 0 is accurate only against its top
    table = gamma.density_table(order, mean, 0.8)
    np.testing.assert_allclose(pieces.values(table, ages), 0.8 * exact.pdf(ages), rtol=1e-9)
    assert tabulate.area(table) == pytest.approx(0.8, rel=1e-14)
    assert len(table) < 150


@pytest.mark.parametrize("order", [1e8, 1e11, 1e14])
def test_a_very_narrow_peak_is_not_stepped_over(order):
    table = gamma.density_table(order, 50.0, 1.0)
    sds = np.linspace(-4, 4, 41)
    remaining = pieces.values(pieces.remaining(table), 50 * (1 + sds / np.sqrt(order)))
    skewed = stats.norm.sf(sds) + stats.norm.pdf(sds) * (sds**2 - 1) / (3 * np.sqrt(order))
    np.testing.assert_allclose(remaining, skewed, atol=2e-8)
    assert len(table) < 200


def test_an_order_barely_above_1_is_the_exponential():
    """Its fall to 0 at age 0 is too slight for the fit to follow."""
    ages = np.linspace(0, 30, 301)
    table = gamma.density_table(1 + 1e-12, 1.0, 1.0)
    np.testing.assert_allclose(pieces.values(table, ages), np.exp(-ages), rtol=1e-9)
