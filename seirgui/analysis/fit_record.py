"""Converts between the result of a fit and the plain data that are saved with the scenario."""

from dataclasses import replace

import numpy as np

from seirgui.scenario.mapping import fit_checksum, has_current_fit
from seirgui.scenario.saved_fit import SavedFit
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.fit_warnings import SavedWarning
from seirgui.solver.fitting.result import Estimate, Fit
from seirgui.solver.variables import R0
from seirgui.verdict.fit import warning_text


def with_fit(scenario: Scenario, fit: Fit) -> Scenario:
    """Return the scenario with a record of the fit, which every file of it then carries."""
    low, high = fit.band
    record = SavedFit(
        checksum=fit_checksum(fit.scenario),
        method=fit.method,
        r0=_numbers(fit.r0),
        estimates={each.quantity.key: _numbers(each) for each in fit.estimates},
        times=tuple(fit.times.tolist()),
        residuals=tuple(fit.residuals.tolist()),
        band_low=tuple(low.tolist()),
        band_high=tuple(high.tolist()),
        size=fit.size,
        bounds=fit.bounds,
        suggested=fit.suggested_keys,
        warnings=tuple(warning_text(warning, fit.scenario) for warning in fit.warnings),
    )
    return replace(scenario, fit=record)


def saved_fit_of(scenario: Scenario) -> Fit | None:
    """Return the fit that a scenario carries, unless its inputs or data have changed since."""
    record = scenario.fit
    if record is None or not has_current_fit(scenario):
        return None
    return Fit(
        scenario=scenario,
        method=record.method,
        bounds={key: (low, high) for key, (low, high) in record.bounds.items()},
        r0=Estimate(R0, *record.r0),
        estimates=tuple(
            Estimate(scenario.quantity(key), *numbers) for key, numbers in record.estimates.items()
        ),
        times=np.array(record.times),
        residuals=np.array(record.residuals),
        band=(np.array(record.band_low), np.array(record.band_high)),
        size=record.size,
        warnings=tuple(map(SavedWarning, record.warnings)),
        suggested_keys=record.suggested,
    )


def _numbers(estimate: Estimate) -> tuple[float, ...]:
    return float(estimate.value), float(estimate.low), float(estimate.high)
