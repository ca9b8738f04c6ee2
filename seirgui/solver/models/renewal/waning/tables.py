"""The curve P(b) of waning immunity, as tables of pieces. `equations` defines the terms."""

import functools
from typing import NamedTuple

import numpy as np

from seirgui.numerics import gamma, pieces, tabulate
from seirgui.scenario.curves import Constant, Curve, Duration, Floats
from seirgui.scenario.scenario import Scenario
from seirgui.solver.interventions.schedule import InterventionSchedule
from seirgui.solver.models.renewal.waning.immune_people import DurationLaw
from seirgui.solver.models.renewal.waning.returns import ReturnTables, Smoothness

_ROUND_OFF = 1e-14  # a smaller drop of P is only the seam between two pieces
_NARROW = 0.05  # a step could pass right over durations whose SD is below this share of the mean
_NARROW_STOPS = np.array([-6.0, 0.0, 6.0])  # in SDs from the mean
_SMOOTH_SDS = 1.4  # over this many SDs, one piece can follow a mixture of gamma densities
# A gamma density starts as age^(order − 1). From this order on, that start is as good as smooth.
_SMOOTH_ORDER = 12.0
_LONGEST_LAG = 1.5  # in spans: far enough from the start of any density


class DurationDistribution(NamedTuple):
    """The distribution of the time for which immunity lasts, if nobody dies."""

    survival: Floats  # the table of P
    density: Floats  # the table of −P', between the jumps
    drop_ages: Floats  # (drops,): where P jumps down. Those never immune are a drop at 0.
    drop_sizes: Floats  # (drops,)
    corners: Floats  # the ages at which the density changes abruptly
    smoothness: Smoothness


class ImmunityTables(NamedTuple):
    """All that a run needs of one curve P, at one death rate."""

    immune: Floats  # the table of P(b)·e^(−db)
    returns: ReturnTables
    corners: Floats  # the ages at which ρ changes abruptly


def immunity_wanes(scenario: Scenario, interventions: InterventionSchedule) -> bool:
    """Tell whether the run has a compartment whose immunity is not complete and lifelong."""
    if scenario.immunity_of("recovered") is not None:
        return True
    return scenario.immunity_of("vaccinated") is not None and interventions.vaccinates


@functools.lru_cache(maxsize=16)
def duration_distribution(curve: Curve | None) -> DurationDistribution:
    """Split a curve P into a density and jumps. None stands for lifelong immunity."""
    exact = (curve or Constant(1.0)).polynomials()
    if exact is None:
        assert isinstance(curve, Duration), "the other shapes of immunity are piecewise polynomial"
        return _gamma_distribution(curve)
    breaks, coefficients, tail, rate = exact
    after = np.append(coefficients[:, 0], tail)
    before = np.append(
        1.0, np.polynomial.polynomial.polyval(np.diff(breaks), coefficients.T, False)
    )
    is_drop = before - after > _ROUND_OFF
    slopes = np.zeros(coefficients.shape)
    slopes[:, :-1] = coefficients[:, 1:] * np.arange(1, coefficients.shape[1])
    return DurationDistribution(
        survival=pieces.from_powers(breaks, np.ascontiguousarray(coefficients), tail, rate),
        density=pieces.from_powers(breaks, -slopes, tail * rate, rate),
        drop_ages=breaks[is_drop],
        drop_sizes=(before - after)[is_drop],
        corners=breaks[1:],
        smoothness=Smoothness(0.0, 0.0),
    )


def _gamma_distribution(curve: Duration) -> DurationDistribution:
    """Fit the density itself, because the slope of a fitted P is only noise where P is near 1."""
    density = gamma.density_table(curve.order, float(curve.mean), float(curve.level))
    never_immune = np.array([1 - curve.level] if curve.level < 1 else [])
    is_narrow = curve.spread < _NARROW * curve.mean
    lag = _LONGEST_LAG * max(1 - curve.order / _SMOOTH_ORDER, 0.0)
    return DurationDistribution(
        survival=pieces.remaining(density),
        density=density,
        drop_ages=np.zeros(len(never_immune)),
        drop_sizes=never_immune,
        corners=curve.mean + curve.spread * _NARROW_STOPS if is_narrow else np.zeros(0),
        smoothness=Smoothness(_SMOOTH_SDS * curve.spread, lag),
    )


def duration_law(curve: Curve | None) -> DurationLaw:
    """Return what a stochastic run needs in order to draw durations from a curve P."""
    survival = duration_distribution(curve).survival
    if isinstance(curve, Duration) and not curve.is_fixed:
        return DurationLaw(survival, curve.level, curve.order, curve.mean / curve.order)
    return DurationLaw(survival, float(pieces.values(survival, np.zeros(1))[0]), 0.0, 0.0)


@functools.lru_cache(maxsize=16)
def immunity_tables(curve: Curve | None, death: float) -> ImmunityTables:
    """Return the tables of a curve P among people who die at the rate `death`."""
    durations = duration_distribution(curve)
    ages = durations.drop_ages
    sizes = durations.drop_sizes * np.exp(-death * ages)
    density = _among_survivors(durations.density, death)
    returns = ReturnTables(
        density=density,
        drops=np.column_stack([ages, sizes]),
        pending=_pending(density, ages, sizes),
        share=tabulate.area(density) + float(sizes.sum()),
        smoothness=durations.smoothness,
    )
    return ImmunityTables(_among_survivors(durations.survival, death), returns, durations.corners)


def _among_survivors(table: Floats, death: float) -> Floats:
    """Return the table multiplied by e^(−death·b)."""
    return pieces.weigh(table, tabulate.NOTHING, death, 1.0, np.inf)


def _pending(density: Floats, drop_ages: Floats, drop_sizes: Floats) -> Floats:
    """Return the table of the share who will return after each age."""
    # The density ends with its last piece that is not zero, and later drops need pieces too.
    last_start = density[-1, pieces.START]
    edges = np.append(last_start, drop_ages[drop_ages > last_start])
    rows = np.repeat(density[-1:], len(edges), axis=0)
    rows[:, pieces.START] = edges
    rows[:-1, pieces.END] = edges[1:]
    rows[:-1, pieces.FIRST :] = 0.0
    table = pieces.remaining(np.vstack([density[:-1], rows]))
    from_each_drop = np.append(np.cumsum(drop_sizes[::-1])[::-1], 0.0)
    next_drop = np.searchsorted(drop_ages, table[:-1, pieces.START], "right")
    table[:-1, pieces.FIRST] += from_each_drop[next_drop]
    return tabulate.with_areas(table)
