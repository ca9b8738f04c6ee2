"""A virtual screen with a window manager, and helpers that click on it and take screenshots."""

import math
import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageGrab
from project import BUILD, require

PICTURES = BUILD / "proof"
PATIENCE = 120.0  # seconds
_STILL = 4.0  # seconds without a change, after which the program is taken to be done
Stroke = Sequence[tuple[float, float]]


@contextmanager
def ending(process: subprocess.Popen[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    with process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def desktop(size: str) -> Iterator[str]:
    """Start a virtual screen, set DISPLAY and yield it.

    X listens on its abstract socket, which a program in a chroot can reach too.
    """
    options = ("-screen", "0", f"{size}x24", "-nolisten", "unix", "-noreset", "-displayfd", "1")
    quiet = subprocess.DEVNULL
    with ending(subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE)) as server:
        assert server.stdout
        os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
        with ending(subprocess.Popen(["openbox"], stdout=quiet, stderr=quiet)):
            wait_until(lambda: xdotool("get_num_desktops"), "the window manager starts")
            yield os.environ["DISPLAY"]


def xdotool(*arguments: object) -> str:
    command, settings = ["xdotool", *map(str, arguments)], os.environ | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, env=settings, capture_output=True, encoding="utf-8", check=False)
    return done.stdout


def screen() -> Image.Image:
    return ImageGrab.grab(xdisplay=os.environ["DISPLAY"])


def photograph(name: str) -> None:
    PICTURES.mkdir(parents=True, exist_ok=True)
    screen().save(PICTURES / f"{name}.png")


def wait_until(holds: Callable[[], object], claim: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not (held := holds()) and time.monotonic() < deadline:
        time.sleep(0.2)
    if not held:
        photograph("failure")
    require(held, claim)


def _activate(words: str) -> bool:
    """Give a window the focus, which Wine does not always restore when a dialog closes."""
    for window in xdotool("search", "--onlyvisible", "--name", ".").split():
        if words in xdotool("getwindowname", window):
            xdotool("windowactivate", window, "sleep", 0.3)
    return words in xdotool("getactivewindow", "getwindowname")


def wait_for_title(words: str) -> None:
    wait_until(lambda: _activate(words), f"{words!r} shows")


def require_opening(launcher: subprocess.Popen[bytes], title: str, picture: str) -> None:
    """Wait for the window that a launcher opens, photograph it, and quit it."""
    with ending(launcher):
        wait_for_title(title)
        wait_until_still()
        photograph(picture)
        xdotool("key", "ctrl+q")
        require(launcher.wait(PATIENCE) == 0, "it opened by its association, and quits")


def _glance() -> np.ndarray:
    return np.asarray(screen().getchannel("G"))[::3, ::3]


def wait_until_still(seconds: float = _STILL) -> None:
    """Wait until nothing bigger than a text cursor has changed for that long."""
    last, since, deadline = _glance(), time.monotonic(), time.monotonic() + PATIENCE
    while time.monotonic() < min(since + seconds, deadline):
        time.sleep(0.2)
        if np.mean((now := _glance()) != last) > 0.001:
            last, since = now, time.monotonic()


def time_start(launched: float) -> str:
    """Time a start from the screen alone: when half of it changed, and when it came to rest."""
    first = last = _glance()
    frames, changed_at = [], math.inf
    while (now := time.monotonic() - launched) < min(changed_at + _STILL, PATIENCE):
        frames.append((frame := _glance(), now))
        if np.mean(frame != first) > 0.5 and np.mean(frame != last) > 0.001:
            changed_at = now
        last = frame
        time.sleep(0.1)
    require(changed_at < PATIENCE, "a window shows")
    window = next(when for frame, when in frames if np.mean(frame != first) > 0.5)
    curves = next(when for frame, when in frames if np.mean(frame != last) < 0.001)
    return f"window after {window:.1f} s, curves after {curves:.1f} s"


def draw(stroke: Stroke) -> None:
    """Drag through points, in fractions of the active window. A single point is a click."""
    window = xdotool("getactivewindow").strip()
    shape = dict(
        line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split()
    )
    for n, (x, y) in enumerate(stroke):
        place = (int(x * int(shape["WIDTH"])), int(y * int(shape["HEIGHT"])))
        xdotool("mousemove", "--window", window, *place, "sleep", 0.05)
        if n == 0:
            xdotool("mousedown", 1)
    xdotool("mouseup", 1)
    wait_until_still()


def answer_file_dialog(name: str, file: Path) -> Path:
    """Type a file into the open file dialog. `name` is the program's name for `file`."""
    wait_for_title("Save")
    wait_until_still(1.0)
    # To type é, xdotool would put it on the keyboard for a moment, which a busy program misses.
    clipboard = ["xclip", "-selection", "clipboard"]
    subprocess.run(clipboard, input=name.encode(), stderr=subprocess.DEVNULL, check=True)
    xdotool("sleep", 2, "key", "ctrl+a", "ctrl+v", "sleep", 1, "key", "Return")
    wait_until(file.exists, f"{file.name} is written")
    wait_for_title("– seirgui")
    return file


def open_export_dialog() -> None:
    xdotool("key", "ctrl+e")
    wait_for_title("Export")
    wait_until_still()
