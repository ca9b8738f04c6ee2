"""Draw, export and save in the installed Linux program's real window, and time its start.

prove_linux.py runs this in an empty network namespace.
"""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import desktop
from desktop import PATIENCE, PICTURES, Stroke, ending, photograph, time_start, xdotool
from minimal_root import HOME, MinimalRoot
from project import HERE, output, require
from sample_lessons import write_samples

from seirgui.files.bundled import starter
from seirgui.files.scenario_file import load


def use(root: MinimalRoot, app: subprocess.Popen[bytes], stroke: Stroke) -> None:
    def save_as(name: str) -> Path:
        return desktop.answer_file_dialog(f"{HOME}/{name}", root / HOME / name)

    photograph("linux-1-start")
    desktop.draw(stroke)
    photograph("linux-2-drawn")
    desktop.open_export_dialog()
    photograph("linux-3-export")
    xdotool("key", "alt+s")
    figure = save_as("figure.png")
    shutil.copy(figure, PICTURES / "linux-4-figure.png")
    xdotool("key", "ctrl+s")
    saved = load(save_as("drawn.seir"))
    require(saved.curves != starter("seir").curves, "the curve is drawn")
    require(saved == load(figure), "both files hold it")
    xdotool("key", "ctrl+q")
    require(app.wait(PATIENCE) == 0, "it quits")


def open_by_association(root: MinimalRoot, display: str) -> None:
    """Open each type of file as GNOME's file manager does."""
    titles = {root / HOME / "drawn.seir": "drawn.seir", **write_samples(root / HOME)}
    for file, title in titles.items():
        # gio returns at once, but the pipe stays open until the program ends.
        opening = ("sh", "-c", 'gio open "$0" | cat', f"{HOME}/{file.name}")
        launcher = subprocess.Popen(root.student_command(f"DISPLAY={display}", *opening))
        desktop.require_opening(launcher, title, f"linux-5-{file.suffix[1:]}")


def main(root: MinimalRoot) -> None:
    with desktop.desktop("1440x900") as display:
        stroke = json.loads(output(sys.executable, HERE / "find_places.py"))["stroke"]
        desktop.wait_until_still(1.0)
        program = (f"DISPLAY={display}", "seirgui")
        launched = time.monotonic()
        with ending(subprocess.Popen(root.student_command(*program, cwd="/tmp"))) as app:
            print("With an empty home:", time_start(launched))
            use(root, app, stroke)
        open_by_association(root, display)
        time.sleep(0.5)
        reopen = root.student_command(*program, f"{HOME}/drawn.seir", home="/usr")
        launched = time.monotonic()
        with ending(subprocess.Popen(reopen)):
            print("With an unwritable home, opening a file:", time_start(launched))
            desktop.wait_for_title("drawn")
            photograph("linux-6-reopened")


if __name__ == "__main__":
    main(MinimalRoot(Path(sys.argv[1])))
