"""Presents a fit as printed lines, and as the report that is saved as JSON."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.fit_warnings import FitWarning
from seirgui.solver.fitting.result import Estimate, Fit
from seirgui.solver.variables import R0
from seirgui.verdict.fit.sentences import warning_text

_POISSON_SIZE = 1e4  # past this size, a negative binomial cannot be told from Poisson

Wording = Callable[[FitWarning, Scenario], str]


def summary_lines(fit: Fit, wording: Wording = warning_text) -> list[str]:
    """Return the lines that `seirgui fit` prints: the estimates, and then the warnings."""
    lines = [_estimate_line(estimate) for estimate in fit.estimates]
    lines.append(f"Typical residual (RMS): {fit.rms:.4g}")
    if R0.key not in fit.keys:
        remark = "; no free number moves it" if fit.r0.low == fit.r0.high else ""
        lines.append(_estimate_line(fit.r0) + remark)
    if fit.size:
        size = f"{fit.size:.3g}" if fit.size < _POISSON_SIZE else "large, as for Poisson counts"
        lines.append(f"Negative binomial size: {size}")
    return lines + [wording(warning, fit.scenario) for warning in fit.warnings]


def fit_report(
    fit: Fit,
    data: Mapping[str, object],
    data_warnings: Sequence[str] = (),
    wording: Wording = warning_text,
) -> dict[str, Any]:
    """Return the report. `data` says what was read, and `data_warnings` what was doubtful in it."""
    warnings = [{"kind": "data", "text": text} for text in data_warnings]
    warnings += [{"kind": each.kind, "text": wording(each, fit.scenario)} for each in fit.warnings]
    return {
        "R0": _estimate_entry(fit.r0),
        "estimates": {each.quantity.key: _estimate_entry(each) for each in fit.estimates},
        "data": dict(data),
        "warnings": warnings,
    }


def _estimate_line(estimate: Estimate) -> str:
    """Show an estimate, with enough digits to tell the ends of its confidence interval apart."""
    for digits in (4, 5, 6):
        low, high = f"{estimate.low:.{digits}g}", f"{estimate.high:.{digits}g}"
        if low != high:
            break
    return f"{estimate.quantity.key} = {estimate.value:.6g}  (95%: about {low} to {high})"


def _estimate_entry(estimate: Estimate) -> dict[str, float | None]:
    """Return an estimate for JSON, which has no infinity."""
    numbers = {"value": estimate.value, "low": estimate.low, "high": estimate.high}
    return {name: float(x) if math.isfinite(x) else None for name, x in numbers.items()}
