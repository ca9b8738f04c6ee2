"""`latency`, written out."""

from seirgui.charts.explanation import Explanation, Flow, Passage, tex
from seirgui.solver.models.latency.dynamics import Latency
from seirgui.solver.system import System


def explain_latency(system: System) -> Explanation:
    assert isinstance(system, Latency)
    rates = system.rates
    b, gamma, alpha, tau = (tex(x) for x in (rates.b, rates.gamma, rates.alpha, rates.tau))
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
                    f" = {tex(system.r0)}",
                ),
            ),
        ),
    )
