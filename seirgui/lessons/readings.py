"""The numbers that a check can ask about."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models import system_for
from seirgui.solver.study import Study
from seirgui.solver.system import Generation

_FUNCTIONAL = "U"  # a lesson's name for the Lyapunov functional of any model


@dataclass(frozen=True)
class Reading:
    """`read` raises InputError, with the reason, where the number does not exist."""

    name: str
    read: Callable[[Study, Job], float]
    is_time: bool = False

    def worded(self, value: float, time_unit: str, digits: int = 3) -> str:
        if self.is_time and digits == 3:
            return duration(value, time_unit)
        return rounded(value, digits) + (f" {time_unit}s" if self.is_time else "")


def _doubling_time(study: Study, job: Job) -> float:
    time = study.doubling_time(job)
    if time is None:
        raise InputError("the outbreak does not grow")
    return time


def _generation(study: Study) -> Generation:
    if study.system.generation is None:
        raise InputError("nobody transmits, or somebody does for ever")
    return study.system.generation


def _final_size(study: Study, _: Job) -> float:
    if study.theory.final_size is None:
        raise InputError("it needs a closed population, and R₀ above 1")
    return study.theory.final_size


def _endemic(study: Study) -> dict[str, float]:
    if study.theory.endemic is None:
        raise InputError("there is no endemic state")
    return study.theory.endemic


def _endemic_root(study: Study, job: Job) -> complex:
    _endemic(study)
    root = study.theory.settling_root(job)
    if root is None:
        raise InputError("no root was found")
    return root


def _period(study: Study, job: Job) -> float:
    swing = _endemic_root(study, job).imag
    return 2 * math.pi / swing if swing else math.inf


def _halving_time(study: Study, job: Job) -> float:
    decay = -_endemic_root(study, job).real
    return math.log(2) / decay if decay > 0 else math.inf


def _own(key: str) -> Callable[[Study, Job], float]:
    def read(study: Study, _: Job) -> float:
        numbers = study.theory.own_numbers()
        if key not in numbers:
            raise InputError("this model does not have it")
        return numbers[key]

    return read


READINGS = {
    "R0": Reading("R₀", lambda study, _: study.system.r0),
    "doubling_time": Reading("The doubling time", _doubling_time, True),
    "generation_mean": Reading(
        "The mean generation interval", lambda study, _: _generation(study).mean, True
    ),
    "peak": Reading("The peak", lambda study, job: study.system.solution(job).peak.height),
    "peak_time": Reading(
        "The time of the peak", lambda study, job: study.system.solution(job).peak.time, True
    ),
    "final_size": Reading("The final size", _final_size),
    "endemic_prevalence": Reading(
        "The endemic prevalence", lambda study, _: _endemic(study)[study.system.prevalence]
    ),
    "period": Reading("The wave period", _period, True),
    "halving_time": Reading("The halving time of the waves", _halving_time, True),
    "tangents": Reading("The number of tangents from P", _own("tangents")),
    "cusps": Reading("The number of cusps", _own("cusps")),
    "undelayed_R0": Reading("γ/(b+α)", _own("undelayed_R0")),
}


def number_named(key: str, known_to: Scenario) -> Reading:
    """A number of the scenario itself, such as `parameters.recovery`."""
    quantity = known_to.quantity(key)
    role = known_to.model.role(key.partition(".")[0])
    label = f"The {quantity.label}" + (f" of {role.symbol}" if role else "")

    def read(study: Study, _: Job) -> float:
        if study.scenario.model is not known_to.model or key not in study.scenario.quantities():
            raise InputError("this model or shape has no such number")
        return study.scenario[key]

    return Reading(label, read, quantity.unit == "{t}s")


def series_names(scenario: Scenario) -> list[str]:
    """What can be read at an age or a time."""
    system = system_for(scenario)
    functional = [_FUNCTIONAL] if system.theory else []
    return [*scenario.curves, *system.compartments, *system.head_counts, *functional]


def series_at(key: str, at: float, known_to: Scenario) -> Reading:
    """A curve at an age, or a compartment or the Lyapunov functional U at a time."""
    where, role = np.array([at]), known_to.model.role(key)

    def read(study: Study, job: Job) -> float:
        system = study.system
        if key not in series_names(study.scenario):
            raise InputError("this model does not have it")
        if role:
            return float(study.scenario.curves[key](where)[0])
        if at > system.end:
            raise InputError("the run ends too soon")
        if key != _FUNCTIONAL:
            return system.solution(job).at(key, at)
        functional = study.theory.lyapunov(system.solution(job))
        value = float(functional(where)[functional.symbol][0])
        if math.isnan(value):
            raise InputError("it is not defined while index cases transmit")
        return value

    name = role.symbol.replace("a)", f"{rounded(at)})") if role else f"{key}({rounded(at)})"
    return Reading(name, read)
