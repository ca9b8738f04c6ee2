"""The table that compares the current run with the pinned runs."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seirgui.analysis.study import Study
from seirgui.job import Job
from seirgui.scenario.curves import Curve, Duration, Floats
from seirgui.scenario.differences import table_differences
from seirgui.scenario.given_names import distinct_name, with_given_name
from seirgui.scenario.models.immunity import IMMUNITY, LIFELONG
from seirgui.scenario.quantity import duration, percent, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.long_run.outbreak import Certainty
from seirgui.solver.solution import Peak, Solution


class Figures(NamedTuple):
    """The cells of one row of the table, as text."""

    r0: str
    doubling: str
    peak: str
    peak_time: str
    ending: str
    differences: str


HEADINGS = Figures("R₀", "Doubles in", "Peak", "Peak at", "Ends with", "Differs in")
_COLUMN_HEADINGS = {
    "incidence": ("Peak incidence", "Peak at"),
    "cumulative_infections": ("Infections", "Half by"),
    "disease_deaths": ("Deaths", "Half by"),
    "R_t": ("Highest R(t)", "First below 1"),
}
_TOTALS = ("cumulative_infections", "disease_deaths")


def headings(column: str) -> Figures:
    """Return the headings that suit the column on the epidemic's chart."""
    peak, time = _COLUMN_HEADINGS.get(column, (f"Peak of {column}", "Peak at"))
    return HEADINGS._replace(peak=peak, peak_time=time)


def figures(study: Study, current: Scenario, job: Job, column: str = "") -> Figures:
    """Make one row of the table. `column` is what the epidemic's chart shows, by default I."""
    system = study.system
    unit = study.scenario.time_unit
    if not column or study.scenario.model is not current.model:
        column = system.prevalence
    (time, height), is_final = _size_and_time(study, column, job)
    size = rounded(height)
    if column == "incidence":
        size += f" per {unit}"
    elif column != "R_t" and not (system.counts_shares and column in system.compartments):
        size += current.view.worded(" person" if size == "1" else " people")
    doubling = study.doubling_time(job)
    return Figures(
        rounded(system.r0),
        duration(doubling, unit) if doubling else "–",
        size if is_final else f"{size} so far",
        "–" if math.isnan(time) else duration(time, unit),
        _ending(study, job),
        ", ".join(differences(study.scenario, current)),
    )


def _size_and_time(study: Study, column: str, job: Job) -> tuple[Peak, bool]:
    """Find the number and the time for a column, and whether they hold for the whole outbreak.

    They are a peak; or a total and when half of it is reached; or the highest R(t) and when it
    first falls below 1.
    """
    system = study.system
    outbreak = study.long_run.outbreak(job)
    solution = outbreak.solution if outbreak.is_over else system.solution(job)
    if column in _TOTALS:
        total = solution.at(column, solution.end)
        half_way = _first_time(solution, column, lambda y: y > total / 2)
        return Peak(half_way, total), outbreak.is_over
    if column == "R_t":
        below_one = _first_time(solution, column, lambda y: y < 1)
        return Peak(below_one, solution.peak_of(column).height), outbreak.is_over
    follows_prevalence = column == system.prevalence or (
        not system.counts_shares and column in ("incidence", *system.infected)
    )
    if outbreak.is_over or (follows_prevalence and outbreak.peak_certainty is Certainty.FINAL):
        return outbreak.peak_of(column), True
    return solution.peak_of(column), False


def _first_time(solution: Solution, column: str, holds: Callable[[Floats], np.ndarray]) -> float:
    """Find the first time at which a column meets a condition, or NaN if it never does."""
    times = solution.search_times
    for _ in range(4):
        found = holds(solution.column(column, times))
        first = int(np.argmax(found))
        if first == 0:
            return float(times[0]) if found.any() else math.nan
        times = np.linspace(times[first - 1], times[first], 17)
    return float(times[-1])


def _ending(study: Study, job: Job) -> str:
    """Say in a few words how the epidemic ends."""
    system = study.system
    end = study.long_run.outcome(job).end
    if end == "cycles":
        cycle = study.long_run.cycle(job)
        unit = study.scenario.time_unit
        return f"recurs every {duration(cycle.period, unit, convert=True)}" if cycle else "recurs"
    if end == "endemic":
        state = study.long_run.destination(job)
        return (
            f"{system.prevalence}* = {rounded(state[system.prevalence])}" if state else "persists"
        )
    if end != "no_infection" and (attack_rate := study.long_run.attack_rate(job)):
        return f"{percent(attack_rate)} infected"
    if end == "dies_out" and system.immunity_wanes:
        return "dies out"
    return "–" if end == "other" else "no infection"


def _section_difference(key: str, scenario: Scenario, current: Scenario) -> str:
    """Word one difference in an optional table, such as an intervention."""
    ours, theirs = scenario.paths(), current.paths()
    if key in ours:
        return ("other " if key in theirs else "with ") + distinct_name(key, scenario)
    if key in theirs:
        return f"no {distinct_name(key, current)}"
    if key not in scenario.quantities():  # the dispersion of a scenario with no stochastic runs
        return "no superspreading"
    return f"{with_given_name(scenario.quantity(key), scenario).name} = {rounded(scenario[key])}"


def _immunity_differences(ours: Curve, theirs: Curve) -> list[str]:
    """Word how one immunity curve differs from another."""
    if ours == theirs:
        return []
    if LIFELONG in (ours, theirs):
        return ["lifelong immunity" if ours == LIFELONG else "waning immunity"]
    if not (isinstance(ours, Duration) and isinstance(theirs, Duration)):
        return [IMMUNITY.symbol]
    return [
        f"immunity {name} = {rounded(ours.number(key))}"
        for key, name in (("mean", "mean"), ("sd", "SD"), ("level", "level"))
        if ours.number(key) != theirs.number(key)
    ]


def differences(scenario: Scenario, current: Scenario) -> list[str]:
    """List in words how `scenario` differs from `current`."""
    model = scenario.model
    if model is not current.model:
        return [f"the {model.name} model"]
    found = []
    for role in model.curves:
        ours, theirs = scenario.curves[role.key], current.curves[role.key]
        if role is IMMUNITY:
            found += _immunity_differences(ours, theirs)
        elif ours != theirs:
            found.append(role.symbol)
    for key, quantity in model.quantities.items():
        if scenario[key] != current[key] and quantity.symbol:
            found.append(f"{quantity.symbol} = {rounded(scenario[key])}")
    for choice in model.choices:
        if choice.curve and LIFELONG in (each.curves[choice.curve] for each in (scenario, current)):
            continue  # nobody's immunity wanes
        if scenario.choices[choice.key] != current.choices[choice.key]:
            words = choice.labels[scenario.choices[choice.key]]
            found.append(f"waning for {words}" if choice.curve else words)
    found += [
        _section_difference(key, scenario, current) for key in table_differences(scenario, current)
    ]
    if scenario.time_unit != current.time_unit:
        found.append(f"time in {scenario.time_unit}s")
    return found
