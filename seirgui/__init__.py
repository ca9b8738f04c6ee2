"""Epidemic models with delay, in which you draw how infectiousness changes with infection age.

Only the names below are public. Each is imported on first use, so the package itself loads at once.

Routine Listings
----------------
create, example, examples
    Make a scenario from dictionaries, arrays and distributions, or take a bundled one.
load, save
    Read and write a scenario file.
simulate
    Solve a scenario's delay differential equations.
analyse
    Summarise it: the basic reproduction number, equilibria and their stability.
crossings
    Find where an equilibrium gains or loses its stability, as one number varies.
ensemble
    Make many stochastic runs.
fit
    Estimate parameters, with confidence intervals, from the scenario's data.
estimate_rt
    Estimate the effective reproduction number R(t) from the scenario's counts.
plot, chart_data
    Draw a chart with Matplotlib, or get its numbers.
export
    Write a chart as a figure or as CSV.
Scenario
    A model with all of its inputs.
InputError
    Raised for input that cannot be used.

Examples
--------
>>> import seirgui
>>> scenario = seirgui.example("influenza")
>>> run = seirgui.simulate(scenario.with_values({"R0": 1.5}))
>>> time_of_peak = run.t[run["I"].argmax()]
>>> seirgui.export(scenario, "trajectories", "flu.pdf", width="85mm")
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seirgui.analysis.crossings import crossings
    from seirgui.analysis.fit import fit
    from seirgui.analysis.study import analyse
    from seirgui.api.charts import chart_data, plot
    from seirgui.api.reproduction import estimate_rt
    from seirgui.api.scenarios import create, example, examples
    from seirgui.files.export import export
    from seirgui.files.scenario_file import load, save
    from seirgui.scenario.errors import InputError
    from seirgui.scenario.scenario import Scenario
    from seirgui.solver.ensembles.ensemble import ensemble
    from seirgui.solver.run import simulate

__version__ = "1.2.1"
__all__ = [
    "InputError",
    "Scenario",
    "analyse",
    "chart_data",
    "create",
    "crossings",
    "ensemble",
    "estimate_rt",
    "example",
    "examples",
    "export",
    "fit",
    "load",
    "plot",
    "save",
    "simulate",
]

_MODULE_OF_NAME = {
    "InputError": "scenario.errors",
    "Scenario": "scenario.scenario",
    "analyse": "analysis.study",
    "chart_data": "api.charts",
    "create": "api.scenarios",
    "crossings": "analysis.crossings",
    "ensemble": "solver.ensembles.ensemble",
    "estimate_rt": "api.reproduction",
    "example": "api.scenarios",
    "examples": "api.scenarios",
    "export": "files.export",
    "fit": "analysis.fit",
    "load": "files.scenario_file",
    "plot": "api.charts",
    "save": "files.scenario_file",
    "simulate": "solver.run",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF_NAME:
        raise AttributeError(f"module 'seirgui' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"seirgui.{_MODULE_OF_NAME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
