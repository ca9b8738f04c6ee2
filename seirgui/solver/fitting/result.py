"""Holds what a fit found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.quantity import Dimension, Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.units import Conversion
from seirgui.solver.fitting.fit_warnings import FitWarning
from seirgui.solver.fitting.free_parameters import fittable
from seirgui.solver.variables import R0


class Estimate(NamedTuple):
    """The best value of a quantity, and its 95% confidence interval."""

    quantity: Quantity
    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of fitting a scenario to its observed data."""

    scenario: Scenario  # with the fitted values
    method: str
    bounds: Mapping[str, tuple[float, float]]  # those that the user set
    r0: Estimate  # the basic reproduction number, whether it was free or not
    estimates: tuple[Estimate, ...]
    times: Floats  # of the rows that were fitted
    residuals: Floats  # observed minus fitted
    band: tuple[Floats, Floats]  # the 95% confidence interval of what is expected of every row
    size: float | None  # of the negative binomial; None by another method
    warnings: tuple[FitWarning, ...]
    suggested_keys: tuple[str, ...]  # after a poor fit: the keys that would help most if freed

    @property
    def rms(self) -> float:
        """The root mean square of the residuals."""
        return math.sqrt(np.mean(self.residuals**2))

    @property
    def keys(self) -> list[str]:
        """The keys of the free parameters."""
        return [estimate.quantity.key for estimate in self.estimates]

    def has(self, kind: type[FitWarning]) -> bool:
        """Return whether any of the warnings is of this class."""
        return any(isinstance(warning, kind) for warning in self.warnings)

    def is_current_for(self, scenario: Scenario) -> bool:
        """Return whether the scenario is still the fitted one, in all that the fit depends on."""
        run = {key: value for key, value in scenario.values.items() if key.startswith("run.")}
        return (
            scenario.observed == self.scenario.observed
            and scenario.bare() == self.scenario.bare().with_values(run)
        )

    def converted(self, time_unit: str) -> "Fit":
        """Return the same fit in another time unit. Residuals and the band are head counts."""
        conversion = Conversion(self.scenario.time_unit, time_unit)
        estimates = tuple(
            Estimate(quantity, *conversion.numbers((value, low, high), quantity.dimension))
            for quantity, value, low, high in self.estimates
        )
        bounds = {}
        for key, pair in self.bounds.items():
            low, high = conversion.numbers(pair, self.scenario.quantity(key).dimension)
            bounds[key] = low, high
        return replace(
            self,
            scenario=self.scenario.converted(time_unit),
            bounds=bounds,
            estimates=estimates,
            times=np.array(conversion.numbers(tuple(self.times), Dimension.TIME)),
            warnings=tuple(warning.converted(conversion) for warning in self.warnings),
        )

    def restored_in(self, scenario: Scenario) -> Scenario:
        """Return the fitted inputs and their data, under this scenario's title and pins."""
        return replace(scenario.with_inputs_of(self.scenario), observed=self.scenario.observed)

    def changes_from(self, start: Scenario) -> dict[str, float | str]:
        """Return the values and options that the fit changed in the scenario it started from."""
        keys = (key for key in (*fittable(start), "run.end") if key != R0.key)
        values = {key: self.scenario[key] for key in keys if self.scenario[key] != start[key]}
        choices = self.scenario.choices.items()
        return {**values, **{key: word for key, word in choices if word != start.choices[key]}}
