"""Defines what can be wrong with a fit, as facts. `seirgui.verdict.fit` words them."""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar, Self

from seirgui.scenario.quantity import Dimension, Quantity
from seirgui.scenario.units import Conversion


class FitWarning:
    """A reason to distrust a fit. `kind` is its name in the JSON report."""

    kind: ClassVar[str]

    def converted(self, conversion: Conversion) -> Self:
        """Return the warning with its numbers in another time unit."""
        return self


@dataclass(frozen=True)
class MoreCasesThanPeople:
    """The data hold more cases than the fitted model has people."""

    cases: float
    people: float


@dataclass(frozen=True)
class NoBetterThanFlat:
    """A constant describes the data as well as the fitted curve does."""


@dataclass(frozen=True)
class LongRuns:
    """The data stay on one side of the curve for longer than noise can explain."""

    longest: int


Misfit = MoreCasesThanPeople | NoBetterThanFlat | LongRuns


@dataclass(frozen=True)
class PoorFit(FitWarning):
    """The model does not describe the data."""

    kind = "poor_fit"
    misfits: tuple[Misfit, ...]
    suggested: tuple[Quantity, ...]  # what would help most if it were freed, the best first
    may_be_stochastic: bool  # whether one run of the true stochastic model could look like this
    has_known_cause: bool = False  # whether another warning names the cause, and what to do


@dataclass(frozen=True)
class StartedUnderWay(FitWarning):
    """The fit changed the scenario to start with the outbreak already under way."""

    kind = "start"


@dataclass(frozen=True)
class BetterUnderWay(FitWarning):
    """An outbreak under way would fit clearly better, but the user has fixed the start."""

    kind = "start"
    r0: float  # that it would give


@dataclass(frozen=True)
class BetterTimeZero(FitWarning):
    """Another time 0 would fit clearly better."""

    kind = "start"
    time: float  # the present time that should be time 0
    r0: float  # that it would give

    def converted(self, conversion: Conversion) -> Self:
        return replace(self, time=conversion.number(self.time, Dimension.TIME))


@dataclass(frozen=True)
class OldStartDate(BetterTimeZero):
    """The scenario's start date lies long before the data, and spoils the fit."""

    start_date: date
    better_date: date | None
    is_under_way: bool  # whether the outbreak must be under way at the better time 0


@dataclass(frozen=True)
class BeganEarlier(BetterTimeZero):
    """The data begin in mid-outbreak, and this model cannot start with an outbreak under way."""

    has_schedule: bool  # whether there are interventions or seasons, which must keep their dates


@dataclass(frozen=True)
class BetterMethod(FitWarning):
    """The negative binomial gives another answer. This is the estimate that shows it."""

    kind = "method"
    quantity: Quantity
    value: float
    low: float
    high: float

    def converted(self, conversion: Conversion) -> Self:
        numbers = self.value, self.low, self.high
        value, low, high = conversion.numbers(numbers, self.quantity.dimension)
        return replace(self, value=value, low=low, high=high)


@dataclass(frozen=True)
class Entangled(FitWarning):
    """The data cannot tell these parameters apart: a change in one is made up for by the others."""

    kind = "entangled"
    quantities: tuple[Quantity, ...]


@dataclass(frozen=True)
class Uninformed(FitWarning):
    """A parameter's confidence interval is so wide that the data say almost nothing about it."""

    kind = "uninformed"
    quantity: Quantity
    low: float
    high: float

    def converted(self, conversion: Conversion) -> Self:
        low, high = conversion.numbers((self.low, self.high), self.quantity.dimension)
        return replace(self, low=low, high=high)


@dataclass(frozen=True)
class AtBound(FitWarning):
    """An estimate is held back by one of its bounds."""

    kind = "at_bound"
    quantity: Quantity
    value: float
    is_natural: bool  # whether no value beyond the bound is possible, as for a share of 1

    def converted(self, conversion: Conversion) -> Self:
        return replace(self, value=conversion.number(self.value, self.quantity.dimension))


@dataclass(frozen=True)
class IgnoresStochasticity(FitWarning):
    """The scenario is stochastic, but the confidence intervals allow only for observation noise."""

    kind = "data"


@dataclass(frozen=True)
class SavedWarning(FitWarning):
    """A warning of a fit that was read from a file, which keeps only its sentences."""

    kind = "saved"
    text: str
