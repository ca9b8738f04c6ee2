"""The curve editor's panel: the kernel chart, with the live curve and its handles on top."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from seirgui.charts.catalogue import charts_of
from seirgui.charts.common.chart import Axis, Chart, Range
from seirgui.charts.common.view import View
from seirgui.charts.models import kernel_ranges
from seirgui.charts.models.kernel import gain_of
from seirgui.scenario.curves import SHAPES, Curve, Duration, Points
from seirgui.scenario.models.immunity import IMMUNITY, LIFELONG
from seirgui.ui.panels.charts.chart_panel import ChartPanel, steady_range
from seirgui.ui.panels.editor.afterimage import Afterimage
from seirgui.ui.panels.editor.composite_tool import CompositeTool
from seirgui.ui.panels.editor.curve_tool import CurveTool
from seirgui.ui.panels.editor.handles import HandleTool
from seirgui.ui.panels.editor.immunity_tool import ImmunityTool
from seirgui.ui.panels.editor.isolation_tool import IsolationTool
from seirgui.ui.panels.editor.peak_tool import PeakTool
from seirgui.ui.panels.editor.point_table import PointTable
from seirgui.ui.panels.editor.profile_tool import ProfileTool
from seirgui.ui.panels.editor.shape_bar import ShapeBar
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import ChoiceBox, tool_button

INTERPOLATIONS = {"linear": "linear", "smooth": "smooth", "step": "steps"}
_TAILS = {"zero": "then stops", "hold": "then holds", "decay": "then decays"}
_SHAPE_NAMES = {name: name for name in SHAPES} | {"weibull": "Weibull"}
_IMMUNITY_SHAPE_NAMES = {"lifelong": "lifelong", "duration": "wanes", "points": "points"}
_HELP = "Drag a point, or draw across the plot."
_PEAK_HELP = "Drag the round handle to change this shape, or draw across the plot."
_PEAK_ONLY_HELP = "Drag the round handle to change this shape."
_DURATION_HELP = "Drag a handle, or draw across the plot."
_MIN_FILL = 0.04  # a curve that fills less of an axis is too small to edit, so the axis shrinks


class CurveEditor(ChartPanel):
    """The panel in which the user draws infectiousness, or another curve of the model."""

    paste_needs_preview = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session, "kernel", session.live, sides=1)
        self._curve_tool = CurveTool(session, self.canvas)
        self._immunity_tool = ImmunityTool(session, self.canvas)
        self._profile = ProfileTool(session, self.canvas)
        self.isolation_tool = IsolationTool(session, self.canvas)
        self.peak_tool = PeakTool(self._curve_tool)
        self._composite = CompositeTool(self._curve_tool)
        self._ranges: tuple[Range, Range] | None = None
        self._needed = (0.0, 1.0), (0.0, 1.0)
        self._gain: float | None = None
        self._afterimage = Afterimage(self.canvas)
        self.which = ChoiceBox("The curve to edit", {}, self.edit_curve)
        self.which.setObjectName("heading")
        self.shape = ChoiceBox("Shape of the curve", _SHAPE_NAMES, self._choose_shape)
        self.interpolation = ChoiceBox(
            "Between the points", INTERPOLATIONS, self._choose_interpolation
        )
        self.tail = ChoiceBox("After the last point", _TAILS, self._choose_tail)
        self.wane_button = QPushButton("Let it wane")
        self.wane_button.setToolTip("Let people lose their immunity, and be infected again")
        self.wane_button.clicked.connect(lambda: self._choose_shape(Duration.shape))
        self.table = PointTable(self.tool)
        self.shape_bar = ShapeBar(self.tool)
        self.table_button = tool_button(
            "Table", "Show the points as a table", self._on_toggle, toggles=True
        )
        self.options = tool_button(
            "",
            "How the points are joined, and what follows the last",
            self._on_toggle,
            True,
            "options",
        )
        self.add(self.which, self.shape, self.wane_button, self.table_button, self.options)
        self.add(self.interpolation, self.tail)
        self.body.addWidget(self.table)
        self.table.paste_needs_preview.connect(self.paste_needs_preview)
        for tool in (self._curve_tool, self._immunity_tool):
            tool.selection_changed.connect(self._follow_selection)
        session.switching.connect(self._detach_tool)
        session.limits_changed.connect(self.refresh)
        self.canvas.setAccessibleDescription(
            "Space chooses the next point, arrows move it, Enter adds one, Delete removes it."
        )

    @property
    def tool(self) -> CurveTool:
        """The tool for the curve that is being edited."""
        if self._curve_tool.key_of_curve == IMMUNITY.key:
            return self._immunity_tool
        return self._curve_tool

    def edit_curve(self, key: str) -> None:
        """Switch to editing the curve with this key."""
        self._curve_tool.key_of_curve = key
        self._afterimage.forget()
        self.tool.selected = None
        self._ranges = None
        self.change_view(refit=True)

    def reset_zoom(self) -> None:
        self._ranges = self._gain = None
        super().reset_zoom()

    def current_view(self) -> View:
        """Return the view to draw. Its axes hold still during a drag."""
        scenario = self.session.scenario
        key = self.tool.key_of_curve
        dragging = self.session.document.before_gesture is not None
        if self._ranges is None or not dragging:
            ages, heights = self._needed = kernel_ranges(scenario, key)
            before = self._ranges or (None, None)
            # The slack is the margin that a fresh axis leaves beyond the curve.
            self._ranges = (
                steady_range(before[0], ages, 1.09, _MIN_FILL),
                steady_range(before[1], heights, 1.25, _MIN_FILL),
            )
        across, up = self.view.x_range or self._ranges[0], self.view.y_range or self._ranges[1]
        return replace(
            self.view, curve=key, x_range=across, y_range=up, gain=self._gain, in_motion=dragging
        )

    def width_for(self, plot_width: int) -> int:
        table = 0 if self.table.isHidden() else self.table.width() + self.body.spacing()
        return super().width_for(plot_width) + table

    def can_show_all(self) -> bool:
        pairs = zip(self._ranges or self._needed, self._needed, strict=True)
        return any(shown[1] > 1.25 * needed[1] for shown, needed in pairs) or super().can_show_all()

    def show_chart(self, chart: Chart) -> None:
        super().show_chart(chart)
        document = self.session.document
        self._gain = gain_of(chart) if chart.second_y else None
        if self.isolation_tool in self._composite.fronts:  # one handle stands on the shade
            self.isolation_tool.redraw()
        self._afterimage.follow(chart, document.scenario, document.before_gesture is not None)

    def export_view(self) -> View:
        key = self.tool.key_of_curve
        return replace(self.view, curve=None if key == "infectivity" else key)

    def for_screen(self, chart: Chart) -> Chart:
        """Empty the curve's layer, because the tool draws it without waiting for a worker.

        The layer stays, since the left axis takes its colour.
        """
        layers = [
            replace(layer, x=(), y=(), label="") if layer.group == "curve" else layer
            for layer in chart.layers
        ]
        return super().for_screen(replace(chart, layers=layers))

    def refresh(self) -> None:
        """Choose the tool for the scenario, redraw it at once, and ask for a new chart."""
        self._sync_controls()
        if self.name not in charts_of(self.session.document.study):
            return
        view = self.current_view()
        assert view.x_range
        assert view.y_range
        shown = self.canvas.chart or Chart(Axis("", view.x_range), Axis("", view.y_range), [])
        if self.canvas.chart is None or (shown.x.range, shown.y.range) != (
            view.x_range,
            view.y_range,
        ):
            self.canvas.show_chart(self.for_screen(shown))
        tool = self._choose_tool()
        self.canvas.tool = tool
        tool.redraw()
        super().refresh()

    def _choose_tool(self) -> HandleTool | CompositeTool:
        """Return the tool for the present curve, and clear the handles of those not in use."""
        has_curves = bool(self.session.scenario.curves)
        is_plain_curve = has_curves and self.tool is self._curve_tool
        is_infectivity = is_plain_curve and self.tool.key_of_curve == "infectivity"
        self._composite.fronts = []
        for tool, applies in (
            (self.isolation_tool, is_infectivity and self.isolation_tool.applies),
            (self.peak_tool, is_plain_curve and self.peak_tool.applies),
        ):
            if applies:
                self._composite.fronts.append(tool)
            else:
                tool.selected = tool.hovered = None
                tool.show_layers([])
        if is_plain_curve:
            return self._composite
        return self.tool if has_curves else self._profile

    def caption(self) -> str:
        if self.peak_tool in self._composite.fronts:
            return _PEAK_HELP if self.tool.may_draw else _PEAK_ONLY_HELP
        if isinstance(self.session.scenario.curves.get(self.tool.key_of_curve), Duration):
            return _DURATION_HELP
        return _HELP if self.session.scenario.curves else "Drag a handle to set τ or γ."

    def forget_chart(self) -> None:
        super().forget_chart()
        wanes = self.session.scenario.curves.get(IMMUNITY.key, LIFELONG) != LIFELONG
        self._curve_tool.key_of_curve = IMMUNITY.key if wanes else "infectivity"
        self._ranges = None
        self._gain = None
        self._afterimage.forget()
        for tool in (self._curve_tool, self._immunity_tool, self._profile, *self._composite.fronts):
            tool.selected = tool.hovered = None

    def _detach_tool(self) -> None:
        """Detach the tool before a change of model, when moving widgets send mouse events."""
        self.canvas.tool = None

    def _sync_controls(self) -> None:
        """Show the controls that suit the current curve, with its settings."""
        scenario = self.session.scenario
        curve = scenario.curves.get(self.tool.key_of_curve)
        self.heading.setVisible(curve is None)
        self.table.rows.tool = self.tool
        for widget in (self.which, self.shape):
            widget.setVisible(curve is not None)
        if self.session.document.before_gesture is None:  # or the plot would move under the pointer
            is_immunity = self.tool is self._immunity_tool
            self.wane_button.setVisible(is_immunity and curve == LIFELONG)
            # The handles of a duration are not points, so it has no table.
            has_points = isinstance(curve, Points) if is_immunity else curve is not None
            self.table_button.setVisible(has_points)
            self.table.setVisible(has_points and self.table_button.isChecked())
            self.options.setVisible(isinstance(curve, Points))
            for choice in (self.interpolation, self.tail):
                choice.setVisible(isinstance(curve, Points) and self.options.isChecked())
        self.shape_bar.refresh()
        if curve is None:
            return
        names = {
            r.key: "History" if r.key == "history" else f"{r.name.capitalize()} {r.symbol}"
            for r in scenario.model.curves
        }
        self.which.offer(names, self.tool.key_of_curve)
        self._offer_shapes(curve)
        if isinstance(curve, Points):
            self.interpolation.show_key(curve.interpolation)
            self.tail.show_key(curve.tail)
        if not self.table.isHidden():
            self.table.rows.refresh()

    def _offer_shapes(self, curve: Curve) -> None:
        if self.tool is not self._immunity_tool:
            self.shape.offer(_SHAPE_NAMES, curve.shape)
        elif curve == LIFELONG:
            self.shape.offer(_IMMUNITY_SHAPE_NAMES, "lifelong")
        else:  # a file may also have a constant below 1
            names = dict(_IMMUNITY_SHAPE_NAMES)
            names.setdefault(curve.shape, curve.shape)
            self.shape.offer(names, curve.shape)

    def _on_toggle(self, _: bool) -> None:
        self._sync_controls()

    def _follow_selection(self) -> None:
        if self.tool.selected is not None and not self.table.hasFocus():
            self.table.selectRow(self.tool.selected)

    def _choose_shape(self, shape: str) -> None:
        self.tool.choose_shape(shape)
        self._sync_controls()

    def _choose_interpolation(self, key: str) -> None:
        self.tool.change(
            "change the interpolation", lambda: replace(self.tool.points, interpolation=key)
        )

    def _choose_tail(self, key: str) -> None:
        points = self.tool.points
        rate = points.tail_rate
        if not rate and key == "decay":
            rate = float(f"{4 / (points.extent or 1):.2g}")
        self.tool.change("change the tail", lambda: replace(points, tail=key, tail_rate=rate))
        if key != "zero" and not points.values[-1]:
            self.session.status_message.emit(
                "The last point is at zero. Raise it, and the tail appears."
            )
