"""Every claim of the verdict, Compare and the lessons' numbers, against a long simulation."""

import collections

import numpy as np

from seirgui.files.scenario_file import dumps
from tests.support.odd import odd_scenario, with_odd_measures
from tests.support.witness import Witness, check


def kinds_checked(scenarios):
    checked = collections.Counter()
    for scenario in scenarios:
        witness = Witness(scenario)
        try:
            check(witness, checked)
        except AssertionError as error:
            error.add_note(f"{witness.verdict}\n{dumps(scenario)}")
            raise
    return checked


def test_every_claim_against_a_long_run():
    rng = np.random.default_rng(0)
    checked = kinds_checked(odd_scenario(rng) for _ in range(2000))
    # Three starts, three more ends, three bases and eleven kinds of fact: each is met often.
    assert len(checked) == 20
    assert min(checked.values()) > 30


def test_every_claim_under_measures():
    rng = np.random.default_rng(0)

    def measured(recurring):
        random = odd_scenario(rng)
        return with_odd_measures(random, rng, 2.0 if random.curves else 0.25, recurring)

    checked = kinds_checked(measured(n % 8 == 0) for n in range(400))
    kinds = "lasting_reproduction", "coverage", "averted", "peak_ratio", "gap_rate", "paper"
    assert min(checked[kind] for kind in kinds) > 15
