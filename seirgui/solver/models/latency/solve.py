"""Handing a `latency` scenario to the compiled integrator."""

import numpy as np

from seirgui.job import Job
from seirgui.numerics import step_control
from seirgui.numerics.jit import records
from seirgui.scenario.curves import Floats
from seirgui.scenario.limits import MAX_STEPS
from seirgui.solver.models.latency.integration import integrator
from seirgui.solver.models.latency.integration.mesh import SAME_TIME
from seirgui.solver.models.latency.rates import Rates
from seirgui.solver.models.latency.solution import LatencySolution
from seirgui.solver.solution import check_finished

# A jump in the incidence returns every τ, each time one derivative smoother. Steps stop at the
# first few of these echoes; error control meets the rest more cheaply. The first jump is largest.
_ECHOES_OF_START = np.arange(1.0, 8.0)
_ECHOES_OF_DATES = np.arange(1.0, 5.0)
_CROWDED = 5  # with this many dates in a latent period, steps are so short that two echoes will do


def solve(rates: Rates, tolerance: float, job: Job) -> LatencySolution:
    """Integrate the scenario from time 0 to its end."""
    s, e, i, r = rates.first_shares
    given = integrator.Parameters(
        birth=rates.b,
        transmission=rates.gamma,
        removal=rates.alpha,
        survival=rates.f,
        latency=rates.tau,
        first_s=s,
        first_e=e,
        first_i=i,
        first_r=r,
        steady=rates.scenario.choices["initial.history"] == "steady",
        end=rates.interventions.end,
        tolerance=tolerance,
    )
    schedule = rates.interventions.schedule
    stops = _stops(schedule.segments[:, 0], rates.tau, given.end)
    status, mesh, time = integrator.integrate(
        records([given]), schedule, stops, MAX_STEPS, job.flag
    )
    check_finished(status, time, rates.scenario.time_unit, rates.interventions.crowding)
    return LatencySolution(rates, mesh, time)


def _stops(dates: Floats, tau: float, end: float) -> Floats:
    """Return the table of stops, given the `dates` at which the schedule's segments begin."""
    times = tau * _ECHOES_OF_START
    if len(dates) > 1:
        later = _ECHOES_OF_DATES[: 2 if len(dates) * tau > _CROWDED * end else None]
        echoes = np.sort(np.append(times, dates[1:, None] + tau * later))
        slack = SAME_TIME / 4 * echoes
        on_date = np.searchsorted(dates, echoes - slack) < np.searchsorted(dates, echoes + slack)
        times = np.union1d(dates, echoes[~on_date & (np.diff(echoes, prepend=0) > slack)])
    stops = np.empty((len(times) + 1, 2))
    stops[:, step_control.REQUIRED] = 1.0
    stops[:-1, step_control.TIME] = np.minimum(times, end)
    stops[-1, step_control.TIME] = end
    return stops
