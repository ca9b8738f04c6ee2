"""What will happen, in plain words, keeping what is proved apart from what is computed."""

import math
from typing import NamedTuple

from seirgui.scenario.quantity import duration, rounded
from seirgui.solver.job import Job
from seirgui.solver.models.latency.dynamics import Latency
from seirgui.solver.study import Study

_AT_THRESHOLD = 1e-9


class Verdict(NamedTuple):
    r0: float
    outcome: str
    proved: str
    computed: str
    open_question: str = ""

    @property
    def r0_text(self) -> str:
        """With as many digits as it takes to show on which side of 1 it lies."""
        gap = abs(self.r0 - 1)
        if _AT_THRESHOLD < gap < 0.01:
            return rounded(self.r0, 2 + math.ceil(-math.log10(gap)))
        return f"{self.r0:.2f}" if 0.1 <= self.r0 < 100 else rounded(self.r0)

    def details(self) -> list[tuple[str, str]]:
        parts = {"Computed here": self.computed, "Proved": self.proved, "Open": self.open_question}
        return [(heading, text) for heading, text in parts.items() if text]

    def __str__(self) -> str:
        lines = [f"{heading}: {text}" for heading, text in self.details()]
        return "\n".join([f"R₀ = {self.r0_text} · {self.outcome}", *lines])


def verdict(study: Study, job: Job | None = None) -> Verdict:
    system = study.system
    claims = _latency_claims(system) if isinstance(system, Latency) else _renewal_claims(study)
    outcome, proved, open_question = claims
    if not system.seeded:
        outcome = "nobody is infected at the start, so nothing spreads"
    elif abs(system.r0 - 1) <= _AT_THRESHOLD:
        outcome, proved, open_question = "on the threshold: each case just replaces itself", "", ""
    return Verdict(system.r0, outcome, proved, " · ".join(_computed(study, job)), open_question)


def _closed_claims(r0: float) -> tuple[str, str, str]:
    return ("one outbreak, then it burns out" if r0 > 1 else "the infection dies out"), "", ""


def _renewal_claims(study: Study) -> tuple[str, str, str]:
    system, paper = study.system, study.scenario.model.paper
    if system.closed:
        return _closed_claims(system.r0)
    if system.r0 <= 1:
        return "the infection dies out", f"every outbreak dies out ({paper})", ""
    proved = f"every outbreak tends to the endemic state ({paper}; McCluskey 2009)"
    return "settles at the endemic state", proved, ""


def _latency_claims(system: Latency) -> tuple[str, str, str]:
    paper = system.scenario.model.paper
    if system.closed:
        return _closed_claims(system.r0)
    if system.in_open_region:
        question = "whether large outbreaks fade too, since 1 < γ/(b+α) < exp(bτ)"
        return "small outbreaks fade", f"no endemic state; small outbreaks fade ({paper})", question
    if system.r0 <= 1:
        return "the infectious share dies out", f"every outbreak fades ({paper})", ""
    if system.destination is None:
        return "the infection persists, but with nobody immune it misses the endemic state", "", ""
    if system.endemic_proved_stable:
        proved = f"one endemic state, which attracts every outbreak when τ = 0 ({paper})"
        return "settles at the endemic state", proved, ""
    proved = f"the infection persists, with exactly one endemic state ({paper})"
    return "the infection persists", proved, "whether that state is always stable when τ > 0"


def _computed(study: Study, job: Job | None) -> list[str]:
    system = study.system

    def span(length: float) -> str:
        return duration(length, study.scenario.time_unit, convert=True)

    found = []
    early = study.leading_root("disease_free", job)
    if early and abs(system.r0 - 1) > _AT_THRESHOLD:
        change = "doubles" if early.real > 0 else "halves"
        found.append(f"{change} in {span(math.log(2) / abs(early.real))}")
    late = study.leading_root("endemic", job) if system.destination else None
    if late and late.real and system.r0 > 1 + _AT_THRESHOLD:
        change = (
            f"{'halving' if late.real < 0 else 'doubling'} in {span(math.log(2) / abs(late.real))}"
        )
        waves = late.imag and f"waves every {span(2 * math.pi / late.imag)}, {change}"
        found.append(waves or f"settles without waves, the gap {change}")
    if (share := system.share_infected) is not None:
        found.append(f"final size {rounded(100 * share)}% of the susceptible")
    if isinstance(system, Latency) and system.endemic and system.destination:
        shrinks = system.growth(system.endemic["i"]) < system.mu
        found.append(f"the population {'shrinks' if shrinks else 'grows'}")
    return found
