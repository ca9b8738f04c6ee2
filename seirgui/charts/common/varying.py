"""Chooses the numbers that a map, a bifurcation diagram or an orbit diagram varies."""

from dataclasses import replace

from seirgui.charts.common.view import View
from seirgui.scenario.errors import InputError
from seirgui.scenario.interventions import Intervention
from seirgui.scenario.scenario import Scenario
from seirgui.solver.sweeps.hopf_range import can_recur, hopf_sweep
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.theory.equilibria import State
from seirgui.solver.variables import R0


def usual_sweeps(scenario: Scenario, count: int, orbit: bool = False) -> tuple[Sweep, ...]:
    """Return `count` default sweeps. A map or an orbit diagram prefers an intervention's keys.

    Where waning immunity gives a Hopf point, the sweeps go through it.
    """
    keys: tuple[str, ...] = scenario.model.transmission_key, scenario.model.second_map_key
    if not orbit and (through_hopf := hopf_sweep(scenario)):
        if count == 1:
            return (through_hopf,)
        other = keys[1] if through_hopf.key in (R0.key, keys[0]) else keys[0]
        return Sweep.around(scenario, other), through_hopf
    for path, section in scenario.paths().items():
        if not isinstance(section, Intervention):
            continue
        if count == 2 and section.map_keys:
            keys = tuple(f"{path}.{key}" for key in section.map_keys)
            break
        if orbit and (preferred := section.orbit_sweep()):
            key = f"{path}.{preferred.key}"
            if preferred.span:
                return (Sweep(key, *preferred.span),)
            return (Sweep.around(scenario, key),)
    return tuple(Sweep.around(scenario, key) for key in keys[:count])


def chosen_state(scenario: Scenario, view: View) -> State:
    """Return the equilibrium that the view asks for, or else the one whose roots can cross."""
    return view.state or ("endemic" if can_recur(scenario) else "disease_free")


def chosen_sweeps(
    scenario: Scenario, view: View, count: int, orbit: bool = False
) -> tuple[Sweep, ...]:
    """Return the `count` sweeps that the view asks for, or else the default ones."""
    if view.sweeps and len(view.sweeps) != count:
        raise InputError(f"this chart varies {count} number(s), not {len(view.sweeps)}", "vary")
    sweeps = view.sweeps or usual_sweeps(scenario, count, orbit)
    if len({sweep.key for sweep in sweeps}) < count:
        raise InputError("choose two different numbers to vary", "vary")
    return tuple(replace(sweep, log=sweep.log or view.log) for sweep in sweeps)
