"""Each model as a flow diagram and as equations, in Matplotlib's subset of TeX."""

import math
from typing import NamedTuple

from seirgui.solver import tabulate
from seirgui.solver.models.latency.dynamics import Latency
from seirgui.solver.models.renewal.dynamics import RenewalSystem, Seir
from seirgui.solver.system import System


class Flow(NamedTuple):
    """A row of boxes. `between` labels the arrow into each, and `losses` the one down out of it."""

    boxes: tuple[str, ...]
    between: tuple[str, ...]
    losses: tuple[str, ...]


class Passage(NamedTuple):
    text: str
    equations: tuple[str, ...] = ()


class Explanation(NamedTuple):
    title: str
    flow: Flow
    passages: tuple[Passage, ...]


def explain(system: System) -> Explanation:
    if isinstance(system, Latency):
        return _latency(system)
    assert isinstance(system, RenewalSystem)
    return _seir(system) if isinstance(system, Seir) else _sei(system)


def _tex(value: float) -> str:
    if math.isinf(value):
        return r"\infty"
    mantissa, _, exponent = f"{value:.4g}".partition("e")
    if not exponent:
        return mantissa
    return ("" if mantissa == "1" else mantissa + r"{\cdot}") + f"10^{{{int(exponent)}}}"


def _renewal_r0(system: RenewalSystem, death: str, level: str, integral: str) -> Passage:
    area = tabulate.area(system.among_survivors(system.infectivity, 1.0))
    people = "S(0)" if system.closed else rf"\dfrac{{\Lambda}}{{{death}}}"
    share = rf"\dfrac{{{_tex(system.mu)}}}{{{_tex(system.mu)} + {_tex(system.d)}}}"
    numbers = r" \times ".join([_tex(system.s0), share, _tex(system.level), _tex(area)])
    return Passage(
        "R₀ multiplies the number of susceptibles, the chance of living to become infectious, the "
        "transmission level, and the shaded area in the editor.",
        (
            rf"R_0 = {people} \times \dfrac{{\mu}}{{\mu + {death}}}"
            rf" \times {level} \times {integral}",
            rf"R_0 = {numbers} = {_tex(system.r0)}",
        ),
    )


def _infection(death: str) -> Passage:
    return Passage(
        "Susceptible people are born, die, or are infected by the force of infection F. The "
        "exposed become infectious at the rate μ.",
        (rf"S\,' = \Lambda - S\,F - {death}\,S", rf"E\,' = S\,F - (\mu + {death})\,E"),
    )


def _seir(system: Seir) -> Explanation:
    return Explanation(
        "SEIR with varying infectivity and infinite delay (Röst and Wu 2008)",
        Flow(("S", "E", "I", "R"), ("Λ", "S·F", "μE", "rI"), ("dS", "dE", "(d + δ)I", "dR")),
        (
            _infection("d"),
            Passage(
                "The infectious leave at the rate γ = d + δ + r.",
                (r"I\,' = \mu E - \gamma I, \qquad R\,' = r I - d\,R",),
            ),
            Passage(
                "F adds up everyone who became infectious a time a ago and still is, each weighed "
                "by your curve k(a). The second term is the I₀ index cases.",
                (
                    r"F(t) = \beta \int_0^\infty k(a)\,e^{-\gamma a}\,\mu E(t-a)\,da"
                    r" + \beta\,k(t)\,e^{-\gamma t} I_0",
                ),
            ),
            _renewal_r0(system, "d", r"\beta", r"\int_0^\infty k(a)\,e^{-\gamma a} da"),
        ),
    )


def _sei(system: RenewalSystem) -> Explanation:
    return Explanation(
        "SEI with varying transmission and mortality (Röst)",
        Flow(("S", "E", "I"), ("Λ", "S·F", "μE"), ("ΔS", "ΔE", "Δ + δ(a); all at τ")),
        (
            _infection(r"\Delta"),
            Passage(
                "Of those who became infectious a time a ago, the share π(a) is left, until the "
                "age τ. Index cases add I₀π(t) to I, and their part to F.",
                (
                    r"\pi(a) = \exp\left(-\Delta a - \int_0^a \delta(u)\,du\right)",
                    r"I(t) = \int_0^\tau \pi(a)\,\mu E(t-a)\,da",
                    r"F(t) = c \int_0^\tau \beta(a)\,\pi(a)\,\mu E(t-a)\,da",
                ),
            ),
            _renewal_r0(system, r"\Delta", "c", r"\int_0^\tau \beta(a)\,\pi(a)\,da"),
        ),
    )


def _latency(system: Latency) -> Explanation:
    b, gamma, alpha, tau = (_tex(x) for x in (system.b, system.gamma, system.alpha, system.tau))
    return Explanation(
        "Fixed latency in a growing population (Yan and Liu 2006; Röst, Huang and Székely)",
        Flow(
            ("S", "E", "I", "R"),
            ("b(N − I)", "γSI/N", "after τ", "fαI"),
            ("μS", "μE", "μI + (1−f)αI", "μR"),
        ),
        (
            Passage(
                "The population N changes, so the model follows the shares s, e, i and r. The "
                "infectious do not breed, and some die, which slows its growth m.",
                (r"m = b - (b + (1-f)\,\alpha)\,i, \qquad N\,' = (m - \mu)\,N",),
            ),
            Passage(
                "Those infected τ ago become infectious now. Growth has diluted their share.",
                (
                    r"Q(t) = \gamma\,s(t-\tau)\,i(t-\tau)\,"
                    r"\exp\left(-\int_{t-\tau}^{t} m\,du\right)",
                    r"s\,' = b - b\,i - m\,s - \gamma\,s\,i, \qquad e\,' = \gamma\,s\,i - Q - m\,e",
                    r"i\,' = Q - (m + \alpha)\,i, \qquad r\,' = f \alpha\,i - m\,r",
                ),
            ),
            Passage(
                "R₀ is the transmission rate, diluted by growth during the latency, times the "
                "time for which a case counts.",
                (
                    r"R_0 = \dfrac{\gamma\,e^{-b\tau}}{b + \alpha} = "
                    rf"\dfrac{{{gamma} \times e^{{-{b} \times {tau}}}}}{{{b} + {alpha}}}"
                    f" = {_tex(system.r0)}",
                ),
            ),
        ),
    )
