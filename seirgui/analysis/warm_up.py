"""Compiling, or loading from the cache, everything that the window will need."""

import importlib
from collections.abc import Iterable

import numpy as np

from seirgui.analysis.study import Study
from seirgui.job import Job
from seirgui.scenario.curves import Duration
from seirgui.scenario.models.immunity import IMMUNITY
from seirgui.scenario.scenario import Scenario
from seirgui.solver.ensembles.ensemble import one_run
from seirgui.solver.models import system_for
from seirgui.solver.run import Run


def warm_up(scenarios: Iterable[Scenario], job: Job) -> None:
    """Call every compiled function once, given one scenario of each model."""
    importlib.import_module("scipy.optimize")  # or the first drag that needs it would stall
    may_wane = []
    for scenario in scenarios:
        job.check()
        study = Study(scenario)
        system = study.system
        dict(Run(system))
        study.summary()
        system.certain_peaks([system], job)
        system.warm_up()
        if system.has_stochastic_model:
            one_run(system, 0, np.zeros(1), job)
        if IMMUNITY.key in scenario.curves:
            may_wane.append(scenario)
    for scenario in may_wane:  # last, because no first screen needs it
        job.check()
        end = scenario["run.end"]
        system = system_for(scenario.with_curve(IMMUNITY.key, Duration(end, end / 2)))
        dict(Run(system))
        job.check()
        one_run(system, 0, np.zeros(1), job)
