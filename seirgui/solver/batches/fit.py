"""Fitting some of a scenario's numbers to its observed data."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, checked_choice, choice_named
from seirgui.scenario.observed import Observed
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.solver.job import Job
from seirgui.solver.models import system_for
from seirgui.solver.solution import Solution

METHODS = {"least-squares": "least squares", "poisson": "Poisson likelihood"}
_COLUMNS = {"prevalence": "I", "incidence": "cumulative_infections", "deaths": "disease_deaths"}
_SPAN = 1000.0  # without bounds, a number may move by this factor either way
_SCOUTS, _STARTS = 96, 4
_ENTANGLED = 0.995  # a correlation past which two estimates are not told apart
_STEP = 1e-4  # of finite differences in ln(value): far above the solver's own error


class Estimate(NamedTuple):
    quantity: Quantity
    value: float
    low: float  # an approximate 95% interval
    high: float


@dataclass(frozen=True)
class Fit:
    scenario: Scenario
    estimates: tuple[Estimate, ...]
    times: Floats
    residuals: Floats  # observed minus fitted
    warnings: tuple[str, ...]

    @property
    def rms(self) -> float:
        return math.sqrt(np.mean(self.residuals**2))


def fittable(scenario: Scenario) -> dict[str, Quantity]:
    return {key: q for key, q in scenario.quantities().items() if not key.startswith("run.")}


def usual_bounds(scenario: Scenario, key: str) -> tuple[float, float]:
    quantity = scenario.quantity(key)
    value = scenario[key] or quantity.typical
    low, high = (float(f"{bound:.2g}") for bound in (value / _SPAN, value * _SPAN))
    return max(low, quantity.minimum), min(high, quantity.maximum)


def predicted(solution: Solution, observed: Observed) -> Floats:
    """The model's counterpart of each observation; NaN where the run does not cover it."""
    times, _ = observed.arrays()
    end, column = solution.step_times[-1], _COLUMNS[observed.measures]
    values = solution.column(column, np.minimum(times, end))
    if observed.is_count:
        values = np.maximum(values - solution.column(column, np.minimum(observed.starts(), end)), 0)
    return np.where((times > end) | ((times == 0) & observed.is_count), math.nan, values)


def fit(
    scenario: Scenario,
    keys: Sequence[str],
    method: str = "least-squares",
    bounds: Mapping[str, tuple[float, float]] | None = None,
    job: Job | None = None,
) -> Fit:
    """The best of several local searches, each in the logarithms of the numbers."""
    from scipy.optimize import least_squares

    job = job or Job()
    problem = _Problem(scenario, list(keys), method, bounds or {}, job)
    results = []
    for done, start in enumerate(problem.starts(), 1):
        job.report(done / (_STARTS + 2))
        limits = problem.low, problem.high
        results.append(
            least_squares(
                problem.residuals, start, problem.jacobian, limits, ftol=1e-10, max_nfev=100
            )
        )
    # The user's own start is first, and keeps its place against a merely equal result.
    least = min(result.cost for result in results)
    return problem.report(next(r.x for r in results if r.cost <= least * (1 + 1e-6) + 1e-20))


class _Problem:
    def __init__(
        self,
        scenario: Scenario,
        keys: list[str],
        method: str,
        bounds: Mapping[str, tuple[float, float]],
        job: Job,
    ) -> None:
        if scenario.observed is None:
            raise InputError("there are no observed data to fit; import some first")
        if not keys:
            raise InputError("nothing is free to vary; choose at least one number to fit")
        known = fittable(scenario)
        keys = list(dict.fromkeys(checked_choice(key, known, "the fit") for key in keys))
        bounds = {choice_named(key, known) or key: pair for key, pair in bounds.items()}
        self._scenario, self._keys, self._job = scenario, keys, job
        self._poisson = checked_choice(method, METHODS, "method") == "poisson"
        self._observed = scenario.observed
        times, values = self._observed.arrays()
        self._used = ~np.isnan(values) & ~((times == 0) & self._observed.is_count)
        self._times, self._values = times[self._used], values[self._used]
        if len(self._values) <= len(keys):
            raise InputError(
                f"{len(self._values)} observations cannot settle {len(keys)} numbers; "
                "free fewer numbers or add data"
            )
        self._short = scenario.bare().with_values({"run.end": self._times[-1]})
        limits = [bounds.get(key) or usual_bounds(scenario, key) for key in keys]
        for key, (low, high) in zip(keys, limits, strict=True):
            if scenario.quantity(key).checked(low) >= scenario.quantity(key).checked(high):
                raise InputError("the lower bound must lie below the upper one", key)
        self._limits = np.array([(max(low, high * 1e-12), high) for low, high in limits]).T
        self.low, self.high = np.log(self._limits)

    def _numbers(self, x: Floats) -> dict[str, float]:
        return dict(zip(self._keys, np.clip(np.exp(x), *self._limits).tolist(), strict=True))

    def _model(self, x: Floats) -> Floats:
        solution = system_for(self._short.with_values(self._numbers(x))).solution(self._job)
        return np.compress(self._used, predicted(solution, self._observed))

    def residuals(self, x: Floats) -> Floats:
        """Scaled so that their squares add up to the sum of squares, or to the deviance."""
        self._job.check()
        y, size = self._values, self._values.max() or 1.0
        try:
            model = np.minimum(self._model(x), 1e9 * size)
        except InputError:  # an impossible combination: worse than any possible one
            model = np.full_like(y, 2e9 * size)
        if not self._poisson:
            return (model - y) / size  # type: ignore[no-any-return]
        model = np.maximum(model, 1e-12 * size)
        excess = (model - y) / np.where(y > 0, y, 1.0)
        deviance = np.where(y > 0, y * (excess - np.log1p(excess)), model)
        return np.sign(model - y) * np.sqrt(2 * np.maximum(deviance, 0.0))  # type: ignore[no-any-return]

    def jacobian(self, x: Floats) -> Floats:
        columns = []
        for n, step in enumerate(_STEP * np.eye(len(x))):
            above, below = np.minimum(x + step, self.high), np.maximum(x - step, self.low)
            columns.append((self.residuals(above) - self.residuals(below)) / (above - below)[n])
        return np.transpose(columns)

    def starts(self) -> list[Floats]:
        """The current values, and the most promising of a seeded Latin hypercube around them."""
        current = [
            self._scenario[key] or self._scenario.quantity(key).typical for key in self._keys
        ]
        centre = np.clip(np.log(current), self.low, self.high)
        rng = np.random.default_rng(0)
        cube = np.transpose([rng.permutation(_SCOUTS) + 0.5 for _ in centre]) / _SCOUTS
        reach = np.where(np.arange(_SCOUTS) % 3, math.log(8), math.log(100))[:, None]
        low, high = np.maximum(centre - reach, self.low), np.minimum(centre + reach, self.high)
        scouts = sorted(low + cube * (high - low), key=lambda x: np.sum(self.residuals(x) ** 2))
        return [centre, *scouts[:_STARTS]]

    def report(self, x: Floats) -> Fit:
        from scipy.special import stdtrit

        numbers = self._numbers(x)
        quantities = [self._scenario.quantity(key) for key in self._keys]
        freedom = len(self._values) - len(x)
        variance = float(np.sum(self.residuals(x) ** 2)) / freedom
        variance = max(variance, 1.0) if self._poisson else variance  # allows for overdispersion
        _, strengths, directions = np.linalg.svd(self.jacobian(x), full_matrices=False)
        strengths = np.maximum(strengths, 1e-7 * strengths[0] + 1e-30)
        inverse = (directions.T / strengths**2) @ directions
        spread = np.sqrt(np.diag(inverse))
        half = stdtrit(freedom, 0.975) * math.sqrt(variance) * spread
        half = np.where(spread * strengths[0] > 1e5, math.inf, half)  # lost in the solver's error
        with np.errstate(over="ignore"):
            ends = np.clip(np.exp([x - half, x + half]), *self._limits).T.tolist()
        estimates = [
            Estimate(q, numbers[q.key], *each) for q, each in zip(quantities, ends, strict=True)
        ]
        at_bound = np.minimum(x - self.low, self.high - x) < 1e-3
        end = max(self._scenario["run.end"], self._observed.times[-1])
        return Fit(
            self._scenario.with_values(numbers | {"run.end": end}),
            tuple(estimates),
            self._times,
            self._values - self._model(x),
            tuple(_warnings(quantities, inverse / np.outer(spread, spread), half, at_bound)),
        )


def _warnings(
    quantities: list[Quantity], correlation: Floats, half_widths: Floats, at_bound: np.ndarray
) -> Iterator[str]:
    names = [quantity.label for quantity in quantities]
    for i, j in itertools.combinations(range(len(names)), 2):
        if abs(correlation[i, j]) > _ENTANGLED:
            yield (
                f"The data cannot tell {names[i]} and {names[j]} apart: a change in one is made "
                "up for by the other. Fix one of them from other knowledge."
            )
    for name, half, stuck in zip(names, half_widths, at_bound, strict=True):
        if stuck:
            yield f"The best value of {name} lies at its bound, so its interval means little."
        elif half > math.log(10):
            yield f"The data say almost nothing about {name}."
