"""Runs one fit: the search, then the confidence intervals, then the warnings."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, checked_choice, choice_named
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.scenario.time_zero import date_at
from seirgui.solver.fitting import other_starts
from seirgui.solver.fitting.better_method import (
    BEST_FOR_COUNTS,
    compare_methods,
    may_gain_by_other_method,
)
from seirgui.solver.fitting.checks import check_something_is_expected, checked_keys
from seirgui.solver.fitting.fit_warnings import (
    BeganEarlier,
    BetterUnderWay,
    Entangled,
    FitWarning,
    IgnoresStochasticity,
    LongRuns,
    OldStartDate,
    PoorFit,
    StartedUnderWay,
    Uninformed,
)
from seirgui.solver.fitting.free_parameters import (
    SEASONAL_PEAK,
    FreeParameter,
    fittable,
    free_parameter,
)
from seirgui.solver.fitting.goodness_of_fit import (
    find_misfits,
    may_be_false_optimum,
    suggest_keys_to_free,
)
from seirgui.solver.fitting.identifiability import ProfiledParameter, identifiability_warnings
from seirgui.solver.fitting.intervals import ProfileIntervals
from seirgui.solver.fitting.methods import METHODS, Loss, estimate_size, initial_loss
from seirgui.solver.fitting.problem import Bounds, FitProblem, Optimum
from seirgui.solver.fitting.result import Estimate, Fit
from seirgui.solver.fitting.search import GlobalSearch
from seirgui.solver.variables import R0

_MAX_SEARCH_ROUNDS = 4  # all but the first are only for a fit that looks wrong
_SIZE_ITERATIONS = 3
_CLEAR_GAIN = 0.05  # as a share of the rise in cost that ends a confidence interval
_AT_BOUND = 1e-3  # a distance between coordinates


def fit(
    scenario: Scenario,
    keys: Sequence[str],
    method: str = "least-squares",
    bounds: Bounds | None = None,
    job: Job | None = None,
    fixed_start: bool = False,
) -> Fit:
    """Fit the parameters named by `keys` to the scenario's observed data.

    `bounds` replaces the default bounds of some keys. `job` receives the progress, and can cancel.
    Unless `fixed_start` is set, the outbreak is taken to be already under way at time 0 if that
    fits clearly better.
    """
    job = job or Job()
    method = checked_choice(method, METHODS, "method")
    keys = checked_keys(scenario, keys)
    bounds = {choice_named(key, keys) or key: pair for key, pair in (bounds or {}).items()}
    problem = FitProblem(scenario, keys, bounds, job)
    check_something_is_expected(problem)

    result = _fit_by(problem, method, fixed_start)
    if may_gain_by_other_method(result):
        result = _naming_better_method(result, _fit_by(problem, BEST_FOR_COUNTS, fixed_start))
    return result


class _Search:
    """The search for the best fit of one problem, which can be taken further round by round."""

    def __init__(self, problem: FitProblem, method: str) -> None:
        self.problem = problem
        self.method = method
        self._search = GlobalSearch(problem, initial_loss(method))
        self._rounds_done = 0
        self._run_round()

    def finish(self) -> None:
        """Search on while the fit looks wrong."""
        while self._rounds_done < _MAX_SEARCH_ROUNDS and may_be_false_optimum(self.fitted):
            self._run_round()

    def start_from(self, point: Floats) -> None:
        self._search.start_from(point)
        self.fitted = _refine(self.problem, self.method, self._search.optima)

    @property
    def r0(self) -> float:
        return _value_at(self.problem, R0.key, self.fitted.best.point)

    def _run_round(self) -> None:
        self.problem.job.report(0.6 * (1 - 0.5**self._rounds_done) + 0.05)
        self._search.run_round()
        self._rounds_done += 1
        self.fitted = _refine(self.problem, self.method, self._search.optima)


def _fit_by(problem: FitProblem, method: str, fixed_start: bool) -> Fit:
    """Fit by one method, and check whether the outbreak began as the scenario says."""
    search = _Search(problem, method)
    search.finish()
    under_way = _better_search(other_starts.started_under_way(problem), search)
    if under_way and not fixed_start:
        result = _result_of(under_way)
        return replace(result, warnings=(StartedUnderWay(), *result.warnings))
    if under_way:
        return _with_cause(_result_of(search), BetterUnderWay(under_way.r0))
    result = _result_of(search)
    cause = _began_earlier(search) or (_old_start_date(search) if result.has(PoorFit) else None)
    return _with_cause(result, cause) if cause else result


def _better_search(other: FitProblem | None, search: _Search) -> _Search | None:
    """Search another problem with the same rows. Return that search if it is clearly better."""
    if other is None or not other_starts.looks_better(other, search.fitted):
        return None
    rival = _Search(other, search.method)
    if not other_starts.is_clearly_better(rival.fitted, search.fitted):
        return None
    rival.finish()
    return rival


def _old_start_date(search: _Search) -> OldStartDate | None:
    """Return a warning if the data are described well once time 0 is moved to their beginning."""
    problem = search.problem
    start_date = problem.scenario.start_date
    moved = other_starts.started_with_the_data(problem)
    if moved is None or start_date is None:
        return None
    time = other_starts.first_time(problem)
    better_date = date_at(problem.scenario, time)
    for other in (moved, other_starts.started_under_way(moved)):
        rival = _better_search(other, search)
        if rival and not find_misfits(rival.fitted):
            is_under_way = rival.problem.scenario.is_under_way
            return OldStartDate(time, rival.r0, start_date, better_date, is_under_way)
    return None


def _began_earlier(search: _Search) -> BeganEarlier | None:
    """Return a warning if a model that cannot start under way needs an earlier time 0."""
    trial = other_starts.started_earlier(search.problem)
    if trial is None:
        return None
    earlier, lead = trial
    rival = _better_search(earlier, search)
    if rival is None:
        return None
    scenario = earlier.scenario
    return BeganEarlier(-lead, rival.r0, scenario.has_schedule)


def _with_cause(result: Fit, cause: FitWarning) -> Fit:
    """Add a warning that names what is wrong, in place of a poor fit's general advice."""
    poor = [replace(w, has_known_cause=True) for w in result.warnings if isinstance(w, PoorFit)]
    if not poor:
        return replace(result, warnings=(cause, *result.warnings))
    # If the misfit has made the intervals wide, the data are not to blame for that.
    others = [each for each in result.warnings if not isinstance(each, PoorFit | Entangled)]
    return replace(result, warnings=(*poor, cause, *others))


def _naming_better_method(result: Fit, other: Fit) -> Fit:
    """Warn if the other method changes the answer, and do not blame the data for what it mends."""
    better = compare_methods(result, other)
    if better is None:
        return result
    # What the data leave open is what the better method leaves open.
    kept = [each for each in result.warnings if not isinstance(each, Entangled | Uninformed)]
    kept += [each for each in other.warnings if isinstance(each, Entangled | Uninformed)]
    return _with_cause(replace(result, warnings=tuple(kept)), better)


def _result_of(search: _Search) -> Fit:
    """Find the confidence intervals and the warnings of a finished search."""
    problem, method, fitted = search.problem, search.method, search.fitted
    scenario = problem.scenario
    parameters = _profile_free_parameters(fitted)
    r0 = _estimate_r0(fitted, parameters)
    clear_gain = _CLEAR_GAIN * fitted.allowed_rise(np.ones(len(problem.keys)))
    if fitted.lowest_seen.cost < fitted.best.cost - clear_gain:  # profiling found a better fit
        search.start_from(fitted.lowest_seen.point)
        fitted = search.fitted
        parameters = _profile_free_parameters(fitted)
        r0 = _estimate_r0(fitted, parameters)

    warnings, suggested_keys = _find_warnings(fitted, parameters)
    band = np.full((2, len(problem.used)), math.nan)
    band[:, problem.used] = fitted.band()
    end = max(scenario["run.end"], problem.observed.times[-1])
    return Fit(
        scenario=scenario.with_inputs_of(problem.scenario_at(fitted.best.point, end)),
        method=method,
        bounds=problem.bounds,
        r0=r0,
        estimates=tuple(each.estimate for each in parameters),
        times=problem.times,
        residuals=problem.data - fitted.model,
        band=(band[0], band[1]),
        size=fitted.loss.size if method == "negative-binomial" else None,
        warnings=tuple(warnings),
        suggested_keys=tuple(suggested_keys),
    )


def _refine(problem: FitProblem, method: str, optima: list[Optimum]) -> ProfileIntervals:
    """Turn the search's optima, the best first, into the final fit of this method."""
    if optima[0].cost == math.inf:
        raise InputError("the model cannot be solved anywhere within the bounds; narrow them")
    optima = [each for each in optima if each.cost < math.inf]
    loss = initial_loss(method)
    if method == "negative-binomial":
        for _ in range(_SIZE_ITERATIONS):
            loss, optima = _refit_with_best_size(problem, optima)

    snapped = problem.space.snap_to_bounds(optima[0].point)
    snapped_cost = problem.cost(loss, problem.predict(snapped))
    if snapped_cost <= optima[0].cost * (1 + 1e-4):
        optima[0] = Optimum(snapped_cost, snapped)
    return ProfileIntervals(problem, loss, optima)


def _refit_with_best_size(problem: FitProblem, optima: list[Optimum]) -> tuple[Loss, list[Optimum]]:
    """Estimate the negative binomial's size, and refit the best few optima with it."""
    sizes = [estimate_size(problem.data, problem.predict(each.point)) for each in optima]
    loss = Loss(min(sizes, key=lambda each: each.cost).size)
    refitted = [problem.minimise(loss, each.point, tolerance=1e-9) for each in optima[:3]]
    costs = [each.cost for each in refitted]
    costs[0] /= 1 + 1e-6  # the first keeps its rank against a merely equal result
    best = refitted.pop(int(np.argmin(costs)))
    return loss, [best, *refitted]


def _profile_free_parameters(fitted: ProfileIntervals) -> list[ProfiledParameter]:
    """Profile each parameter that the user freed."""
    problem = fitted.problem
    point = fitted.best.point
    is_at_bound = np.minimum(point - problem.space.low, problem.space.high - point) < _AT_BOUND
    profiled = []
    for index, key in enumerate(problem.keys):
        problem.job.report(0.65 + 0.3 * index / len(problem.keys))
        parameter = free_parameter(problem.scenario, key, problem.bounds.get(key))
        pressure = fitted.pressure_on_bound(index) if is_at_bound[index] else None
        profiled.append(_profile(fitted, parameter, pressure))
    return profiled


def _estimate_r0(fitted: ProfileIntervals, parameters: list[ProfiledParameter]) -> Estimate:
    """Estimate R₀. If no free parameter moves it, its confidence interval is a point."""
    problem = fitted.problem
    if R0.key in problem.keys:
        return parameters[problem.keys.index(R0.key)].estimate
    r0 = _value_at(problem, R0.key, fitted.best.point)
    gradient = problem.gradient(lambda point: _value_at(problem, R0.key, point), fitted.best.point)
    if 0 < r0 < math.inf and np.abs(gradient).max() > 1e-9 * r0:
        return _profile(fitted, free_parameter(problem.scenario, R0.key)).estimate
    return Estimate(R0, r0, r0, r0)


def _profile(
    fitted: ProfileIntervals, parameter: FreeParameter, pressure: float | None = None
) -> ProfiledParameter:
    """Find the confidence interval of a parameter that is searched, or that follows from those."""
    problem = fitted.problem
    value = _value_at(problem, parameter.key, fitted.best.point)
    axis = parameter
    if parameter.key not in problem.space.keys:  # so it has no bounds of its own
        axis = parameter._replace(scale=value * 1e-9, low=0.0, high=math.inf)

    limits = axis.coordinate(axis.low), axis.coordinate(axis.high)
    lower, upper = fitted.interval(
        lambda point: axis.coordinate(_value_at(problem, axis.key, point)),
        limits,
        lambda point: _is_a_season_apart(problem, point, fitted.best.point),
    )
    low = axis.low if lower.coordinate == limits[0] else axis.value(lower.coordinate)
    high = axis.high if upper.coordinate == limits[1] else axis.value(upper.coordinate)
    estimate = Estimate(parameter.quantity, value, min(low, value), max(high, value))
    at_lower = {key: _value_at(problem, key, lower.point) for key in problem.keys}
    at_upper = {key: _value_at(problem, key, upper.point) for key in problem.keys}
    return ProfiledParameter(parameter, estimate, (at_lower, at_upper), pressure)


def _value_at(problem: FitProblem, key: str, point: Floats) -> float:
    """Return any of the scenario's values at a point, or NaN if the point is impossible."""
    if key in problem.space.keys:
        return problem.space.values(point)[key]
    try:
        return problem.scenario_at(point)[key]
    except InputError:
        return math.nan


def _is_a_season_apart(problem: FitProblem, one: Floats, other: Floats) -> bool:
    """Return whether two points have their seasonal peaks in different periods."""
    if SEASONAL_PEAK not in problem.space.keys:
        return False
    shift = _value_at(problem, SEASONAL_PEAK, one) - _value_at(problem, SEASONAL_PEAK, other)
    return abs(shift) > problem.scenario["seasons.period"] / 2


def _find_warnings(
    fitted: ProfileIntervals, parameters: list[ProfiledParameter]
) -> tuple[list[FitWarning], list[str]]:
    """Return the fit's warnings and, after a poor fit, the keys that would help if freed."""
    scenario = fitted.problem.scenario
    is_stochastic = scenario.one(StochasticSettings) is not None
    warnings = identifiability_warnings(parameters)
    misfits = find_misfits(fitted)
    if not misfits:
        if is_stochastic:
            warnings.append(IgnoresStochasticity())
        return warnings, []

    suggested_keys = suggest_keys_to_free(fitted)
    poor_fit = PoorFit(
        misfits,
        suggested=tuple(fittable(scenario)[key] for key in suggested_keys),
        may_be_stochastic=is_stochastic and all(isinstance(each, LongRuns) for each in misfits),
    )
    # If the misfit has made an interval wide, the data are not to blame for that.
    others = [each for each in warnings if not isinstance(each, Uninformed)]
    return [poor_fit, *others], suggested_keys
