"""What a chart or a lesson may ask of any Lyapunov functional."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

from seirgui.scenario.curves import Floats
from seirgui.scenario.scenario import Scenario


class Part(NamedTuple):
    label: str
    compartment: str  # whose colour it takes


class Gap(NamedTuple):
    """A first stretch of the run in which the functional has no finite value."""

    until: float
    label: str
    reason: str
    remedy: str
    mended: Callable[[Scenario], Scenario]


class Functional(ABC):
    """Along one run. It is the sum of its parts, and never rises."""

    symbol: str
    meaning: str
    parts: Mapping[str, Part]  # by column name
    gap: Gap | None = None

    @abstractmethod
    def terms(self, times: Floats) -> list[Floats]:
        """One for each part: infinite where the functional is, and NaN where it is not defined."""

    def __call__(self, times: Floats) -> dict[str, Floats]:
        """The functional under its symbol, then its parts."""
        first, *rest = terms = self.terms(times)
        return {self.symbol: sum(rest, first), **dict(zip(self.parts, terms, strict=True))}
