"""The left panel: R₀, the parameters, the start and the run."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QScrollArea, QWidget

from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import TIME_UNITS
from seirgui.solver.variables import R0
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    Choice,
    clear,
    column,
    holding,
    label,
    row,
    sentence,
    tip,
)
from seirgui.ui.widgets.number_field import NumberField, mark_invalid
from seirgui.ui.widgets.quantity_group import QuantityGroup

_SECTIONS = {"parameters": "", "initial": "At the start", "run": "The run"}


class Form(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.numbers = QuantityGroup(session, self)
        self._choices: dict[str, Choice] = {}
        self._built_for: tuple[object, ...] = ()
        self._last_r0 = 0.0

        self.r0 = NumberField("Reproduction number R₀", 7, 4)
        self.r0.setToolTip(tip(f"{R0.help} Type a value, and transmission changes to give it."))
        self.r0.entered.connect(self._set_r0)
        self.r0.refused.connect(self._refuse_r0)
        self.r0.abandoned.connect(lambda: session.document.complain(None))
        self.hold = QCheckBox("Hold R₀")
        self.hold.setToolTip(
            tip("Transmission makes up for every other change: same R₀, different timing.")
        )
        self.hold.clicked.connect(lambda on: session.document.hold_r0(on))
        session.state_changed.connect(lambda: self.hold.setChecked(session.document.holds_r0))
        self._r0_error = label(style="error", wrap=True)
        self._r0_error.hide()
        top = row(label("R₀", "heading"), self.r0, STRETCH, self.hold)
        self._rows = column(gap=4)
        body = column(
            holding(column(top, self._r0_error, margin=6), "card"), self._rows, STRETCH, gap=6
        )
        body.setContentsMargins(8, 0, 4, 4)
        self.setWidget(holding(body))

        session.replaced.connect(self._rebuild)
        session.changed.connect(self._refresh)
        session.problem_changed.connect(self._clear_r0_error)
        session.theme.changed.connect(self._rebuild)
        self._rebuild()

    def show_r0(self, r0: float) -> None:
        """R₀ is computed on the worker, and arrives a moment after the other numbers."""
        self._last_r0 = r0
        if not self.r0.isModified() and self._r0_error.isHidden():
            self.r0.show_value(float(f"{r0:.4g}"))

    def _rebuild(self) -> None:
        scenario = self._session.scenario
        self._built_for = (scenario.model, scenario.time_unit)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n") * 34)
        clear(self._rows)
        rows = self.numbers.make_rows(scenario.model.declared)
        self._choices = {
            each.key: Choice(each.name, each.labels, partial(self._choose, each.key))
            for each in scenario.model.choices
        }
        units = Choice("time unit", {unit: f"{unit}s" for unit in TIME_UNITS}, self._choose_unit)
        units.setToolTip(
            tip("Names the unit of every time and rate. The numbers stay as they are.")
        )
        units.show_key(scenario.time_unit)
        for section, heading in _SECTIONS.items():
            if heading:
                self._rows.addWidget(label(heading, "section"))
            for each in rows:
                if each.quantity.key.startswith(section):
                    self._rows.addWidget(each)
            for key, choice in self._choices.items():
                if key.startswith(section):
                    self._rows.addLayout(row(label(choice.accessibleName()), choice))
        self._rows.addLayout(row(label("time is counted in"), units))
        self._chain_focus(units)
        self._refresh()

    def _chain_focus(self, last: QWidget) -> None:
        """New widgets would otherwise come last in the window's Tab order."""
        chain: list[QWidget] = [self.hold]
        for each in self.numbers.rows.values():
            chain += [each.slider, each.field]
        for first, second in pairwise([*chain, *self._choices.values(), last]):
            QWidget.setTabOrder(first, second)

    def _refresh(self) -> None:
        scenario = self._session.scenario
        if self._built_for != (scenario.model, scenario.time_unit):
            self._rebuild()
            return
        self.numbers.refresh()
        for key, choice in self._choices.items():
            choice.show_key(scenario.choices[key])

    def _choose(self, key: str, value: str) -> None:
        if not self._session.document.edit("change the past", lambda s: s.with_choice(key, value)):
            self._choices[key].show_key(self._session.scenario.choices[key])

    def _choose_unit(self, unit: str) -> None:
        self._session.document.edit("change the time unit", lambda s: replace(s, time_unit=unit))

    def _set_r0(self, value: float) -> None:
        document = self._session.document
        if not document.set_values({R0.key: value}) and document.problem:
            self._refuse_r0(document.problem)

    def _refuse_r0(self, error: InputError) -> None:
        self._session.document.complain(error)
        self._r0_error.setText(sentence(error.reason))
        self._r0_error.show()
        mark_invalid(self.r0, True)

    def _clear_r0_error(self) -> None:
        if not self._session.document.problem and not self._r0_error.isHidden():
            self._r0_error.hide()
            self.show_r0(self._last_r0)
