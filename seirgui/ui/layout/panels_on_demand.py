"""A window's chart panels, of which most are never opened and so are never made."""

from collections.abc import Callable

from seirgui.charts.catalogue import CHARTS
from seirgui.ui.panels.charts.chart_panel import ChartPanel


class PanelsOnDemand(dict[str, ChartPanel]):
    """The panels that have been made, by their chart's name. Looking one up makes it.

    Making them all would delay the first screen by a tenth.
    """

    def __init__(self, make: Callable[[str], ChartPanel]) -> None:
        super().__init__()
        self._make = make
        # Of every chart that can have a panel, made or not.
        self.names = [name for name, spec in CHARTS.items() if spec.has_panel]

    def __missing__(self, name: str) -> ChartPanel:
        if name not in self.names:
            raise KeyError(name)
        return self._make(name)
