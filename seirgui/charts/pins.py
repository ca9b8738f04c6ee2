"""How pinned runs are drawn."""

from collections.abc import Iterator
from typing import NamedTuple

from numpy.typing import ArrayLike

from seirgui.charts.chart import Colour, Dash, Line
from seirgui.charts.palette import PIN_DASHES, PIN_OPACITY
from seirgui.charts.view import View
from seirgui.solver.study import Study


class Pinned(NamedTuple):
    number: int
    name: str
    study: Study

    @property
    def group(self) -> str:
        return f"pin {self.number + 1}"

    @property
    def dash(self) -> Dash:
        return PIN_DASHES[self.number % len(PIN_DASHES)]

    def line(self, x: ArrayLike, y: ArrayLike, colour: Colour, label: str = "") -> Line:
        return Line(x, y, colour, label, self.group, PIN_OPACITY, width=0.8, dash=self.dash)

    def shown_in(self, view: View) -> bool:
        return view.shows(self.group)


def comparable(study: Study) -> Iterator[Pinned]:
    """The visible pins that can share this study's axes."""
    for number, (name, pinned) in enumerate(study.pins):
        if pinned.scenario.is_like(study.scenario):
            yield Pinned(number, name.strip() or f"Run {number + 1}", pinned)
