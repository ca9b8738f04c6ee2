"""A lesson beside the live plots: predict, do, check, and learn why."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import (
    QFrame,
    QInputDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QRadioButton,
)

from seirgui.files.disk import write_atomically
from seirgui.lessons import Answer, CheckResult, Lesson, Step, check_step, report_html
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.ui.filing import Filing
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    clear,
    column,
    explained,
    holding,
    label,
    row,
    scrolling,
    tool_button,
    warn,
)
from seirgui.ui.widgets.checklist import Checklist
from seirgui.ui.worker import Request


class LessonPanel(QFrame):
    chart_wanted = Signal(str, tuple)  # its name, and what it varies

    def __init__(self, session: Session, filing: Filing) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session, self._filing = session, filing
        self.lesson: Lesson | None = None
        self.index, self.answers = 0, list[Answer]()
        self._reported = True

        self._title, self._place = label(style="heading", wrap=True), label(style="muted")
        self._step_title, self._scene = label(style="large", wrap=True), label(wrap=True)
        self._question, self._choices = label(wrap=True), column()
        self.prediction = QLineEdit(placeholderText="Your prediction")
        self.prediction.setAccessibleName("Your prediction")
        self.prediction.textEdited.connect(lambda text: self._note(prediction=text))
        self._task, self.checks = label(wrap=True), Checklist()
        self.hint = label(wrap=True)
        self.hint_button = tool_button("Hint", "Show a hint", self.hint.setVisible, toggles=True)
        self.explanation = label(wrap=True)
        self.why_button = tool_button("Explain", "Show the explanation now", self._show_explanation)
        self.mark = label(style="heading", wrap=True)
        self._why = holding(column(self.mark, self.explanation, margin=7), "note")
        self.note = QPlainTextEdit(
            placeholderText="What you found, for your report", tabChangesFocus=True
        )
        self.note.setAccessibleName("What you found")
        self.note.setFixedHeight(4 * self.fontMetrics().height())
        self.note.textChanged.connect(lambda: self._note(note=self.note.toPlainText()))
        restart = tool_button(
            "Restart step", "Go back to this step's starting point", self._load_start
        )
        page = column(
            *(
                self._step_title,
                self._scene,
                label("Predict", "section"),
                self._question,
                self._choices,
                self.prediction,
            ),
            *(
                label("Do", "section"),
                self._task,
                self.checks,
                row(self.hint_button, self.why_button, restart, STRETCH, gap=0),
            ),
            *(self.hint, self._why, self.note, STRETCH),
            gap=6,
        )
        self._scroll = scrolling(holding(page))

        self.back, self.next = QPushButton("Back"), QPushButton("Next")
        self.report = QPushButton("Report…")
        self.back.clicked.connect(lambda: self.go_to(self.index - 1))
        self.next.clicked.connect(lambda: self.go_to(self.index + 1))
        self.report.clicked.connect(self.ask_and_report)
        header = row(self._title, tool_button("", "Close the lesson", self.end, icon="close"))
        header.setStretch(0, 1)
        self.setLayout(
            column(
                header,
                self._place,
                self._scroll,
                row(self.back, self.report, self.next),
                margin=9,
                gap=4,
            )
        )
        self.setMinimumWidth(270)
        session.paced.connect(self._check)
        self.hide()

    @property
    def step(self) -> Step:
        assert self.lesson is not None
        return self.lesson.steps[self.index]

    def begin(self, lesson: Lesson) -> None:
        if not (self.end() and self._filing.begin(lesson.steps[0].start)):
            return
        self.lesson, self.index, self._reported = lesson, 0, True
        self.answers = [Answer() for _ in lesson.steps]
        self._title.setText(lesson.title)
        self.show()
        self._show_step()

    def end(self) -> bool:
        """False if the student would rather keep answers that are in no report yet."""
        if self.lesson and not self._reported:
            buttons = QMessageBox.StandardButton
            answer = self._filing.ask(
                "Save your answers as a report first?",
                buttons.Save | buttons.Discard | buttons.Cancel,
            )
            if answer != buttons.Discard and not (
                answer == buttons.Save and self.ask_and_report(wait=True)
            ):
                return False
        self.lesson = None
        self._session.live.cancel(self)
        self.hide()
        return True

    def go_to(self, index: int) -> None:
        assert self.lesson is not None
        if 0 <= index < len(self.lesson.steps):
            self.index = index
            self._load(self.answers[index].scenario or self.step.start)
            self._show_step()

    def ask_and_report(self, *, wait: bool = False) -> bool:
        name, agreed = QInputDialog.getText(self, "Report", "Your name, for the top of the report:")
        path = (
            self._filing.choose_target("Save the report", "report", (".html",)) if agreed else None
        )
        return path is not None and self.save_report(path, name, wait)

    def save_report(self, path: Path, student: str, wait: bool = False) -> bool:
        """With `wait`, the report is on disk on return, as it must be before the window closes."""
        lesson, answers = self.lesson, list(self.answers)
        assert lesson is not None
        waiting = QEventLoop()

        def saved(_: None) -> None:
            self._reported = answers == self.answers
            self._session.said.emit(f"Saved {path.name}")
            waiting.exit(0)

        def failed(error: InputError) -> None:
            warn(self, explained(error))
            waiting.exit(1)

        self._session.said.emit("Writing the report…")
        write = Request(
            lambda job: write_atomically(path, report_html(lesson, student, answers, job)),
            saved,
            failed,
        )
        self._session.tasks.submit(object(), write)
        return not wait or waiting.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents) == 0

    def _load_start(self) -> None:
        self._load(self.step.start)

    def _load(self, scenario: Scenario) -> None:
        """As an edit that can be undone, so that no work is ever lost to a step."""
        self._session.switch_to(scenario.model.name)
        self._session.document.hold_r0(False)
        self._session.document.edit("begin a lesson step", lambda _: scenario)

    def _show_step(self) -> None:
        assert self.lesson is not None
        step, answer = self.step, self.answers[self.index]
        self._place.setText(f"Step {self.index + 1} of {len(self.lesson.steps)}")
        for widget, text in (
            (self._step_title, step.title),
            (self._scene, step.scene),
            (self._question, step.question),
            (self._task, step.task),
            (self.hint, step.hint),
            (self.explanation, step.explanation),
        ):
            widget.setText(text)
        clear(self._choices)
        self.options = [self._option(text, answer) for text in step.choices]
        self.prediction.setVisible(not step.choices)
        self.prediction.setText(answer.prediction)
        self.note.setPlainText(answer.note)
        self.hint_button.setChecked(False)
        self.hint.hide()
        self._why.setVisible(answer.passed and bool(step.explanation))
        self.hint_button.setVisible(bool(step.hint))
        self.why_button.setVisible(bool(step.explanation))
        self._mark_prediction()
        self.checks.show_goals(())
        self.back.setEnabled(self.index > 0)
        self.next.setEnabled(self.index + 1 < len(self.lesson.steps))
        self._scroll.verticalScrollBar().setValue(0)
        self.chart_wanted.emit(step.chart, step.sweeps)
        self._check()

    def _option(self, text: str, answer: Answer) -> QRadioButton:
        """A radio button cannot wrap its own text."""
        button, words = QRadioButton(), _ClickableLabel(text)
        button.setAccessibleName(text)
        button.setChecked(text == answer.prediction)
        button.clicked.connect(lambda: self._note(prediction=text))
        words.clicked.connect(button.click)
        line = row(button, words, gap=6)
        line.setStretch(1, 1)
        self._choices.addLayout(line)
        return button

    def _note(self, **changes: Any) -> None:
        changed = replace(self.answers[self.index], **changes)
        if changed != self.answers[self.index]:
            self.answers[self.index] = changed
            self._reported &= not (changed.prediction or changed.note or changed.passed)

    def _check(self) -> None:
        if self.lesson:
            step, study = self.step, self._session.document.study
            judge = Request(
                lambda job: check_step(step, study, job),
                lambda found: self._checked(step, study.scenario, found),
            )
            self._session.live.submit(self, judge)

    def _checked(self, step: Step, scenario: Scenario, results: list[CheckResult]) -> None:
        if step is not self.step:
            return
        self.checks.show_goals([(each.text, each.passed) for each in results])
        passed, answer = all(each.passed for each in results), self.answers[self.index]
        if self._session.document.before_gesture or scenario.model is not step.start.model:
            return  # sweeping past the goal in mid-drag is not reaching it
        if passed or not answer.passed:  # the report keeps the picture that passed
            self._note(scenario=scenario, passed=passed)
        if passed and not answer.passed:
            self._show_explanation()

    def _mark_prediction(self) -> None:
        self.mark.setText(self.step.mark(self.answers[self.index].prediction) or "Why")

    def _show_explanation(self) -> None:
        self._mark_prediction()
        self._why.setVisible(bool(self.step.explanation))
        QTimer.singleShot(30, self, lambda: self._scroll.ensureWidgetVisible(self._why))


class _ClickableLabel(QLabel):
    clicked = Signal()

    def __init__(self, text: str) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)

    def mousePressEvent(self, _: QMouseEvent) -> None:
        self.clicked.emit()
