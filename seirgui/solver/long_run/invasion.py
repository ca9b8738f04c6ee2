"""Whether a small outbreak can invade, under seasons or repeated campaigns.

There is then no equilibrium, but there is still a threshold. With nobody infected, the number of
susceptible settles on a cycle. An outbreak too small to change that number obeys linear equations,
and in the end grows by the same factor in every cycle: the Floquet multiplier.

Waning immunity matters to such an outbreak only through that cycle of the susceptible.

The solver keeps its relative accuracy for very few cases, so it can follow such an outbreak itself.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from seirgui.job import Job
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.features import Feature
from seirgui.scenario.interventions import Campaign, Contacts, Restriction, Seasons, Vaccination
from seirgui.scenario.interventions.effects import ContactCycle, VaccinationPulses
from seirgui.scenario.models.immunity import IMMUNITY, LIFELONG
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.sections import Section
from seirgui.solver.claims import RECURRING
from seirgui.solver.long_run.susceptible_cycle import susceptible_cycle
from seirgui.solver.solution import Solution
from seirgui.solver.system import System

# Shares of the population. The seed is midway between where the outbreak would stop being small,
# and where the computer could no longer hold it.
_SEED = 1e-120
_LARGEST, _SMALLEST = 1e-12, 1e-240
_FIRST_GENERATIONS = 12
_MOST_ROUNDS = 5  # each three times as long as the one before
_MOST_STEPS = 30_000
_SLOW_SAMPLES = 48
_POINTS_A_SAMPLE = 31
_SLOW_ERROR = 0.05
_SLOW_PERIOD = 10  # in generations: from here on, a period counts as slow
_ACCURACY = 1e-4  # of the logarithm of the multiplier
_LONGEST_COMMON_PERIOD = 12  # in the longest of the periods
_NEAR_REPEAT_CYCLES = 60
_NEAR_REPEAT_ERROR = 0.01  # of the growth in one generation


class Invasion(NamedTuple):
    """How a small outbreak grows in the long run."""

    rate: float  # the Floquet exponent
    period: float
    error: float  # of the rate
    is_estimate: bool = False  # good for the sign and the rate, but not for the multiplier

    @property
    def multiplier(self) -> float:
        """The Floquet multiplier: the growth over one period."""
        return math.exp(min(self.rate * self.period, 700.0))

    @property
    def is_decided(self) -> bool:
        """Whether the rate is far enough from zero for its sign to be trusted."""
        return abs(self.rate) > 2 * self.error + 1e-7 / self.period


class _SmallOutbreak(NamedTuple):
    """An outbreak that starts on the disease-free cycle."""

    system: System  # with no interventions and no seasons
    start: Scenario
    sections_until: Callable[[float], tuple[Section, ...]]  # those for a run of this length
    period: float

    def solve(self, end: float, job: Job) -> Solution:
        return _solve(self.system, self.start, self.sections_until(end), end, job)


def invasion(system: System, job: Job) -> Invasion | None:
    """Follow a small outbreak until its growth in each cycle is steady. None if that fails."""
    period, is_exact = _common_period(periods_of(system.scenario))
    try:
        if _needs_theory_of_waning(system):
            small = _small_outbreak_with_waning(system, period, job)
        else:
            small = _small_outbreak(system, period, is_exact, job)
        if small is None:
            return None
        cycles = max(math.ceil(_FIRST_GENERATIONS * system.time_scale() / small.period), 1)
        if not is_exact:
            cycles = max(cycles, _LONGEST_COMMON_PERIOD)
        found = _follow(small, cycles, job)
    except InputError:  # too many cycles, or too many steps
        return None
    if found is None or is_exact:
        return found
    # No two cycles are alike, so there is a mean rate of growth, but no Floquet multiplier.
    error = max(found.error, _NEAR_REPEAT_ERROR / system.time_scale())
    return found._replace(error=error, is_estimate=True)


def _needs_theory_of_waning(system: System) -> bool:
    """Return whether waning changes the number of susceptible while nobody is infected."""
    has_births = Feature.BIRTHS in system.features
    vaccine_wanes = Feature.WANING_AFTER_VACCINATION in system.features
    return vaccine_wanes or (system.immunity_wanes and not has_births)


def _plain(system: System) -> Scenario:
    """Return the scenario with no interventions, no seasons and no waning."""
    scenario = replace(system.scenario.bare(), tables=())
    if IMMUNITY.key in scenario.curves:
        return scenario.with_curve(IMMUNITY.key, LIFELONG)
    return scenario


def _small_outbreak(system: System, period: float, is_exact: bool, job: Job) -> _SmallOutbreak:
    """Set up the outbreak where S alone tells the state of the uninfected population."""
    sections = _long_run_sections(system)
    lasting = type(system)(_plain(system))
    # Periods with no common multiple nearly repeat after many cycles.
    repeat = period if is_exact else _NEAR_REPEAT_CYCLES * period
    susceptible = _periodic_susceptible(lasting, sections, repeat, job)
    start = lasting.small_outbreak(susceptible, _SEED)
    return _SmallOutbreak(lasting, start, lambda end: sections, period)


def _small_outbreak_with_waning(system: System, period: float, job: Job) -> _SmallOutbreak | None:
    """Set up an equivalent outbreak with no vaccination, in which S is constant.

    The true S(t) multiplies the rate of infection just as contacts do, so it is given as contacts.
    """
    scenario, state = system.scenario, system.known_theory.disease_free
    sections = _long_run_sections(system)
    vaccination = tuple(each for each in sections if isinstance(each, Vaccination | Campaign))
    kept = tuple(s for s in sections if not isinstance(s, Vaccination | Campaign | Contacts))

    def with_susceptible(base: Scenario, people: float) -> System:
        key = scenario.model.transmission_key
        changes = {
            "initial.S": people,
            "initial.R": 0.0,
            "parameters.recruitment": people * scenario["parameters.death"],
            key: scenario[key] * max(system.interventions.lasting.contacts, 1.0),
        }
        return type(system)(base.with_values(changes))

    if not system.interventions.has_repeated_pulses:
        steady = with_susceptible(_plain(system), state["S"])
        return _SmallOutbreak(steady, steady.small_outbreak(1.0, _SEED), lambda end: kept, period)

    people = sum(state.values())
    vaccinated = with_susceptible(replace(scenario.bare(), tables=vaccination), people)
    uninfected = type(system)(vaccinated.small_outbreak(1.0, 0.0))
    campaign_period, is_exact = _common_period(periods_of(uninfected.scenario))
    cycle = susceptible_cycle(uninfected, campaign_period, job) if is_exact else None
    if cycle is None:
        return None
    steady = with_susceptible(_plain(system), people)
    start = steady.small_outbreak(1.0, _SEED)
    period = _common_period([period, cycle.period])[0]
    return _SmallOutbreak(steady, start, lambda end: (*kept, cycle.as_contacts(end)), period)


def long_run_scenario(system: System) -> Scenario:
    """Return all that `invasion` depends on: the scenario without its temporary interventions."""
    return replace(system.scenario.bare(), tables=_long_run_sections(system))


def _long_run_sections(system: System) -> tuple[Section, ...]:
    """Return the interventions and seasons as they are in the long run, but from time 0 on.

    They are rebuilt from the scenario's effects, so any intervention with such effects is kept.
    """
    scenario, lasting = system.scenario, system.interventions.lasting
    sections: list[Section] = [
        Seasons(cycle.amplitude, cycle.period, cycle.peak)
        for cycle in scenario.effects(ContactCycle)
    ]
    if lasting.contacts < 1:
        sections.append(Restriction(0.0, 1 - lasting.contacts))
    elif lasting.contacts > 1:
        sections.append(Contacts((0.0,), (lasting.contacts,)))
    if lasting.isolation:
        sections.append(replace(lasting.isolation, start=0.0))
    if lasting.vaccinates:
        sections.append(Vaccination(newborn=lasting.newborn, rate=lasting.rate))
    for pulses in scenario.effects(VaccinationPulses):
        if pulses.repeats:
            sections.append(Campaign(pulses.time % pulses.every, pulses.coverage, pulses.every))
    return tuple(sections)


def periods_of(scenario: Scenario) -> list[float]:
    """Return the period of everything that recurs."""
    periods = [each.period for each in scenario.effects(ContactCycle) if each.amplitude]
    pulses = scenario.effects(VaccinationPulses)
    return periods + [each.every for each in pulses if each.repeats and each.coverage]


def _common_period(periods: list[float]) -> tuple[float, bool]:
    """Return the time after which everything repeats, and True; or else the longest period."""
    longest = max(periods)
    multiple = 1
    for period in periods:
        ratio = Fraction(longest / period).limit_denominator(_LONGEST_COMMON_PERIOD)
        multiple = math.lcm(multiple, ratio.denominator)
        if not math.isclose(ratio, longest / period) or multiple > _LONGEST_COMMON_PERIOD:
            return longest, False
    return multiple * longest, True


def _solve(
    system: System, start: Scenario, sections: tuple[Section, ...], end: float, job: Job
) -> Solution:
    scenario = replace(start.with_values({"run.end": end}), tables=sections)
    return type(system)(scenario).solution(job)


def _periodic_susceptible(
    system: System, sections: tuple[Section, ...], period: float, job: Job
) -> float:
    """Find the share susceptible at time 0 that returns after one period, with nobody infected.

    The share after a period is a linear function of the share before, so two runs fix it.
    """
    name = system.compartments[0]
    everyone = system.small_outbreak(1.0, 0.0)[f"initial.{name}"]
    just_before = period * (1 - 1e-12)  # a campaign at that very time belongs to the next period
    from_none, from_all = (
        _solve(system, system.small_outbreak(share, 0.0), sections, period, job).at(
            name, just_before
        )
        / everyone
        for share in (0.0, 1.0)
    )
    forgotten = 1 - (from_all - from_none)
    if from_all > 1 - 1e-9 or forgotten <= 0:
        return 1.0
    return min(from_none / forgotten, 1.0)


def _follow(small: _SmallOutbreak, cycles: int, job: Job) -> Invasion | None:
    """Measure the growth over the last two thirds of ever longer runs, until they agree."""
    system, period = small.system, small.period
    found = None
    for _ in range(_MOST_ROUNDS):
        try:
            solution = small.solve(3 * cycles * period, job)
        except InputError:  # the solver's limit of work
            if found is None and period > _SLOW_PERIOD * system.time_scale():
                return _under_slow_forcing(small, job)
            break
        times = np.minimum(period * np.arange(3 * cycles + 1), solution.end)
        logs = _log_sizes_while_small(system, solution, times)
        if len(logs) < 3:
            return _under_slow_forcing(small, job)
        third = max((len(logs) - 1) // 3, 1)
        earlier, later = np.diff(logs[[-1 - 2 * third, -1 - third, -1]]) / (third * period)
        found = Invasion(float(later), period, float(abs(later - earlier)))
        is_accurate = found.error * period < _ACCURACY * max(abs(later) * period, 1.0)
        left_the_range = len(logs) < len(times)
        if (is_accurate and found.is_decided) or left_the_range:
            break
        if len(solution.step_times) > _MOST_STEPS / 3:
            break
        cycles *= 3
    return found


def _log_sizes_while_small(system: System, solution: Solution, times: Floats) -> Floats:
    """Return the log of the outbreak's size at those times, until it first leaves its range."""
    first = solution.at(system.prevalence, 0.0) / _SEED
    steps = solution.step_times
    sizes = _infected(system, solution, steps) / first
    outside = (sizes > _LARGEST) | (sizes < _SMALLEST)
    limit = steps[np.argmax(outside)] if outside.any() else math.inf
    return np.log(_infected(system, solution, times[times < limit]))


def _infected(system: System, solution: Solution, times: Floats) -> Floats:
    names = [name for name in system.compartments if name.upper() in system.infected]
    return sum(solution.columns(names, times).values(), np.zeros(len(times)))


def _under_slow_forcing(small: _SmallOutbreak, job: Job) -> Invasion:
    """Estimate the growth of an outbreak that cannot be followed through two periods.

    A period is then so many generations long that the outbreak always grows at the rate that R(t)
    would give if it stood still. The mean of those rates stands for the Floquet exponent.
    """
    system, start, sections_until, period = small
    sections = sections_until(period)
    name = f"initial.{system.compartments[0]}"
    nobody_infected = system.small_outbreak(1.0, 0.0).with_values({name: start[name]})
    count = _SLOW_SAMPLES * _POINTS_A_SAMPLE
    times = period * (np.arange(count) + 0.5) / count
    reproduction = _solve(system, nobody_infected, sections, period, job).column("R_t", times)
    # Each sample is a mean, so that a much faster cycle is not always met at the same phase.
    reproduction = reproduction.reshape(_SLOW_SAMPLES, -1).mean(axis=1)
    lasting = (s for s in sections if RECURRING.isdisjoint(s.features()))
    steady = replace(start, tables=tuple(s for s in lasting if not isinstance(s, Contacts)))
    key = steady.model.transmission_key
    level_per_r = steady[key] / type(system)(steady).first_reproduction
    rates = np.zeros(_SLOW_SAMPLES)
    for n, number in enumerate(reproduction.tolist()):
        rate = type(system)(steady.with_values({key: number * level_per_r})).growth_rate(job)
        rates[n] = -1 / system.time_scale() if rate is None else rate
    error = _SLOW_ERROR * float(np.abs(rates).mean())
    return Invasion(float(rates.mean()), period, error, is_estimate=True)
