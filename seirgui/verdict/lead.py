"""What the window says before the verdict is unfolded: a few numbers, and every caveat.

With R₀ and the headline, there are at most three numbers. A caveat has none, so it is never
left out to make room.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from seirgui.job import Job
from seirgui.scenario.quantity import duration, percent, rounded
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.long_run.outbreak import Certainty, Outbreak
from seirgui.solver.outcome import LongRunOutcome
from seirgui.solver.system import System
from seirgui.verdict.facts import Fact, growing_subject, long_time

_NUMBERS_BESIDE_R0 = 2
_NEGLIGIBLE = 0.01  # the share of all infections that may follow the last whole person


class Lead(NamedTuple):
    """The short form of a verdict, or of what the stochastic runs show."""

    numbers: tuple[Fact, ...] = ()  # the most important first; each text has one number
    caveats: tuple[str, ...] = ()
    room: int = _NUMBERS_BESIDE_R0  # how many numbers the headline leaves room for

    def phrases(self, stochastic: "Lead | None" = None) -> list[str]:
        """Choose what to say, from the start of the outbreak to its end.

        While the stochastic runs are on, one number is kept for them, even before they arrive.
        """
        chosen = self.numbers[: self.room - 1 if stochastic else self.room]
        in_order = sorted(chosen, key=lambda fact: not fact.key.startswith(("first", "early")))
        phrases = [*(fact.text for fact in in_order), *self.caveats]
        if stochastic:
            phrases += [*(fact.text for fact in stochastic.numbers[:1]), *stochastic.caveats]
        return phrases


def lead_of(
    long_run: LongRun,
    outcome: LongRunOutcome,
    outbreak: Outbreak | None,
    facts: Sequence[Fact],
    headline_has_final_size: bool,
    job: Job,
) -> Lead:
    """Choose from a verdict's facts, and shorten them."""
    by_key = {fact.key: fact for fact in facts}
    room = _NUMBERS_BESIDE_R0
    if headline_has_final_size:
        del by_key["final_size"]
        room -= 1
    caveats = list(_caveats(by_key, outcome, outbreak))
    if "invasion" in by_key and (found := long_run.invasion(job)) and not found.is_decided:
        caveats.append(by_key["invasion"].text)
    return Lead(tuple(_numbers(long_run.system, by_key)), tuple(caveats), room)


def stochastic_lead(odds: Sequence[Fact]) -> Lead:
    """Choose from the facts about the stochastic runs. Theory comes first: it has no margin."""
    shares = {fact.key: fact.value for fact in odds}
    numbers = []
    caveats = []
    if "theory" in shares:
        text = f"a large outbreak has a chance of {percent(shares['theory'])}, by theory"
        numbers.append(Fact("theory", shares["theory"], text))
    elif "counted" in shares:
        text = f"large outbreaks in {_share_of_the_runs(shares['counted'])}"
        numbers.append(Fact("counted", shares["counted"], text))
        if "undecided" in shares:
            caveats.append("some others are still small, but going on")
    if "faded" in shares and not numbers:
        text = f"it fades out in {_share_of_the_runs(shares['faded'])}"
        numbers.append(Fact("faded", shares["faded"], text))
    elif shares.get("faded", 0.0) > 0.5:
        caveats.append("most runs have faded out by the end")
    return Lead(tuple(numbers), tuple(caveats))


def _share_of_the_runs(share: float) -> str:
    """Write a counted share without its margin, and so only roughly."""
    if share in (0, 1):
        amount = "all" if share else "none"
    elif not 0.01 <= share <= 0.99:
        amount = "nearly all" if share > 0.5 else "very few"
    else:
        amount = f"about {share:.0%}"
    return f"{amount} of the stochastic runs"


def _numbers(system: System, facts: dict[str, Fact]) -> Iterator[Fact]:
    """Yield the facts that may lead, the most important first."""
    subject = growing_subject(system)
    first = facts.get("first_reproduction")
    contradicts_r0 = first is not None and (first.value > 1) != (system.r0 > 1)
    if lasting := facts.get("lasting_reproduction"):
        yield lasting
    if final_size := facts.get("final_size"):
        yield final_size
    if first and contradicts_r0:
        yield first
    if cycle := facts.get("cycle"):
        yield cycle._replace(text=f"the cycle repeats every {long_time(cycle.value, system)}")
    elif state := facts.get("stability"):
        stability = "stable" if system.known_theory.endemic_is_stable else "unstable"
        text = f"the endemic state, with {rounded(state.value)} infectious, is {stability}"
        yield state._replace(text=text)
    elif level := facts.get(f"level.{system.prevalence}"):
        yield level._replace(text=f"the endemic state has {level.text}")
    for key, when in (("early_rate", "at first"), ("late_rate", "in the end")):
        if rate := facts.get(f"{key}.{subject.column}"):
            verb = subject.verb("double" if rate.value > 0 else "halve")
            length = math.log(2) / abs(rate.value)
            time = duration(length, system.scenario.time_unit, convert=True, digits=2)
            yield rate._replace(text=f"{when}, {subject.words} {verb} in about {time}")
    if "infections" in facts and not system.counts_shares:
        yield facts["infections"]
    if first and not contradicts_r0:
        yield first


def _caveats(
    facts: dict[str, Fact], outcome: LongRunOutcome, outbreak: Outbreak | None
) -> Iterator[str]:
    """Yield what the headline or a number would mislead without."""
    if "unsettled" in facts:
        yield "this run was not seen to settle"
    if "late_peak" in facts:
        yield "the infection is highest after the end of this run"
    below = facts.get("below_one_person")
    if "trough" in facts:
        yield facts["trough"].text
    elif below and (outcome.end != "dies_out" or _goes_on_after(below.value, outbreak)):
        when = "falls" if below.value else "starts"
        yield f"the infection {when} below one person, where a real outbreak would end"
    if "population_rate" in facts and facts["population_rate"].value < 0:
        yield facts["population_rate"].text


def _goes_on_after(time: float, outbreak: Outbreak | None) -> bool:
    """Return whether a notable part of the infections comes after this time, or might do so."""
    if outbreak is None or outbreak.peak_certainty is not Certainty.FINAL:
        return True
    solution = outbreak.solution
    total = solution.at("cumulative_infections", solution.end)
    so_far = solution.at("cumulative_infections", min(time, solution.end))
    return total - so_far > max(_NEGLIGIBLE * total, 1.0)
