"""The verdict's first sentence, which tells the story of the whole run."""

import math
from typing import Literal, NamedTuple

from seirgui.job import Job
from seirgui.scenario.quantity import percent
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.long_run.outbreak import Outbreak
from seirgui.solver.long_run.waves import later_wave
from seirgui.solver.outcome import AT_THRESHOLD, Ending, LongRunOutcome
from seirgui.solver.system import System
from seirgui.verdict.facts import Fact
from seirgui.verdict.outcomes import NO_SPREAD, ending_text

Start = Literal["no_infection", "grows", "shrinks"]


class Headline(NamedTuple):
    """The sentence, and whether it states the final size."""

    text: str
    has_final_size: bool = False


def start_of(system: System) -> Start:
    if system.why_nothing_spreads:
        return "no_infection"
    return "grows" if system.first_reproduction > 1 else "shrinks"


def headline(
    long_run: LongRun,
    outcome: LongRunOutcome,
    outbreak: Outbreak | None,
    later: tuple[Fact, ...],
    job: Job,
) -> Headline:
    """Tell the start, any large later wave, and the end. `later` holds the long-run facts."""
    system = long_run.system
    if reason := system.why_nothing_spreads:
        story = Headline(NO_SPREAD[reason])
        if outcome.end == "no_infection":
            return story
    else:
        story = _story(system, outcome, outbreak, later)
    ending = ending_text(outcome, system)
    if _cases_outgrow_their_share(long_run, outcome, job):
        ending += ", but cases rise with the population"
    return story._replace(text=f"{story.text}; in the long run, {ending}")


def _story(
    system: System, outcome: LongRunOutcome, outbreak: Outbreak | None, later: tuple[Fact, ...]
) -> Headline:
    subject = "the infectious share" if system.counts_shares else "the outbreak"
    wave = later_wave(outbreak.solution, system.prevalence) if outbreak else None
    if abs(system.first_reproduction - 1) <= AT_THRESHOLD:
        story = f"{subject} starts on the threshold"
    elif start_of(system) == "grows":
        return Headline(
            f"{subject} grows, falls, then rises higher" if wave else f"{subject} grows"
        )
    elif wave or outcome.end != "dies_out" or _can_grow_again(system, outcome, outbreak):
        story = f"{subject} shrinks for now"
    else:
        story = f"{subject} shrinks"
    if wave is None:
        return Headline(story)
    attack_rate = next((fact.value for fact in later if fact.key == "final_size"), None)
    if attack_rate is None:
        return Headline(f"{story}, then grows")
    return Headline(f"{story}, then grows to infect {percent(attack_rate)}", has_final_size=True)


def _can_grow_again(system: System, outcome: LongRunOutcome, outbreak: Outbreak | None) -> bool:
    """Return whether R(t) passes 1 later on, or might do so after the part that was solved."""
    if outcome.ending is Ending.RUNS_OUT_OF_SUSCEPTIBLES:
        return True
    if outbreak is None:
        return outcome.ending is Ending.BURNS_OUT or system.interventions.acts
    solution = outbreak.solution
    is_cut_short = solution.end < system.interventions.last_change
    return is_cut_short or bool(solution.column("R_t", solution.step_times).max() > 1)


def _cases_outgrow_their_share(long_run: LongRun, outcome: LongRunOutcome, job: Job) -> bool:
    """Return whether the population grows faster than the infectious share dies out."""
    theory = long_run.system.steady_theory
    if outcome.end != "dies_out" or theory is None or theory.population_growth(0.0) <= 0:
        return False
    fading = -math.inf
    if long_run.needs_invasion:
        if invasion := long_run.invasion(job):
            fading = invasion.rate
    elif (root := theory.leading_root("disease_free", job)) is not None:
        fading = root.real
    return fading + theory.population_growth(0.0) > 1e-9 * abs(fading)
