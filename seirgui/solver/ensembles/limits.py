"""Limits on the work of stochastic runs, and the smaller scenario to offer beyond them."""

import contextlib
import math

import numpy as np

from seirgui.scenario.curves import ZERO
from seirgui.scenario.errors import InputError
from seirgui.scenario.models.renewal import HISTORY, PAST, UNDER_WAY
from seirgui.scenario.quantity import TIME_UNITS, duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.time_zero import with_interventions_earlier, with_time_zero_at
from seirgui.solver.stochastic.model import MAX_CASES, MAX_EVENTS, MAX_RUN_EVENTS, whole
from seirgui.solver.system import System

LIVE_EVENTS = 1e8  # for a chart: a few seconds
MAX_ROWS = 5e7  # runs × output times, which are all kept for the quantiles
_FEWEST_RUNS = 20  # fewer make no band
_FEWEST_PEOPLE = 500  # a smaller population is hardly the same epidemic
_USUAL_PEOPLE = 1e4
_SEARCHED_TIMES = 2000
_SETUP_EVENTS = 5e3  # starting and recording a run costs as much as this many events


class Unsuitable(InputError):
    """The runs are too much work, or have no case. `instead` is a scenario that would do."""

    def __init__(self, cause: str, offer: str, asked: Scenario, instead: Scenario) -> None:
        super().__init__(f"{cause}; {offer} ({', '.join(_settings(asked, instead))})")
        self.cause = cause
        self.offer = offer
        self.instead = instead


def _settings(asked: Scenario, instead: Scenario) -> list[str]:
    """List what differs in the scenario on offer, as `--set` takes it."""
    keys = [key for key in instead.quantities() if key in asked.quantities()]
    settings = [f"{key}={instead[key]:.6g}" for key in keys if instead[key] != asked[key]]
    settings += [f"{k}={word}" for k, word in instead.choices.items() if word != asked.choices[k]]
    if instead.start_date != asked.start_date:
        settings.append(f"start_date={instead.start_date}")
    return settings


def affordable_runs(system: System, all_or_none: bool = False) -> int:
    """Return how many runs to make, or raise `Unsuitable` before any work is done.

    A chart may get fewer runs than were asked for. With `all_or_none`, it is all or an error.
    """
    scenario = system.scenario
    wanted = int(system.stochastic.settings.runs)
    if _first_cases(system) == 0 and not system.why_nothing_spreads:
        raise _too_few(system)
    if all_or_none and wanted * scenario["run.samples"] > MAX_ROWS:
        raise InputError(f"runs × run.samples passes {rounded(MAX_ROWS)}; lower one of them")
    budget = MAX_EVENTS if all_or_none else LIVE_EVENTS
    least = wanted if all_or_none else min(wanted, _FEWEST_RUNS)
    if _overload(system, budget / least) > 1:
        raise _too_many(system, budget / wanted, least)
    if all_or_none:
        return wanted
    return min(wanted, int(budget / (system.stochastic.events + _SETUP_EVENTS)))


def _first_cases(system: System) -> float:
    return system.stochastic.first["E"] + system.stochastic.first["I"]


def _overload(system: System, events: float) -> float:
    """Return by what factor one run passes this budget of events, or the limit on cases."""
    too_many_events = system.stochastic.events / min(events, MAX_RUN_EVENTS)
    return max(too_many_events, _first_cases(system) / MAX_CASES)


def _too_few(system: System) -> Unsuitable:
    """Build the refusal of a start that rounds to no case at all."""
    cause = "with whole people, the start has less than one case"
    with contextlib.suppress(InputError):  # an intervention may act before there is a whole case
        if later := _start_at_first_case(system):
            wait, instead = later
            offer = f"start {duration(wait, system.scenario.time_unit)} later, at the first case"
            if _case_total(instead) < _case_total(system.scenario):
                offer += ", without the earlier data"
            return Unsuitable(cause, offer, system.scenario, instead)
    size = sum(system.solution().at(name, 0.0) for name in _head_counts(system))
    instead = system.stochastic.resized(max(_USUAL_PEOPLE / size, 1.0))
    offer = f"start with a case among {rounded(max(_USUAL_PEOPLE, size))} people"
    return Unsuitable(cause, offer, system.scenario, instead)


def _start_at_first_case(system: System) -> tuple[float, Scenario] | None:
    """Move time 0 to when one person is infected, which keeps the epidemic on its dates.

    Return how much later that is, and the scenario. None if the model cannot start there.
    """
    scenario = system.scenario
    if PAST not in scenario.model.choices or system.interventions.vaccinates:
        return None
    solution = system.solution()
    times = np.linspace(0.0, system.end, _SEARCHED_TIMES)
    infected = solution.column("E", times) + solution.column("I", times)
    if infected.max() < 1:
        return None
    after = int(np.argmax(infected >= 1))
    wait = float(np.interp(1.0, infected[after - 1 : after + 1], times[after - 1 : after + 1]))
    if scenario.start_date:  # which is a whole day
        days = TIME_UNITS[scenario.time_unit]
        wait = round(wait * days) / days
    else:
        wait = float(f"{wait:.3g}")
    values = {f"initial.{name}": whole(solution.at(name, wait)) for name in system.compartments}
    values |= {"initial.E": 0.0, "initial.I": 1.0, "run.end": system.end - wait}
    if scenario["parameters.death"] == 0:  # in a closed population, S(0) also sets R₀
        values["initial.S"] = scenario["initial.S"]
    later = with_interventions_earlier(with_time_zero_at(scenario, wait), wait)
    later = later.with_curve(HISTORY.key, ZERO).with_choice(PAST.key, UNDER_WAY)
    return wait, later.with_values(values)


def _case_total(scenario: Scenario) -> float:
    return float(np.nansum(scenario.observed.arrays()[1])) if scenario.observed else 0.0


def _head_counts(system: System) -> list[str]:
    return [name for name in system.head_counts or system.compartments if name != "N"]


def _too_many(system: System, events: float, runs: int) -> Unsuitable:
    """Build the refusal of too much work, with an offer that fits `events` in each run."""
    scenario = system.scenario
    size = sum(system.stochastic.first.values())
    cause = _overload_cause(system, runs)
    fewer = size / _overload(system, events)
    if fewer >= _FEWEST_PEOPLE:
        fewer = 10 ** math.floor(math.log10(fewer))
        instead = system.stochastic.resized(fewer / size)
        offer = f"use {rounded(fewer)} people{_other_cases(system, type(system)(instead))}"
        return Unsuitable(cause, offer, scenario, instead)
    # In a population that grows or turns over, the work comes from the length of the run.
    shorter = type(system)(system.stochastic.resized(min(_USUAL_PEOPLE / max(size, 1), 1.0)))
    for _ in range(60):
        if _overload(shorter, events) <= 1 or shorter.end < 1e-8:
            break
        shorter = type(system)(
            shorter.scenario.with_values({"run.end": float(f"{0.6 * shorter.end:.2g}")})
        )
    people = rounded(sum(shorter.stochastic.first.values()))
    end = duration(shorter.end, scenario.time_unit)
    offer = f"use {people} people for {end}{_other_cases(system, shorter)}"
    return Unsuitable(cause, offer, scenario, shorter.scenario)


def _overload_cause(system: System, runs: int) -> str:
    """Name the limit that is passed. Fewer runs help only if it is the limit on all the runs."""
    if _first_cases(system) > MAX_CASES:
        return (
            f"the start has {rounded(_first_cases(system))} infected people, and a stochastic run "
            f"can start with at most {rounded(MAX_CASES)}"
        )
    events = system.stochastic.events
    if not math.isfinite(events):
        return "even one run is too much work"
    about = rounded(float(f"{events:.2g}"))
    if events > MAX_RUN_EVENTS or runs == 1:
        return f"even one run, of about {about} events, is too much work"
    return f"{runs:,} runs of about {about} events each are too much work"


def _other_cases(asked: System, instead: System) -> str:
    """Word the offer's number of first cases if it differs, because that changes the odds."""
    if _first_cases(instead) == _first_cases(asked):
        return ""
    return f", {rounded(_first_cases(instead))} infected"
