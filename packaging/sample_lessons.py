"""A lesson and a draft for the proofs to open by their associations."""

from dataclasses import replace
from pathlib import Path

from seirgui.lessons import bundled_lessons
from seirgui.lessons.authoring.files import draft_text, lesson_bytes, load_draft


def write_samples(folder: Path) -> dict[Path, str]:
    """Write both files, and return the title of each.

    No bundled lesson has these titles, so a window that shows one has read the file.
    """
    bundled, _ = load_draft(bundled_lessons()[0])
    lesson = replace(bundled, entries={**bundled.entries, "title": "Lesson for week 1"})
    draft = replace(bundled, entries={**bundled.entries, "title": "Draft for week 2"})
    lesson_file = folder / "première leçon.lesson"
    draft_file = folder / "deuxième leçon.lessondraft"
    lesson_file.write_bytes(lesson_bytes(lesson))
    draft_file.write_bytes(draft_text(draft).encode())
    return {lesson_file: lesson.title, draft_file: draft.title}
