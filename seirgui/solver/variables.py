"""The numbers that can be varied: the scenario's own, and R₀."""

import math
from collections.abc import Mapping

from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_RATE
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.solver.models import system_for

R0 = Quantity(
    "R0",
    "R₀",
    "reproduction number",
    "",
    MAX_RATE,
    help="How many people one case infects when everyone is susceptible.",
)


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
    return {R0.key: R0} | {k: q for k, q in scenario.quantities().items() if k != "run.samples"}


def value_of(scenario: Scenario, key: str) -> float:
    return system_for(scenario).r0 if key == R0.key else scenario[key]


def varied(scenario: Scenario, changes: Mapping[str, float]) -> Scenario:
    """Like `Scenario.with_values`, but R₀ can be set too."""
    if R0.key not in changes:
        return scenario.with_values(changes)
    others = {key: value for key, value in changes.items() if key != R0.key}
    return with_r0(scenario.with_values(others), changes[R0.key])
