"""The form of parameters: R₀ and the main ones first, and the rest under "More numbers"."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QScrollArea, QWidget

from seirgui.scenario.errors import InputError
from seirgui.scenario.models.renewal import HISTORY, PAST
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.solver.variables import R0
from seirgui.ui.panels.form.births import BirthsOffer
from seirgui.ui.panels.form.immunity import ImmunityNumbers
from seirgui.ui.panels.form.time_unit import TimeUnitChoice
from seirgui.ui.panels.quantity_group import QuantityGroup
from seirgui.ui.panels.slider_gesture import SliderGesture
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    ChoiceBox,
    clear,
    column,
    framed,
    label,
    row,
    tool_button,
    tooltip_text,
)
from seirgui.ui.widgets.quantity_row import QuantityRow

_SECTIONS = {
    "parameters": "",
    "initial": "At the start",
    "reporting": "Reporting",
    "run": "The run",
}
_MAIN_COUNT = 3  # a model declares the parameters that matter most first
_LAYOUT_MS = 50
_R0_SPAN = 0.25, 20.0
_UNDER_WAY_NOTE = (
    "Only the sum E(0) + I(0) counts. The earlier growth decides how many of them are infectious."
)


class ParameterForm(QScrollArea):
    """The panel of sliders and fields for the scenario's numbers.

    `others` are shown under R₀. They hold the numbers of the intervention and the curve that are
    being edited.
    """

    def __init__(self, session: Session, *others: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("card")
        self._session = session
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.numbers = QuantityGroup(session, self)
        self._choices: dict[str, ChoiceBox] = {}
        self._built_for: tuple[object, ...] = ()
        self._main_keys: Sequence[str] | None = None
        self._last_r0 = 0.0
        self._r0_refused = False

        self.hold = QCheckBox("Hold R₀")
        self.hold.setToolTip(
            tooltip_text("Transmission makes up for every other change: same R₀, different timing.")
        )
        self.hold.clicked.connect(lambda on: session.document.hold_r0(on))
        session.state_changed.connect(self._refresh_r0_controls)
        session.limits_changed.connect(self._refresh_r0_controls)
        self.r0_row = self._make_r0_row()
        self.r0 = self.r0_row.field
        self._main = column(gap=5)
        self._rest = column(gap=5)
        self.immunity = ImmunityNumbers(session)
        self.births = BirthsOffer(session)
        self.time_unit = TimeUnitChoice(session)
        self.time_unit.offered.connect(self._scroll_to_end)
        self._folded = framed(column(self._rest, self.time_unit, gap=5))
        self._folded.hide()
        self.fold = tool_button(
            "More numbers",
            "Show the other rates, the start and the run",
            toggles=True,
            icon="right",
            checked_icon="down",
        )
        self.fold.setObjectName("fold")
        self.fold.toggled.connect(self._folded.setVisible)
        body = column(
            row(self.r0_row, self.hold, gap=8),
            *others,
            self.immunity,
            self._main,
            self.births,
            row(self.fold, STRETCH),
            self._folded,
            STRETCH,
            gap=6,
        )
        body.setContentsMargins(10, 7, 8, 3)
        self._body = framed(body)
        self.setWidget(self._body)
        for widget in (self._body, self.viewport()):
            widget.setAutoFillBackground(False)

        session.replaced.connect(self._rebuild)
        session.changed.connect(self._refresh)
        session.problem_changed.connect(self._clear_r0_error)
        session.theme.changed.connect(self._restyle)
        self._rebuild()

    def put_first(self, keys: Sequence[str] | None) -> None:
        """Choose the numbers that are always shown. None means the model's first three."""
        self.fold.setChecked(False)
        if keys != self._main_keys:
            self._main_keys = keys
            self._rebuild()

    def show_r0(self, r0: float) -> None:
        """Show R₀. A worker computes it, so it arrives a moment after the other numbers."""
        self._last_r0 = r0
        if not self.r0.isModified() and not self._r0_refused:
            self.r0_row.show_value(float(f"{r0:.4g}"))

    def sizeHint(self) -> QSize:
        width = self.viewport().width()
        body = self._body
        height = (
            body.heightForWidth(width) if body.hasHeightForWidth() else body.sizeHint().height()
        )
        return QSize(width, height + 2 * self.frameWidth())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Ask for more room when the content grows, which a scroll area does not do by itself."""
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().eventFilter(watched, event)

    def _make_r0_row(self) -> QuantityRow:
        session = self._session
        r0_row = QuantityRow(R0, "", compact=True, span=_R0_SPAN)
        r0_row.name.setText(R0.symbol)
        r0_row.name.setObjectName("large")
        r0_row.unit.hide()
        r0_row.setToolTip(tooltip_text(f"{R0.help} Set it, and transmission changes to give it."))
        SliderGesture(r0_row.slider, session)
        r0_row.slid.connect(partial(self._set_r0, repeats=True))
        r0_row.field.entered.connect(self._set_r0)
        r0_row.field.refused.connect(self._refuse_r0)
        r0_row.field.abandoned.connect(lambda: session.document.set_error(None))
        return r0_row

    def _restyle(self) -> None:
        """Make new rows, because their widths depend on the size of the type."""
        self._rebuild(reuses_rows=False)

    def _rebuild(self, reuses_rows: bool = True) -> None:
        """Lay the rows out again, for another scenario, lesson step, time unit or theme."""
        scenario = self._session.scenario
        self._built_for = _layout_key(scenario)
        old_rows = list(self.numbers.rows.values())
        for layout in (self._main, self._rest):
            for each in old_rows:
                layout.removeWidget(each)
            clear(layout)
        quantities = [*scenario.model.declared, *_reporting_quantities(scenario)]
        rows = self.numbers.make_rows(quantities, spare=old_rows if reuses_rows else ())
        for each in old_rows:
            if each not in rows:
                each.hide()
                each.deleteLater()
        first = [*self.numbers.rows][:_MAIN_COUNT] if self._main_keys is None else self._main_keys
        self._choices = {
            each.key: ChoiceBox(each.name, each.labels, partial(self._choose, each.key))
            for each in scenario.model.choices
            if not each.curve  # a curve's options stand beside its numbers
            and (each is not PAST or not _has_drawn_history(scenario))
        }
        main = [each for each in rows if each.quantity.key in first]
        for each in main:
            self._main.addWidget(each)
        tab_order: list[QWidget] = [self.hold, *(w for each in main for w in each.controls)]
        tab_order += [self.births.add, self.births.years, self.fold]
        for section, heading in _SECTIONS.items():
            if heading and any(key.startswith(section) for key in self.numbers.rows):
                self._rest.addWidget(label(heading, "section"))
            for each in rows:
                if each.quantity.key.startswith(section) and each not in main:
                    self._rest.addWidget(each)
                    tab_order += each.controls
            for key, choice in self._choices.items():
                if key.startswith(section):
                    self._rest.addLayout(row(label(choice.accessibleName()), choice))
                    tab_order.append(choice)
                    if key == PAST.key and scenario.is_under_way:
                        self._rest.addWidget(label(_UNDER_WAY_NOTE, "muted", wrap=True))
        # New widgets would otherwise come last in the window's Tab order.
        for before, after in pairwise([*tab_order, self.time_unit.units, self.time_unit.relabel]):
            QWidget.setTabOrder(before, after)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._session.scenario
        if self._built_for != _layout_key(scenario):
            self._rebuild()
            return
        self.numbers.refresh()
        self._refresh_r0_controls()
        for key, choice in self._choices.items():
            choice.show_key(scenario.choices[key])

    def _refresh_r0_controls(self) -> None:
        document = self._session.document
        self.hold.setChecked(document.holds_r0)
        for widget in (self.r0_row, self.hold):
            widget.setEnabled(document.may_change(R0.key))

    def _choose(self, key: str, value: str) -> None:
        if not self._session.document.edit("change the past", lambda s: s.with_choice(key, value)):
            self._choices[key].show_key(self._session.scenario.choices[key])

    def _scroll_to_end(self) -> None:
        """Scroll to the bottom, once the rows have been laid out again."""
        bar = self.verticalScrollBar()
        QTimer.singleShot(_LAYOUT_MS, self, lambda: bar.setValue(bar.maximum()))

    def _set_r0(self, value: float, repeats: bool = False) -> None:
        document = self._session.document
        if document.set_values({R0.key: value}, repeats):
            self.r0_row.show_value(value)
        elif document.problem:
            self._refuse_r0(document.problem)

    def _refuse_r0(self, error: InputError) -> None:
        self._session.document.set_error(error)
        self._r0_refused = True
        self.r0_row.show_error(error.reason)

    def _clear_r0_error(self) -> None:
        if self._r0_refused and not self._session.document.problem:
            self._r0_refused = False
            self.r0_row.show_error("")
            self.show_r0(self._last_r0)


def _reporting_quantities(scenario: Scenario) -> list[Quantity]:
    """List the reporting parameters, which matter only while the data are counts."""
    if scenario.observed is None or not scenario.observed.is_count:
        return []
    return list(scenario.reporting.quantities_at("reporting").values())


def _has_drawn_history(scenario: Scenario) -> bool:
    """Return whether a history curve already says what came before the start."""
    return HISTORY.key in scenario.curves and scenario.curves[HISTORY.key].peak > 0


def _layout_key(scenario: Scenario) -> tuple[object, ...]:
    """Return what decides which rows the form has."""
    past = scenario.is_under_way, _has_drawn_history(scenario)
    return scenario.model, scenario.time_unit, bool(_reporting_quantities(scenario)), past
