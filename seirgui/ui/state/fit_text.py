"""The result of a fit in words, for the window, the clipboard and a lesson's report."""

import math

from seirgui.scenario.quantity import Dimension, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.methods import METHODS
from seirgui.solver.fitting.result import Estimate, Fit
from seirgui.solver.variables import R0
from seirgui.ui.state.variable_names import variable_names
from seirgui.verdict.fit import warning_text

OUT_OF_DATE = "Out of date: the scenario has changed since this fit"
_MIN_DIGITS = 3
_MAX_DIGITS = 6


def fit_heading(fit: Fit) -> str:
    return f"Fit to {len(fit.times)} values ({METHODS[fit.method]}), with 95% confidence intervals"


def estimate_lines(fit: Fit) -> list[str]:
    """Describe each estimate. R₀ comes first, whether it was fitted or not."""
    names = variable_names(fit.scenario)
    if fit.scenario.is_under_way:  # there are no index cases, and only the sum of these two counts
        names |= {
            "initial.E": "infected at the start, E(0)",
            "initial.I": "infected at the start, I(0)",
        }
    others = [each for each in fit.estimates if each.quantity.key != R0.key]
    lines = []
    for estimate in (fit.r0, *others):
        name = names.get(estimate.quantity.key, estimate.quantity.label)
        lines.append(f"{name} = {_with_interval(estimate, fit.scenario)}")
    return lines


def fit_as_text(fit: Fit, is_current: bool = True) -> str:
    """Describe the whole result as plain lines of text."""
    lines = [fit_heading(fit)]
    if not is_current:
        lines.append(OUT_OF_DATE)
    lines += estimate_lines(fit)
    lines += [warning_text(warning, fit.scenario) for warning in fit.warnings]
    return "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")


def _with_interval(estimate: Estimate, scenario: Scenario) -> str:
    """Format an estimate as '2.53 (2.41 to 2.67)', with enough digits to tell the three apart."""
    quantity, value, low, high = estimate
    relative_width = (high - low) / abs(value) if value and math.isfinite(value) else 0.0
    digits = _MIN_DIGITS
    if relative_width > 0:
        digits = min(max(digits, 2 - math.floor(math.log10(relative_width))), _MAX_DIGITS)
    unit = "" if quantity.dimension is Dimension.SHARE else quantity.unit_in(scenario.time_unit)
    interval = f"{rounded(low, digits)} to {rounded(high, digits)}" if low < high else "not free"
    return scenario.view.worded(f"{rounded(value, digits)} {unit}".strip() + f" ({interval})")
