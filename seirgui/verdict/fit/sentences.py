"""Words each warning of a fit: what is wrong, and what the user can do about it."""

from collections.abc import Callable
from typing import assert_never

from seirgui.scenario.given_names import with_given_name
from seirgui.scenario.models.renewal import PAST, UNDER_WAY
from seirgui.scenario.quantity import Dimension, Quantity, duration, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.fit_warnings import (
    AtBound,
    BeganEarlier,
    BetterMethod,
    BetterUnderWay,
    Entangled,
    FitWarning,
    IgnoresStochasticity,
    LongRuns,
    Misfit,
    MoreCasesThanPeople,
    NoBetterThanFlat,
    OldStartDate,
    PoorFit,
    SavedWarning,
    StartedUnderWay,
    Uninformed,
)

_STOCHASTIC_CAVEAT = (
    "The confidence intervals leave out the chance in the epidemic itself, so they often miss the "
    "true numbers of one stochastic run."
)
_SET_UNDER_WAY = f"--set {PAST.key}={UNDER_WAY}"
REPRODUCTION_OFFER = (
    "One R₀ seldom describes a long series. R(t) can be estimated from the counts themselves, "
    "with no fit"
)


def warning_text(warning: FitWarning, scenario: Scenario) -> str:
    """Return a warning as whole sentences, with the names and units of the fitted scenario."""
    match warning:
        case PoorFit():
            return _poor_fit_text(warning, scenario)
        case Entangled(quantities):
            *labels, last = (_label(quantity, scenario) for quantity in quantities)
            others = "other" if len(labels) == 1 else "others"
            return (
                f"The data cannot tell {', '.join(labels)} and {last} apart: a change in one is "
                f"made up for by the {others}. Fix one of them from other knowledge."
            )
        case Uninformed(quantity, low, high):
            return (
                f"The data say almost nothing about {_label(quantity, scenario)}: anything from "
                f"{rounded(low, 2)} to {rounded(high, 2)}{_unit(quantity, scenario)} fits. "
                "Fix it from other knowledge."
            )
        case AtBound():
            return _at_bound_text(warning, scenario)
        case StartedUnderWay():
            return (
                "The data begin in mid-outbreak, so the fit starts with the outbreak already under "
                "way. E(0) + I(0) is then the number of people who are infected at time 0."
            )
        case BetterUnderWay(r0):
            return (
                "The data seem to begin in mid-outbreak. A start with the outbreak already under "
                f"way fits clearly better, and gives R₀ = {rounded(r0)}."
            )
        case OldStartDate():
            return _old_start_date_text(warning)
        case BeganEarlier():
            return _began_earlier_text(warning, scenario)
        case BetterMethod(quantity, value, low, high):
            return (
                "The negative binomial method suits the scatter of these counts better, and "
                f"changes the answer: it gives {quantity.symbol or _label(quantity, scenario)} = "
                f"{rounded(value)}{_unit(quantity, scenario)} ({rounded(low)} to {rounded(high)})."
            )
        case IgnoresStochasticity():
            return _STOCHASTIC_CAVEAT
        case SavedWarning(text):
            return text
    raise TypeError(f"{type(warning).__name__} has no wording")


def command_text(warning: FitWarning, scenario: Scenario, origin_at: Callable[[float], str]) -> str:
    """Return a warning, with the options of `seirgui fit` that follow its advice.

    `origin_at` gives the value of `--origin` that would put time 0 at a time of the scenario.
    """
    match warning:
        case BetterMethod():
            options = "--method negative-binomial"
        case BetterUnderWay():
            options = _SET_UNDER_WAY
        case OldStartDate(time, is_under_way=True):
            options = f"--origin {origin_at(time)} {_SET_UNDER_WAY}"
        case OldStartDate(time) | BeganEarlier(time):
            options = f"--origin {origin_at(time)}"
        case _:
            return warning_text(warning, scenario)
    return f"{warning_text(warning, scenario)} Give {options}."


def _label(quantity: Quantity, scenario: Scenario) -> str:
    return with_given_name(quantity, scenario).label


def _unit(quantity: Quantity, scenario: Scenario) -> str:
    """Return the unit of a time or a rate, after a space.

    With it, a sentence that has been saved stays true when the scenario's time unit is converted.
    """
    if quantity.dimension not in (Dimension.TIME, Dimension.RATE):
        return ""
    return f" {quantity.unit_in(scenario.time_unit)}"


def _old_start_date_text(warning: OldStartDate) -> str:
    under_way = " and the outbreak already under way" if warning.is_under_way else ""
    return (
        f"The likely cause is the scenario's start date, {warning.start_date}, which lies well "
        f"before the data. With time 0 on {warning.better_date}{under_way}, the model describes "
        f"them, with R₀ = {rounded(warning.r0)}."
    )


def _began_earlier_text(warning: BeganEarlier, scenario: Scenario) -> str:
    lead = duration(-warning.time, scenario.time_unit)
    schedule = (
        ", and the interventions and seasons on their old dates," if warning.has_schedule else ""
    )
    return (
        "The data seem to begin in mid-outbreak, and this model cannot start with an outbreak "
        f"under way, so do not trust this R₀. With time 0 moved {lead} earlier{schedule} it fits "
        f"clearly better, and gives R₀ = {rounded(warning.r0)}."
    )


def _at_bound_text(warning: AtBound, scenario: Scenario) -> str:
    bound = rounded(warning.value) + _unit(warning.quantity, scenario)
    fact = f"The best value of {_label(warning.quantity, scenario)} lies at its bound, {bound}"
    if warning.is_natural:
        return (
            f"{fact}, and the data ask for more than is possible. Another number is probably wrong."
        )
    return (
        f"{fact}, so its confidence interval means little. "
        "Widen the bounds, or free another number."
    )


def _poor_fit_text(warning: PoorFit, scenario: Scenario) -> str:
    clauses = "; ".join(map(_misfit_clause, warning.misfits))
    if warning.may_be_stochastic:
        return (
            f"The model follows the data only roughly: {clauses}. One run by chance does that, "
            f"even with the true numbers. {_STOCHASTIC_CAVEAT}"
        )
    verdict = (
        f"The model does not describe the data: {clauses}. Do not trust these "
        "estimates or their confidence intervals."
    )
    if warning.has_known_cause:
        return verdict
    if warning.suggested:
        names = (f"{_label(each, scenario)} ({each.key})" for each in warning.suggested)
        advice = f"Next, try freeing {' or '.join(names)}."
    else:
        advice = (
            "No one further number mends that. If contacts changed on the way, add an "
            "intervention and free its numbers; or fit a shorter span."
        )
    return f"{verdict} {advice}"


def _misfit_clause(misfit: Misfit) -> str:
    match misfit:
        case MoreCasesThanPeople(cases, people):
            return (
                f"there are more cases ({rounded(cases)}) "
                f"than the model has people ({rounded(people)})"
            )
        case NoBetterThanFlat():
            return "the curve does no better than a flat line"
        case LongRuns(longest):
            return f"the data stray from the curve in long runs, of up to {longest} values"
        case _:
            assert_never(misfit)
