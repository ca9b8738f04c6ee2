"""Handing a `seir` scenario with waning immunity to the compiled integrator."""

import numpy as np

from seirgui.job import Job
from seirgui.numerics import pieces
from seirgui.numerics.jit import records
from seirgui.scenario.limits import MAX_STEPS
from seirgui.solver.interventions.schedule import InterventionSchedule
from seirgui.solver.models.renewal.infection_profile import InfectionProfile
from seirgui.solver.models.renewal.integration.integrator import Parameters, Tables
from seirgui.solver.models.renewal.waning import integrator
from seirgui.solver.models.renewal.waning.integrator import ImmuneStart
from seirgui.solver.models.renewal.waning.returns import COHORT_WIDTH, SAME_TIME
from seirgui.solver.models.renewal.waning.solution import ImmuneColumn, WaningSolution
from seirgui.solver.models.renewal.waning.stops import required_stops
from seirgui.solver.models.renewal.waning.tables import immunity_tables
from seirgui.solver.solution import check_finished

_JUST_PAST = 1 + 1e-9


def solve(
    profile: InfectionProfile,
    interventions: InterventionSchedule,
    given: Parameters,
    tables: Tables,
    job: Job,
) -> WaningSolution:
    """Integrate a scenario. `given` and `tables` are as they would be with lifelong immunity."""
    scenario = profile.scenario
    schedule = interventions.schedule
    recovered_curve = scenario.immunity_of("recovered")
    vaccinated_curve = scenario.immunity_of("vaccinated") if interventions.vaccinates else None
    recovered = immunity_tables(recovered_curve, profile.d)
    vaccinated = immunity_tables(vaccinated_curve, profile.d)

    first_r = scenario["initial.R"]
    first_cohort = 0.0
    if first_r > 0:
        level = float(pieces.values(recovered.immune, np.zeros(1))[0])
        if level > 0:
            first_cohort = first_r / level
        else:  # nobody is ever immune
            given = given._replace(first_s=given.first_s + first_r)

    end = scenario["run.end"]
    stops = required_stops(recovered, vaccinated, schedule.segments, first_cohort > 0, end)
    if stops[-1] >= end * (1 - SAME_TIME):  # the last row must show the state after a jump
        given = given._replace(end=end * _JUST_PAST)

    r_cohorts = np.zeros((1, COHORT_WIDTH))
    v_cohorts = np.zeros((len(schedule.segments), COHORT_WIDTH))
    status, mesh, time, campaigns = integrator.integrate_with_waning(
        records([given]),
        tables,
        schedule,
        profile.recovery,
        first_cohort,
        (ImmuneStart(recovered.returns, r_cohorts), ImmuneStart(vaccinated.returns, v_cohorts)),
        stops.reshape(-1, 1),
        MAX_STEPS,
        job.flag,
    )
    check_finished(status, time, scenario.time_unit, interventions.crowding)

    immune = {}
    if recovered_curve is not None:
        immune["R"] = ImmuneColumn(recovered.immune, int(integrator.RECOVERIES_COLUMN), r_cohorts)
    if vaccinated_curve is not None:
        signal = int(integrator.VACCINATIONS_COLUMN)
        immune["V"] = ImmuneColumn(vaccinated.immune, signal, v_cohorts[:campaigns])
    return WaningSolution(profile, interventions, mesh, time, immune, stops)
