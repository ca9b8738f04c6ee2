"""The numbers that can be varied: the scenario's own, and R₀."""

import math
from collections.abc import Mapping

from seirgui.scenario.errors import InputError
from seirgui.scenario.models import R0
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.solver.models import system_for

__all__ = ["R0", "r0_of", "value_of", "variables", "varied", "with_r0", "without_past"]


def r0_of(scenario: Scenario) -> float:
    return system_for(scenario).r0


def with_r0(scenario: Scenario, r0: float) -> Scenario:
    """The scenario with its transmission level changed to give this R₀."""
    key = scenario.model.level_key
    per_level = system_for(scenario.with_values({key: 1.0})).r0
    if not 0 < per_level < math.inf:
        cause = "nobody can be infected" if per_level == 0 else "infectiousness never ends"
        raise InputError(f"it cannot be set while {cause}; change the curve or the rates", R0.key)
    return scenario.with_values({key: R0.checked(r0) / per_level})


def without_past(scenario: Scenario) -> Scenario:
    """For sweeps that need no run: at some values, a steady past would exceed the population."""
    for choice in scenario.model.choices:
        if choice.key.startswith("initial."):
            scenario = scenario.with_choice(choice.key, choice.default)
    return scenario


def variables(scenario: Scenario) -> dict[str, Quantity]:
    """What a sweep can vary: R₀, and every number that changes the solution."""
    idle = "run.samples", "chance.", "reporting."
    return {R0.key: R0} | {k: q for k, q in scenario.quantities().items() if not k.startswith(idle)}


def value_of(scenario: Scenario, key: str) -> float:
    return scenario[key]


def varied(scenario: Scenario, changes: Mapping[str, float]) -> Scenario:
    return scenario.with_values(changes)
