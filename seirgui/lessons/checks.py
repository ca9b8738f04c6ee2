"""The three kinds of check: a number in a range, what was changed, and what was pinned."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from seirgui.lessons.readings import Reading
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models import system_for
from seirgui.solver.study import Study


@dataclass(frozen=True)
class CheckResult:
    passed: bool
    text: str


@dataclass(frozen=True, kw_only=True)
class Check(ABC):
    text: str = ""  # the author's wording of the goal, in place of the usual one

    def result(self, start: Scenario, study: Study, job: Job) -> CheckResult:
        try:
            passed, state = self.judge(start, study, job)
        except InputError as error:
            passed, state = False, error.reason
        except (ArithmeticError, ValueError):
            passed, state = False, "it cannot be computed for such extreme numbers"
        goal = self.text or self.goal(start)
        return CheckResult(passed, f"{goal} ({state})" if state else goal)

    @abstractmethod
    def goal(self, start: Scenario) -> str: ...

    @abstractmethod
    def judge(self, start: Scenario, study: Study, job: Job) -> tuple[bool, str]:
        """Whether the goal is met, and how things stand."""


@dataclass(frozen=True)
class InRange(Check):
    """The bounds are strict, unless they are equal."""

    reading: Reading
    above: float | None
    below: float | None

    def holds(self, value: float) -> bool:
        if self.above is not None and self.above == self.below:
            return math.isclose(value, self.above)
        return (self.above is None or value > self.above) and (
            self.below is None or value < self.below
        )

    def goal(self, start: Scenario) -> str:
        def worded(value: float | None, unit: bool = True) -> str:
            is_time = unit and self.reading.is_time
            return f"{value:g}" + (f" {start.time_unit}" + "s" * (value != 1) if is_time else "")

        if self.above == self.below:
            where = worded(self.above)
        elif self.above is None:
            where = f"below {worded(self.below)}"
        elif self.below is None:
            where = f"above {worded(self.above)}"
        else:
            where = f"between {worded(self.above, unit=False)} and {worded(self.below)}"
        return f"{self.reading.name} is {where}"

    def judge(self, start: Scenario, study: Study, job: Job) -> tuple[bool, str]:
        unit = study.scenario.time_unit
        if self.reading.is_time and unit != start.time_unit:
            return False, f"this step counts time in {start.time_unit}s"
        value = self.reading.read(study, job)
        passed = self.holds(value)
        # Enough digits that "below 1 (now 1)" never stands beside a tick.
        digits = next((n for n in range(3, 9) if self.holds(float(f"{value:.{n}g}")) == passed), 9)
        return passed, f"now {self.reading.worded(value, unit, digits)}"


@dataclass(frozen=True)
class ChangedOnly(Check):
    """Something has changed, and all of it is among `keys`: curves, numbers or whole tables."""

    keys: tuple[str, ...]

    def goal(self, start: Scenario) -> str:
        names = changeable(start)
        return "You changed only " + _listed([names[key] for key in self.keys], "or")

    def judge(self, start: Scenario, study: Study, job: Job) -> tuple[bool, str]:
        changed = differences(start, study.scenario)
        others = [key for key in changed if not {key, key.partition(".")[0]} & set(self.keys)]
        if not others:
            return bool(changed), "" if changed else "no change yet"
        names = changeable(start) | {"model": "the model", "time_unit": "the time unit"}
        state = f"you changed {_listed([names[key] for key in others], 'and')}"
        held = others == [start.model.level_key] and math.isclose(
            study.system.r0, system_for(start).r0, rel_tol=1e-6
        )
        return False, f"{state}; " + ("untick Hold R₀ and " * held) + "restart the step"


@dataclass(frozen=True)
class Pinned(Check):
    """The step's start, or its classical counterpart, is among the pins."""

    kind: Literal["run", "classical"]

    def goal(self, start: Scenario) -> str:
        return f"The {'starting run' if self.kind == 'run' else 'classical SEIR'} is pinned"

    def judge(self, start: Scenario, study: Study, job: Job) -> tuple[bool, str]:
        pins = study.scenario.pins
        if len(pins) == 0:
            return False, "not yet"
        wanted = [start]
        if self.kind == "classical":  # the student may have edited before pinning
            wanted = [system_for(start).classical(), study.system.classical()]
        found = any(not differences(each, pin.scenario) for each in wanted for pin in pins)
        return found, "" if found else "restart the step, and pin before you edit"


def changeable(scenario: Scenario) -> dict[str, str]:
    """What `ChangedOnly` can allow, with its name in a sentence."""
    model = scenario.model
    return {
        **{role.key: f"the curve {role.symbol}" for role in model.curves},
        **({"history": "the history"} if model.role("history") else {}),
        **{key: each.label for key, each in model.quantities.items() if not key.startswith("run.")},
        **{choice.key: f"what came {choice.name}" for choice in model.choices},
        "parameters": "the parameters",
        "initial": "the starting values",
    }


def differences(start: Scenario, now: Scenario) -> list[str]:
    """The keys that differ. The run's length only sets how much is seen, so it does not count."""
    if now.model is not start.model:
        return ["model"]
    return [
        *(["time_unit"] if now.time_unit != start.time_unit else []),
        *(key for key, curve in start.curves.items() if curve != now.curves[key]),
        *(key for key, choice in start.choices.items() if choice != now.choices[key]),
        *(
            key
            for key, value in start.values.items()
            if not key.startswith("run.") and not math.isclose(value, now.values[key])
        ),
    ]


def _listed(names: list[str], last: str) -> str:
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
