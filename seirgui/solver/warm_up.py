"""Compiling, or loading from the cache, everything that the window will need."""

import importlib
from collections.abc import Iterable

import numpy as np

from seirgui.scenario.scenario import Scenario
from seirgui.solver.chance.runs import one_run
from seirgui.solver.job import Job
from seirgui.solver.run import Run
from seirgui.solver.study import Study


def warm_up(scenarios: Iterable[Scenario], job: Job) -> None:
    importlib.import_module("scipy.interpolate")
    for scenario in scenarios:
        job.check()
        study = Study(scenario)
        system = study.system
        dict(Run(system))
        study.summary()
        system.peaks([system], job)
        system.warm_up()
        if system.has_people:
            one_run(system, 0, np.zeros(1), job)
