"""Records the README's animation: a curve is drawn, and the epidemic and its roots follow."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageQt
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from benchmarks.screen import open_window, pause
from tests.support.driver import Driver
from tools.gallery.tutorial import hump, leave_editor

_SIZE = 1440, 720
_FRAME_MS = 80
_REST_MS = 1100
_COLOURS = 96  # more would only add to the file's size
_BACKGROUND_COLOURS = 2
# The second stroke brings the first curve back, so that the loop has no jump.
_LATE = hump(peak_age=8, height=0.95, width=2.5)
_EARLY = hump(peak_age=4, height=0.95, width=1.8)
_ARROW = ((0, 0), (0, 22), (5.5, 17), (9.5, 26), (13, 24.5), (9, 15.5), (16, 15.5))


def _frame(app: Driver, point: tuple[float, float]) -> Image.Image:
    """Photograph the window, with a mouse pointer at this point of the curve editor."""
    pause(150)  # texts follow a drag a little later than the charts
    app.settle()
    picture = app.window.grab()
    canvas = app.editor.canvas
    painter = QPainter(picture)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(canvas.viewport().mapTo(app.window, canvas.place_of(*point)))
    painter.setPen(QPen(QColor("white"), 1.5))
    painter.setBrush(QColor("#1d2030"))
    painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in _ARROW]))
    painter.end()
    return ImageQt.fromqpixmap(picture).convert("RGB")


def _shared_palette(frames: list[Image.Image]) -> Image.Image:
    """Choose one palette for all the frames, so that no colour flickers."""
    samples = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[::8]]))
    palette = samples.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    # Each colour is a mean of similar ones, which would tint the white.
    for _, exact in sorted(samples.getcolors(1 << 24) or [])[-_BACKGROUND_COLOURS:]:
        colours[np.abs(colours - exact).sum(axis=1).argmin()] = exact
    palette.putpalette(colours.ravel().tolist())
    return palette


def record_animation(path: Path) -> None:
    frames, delays = [], []
    with open_window(*_SIZE) as (app, _):
        app.session.theme.choose("light")
        app.panel("roots")
        for stroke in (_LATE, _EARLY):  # unrecorded, so that the axes have found their ranges
            app.drag(*stroke)
        for stroke in (_LATE, _EARLY):
            app.move(stroke[0])
            pause(500)  # this move goes through the window system, and must not arrive in the drag
            app.grab(stroke[0])
            for point in stroke[1:]:
                app.move(point)
                frames.append(_frame(app, point))
                delays.append(_FRAME_MS)
            if not app.session.document.is_dragging:
                raise SystemExit("The real mouse interrupted the drawing. Try again.")
            app.let_go(stroke[-1])
            leave_editor(app)
            frames.append(_frame(app, stroke[-1]))
            delays.append(_REST_MS)
    palette = _shared_palette(frames)
    # The last frame goes first, because it stands for the whole where animations are turned off.
    first, *rest = (
        frame.quantize(palette=palette, dither=Image.Dither.NONE)
        for frame in (frames[-1], *frames[:-1])
    )
    first.save(path, save_all=True, append_images=rest, duration=[delays[-1], *delays[:-1]], loop=0)
