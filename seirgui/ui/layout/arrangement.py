"""Works out where each part of the window goes. The charts get their room first.

    ┌ left column ─┬ main area ─────────────┬ rail
    │ kernel       │ verdict, note          │
    │ numbers      │ epidemic, side chart   │
    │              │ comparison, fit        │

In a wide window, a lesson has a column of its own. Otherwise it takes the kernel's place, and the
kernel moves to the main area, unless the lesson's step has no use for it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from PySide6.QtCore import QRect, QSize
from PySide6.QtWidgets import QWidget

from seirgui.ui.panels.charts.sizes import EPIDEMIC_HEIGHT, LESSON_PLOT_SIZE

# All sizes are in pixels.
GAP = 6
_MIN_PLOT_WIDTH = 200
_MIN_PLOT_HEIGHT = 110
_READABLE_PLOT_HEIGHT = 66
_AMPLE_EPIDEMIC_HEIGHT = 280  # the table of runs does not come unasked if it would leave less
_MIN_PART_WIDTH = 260
_MIN_PART_HEIGHT = 80
_WIDENING_STEP = 20
_BUSY_EPIDEMIC_SHARE = 0.58  # of the width: its controls then need no second line at 1366 × 768
_LESSON_WIDTH = 310
_NUMBERS_WIDTH = 320
_WIDTH_FOR_LESSON_COLUMN = 1620
_FULL_AREA = QSize(1260, 620)  # what a window of 1280 × 720 leaves; in less, every plot shrinks

# A divider's name is its key in the user's settings, so these words must stay as they are.
_MAIN_AREA_KEY = "stage"
_PART_KEYS = {"side": "extra"}


class SizedChart(Protocol):
    """A panel that can say how large it must be, for its plotting area to have a given size."""

    def width_for(self, plot_width: int) -> int: ...
    def height_for(self, plot_height: int, width: int) -> int: ...


@dataclass
class LayoutRequest:
    """What is to be shown. Parts go by name, and one that is not in `parts` takes no room."""

    parts: Mapping[str, QWidget]
    charts: Mapping[str, SizedChart]  # those of the parts "kernel", "epidemic" and "side"
    zoom: float = 1.0
    lesson_chart: str = ""  # the chart that a lesson step is about
    enlarged: str = ""
    insists_on_comparison: bool = False
    shows_all_numbers: bool = False
    numbers_height: int = 0
    dividers: Mapping[str, float] = field(default_factory=dict)  # where the user left each
    has_timeline: bool = False
    epidemic_is_busy: bool = False  # it has a timeline, stochastic runs or data to show
    kernel_is_unneeded: bool = False  # a lesson step is not about the curve


@dataclass(frozen=True)
class Divider:
    """The gap between two parts, which the user can drag."""

    place: QRect
    within: QRect  # the area that it divides
    is_vertical: bool


class Arrangement:
    """Shares an area out. `places` then has a rectangle for each part that is shown."""

    def __init__(self, area: QRect, request: LayoutRequest) -> None:
        self.places: dict[str, QRect] = {}
        self.dividers: dict[str, Divider] = {}
        self._request = request
        self._parts = request.parts
        self._charts = request.charts
        share = min(area.width() / _FULL_AREA.width(), area.height() / _FULL_AREA.height(), 1.0)
        # Plots shrink faster than the window, because the texts keep their size.
        self._plot_scale = max(share, 0.0) ** 2

        has_lesson = "lesson" in request.parts
        self._is_crowded = has_lesson and area.width() < _WIDTH_FOR_LESSON_COLUMN * request.zoom
        drops_kernel = self._is_crowded and request.kernel_is_unneeded
        has_kernel = "kernel" in request.charts and not drops_kernel
        self._kernel_in_main_area = has_kernel and (self._is_crowded or bool(request.enlarged))
        self.kernel_is_small = (
            self._kernel_in_main_area and "side" in request.charts and not request.enlarged
        )

        area = QRect(area)
        if has_lesson and not self._is_crowded:
            width = round(_LESSON_WIDTH * request.zoom)
            self.places["lesson"] = QRect(area.left(), area.top(), width, area.height())
            area.setLeft(area.left() + width + GAP)
        width = request.parts["rail"].sizeHint().width()
        self.places["rail"] = QRect(area.right() + 1 - width, area.top(), width, area.height())
        area.setWidth(area.width() - width - GAP // 2)
        self._place_main_area(self._place_left_column(area))

    def _place_left_column(self, area: QRect) -> QRect:
        """Place the numbers, and the kernel or lesson above them. Return the area that is left."""
        if self._is_crowded:
            upper = "lesson"
        elif "kernel" in self._parts and not self._kernel_in_main_area:
            upper = "kernel"
        else:
            upper = ""
        names = [name for name in (upper, "numbers") if name in self._parts]
        if not names:
            return area
        if upper == "kernel":
            share = 0.31 if "side" in self._charts else 0.4
            width = max(round(share * area.width()), self._min_width("kernel"))
        else:
            width = round(_NUMBERS_WIDTH * self._request.zoom**0.5)
        column, rest = self._divide(f"beside {upper}", area, width, is_vertical=True)
        if len(names) == 1:
            self.places[names[0]] = column
        else:
            height = column.height() - GAP - self._numbers_height(upper, column)
            self.places[upper], self.places["numbers"] = self._divide(
                f"below {upper}", column, height, is_vertical=False
            )
        return rest

    def _numbers_height(self, upper: str, column: QRect) -> int:
        if self._request.shows_all_numbers:
            return round(0.55 * column.height())
        maximum = round((0.4 if upper == "lesson" else 0.46) * column.height())
        # A tall, narrow curve is hard to read, and the room is of more use to the numbers.
        minimum = column.height() - round(1.15 * column.width()) if upper == "kernel" else 0
        return max(min(self._request.numbers_height, maximum), minimum)

    def _place_main_area(self, area: QRect) -> None:
        """Place the texts at the top and the bottom, and the charts between them."""
        for name in ("verdict", "note", "notice"):
            if name in self._parts and not (name == "note" and self._is_crowded):
                height = self._parts[name].heightForWidth(area.width())
                self.places[name] = QRect(area.left(), area.top(), area.width(), height)
                area.setTop(area.top() + height + GAP)
        if self._request.enlarged:
            self.places[self._request.enlarged] = area
            return
        if "fit" in self._parts:
            height = self._parts["fit"].heightForWidth(area.width())
            area = self._place_at_bottom("fit", area, height)
        self._place_charts(area)
        if "comparison" in self._parts and (height := self._comparison_height(area)):
            self._place_charts(self._place_at_bottom("comparison", area, height))

    def _place_at_bottom(self, name: str, area: QRect, height: int) -> QRect:
        """Give a part the bottom of the area, and return the rest."""
        self.places[name] = QRect(area.left(), area.bottom() + 1 - height, area.width(), height)
        return area.adjusted(0, 0, 0, -height - GAP)

    def _comparison_height(self, area: QRect) -> int:
        """Return the table's height: only what the charts can spare, unless the user insists."""
        table = self._parts["comparison"]
        wanted = min(table.heightForWidth(area.width()), area.height() // 3)
        if self._request.insists_on_comparison:
            return wanted
        inside = [name for name in self._placed_charts() if area.contains(self.places[name])]
        spare = min(self._spare_height(name, area) for name in inside) - GAP
        return min(wanted, spare) if spare >= table.minimumSizeHint().height() else 0

    def _placed_charts(self) -> list[str]:
        return [name for name in self._charts if name in self.places]

    def _spare_height(self, name: str, area: QRect) -> int:
        """Return the height that this chart, and any chart stacked with it, can do without."""
        place = self.places[name]
        stacked = [n for n in self._placed_charts() if self.places[n].left() == place.left()]
        needed = sum(self._min_height(each, place.width()) + GAP for each in stacked) - GAP
        if "epidemic" in stacked and "lesson" not in self._parts:  # a lesson may need the table
            needed += round(self._plot_scale * (_AMPLE_EPIDEMIC_HEIGHT - EPIDEMIC_HEIGHT))
        return area.height() - needed

    def _place_charts(self, area: QRect) -> None:
        """Share the area among the charts of the main area, undoing any earlier attempt."""
        for name in [name for name in self.dividers if name.startswith(_MAIN_AREA_KEY)]:
            del self.dividers[name]
        if "side" not in self._charts:
            if self._kernel_in_main_area:
                self._place_side_by_side("kernel", "epidemic", area)
            else:
                self.places["epidemic"] = area
        elif self._kernel_in_main_area:
            self._place_side_by_side("epidemic", "side", area)
            below = self._chart_below_kernel(area)
            if not self._omits_kernel(below):
                self._place_stacked("kernel", below, self.places[below], 0.42)
        elif self._has_room_to_stack(area):
            self._place_stacked("epidemic", "side", area, 0.45)
        else:
            self._place_side_by_side("epidemic", "side", area)

    def _has_room_to_stack(self, area: QRect) -> bool:
        side = self._charts["side"].height_for(LESSON_PLOT_SIZE.height(), area.width())
        return area.height() >= self._min_height("epidemic", area.width()) + GAP + side

    def _chart_below_kernel(self, area: QRect) -> str:
        """Choose the epidemic, unless it cannot spare the room and the side chart needs less."""
        needed = {n: self._min_height(n, self.places[n].width()) for n in ("epidemic", "side")}
        kernel = self._min_height("kernel", self.places["epidemic"].width())
        if needed["epidemic"] + GAP + kernel <= area.height():
            return "epidemic"
        return min(needed, key=lambda name: needed[name])

    def _omits_kernel(self, below: str) -> bool:
        """Tell whether a timeline leaves the kernel too little height to be read."""
        if not self._request.has_timeline or self._request.lesson_chart == "kernel":
            return False
        place = self.places[below]
        remaining = place.height() - GAP - self._min_height(below, place.width())
        plot_height = round(self._plot_scale * self._request.zoom * _READABLE_PLOT_HEIGHT)
        return remaining < self._charts["kernel"].height_for(plot_height, place.width())

    def _place_side_by_side(self, left: str, right: str, area: QRect) -> None:
        is_favoured = left == "epidemic" and self._request.epidemic_is_busy
        share = _BUSY_EPIDEMIC_SHARE if is_favoured and not self._is_crowded else 0.5
        width = max(int(share * area.width()), self._min_width(left))
        shared = area.width() - GAP
        width = min(width, shared - self._min_width(right))
        if self._request.lesson_chart == left:
            width = self._widened(left, width, shared - self._min_width(right), area)
        elif self._request.lesson_chart == right:
            width = shared - self._widened(
                right, shared - width, shared - self._min_width(left), area
            )
        self.places[left], self.places[right] = self._divide(
            _divider_key(left, "beside", right), area, width, is_vertical=True
        )

    def _widened(self, chart: str, width: int, widest: int, area: QRect) -> int:
        """Widen a chart until its controls and texts wrap little enough to leave the plot room."""
        wider = range(width, widest + 1, _WIDENING_STEP)
        return next((w for w in wider if self._min_height(chart, w) <= area.height()), width)

    def _place_stacked(self, upper: str, lower: str, area: QRect, share: float) -> None:
        height = max(round(share * area.height()), self._min_height(upper, area.width()))
        height = min(height, area.height() - GAP - self._min_height(lower, area.width()))
        self.places[upper], self.places[lower] = self._divide(
            _divider_key(upper, "above", lower), area, height, is_vertical=False
        )

    def _min_width(self, chart: str) -> int:
        is_for_lesson = chart == self._request.lesson_chart
        plot_width = LESSON_PLOT_SIZE.width() if is_for_lesson else _MIN_PLOT_WIDTH
        width = self._charts[chart].width_for(round(self._plot_scale * plot_width))
        return max(width, _MIN_PART_WIDTH)

    def _min_height(self, chart: str, width: int) -> int:
        if chart == self._request.lesson_chart:
            plot_height = LESSON_PLOT_SIZE.height()
        elif chart == "epidemic":
            plot_height = EPIDEMIC_HEIGHT
        else:
            plot_height = _MIN_PLOT_HEIGHT
        return self._charts[chart].height_for(round(self._plot_scale * plot_height), width)

    def _divide(self, key: str, area: QRect, size: int, is_vertical: bool) -> tuple[QRect, QRect]:
        """Cut the area in two. The first part gets `size`, unless the user moved the divider."""
        whole = area.width() if is_vertical else area.height()
        if key in self._request.dividers:
            size = round(self._request.dividers[key] * whole)
        minimum = min(_MIN_PART_WIDTH if is_vertical else _MIN_PART_HEIGHT, whole // 3)
        size = min(max(size, minimum), whole - GAP - minimum)
        first = QRect(area)
        second = QRect(area)
        if is_vertical:
            first.setWidth(size)
            gap = QRect(area.left() + size, area.top(), GAP, area.height())
            second.setLeft(gap.right() + 1)
        else:
            first.setHeight(size)
            gap = QRect(area.left(), area.top() + size, area.width(), GAP)
            second.setTop(gap.bottom() + 1)
        self.dividers[key] = Divider(gap, QRect(area), is_vertical)
        return first, second


def _divider_key(first: str, relation: str, second: str) -> str:
    return f"{_MAIN_AREA_KEY} {first} {relation} {_PART_KEYS.get(second, second)}"
