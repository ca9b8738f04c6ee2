"""The epidemic's panel."""

from seirgui.charts.trajectories import column_sets, usual_column_set
from seirgui.ui.plot.chart_panel import ChartPanel
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import Choice


class EpidemicPanel(ChartPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "trajectories", session.live)
        self.column_set = Choice(
            "What to plot", {}, lambda key: self.change_view(column_set=key, y_range=None)
        )
        self.log = self.switch("Log", "Logarithmic axis", "log")
        self.add(self.column_set, self.log)

    def sync(self) -> None:
        super().sync()
        system = self.session.document.study.system
        titles = {key: each.title for key, each in column_sets(system).items()}
        self.column_set.offer(titles, self.view.column_set or usual_column_set(system))

    def caption(self) -> str:
        return ""
