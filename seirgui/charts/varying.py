"""The sweeps that a chart uses."""

from dataclasses import replace

from seirgui.charts.view import View
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.solver.batches.sweep import Sweep

# Beside transmission, the first of these that the model has.
_SECOND_KEYS = ("parameters.recovery", "parameters.latency", "parameters.max_age")


def usual_sweeps(scenario: Scenario, count: int) -> tuple[Sweep, ...]:
    second = next(key for key in _SECOND_KEYS if key in scenario.values)
    return tuple(Sweep.around(scenario, key) for key in (scenario.model.level_key, second)[:count])


def chosen_sweeps(scenario: Scenario, view: View, count: int) -> tuple[Sweep, ...]:
    if view.sweeps and len(view.sweeps) != count:
        raise InputError(f"this chart varies {count} number(s), not {len(view.sweeps)}", "vary")
    sweeps = view.sweeps or usual_sweeps(scenario, count)
    if len({sweep.key for sweep in sweeps}) < count:
        raise InputError("choose two different numbers to vary", "vary")
    return tuple(replace(sweep, log=sweep.log or view.log) for sweep in sweeps)
