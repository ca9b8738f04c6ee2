"""A seed keeps its runs: the random numbers are NumPy's own, and are used as they always were."""

import numba
import numpy as np
import pytest

from seirgui import ensemble, example
from seirgui.solver.stochastic.random_numbers import (
    exponential,
    new_generator,
    start_stream,
    uniform,
)


def test_the_numbers_are_those_of_numpy_and_mix_with_its_own():
    @numba.njit
    def draw(rng, count):
        return [(uniform(rng), exponential(rng), rng.random()) for _ in range(count)]

    ours, theirs = new_generator(), np.random.Generator(np.random.SFC64([7, 3]))
    ours.random(5)
    start_stream(ours, 7, 3)
    expected = [
        (theirs.random(), theirs.standard_exponential(), theirs.random()) for _ in range(50_000)
    ]
    assert np.max(expected) > 8  # from the tail, which is drawn in another way
    np.testing.assert_allclose(draw(ours, len(expected)), expected, rtol=1e-15)


@pytest.mark.parametrize(
    ("name", "infections"),
    [
        ("constant", [5284, 5188, 0, 5254]),
        ("rising", [4482, 0, 0, 4388]),
        ("fox-rabies", [1, 1421, 1343, 4]),
        ("ebola", [1039, 1833, 2, 2200]),
        ("lockdown", [77044, 76700, 78644, 77179]),
        ("isolation", [8555, 8558, 8562, 8403]),
        ("fading-vaccine", [73456, 71551, 69382, 68155]),
    ],
)
def test_a_saved_seed_gives_the_runs_that_it_gave_in_an_earlier_release(name, infections):
    assert ensemble(example(name), runs=4, seed=7)["infections"].tolist() == infections
