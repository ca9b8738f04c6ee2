"""An ensemble: many exact stochastic runs of one scenario."""

import math
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NoReturn

import numpy as np

from seirgui.job import Cancelled, Job
from seirgui.lazy import lazy
from seirgui.numerics import step_control
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError, checked_choice, keys_within, quoted
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.claims import Claim
from seirgui.solver.ensembles.limits import affordable_runs
from seirgui.solver.frames import data_frame
from seirgui.solver.models import system_for
from seirgui.solver.stochastic import random_numbers, tally
from seirgui.solver.stochastic.model import StochasticModel
from seirgui.solver.stochastic.tally import RunSchedule
from seirgui.solver.system import System
from seirgui.solver.theory.final_size import final_size

QUANTILES = {"05": 0.05, "25": 0.25, "50": 0.5, "75": 0.75, "95": 0.95}
MAX_THREADS = 256
_LARGE = 1 / 3  # of the first wave that theory expects: the valley between the two humps
_NEAR_CRITICAL = 0.5  # times S^(−1/3), which is the width of the critical window around R = 1
_FEWEST_IN_A_LARGE_ONE = 10  # infections
_HELD_DOWN = 0.1  # of that wave: where the equations stay below it, the wave is cut short
_MANY_TIMES_THE_SEED = 50
_TOO_MANY_TO_FADE = 20  # cases, while the equations still grow
_EVENTS_A_TASK = 2e5  # a few milliseconds: long beside handing it to a thread


class Ensemble(Mapping[str, Floats]):
    """The columns of `runs.csv` and of `ensemble.csv`, by name."""

    def __init__(
        self, system: System, times: Floats, counts: np.ndarray, outcomes: Floats, planned: int
    ) -> None:
        """Hold the first of `planned` runs, as counts[run, time, column] and outcomes[run]."""
        self.system = system
        self.t = times
        self._counts = counts
        self._outcomes = outcomes
        self.planned = planned
        self.wanted = int(system.stochastic.settings.runs)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the head counts."""
        return self.system.head_counts or self.system.compartments

    def paths(self, name: str) -> np.ndarray:
        """Return one head count as an array [run, time]."""
        if name == "N":
            return self._counts.sum(axis=2)  # type: ignore[no-any-return]
        return self._counts[:, :, tally.COLUMNS.index(name)]

    @lazy
    def by_run(self) -> dict[str, Floats]:
        """The columns of runs.csv, which has one row for each run."""
        names = "infections", "peak", "peak_time", "ended_at"
        numbers = np.arange(1.0, len(self._outcomes) + 1)
        return {"run": numbers, **dict(zip(names, self._outcomes.T, strict=True))}

    @lazy
    def by_time(self) -> dict[str, Floats]:
        """The columns of ensemble.csv: each head count's mean and quantiles, at each time."""
        columns = {"t": self.t}
        for name in sorted(self.names, key=lambda name: name == "V"):
            paths = self.paths(name)
            columns[f"{name}_mean"] = paths.mean(axis=0)
            columns |= {f"{name}_{level}": y for level, y in quantiles(paths).items()}
        return columns

    @lazy
    def large_from(self) -> float:
        """The number of infections from which an outbreak is large; infinite if none takes off."""
        model = self.system.stochastic
        solution = self.system.solution()
        reproduction = model.reproduction
        effective = solution.column("R_t", solution.step_times)
        if effective.max() > effective[0]:  # it may take off only later, as contacts or S rise
            reproduction = max(reproduction, float(effective.max()))
        # This close to R = 1, the sizes of outbreaks do not split into small ones and large ones.
        susceptible = max(float(solution.column("S", solution.step_times).max()), 1.0)
        if reproduction <= 1 + _NEAR_CRITICAL / susceptible ** (1 / 3):
            return math.inf
        first_wave = model.first["S"] * final_size(min(reproduction, 1e300))
        expected = solution.at("cumulative_infections", solution.end)
        if expected > _HELD_DOWN * first_wave > 0:
            fewest = min(_FEWEST_IN_A_LARGE_ONE, model.first["S"] / 2)
            return max(_LARGE * min(first_wave, expected), fewest)
        # An intervention, or the end of the run, cuts the wave short. It may still be large.
        first_cases = max(model.first["E"] + model.first["I"], 1)
        if expected > _MANY_TIMES_THE_SEED * first_cases:
            return math.sqrt(expected * first_cases)
        return math.inf

    @property
    def faded_early(self) -> np.ndarray:
        """For each run, whether it faded out before it became a large outbreak."""
        ended = ~np.isnan(self.by_run["ended_at"])
        return ended & (self.by_run["infections"] < max(self.large_from, 1))

    @property
    def took_off(self) -> np.ndarray:
        """For each run, whether it is a large outbreak, or has too many cases to fade out."""
        is_large = self.by_run["infections"] >= self.large_from
        if math.isinf(self.large_from):
            return is_large
        last_cases = sum(self.paths(name)[:, -1] for name in self.system.infected)
        still_grows = self.system.solution().at("R_t", self.system.end) > 1
        return is_large | (still_grows & (last_cases >= _TOO_MANY_TO_FADE))

    @property
    def large_outbreaks(self) -> float | None:
        """The share of the runs that took off; None if the run is too short to tell."""
        ended = ~np.isnan(self.by_run["ended_at"])
        still_grows = self.system.solution().at("R_t", self.system.end) > 1
        if math.isinf(self.large_from) and still_grows and not ended.all():
            return None
        return float(self.took_off.mean())

    @property
    def extinction_probability(self) -> float | None:
        """The chance that the outbreak fades out early, by the theory of branching processes."""
        if not self.system.supports(Claim.EXTINCTION_PROBABILITY):
            return None
        return self.system.stochastic.extinction()

    def __getitem__(self, name: str) -> Floats:
        return self.by_run[name] if name in self.by_run else self.by_time[name]

    def __iter__(self) -> Iterator[str]:
        return iter((*self.by_run, *self.by_time))

    def __len__(self) -> int:
        return len(self.by_run) + len(self.by_time)

    def __repr__(self) -> str:
        span = f"from 0 to {self.t[-1]:g} {self.system.scenario.time_unit}s"
        return (
            f"<Ensemble: {len(self._outcomes)} stochastic runs {span}\n"
            f"  by run: {', '.join(self.by_run)}\n"
            f"  by time: t, and the mean and quantiles of {', '.join(self.names)}, "
            "such as I_mean and I_05>"
        )

    def __array__(self, *_: object, **__: object) -> NoReturn:
        """Refuse to be an array, or `pandas.DataFrame` would make a column of the names."""
        raise TypeError("an ensemble holds two tables; use to_frame() or to_frame(by='run')")

    def to_frame(self, by: str = "time") -> Any:
        """Return one of the ensemble's two tables as a `pandas.DataFrame`.

        Parameters
        ----------
        by : {"time", "run"}, optional
            With a row for each time, it has the means and quantiles of `ensemble.csv`. With a row
            for each run, it has the outcomes of `runs.csv`.

        Raises
        ------
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> runs = seirgui.ensemble(seirgui.example("superspreading"), runs=100)
        >>> sizes = runs.to_frame(by="run")["infections"]
        """
        is_by_run = checked_choice(by, ("time", "run"), "by") == "run"
        return data_frame(self.by_run if is_by_run else self.by_time)


def quantiles(paths: np.ndarray) -> dict[str, Floats]:
    """Return the quantiles over the runs at each time, from an array [run, time]."""
    rows = np.quantile(np.sort(paths.T), [*QUANTILES.values()], axis=1)
    return dict(zip(QUANTILES, rows, strict=True))


def _run(
    model: StochasticModel,
    rng: np.random.Generator,
    number: int,
    clock: RunSchedule,
    counts: Floats,
    outcome: Floats,
    job: Job,
) -> None:
    """Make one run, with `rng` set to that run's own stream of random numbers.

    A run with too little room for its cases starts again with more, and gives the same result.
    """
    while True:
        random_numbers.start_stream(rng, int(model.settings.seed), number)
        room = model.room
        if (status := model.run(rng, clock, counts, outcome, job)) != tally.OUT_OF_ROOM:
            break
        model.room = 4 * room
    if status == step_control.CANCELLED:
        raise Cancelled
    if status != step_control.DONE:
        raise InputError("a run has too many events to follow; use less extreme rates")


def one_run(
    system: System, number: int, times: Floats, job: Job
) -> tuple[Floats, np.random.Generator]:
    """Repeat one run. Return its cumulative infections at these times, and its random stream."""
    model = system.stochastic
    counts = np.zeros((len(times), len(tally.COLUMNS) + 1))
    rng = random_numbers.new_generator()
    _run(model, rng, number, model.clock(times), counts, np.zeros(tally.OUTCOMES), job)
    return counts[:, -1], rng


def growing(
    system: System, times: Floats, runs: int, job: Job, threads: int = 1
) -> Iterator[Ensemble]:
    """Yield the first runs, then twice as many, and so on until all are done."""
    model = system.stochastic
    clock = model.clock(times)
    count_type = np.int32 if sum(model.first.values()) < 1e9 else np.int64
    counts = np.zeros((runs, len(times), len(tally.COLUMNS)), count_type)
    outcomes = np.zeros((runs, tally.OUTCOMES))
    task_size = math.ceil(_EVENTS_A_TASK / (model.events + 2e3))

    def run_some(numbers: range) -> None:
        written = np.zeros((len(times), len(tally.COLUMNS) + 1))
        rng = random_numbers.new_generator()
        for number in numbers:
            _run(model, rng, number, clock, written, outcomes[number], job)
            counts[number] = written[:, :-1]

    done = 0
    with ThreadPoolExecutor(threads) as pool:
        while done < runs:
            batch = range(done, min(max(2 * done, task_size * threads), runs))
            tasks = [batch[at : at + task_size] for at in range(0, len(batch), task_size)]
            finished = pool.map(run_some, tasks) if threads > 1 else map(run_some, tasks)
            for task, _ in zip(tasks, finished, strict=True):
                job.report(task.stop / runs)
            done = batch.stop
            yield Ensemble(system, times, counts[:done], outcomes[:done], runs)


def ensemble(
    scenario: Scenario, runs: int | None = None, seed: int | None = None, threads: int | None = None
) -> Ensemble:
    """Simulate a scenario many times, with whole people and random events.

    Parameters
    ----------
    scenario : Scenario
        What to simulate.
    runs : int, optional
        How many stochastic runs to make. By default the scenario's number, or else 200.
    seed : int, optional
        The same seed gives the same runs. By default the scenario's, or else 0.
    threads : int, optional
        By default, one for each core. The results do not depend on it.

    Returns
    -------
    Ensemble
        A mapping from column names to arrays. ``"infections"``, ``"peak"``, ``"peak_time"`` and
        ``"ended_at"`` have one value for each run. ``"t"``, means such as ``"I_mean"``, and
        quantiles from ``"I_05"`` to ``"I_95"`` have one for each output time. `to_frame()`
        gives either table as a pandas DataFrame.

    Raises
    ------
    InputError
        If the start has less than one case, or the runs would be too much work.

    Examples
    --------
    >>> runs = seirgui.ensemble(seirgui.load("flu.seir"), runs=1000, seed=1)
    >>> print((runs["infections"] > 100).mean())
    """
    if threads is not None and not (
        isinstance(threads, int | np.integer) and 1 <= threads <= MAX_THREADS
    ):
        raise InputError(f"{quoted(threads)} is not allowed; use 1 to {MAX_THREADS}", "threads")
    given: dict[str, Any] = {"runs": runs, "seed": seed}
    numbers = dict(vars(system_for(scenario).stochastic.settings))
    numbers |= {key: value for key, value in given.items() if value is not None}
    with keys_within(StochasticSettings.key):
        settings = StochasticSettings(**numbers)
    system = system_for(scenario.with_table(settings))
    count = affordable_runs(system, all_or_none=True)
    times = system.output_times()
    *_, whole = growing(system, times, count, Job(), threads or os.cpu_count() or 1)
    return whole
