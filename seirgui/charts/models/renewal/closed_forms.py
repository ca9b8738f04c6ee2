"""The three kernels for which Röst and Wu work R₀ out, in their section 8."""

import math
from collections.abc import Iterator

from seirgui.charts.explanation import Passage, tex
from seirgui.scenario.curves import Constant, Exponential, Ramp
from seirgui.solver.models.renewal.dynamics import RenewalSystem
from seirgui.solver.system import System

_SOURCE = "Röst and Wu (section 8) work R₀ out for three shapes of k(a)"


def closed_forms(system: System) -> Iterator[Passage]:
    """With the current numbers, if the curve has one of those shapes."""
    assert isinstance(system, RenewalSystem)
    course, curve = system.course, system.scenario.curves["infectivity"]
    gamma = course.exit_rate
    if not (isinstance(curve, Constant | Exponential | Ramp) and 0 < system.r0 < math.inf):
        return
    scale = system.s0 * course.mu / (course.mu + course.d) * course.level * curve.level
    k, g, result = tex(scale), tex(gamma), f" = {tex(system.r0)}"
    lead = f"{_SOURCE}. K is the first three factors above, times the curve's level."
    if isinstance(curve, Constant):
        yield Passage(
            f"{lead} A constant curve gives the classical SEIR model.",
            (rf"R_0 = \dfrac{{K}}{{\gamma}} = \dfrac{{{k}}}{{{g}}}" + result,),
        )
    elif isinstance(curve, Exponential):
        q = tex(curve.rate)
        yield Passage(
            f"{lead} This one fades at the rate q.",
            (rf"R_0 = \dfrac{{K}}{{\gamma + q}} = \dfrac{{{k}}}{{{g} + {q}}}" + result,),
        )
        yield Passage(
            "R₀ is below 1 when q is above the critical q*."
            + " That is negative here, so any q will do." * (scale < gamma),
            (rf"q^* = K - \gamma = {k} - {g} = {tex(scale - gamma)}",),
        )
    else:
        c = tex(curve.slope)
        yield Passage(
            f"{lead} This one rises with the slope c.",
            (
                r"R_0 = \dfrac{K c\,(1 - e^{-\gamma/c})}{\gamma^2} = "
                rf"\dfrac{{{k} \times {c} \times (1 - e^{{-{g}/{c}}})}}{{({g})^2}}" + result,
            ),
        )
