"""One exact stochastic run of `seir` or `sei`, in continuous time.

Between events every rate is bounded by a constant, so the wait for the next one is exponential. An
event that is drawn at its bound takes place with the probability that its true rate gives. This
method is called thinning.
"""

import math
from typing import NamedTuple

import numpy as np

from seirgui.numerics import step_control
from seirgui.numerics.jit import Flag, Floats, compiled, inlined, inner
from seirgui.numerics.pieces import value
from seirgui.solver.interventions import compiled_schedule
from seirgui.solver.models.renewal.waning import immune_people
from seirgui.solver.models.renewal.waning.immune_people import (
    RECOVERED,
    VACCINATED,
    DurationLaw,
    ImmunePeople,
)
from seirgui.solver.stochastic import cases, tally
from seirgui.solver.stochastic.cases import ALIVE, FACTOR, FIRST, ONSET, WEIGHT
from seirgui.solver.stochastic.random_numbers import exponential, uniform
from seirgui.solver.stochastic.tally import RunSchedule

_FIRST_ROWS = 256
_PACKED_FROM = 16  # the slots are packed when the empty rows outnumber the cases by this many


class RunParameters(NamedTuple):
    """The numbers of a stochastic run. Compiled code gets them as a record with these fields."""

    births: float
    progression: float
    death: float
    exit_rate: float
    recovery: float
    level: float
    dispersion: float
    first_s: float
    first_e: float
    first_r: float
    most_events: float


class CaseTables(NamedTuple):
    """How a case's infectiousness and mortality depend on its age, and the first cases' ages."""

    infectivity: Floats  # a table of pieces
    mortality: Floats  # a table of pieces
    bands: Floats  # (bands, cases.WIDTH)
    slices: Floats  # (bands, slices, 2): finer bounds on b(a), which mostly save evaluating it
    first_ages: Floats  # (cases,): of those in I at time 0, the oldest first


@inlined
def _band_force(bands: Floats, band: int, isolating: float) -> float:
    """Return an upper bound on the force of infection from the cases of one band."""
    left = bands[band, cases.ISOLATED] if isolating else 1.0
    return float(bands[band, cases.UPPER] * left * bands[band, WEIGHT])


@inlined
def _rate_bounds(bands: Floats, isolating: float) -> tuple[float, float]:
    """Return upper bounds on the force of infection, and on the rate of age-dependent deaths."""
    force = _band_force(bands, 0, isolating)
    hazard = bands[0, cases.HAZARD] * bands[0, ALIVE]
    for band in range(1, len(bands)):
        force += _band_force(bands, band, isolating)
        hazard += bands[band, cases.HAZARD] * bands[band, ALIVE]
    return force, hazard


@inlined
def _transmits(
    rng: np.random.Generator,
    given: RunParameters,
    profile: CaseTables,
    cohort: tuple[Floats, Floats, int, float],
    draw: tuple[float, float, float, float, float],
) -> bool:
    """Decide whether a contact that was drawn at its bound takes place.

    `cohort` holds the slots, the bands, the rows in use and the largest factor. `draw` holds the
    time, the bound on the contacts with the susceptible, their true share of that bound, whether
    cases are isolated, and a uniform number up to the bound on the rate of infection.
    """
    (slots, bands, count, largest) = cohort
    (t, contacts, share, isolating, mark) = draw
    for band in range(len(bands)):
        part = contacts * _band_force(bands, band, isolating)
        if mark < part:
            upper = bands[band, cases.UPPER]
            if upper * mark < share * bands[band, cases.LOWER] * part:
                return True
            height = upper * mark / part
            first = int(bands[band, FIRST])
            stop = cases.end_row(bands, band, count)
            age = t - slots[cases.pick(rng, slots, first, stop, largest), ONSET]
            start = bands[band - 1, cases.END] if band else 0.0
            slices = profile.slices[band]
            along = (age - start) / (bands[band, cases.END] - start)
            at = min(max(int(along * len(slices)), 0), len(slices) - 1)
            lower = slices[at, 0]
            upper = slices[at, 1]
            if not share * lower <= height < share * upper:
                return bool(height < share * lower)
            return bool(height < share * given.level * value(profile.infectivity, age))
        mark -= part
    return False


@inner
def _dies_of_disease(
    rng: np.random.Generator,
    profile: CaseTables,
    slots: Floats,
    bands: Floats,
    count: int,
    t: float,
    mark: float,
) -> bool:
    """Decide whether a death that was drawn at its bound takes place, and if so remove the case."""
    for band in range(len(bands)):
        part = bands[band, cases.HAZARD] * bands[band, ALIVE]
        if mark < part:
            first = int(bands[band, FIRST])
            stop = cases.end_row(bands, band, count)
            row = cases.pick(rng, slots, first, stop, 0.0)
            if mark / bands[band, ALIVE] >= value(profile.mortality, t - slots[row, ONSET]):
                return False
            cases.remove(slots, bands, band, row)
            return True
        mark -= part
    return False


@inlined
def _immunised(
    rng: np.random.Generator,
    waning: ImmunePeople | None,
    group: np.intp,
    count: float,
    t: float,
    s: float,
    lifelong: float,
) -> tuple[float, float]:
    """Return S and the group's number immune for life, after `count` people join the group."""
    if waning is None:
        return s, lifelong + count
    never, for_life = immune_people.admit(rng, waning, group, count, t, 1.0)
    return s + never, lifelong + for_life


@inner
def _simulate_events(
    rng: np.random.Generator,
    given: RunParameters,
    profile: CaseTables,
    clock: RunSchedule,
    counts: Floats,
    outcome: Floats,
    cancel: Flag,
    room: tuple[Floats, Floats],
    waning: ImmunePeople | None,
) -> int:
    """Do the work of `simulate`. `room` holds the slots and the bands of `cases`.

    `r` and `v` count those who are immune for life, and `waning` holds any others. If that is None,
    numba leaves out the code that uses it.
    """
    mu = given.progression
    d = given.death
    varies = given.dispersion < math.inf
    (slots, bands) = room
    count = len(profile.first_ages)
    largest = 0.0
    for row in range(count):
        slots[row, ONSET] = -profile.first_ages[row]
        slots[row, FACTOR] = tally.own_factor(rng, given.dispersion)
        if varies:
            largest = max(largest, slots[row, FACTOR])
        for band in range(len(bands)):
            if profile.first_ages[row] < bands[band, cases.END]:
                cases.enter(bands, band, slots[row, FACTOR])
                break
            bands[band, FIRST] += 1

    t = 0.0
    s = given.first_s
    e = given.first_e
    i = float(count)
    r = given.first_r
    v = 0.0
    if waning is not None:
        r = immune_people.admit(rng, waning, RECOVERED, r, t, waning.laws[0].level)[1]
    infections = 0.0
    peak = i
    peak_time = 0.0
    ended_at = math.nan
    segment = -1
    change_at = 0.0
    written = 0
    write_at = 0.0
    ceiling = newborn = nu = isolating = force = hazard = 0.0
    move_at, moving = cases.next_move(slots, bands, count)
    # The wait is drawn as an integrated rate, so what is left of it survives a change of rates.
    to_wait = exponential(rng)
    is_steady = True
    bounds_are_stale = True

    for event in range(int(given.most_events)):
        if event % tally.CHECK_EVERY == 0 and cancel[0]:
            return step_control.CANCELLED
        if bounds_are_stale:
            force, hazard = _rate_bounds(bands, isolating)
            bounds_are_stale = False
            if e + i == 0 and math.isnan(ended_at):
                ended_at = t
        infecting = ceiling * s * force
        up_to_e_exits = infecting + (mu + d) * e
        up_to_i_exits = up_to_e_exits + given.exit_rate * i
        total = up_to_i_exits + (hazard + given.births + (d + nu) * s + d * (r + v))

        # A scheduled change, or an output time, may come before the next random event.
        due = min(change_at, move_at, write_at)
        departure_at = math.inf
        if waning is not None:
            if waning.counts[immune_people.OVERFLOWED]:
                return tally.OUT_OF_ROOM
            departure_at = immune_people.next_departure(waning)
            due = min(due, departure_at)
        if to_wait >= total * (due - t):
            to_wait -= total * (due - t)
            t = due
            if waning is not None:  # noqa: SIM102, because numba needs this test on its own
                if due == departure_at:
                    s += immune_people.depart(waning)
                    continue
            if due == change_at:
                segment += 1
                now = clock.schedule.segments[segment]
                change_at = tally.segment_end(clock, segment)
                ceiling, newborn, nu = tally.segment_rates(clock, segment)
                isolating = now[compiled_schedule.ISOLATING]
                bounds_are_stale = True
                is_steady = tally.is_steady(clock, segment)
                reached = tally.vaccinated_by_campaign(rng, s, now[compiled_schedule.UNVACCINATED])
                s -= reached
                s, v = _immunised(rng, waning, VACCINATED, reached, t, s, v)
            elif due == move_at:
                if cases.move_on(slots, bands, moving):
                    i -= 1
                bounds_are_stale = True
                move_at, moving = cases.next_move(slots, bands, count)
            else:
                all_r, all_v = r, v
                if waning is not None:
                    all_r += waning.counts[RECOVERED]
                    all_v += waning.counts[VACCINATED]
                people = s, e, i, all_r, all_v, infections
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
            share = 1.0 if is_steady else tally.share_of_ceiling(clock, segment, t)
            draw = t, ceiling * s, share, isolating, mark
            if _transmits(rng, given, profile, (slots, bands, count, largest), draw):
                s -= 1
                e += 1
                infections += 1
        elif mark < up_to_e_exits:
            e -= 1
            bounds_are_stale = True
            if mark - infecting < mu * (e + 1):
                # When to pack must not depend on the room, or the runs would.
                if count > 4 * i + _FIRST_ROWS or count - bands[-1, FIRST] > 2 * i + _PACKED_FROM:
                    count = cases.pack(slots, bands, count)
                    move_at, moving = cases.next_move(slots, bands, count)
                if count == len(slots):
                    return tally.OUT_OF_ROOM
                factor = tally.own_factor(rng, given.dispersion)
                slots[count, ONSET] = t
                slots[count, FACTOR] = factor
                cases.enter(bands, 0, factor)
                count += 1
                i += 1
                if varies:
                    largest = max(largest, factor)
                if t + bands[0, cases.END] < move_at:
                    move_at = t + bands[0, cases.END]
                    moving = 0
                if i > peak:
                    peak = i
                    peak_time = t
        elif mark < up_to_i_exits:
            row = cases.pick(rng, slots, int(bands[-1, FIRST]), count, 0.0)
            cases.remove(slots, bands, cases.band_of(bands, row), row)
            if mark - up_to_e_exits < given.recovery * i:
                s, r = _immunised(rng, waning, RECOVERED, 1.0, t, s, r)
            i -= 1
            bounds_are_stale = True
        elif mark < up_to_i_exits + hazard:
            if _dies_of_disease(rng, profile, slots, bands, count, t, mark - up_to_i_exits):
                i -= 1
                bounds_are_stale = True
        else:
            rates = given.births, newborn, d, nu
            v_before = v
            s, r, v = tally.birth_or_death(mark - up_to_i_exits - hazard, rates, s, r, v)
            if v > v_before:
                s, v = _immunised(rng, waning, VACCINATED, 1.0, t, s, v_before)
    return step_control.TOO_MANY_STEPS


@compiled
def simulate(
    rng: np.random.Generator,
    record: Floats,
    profile: CaseTables,
    clock: RunSchedule,
    counts: Floats,
    outcome: Floats,
    cancel: Flag,
    rows: int,
) -> int:
    """Fill `counts` (times, 6) and `outcome` (4,) as `tally` describes, and return a status.

    `record` (1,) holds the RunParameters. There is room for `rows` more cases than at the start.
    The room is made here, because a loop that could allocate would count references, and be slower.
    """
    room = np.empty((len(profile.first_ages) + rows, 2)), profile.bands.copy()
    return _simulate_events(rng, record[0], profile, clock, counts, outcome, cancel, room, None)


@compiled
def simulate_with_waning(
    rng: np.random.Generator,
    record: Floats,
    profile: CaseTables,
    laws: tuple[DurationLaw, DurationLaw],
    clock: RunSchedule,
    counts: Floats,
    outcome: Floats,
    cancel: Flag,
    rows: int,
) -> int:
    """Do as `simulate` does, with durations of immunity in R and V drawn from these `laws`."""
    given: RunParameters = record[0]
    room = np.empty((len(profile.first_ages) + rows, 2)), profile.bands.copy()
    heap = np.empty((rows, 2))
    waning = ImmunePeople(laws, given.death, clock.times[-1], heap, np.zeros(immune_people.COUNTS))
    return _simulate_events(rng, given, profile, clock, counts, outcome, cancel, room, waning)
