"""`python -m seirgui.lessons FILE`: rehearse a lesson before the class does."""

import argparse
import io
import sys

from seirgui.lessons import load_lesson, rehearse
from seirgui.scenario.errors import InputError


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m seirgui.lessons", description="Play each step of a lesson with its solution."
    )
    parser.add_argument("file", help="a .lesson file")
    path = parser.parse_args(arguments).file
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe has no R₀
    try:
        lesson = load_lesson(path)
    except InputError as error:
        print(f"{path}: {error}", file=sys.stderr)
        return 2
    faults = rehearse(lesson)
    print("\n".join(faults) or f"{lesson.title}: every step plays ({len(lesson.steps)} in all)")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
