"""The current run beside its pins, as a small table."""

from typing import NamedTuple

from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.statements import percent
from seirgui.solver.study import Study
from seirgui.solver.system import System


class Figures(NamedTuple):
    r0: str
    doubling: str
    peak: str
    peak_time: str
    ending: str
    differences: str


HEADINGS = Figures("R₀", "Doubles in", "Peak", "Peak at", "Ends with", "Differs in")


def figures(study: Study, current: Scenario, job: Job) -> Figures:
    system, unit = study.system, study.scenario.time_unit
    peak, doubling = system.solution(job).peak, study.doubling_time(job)
    height = rounded(peak.height)
    people = " person" if height == "1" else " people"
    return Figures(
        rounded(system.r0),
        duration(doubling, unit) if doubling else "–",
        height + (people if system.unit == "people" else ""),
        duration(peak.time, unit),
        _ending(system),
        ", ".join(differences(study.scenario, current)),
    )


def _ending(system: System) -> str:
    theory, end = system.theory, system.fate.end
    if end == "endemic" and (state := system.destination):
        return f"{system.prevalence}* = {rounded(state[system.prevalence])}"
    if theory and theory.share_infected and end != "no_infection":
        return f"{percent(theory.share_infected)} infected"
    return "–" if end == "other" else "no infection"


def differences(scenario: Scenario, current: Scenario) -> list[str]:
    """What `scenario` has otherwise than `current`."""
    model = scenario.model
    if model is not current.model:
        return [f"the {model.name} model"]
    found = [
        role.symbol
        for role in model.curves
        if scenario.curves[role.key] != current.curves[role.key]
    ]
    for key, quantity in model.quantities.items():
        if scenario[key] != current[key] and quantity.symbol:
            found.append(f"{quantity.symbol} = {rounded(scenario[key])}")
    for choice in model.choices:
        if scenario.choices[choice.key] != current.choices[choice.key]:
            found.append(choice.labels[scenario.choices[choice.key]])
    return found + [f"time in {scenario.time_unit}s"] * (scenario.time_unit != current.time_unit)
