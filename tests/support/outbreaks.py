"""Simulated data: a known outbreak, observed with a known kind of noise."""

from dataclasses import replace

import numpy as np

from seirgui.scenario.observed import Observed
from seirgui.solver.fitting.expected import predicted
from seirgui.solver.models import system_for
from tests.support import scenario

NOISES = {
    "Poisson": lambda rng, m: rng.poisson(m),
    "negative binomial, size 10": lambda rng, m: rng.poisson(m * rng.gamma(10, 1 / 10, len(m))),
    "negative binomial, size 3": lambda rng, m: rng.poisson(m * rng.gamma(3, 1 / 3, len(m))),
    "5 × Poisson's variance": lambda rng, m: rng.poisson(rng.gamma(m / 4 + 1e-12, 4)),
    "lognormal, 20%": lambda rng, m: m * rng.lognormal(-0.02, 0.2, len(m)),
    # Cut off at 0 on both sides alike, so that it has no bias.
    "constant, 3% of the peak": lambda rng, m: (
        m + np.clip(rng.normal(0, 0.03 * m.max(), len(m)), -m, m)
    ),
}


def closed(people=10_000, r0=2.0):
    """One wave, over in about 120 days."""
    rates = {"recruitment": 0, "death": 0, "disease_death": 0.02, "recovery": 0.23}
    return scenario(
        "seir-constant",
        parameters=rates | {"progression": 0.5, "transmission": r0 * 0.25 / people},
        initial={"S": people, "E": 0, "I": people / 2000},
        run={"end": 120},
    )


def observing(truth, measures="incidence", rows=30, end=90, noise=None):
    """The scenario with data of its own making. `noise` turns expected values into observed."""
    times = tuple(np.linspace(0, end, rows + 1)[1:])
    blank = Observed(measures, times, (0.0,) * rows)
    solution = system_for(truth.with_values({"run.end": end})).solution()
    values = predicted(solution, blank, truth.reporting)
    values = np.asarray(noise(values) if noise else values, dtype=float)
    return replace(truth, observed=Observed(measures, times, tuple(values)))


def measles_from(rng):
    """Ten years of four-weekly counts with no noise, and a start that is far from them."""
    rates = {"recruitment": 20_000, "death": 0.02, "disease_death": 0, "recovery": 73.05}
    r0 = rng.uniform(8, 20)
    truth = scenario(
        "seir-constant",
        parameters=rates | {"progression": 45.66, "transmission": r0 * 73.1e-6},
        initial={"S": 1e6 / r0 * rng.uniform(0.8, 1.2), "E": 160, "I": 100, "R": 920_000},
    )
    start = {"parameters.transmission": 15 * 73.1e-6, "initial.S": 72_000}
    start = {key: value * 2 ** rng.uniform(-1, 1) for key, value in start.items()}
    return truth, observing(truth, rows=130, end=10, noise=np.round).with_values(start)
