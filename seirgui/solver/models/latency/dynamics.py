"""`latency`: a fixed latent period in a growing population."""

import math
from collections.abc import Sequence

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.scenario.limits import MAX_STEPS
from seirgui.scenario.models import exposed_at_start
from seirgui.scenario.scenario import Scenario
from seirgui.solver.core import convolution, fixed_delay, pieces
from seirgui.solver.job import Job
from seirgui.solver.lazy import lazy
from seirgui.solver.models.latency.envelope import Envelope
from seirgui.solver.system import Generation, Solution, State, System, final_size
from seirgui.solver.theory.characteristic import Characteristic, Transform


class Latency(System):
    compartments = ("s", "e", "i", "r")
    head_counts = ("S", "E", "I", "R", "N")
    prevalence = "i"
    unit = "share of the population"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.b, self.mu = self.parameter("birth"), self.parameter("death")
        self.gamma, self.alpha = self.parameter("transmission"), self.parameter("removal")
        self.f, self.tau = self.parameter("survival"), self.parameter("latency")
        self.loss = self.b + (1 - self.f) * self.alpha  # the paper's D

    @lazy
    def envelope(self) -> Envelope:
        return Envelope.of(self.b, self.gamma, self.alpha, self.f, self.tau)

    @property
    def r0(self) -> float:
        return self.envelope.point[0]

    @property
    def closed(self) -> bool:
        return self.b == 0

    @property
    def in_open_region(self) -> bool:
        """R₀ < 1, but the paper does not prove that every outbreak dies out."""
        return self.r0 < 1 < self.undelayed_r0

    @property
    def undelayed_r0(self) -> float:
        return self.gamma / (self.b + self.alpha)

    @property
    def destination(self) -> dict[str, float] | None:
        state = super().destination
        # If nobody is immune and nobody survives, r stays 0, whatever the endemic state says.
        never_immune = self.f * self.alpha == 0 and self.first_shares[3] == 0
        return None if state and never_immune and state["r"] > 1e-9 else state

    @property
    def endemic_proved_stable(self) -> bool:
        return self.tau == 0

    @property
    def disease_free(self) -> dict[str, float]:
        return {"s": 1.0, "e": 0.0, "i": 0.0, "r": 0.0}

    @property
    def final_size(self) -> float | None:
        # Deaths shrink N and so raise the contact rate: the classical law needs f = 1.
        return final_size(self.r0) if self.closed and self.f == 1 and self.r0 > 1 else None

    @property
    def share_infected(self) -> float | None:
        s, e, i, _ = self.first_shares
        known = self.closed and self.f == 1 and self.seeded and s > 0
        return final_size(self.r0 * s, self.r0 * (e + i)) if known else None

    @lazy
    def endemic(self) -> dict[str, float] | None:
        if self.closed or self.r0 <= 1:
            return None
        return self.state_at(next(iter(self.envelope.tangents()), 1.0))

    def state_at(self, lam: float) -> dict[str, float]:
        """The equilibrium that belongs to a root λ of H."""
        i = lam * self.b / (self.b + self.alpha)
        m = self.growth(i)
        s = self.b * (1 - i) / (m + self.gamma * i)
        e = self.gamma * s * i * (-math.expm1(-m * self.tau) / m if m else self.tau)
        return {"s": s, "e": e, "i": i, "r": max(1 - s - e - i, 0.0)}

    def growth(self, i: float) -> float:
        """m: the population's growth rate before natural death."""
        return self.b - self.loss * i

    @property
    def seeded(self) -> bool:
        return self.scenario.values["initial.i"] > 0

    @lazy
    def first_shares(self) -> tuple[float, float, float, float]:
        values = self.scenario.values
        s, i = values["initial.s"], values["initial.i"]
        e = exposed_at_start(values, self.scenario.choices["initial.history"])
        r = 1 - s - e - i
        # With f = 0 a round-off's worth of immune people would outgrow everyone else.
        return s, e, i, r if r > 1e-15 else 0.0

    def characteristic(self, state: State) -> Characteristic | None:
        """Both equations use the transform of a box over [0, τ], which is (1 − e^(−λτ))/λ."""
        breaks = np.array([0.0, self.tau] if self.tau else [0.0])
        box = Transform(pieces.from_powers(breaks, np.ones((1, 1)), 0.0, 0.0), 1.0, 0.0)
        if state == "disease_free":
            arriving = (self.b + self.alpha) * self.r0
            p, q = [self.b + self.alpha - arriving, 1.0, 0.0], [0.0, arriving, 0.0]
            return Characteristic(p, q, box)
        if self.endemic is None:
            return None
        s, i = self.endemic["s"], self.endemic["i"]
        m = self.growth(i)
        first, second = m + self.gamma * i, -self.loss * i
        # (m + α)/s is γ·e^(−mτ) at the equilibrium, which holds when s = 0 too.
        feedback = (
            (self.b + (self.gamma - self.loss) * s) * i * self.gamma * math.exp(-m * self.tau)
        )
        quadratic = np.array([first * second, first + second, 1.0])
        p = quadratic + np.array([feedback, 0.0, 0.0])
        q = (m + self.alpha) * quadratic - np.array([0.0, feedback, 0.0])
        return Characteristic(p.tolist(), q.tolist(), box)

    def trivial_roots(self, state: State) -> list[float]:
        if state == "endemic" and self.endemic:
            return [-self.growth(self.endemic["i"])]
        return [-self.b] * 3

    @property
    def generation(self) -> Generation | None:
        stay = 1 / (self.b + self.alpha)
        return Generation(self.tau + stay, stay) if self.gamma else None

    def generation_density(self, times: Floats) -> Floats:
        rate = self.b + self.alpha
        return rate * np.exp(-rate * np.maximum(times - self.tau, 0.0)) * (times >= self.tau)

    def classical(self) -> Scenario:
        """This model's ordinary differential equation is the one without latency."""
        level = self.gamma * math.exp(-self.b * self.tau)
        changes = {"parameters.latency": 0.0, "parameters.transmission": level}
        return self.scenario.bare().with_values(changes)

    def started_from(self, susceptible: float, infected: float) -> Scenario:
        fresh = self.scenario.bare().with_choice("initial.history", "none")
        return fresh.with_values({"initial.s": susceptible, "initial.i": infected})

    def integrate(self, tolerance: float, job: Job) -> Solution:
        rates = self.b, self.gamma, self.alpha, self.f, self.tau, self.mu
        steady = self.scenario.choices["initial.history"] == "steady"
        numbers = np.array([*rates, *self.first_shares, steady, self.end, tolerance])
        return _LatencySolution(self, *fixed_delay.integrate(numbers, MAX_STEPS, job.flag))


class _LatencySolution(Solution):
    def __init__(self, system: Latency, status: int, mesh: Floats, faded_at: float) -> None:
        super().__init__(system, status, mesh, faded_at)
        self._system = system

    def columns(self, names: Sequence[str], times: Floats) -> dict[str, Floats]:
        system = self._system
        people = system.scenario.values["initial.N"]
        rows = fixed_delay.shares(self.mesh, system.tau, times)
        at_start = times == 0
        rows[:4, at_start] = np.array(system.first_shares)[:, None]
        rows[5, at_start] = 0.0
        found = dict(zip(system.compartments, rows, strict=False))
        found["R_t"] = system.r0 * found["s"]
        # Head counts become infinite when they pass the largest double; the shares never do.
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            growth = rows[5] - system.mu * times
            found["N"] = people * np.exp(growth)
            counts = rows[:5] * found["N"]
            if np.isinf(found["N"]).any():
                huge = np.isinf(found["N"])
                counts[:, huge] = np.exp(np.log(rows[:5, huge]) + growth[huge] + math.log(people))
            found.update(zip(("S", "E", "I", "R", "incidence"), counts, strict=True))
            lethal = (1 - system.f) * system.alpha
            for name, column, rate in (
                ("cumulative_infections", convolution.Y, 1.0),
                ("disease_deaths", fixed_delay.I_COLUMN, lethal),
            ):
                if name in names:
                    total = fixed_delay.accumulated(self.mesh, column, system.mu, times)
                    found[name] = people * rate * total if rate else np.zeros_like(times)
        return {name: found[name] for name in names}
