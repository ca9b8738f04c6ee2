"""The dialog that chooses which numbers to fit to the observed data, and runs the fit."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QProgressBar,
    QWidget,
)

from seirgui.charts.epidemic.residuals import residuals_chart
from seirgui.errors import InputError
from seirgui.scenario.interventions import Intervention
from seirgui.scenario.models.renewal import PAST
from seirgui.scenario.quantity import Dimension, rounded
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.fit import fit
from seirgui.solver.fitting.free_parameters import (
    default_bounds,
    default_free_keys,
    fittable,
    observed_in,
)
from seirgui.solver.fitting.methods import METHODS
from seirgui.solver.fitting.result import Fit
from seirgui.solver.variables import R0
from seirgui.ui.plot.canvas import Canvas
from seirgui.ui.state.session import Session
from seirgui.ui.state.variable_names import variable_names
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import (
    STRETCH,
    ChoiceBox,
    WrappingLabel,
    column,
    error_sentence,
    framed,
    label,
    row,
    scroll_area,
    tool_button,
    tooltip_text,
)
from seirgui.ui.widgets.number_field import NumberField

_SPARE_LINES = 3  # room to tick or unfold more
_INDENT = 20  # pixels
_METHOD_HELP = (
    "Negative binomial suits real counts, which scatter widely. Poisson suits counts that scatter "
    "little. Least squares attends most to the largest values."
)
_FIXED_START_HELP = (
    "Tick this if you know that the outbreak began at time 0. Otherwise, data that begin in "
    "mid-outbreak are fitted with the outbreak already under way."
)


class FitParameterRow:
    """The widgets for one number that can be fitted. Its bounds appear once it is ticked."""

    def __init__(self, scenario: Scenario, key: str, name: str) -> None:
        quantity = fittable(scenario)[key]
        self.key = key
        self.tick = QCheckBox(name)
        self.tick.setToolTip(tooltip_text(scenario.view.worded(quantity.help)))
        self.value = WrappingLabel("muted", right=True)
        self._unit = scenario.view.worded(quantity.unit_in(scenario.time_unit))
        if quantity.dimension is Dimension.SHARE:
            self._unit = ""
        self._infinity_text = quantity.infinity_text if quantity.dimension is Dimension.TIME else ""
        self.bounds = [NumberField(f"{end} bound of {name}", 8, 3) for end in ("Lower", "Upper")]
        # The bounds have a line of their own, so that the dialog fits beside the data.
        words = label("between", "muted"), label("and", "muted")
        between = row(words[0], self.bounds[0], words[1], self.bounds[1], STRETCH)
        between.setContentsMargins(_INDENT, 0, 0, 2)
        self._between = framed(between)
        self.widget = framed(column(row(self.tick, self.value), self._between, gap=1))
        self._has_own_bounds = False
        for field in self.bounds:
            field.entered.connect(self._bound_entered)

    @property
    def chosen_bounds(self) -> tuple[float, float] | None:
        """The lower and upper bound, or None unless the user has set one."""
        return (self.bounds[0].value, self.bounds[1].value) if self._has_own_bounds else None

    def follow(self, scenario: Scenario) -> None:
        """Show the number's present value, and the default bounds that go with it."""
        value = scenario[self.key]
        if value == math.inf and self._infinity_text:
            self.value.setText(self._infinity_text)
        else:
            self.value.setText(f"{rounded(value)} {self._unit}".strip())
        if not self._has_own_bounds:
            for field, bound in zip(self.bounds, default_bounds(scenario, self.key), strict=True):
                field.show_value(bound)

    def set_bounds(self, bounds: tuple[float, float]) -> None:
        self._has_own_bounds = True
        for field, bound in zip(self.bounds, bounds, strict=True):
            field.show_value(bound)

    def show(self, listed: bool) -> None:
        """Show the whole row if it is ticked, and else the row without bounds if it is listed."""
        self.widget.setVisible(self.tick.isChecked() or listed)
        self._between.setVisible(self.tick.isChecked())

    def _bound_entered(self, _: float) -> None:
        self._has_own_bounds = True


class FitDialog(QDialog):
    """Offers the last fit's choices again. It closes when done, and `FitStrip` has the result."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fit to the data")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        self._running = False
        scenario = session.scenario
        last = session.document.fit
        self._built_for = _row_signature(scenario)
        self._make_rows(scenario, last)
        self._make_controls(scenario, last)
        self._follow_scenario()
        self._disable_held_numbers()
        self._show_rows()
        listed = sum(key in self._listed for key in self.rows)
        ticked = sum(each.tick.isChecked() for each in self.rows.values())
        lines = listed + ticked + _SPARE_LINES
        height = lines * (self.rows[R0.key].bounds[0].sizeHint().height() + 3)
        height += round((280 if last else 120) * session.theme.zoom)
        self.resize(round(420 * session.theme.zoom), height)
        self.finished.connect(lambda: session.tasks.cancel(self))
        session.replaced.connect(self.reject)
        session.limits_changed.connect(self._disable_held_numbers)
        session.changed_throttled.connect(self._follow_scenario)

    def _make_rows(self, scenario: Scenario, last: Fit | None) -> None:
        """Make a row for each number that can be fitted, with the likeliest ones first."""
        known = fittable(scenario)
        # A sweep cannot vary the reporting, which changes no run; a fit can.
        reporting = scenario.reporting.quantities_at(scenario.reporting.key)
        names = variable_names(scenario) | {key: each.label for key, each in reporting.items()}
        usual = default_free_keys(scenario)
        ticked = [key for key in (last.keys if last else ()) if key in known] or usual
        # An intervention's numbers are seldom known, so they are not folded away.
        tables = scenario.paths()
        interventions = [
            k for k in known if isinstance(tables.get(k.rpartition(".")[0]), Intervention)
        ]
        self._listed = [*usual, *ticked, *interventions, *(last.suggested_keys if last else ())]
        keys = [key for key in dict.fromkeys([*self._listed, *known]) if key in known]
        self.rows = {
            key: FitParameterRow(scenario, key, names[key]) for key in keys if key in names
        }
        for key, each in self.rows.items():
            each.tick.setChecked(key in ticked)
            if last and key in last.bounds:
                each.set_bounds(last.bounds[key])

    def _make_controls(self, scenario: Scenario, last: Fit | None) -> None:
        theme = self._session.theme
        self.fold = tool_button(
            "More numbers",
            "List every number that can be fitted",
            lambda _: self._show_rows(),
            toggles=True,
            icon="right",
            checked_icon="down",
        )
        self.fold.setObjectName("fold")
        usual_method = "negative-binomial" if observed_in(scenario).is_count else "least-squares"
        self.method = ChoiceBox("Method of fitting", METHODS)
        self.method.setToolTip(tooltip_text(_METHOD_HELP))
        same_data = last and last.scenario.observed == scenario.observed
        self.method.show_key(last.method if last and same_data else usual_method)
        self.fixed_start = QCheckBox("Keep the start as it is")
        self.fixed_start.setToolTip(tooltip_text(_FIXED_START_HELP))
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the fit")
        self.message = label("Tick what is unknown. The fit is one undo step.", wrap=True)
        self.residuals = Canvas(theme, "Residuals of the last fit")
        self.residuals.setMinimumHeight(round(150 * theme.zoom))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.start = buttons.addButton("&Fit", QDialogButtonBox.ButtonRole.ActionRole)
        self.start.setDefault(True)
        self.start.clicked.connect(self._start_or_cancel)
        buttons.rejected.connect(self.reject)
        table = framed(
            column(*self._connected_rows(), row(self.fold, STRETCH), self.fixed_start, STRETCH)
        )
        method = row(label("Fit by"), self.method, STRETCH)
        bottom = row(self.progress, buttons, gap=8)
        parts = scroll_area(table), self.residuals, self.message, method, bottom
        layout = column(*parts, margin=10, gap=6)
        layout.setStretch(0, 3)
        layout.setStretch(1, 2)
        self.setLayout(layout)
        self.residuals.setVisible(bool(last))
        if last:
            self.residuals.show_chart(residuals_chart(last))

    def _connected_rows(self) -> list[QWidget]:
        for each in self.rows.values():
            each.tick.toggled.connect(lambda on, key=each.key: self._ticked(key, on))
            for field in each.bounds:
                field.refused.connect(self._failed)
        return [each.widget for each in self.rows.values()]

    def _follow_scenario(self) -> None:
        scenario = self._session.scenario
        if _row_signature(scenario) != self._built_for:  # its rows no longer apply
            self.reject()
            return
        for each in self.rows.values():
            each.follow(scenario)

    def _disable_held_numbers(self) -> None:
        """Keep the numbers that a lesson's step holds still out of the fit."""
        for key, each in self.rows.items():
            may_change = self._session.document.may_change(key)
            each.tick.setEnabled(may_change)
            if not may_change:
                each.tick.setChecked(False)

    def _ticked(self, key: str, on: bool) -> None:
        """Untick R₀ or the transmission when the other is ticked: each determines the other."""
        twins = {R0.key, self._session.scenario.model.transmission_key}
        if on and key in twins:
            self.rows[(twins - {key}).pop()].tick.setChecked(False)
        self._show_rows()

    def _show_rows(self) -> None:
        for key, each in self.rows.items():
            each.show(self.fold.isChecked() or key in self._listed)
        can_change = PAST in self._session.scenario.model.choices
        self.fixed_start.setVisible(can_change and self.fold.isChecked())

    def _start_or_cancel(self) -> None:
        if self._running:
            self._session.tasks.cancel(self)
            self._stop("Cancelled. Nothing was changed.")
            return
        scenario = self._session.scenario
        method = self.method.key
        free = {key: each for key, each in self.rows.items() if each.tick.isChecked()}
        fields = [field for each in free.values() for field in each.bounds]
        for field in fields:
            field.commit()
        if any(field.pending for field in fields):  # it has said what is wrong with it
            return
        bounds = {key: pair for key, each in free.items() if (pair := each.chosen_bounds)}
        # A lesson's step may not let the start be changed.
        may_change = self._session.document.may_change(PAST.key)
        fixed_start = self.fixed_start.isChecked() or not may_change
        self._running = True
        self.start.setText("&Cancel")
        self.message.setText("Fitting…")
        request = Request(
            lambda job: fit(scenario, list(free), method, bounds, job, fixed_start),
            lambda result: self._done(scenario, result),
            self._failed,
            self._show_progress,
        )
        self._session.tasks.submit(self, request)

    def _show_progress(self, share: float) -> None:
        """Move the bar on, and not back when the fit goes on to try another start or method."""
        self.progress.setValue(max(round(100 * share), self.progress.value()))

    def _stop(self, message: str) -> None:
        self._running = False
        self.start.setText("&Fit")
        self.progress.reset()
        self.message.setText(message)

    def _failed(self, error: InputError) -> None:
        self._stop(error_sentence(error))

    def _done(self, start: Scenario, result: Fit) -> None:
        self._session.pause_workers_for_repaint()
        self._session.document.apply_fit(result, result.changes_from(start))
        self.accept()


def _row_signature(scenario: Scenario) -> object:
    """Return what the rows depend on. When it changes, the dialog no longer applies."""
    if scenario.observed is None:
        return None
    return scenario.time_unit, list(fittable(scenario))
