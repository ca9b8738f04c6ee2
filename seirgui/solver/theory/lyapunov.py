"""What a chart or a lesson may ask of any Lyapunov functional."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

from seirgui.scenario.curves import Floats
from seirgui.scenario.quantity import duration
from seirgui.scenario.scenario import Scenario
from seirgui.solver.statements import Unavailable


class Part(NamedTuple):
    label: str
    compartment: str  # whose colour it takes


class Gap(NamedTuple):
    """A first stretch of the run in which the functional has no finite value."""

    until: float
    label: str
    reason: str
    remedy: str = ""
    mended: Callable[[Scenario], Scenario] | None = None


def under_measures(settled_at: float, symbol: str, time_unit: str) -> Gap | None:
    """A functional holds for the equations that last, so only once the measures have settled."""
    if settled_at == math.inf:
        raise Unavailable(f"{symbol} can rise while the measures change, and these never stop")
    when = duration(settled_at, time_unit)
    reason = f"{symbol} starts when the measures stop changing, after {when}."
    return Gap(settled_at, "measures change", reason) if settled_at else None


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
