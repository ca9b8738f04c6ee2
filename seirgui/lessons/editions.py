"""The editions of the bundled lessons, so that stored work outlives a change of wording.

Work is stored under its lesson's fingerprint, which any change to the lesson alters. After
rewording a bundled lesson, add its new fingerprint to the end of its list. If its steps, scenarios
or choices change, old answers no longer fit it: then start a new list. If its title changes, add
that to `_RENAMED` too: a report of an earlier release names its lesson only by title.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from seirgui.files.bundled import RESOURCES
from seirgui.lessons.lesson import Lesson
from seirgui.lessons.reader import bundled_lessons, load_lesson
from seirgui.lessons.work import StepState, Work

EDITIONS = {
    "1-threshold.lesson": ["93ed4c7f2845", "f9398a522c24"],
    "2-timing.lesson": ["d8635c00dfee", "5c8fcafc130e"],
    "3-isolation.lesson": ["063d93dec0ff", "e7883e5792cd", "fa487f814ea1"],
    "4-roots.lesson": ["da9c6f92aca6", "538e7ad32ff3"],
    "5-lyapunov.lesson": ["693af9d9a9dd", "66fea5fe9976", "41e765f06c0b"],
    "6-envelope.lesson": ["63e23e22d000", "98551e786b8e"],
    "7-lockdown.lesson": ["518a3d1af1da", "bd27d2ed8bb9"],
    "8-vaccination.lesson": ["e947e29d844b", "403468f10674"],
    "9-chance.lesson": ["53d3f0b9e33c", "92d066487613", "0f91f59148b3", "fd3c9aa8c768"],
    "10-data.lesson": ["c50f03ec2d04", "1241ad0ec4d0"],
    "11-immunity.lesson": ["b8a41629f2e1"],
}
_RENAMED = {"Every start ends in one place": "How far from the endemic state?"}


def present_title(title: str) -> str:
    """Return the title that a bundled lesson has now. Any other title comes back as it is."""
    return _RENAMED.get(title, title)


def fingerprints_of(lesson: Lesson) -> list[str]:
    """List the fingerprints of all editions of a lesson. One that is not bundled has only one."""
    own = lesson.fingerprint
    return next((editions for editions in EDITIONS.values() if own in editions), [own])


def newest_edition(lesson: Lesson) -> Lesson:
    """Return the bundled lesson of which this is an earlier edition, or else the lesson itself."""
    own = lesson.fingerprint
    for name, editions in EDITIONS.items():
        if own in editions[:-1]:
            return load_lesson(RESOURCES / "lessons" / name)
    return lesson


def in_newest_edition(work: Work) -> Work:
    """Return the work in the newest wording of its lesson."""
    lesson = newest_edition(work.lesson)

    def retitled(state: StepState | None) -> StepState | None:
        # A step's scenario bears the lesson's title, and would otherwise count as edited.
        if state is None or state.scenario.title != work.lesson.title:
            return state
        return replace(state, scenario=replace(state.scenario, title=lesson.title))

    if lesson.title == work.lesson.title:
        return replace(work, lesson=lesson)
    answers = tuple(
        replace(each, latest=retitled(each.latest), passing=retitled(each.passing))
        for each in work.answers
    )
    return replace(work, lesson=lesson, answers=answers)


def is_bundled(lesson: Lesson) -> bool:
    """Tell whether a lesson is an unedited copy of a bundled one, in any of its editions."""
    own = lesson.fingerprint
    return any(own in editions for editions in EDITIONS.values())


@cache
def bundled_by_title() -> Mapping[str, Lesson]:
    """Return the newest edition of each bundled lesson, by its title."""
    return {lesson.title: lesson for lesson in map(load_lesson, bundled_lessons())}
