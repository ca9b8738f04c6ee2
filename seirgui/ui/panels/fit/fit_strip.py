"""The strip under the plots that shows the result of the last fit."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QFrame

from seirgui.analysis.fit_follow_up import (
    suits_reproduction_estimate,
    time_zero_advice,
    with_advised_time_zero,
)
from seirgui.solver.fitting.result import Fit
from seirgui.ui.panels.dimming import set_dimmed
from seirgui.ui.state.fit_text import OUT_OF_DATE, estimate_lines, fit_as_text, fit_heading
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import (
    WrappingLabel,
    bordered,
    column,
    row,
    tool_button,
    with_no_break_spaces,
)
from seirgui.verdict.fit import REPRODUCTION_OFFER, warning_text

_OUTDATED_OPACITY = 0.5  # a warning may advise the very change that the user is making


class FitStrip(QFrame):
    """Shows the estimates and warnings, and fades them once the scenario has been changed."""

    dialog_wanted = Signal()
    reproduction_wanted = Signal()  # the epidemic should show R(t)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session = session
        self.heading = WrappingLabel("heading")
        self.numbers = WrappingLabel("small")
        self.warnings = WrappingLabel("error", 0)
        self.restore = tool_button("Go back", "Go back to the fitted scenario", self._restore)
        self.reproduction = tool_button(
            "Show R(t)", f"{REPRODUCTION_OFFER}.", self.reproduction_wanted.emit
        )
        self.move_time_zero = tool_button(
            "Move time 0…", "Move time 0 as advised, and fit again", self._move_time_zero
        )
        self._checked_fit: Fit | None = None
        self._offers_reproduction = False  # for that fit
        self.again = tool_button(
            "Fit again…", "See the residuals, or free other numbers", self.dialog_wanted.emit
        )
        self.copy = tool_button("Copy", "Copy the result of the fit as text", self._copy)
        self.forget = tool_button("", "Forget the result of the fit", self._forget, icon="close")
        buttons = self.reproduction, self.move_time_zero, self.restore, self.again, self.copy
        top = row(self.heading, *map(bordered, buttons), self.forget, gap=3)
        layout = column(top, self.numbers, self.warnings, gap=0)
        layout.setContentsMargins(8, 1, 2, 4)
        self.setLayout(layout)
        session.changed_throttled.connect(self._refresh)

    def _refresh(self) -> None:
        fit = self._session.document.fit
        if fit is None:
            return
        is_current = fit.is_current_for(self._session.scenario)
        self.heading.setText(fit_heading(fit) if is_current else OUT_OF_DATE)
        # Lines break between the estimates, and not within one.
        self.numbers.setText(" · ".join(map(with_no_break_spaces, estimate_lines(fit))))
        if fit is not self._checked_fit:
            self._checked_fit = fit
            self._offers_reproduction = suits_reproduction_estimate(fit)
        has_same_data = fit.scenario.observed == self._session.scenario.observed
        self.reproduction.setVisible(self._offers_reproduction and has_same_data)
        self.move_time_zero.setVisible(is_current and time_zero_advice(fit) is not None)
        warnings = " ".join(warning_text(warning, fit.scenario) for warning in fit.warnings)
        if self._offers_reproduction:
            warnings += f" {REPRODUCTION_OFFER}."
        self.warnings.setText(fit.scenario.view.worded(warnings))
        for widget in (self.numbers, self.warnings):
            set_dimmed(widget, not is_current, _OUTDATED_OPACITY)
        self.restore.setVisible(not is_current)

    def _move_time_zero(self) -> None:
        document = self._session.document
        advice = document.fit and time_zero_advice(document.fit)
        if advice and document.edit("move time 0", lambda s: with_advised_time_zero(s, advice)):
            self.dialog_wanted.emit()

    def _restore(self) -> None:
        if fit := self._session.document.fit:
            self._session.document.edit("go back to the fit", fit.restored_in, hold=False)

    def _copy(self) -> None:
        if fit := self._session.document.fit:
            QApplication.clipboard().setText(
                fit_as_text(fit, fit.is_current_for(self._session.scenario))
            )
            self._session.status_message.emit("Result copied")

    def _forget(self) -> None:
        self._session.document.forget_fit()
