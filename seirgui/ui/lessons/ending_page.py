"""The last page of a lesson: each step's result, what was learnt, and the button to hand in."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLayout, QPushButton, QToolButton, QWidget

from seirgui.lessons import Answer, LessonStep, Work, outcome
from seirgui.ui.lessons.prediction_box import with_whole_equations
from seirgui.ui.widgets.basics import (
    STRETCH,
    bordered,
    clear,
    column,
    framed,
    label,
    row,
    scroll_area,
    set_primary,
    tool_button,
)
from seirgui.ui.widgets.icons import picture


class EndingPage(QWidget):
    """Sums up a student's work. It gives away no answer that a step has not yet shown."""

    step_wanted = Signal(int)  # with the step's index

    def __init__(self) -> None:
        super().__init__()
        self._shown: object = None
        self.summary = label(wrap=True)
        self.step_buttons: dict[int, QToolButton] = {}  # of the unfinished steps, by index
        self._steps = column(gap=7)
        self._learnt = column(gap=5)
        self._learnt_section = framed(
            column(label("What you learnt", "heading"), self._learnt, margin=7), "note"
        )
        self.hand_in = QPushButton("Hand In…")
        self.hand_in.setToolTip("Save one file with your name, predictions, notes and figures")
        set_primary(self.hand_in)
        heading = label("Your results", "large")
        page = column(heading, self.summary, self._steps, self._learnt_section, STRETCH, gap=7)
        self.setLayout(column(scroll_area(framed(page)), self.hand_in, gap=6))

    def show_work(self, work: Work) -> None:
        """Show the work's results. The lines are made again only if these have changed."""
        results = work.lesson, work.answers, self.font().pointSizeF()
        if results == self._shown:
            return
        self._shown = results
        self.summary.setText(outcome.summary_text(work))
        clear(self._steps)
        clear(self._learnt)
        self.step_buttons = {}
        for index, (step, answer) in enumerate(zip(work.lesson.steps, work.answers, strict=True)):
            self._steps.addLayout(self._step_result(index, step, answer))
            if learnt := outcome.learnt_text(step, answer):
                self._learnt.addWidget(label(with_whole_equations(learnt), wrap=True))
        for before, after in pairwise((self.hand_in, *self.step_buttons.values())):
            QWidget.setTabOrder(before, after)
        self._learnt_section.setVisible(self._learnt.count() > 0)

    def _step_result(self, index: int, step: LessonStep, answer: Answer) -> QLayout:
        """Make the lines about one step, beside a tick or an empty box."""
        lines = column(label(f"{index + 1}. {step.title}", "heading", wrap=True), gap=0)
        if step.asks and not answer.awaits_prediction(step):
            texts = [outcome.prediction_text(step, answer), outcome.judgement_text(step, answer)]
            lines.addWidget(label("\n".join(filter(None, texts)), "small", wrap=True))
        if unfinished := outcome.unfinished_text(step, answer):
            go = partial(self.step_wanted.emit, index)
            button = bordered(tool_button("Go there", f"Go to step {index + 1}", go))
            button.setObjectName("fit")
            self.step_buttons[index] = button
            line = row(label(unfinished, "error", wrap=True), button)
            line.setStretch(0, 1)
            lines.addLayout(line)
        state = "done" if answer.passed else "to do"
        role = QPalette.ColorRole.Accent if answer.passed else QPalette.ColorRole.Text
        mark = label()
        mark.setPixmap(picture(state, self, role))
        mark.setAccessibleName(state)
        result = row(mark, lines)
        result.setStretch(1, 1)
        result.setAlignment(mark, Qt.AlignmentFlag.AlignTop)
        return result
