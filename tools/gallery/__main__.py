"""Redraws every picture, or only the parts that are named: figures, window, tutorial, animation."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from benchmarks.screen import open_window, pause
from seirgui import example
from tools.gallery import tutorial
from tools.gallery.animation import record_animation
from tools.gallery.figures import export_figures

_ROOT = Path(__file__).resolve().parents[2]
_IMAGES = _ROOT / "docs" / "images"
_ANIMATION = _ROOT / ".github" / "drawing.gif"  # outside docs/, which goes into the installers


def _photograph_window() -> None:
    with open_window(1440, 800) as (app, _):
        app.session.theme.choose("light")
        app.panel("roots")
        app.move((3.0, 0.9))
        pause(1000)
        app.window.grab().save(str(_IMAGES / "window.png"))
        app.open(example("lockdown"))
        app.action("Reset Layout").trigger()
        app.drag((57, 0.8), (68, 0.8), canvas=app.bench.timeline)
        app.grab((91, 0.7), app.bench.timeline)
        app.move((100, 0.7), app.bench.timeline)
        pause(1000)
        app.window.grab().save(str(_IMAGES / "lockdown.png"))
        app.let_go((100, 0.7), app.bench.timeline)


def _photograph_tutorial() -> None:
    with open_window(1366, 768) as (app, folder):
        app.session.theme.choose("light")
        for name, widget in tutorial.play(app, folder / "figure.png"):
            if widget is not None:
                pause(1000)  # for anything that fades in or out
                widget.grab().save(str(_IMAGES / f"tutorial-{name}.png"))


def _shrink(path: Path) -> None:
    """Reduce a picture to 256 colours, because it ships in the installers."""
    with Image.open(path) as image:
        if image.mode == "P":
            return
        small = image.convert("RGB").quantize(256, dither=Image.Dither.NONE)
    small.save(path, optimize=True)


_PARTS: dict[str, Callable[[], None]] = {
    "figures": lambda: export_figures(_IMAGES),
    "window": _photograph_window,
    "tutorial": _photograph_tutorial,
    "animation": lambda: record_animation(_ANIMATION),
}


def main() -> None:
    names = sys.argv[1:] or list(_PARTS)
    if len(names) > 1:
        for name in names:  # a process can start Qt only once
            subprocess.run([sys.executable, "-m", "tools.gallery", name], check=True)
        return
    _PARTS[names[0]]()
    for path in _IMAGES.glob("*.png"):
        _shrink(path)


if __name__ == "__main__":
    main()
