"""A chart as plain data, which the screen, the figure files and the CSV files are all made from.

Coordinates are true values. An infinite coordinate stands for the edge of the view.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seirgui.lazy import lazy
from seirgui.scenario.curves import Floats
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario

Range = tuple[float, float]
Colour = str | float  # a role in the palette, or a place from 0 to 1 on the colour scale
Dash = Literal["solid", "dashed", "dotted", "dashdot", "long"]
Symbol = Literal["circle", "square", "diamond", "cross", "triangle", "wedge", "plus", "arrow"]
Columns = Mapping[str, Floats | Sequence[str]]

EDGE = math.inf


class Calendar(NamedTuple):
    """What turns the model's time into dates."""

    start: datetime  # at time 0
    days: float  # in one unit of time


@dataclass(frozen=True)
class Axis:
    """One axis of a chart.

    A position along it is the value itself; or its log₁₀; or, with a knee, asinh(value/knee).
    """

    label: str
    range: Range
    log: bool = False
    knee: float = 0.0  # the axis is even within this of zero, and logarithmic far outside
    per: float = 1.0  # its ticks show values times this, such as years in days
    calendar: Calendar | None = None  # its ticks show dates

    def clamped(self, values: ArrayLike, spans: float = 3.0) -> Floats:
        """Turn values into positions, and keep them within `spans` axis lengths of the axis."""
        low, high = self.span
        if self.log:
            with np.errstate(divide="ignore"):
                values = np.log10(np.maximum(values, 0.0))
        elif self.knee:
            values = np.arcsinh(np.divide(values, self.knee))
        margin = spans * (high - low)
        return np.minimum(np.maximum(values, float(low - margin)), high + margin)

    def value(self, position: float) -> float:
        """Turn a position back into a value."""
        bounded = min(max(position, -300.0), 300.0)
        if self.knee:
            return self.knee * math.sinh(bounded)
        return 10**bounded if self.log else position

    @lazy
    def span(self) -> Range:
        """The positions of the two ends."""
        low, high = self.range
        if self.knee:
            return math.asinh(low / self.knee), math.asinh(high / self.knee)
        return (math.log10(low), math.log10(high)) if self.log else (low, high)

    def edges(self, centres: ArrayLike) -> Floats:
        """Return the positions of the edges of evenly spaced cells."""
        placed = self.clamped(centres, 1e9)
        half = (placed[-1] - placed[0]) / max(len(placed) - 1, 1) / 2
        return np.linspace(placed[0] - half, placed[-1] + half, len(placed) + 1)

    def share(self, values: ArrayLike) -> Floats:
        """Return how far along the axis each value lies, from 0 to 1."""
        low, high = self.span
        return (self.clamped(values, 0.0) - low) / (high - low)


@dataclass(frozen=True, eq=False)
class Layer:
    """Something drawn in a chart.

    Layers with the same `group` are hidden together. A `label` puts a layer in the legend.
    """

    x: ArrayLike
    y: ArrayLike
    colour: Colour = "ink"
    label: str = ""
    group: str = ""
    opacity: float = 1.0
    optional: bool = False  # hidden until the user asks for it
    # Where a chart has two vertical axes: the one on which it is read, and which takes its colour.
    axis: Literal["", "left", "right"] = ""

    def looks_like(self, other: "Layer") -> bool:
        """Tell whether another layer draws exactly the same."""
        if self is other:
            return True
        if type(self) is not type(other):
            return False
        theirs = vars(other)
        return all(_are_equal(value, theirs[name]) for name, value in vars(self).items())


def _are_equal(first: object, second: object) -> bool:
    """Compare two values, which may be arrays, or tuples of arrays."""
    if first is second:
        return True
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first.shape == second.shape and first.tobytes() == second.tobytes()
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_are_equal, first, second))
    return type(first) is type(second) and first == second


@dataclass(frozen=True, eq=False)
class Line(Layer):
    """A line through the points. NaN breaks it."""

    width: float = 1.0
    dash: Dash = "solid"


@dataclass(frozen=True, eq=False)
class Area(Layer):
    """A filled polygon."""


@dataclass(frozen=True, eq=False)
class Marks(Layer):
    """A symbol at each point."""

    symbol: Symbol = "circle"
    size: float = 1.0
    filled: bool = True
    towards: tuple[ArrayLike, ArrayLike] | None = None  # a point that each arrow aims at
    shrinks: bool = False  # where the marks would run together


@dataclass(frozen=True, eq=False)
class Text(Layer):
    """A label at one point.

    `anchor` says which corner is at that point: (0, 0) is the bottom left, (1, 1) the top right.
    """

    text: str = ""
    anchor: tuple[float, float] = (0.0, 0.0)
    clears: float = 0.0  # the size of a mark at (x, y), above or below which it stands


@dataclass(frozen=True, eq=False)
class DiagramText(Text):
    """Words in a diagram, drawn in ink and in proportion to the diagram.

    A diagram has no legend, so a series' label is written here, where the series is.
    """

    size: float = 1.0  # of the font, in the diagram's own unit of length

    @property
    def words(self) -> str:
        return self.label or self.text


@dataclass(frozen=True, eq=False)
class Heat(Layer):
    """A heat map, with `values[row, column]` at (x[column], y[row]), evenly spaced."""

    values: Floats = field(default_factory=lambda: np.zeros((1, 1)))


class Pointer(NamedTuple):
    """Where the pointer is, and the size of a pixel in positions along each axis."""

    x: float
    y: float
    pixel_width: float
    pixel_height: float

    def nearest(self, xs: ArrayLike, ys: ArrayLike, pixels: float = 12.0) -> int | None:
        """Return the index of the closest point, if it is close enough. The axes must be linear."""
        dx = (np.asarray(xs) - self.x) / self.pixel_width
        distances = np.hypot(dx, (np.asarray(ys) - self.y) / self.pixel_height)
        return int(np.argmin(distances)) if np.any(distances < pixels) else None

    def along(self, x: Axis, y: Axis) -> "Pointer":
        """Return the pointer in positions, so that `nearest` works on axes that are not linear."""
        return self._replace(x=float(x.clamped(self.x)), y=float(y.clamped(self.y)))


class Remedy(NamedTuple):
    """A button that mends a notice: it brings another model to the front, or edits the scenario."""

    label: str
    model: str = ""
    edit: Callable[[Scenario], Scenario] | None = None


class Notice(NamedTuple):
    """A sentence about what the chart cannot show, and perhaps a way to mend that."""

    text: str
    remedy: Remedy | None = None


class NotApplicable(InputError):
    """Raised where a chart cannot be drawn for a scenario. Its notice says why."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice.text)
        self.notice = notice


@dataclass(frozen=True, eq=False)
class Chart:
    """Everything that a chart shows, and how it answers the pointer."""

    x: Axis
    y: Axis
    layers: Sequence[Layer]
    table: Callable[[], Columns] = dict  # the true numbers, for CSV
    scale: Axis | None = None  # the colour bar
    status: str = ""  # one short line of findings
    lacks_status: bool = False  # it was left out, to save time in a drag
    notice: Notice | None = None
    sides: Sequence["Chart"] = ()  # small companions
    strip: "Chart | None" = None  # a low plot underneath, on the same horizontal axis
    readout: Callable[[Pointer], str] | None = None
    # The time cursor: its marks at a time, and the time that the pointer stands for.
    moment: Callable[[float], Sequence[Layer]] | None = None
    time_at: Callable[[Pointer], float | None] | None = None
    # The numbers that a click there sets in the scenario.
    on_click: Callable[[Pointer], Mapping[str, float]] | None = None
    # A mark that can be dragged, and the probe that a position on this chart stands for.
    handle: tuple[float, float] | None = None
    to_probe: Callable[[float, float], tuple[float, float]] | None = None
    second_y: tuple[str, float] | None = None  # an axis on the right: its label and its `per`
    toggled: frozenset[str] = frozenset()
    caveat: str = ""  # what the reader must know to read it rightly; every figure prints it
    caption: str = ""  # how to read it, where the catalogue's caption would not be true
    is_diagram: bool = False  # it has no visible axes and no legend, and keeps its proportions

    def shows(self, layer: Layer) -> bool:
        """Return whether a layer is visible, given the legend entries that were switched."""
        return layer.optional == (layer.group in self.toggled)

    def holds(self, x: float, y: float) -> bool:
        """Return whether a point lies within the axes."""
        (left, right), (bottom, top) = self.x.range, self.y.range
        return left <= x <= right and bottom <= y <= top

    @property
    def right(self) -> Axis | None:
        """The second vertical axis, if there is one and its scale differs from the first."""
        if self.second_y is None or self.second_y[1] == self.y.per:
            return None
        label, per = self.second_y
        return Axis(label, self.y.range, per=per)

    def axis_colour(self, side: str) -> Colour:
        """Return the colour of the left or the right axis."""
        own = (layer.colour for layer in self.layers if layer.axis == side)
        return next(own, "ink") if self.right else "ink"

    @property
    def legend(self) -> list[Layer]:
        return [] if self.is_diagram else [layer for layer in self.layers if layer.label]
