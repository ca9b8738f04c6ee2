"""A lesson, its steps, and whether a student has done one."""

from dataclasses import dataclass
from typing import Literal

from seirgui.lessons.checks import Check, CheckResult
from seirgui.scenario.scenario import Scenario
from seirgui.solver.batches.sweep import Sweep
from seirgui.solver.job import Job
from seirgui.solver.models import system_for
from seirgui.solver.study import Study
from seirgui.solver.variables import with_r0


@dataclass(frozen=True)
class Solution:
    """What the author expects of the student: pin, then edit, then set R₀."""

    edited: Scenario
    r0: float | None = None
    pin: Literal["run", "classical"] | None = None

    def applied(self, start: Scenario) -> Scenario:
        result = self.edited if self.r0 is None else with_r0(self.edited, self.r0)
        if self.pin == "classical":
            system = system_for(start)
            return result.with_pin(system.classical_name, system.classical())
        return result.with_pin("Before", start) if self.pin else result


@dataclass(frozen=True)
class Step:
    title: str
    scene: str
    question: str
    choices: tuple[str, ...]  # none: the prediction is free text
    task: str
    hint: str
    explanation: str
    chart: str
    start: Scenario
    checks: tuple[Check, ...]
    solution: Solution | None = None
    answer: str = ""  # the right choice
    sweeps: tuple[Sweep, ...] = ()  # what the chart varies

    def mark(self, prediction: str) -> str:
        if not self.answer:
            return ""
        return (
            "You predicted rightly." if prediction == self.answer else f"The answer: {self.answer}"
        )


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]


def check_step(step: Step, study: Study, job: Job) -> list[CheckResult]:
    """One result for each check. A check that cannot be evaluated fails, and says why."""
    results = []
    for check in step.checks:
        job.check()
        results.append(check.result(step.start, study, job))
    return results
