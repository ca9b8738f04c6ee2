"""The functional V, by which the manual shows that every outbreak fades for R₀ ≤ 1."""

from seirgui.scenario.curves import Floats
from seirgui.solver.models.latency.solution import LatencySolution
from seirgui.solver.theory.lyapunov import Functional, Part


class Fading(Functional):
    symbol = "V"
    meaning = (
        "V is the infected share, with the exposed diluted by the births to come. That it never "
        "rises is shown in this manual: not in the paper, and not peer-reviewed"
    )

    def __init__(self, solution: LatencySolution) -> None:
        self._solution = solution
        self.parts = {"V_i": Part("infectious part", "I"), "V_e": Part("exposed part", "E")}

    def terms(self, times: Floats) -> list[Floats]:
        return [self._solution.column("i", times), self._solution.awaited(times)]
