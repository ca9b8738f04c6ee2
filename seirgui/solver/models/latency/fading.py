"""The functional V, by which the manual shows that every outbreak fades for R₀ ≤ 1."""

import numpy as np

from seirgui.scenario.curves import Floats
from seirgui.solver.models.latency.solution import LatencySolution
from seirgui.solver.theory.lyapunov import Functional, Part, under_measures


class Fading(Functional):
    symbol = "V"
    meaning = (
        "V is the infected share, with the exposed diluted by the births to come. That it never "
        "rises is shown in this manual: not in the paper, and not peer-reviewed"
    )

    def __init__(self, solution: LatencySolution, settled_at: float, time_unit: str) -> None:
        self._solution, self._from = solution, settled_at
        self.gap = under_measures(settled_at, self.symbol, time_unit)
        self.parts = {"V_i": Part("infectious part", "I"), "V_e": Part("exposed part", "E")}

    def terms(self, times: Floats) -> list[Floats]:
        awaited = np.where(times < self._from, np.nan, self._solution.awaited(times))
        return [self._solution.column("i", times), awaited]
