"""The controls that each chart adds to its panel."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from seirgui.charts.axes import named
from seirgui.charts.chart import Pointer
from seirgui.charts.phase import usual_pair
from seirgui.charts.trajectories import column_sets, usual_column_set
from seirgui.charts.varying import usual_sweeps
from seirgui.solver.batches.maps import OUTCOMES
from seirgui.solver.theory.equilibria import STATES
from seirgui.ui.plot.canvas import Canvas, arrow_of
from seirgui.ui.plot.panel import ChartPanel
from seirgui.ui.plot.sweep_control import SweepControl, variable_names
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import Choice, holding, label, row, sentence, tool_button
from seirgui.ui.widgets.slider import Slider

_STATES: Mapping[str, str] = {str(state): text for state, text in STATES.items()}


class _Controlled(ChartPanel):
    """`sync` brings the controls and the view in line with the scenario before each request."""

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self.controls.addWidget(widget)

    def switch(self, text: str, help: str, field: str) -> QToolButton:
        def set_field(on: bool) -> None:
            self.change_view(y_range=None, **{field: on})

        button = tool_button(text, help, set_field, toggles=True)
        self.session.replaced.connect(lambda: button.setChecked(getattr(self.view, field)))
        return button

    def sync(self) -> None:
        pass

    def refresh(self) -> None:
        if self.isVisible():
            self.sync()
        super().refresh()


class TrajectoriesPanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "trajectories", session.live, caption_lines=1)
        self.column_set = Choice(
            "What to plot", {}, lambda key: self.change_view(column_set=key, y_range=None)
        )
        self.log = self.switch("Log", "Logarithmic axis", "log")
        self.add(label(self.kind.title, "heading"), self.column_set, self.log)
        self.legend_beside_controls()

    def sync(self) -> None:
        system = self.session.document.study.system
        titles = {key: each.title for key, each in column_sets(system).items()}
        self.column_set.offer(titles, self.view.column_set or usual_column_set(system))

    def footer_text(self) -> str:
        status = self.chart.status if self.chart else ""
        return f"{status} · {self.kind.caption}" if status else self.kind.caption


class RootsPanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "roots", session.side)
        options = {"": "both states", **_STATES}
        self.state = Choice(
            "Equilibrium", options, lambda key: self.change_view(True, state=key or None)
        )
        self.add(self.state, self.status)

    def sync(self) -> None:
        self.state.show_key(self.view.state or "")


class SweepPanel(_Controlled):
    def __init__(self, session: Session, name: str, caption_lines: int = 2) -> None:
        super().__init__(session, name, session.side, caption_lines)
        directions = ("across", "up") if self.kind.sweeps == 2 else ("",)
        self.sweeps = [SweepControl(session, direction) for direction in directions]
        for control in self.sweeps:
            control.changed.connect(self._sweeps_changed)
            # Of two ranges, each must stay beside its own number when the row wraps.
            self.add(*([holding(row(*control.parts))] if len(directions) > 1 else control.parts))

    def showEvent(self, event: QShowEvent) -> None:
        self._worker.hold_back()
        super().showEvent(event)

    def _sweeps_changed(self) -> None:
        self.change_view(True, sweeps=tuple(control.sweep for control in self.sweeps))

    def sync(self) -> None:
        scenario = self.session.scenario
        known = variable_names(scenario)
        if not self.view.sweeps or any(sweep.key not in known for sweep in self.view.sweeps):
            self.view = replace(self.view, sweeps=usual_sweeps(scenario, self.kind.sweeps))
        for control, sweep in zip(self.sweeps, self.view.sweeps, strict=True):
            control.show_sweep(sweep)


class LociPanel(SweepPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "loci")
        self.state = Choice("Equilibrium", _STATES, lambda key: self.change_view(True, state=key))
        self.add(self.state)

    def sync(self) -> None:
        super().sync()
        self.state.show_key(self.view.state or "disease_free")


class MapPanel(SweepPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "map", caption_lines=1)
        names = {
            key: outcome.name.replace("endemic level or ", "level or ")
            for key, outcome in OUTCOMES.items()
        }
        self.outcome = Choice(
            "What the colour shows", names, lambda key: self.change_view(outcome=key)
        )
        self.add(self.outcome)

    def sync(self) -> None:
        super().sync()
        self.outcome.show_key(self.view.outcome)


class LyapunovPanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "lyapunov", session.side)
        self.add(self.switch("Log", "Logarithmic axis", "log"))
        self.legend_beside_controls()


class PhasePanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "phase", session.side, caption_lines=1)
        self.across = Choice("Horizontal axis", {}, lambda key: self._choose(0, key))
        self.up = Choice("Vertical axis", {}, lambda key: self._choose(1, key))
        self.fan = self.switch("Fan of starts", "Also draw runs from other starting states", "fan")
        self.add(self.across, self.up, self.fan, self.switch("Log", "Logarithmic axis", "log"))

    def _pair(self) -> tuple[str, str]:
        return self.view.pair or usual_pair(self.session.document.study.system)

    def _choose(self, axis: int, name: str) -> None:
        """Choosing the other axis's compartment swaps the two."""
        old = self._pair()
        other = old[axis] if old[1 - axis] == name else old[1 - axis]
        self.change_view(True, pair=(other, name) if axis else (name, other))

    def sync(self) -> None:
        names = {name: named(name) for name in self.session.document.study.system.compartments}
        for choice, name in zip((self.across, self.up), self._pair(), strict=True):
            choice.offer(names, name)


class AgesPanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "ages", session.side)
        help = "Weigh each age by the infections that it causes"
        self.add(
            self.switch("Who transmits", help, "transmitting"),
            self.switch("Log", "Logarithmic colours", "log"),
        )


class EnvelopePanel(_Controlled):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "envelope", session.side, sides=2)
        self.line = Slider("λ of the rolling line", 200, lambda tick: tick / 200)
        self.line.setMinimumWidth(150)
        self.line.setValue(100)
        self.line.valueChanged.connect(lambda _: self.refresh())
        self.add(label("Roll the line: λ"), self.line)
        for canvas in (self.canvas, self.plot.sides[0]):
            canvas.tool = _Probe(self, canvas)
        self.arrived.connect(self._place_probe)

    def sync(self) -> None:
        self.view = replace(self.view, line=self.line.value() / self.line.maximum())

    def footer_text(self) -> str:
        return f"{sentence(self.chart.status)} {self.kind.caption}" if self.chart else ""

    def _place_probe(self) -> None:
        """It starts in view, and comes back whenever the curve moves away from it."""
        chart, probe = self.chart, self.view.probe
        if chart and not self.view.x_range and not (probe and chart.holds(*probe)):
            (left, right), (bottom, top) = chart.x.range, chart.y.range
            self.change_view(probe=(0.25 * left + 0.75 * right, 0.7 * bottom + 0.3 * top))


class _Probe:
    """Moves the envelope's probe: by a drag, a click, or Shift and the arrow keys."""

    def __init__(self, panel: EnvelopePanel, canvas: Canvas) -> None:
        self._panel, self._canvas = panel, canvas
        canvas.clicked.connect(self.drag)

    def _is_near(self, pointer: Pointer | None) -> bool:
        handle = self._canvas.chart and self._canvas.chart.handle
        return bool(
            pointer and handle and pointer.nearest([handle[0]], [handle[1]], 14) is not None
        )

    def hover(self, pointer: Pointer | None) -> None:
        shape = (
            Qt.CursorShape.SizeAllCursor if self._is_near(pointer) else Qt.CursorShape.ArrowCursor
        )
        self._canvas.viewport().setCursor(shape)

    def press(self, pointer: Pointer, event: QMouseEvent) -> bool:
        return self._is_near(pointer) or not any(self._canvas.zooms)

    def drag(self, pointer: Pointer) -> None:
        chart = self._canvas.chart
        if chart and chart.to_probe and chart.holds(pointer.x, pointer.y):
            self._panel.change_view(probe=chart.to_probe(pointer.x, pointer.y))

    def release(self, pointer: Pointer, moved: bool) -> None:
        self.drag(pointer)

    def key(self, event: QKeyEvent) -> bool:
        arrow, chart = arrow_of(event), self._canvas.chart
        if not (
            arrow
            and chart
            and chart.handle
            and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            return False
        width, height = self._canvas.pixel()
        x, y = chart.handle[0] + 4 * width * arrow[0], chart.handle[1] + 4 * height * arrow[1]
        self.drag(Pointer(x, y, width, height))
        return True


def side_panels(session: Session) -> list[ChartPanel]:
    return [
        RootsPanel(session),
        LociPanel(session),
        EnvelopePanel(session),
        LyapunovPanel(session),
        SweepPanel(session, "bifurcation"),
        PhasePanel(session),
        AgesPanel(session),
        MapPanel(session),
    ]
