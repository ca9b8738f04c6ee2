"""Births and deaths for a population that has none, from how long its people live."""

from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_TIME
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.units import TIME, Conversion
from seirgui.solver.models import system_for
from seirgui.solver.run import Run

# Its limits keep the death rate within its own, in every time unit.
LIFETIME = Quantity("lifetime", "", "lifetime", "years", MAX_TIME / 1e3, 1e-6)


def lacks_births(scenario: Scenario) -> bool:
    turnover = scenario.model.turnover
    return turnover is not None and scenario[turnover.births] == 0


def with_lifetime(scenario: Scenario, years: float) -> Scenario:
    """People die after `years` on average, and as many are born as die without the disease."""
    turnover = scenario.model.turnover
    if turnover is None:
        raise InputError(f"the {scenario.model.name} model has no births")
    rate = 1 / Conversion("year", scenario.time_unit).number(LIFETIME.checked(years), TIME)
    mortal = scenario.with_values({turnover.deaths: rate})
    size = _size_at_start(mortal)
    if size == 0:
        raise InputError("there is nobody at the start; enter some people first")
    return mortal.with_values({turnover.births: rate * size})


def _size_at_start(scenario: Scenario) -> float:
    """Read from a run of no length, since a history leaves people in the compartments too."""
    instant = scenario.quantity("run.end").minimum
    system = system_for(scenario.with_values({"run.end": instant, "run.samples": 2}))
    run = Run(system)
    return float(f"{sum(run[name][0] for name in system.compartments):.12g}")
