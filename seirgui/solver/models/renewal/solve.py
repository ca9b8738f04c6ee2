"""Handing a `seir` or `sei` scenario to the compiled integrator."""

import itertools
import math
from collections.abc import Sequence

from seirgui.job import Job
from seirgui.numerics import tabulate
from seirgui.numerics.jit import records
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_STEPS
from seirgui.solver.interventions.schedule import InterventionSchedule
from seirgui.solver.models.renewal.infection_profile import ONE, InfectionProfile
from seirgui.solver.models.renewal.integration import integrator, peaks
from seirgui.solver.models.renewal.solution import RenewalSolution
from seirgui.solver.models.renewal.waning import solve as waning
from seirgui.solver.models.renewal.waning.tables import immunity_wanes
from seirgui.solver.solution import Peak, check_finished


def _parameters(
    profile: InfectionProfile, interventions: InterventionSchedule, tolerance: float
) -> integrator.Parameters:
    """Collect the numbers that the compiled integrator needs."""
    values = profile.scenario.values
    return integrator.Parameters(
        recruitment=values["parameters.recruitment"],
        progression=profile.mu,
        death=profile.d,
        first_s=values["initial.S"],
        first_e=profile.start.exposed,
        index_cases=profile.start.index_cases,
        end=interventions.end,
        tolerance=tolerance,
        exit_rate=profile.exit_rate,
        level=profile.level,
        max_age=profile.max_age,
    )


def solve(
    profile: InfectionProfile, interventions: InterventionSchedule, tolerance: float, job: Job
) -> RenewalSolution:
    """Integrate the profile's scenario from time 0 to its end."""
    is_drawn = not profile.scenario.is_under_way
    if is_drawn and profile.never_ends and tabulate.area(profile.history) == math.inf:
        raise InputError(
            "nobody leaves I, so a history without end would make I infinite; end the "
            "history or add recovery",
            "history",
        )
    given = _parameters(profile, interventions, tolerance)
    tables = integrator.Tables(
        profile.force, profile.isolated.force, profile.survival, profile.history
    )
    if immunity_wanes(profile.scenario, interventions):
        return waning.solve(profile, interventions, given, tables, job)
    status, mesh, time = integrator.integrate(
        records([given]), tables, interventions.schedule, MAX_STEPS, job.flag
    )
    check_finished(status, time, profile.scenario.time_unit, interventions.crowding)
    return RenewalSolution(profile, interventions, mesh, time)


def _peak_of_one(
    profile: InfectionProfile, interventions: InterventionSchedule, tolerance: float, job: Job
) -> Peak:
    """Solve one run, and return its peak. As in a batch, that is NaN if the run fails."""
    try:
        return solve(profile, interventions, tolerance, job).peak
    except InputError:
        return Peak(math.nan, math.nan)


def peaks_of(
    runs: Sequence[tuple[InfectionProfile, InterventionSchedule]], tolerance: float, job: Job
) -> list[Peak]:
    """Find the peak of each run. Runs that share their curves are solved in one compiled call."""
    if any(immunity_wanes(profile.scenario, interventions) for profile, interventions in runs):
        return [_peak_of_one(*run, tolerance, job) for run in runs]
    found: list[Peak] = []
    for _, group in itertools.groupby(runs, lambda run: run[0].scenario.curves):
        alike = list(group)
        profile, interventions = alike[0]
        batch = records([_parameters(*run, tolerance) for run in alike])
        tables = profile.infectivity, profile.mortality, profile.history, ONE
        rows = peaks.renewal_peaks(batch, *tables, interventions.schedule, MAX_STEPS, job.flag)
        found += map(Peak._make, rows.tolist())
        job.check()
    return found
