"""What every curve offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirgui.scenario.limits import MAX_PEOPLE
from seirgui.scenario.quantity import Quantity

Floats = NDArray[np.float64]

LEVEL = Quantity("level", "", "level", "", MAX_PEOPLE, default=1.0, help="The curve's height.")


class Polynomials(NamedTuple):
    """A curve exactly: Σₖ coefficients[i, k]·(a − breaks[i])ᵏ, then tail·e^(−rate·(a − last))."""

    breaks: Floats
    coefficients: Floats
    tail: float = 0.0
    tail_rate: float = 0.0


@dataclass(frozen=True)
class Curve(ABC):
    """An immutable, non-negative function of age. Its fields are its keys in a scenario file."""

    shape: ClassVar[str]
    quantities: ClassVar[tuple[Quantity, ...]]

    def __post_init__(self) -> None:
        for quantity in self.quantities:
            object.__setattr__(self, quantity.key, quantity.checked(getattr(self, quantity.key)))

    @abstractmethod
    def __call__(self, ages: Floats) -> Floats:
        """The values at ages ≥ 0."""

    def log(self, ages: Floats) -> Floats:
        """The logarithm of the values, which some shapes know where the values underflow."""
        with np.errstate(divide="ignore"):
            return np.log(self(ages))

    @property
    @abstractmethod
    def peak(self) -> float:
        """The largest value."""

    @property
    @abstractmethod
    def extent(self) -> float:
        """The age by which the curve has shown its shape; 0 if it has none to show."""

    @property
    def endless(self) -> bool:
        """Whether the curve stays above zero for ever."""
        return self.peak > 0

    @property
    def exact(self) -> bool:
        return self.polynomials() is not None

    def polynomials(self) -> Polynomials | None:
        """The exact piecewise form, for the shapes that have one."""
        return None

    def landmarks(self) -> Floats:
        """Rising ages from 0, with the curve smooth and free of surprises between them."""
        exact = self.polynomials()
        assert exact is not None, "a shape without an exact form names its own landmarks"
        return exact.breaks
