"""One exact stochastic run of `latency`. The exposed wait in a queue, each for exactly τ."""

import math
from typing import NamedTuple

import numpy as np

from seirgui.numerics import step_control
from seirgui.numerics.arrays import resized
from seirgui.numerics.jit import Flag, Floats, allocating, compiled
from seirgui.solver.interventions import compiled_schedule
from seirgui.solver.stochastic import cases, tally
from seirgui.solver.stochastic.cases import FACTOR, GONE, ONSET
from seirgui.solver.stochastic.random_numbers import exponential, uniform
from seirgui.solver.stochastic.tally import RunSchedule

_FIRST_ROWS = 256


class RunParameters(NamedTuple):
    """The numbers of a stochastic run. Compiled code gets them as a record with these fields."""

    birth: float
    death: float
    transmission: float
    removal: float
    survival: float
    latency: float
    dispersion: float
    first_s: float
    first_i: float
    first_r: float
    most_events: float


@allocating
def _packed(queue: Floats, first: int, stop: int, alive: int) -> Floats:
    """Return a new queue (rows, 2) with the living exposed at its front, and room to spare."""
    fresh = np.zeros((2 * alive + _FIRST_ROWS, 2))
    kept = 0
    for row in range(first, stop):
        if queue[row, FACTOR] != GONE:
            fresh[kept, ONSET] = queue[row, ONSET]
            kept += 1
    return fresh


@compiled
def simulate(
    rng: np.random.Generator,
    record: Floats,
    first_onsets: Floats,
    clock: RunSchedule,
    counts: Floats,
    outcome: Floats,
    cancel: Flag,
) -> int:
    """Fill `counts` (times, 6) and `outcome` (4,) as `tally` describes, and return a status.

    `record` (1,) holds the RunParameters. `first_onsets` (exposed,) holds the rising times at which
    those who are exposed at the start become infectious.
    """
    given: RunParameters = record[0]
    mu = given.death
    alpha = given.removal
    first = 0
    stop = len(first_onsets)
    queue = np.zeros((2 * stop + _FIRST_ROWS, 2))
    for row in range(stop):
        queue[row, ONSET] = first_onsets[row]
    t = 0.0
    s = given.first_s
    e = float(stop)
    i = given.first_i
    r = given.first_r
    v = 0.0
    factors = np.zeros((2 * int(i) + _FIRST_ROWS, 1))
    weight = 0.0
    for row in range(int(i)):
        factors[row, 0] = tally.own_factor(rng, given.dispersion)
        weight += factors[row, 0]
    infections = 0.0
    peak = i
    peak_time = 0.0
    ended_at = math.nan
    segment = -1
    change_at = 0.0
    written = 0
    write_at = 0.0
    ceiling = newborn = nu = 0.0
    # The wait is drawn as an integrated rate, so what is left of it survives a change of rates.
    to_wait = exponential(rng)
    is_steady = True

    for event in range(int(given.most_events)):
        if event % tally.CHECK_EVERY == 0 and cancel[0]:
            return step_control.CANCELLED
        if e + i == 0 and math.isnan(ended_at):
            ended_at = t
        parents = s + e + r + v
        infecting = ceiling * given.transmission * weight * s / (parents + i) if i else 0.0
        up_to_i_exits = infecting + (alpha + mu) * i
        up_to_e_deaths = up_to_i_exits + mu * e
        total = up_to_e_deaths + (given.birth * parents + (mu + nu) * s + mu * (r + v))

        onset_at = queue[first, ONSET] if first < stop else math.inf
        # A scheduled change, or an output time, may come before the next random event.
        due = min(change_at, onset_at, write_at)
        if to_wait >= total * (due - t):
            to_wait -= total * (due - t)
            t = due
            if due == change_at:
                segment += 1
                now = clock.schedule.segments[segment]
                change_at = tally.segment_end(clock, segment)
                ceiling, newborn, nu = tally.segment_rates(clock, segment)
                is_steady = tally.is_steady(clock, segment)
                reached = tally.vaccinated_by_campaign(rng, s, now[compiled_schedule.UNVACCINATED])
                s -= reached
                v += reached
            elif due == onset_at:
                if queue[first, FACTOR] != GONE:
                    if i == len(factors):
                        factors = resized(factors, 2 * len(factors))
                    factors[int(i), 0] = tally.own_factor(rng, given.dispersion)
                    e, i, weight = e - 1, i + 1, weight + factors[int(i), 0]
                    if i > peak:
                        peak = i
                        peak_time = t
                first += 1
            else:
                people = s, e, i, r, v, infections
                tally.write_row(counts[written], people, outcome, (peak, peak_time, ended_at))
                written += 1
                if written == len(clock.times):
                    return step_control.DONE
                write_at = clock.times[written]
            continue

        # A random event happens. `mark` picks it, in proportion to the rates summed above.
        t += to_wait / total
        to_wait = exponential(rng)
        mark = uniform(rng) * total
        if mark < infecting:
            if is_steady or mark < infecting * tally.share_of_ceiling(clock, segment, t):
                if stop == len(queue):
                    queue = _packed(queue, first, stop, int(e))
                    first = 0
                    stop = int(e)
                queue[stop, ONSET] = t + given.latency
                s -= 1
                e += 1
                infections += 1
                stop += 1
        elif mark < up_to_i_exits:
            if mark - infecting < given.survival * alpha * i:
                r += 1
            row = min(int(uniform(rng) * i), int(i) - 1)
            i -= 1
            weight = max(weight - factors[row, 0], 0.0) if i else 0.0  # clear any round-off
            factors[row, 0] = factors[int(i), 0]
        elif mark < up_to_e_deaths:
            queue[cases.pick(rng, queue, first, stop, 0.0), FACTOR] = GONE
            e -= 1
        else:
            rates = given.birth * parents, newborn, mu, nu
            s, r, v = tally.birth_or_death(mark - up_to_e_deaths, rates, s, r, v)
    return step_control.TOO_MANY_STEPS
