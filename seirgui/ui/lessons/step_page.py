"""The page of one lesson step: predict, then try, then understand."""

from PySide6.QtCore import QCoreApplication, QEvent, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from seirgui.lessons import CheckResult, Work
from seirgui.lessons.outcome import judgement_text
from seirgui.ui.lessons.prediction_box import PredictionBox, with_whole_equations
from seirgui.ui.state.tutor import Tutor
from seirgui.ui.widgets.basics import (
    STRETCH,
    bordered,
    column,
    framed,
    label,
    row,
    scroll_area,
    tool_button,
)
from seirgui.ui.widgets.checklist import Checklist

_LAYOUT_DEPTH = 6  # layouts between a label and the window: each asks the next for room
_NOTE_LINES = 3


class StepPage(QWidget):
    """Shows a step's parts as the student reaches them. The notes stay in view below them."""

    def __init__(self, tutor: Tutor) -> None:
        super().__init__()
        self._tutor = tutor
        self._title = label(style="large", wrap=True)
        self._scene = label(wrap=True)
        self.prediction = PredictionBox(tutor)

        self.task = label(wrap=True)
        self.task.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that a screen reader says it
        self.checks = Checklist()
        self.hint = label(wrap=True)
        self.hint_button = tool_button("Hint", "Show a hint", self._show_hint, toggles=True)
        self.restart = tool_button(
            "Restart step", "Go back to this step's starting point", tutor.restart_step
        )
        self.answer_button = tool_button(
            "Show answer", "Show the answer without finishing the task", tutor.reveal
        )
        buttons = row(
            self.hint_button, bordered(self.restart), bordered(self.answer_button), STRETCH, gap=3
        )
        self._task_section = framed(
            column(label("Try", "section"), self.task, self.checks, buttons, self.hint)
        )

        self.feedback = label(style="heading", wrap=True)
        self.explanation = label(wrap=True)
        self._answer_section = framed(column(self.feedback, self.explanation, margin=7), "note")

        self.note = QPlainTextEdit(
            placeholderText="Your notes: what did you find?", tabChangesFocus=True
        )
        self.note.setAccessibleName("Your notes")
        self.note.setFixedHeight(_NOTE_LINES * self.fontMetrics().height() + 4)
        self.note.textChanged.connect(lambda: tutor.write_note(self.note.toPlainText()))

        parts = (self._title, self._scene, self.prediction, self._task_section)
        self._scroll = scroll_area(framed(column(*parts, self._answer_section, STRETCH, gap=5)))
        self.setLayout(column(self._scroll, self.note, gap=4))

    @property
    def _work(self) -> Work:
        assert self._tutor.work is not None
        return self._tutor.work

    def show_step(self) -> None:
        """Show the texts of a step that has just begun."""
        step = self._work.step
        answer = self._work.answer
        for widget, text in (
            (self._title, step.title),
            (self._scene, step.scene),
            (self.task, step.task),
            (self.hint, step.hint),
            (self.explanation, step.explanation),
        ):
            widget.setText(with_whole_equations(text))
            widget.setVisible(bool(text) and widget is not self.hint)
        self.prediction.show_step(step, answer)
        with QSignalBlocker(self.note):
            self.note.setPlainText(answer.note)
        self.hint_button.setChecked(False)
        self.hint_button.setVisible(bool(step.hint))
        self._show_reached_parts()
        self._scroll.verticalScrollBar().setValue(0)

    def take_focus(self) -> None:
        """Put the keyboard on the question, or on the task if the question is answered."""
        if self._task_section.isHidden():
            self.prediction.focus_question()
        else:
            self.task.setFocus()

    def show_progress(self) -> None:
        """Follow the student's progress, and scroll to any part that has just opened."""
        had_task = not self._task_section.isHidden()
        had_answer = not self._answer_section.isHidden()
        goals_before = self.checks.goals
        self._show_reached_parts()
        if not had_task and not self._task_section.isHidden():
            self.take_focus()
            self._scroll_to(self._task_section)
        if not had_answer and not self._answer_section.isHidden():
            self._scroll_to(self._answer_section)
        is_blocked = not self._work.answer.locked and any(map(_is_in_the_way, self._tutor.results))
        if is_blocked and self.checks.goals != goals_before:
            self._scroll_to(self._task_section)  # to say so, and to offer the restart

    def _show_reached_parts(self) -> None:
        step = self._work.step
        answer = self._work.answer
        has_task = not answer.awaits_prediction(step)
        self._task_section.setVisible(has_task)
        self.note.setVisible(has_task)
        self.prediction.show_progress(step, answer)

        goals = _goals(self._tutor.results, answer.passed)
        if not self._tutor.in_front:
            goals = [(f"Go back to {step.start.model.label}, which this step is about", False)]
        if goals != self.checks.goals:
            self.checks.show_goals(goals)

        has_answer = bool(step.explanation or step.answer)
        self.answer_button.setVisible(has_answer and not answer.locked)
        self.feedback.setText(judgement_text(step, answer) or "Why")
        self._answer_section.setVisible(has_answer and answer.locked)

    def _show_hint(self, on: bool) -> None:
        self.hint.setVisible(on)
        if on:
            self._scroll_to(self._task_section)

    def _scroll_to(self, part: QWidget) -> None:
        """Scroll just enough to show all of this part, or else its beginning."""

        def scroll() -> None:
            for _ in range(_LAYOUT_DEPTH):  # new text must have its place first
                QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            for height in (part.geometry().bottom(), part.y()):
                self._scroll.ensureVisible(0, height, 0, 4)

        QTimer.singleShot(0, self, scroll)


def _is_in_the_way(result: CheckResult) -> bool:
    """Tell whether a guard (a check such as "change only this") has been broken."""
    return result.guard and not (result.idle or result.passed)


def _goals(results: list[CheckResult], done: bool) -> list[tuple[str, bool]]:
    """List the checks to show, and whether each is met.

    A guard is shown only while it stands in the way, or if there is nothing else to show.
    """
    shown = [each for each in results if not (each.guard if done else each.idle)]
    if not done and all(each.passed for each in shown):
        shown += [each for each in results if each.idle and not each.passed]
    return [(each.text, each.passed) for each in shown or results]
