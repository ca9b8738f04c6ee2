"""The sweeps that a chart uses."""

from dataclasses import replace

from seirgui.charts.view import View
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.solver.batches.sweep import Sweep


def usual_sweeps(scenario: Scenario, count: int) -> tuple[Sweep, ...]:
    keys = scenario.model.level_key, scenario.model.second_key
    return tuple(Sweep.around(scenario, key) for key in keys[:count])


def chosen_sweeps(scenario: Scenario, view: View, count: int) -> tuple[Sweep, ...]:
    if view.sweeps and len(view.sweeps) != count:
        raise InputError(f"this chart varies {count} number(s), not {len(view.sweeps)}", "vary")
    sweeps = view.sweeps or usual_sweeps(scenario, count)
    if len({sweep.key for sweep in sweeps}) < count:
        raise InputError("choose two different numbers to vary", "vary")
    return tuple(replace(sweep, log=sweep.log or view.log) for sweep in sweeps)
