"""How the data scatter about the fitted curve, learnt from the residuals."""

import math

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.solver.fitting.methods import Loss

_ROUNDS = 6
_SOLVER_ERROR = 1e-6  # as a share of the largest value: no data are taken as more exact
_TOO_SMOOTH = 0.1  # of Poisson's variance: such counts were smoothed, or computed
_OUTLIER = 2.5  # in SDs: a residual counts for no more in the search for runs
_CORRELATED = 0.005  # the chance below which runs of residuals are taken as real
_SPARE_FREEDOM = 0.5  # Satterthwaite's rule alone is too cautious with few rows


class Noise:
    """The sandwich estimate of variance, with Bell and McCaffrey's corrections for few rows.

    `slopes` is [row, number]: how the model moves with each free number. Errors and variances are
    in units of `unit`, the SD that the method of fitting assumes for each row.
    """

    def __init__(self, data: Floats, model: Floats, slopes: Floats, loss: Loss) -> None:
        self.unit: Floats = np.sqrt(loss.variance(model))
        whole = bool(np.all(data == np.round(data)))
        least = np.full_like(model, (_SOLVER_ERROR * (data.max() or 1.0)) ** 2)
        # A count of 1 where 0.001 is expected is rare, but no sign of a wide scatter.
        slack = 0.5 if whole else 1e4 * least[0]
        variance, left, basis = _variance_by_mean(data - model, model, slopes, slack)
        self.runs_chance, correlation = _durbin_watson(left, basis)
        if whole:
            least = np.maximum(least, np.minimum(model, 1 / 12))  # that of rounding
        if loss.size and len(data) >= 10 and variance.sum() < _TOO_SMOOTH * model.sum():
            least = np.maximum(least, model)
        self.variance: Floats = (variance + least) / self.unit**2
        self._least, self._errors = least / self.unit**2, (data - model) / self.unit
        self._basis = _span_of(slopes / self.unit[:, None])
        self._expected = np.maximum(_left_over(self._basis, self.variance), 1e-9 * self.variance)
        # Errors that follow each other say less than so many independent ones would.
        alike = correlation if self.runs_chance < _CORRELATED else 0.0
        self._inflation = min((1 + alike) / (1 - alike), len(data))

    def reach(self, influence: Floats) -> float:
        """Half the width of a 95% interval, for an estimate that moves so with each row."""
        from scipy.special import ndtri, stdtrit

        weights = influence**2 * self.variance / self._expected  # of each squared residual
        spread = math.sqrt(self._inflation * weights @ self._errors**2)
        least = math.sqrt(influence**2 @ self._least)
        freedom = self._degrees_of_freedom(weights / weights.max())
        return float(max(stdtrit(freedom, 0.975) * spread, ndtri(0.975) * least))

    def _degrees_of_freedom(self, weights: Floats) -> float:
        """Satterthwaite's: few, if the estimate rests on a few rows.

        The residuals' covariance is a diagonal plus sides·middle·sidesᵀ, and is never formed.
        """
        basis, variance = self._basis, self.variance
        scaled, one = basis * variance[:, None], np.eye(basis.shape[1])
        sides = np.hstack([basis, scaled])
        middle = np.block([[basis.T @ scaled, -one], [-one, 0 * one]])
        product = middle @ (sides.T * weights) @ sides
        spread = weights**2 @ (variance * (2 * self._expected - variance)) + np.sum(
            product * product.T
        )
        most = len(weights) - len(one)
        found = (weights @ self._expected) ** 2 / spread if spread > 0 else 1.0
        return float(np.clip(found + _SPARE_FREEDOM, 1, most))


def _variance_by_mean(
    errors: Floats, model: Floats, slopes: Floats, slack: float
) -> tuple[Floats, Floats, Floats]:
    """The best a + b·m + c·m², which holds constant, Poisson and proportional noise.

    Also the errors in SDs, less what the free numbers could remove, and a basis of the latter.
    """
    from scipy.optimize import nnls

    terms = (model[:, None] / model.max()) ** np.arange(3)
    shape = model + model.mean() / 10
    variance = shape * np.mean(errors**2 / shape)
    for _ in range(_ROUNDS):
        sd = np.sqrt(variance + slack)
        basis = _span_of(slopes / sd[:, None])
        left = errors / sd - basis @ (basis.T @ (errors / sd))
        design = np.transpose([_left_over(basis, term / sd**2) for term in terms.T])
        norms = np.linalg.norm(design, axis=0) + 1e-300
        best = terms @ (nnls(design / norms, left**2, maxiter=100)[0] / norms)
        variance = (variance + best) / 2  # whole steps can swing to and fro
    return best, left, basis


def _durbin_watson(residuals: Floats, basis: Floats) -> tuple[float, float]:
    """The chance that independent errors would be so like their neighbours, and the correlation."""
    from scipy.special import betainc

    count = len(residuals)
    free, spread = count - basis.shape[1], math.sqrt(np.mean(residuals**2))
    if free < 4 or spread == 0:
        return 1.0, 0.0
    tamed = np.clip(residuals / spread, -_OUTLIER, _OUTLIER)
    ratio = np.sum(np.diff(tamed) ** 2) / np.sum(tamed**2)
    # A beta law on (0, 4), with the ratio's exact mean and variance.
    steps = np.diff(basis, axis=0)
    inner, bends = steps.T @ steps, np.diff(steps, axis=0, prepend=0, append=0)
    mean = (2 * (count - 1) - np.trace(inner)) / free
    squares = 2 * (3 * count - 4) - 2 * np.sum(bends**2) + np.sum(inner**2)
    variance = 2 * (squares - free * mean**2) / (free * (free + 2))
    total = mean * (4 - mean) / variance - 1
    chance = betainc(total * mean / 4, total * (1 - mean / 4), ratio / 4)
    return float(chance), float(np.clip(1 - ratio / mean, 0.0, 0.999))


def _span_of(columns: Floats) -> Floats:
    """An orthonormal basis, less the directions that are lost in the solver's error."""
    basis, strengths, _ = np.linalg.svd(columns, full_matrices=False)
    kept: Floats = basis[:, strengths > 1e-5 * strengths[0]]
    return kept


def _left_over(basis: Floats, variances: Floats) -> Floats:
    """The variance of each residual, once the errors along the basis are fitted away."""
    shared = basis @ (basis.T @ (basis * variances[:, None]))
    left: Floats = variances * (1 - 2 * np.sum(basis**2, axis=1)) + np.sum(shared * basis, axis=1)
    return left
