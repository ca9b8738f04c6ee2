"""What every curve offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from seirgui.scenario.limits import MAX_PEOPLE
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.units import Conversion

Floats = NDArray[np.float64]

LEVEL = Quantity("level", "", "level", "", MAX_PEOPLE, default=1.0, help="The curve's height.")


class Polynomials(NamedTuple):
    """A curve exactly: Σₖ coefficients[i, k]·(a − breaks[i])ᵏ, then tail·e^(−rate·(a − last))."""

    breaks: Floats
    coefficients: Floats
    tail: float = 0.0
    tail_rate: float = 0.0


class Checkpoints(NamedTuple):
    """Values that any approximation of a curve must match, each within its round-off."""

    ages: Floats
    values: Floats
    noise: Floats


@dataclass(frozen=True)
class Curve(ABC):
    """An immutable, non-negative function of age. Its fields are its keys in a scenario file."""

    shape: ClassVar[str]
    quantities: ClassVar[tuple[Quantity, ...]]
    leeway: ClassVar[float] = 0.0  # the share by which the peak may pass a limit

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
        """Rising ages from 0, with the curve smooth between them."""
        exact = self.polynomials()
        assert exact is not None, "a shape without an exact form names its own landmarks"
        return exact.breaks

    def converted(self, conversion: Conversion, unit: str) -> Self:
        """The same curve in another time unit. `unit` is that of its heights."""
        return conversion.declared(self, unit)

    def checkpoints(self) -> Checkpoints | None:
        """For a shape that can hold surprises between its landmarks: samples that show them all."""
        return None
