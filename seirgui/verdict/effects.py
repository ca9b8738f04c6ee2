"""What the interventions did, against the same run, seasons included, without them."""

import math
from typing import NamedTuple

from seirgui.job import Job
from seirgui.scenario.quantity import duration, percent, rounded
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.long_run.outbreak import Certainty, Outbreak
from seirgui.solver.solution import Peak
from seirgui.solver.system import System
from seirgui.verdict.facts import Fact

_SOLVER_ERROR = 2e-6  # of the larger number: a smaller difference has no sign that can be trusted
_UNNOTICED = 1e-4  # the share of a total that may come after the run, and need no mention
_TOTALS = {"cumulative_infections": "infections", "disease_deaths": "deaths"}
_PEAK_NAMES = {"incidence": "new infections"}


class Effects(NamedTuple):
    """The facts, under a heading that says over which time they are counted."""

    heading: str = ""
    facts: tuple[Fact, ...] = ()

    def __str__(self) -> str:
        return (
            f"{self.heading}: {' · '.join(fact.text for fact in self.facts)}" if self.facts else ""
        )


def effects(run: LongRun, baseline: LongRun, job: Job, peak_column: str | None) -> Effects:
    """Compare the totals, and the peak of one column.

    Totals are counted to the end of the outbreak where both outbreaks end, and otherwise to the end
    of the run. A total's value is the number averted, and a peak's value is the ratio of the two.
    """
    system = run.system
    outbreaks = run.quick_outbreak(job), baseline.quick_outbreak(job)
    shown = system.solution(job), baseline.system.solution(job)
    both_end = all(outbreak.is_over for outbreak in outbreaks)
    facts, runs_on = [], False
    for column, words in _TOTALS.items():
        totals = [solution.at(column, solution.end) for solution in shown]
        if both_end:
            final = [outbreak.total(column) for outbreak in outbreaks]
            for so_far, in_the_end in zip(totals, final, strict=True):
                runs_on |= not math.isclose(so_far, in_the_end, rel_tol=_UNNOTICED)
            totals = final
        if 0 < sum(totals) < math.inf:
            facts.append(_averted(column, words, *totals))
    if peak_column:
        followed = run.known_outbreak(job), baseline.known_outbreak(job)
        facts += _peak_ratio(run, baseline, followed, peak_column)
    heading = "Interventions"
    if not both_end:
        heading += f", in these {duration(system.end, system.scenario.time_unit)}"
    elif runs_on:
        heading += ", over the whole outbreak"
    return Effects(heading, tuple(facts))


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_SOLVER_ERROR)


def _averted(column: str, words: str, total: float, baseline: float) -> Fact:
    key = f"averted.{column}"
    if _same(total, baseline):
        return Fact(key, 0.0, f"no {words} averted")
    if total > baseline:
        return Fact(key, baseline - total, f"{rounded(total - baseline)} more {words}")
    text = f"{rounded(baseline - total)} {words} averted ({percent(1 - total / baseline)})"
    return Fact(key, baseline - total, text)


def _peak_ratio(
    run: LongRun, baseline: LongRun, outbreaks: tuple[Outbreak, Outbreak], column: str
) -> list[Fact]:
    name = _PEAK_NAMES.get(column, column)
    systems = run.system, baseline.system
    # Where the compartments are shares, a head count can go on rising with the population.
    is_bounded = not run.system.counts_shares or column in run.system.compartments
    is_final = all(each.peak_certainty is Certainty.FINAL for each in outbreaks)
    if is_final and (is_bounded or all(each.is_over for each in outbreaks)):
        peaks = [outbreak.peak_of(column) for outbreak in outbreaks]
        subject = f"the peak of {name}"
        if any(not peak.time <= run.system.end for peak in peaks):
            subject += ", even after this run,"
    else:
        peaks = [_highest(system, column) for system in systems]
        subject = f"the highest level of {name} so far"
    if not 0 < peaks[1].height < math.inf or not math.isfinite(peaks[0].height):
        return []
    ratio = peaks[0].height / peaks[1].height
    change = f"{percent(abs(1 - ratio))} {'lower' if ratio < 1 else 'higher'}"
    if ratio >= 2:
        change = f"{rounded(ratio)} times as high"
    elif abs(1 - ratio) < 100 * _SOLVER_ERROR:
        change = "the same"
    return [Fact(f"peak_ratio.{column}", ratio, f"{subject} is {change}")]


def _highest(system: System, column: str) -> Peak:
    solution = system.solution()
    return solution.peak if column == system.prevalence else solution.peak_of(column)
