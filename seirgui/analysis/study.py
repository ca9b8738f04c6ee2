"""One scenario with its results, each of which is computed once, on first use."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from seirgui.analysis.fit_record import saved_fit_of
from seirgui.analysis.summary import summary
from seirgui.job import Job
from seirgui.scenario.interventions import Intervention
from seirgui.scenario.scenario import Scenario
from seirgui.solver.claims import Claim, Unavailable
from seirgui.solver.ensembles.ensemble import Ensemble, growing
from seirgui.solver.ensembles.limits import affordable_runs
from seirgui.solver.fitting.result import Fit
from seirgui.solver.long_run.long_run import LongRun
from seirgui.solver.models import system_for
from seirgui.solver.theory.equilibria import State, Theory
from seirgui.verdict.outcomes import features_beyond
from seirgui.verdict.verdict import Verdict, verdict

_DRAWN_TIMES = 241  # at which the stochastic runs of a chart are recorded


class Study:
    """A scenario, its pinned runs, and all that the verdict and the charts compute from them.

    `earlier` is the study before an edit. It lends its fit, its roots as first guesses, and its
    results for the same pins and the same baseline.
    """

    def __init__(self, scenario: Scenario, earlier: "Study | None" = None) -> None:
        self.scenario = scenario
        self.system = system_for(scenario)
        self.long_run = LongRun(self.system)
        # The same scenario, seasons included, without its interventions; None if it has none.
        self.baseline: LongRun | None = _baseline(scenario, earlier.baseline if earlier else None)
        # The last fit, perhaps of an earlier scenario.
        self.fit: Fit | None = earlier.fit if earlier else saved_fit_of(scenario)
        # The roots that were last drawn. A drag moves them little, so they save most of a search.
        self.root_hints: dict[State, list[complex]] = earlier.root_hints if earlier else {}
        self._verdict: Verdict | None = None
        self._runs: Ensemble | None = None
        known = {id(study.scenario): study for _, study in earlier.pins} if earlier else {}
        self.pins: list[tuple[str, Study]] = [
            (pin.name, known.get(id(pin.scenario)) or Study(pin.scenario))
            for pin in scenario.pins
            if pin.visible
        ]

    @property
    def theory(self) -> Theory:
        """The theory of this very scenario. Raises Unavailable if it has no equilibria."""
        theory = self.system.known_theory
        if not self.system.supports(Claim.EQUILIBRIA):
            features = features_beyond(Claim.EQUILIBRIA, self.system)
            raise Unavailable(f"with {features} there is no equilibrium")
        return theory

    def differs_only_in_temporary_contacts(self, other: "Study") -> bool:
        """Tell whether all is the same as in another study, but for contacts that do not last."""
        if self.baseline is None or self.baseline is not other.baseline:
            return False
        return (
            self.system.features == other.system.features
            and self.system.interventions.lasting == other.system.interventions.lasting
            and _beyond_contacts(self.scenario) == _beyond_contacts(other.scenario)
        )

    def verdict(self, job: Job | None = None) -> Verdict:
        if self._verdict is None:
            self._verdict = verdict(self.long_run, self.baseline, job or Job())
        return self._verdict

    def quick_verdict(self, job: Job | None = None) -> Verdict:
        """Return what can be said within a frame. Unless `is_complete`, `verdict` says more."""
        if self._verdict is None and self.long_run.is_slow:
            return verdict(self.long_run, self.baseline, job or Job(), quick=True)
        return self.verdict(job)

    def runs(self, job: Job, most: int | None = None) -> Iterator[Ensemble]:
        """Yield ever more stochastic runs, up to as many as a chart can afford."""
        if self._runs is not None:
            yield self._runs
            return
        count = affordable_runs(self.system)
        times = np.linspace(0, self.system.end, _DRAWN_TIMES)
        for runs in growing(self.system, times, count, job):
            if len(runs["run"]) == count:
                self._runs = runs
            yield runs
            if most and len(runs["run"]) >= most:
                return

    def doubling_time(self, job: Job | None = None) -> float | None:
        """Return the doubling time of a small outbreak under the conditions of time 0."""
        if not self.system.supports(Claim.START) or self.system.first_reproduction <= 1:
            return None
        rate = self.system.growth_rate(job)
        return math.log(2) / rate if rate and rate > 0 else None

    def summary(self) -> dict[str, Any]:
        """Return what summary.json holds."""
        return summary(self.long_run, self.verdict())


def _baseline(scenario: Scenario, earlier: LongRun | None) -> LongRun | None:
    """Make the baseline, or reuse the earlier one: dragging an intervention does not change it."""
    if not scenario.has_interventions:
        return None
    baseline = scenario.without_interventions()
    if earlier and earlier.system.scenario == baseline:
        return earlier
    return LongRun(system_for(baseline))


def _beyond_contacts(scenario: Scenario) -> list[Intervention]:
    """List the interventions that do anything other than change the contacts."""
    return [each for each in scenario.all(Intervention) if not each.changes_only_contacts]


def analyse(scenario: Scenario) -> dict[str, Any]:
    """Find R₀, the equilibria, their roots, the peak and the verdict of a scenario.

    Parameters
    ----------
    scenario : Scenario
        As `load` returns it.

    Returns
    -------
    dict
        What ``seirgui run`` writes to summary.json, such as ``"R0"``, ``"endemic"``, ``"roots"``,
        ``"peak"`` and ``"verdict"``. The manual's page on commands lists every key.

    Raises
    ------
    InputError
        If the scenario's curves cannot be followed.

    Examples
    --------
    >>> summary = seirgui.analyse(seirgui.load("flu.seir"))
    >>> print(summary["R0"], summary["peak"]["time"])
    >>> print(*summary["verdict"]["text"], sep="\\n")
    """
    return Study(scenario).summary()
