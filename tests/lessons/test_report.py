import base64
import re
from dataclasses import replace

import pytest

from seirgui.files.scenario_file import load
from seirgui.lessons import Answer, bundled_lessons, load_lesson, report_html
from seirgui.solver.job import Cancelled, Job
from tests.support import scenario

LESSON = load_lesson(bundled_lessons()[4])


def test_a_report_holds_answers_and_figures_that_open_again(tmp_path):
    first, second, *_ = LESSON.steps
    done = first.solution.applied(first.start)
    answers = [Answer("Never", "It fell", done, True), Answer("At 295", scenario=second.start)]
    page = report_html(LESSON, "A student", answers, Job()).decode()
    for text in ("A student", "1 of 4 steps done", "It fell", "not finished", "not begun", "✗"):
        assert text in page
    assert first.explanation in page
    assert second.explanation not in page
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert [link[:22] for link in links] == ["data:image/png;base64,"] * 2
    (tmp_path / "figure.png").write_bytes(base64.b64decode(links[0][22:]))
    assert load(tmp_path / "figure.png") == done


def test_all_text_is_escaped():
    tag = "<script>"
    texts = dict.fromkeys(("title", "scene", "question", "task", "explanation"), tag)
    lesson = replace(LESSON, title=tag, summary=tag, steps=(replace(LESSON.steps[0], **texts),))
    page = report_html(lesson, tag + "\ud800", [Answer(tag, tag, passed=True)], Job()).decode()
    assert tag not in page
    assert page.count("&lt;script&gt;") == 11


def test_a_chart_that_does_not_apply_leaves_the_reason():
    answers = [Answer(scenario=scenario("latency-cusp"))]
    assert b"No figure: In this model a Lyapunov functional is known only" in report_html(
        LESSON, "", answers, Job()
    )


def test_a_report_can_be_cancelled():
    job = Job(lambda _: job.cancel())
    with pytest.raises(Cancelled):
        report_html(LESSON, "", [], job)
