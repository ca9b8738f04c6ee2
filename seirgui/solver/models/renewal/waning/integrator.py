"""A run of `seir` with waning immunity. It adds the returns to ../integration/integrator.py."""

from typing import NamedTuple

from seirgui.numerics import radau, signals, step_control
from seirgui.numerics.arrays import row_at
from seirgui.numerics.jit import Flag, Floats, compiled, inlined, inner
from seirgui.numerics.pieces import START
from seirgui.numerics.radau import POINTS, PROBE, STAGES, UNDERFLOW
from seirgui.numerics.signals import SIGNAL_WIDTH, TIME
from seirgui.solver.interventions.compiled_schedule import CompiledSchedule
from seirgui.solver.models.renewal.equations import StepRates
from seirgui.solver.models.renewal.integration import integrator as lifelong
from seirgui.solver.models.renewal.integration import stages as lifelong_stages
from seirgui.solver.models.renewal.integration.integrator import IntegratorState
from seirgui.solver.models.renewal.integration.stops import table_of_stops
from seirgui.solver.models.renewal.waning import distant_past, equations, returns, stages
from seirgui.solver.models.renewal.waning.returns import Compartment, ReturnTables
from seirgui.solver.models.renewal.waning.stages import Immunity

# The mesh gains the inflows of R and V. Each is a signal, followed by its tail's memory.
RECOVERIES_COLUMN = lifelong_stages.MESH_WIDTH
VACCINATIONS_COLUMN = RECOVERIES_COLUMN + SIGNAL_WIDTH + 1
_MESH_WIDTH = VACCINATIONS_COLUMN + SIGNAL_WIDTH + 1

_LEAST_S = 1e-20  # S is followed with relative accuracy down to this share of the people
_LEAST_RECOVERIES = 1e-12  # and the recoveries, down to this share of their peak
_VISITS_PER_STEP = 200  # this many visits to the past count as one step towards the limit of work
# Cohorts force many short steps, so the visits to past cases get more room than they usually do.
_WORK_DISCOUNT = 8
_VISITS_PER_PIECE = 10  # about the most visits that one piece of a table needs


class ImmuneStart(NamedTuple):
    """What a run is given of R or V."""

    tables: ReturnTables
    cohorts: Floats  # room for every cohort; the run fills it in


class WaningSetup(NamedTuple):
    """All that a run with waning immunity needs besides its state."""

    run: lifelong.RunSetup
    immunity: Immunity
    fits: tuple[distant_past.Fits, distant_past.Fits]  # for R and for V


class WaningStepResult(NamedTuple):
    """What an attempted step would leave at its end."""

    error_norm: float
    work: float
    missed: float  # the returns that the stages did not see
    infection: lifelong.StepResult


@inner
def _with_more_susceptible(state: IntegratorState, more: float) -> IntegratorState:
    """Return the state after `more` people have joined S at once."""
    s = max(state.s + more, 0.0)
    return IntegratorState(
        step=state.step,
        segment=state.segment,
        t=state.t,
        s=s,
        e=state.e,
        force=state.force,
        infections=state.infections,
        future_force=state.future_force,
        infectious=state.infectious,
        peak_s=max(state.peak_s, s),
        peak_e=state.peak_e,
        faded_at=state.faded_at,
    )


@inlined
def _prepare(
    setup: WaningSetup, mesh: Floats, state: IntegratorState
) -> tuple[IntegratorState, float]:
    """Apply the jumps that are due. Those whose immunity ends now are in time for a campaign."""
    recovered, vaccinated = setup.immunity.recovered, setup.immunity.vaccinated
    released = returns.release(recovered, state.t) + returns.release(vaccinated, state.t)
    segment = state.segment
    state, max_step = lifelong.prepare(setup.run, mesh, _with_more_susceptible(state, released))
    doses = mesh[state.step, lifelong_stages.VACCINATED]
    if state.segment != segment and doses > 0:
        returns.add_cohort(vaccinated, state.t, doses)
        state = _with_more_susceptible(state, returns.release(vaccinated, state.t))
    return state, max_step


@inner
def _work(compartment: Compartment, mesh: Floats, step: int) -> float:
    """Estimate the cost of a step's returns, counted in steps."""
    table = compartment.pending.table
    oldest = mesh[step, TIME] - table[-1, START]
    visits = min(step - row_at(mesh, step, oldest), _VISITS_PER_PIECE * len(table))
    cohorts = returns.cohort_count(compartment)
    visits += cohorts - row_at(compartment.cohorts, cohorts - 1, oldest)
    return (visits + len(compartment.drops)) / _VISITS_PER_STEP


@inlined
def _recoveries_error(immunity: Immunity, rates: StepRates, row: Floats, h: float) -> float:
    """Estimate the relative error of r·I in a step, whose `row` of the mesh is filled in."""
    polynomial = row[RECOVERIES_COLUMN:]
    recoveries = radau.value_at(polynomial, POINTS[PROBE])
    e = radau.value_at(row[lifelong_stages.E_COLUMN :], POINTS[PROBE])
    slope = equations.di_dt(rates, immunity.exit_rate, recoveries, immunity.recovery * e)
    error = radau.probe_error(polynomial, slope, h, immunity.exit_rate)
    least = _LEAST_RECOVERIES * polynomial[signals.EARLIER_BOUND]
    return float(error / (abs(recoveries) + least + UNDERFLOW))


@inlined
def _attempt(setup: WaningSetup, mesh: Floats, state: IntegratorState) -> WaningStepResult:
    """Try the step that ends at the time of the mesh's next row."""
    run, immunity, fits = setup
    given, vectors = run.given, run.workspace.vectors
    moments = vectors[lifelong_stages.MOMENTS]
    compartments = immunity.recovered, immunity.vaccinated
    row = mesh[state.step]
    h = mesh[state.step + 1, TIME] - state.t

    rates, first_j = lifelong.set_up_step(run, mesh, state)
    infectious = given.progression * row[lifelong_stages.SURVIVAL_MEMORY]
    infectious += lifelong.of_index_cases(given, run.usual.survival, state.t)
    people = state.s + state.e + infectious
    work = 0.0
    for n in range(len(compartments)):
        compartment = compartments[n]
        if compartment.share > 0:
            distant_past.keep_current(
                compartment, fits[n], mesh, state.step, state.s, given.tolerance
            )
            returns.set_up_step(compartment, mesh, state.step, moments)
            people += returns.pending(compartment)
            work += _work(compartment, mesh, state.step)
    if not stages.solve_stages(immunity, rates, (state.s, state.e, infectious), h, run.workspace):
        failed = lifelong.failed_step(run, mesh, state)
        return WaningStepResult(failed.error_norm, failed.work / _WORK_DISCOUNT + work, 0.0, failed)

    least_s = _LEAST_S * people
    at_probe = equations.with_returns(rates, stages.returns_at(immunity, PROBE))
    infection = lifelong.judge_step(run, mesh, state, at_probe, first_j, least_s)

    # The stages cannot see a pulse of returns that lies between them, but the pending do.
    missed = beyond_noise = 0.0
    for compartment in compartments:
        inflow = compartment.inflow
        radau.interpolate(inflow[0], inflow[1:], row[compartment.density.signal :])
        if compartment.share > 0:
            own, noise = returns.missed_in_step(compartment, mesh, state.step, moments)
            missed += own
            beyond_noise += max(abs(own) - noise, 0.0)
    last = STAGES - 1
    size = abs(vectors[lifelong_stages.S, last]) + h * abs(vectors[lifelong_stages.J, last])
    error = lifelong_stages.MISSED_WEIGHT * beyond_noise / (size + least_s + UNDERFLOW)
    error = max(error, _recoveries_error(immunity, rates, row, h))
    error_norm = max(infection.error_norm, error / given.tolerance)
    work += infection.work / _WORK_DISCOUNT
    return WaningStepResult(error_norm, work, missed, infection)


@inlined
def _accept(
    setup: WaningSetup, mesh: Floats, state: IntegratorState, result: WaningStepResult
) -> IntegratorState:
    """Make the attempted step a part of the past, and return the state at its end."""
    returns.close_step(setup.immunity.recovered, mesh, state.step)
    returns.close_step(setup.immunity.vaccinated, mesh, state.step)
    state = lifelong.accept(setup.run, mesh, state, result.infection)
    if result.error_norm > 1:  # the step was too short to halve, so what it missed is a jump
        state = _with_more_susceptible(state, result.missed)
    return state


_run = step_control.stepping_loop(_prepare, _attempt, _accept)


@compiled
def integrate_with_waning(
    record: Floats,
    tables: lifelong.Tables,
    schedule: CompiledSchedule,
    recovery: float,
    first_cohort: float,
    immune: tuple[ImmuneStart, ImmuneStart],
    dates: Floats,
    max_steps: int,
    cancel: Flag,
) -> tuple[int, Floats, float, int]:
    """Integrate one run. Return what `lifelong.integrate` does, and the number of cohorts in V.

    `immune` describes R and then V. `first_cohort` is R(0)/P(0). `dates` (n, 1) holds 0, and then
    each time at which a step must end.
    """
    given: lifelong.Parameters = record[0]
    usual, isolated, reach, mesh = lifelong.prepare_run(tables, given.end, _MESH_WIDTH)
    workspace = lifelong_stages.new_workspace()
    run = lifelong.RunSetup(given, schedule, usual, isolated, reach, workspace)
    state = lifelong.first_state(run, mesh, tables.history[-1])
    recovered = returns.new_compartment(immune[0].tables, immune[0].cohorts, RECOVERIES_COLUMN)
    vaccinated = returns.new_compartment(immune[1].tables, immune[1].cohorts, VACCINATIONS_COLUMN)
    returns.add_cohort(recovered, 0.0, first_cohort)
    returns.release(recovered, 0.0)  # those who never became immune are not a part of R(0)
    immunity = Immunity(recovered, vaccinated, recovery, given.exit_rate, stages.new_matrices())
    stops = table_of_stops(tables.force, dates, given.end)
    setup = WaningSetup(run, immunity, (distant_past.new_fits(), distant_past.new_fits()))
    status, mesh, state = _run(setup, mesh, state, stops, max_steps, cancel)
    time = state.faded_at if status == step_control.DONE else state.t
    return status, mesh, time, returns.cohort_count(vaccinated)
