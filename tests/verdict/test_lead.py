"""The short form of the verdict: at most three numbers, and no caveat left out."""

import math
import re

import numpy as np
import pytest

import seirgui
from seirgui.analysis.study import Study
from seirgui.files.bundled import examples
from seirgui.job import Job
from seirgui.lessons import bundled_lessons, load_lesson
from seirgui.lessons.checks import InRange
from seirgui.lessons.readings import READINGS
from seirgui.scenario.interventions import Restriction
from seirgui.verdict.facts import Fact
from seirgui.verdict.lead import Lead, stochastic_lead
from tests.support import scenario
from tests.support.outbreaks import closed

EXAMPLES = {path.stem: path for paths in examples().values() for path in paths}
NUMBER = re.compile(r"[0-9]+(?:[.\xa0][0-9]+)*(?:×10\S+)?")
BELOW_ONE = "the infection falls below one person, where a real outbreak would end"


def verdict_of(scenario):
    return Study(scenario).verdict(Job())


def odds(**shares):
    return stochastic_lead([Fact(key, share, "") for key, share in shares.items()])


@pytest.mark.parametrize("name", EXAMPLES)
def test_there_are_at_most_three_numbers_with_r0(name):
    verdict = verdict_of(seirgui.load(EXAMPLES[name]))
    for stochastic in (None, Lead(), odds(counted=0.5, undecided=0.1, faded=0.9)):
        text = " ".join([verdict.headline, *verdict.lead.phrases(stochastic)])
        assert len(NUMBER.findall(text)) <= 2, text
    assert verdict.lead.phrases()
    for fact in verdict.lead.numbers:
        assert fact.value == verdict.value(fact.key)


def test_a_number_in_the_headline_counts_and_is_not_repeated():
    held = closed().with_table(Restriction(start=0, reduction=0.7, duration=15))
    verdict = verdict_of(held)
    assert "then grows to infect" in verdict.headline
    assert [each[:14] for each in verdict.lead.phrases()] == ["R(t) starts at"]


def test_the_doubling_time_is_that_of_the_run():
    town = closed()
    [shown] = NUMBER.findall(verdict_of(town).lead.phrases()[0])
    early, later = seirgui.simulate(town, times=np.array([15.0, 20.0]))["incidence"]
    assert float(shown) == pytest.approx(5 / math.log2(later / early), rel=0.1)


def test_the_last_person_is_mentioned_only_if_the_equations_go_on_without_them():
    town = closed().with_values({"run.end": 2000})
    over = verdict_of(town)
    assert over.value("below_one_person")
    assert over.lead.caveats == ()
    stamped_out = town.with_table(Restriction(start=10, reduction=0.95, duration=200))
    assert verdict_of(stamped_out).lead.caveats == (BELOW_ONE,)
    rabies = verdict_of(seirgui.load(EXAMPLES["5-fox-rabies"]))
    assert "persists" in rabies.headline
    assert rabies.lead.phrases(Lead())[-2:] == [BELOW_ONE, "the population shrinks"]


def test_a_final_size_that_lies_beyond_the_plot_says_so():
    verdict = verdict_of(scenario("seir-closed", run={"end": 5}))
    assert "the infection is highest after the end of this run" in verdict.lead.phrases()


@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        ({"counted": 0.46, "theory": 0.5}, ["a large outbreak has a chance of 50%, by theory"]),
        ({"counted": 0.998}, ["large outbreaks in nearly all of the stochastic runs"]),
        ({"faded": 1.0}, ["it fades out in all of the stochastic runs"]),
        (
            {"counted": 0.3, "undecided": 0.1, "faded": 0.6},
            [
                "large outbreaks in about 30% of the stochastic runs",
                "some others are still small, but going on",
                "most runs have faded out by the end",
            ],
        ),
    ],
)
def test_the_stochastic_runs_get_one_number(shares, expected):
    assert Lead().phrases(odds(**shares)) == expected


def test_a_lesson_finds_the_number_that_it_asks_for_without_unfolding():
    facts = {
        "infected": "final_size",
        "final_size": "final_size",
        "R_lasting": "lasting_reproduction",
    }
    keys = {READINGS[measure].compute: key for measure, key in facts.items()}
    asked = [
        (step, keys[check.reading.compute])
        for lesson in map(load_lesson, bundled_lessons())
        for step in lesson.steps
        for check in step.checks
        if isinstance(check, InRange) and check.reading.compute in keys
    ]
    assert len(asked) >= 6
    for step, key in asked:
        verdict = verdict_of(step.solution.edited)
        [fact] = [each for each in verdict.later if each.key == key]
        [number] = NUMBER.findall(fact.text)
        assert number in " ".join([verdict.headline, *verdict.lead.phrases()]), step.title
