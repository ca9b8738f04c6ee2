"""The arrangement of the panels: cause and effect on screen together."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from seirgui.solver.batches.sweep import Sweep
from seirgui.ui.compare import Comparison
from seirgui.ui.editor.panel import Editor
from seirgui.ui.form import Form
from seirgui.ui.plot.panel import ChartPanel
from seirgui.ui.plot.panels import TrajectoriesPanel, side_panels
from seirgui.ui.session import Session
from seirgui.ui.verdict_bar import NoteStrip, VerdictBar
from seirgui.ui.widgets.basics import column, holding

_SIZES = {"outer": (290, 990, 290), "rows": (330, 240), "top": (470, 520), "bottom": (600, 390)}


class Workbench(QSplitter):
    def __init__(self, session: Session, lesson: QWidget) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=5)
        self._session = session
        self.form, self.verdict, self.note = Form(session), VerdictBar(session), NoteStrip(session)
        # Panels hear of an edit in the order in which they are made.
        self.trajectories, self.editor = TrajectoriesPanel(session), Editor(session)
        self.comparison, self.tabs = Comparison(session), QTabWidget(documentMode=True)
        self.tabs.tabBar().setAccessibleName("More charts")
        self.tabs.tabBar().setDrawBase(False)
        sides = side_panels(session)
        for panel in sides:
            self.tabs.addTab(panel, panel.kind.title)
        self.panels: dict[str, ChartPanel] = {
            p.name: p for p in (self.editor, self.trajectories, *sides)
        }
        self.verdict.r0_known.connect(self.form.show_r0)

        parts = (self.editor, self.tabs, self.trajectories, self.comparison)
        self._cards = {part: holding(column(part, margin=2), "card") for part in parts}
        top, bottom = (
            _split(*list(self._cards.values())[:2]),
            _split(*list(self._cards.values())[2:]),
        )
        rows = _split(top, bottom)
        rows.setOrientation(Qt.Orientation.Vertical)
        middle = column(self.verdict, self.note, rows, gap=5)
        middle.setStretch(2, 1)
        middle.setContentsMargins(3, 0, 0, 0)  # for when the form is hidden
        for widget in (self.form, holding(middle), lesson):
            self.addWidget(widget)
        self.setStretchFactor(1, 1)
        self.setContentsMargins(0, 0, 6, 6)
        self._splitters = {"outer": self, "rows": rows, "top": top, "bottom": bottom}
        self._enlarged: QWidget | None = None
        for panel in self.panels.values():
            panel.enlarged.connect(partial(self._enlarge, self.tabs if panel in sides else panel))
        self._pins = 0
        session.paced.connect(self._arrange)
        self.reset_layout()
        for name, splitter in self._splitters.items():
            if isinstance(state := session.settings.value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)

    def bring_up(self, chart: str, sweeps: Sequence[Sweep] = ()) -> None:
        self._enlarge(self, False)
        if sweeps:
            self.panels[chart].change_view(refit=True, sweeps=tuple(sweeps))
        if self.tabs.indexOf(self.panels[chart]) >= 0:
            self.tabs.setCurrentWidget(self.panels[chart])

    def reset_layout(self) -> None:
        self._enlarge(self, False)
        for name, splitter in self._splitters.items():
            if splitter is self:
                side, _, lesson = _SIZES[name]
                self.setSizes([side, max(self.width(), 1280) - side - lesson, lesson])
            else:
                splitter.setSizes([10 * size for size in _SIZES[name]])

    def remember_layout(self) -> None:
        self._enlarge(self, False)
        for name, splitter in self._splitters.items():
            self._session.settings.setValue(f"layout/{name}", splitter.saveState())

    def _enlarge(self, part: QWidget, on: bool) -> None:
        self._enlarged = part if on else None
        for panel in self.panels.values():
            panel.enlarge.setChecked(on and part.isAncestorOf(panel))
        self._arrange()

    def _arrange(self) -> None:
        for part, card in self._cards.items():
            wanted = part is not self.comparison or bool(self._session.scenario.pins)
            card.setHidden(not wanted or self._enlarged not in (None, part))
        for splitter in (self._splitters["top"], self._splitters["bottom"]):
            splitter.setHidden(bool(self._enlarged and not splitter.isAncestorOf(self._enlarged)))
        if self._pins != (pins := len(self._session.scenario.pins)):
            self._pins = pins
            self._widen_comparison()

    def _widen_comparison(self) -> None:
        bottom = self._splitters["bottom"]
        wanted = min(self.comparison.wanted_width(), round(0.55 * bottom.width()))
        bottom.setSizes([bottom.width() - wanted, wanted])


def _split(*widgets: QWidget) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False, handleWidth=5)
    for widget in widgets:
        splitter.addWidget(widget)
    return splitter
