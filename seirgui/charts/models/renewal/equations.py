"""`seir` and `sei`, written out."""

from seirgui.charts.explanation import Explanation, Flow, Passage, tex
from seirgui.solver import tabulate
from seirgui.solver.models.renewal.dynamics import RenewalSystem
from seirgui.solver.system import System


def _r0(system: System, death: str, level: str, integral: str) -> Passage:
    assert isinstance(system, RenewalSystem)
    course = system.course
    area = tabulate.area(course.among_survivors(course.infectivity, 1.0))
    people = "S(0)" if course.d == 0 else rf"\dfrac{{\Lambda}}{{{death}}}"
    share = rf"\dfrac{{{tex(course.mu)}}}{{{tex(course.mu)} + {tex(course.d)}}}"
    numbers = r" \times ".join([tex(system.s0), share, tex(course.level), tex(area)])
    return Passage(
        "R₀ multiplies the number of susceptibles, the chance of living to become infectious, the "
        "transmission level, and the shaded area in the editor.",
        (
            rf"R_0 = {people} \times \dfrac{{\mu}}{{\mu + {death}}}"
            rf" \times {level} \times {integral}",
            rf"R_0 = {numbers} = {tex(system.r0)}",
        ),
    )


def _infection(death: str) -> Passage:
    return Passage(
        "Susceptible people are born, die, or are infected by the force of infection F. The "
        "exposed become infectious at the rate μ.",
        (rf"S\,' = \Lambda - S\,F - {death}\,S", rf"E\,' = S\,F - (\mu + {death})\,E"),
    )


def explain_seir(system: System) -> Explanation:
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
            _r0(system, "d", r"\beta", r"\int_0^\infty k(a)\,e^{-\gamma a} da"),
        ),
    )


def explain_sei(system: System) -> Explanation:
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
            _r0(system, r"\Delta", "c", r"\int_0^\tau \beta(a)\,\pi(a)\,da"),
        ),
    )
