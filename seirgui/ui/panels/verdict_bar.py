"""The verdict above the plots: R₀, what happens now and in the long run, and how that is known."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from seirgui.analysis.study import Study
from seirgui.errors import InputError
from seirgui.numerics.jit import is_compiling
from seirgui.ui.panels.dimming import set_dimmed
from seirgui.ui.state.session import Session
from seirgui.ui.state.staleness import Staleness
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import (
    WrappingLabel,
    column,
    label,
    row,
    sentence,
    tool_button,
    with_no_break_spaces,
)
from seirgui.verdict.lead import Lead
from seirgui.verdict.verdict import Verdict

PREPARING = "Preparing the solver…"
_ONLY_ONCE = "This happens once, and takes about half a minute. You can already draw."
_PREDICT_FIRST = "Predict first"
_RESULTS_FOLLOW = "The results appear here once you have submitted your prediction, or skipped it."
_R0_HELP = "The basic reproduction number: how many one case infects when all are susceptible"
_MORE = "More"
_BADGE_PADDING = QSize(11, 6)  # at least that of the style sheet
_POINTER_REST_MS = 150
_COMPILER_CHECK_MS = 250


class VerdictBar(QWidget):
    """Shows the verdict on the scenario in front.

    It begins with one sentence and at most three numbers, and a button unfolds the rest.
    A quick verdict follows every drag. If it is not complete, the full one is computed on a
    worker of its own once the pointer rests.
    """

    r0_known = Signal(float)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.verdict: Verdict | None = None
        self._study: Study | None = None  # that `verdict` came from
        self._failure: InputError | None = None
        self._is_compiling = False
        self._stochastic_lead: Lead | None = None

        self.badge = label("R₀ = …", "badge")
        self.badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.badge.setToolTip(_R0_HELP)
        self.headline = WrappingLabel("heading")
        self.computed = WrappingLabel("small")
        self.stochastic = WrappingLabel("small", 0)
        self.stochastic.hide()
        self.grounds = WrappingLabel("muted", 0)
        self.warning = label(style="error", wrap=True)
        self.grounds_button = tool_button(
            _MORE,
            "Show the rest of the verdict, and how it is known",
            lambda _: self._display(),
            toggles=True,
            icon="right",
            checked_icon="down",
        )
        self.grounds_button.setObjectName("fold")
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setAccessibleName(PREPARING)
        self._busy.setFixedWidth(90)
        top = row(self.headline, self.grounds_button)
        lines = column(top, self.computed, self.stochastic, self.grounds, self.warning, gap=0)
        layout = row(self.badge, lines, self._busy, gap=10)
        layout.setAlignment(self.badge, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(1, 1)
        self.setLayout(layout)

        self._slow_worker = session.new_worker()
        self._pointer_rest = session.new_delay(_POINTER_REST_MS)
        self._pointer_rest.timeout.connect(self._request_full_verdict)
        self._after_repaint = session.new_delay(0)
        self._after_repaint.timeout.connect(self._display)
        self.staleness = Staleness(session, self)
        self.staleness.changed.connect(self._display)
        compiler_check = QTimer(self, interval=_COMPILER_CHECK_MS)
        compiler_check.timeout.connect(self._check_compiler)
        compiler_check.start()
        session.replaced.connect(lambda: session.live.cancel(self))
        session.changed.connect(self._abandon_full_verdict)
        session.changed_throttled.connect(self.refresh)
        session.problem_changed.connect(self._display)
        session.answers_hidden_changed.connect(self._display)
        session.theme.changed.connect(self._display)
        self._display()

    def refresh(self) -> None:
        """Ask for the quick verdict, unless the full one of this scenario is already shown."""
        study = self._session.document.study
        if study is self._study and self.verdict and self.verdict.is_complete:
            self.staleness.result_arrived(study)
            return
        done = partial(self._quick_verdict_arrived, study)
        failed = partial(self._failed, study)
        self._session.live.submit(self, Request(study.quick_verdict, done, failed))

    def show_stochastic_summary(self, text: str, lead: Lead | None) -> None:
        """Show what the stochastic runs tell, which comes later than the verdict.

        `lead` is its short form. A text that has none, such as a refusal, is never folded away.
        """
        self.stochastic.setText(self._session.scenario.view.worded(text))
        self._stochastic_lead = lead
        self._display()

    def _quick_verdict_arrived(self, study: Study, verdict: Verdict) -> None:
        if study is self._study and self.verdict and self.verdict.is_complete:
            return  # the full verdict overtook it
        self._show_verdict(study, verdict)
        if verdict.is_complete or study is not self._session.document.study:
            return
        if self._session.document.is_dragging:
            self._pointer_rest.start()
        else:
            self._request_full_verdict()

    def _request_full_verdict(self) -> None:
        study = self._session.document.study
        done = partial(self._full_verdict_arrived, study)
        self._slow_worker.submit(self, Request(study.verdict, done, partial(self._failed, study)))

    def _full_verdict_arrived(self, study: Study, verdict: Verdict) -> None:
        self._show_verdict(study, verdict)
        if study.system.immunity_wanes:
            self._session.run_followed.emit()

    def _abandon_full_verdict(self) -> None:
        self._pointer_rest.stop()
        self._slow_worker.cancel(self)

    def _show_verdict(self, study: Study, verdict: Verdict) -> None:
        self._study = study
        self.verdict = verdict
        self._failure = None
        self.r0_known.emit(verdict.r0)
        self.staleness.result_arrived(study)
        if self._session.document.is_dragging:
            self._after_repaint.start()  # the plots come first
        else:
            self._display()

    def _failed(self, study: Study, error: InputError) -> None:
        self.verdict = None
        self._failure = error
        self.staleness.result_arrived(study)
        self._display()

    def _check_compiler(self) -> None:
        # Between two compiled functions numba is not compiling, but the wait goes on.
        compiling = is_compiling() or (self._is_compiling and not self._session.idle)
        if compiling != self._is_compiling:
            self._is_compiling = compiling
            self._display()

    def _display(self) -> None:
        """Bring every label in line with the verdict, or with the reason why there is none."""
        problem = self._session.document.problem
        verdict = self.verdict
        failure = self._failure
        is_stale = self.staleness.is_stale
        if is_stale and self._is_compiling:  # the wait will be long, so explain it instead
            verdict = None
            failure = None

        self._busy.setVisible(not (verdict or failure) or self._is_compiling)
        is_withheld = self._session.answers_hidden
        if is_withheld or failure:
            self._display_r0("?")
        else:
            self._display_r0(verdict.r0_text if verdict else "…")
        is_folded_away = self._stochastic_lead is not None and not self.grounds_button.isChecked()
        has_text = bool(self.stochastic.text())
        self.stochastic.setVisible(has_text and not is_withheld and not is_folded_away)
        if verdict and is_withheld:
            self._set_texts(_PREDICT_FIRST, _RESULTS_FOLLOW)
        elif problem:
            reason = f"{sentence(problem.reason)} The plots show the last valid one."
            self._set_texts("That input was not taken", reason)
        elif failure:
            self._set_texts("No result", sentence(failure.reason))
        elif verdict:
            self._display_verdict(verdict)
        else:
            self._set_texts(PREPARING, _ONLY_ONCE if self._is_compiling else "")
        self.grounds_button.setVisible(verdict is not None and not is_withheld)
        self.warning.setText(" ".join(verdict.warnings) if verdict and not problem else "")
        self.warning.setVisible(bool(self.warning.text()) and not is_withheld)

        shows_old_result = is_stale and bool(verdict or failure)
        for widget in (self.badge, self.grounds_button, self.grounds, self.warning):
            set_dimmed(widget, shows_old_result)
        for widget in (self.headline, self.computed):
            set_dimmed(widget, shows_old_result and not problem)

    def _display_r0(self, text: str) -> None:
        self.badge.setText(f"R₀ = {text}")
        # With a fixed size, new digits neither move the headline nor lay the window out again.
        metrics = self.badge.fontMetrics()
        usual = metrics.horizontalAdvance("R₀ = 0.0000") + 10
        needed = metrics.horizontalAdvance(self.badge.text()) + 2 * _BADGE_PADDING.width()
        self.badge.setFixedSize(max(usual, needed), metrics.height() + 2 * _BADGE_PADDING.height())

    def _display_verdict(self, verdict: Verdict) -> None:
        grounds = verdict.grounds()
        self.grounds_button.setText(f"{grounds[0][0]} · {_MORE}" if grounds else _MORE)
        headline = sentence(verdict.headline).rstrip(".")
        if self.grounds_button.isChecked():
            # The effects have a line of their own, under the timeline.
            findings = verdict.without_effects().findings()
            self._set_texts(headline, _joined(findings), _joined(grounds))
        else:
            phrases = verdict.lead.phrases(self._stochastic_lead)
            self._set_texts(headline, " ".join(map(_as_sentence, phrases)))

    def _set_texts(self, headline: str, computed: str, grounds: str = "") -> None:
        worded = self._session.scenario.view.worded
        self.headline.setText(worded(headline))
        self.computed.setText(worded(computed))
        self.grounds.setText(worded(grounds))


def _as_sentence(phrase: str) -> str:
    """Add a capital and a full stop. No phrase of the lead begins with a small symbol."""
    return sentence(phrase[0].upper() + phrase[1:])


def _joined(parts: list[tuple[str, str]]) -> str:
    """Join headings and their texts into one paragraph."""
    return "   ".join(f"{with_no_break_spaces(heading)}: {text}." for heading, text in parts)
