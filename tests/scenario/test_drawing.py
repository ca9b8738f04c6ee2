import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.spatial import KDTree

from seirgui.scenario.curves import SHAPES, Points
from seirgui.scenario.curves.drawing import Stroke, as_points, as_shape, with_stroke
from seirgui.scenario.errors import InputError
from tests.support.strategies import curves, points

AGES = np.linspace(0, 30, 3001) + 0.005


def stroke_through(ages, values):
    stroke = Stroke(ages[0], values[0])
    for age, value in zip(ages[1:], values[1:], strict=True):
        stroke.extend(age, value)
    return stroke


def gap_on_screen(original, changed, ages, height):
    """How far the changed line strays from the original one, in a view 30 wide."""
    dense = np.union1d(np.linspace(0, 31, 30_000), getattr(original, "ages", []))
    line = dense / 30 + 1j * original(dense) / height
    along = np.append(0, np.cumsum(np.abs(np.diff(line))))
    line = np.interp(np.arange(0, along[-1], 0.001), along, line)
    points = np.c_[ages / 30, changed(ages) / height]
    return KDTree(np.c_[line.real, line.imag]).query(points)[0].max()


def test_points_mean_what_the_file_format_says():
    ages, values, at = (1, 2, 4), (0.2, 1, 0.5), np.array([0.5, 1.5, 3, 4, 6])
    assert Points(ages, values)(at) == pytest.approx([0, 0.6, 0.75, 0.5, 0])
    assert Points(ages, values, "step", "hold")(at) == pytest.approx([0, 0.2, 1, 0.5, 0.5])
    smooth = [0, *PchipInterpolator(ages, values)(at[1:4]), 0.5 * np.exp(-0.6)]
    assert Points(ages, values, "smooth", "decay", 0.3)(at) == pytest.approx(smooth)


@given(curves)
def test_a_shape_becomes_points_without_visibly_changing(curve):
    converted = as_points(curve, 30)
    assert gap_on_screen(curve, converted, AGES, curve.peak) < 0.008
    assert converted(AGES).sum() == pytest.approx(curve(AGES).sum(), rel=0.01)
    assert len(converted.ages) < 30


@given(curves, st.sampled_from(list(SHAPES)))
def test_any_shape_becomes_any_other_at_the_same_height(curve, shape):
    changed = as_shape(curve, shape, 30, 1)
    assert changed.shape == shape
    assert changed.peak == pytest.approx(curve.peak, rel=0.01)
    assert changed.peak <= 1 + 1e-12


@given(points(), st.floats(0, 24), st.floats(1, 6), st.booleans())
def test_a_stroke_redraws_only_the_ages_that_it_covers_and_its_joins(curve, low, length, backwards):
    ages = np.linspace(low, low + length, 80)
    values = 0.5 + 0.4 * np.sin(ages) + 0.003 * np.sin(97 * ages)
    order = slice(None, None, -1 if backwards else 1)
    drawn = with_stroke(curve, stroke_through(ages[order], values[order]), 30, 1)
    outside = np.abs(AGES - low - length / 2) > length / 2 + 0.13 + 3.6 * (
        curve.interpolation != "step"
    )
    assert gap_on_screen(curve, drawn, AGES[outside], 1) < 0.008
    assert np.abs(drawn(ages) - values).max() < (0.085 if curve.interpolation == "step" else 0.015)
    assert sum(low <= age <= low + length for age in drawn.ages) <= 22


def test_where_a_stroke_turns_back_the_newer_pass_counts():
    stroke = stroke_through([0, 2, 4, 6, 3], [0.1, 0.1, 0.1, 0.9, 0.9])
    assert (stroke.ages.tolist(), stroke.values.tolist()) == ([0, 2, 3, 6], [0.1, 0.1, 0.9, 0.9])


HUMP = Points((0, 1.5, 3, 5.5, 9, 14), (0, 0.55, 0.9, 0.55, 0.17, 0))


@given(st.floats(0.1, 9), st.floats(1, 3), st.floats(0.05, 1), st.booleans())
def test_a_level_stroke_leaves_no_cliff_at_either_end(low, length, level, backwards):
    ages = np.linspace(low, low + length, 40)[:: -1 if backwards else 1]
    drawn = with_stroke(HUMP, stroke_through(ages, np.full(40, level)), 15, 1)
    grid = np.linspace(0, 13.9, 1400)
    steepest = np.abs(np.diff(drawn(grid))).max() / 0.01
    assert steepest < max(1 / 1.8, level / max(low, 0.45)) + 0.2  # the old cliffs were near 10


def test_a_stroke_that_starts_under_a_rising_curve_cuts_off_its_top():
    drawn = with_stroke(HUMP, stroke_through([2.5, 4.0], [0.68, 0.68]), 15, 1)
    assert drawn.peak < 0.69


def test_a_flick_on_letting_go_is_dropped_but_a_drawn_edge_stays():
    ages = [*np.linspace(7, 10, 60), 10.02, 10.05]
    flick = with_stroke(HUMP, stroke_through(ages, [0.3] * 60 + [0.6, 0.9]), 15, 1)
    assert flick(np.linspace(8, 12, 999)).max() < 0.31
    edge = with_stroke(HUMP, stroke_through(ages, [0.8] * 60 + [0.4, 0.14]), 15, 1)
    assert edge(np.array([9.9, 10.1])) == pytest.approx([0.8, 0.14], abs=0.02)


def test_a_smooth_curve_has_the_cubics_of_scipy():
    rng = np.random.default_rng(0)
    for _ in range(200):
        count = rng.integers(3, 9)
        ages = np.append(0, np.cumsum(10 ** rng.uniform(-6, 2, count - 1)))
        values = rng.choice([0, 1e-310, 0.5, 1, *rng.uniform(0, 1, 4)], count)
        with np.errstate(over="ignore"):
            expected = PchipInterpolator(ages, values).c[::-1].T
        found = Points(tuple(ages), tuple(values), "smooth").polynomials().coefficients
        np.testing.assert_allclose(found, expected, rtol=1e-13, atol=1e-300)


@pytest.mark.parametrize("shape", [name for name in SHAPES if name not in ("points", "formula")])
def test_a_shape_at_the_limits_of_its_numbers_still_has_points(shape):
    """The editor needs them for its handles. Slow recovery can put ages of 1e12 in view."""
    quantities = SHAPES[shape].quantities
    choices = [(each.minimum, 1e-9, 1e-3, 5.0, 3e8, each.maximum) for each in quantities]
    traced = 0
    for numbers in itertools.product(*choices):
        try:
            curve = SHAPES[shape](**{q.key: n for q, n in zip(quantities, numbers, strict=True)})
        except InputError:
            continue
        for oldest in (1.12 * curve.extent or 1.0, 4e12):
            assert as_points(curve, oldest).peak <= 1.001 * curve.peak
        traced += 1
    assert traced
