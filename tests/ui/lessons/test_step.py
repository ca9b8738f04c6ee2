"""A step is: predict, then try, then understand. And a lesson ends on a page of results."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QMessageBox

from seirgui.lessons import Answer, PredictionStatus, StepState, Work, load_work
from seirgui.lessons.numeric_answer import NumericAnswer
from seirgui.ui.panels.equations import EquationsDialog
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from tests.support.playing import Hand
from tests.support.room import is_whole
from tests.support.student import LESSONS, Student

Key = Qt.Key
MU = "parameters.progression"


@pytest.fixture
def student(app):
    return Student(app)


@pytest.fixture
def messages(app):
    app.session.status_message.connect((messages := []).append)
    return messages


def texts_on_screen(app):
    app.settle()
    covered = [panel for panel in app.bench.panels.values() if panel.cover.isVisible()]
    labels = [each for each in app.window.findChildren(QLabel) if each.isVisible()]
    labels += [b for p in app.bench.panels.values() if p.isVisible() for b in p.legend.buttons]
    return " ".join(e.text() for e in labels if not any(p.isAncestorOf(e) for p in covered))


@pytest.mark.parametrize(
    ("lesson", "step", "giveaways"),
    [
        (1, 4, ["58.3%", "8.33"]),
        (3, 4, ["27.4%"]),
        (5, 1, ["never does"]),
        (6, 1, ["1 tangent"]),
        (8, 1, ["93.3%"]),
        (9, 2, ["68%", "Stochastic (random) runs"]),
    ],
)
def test_nothing_answers_the_question_before_it_is_submitted(app, student, lesson, step, giveaways):
    app.press(app.bench.verdict.grounds_button)  # unfolded, the verdict could give most away
    student.begin(lesson)
    student.tutor.go_to(step - 1)
    app.press(student.question.options[0])
    before = texts_on_screen(app)
    assert not app.bench.rail.isEnabled()
    assert not app.action("Export…").isEnabled()
    app.press(student.question.submit)
    after = texts_on_screen(app)
    assert [(text in before, text in after) for text in giveaways] == [(False, True)] * len(
        giveaways
    )


def test_closing_the_lesson_lifts_the_cover_and_the_limits(app, student):
    student.begin(1, step=4)
    app.press(student.panel.close_button)
    app.set(MU, "0.7")
    assert app.scenario[MU] == 0.7
    assert "R₀ = 1 at Λ" in texts_on_screen(app)
    app.action("Undo").trigger()


def test_nobody_can_try_first_or_change_a_submitted_guess(app, student, messages):
    start = student.begin(1).work.step.start
    app.press(student.question.options[0])
    app.drag((3, 1), (3, 0.7), (3, 0.5))
    app.set("run.end", "50")
    app.action("Pin run").trigger()
    assert (app.scenario, messages[-1]) == (start, "Submit your prediction first, or skip it.")
    student.choose(1).solve()
    for button in (student.page.restart, student.panel.next, student.panel.back):
        app.press(button)
    student.choose(2)
    assert student.question.outcome.text() == "You predicted: It stays, at half the level"
    assert student.page.feedback.text() == "The answer: It stays, at under half the level"


def test_nobody_can_look_at_a_later_step_and_come_back_to_predict(app, student, answers):
    app.press(student.begin(1).question.options[0])
    answers.append(QMessageBox.StandardButton.Cancel)
    app.press(student.panel.next)
    assert (student.work.index, student.work.answer) == (0, Answer("It dies out"))
    answers.append(QMessageBox.StandardButton.Yes)
    app.press(student.panel.next)
    assert student.work.index == 1
    app.press(student.panel.back)
    assert student.question.outcome.text() == "You skipped the prediction."
    assert student.page.task.isVisible()
    assert student.work.answers[1] == Answer()  # going back skips nothing


def test_r0_is_hidden_until_the_prediction_is_fixed(app, student):
    explain = app.window.menus.actions["explain"]
    explain.trigger()
    student.begin(1)
    assert not explain.isEnabled()
    assert not any(each.isVisible() for each in app.window.findChildren(EquationsDialog))
    assert (app.bench.verdict.badge.text(), app.form.r0.isVisible()) == ("R₀ = ?", False)
    student.skip()
    assert app.bench.verdict.badge.text().startswith("R₀ = 2.4")
    assert app.form.r0.isVisible()
    assert explain.isEnabled()


def test_a_number_that_is_held_still_cannot_be_ticked_for_a_fit(app, student):
    student.begin(10).skip()
    rows = FitDialog(app.session, app.window).rows
    assert rows["R0"].tick.isEnabled()
    assert rows["R0"].tick.isChecked()
    assert not rows[MU].tick.isEnabled()
    student.solve()
    assert rows[MU].tick.isEnabled()


def test_show_answer_explains_without_finishing_the_step(app, student):
    student.begin(1).choose(2)
    assert "rightly" not in texts_on_screen(app)
    app.press(student.page.answer_button)
    assert "You predicted rightly." in texts_on_screen(app)
    assert not student.work.answer.passed


def test_a_typed_answer_locks_only_when_it_is_submitted(app, student, answers, tmp_path):
    field = student.begin(5, step=3).question.field
    QTest.keyClicks(app.window.focusWidget(), "the pa")
    answers.append(path := tmp_path / "mine.lesson")
    app.action("Save").trigger()
    app.press(student.panel.back)
    student.jump_to(3)
    assert load_work(path).answer == Answer("the pa")
    QTest.keyClicks(field, "st")
    assert not student.page.task.isVisible()
    app.key(Key.Key_Return, canvas=field)
    assert student.work.answer.prediction == "the past"
    assert student.page.task.isVisible()


def test_a_question_for_a_number_takes_only_a_number(app, student):
    number = NumericAnswer(17, 5, "cases")
    step = replace(LESSONS[0].steps[0], choices=(), answer=number.text, numeric_answer=number)
    app.window.lessons.begin(replace(LESSONS[0], steps=(step,)))
    app.type(student.question.field, "few")
    assert "Type one number" in texts_on_screen(app)
    assert student.work.answer.awaits_prediction(step)
    app.type(student.question.field, "20")
    student.solve()
    assert student.page.feedback.text() == "You predicted rightly. The answer: 17 cases"


def test_the_keyboard_starts_on_the_question_and_goes_on_to_next(app, student):
    def press(key):
        app.key(key, canvas=app.window.focusWidget())

    app.window.activateWindow()
    student.begin(1)
    for key in (Key.Key_Down, Key.Key_Down, Key.Key_Return, Key.Key_Return):
        press(key)
    assert student.work.answer.is_right(student.work.step)
    for _ in ("hint", "restart", "show answer", "notes", "next"):
        press(Key.Key_Tab)
    press(Key.Key_Space)
    assert student.work.index == 1
    assert app.window.focusWidget() is student.question.options[0]


def test_what_a_step_is_not_about_is_held_until_it_is_done(app, student, messages):
    start = student.begin(7).skip().work.step.start
    rows = app.bench.measures.numbers.rows
    assert [key for key, row in rows.items() if row.isEnabled()] == ["restrictions.1.duration"]
    assert not app.form.hold.isEnabled()
    app.drag((47, 0.8), (57, 0.8), canvas=app.bench.timeline)
    app.press(app.bench.measures.remove)
    assert (app.scenario, app.session.document.problem) == (start, None)
    assert messages[-1].startswith("Change only the duration")
    student.solve()
    app.set(MU, "0.7")
    assert (app.scenario[MU], student.unmet()) == (0.7, [])
    assert student.work.answer.passing.scenario[MU] == start[MU]


def test_a_handle_moves_only_the_number_that_the_step_is_about(app, student):
    student.begin(6, step=2).skip()
    app.drag((1, 30), (1.2, 31), (1.5, 27))
    assert app.scenario["parameters.latency"] == pytest.approx(1.5, abs=0.02)
    assert app.scenario["parameters.transmission"] == 30


def test_a_run_that_must_be_pinned_cannot_be_changed_first(app, student, messages):
    start = student.begin(2).skip().work.step.start
    app.session.document.set_values({"infectivity.mean": 9})
    assert app.scenario == start
    assert messages[-1].startswith("Press Pin run first")
    Hand(app).press("Pin run")
    Hand(app).slide("infectivity.mean", 9)


def test_edits_from_a_release_that_allowed_them_wait_for_the_prediction(app, student):
    work = Work.fresh(LESSONS[0])
    edited = work.step.start.with_values({MU: 0.7})
    student.tutor.start(work.with_answer(Answer(latest=StepState(edited))))
    app.settle()
    assert app.scenario == work.step.start
    student.choose(0)
    assert app.scenario == edited
    assert "restart the step" in student.unmet()[-1]
    assert is_whole(student.page.restart)
    app.press(student.page.restart)
    assert app.scenario == work.step.start


def test_released_work_goes_on_where_it_stopped(app, student):
    work = load_work(Path(__file__).parents[2] / "files" / "format-2" / "work.lesson")
    assert [each.status for each in work.answers[1:3]] == [
        PredictionStatus.SUBMITTED,
        PredictionStatus.DRAFT,
    ]
    student.tutor.start(work)
    assert "You predicted: Less likely" in texts_on_screen(app)


def test_the_ending_shows_results_and_what_is_left_but_no_unseen_answer(app, student, answers):
    steps = LESSONS[0].steps
    student.begin(1).choose(2).solve()
    app.press(student.panel.next)
    student.skip().solve()
    app.press(student.panel.next)
    student.choose(1).go_to_ending()
    page = " ".join(texts_on_screen(app).split())
    for text in (
        "2 of 4 steps done, and 1 of 4 predictions right so far, with 1 still to be revealed.",
        "You predicted rightly.",
        "You skipped the prediction. The answer: It falls",
        "You predicted: The shape too Unfinished: the task is not done.",
        "Not begun.",
    ):
        assert text in page
    assert [step.learnt in page for step in steps] == [True, True, False, False]
    assert steps[2].answer not in page
    assert app.window.focusWidget() is student.ending.hand_in
    assert is_whole(student.ending.hand_in)
    assert list(student.ending.step_buttons) == [2, 3]
    app.press(student.ending.step_buttons[2])
    assert (student.work.index, student.page.task.isVisible()) == (2, True)
    assert app.form.isVisible()
