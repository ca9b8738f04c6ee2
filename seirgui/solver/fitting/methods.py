"""What each method of fitting makes least."""

import math
from dataclasses import dataclass

import numpy as np

from seirgui.scenario.curves import Floats

METHODS = {
    "least-squares": "least squares",
    "poisson": "Poisson",
    "negative-binomial": "negative binomial",
}
SIZES = 0.05, 1e6  # of the negative binomial; the largest stands for Poisson


@dataclass(frozen=True)
class Loss:
    """Least squares, unless there is a `size`: then the variance is m + m²/size."""

    size: float | None = None

    def variance(self, model: Floats) -> Floats:
        """Up to a factor."""
        return np.ones_like(model) if self.size is None else model + model**2 / self.size

    def residuals(self, data: Floats, model: Floats) -> Floats:
        """Their squares add up to the sum of squares, or to the deviance."""
        if self.size is None:
            return model - data
        half = _divergence(data, model)
        if self.size < math.inf:
            half -= _divergence(data + self.size, model + self.size)
        residuals: Floats = np.sign(model - data) * np.sqrt(2 * np.maximum(half, 0.0))
        return residuals


def first_loss(method: str) -> Loss:
    """The negative binomial's size is a guess until there is a fit to learn it from."""
    return Loss({"least-squares": None, "poisson": math.inf, "negative-binomial": 10.0}[method])


def likeliest_size(data: Floats, model: Floats) -> tuple[float, float]:
    """The negative binomial's size, and minus twice the log-likelihood, less a constant."""
    from scipy.optimize import minimize_scalar
    from scipy.special import gammaln

    def badness(log_size: float) -> float:
        size = math.exp(log_size)
        terms = gammaln(data + size) - gammaln(size) - size * np.log1p(model / size)
        return -2 * float(np.sum(terms - data * np.log1p(size / model)))

    best = minimize_scalar(badness, bounds=np.log(SIZES), options={"xatol": 1e-3})
    return math.exp(best.x), float(best.fun)


def _divergence(data: Floats, model: Floats) -> Floats:
    """y·ln(y/m) − y + m, without cancellation where m is close to y."""
    excess = np.maximum((model - data) / np.where(data > 0, data, 1.0), -1 + 1e-16)
    return np.where(data > 0, data * (excess - np.log1p(excess)), model)
