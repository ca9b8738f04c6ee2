"""The outcomes that a parameter map can show. Each gives NaN where it is not known."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from seirgui.job import Job
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.solver.claims import Claim
from seirgui.solver.long_run.invasion import invasion, long_run_scenario, periods_of
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.long_run.outbreak import follow
from seirgui.solver.solution import Peak
from seirgui.solver.system import System

# Computes one number for each of several systems, which lets a model solve them together.
Evaluator = Callable[[Sequence[System], Job], Sequence[float]]

_SETTLING_CYCLES = 100
AVERAGED_CYCLES = 24
_SAMPLES_A_CYCLE = 40


def each(evaluate: Callable[[System, Job], float]) -> Evaluator:
    """Make an evaluator from a function of one system."""

    def evaluate_all(systems: Sequence[System], job: Job) -> list[float]:
        found = []
        for system in systems:
            job.check()
            try:
                found.append(evaluate(system, job))
            except InputError:
                found.append(math.nan)
        return found

    return evaluate_all


def _peak(system: System, job: Job) -> Peak:
    if system.immunity_wanes:  # following every cell to its end would take minutes
        return system.solution(job).peak
    outbreak = follow(system, system.theoretical_outcome, job, to_the_end=False)
    return outbreak.peak_of(system.prevalence)


def _peaks(systems: Sequence[System], job: Job) -> list[Peak]:
    """Find each system's peak, running on where it may lie after the end of the run."""
    found = []
    for system, certain in zip(systems, systems[0].certain_peaks(systems, job), strict=True):
        job.check()
        try:
            peak = certain or _peak(system, job)
        except InputError:
            peak = Peak(math.nan, math.nan)
        found.append(peak)
    return found


def peak_heights(systems: Sequence[System], job: Job) -> list[float]:
    return [peak.height for peak in _peaks(systems, job)]


def peak_times(systems: Sequence[System], job: Job) -> list[float]:
    return [peak.time for peak in _peaks(systems, job)]


def infections_in_the_run(system: System, job: Job) -> float:
    return system.solution(job).at("cumulative_infections", system.end)


def infections_in_the_outbreak(system: System, job: Job) -> float:
    return LongRun(system).quick_outbreak(job).total("cumulative_infections")


def final_size(system: System, job: Job) -> float:
    """Return a closed population's attack rate: from a small seed by the law, or from the run."""
    theory = system.known_theory
    if not theory.has_attack_rate:
        return math.nan
    if theory.has_final_size_law and theory.reproduction <= 1:
        return 0.0
    if theory.final_size is not None:
        return theory.final_size
    attack_rate = LongRun(system).attack_rate(job)
    return math.nan if attack_rate is None else attack_rate


def endemic_level(system: System, job: Job) -> float:
    """Return the prevalence at the endemic state, or under forcing its long-run average."""
    if system.theory:
        return system.theory.endemic[system.prevalence] if system.theory.endemic else 0.0
    outcome = LongRun(system).outcome(job)
    if outcome.end != "endemic":
        return math.nan if outcome.end == "other" else 0.0
    period = max(periods_of(system.scenario))
    settled = system.interventions.last_change + _SETTLING_CYCLES * max(period, system.time_scale())
    solution = system.solution_until(max(system.end, settled), job)
    if solution.faded_at < solution.end:
        return math.nan
    count = AVERAGED_CYCLES * _SAMPLES_A_CYCLE
    times = solution.end - period * (np.arange(count)[::-1] + 0.5) / _SAMPLES_A_CYCLE
    return float(solution.column(system.prevalence, np.maximum(times, 0.0)).mean())


def _leading_root(system: System) -> complex:
    """Return the leading root of the endemic state, or of the disease-free state if it has none."""
    theory = system.theory
    root = theory.leading_root("endemic" if theory.endemic else "disease_free") if theory else None
    return complex(math.nan, 0.0) if root is None else root


def leading_growth_rate(system: System, job: Job) -> float:
    return _leading_root(system).real


def wave_period(system: System, job: Job) -> float:
    frequency = _leading_root(system).imag
    if system.immunity_wanes and system.theory and (pair := system.theory.leading_pair(job)):
        frequency = pair.imag
    return 2 * math.pi / frequency if frequency else math.nan


def invasion_rates() -> Evaluator:
    """Make an evaluator of `invasion_rate`, which follows each different long run only once."""
    known: dict[Scenario, float] = {}

    def rate(system: System, job: Job) -> float:
        if not LongRun(system).needs_invasion:
            return invasion_rate(system, job)
        long_run = long_run_scenario(system)
        if long_run not in known:
            known[long_run] = invasion_rate(system, job)
        return known[long_run]

    return each(rate)


def invasion_rate(system: System, job: Job) -> float:
    """Return the long-run growth rate of a small outbreak: under forcing, the Floquet exponent."""
    if system.theory:
        root = system.theory.leading_root("disease_free", job)
        return math.nan if root is None else root.real
    if not system.supports(Claim.INVASION_THRESHOLD) or not LongRun(system).needs_invasion:
        return math.nan
    found = invasion(system, job)
    return math.nan if found is None else found.rate
