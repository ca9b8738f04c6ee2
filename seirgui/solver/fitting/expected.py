"""What the model expects to be observed, given how cases are reported."""

import math
from functools import lru_cache

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.observed import Observed
from seirgui.scenario.reporting import Reporting
from seirgui.solver.solution import Solution

COLUMNS = {"prevalence": "I", "incidence": "cumulative_infections", "deaths": "disease_deaths"}
_CELLS_A_ROW, _FEWEST_CELLS, _MOST_CELLS = 8, 2048, 32_768
_TAIL = 1e-12  # the share of delays that may be cut off


def predicted(solution: Solution, observed: Observed, reporting: Reporting | None = None) -> Floats:
    """The model's counterpart of each observation; NaN where the run does not cover it."""
    times, _ = observed.arrays()
    values = expected(solution, observed.measures, observed.starts(), times, reporting)
    return np.where((times > solution.end) | ((times == 0) & observed.is_count), math.nan, values)


def expected(
    solution: Solution, measures: str, starts: Floats, ends: Floats, reporting: Reporting | None
) -> Floats:
    """Prevalence at each end, or the count that is reported between each start and its end."""
    if measures == "prevalence":
        return solution.column(COLUMNS[measures], np.minimum(ends, solution.end))
    reporting = reporting or Reporting()
    times = np.minimum(np.concatenate([starts, ends]), solution.end)
    if reporting.delay and reporting.delay_sd > 1e-6 * reporting.delay:
        totals = _spread_out(solution, COLUMNS[measures], times, reporting)
    else:
        totals = solution.column(COLUMNS[measures], np.maximum(times - reporting.delay, 0.0))
    with np.errstate(invalid="ignore"):  # a growing population's totals may be infinite
        return reporting.share * np.maximum(totals[len(starts) :] - totals[: len(starts)], 0.0)


def _spread_out(solution: Solution, column: str, times: Floats, reporting: Reporting) -> Floats:
    """A running total, after each event has waited for a gamma-distributed time."""
    from scipy.special import gammainccinv

    shape = (reporting.delay / reporting.delay_sd) ** 2
    longest = gammainccinv(shape, _TAIL) * reporting.delay / shape
    first, last = max(times.min() - longest, 0.0), times.max()
    if last <= first:
        return np.zeros_like(times)
    cells = int(np.clip(_CELLS_A_ROW * len(times), _FEWEST_CELLS, _MOST_CELLS))
    width = (last - first) / cells
    events = np.diff(solution.column(column, np.linspace(first, last, cells + 1)))
    # Events are taken as even within a cell, which blurs them. This sharpens them again.
    events -= np.diff(np.diff(events), prepend=0.0, append=0.0) / 12
    kernel = _spectrum_of_delays(shape, reporting.delay / width, longest / width, cells)
    reports = np.fft.irfft(np.fft.rfft(events, 2 * cells) * kernel)[:cells]
    return _cubic(np.concatenate([[0.0], np.cumsum(reports)]), (times - first) / width)


@lru_cache(maxsize=4)
def _spectrum_of_delays(shape: float, mean: float, longest: float, cells: int) -> np.ndarray:
    """Of the chance that an event anywhere in one cell is reported 0, 1, 2 … cells later."""
    from scipy.special import gammaincc

    ends = np.arange(min(cells, longest + 2) + 1.0)[: cells + 1]
    scaled = ends * shape / mean
    excess = mean * gammaincc(shape + 1, scaled) - ends * gammaincc(shape, scaled)  # E(delay − t)⁺
    return np.fft.rfft(np.diff(excess, 2, prepend=mean + 1), 2 * cells)


def _cubic(values: Floats, places: Floats) -> Floats:
    """Through the four nearest values, which lie at 0, 1, 2 …"""
    left = np.clip(places.astype(int) - 1, 0, len(values) - 4)
    a, b, c, d = values[left + np.arange(4)[:, None]]
    u = places - left
    found: Floats = a + u * (
        b - a + (u - 1) / 2 * (c - 2 * b + a + (u - 2) / 3 * (d - a + 3 * (b - c)))
    )
    return found
