"""Guided lessons: their files, their checks and the student's report. See docs/lessons.md."""

from seirgui.lessons.checks import CheckResult
from seirgui.lessons.lesson import Lesson, Step, check_step
from seirgui.lessons.reader import bundled_lessons, load_lesson
from seirgui.lessons.rehearsal import rehearse
from seirgui.lessons.report import Answer, report_html

__all__ = [
    "Answer",
    "CheckResult",
    "Lesson",
    "Step",
    "bundled_lessons",
    "check_step",
    "load_lesson",
    "rehearse",
    "report_html",
]
