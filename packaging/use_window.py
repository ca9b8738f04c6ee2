"""Draw, export and save in the installed program's real window, and time its start.

prove_linux.py runs this in an empty network namespace, where X's abstract socket reaches into
the minimal root.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from minimal_root import HOME, MinimalRoot
from PIL import Image, ImageGrab
from project import BUILD, emptied, require

from seirgui.files.bundled import starter
from seirgui.files.scenario_file import load

_DISPLAY = ":70"
_ON_DISPLAY = ("env", f"DISPLAY={_DISPLAY}")
_PICTURES = BUILD / "proof"
_PATIENCE = 60.0  # seconds
_WATCH = 6.0  # seconds from a launch, by which the window has stopped changing
# A stroke across the kernel editor, in fractions of the window.
_STROKE = [(0.30 + 0.01 * i, 0.42 - 0.13 * np.sin(np.pi * i / 16)) for i in range(17)]


@contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.kill()


def xdotool(*arguments: object) -> str:
    command = [*_ON_DISPLAY, "xdotool", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout


def screen() -> Image.Image:
    return ImageGrab.grab(xdisplay=_DISPLAY)


def wait_until(holds: Callable[[], object], claim: str) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.2)
    if not holds():
        screen().save(_PICTURES / "failure.png")
    require(holds(), claim)


def wait_for_title(words: str) -> None:
    wait_until(lambda: words in xdotool("getactivewindow", "getwindowname"), f"{words!r} shows")


def time_start(launched: float) -> str:
    """From the screen alone: when half of it had changed, and when it had stopped changing."""
    frames = []
    while time.monotonic() < launched + _WATCH:
        frames.append((np.asarray(screen().getchannel("G"))[::3, ::3], time.monotonic() - launched))
        time.sleep(0.1)
    first, last = frames[0][0], frames[-1][0]
    require(np.mean(first != last) > 0.5, f"a window shows within {_WATCH:.0f} s")
    window = next(when for frame, when in frames if np.mean(frame != first) > 0.5)
    curves = next(when for frame, when in frames if np.mean(frame != last) < 0.001)
    return f"window after {window:.1f} s, curves after {curves:.1f} s"


def draw() -> None:
    window = xdotool("getactivewindow").strip()
    shape = dict(
        line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split()
    )
    for x, y in _STROKE:
        place = (int(x * int(shape["WIDTH"])), int(y * int(shape["HEIGHT"])))
        xdotool("mousemove", "--window", window, *place, "sleep", 0.03)
        if (x, y) == _STROKE[0]:
            xdotool("mousedown", 1)
    xdotool("mouseup", 1, "sleep", 1)


def answer_file_dialog(root: MinimalRoot, name: str) -> Path:
    wait_for_title("Save")
    xdotool("sleep", 0.5, "key", "ctrl+a", "type", f"{HOME}/{name}")
    xdotool("sleep", 0.5, "key", "Return")
    wait_until((root / HOME / name).exists, f"{name} is written")
    wait_for_title("– seirgui")
    return root / HOME / name


def use(root: MinimalRoot, app: subprocess.Popen[bytes]) -> None:
    screen().save(_PICTURES / "1-start.png")
    draw()
    screen().save(_PICTURES / "2-drawn.png")
    xdotool("key", "ctrl+e")
    wait_for_title("Export")
    time.sleep(4)  # for the preview
    screen().save(_PICTURES / "3-export.png")
    xdotool("key", "alt+s")
    figure = answer_file_dialog(root, "figure.png")
    shutil.copy(figure, _PICTURES / "4-figure.png")
    xdotool("key", "ctrl+s")
    saved = load(answer_file_dialog(root, "drawn.seir"))
    require(saved != starter("seir") and saved == load(figure), "both hold the drawn curve")
    xdotool("key", "ctrl+q")
    require(app.wait(_PATIENCE) == 0, "it quits")


def main(root: MinimalRoot) -> None:
    emptied(_PICTURES)
    program = (f"DISPLAY={_DISPLAY}", "seirgui")
    server = ("Xvfb", _DISPLAY, "-screen", "0", "1440x900x24", "-nolisten", "unix", "-nolock")
    with running(*server, "-noreset"):
        wait_until(lambda: xdotool("getdisplaygeometry"), "X starts")
        with running(*_ON_DISPLAY, "openbox"):
            wait_until(lambda: xdotool("get_num_desktops"), "the window manager starts")
            launched = time.monotonic()
            with running(*root.student_command(*program, cwd="/tmp")) as app:
                print("With an empty home:", time_start(launched))
                use(root, app)
            time.sleep(0.5)
            launched = time.monotonic()
            with running(*root.student_command(*program, f"{HOME}/drawn.seir", home="/usr")):
                print("With an unwritable home, opening a file:", time_start(launched))
                wait_for_title("drawn")
                screen().save(_PICTURES / "5-reopened.png")


if __name__ == "__main__":
    main(MinimalRoot(Path(sys.argv[1])))
