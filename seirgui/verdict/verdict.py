"""The verdict: what happens now, what happens in the long run, and how each is known."""

import contextlib
import math
from dataclasses import dataclass, replace

from seirgui.job import Job
from seirgui.scenario.errors import InputError
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.outcome import LongRunOutcome
from seirgui.solver.solution import Solution
from seirgui.verdict.effects import Effects, effects
from seirgui.verdict.facts import Fact
from seirgui.verdict.headline import Start, headline, start_of
from seirgui.verdict.lead import Lead, lead_of
from seirgui.verdict.long_run import long_run_facts, quick_long_run_facts
from seirgui.verdict.numbers import beside_one
from seirgui.verdict.outcomes import BASIS_HEADINGS, grounds_text, open_question
from seirgui.verdict.start import SAME_RATE, start_facts
from seirgui.verdict.warnings import input_warnings, run_warnings


@dataclass(frozen=True)
class Verdict:
    """Everything that is said about a scenario, above the plots and by `seirgui run`."""

    r0: float
    start: Start
    outcome: LongRunOutcome
    headline: str
    lead: Lead  # what the window says until the verdict is unfolded
    now: tuple[Fact, ...]  # about the start, and about the run as it is shown
    effects: Effects
    later: tuple[Fact, ...]  # about the long run
    reason: str  # the theorem behind the outcome, or why there is none
    open_question: str
    warnings: tuple[str, ...]
    is_complete: bool = True  # False while the long run is still to be computed

    @property
    def r0_text(self) -> str:
        return beside_one(self.r0)

    def value(self, key: str) -> float | None:
        """Return the number of the fact with this key, if the verdict states it."""
        facts = (*self.now, *self.effects.facts, *self.later)
        return next((fact.value for fact in facts if fact.key == key), None)

    def findings(self) -> list[tuple[str, str]]:
        """Return the lines of facts, each as a heading and a text."""
        parts = {"Now": self.now, self.effects.heading: self.effects.facts, "Long run": self.later}
        return [(name, " · ".join(f.text for f in facts)) for name, facts in parts.items() if facts]

    def grounds(self) -> list[tuple[str, str]]:
        """Return the lines on what is known of the long run and what is not, as for `findings`."""
        parts = {BASIS_HEADINGS[self.outcome.basis]: self.reason, "Open": self.open_question}
        return [(heading, text) for heading, text in parts.items() if text]

    def lines(self) -> list[str]:
        """Return the sentences that `seirgui run` prints."""
        rest = [*self.findings(), *self.grounds(), *(("Warning", each) for each in self.warnings)]
        first = f"R₀ = {self.r0_text} · {self.headline}"
        return [first, *(f"{heading}: {text}" for heading, text in rest)]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def without_effects(self) -> "Verdict":
        return replace(self, effects=Effects())


def verdict(long_run: LongRun, baseline: LongRun | None, job: Job, quick: bool = False) -> Verdict:
    """Make the verdict. `baseline` is the same scenario without its interventions, if it has any.

    With `quick`, what would be too slow for a drag is left out.
    """
    system = long_run.system
    warnings = list(input_warnings(system))
    try:
        solution: Solution | None = system.solution(job)
    except InputError as error:  # what the theory says still holds
        solution = None
        warnings.append(f"The run itself could not be solved: {error.reason}.")

    is_complete = not (quick and long_run.is_slow)
    outcome = long_run.outcome(job) if is_complete else long_run.quick_outcome()
    if is_complete:
        later = tuple(long_run_facts(long_run, outcome, solution, job))
    else:
        later = tuple(quick_long_run_facts(long_run, job))
    outbreak, found_effects = None, Effects()
    if solution:
        outbreak = long_run.outbreak(job) if is_complete else long_run.quick_outbreak(job)
        warnings += run_warnings(system, solution, outcome.end == "dies_out" or not is_complete)
    if solution and baseline:
        with contextlib.suppress(InputError):  # the baseline may be too hard to solve
            if is_complete and system.immunity_wanes:
                baseline.outbreak(job)  # so that the peaks are compared over the whole outbreak
            found_effects = effects(long_run, baseline, job, system.prevalence)

    start = start_of(system)
    now: tuple[Fact, ...] = ()
    if start != "no_infection":
        has_final_size = any(fact.key == "final_size" for fact in later)
        has_endemic_level = outcome.end == "endemic" and not system.is_forced
        has_endemic_level |= long_run.needs_attractor
        facts = start_facts(system, solution, job, not (has_final_size or has_endemic_level))
        now = tuple(fact for fact in facts if not any(_repeats(fact, each) for each in later))
    story = headline(long_run, outcome, outbreak, later, job)
    return Verdict(
        r0=system.r0,
        start=start,
        outcome=outcome,
        headline=story.text,
        lead=lead_of(long_run, outcome, outbreak, (*now, *later), story.has_final_size, job),
        now=now,
        effects=found_effects,
        later=later,
        reason=grounds_text(outcome, system),
        open_question=open_question(outcome),
        warnings=tuple(warnings),
        is_complete=is_complete,
    )


def _repeats(early: Fact, late: Fact) -> bool:
    """Return whether an early rate is also the late rate, so that stating it once is enough."""
    same_subject = early.key.replace("early_rate", "late_rate") == late.key
    return same_subject and math.isclose(early.value, late.value, rel_tol=SAME_RATE)
