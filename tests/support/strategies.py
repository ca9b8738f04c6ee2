"""Hypothesis strategies for valid scenarios."""

import itertools

from hypothesis import strategies as st

from seirgui.scenario.curves import (
    INTERPOLATIONS,
    TAILS,
    Constant,
    Exponential,
    Formula,
    Gamma,
    Lognormal,
    Points,
    Ramp,
    Weibull,
)
from tests.support import scenario


def log_uniform(low, high):
    return st.floats(0, 1).map(lambda x: low * (high / low) ** x)


@st.composite
def points(draw):
    gaps = draw(st.lists(log_uniform(0.01, 5), min_size=2, max_size=10))
    values = [draw(st.just(0.0) | st.floats(0.01, 1)) for _ in gaps]
    values[0] = max(values[0], 0.1)
    return Points(
        tuple(itertools.accumulate(gaps)),
        tuple(values),
        draw(st.sampled_from(INTERPOLATIONS)),
        draw(st.sampled_from(TAILS)),
        draw(log_uniform(0.01, 10)),
    )


curves = st.one_of(
    points(),
    st.builds(Constant, st.floats(0.1, 1)),
    st.builds(Exponential, log_uniform(0.01, 5)),
    st.builds(Ramp, log_uniform(0.01, 5)),
    st.builds(
        lambda shape, mean, spread: shape(mean, mean * spread),
        st.sampled_from([Gamma, Weibull, Lognormal]),
        log_uniform(1, 10),
        st.floats(0.05, 1),
    ),
    st.builds(Formula, st.sampled_from(["a*exp(1-a/3)/3", "1 < a < 4"]), st.floats(5, 40)),
)


@st.composite
def renewal_scenarios(draw):
    base = scenario(draw(st.sampled_from(["seir-drawn", "sei-smooth"])))
    people, death = draw(log_uniform(1, 1e10)), draw(log_uniform(1e-3, 0.1))
    changes = {
        "parameters.recruitment": people * death,
        "parameters.death": death,
        "parameters.progression": draw(log_uniform(0.05, 20)),
        "initial.S": people,
        "initial.E": people * draw(log_uniform(1e-8, 0.1)),
        "initial.I": people * draw(st.sampled_from([0, 1e-3])),
    }
    return base.with_values(changes).with_curve("infectivity", draw(curves))


@st.composite
def latency_scenarios(draw):
    changes = {
        "parameters.birth": draw(log_uniform(0.02, 2)),
        "parameters.transmission": draw(log_uniform(0.1, 50)),
        "parameters.removal": draw(log_uniform(0.05, 20)),
        "parameters.survival": draw(st.floats(0, 1)),
        "parameters.latency": draw(st.sampled_from([0, 1e-9]) | log_uniform(0.01, 3)),
    }
    return scenario("latency-concave").with_values(changes)


scenarios = renewal_scenarios() | latency_scenarios()
