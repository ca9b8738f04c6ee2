"""Finding axes and a legend that suit every frame of an animation."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from statistics import median_low

from seirgui.charts.common.chart import Axis, Chart, Layer
from seirgui.charts.common.view import View
from seirgui.charts.models.kernel import gain_of

# The layers of these charts do not depend on the vertical range, so it can be chosen afterwards.
_ANY_HEIGHT = ("trajectories", "lyapunov", "outbreaks", "sizes", "bifurcation")
_FIELDS_OF_A_LOOK = ("colour", "opacity", "dash", "symbol", "filled")


def legend_entries(chart: Chart) -> dict[Hashable, Layer]:
    """Return the legend's entries by their look, since a label may change from frame to frame."""
    seen: Counter[Hashable] = Counter()
    entries: dict[Hashable, Layer] = {}
    for layer in filter(chart.shows, chart.legend):
        look = type(layer).__name__, *(vars(layer).get(field) for field in _FIELDS_OF_A_LOOK)
        entries[look, seen[look]] = layer
        seen[look] += 1
    return entries


def outline_of(chart: Chart) -> Chart:
    """Return a chart's axes and legend, with nothing drawn on them."""
    return Chart(
        chart.x,
        chart.y,
        [replace(layer, x=(), y=()) for layer in legend_entries(chart).values()],
        scale=chart.scale,
        sides=[outline_of(side) for side in chart.sides],
        strip=outline_of(chart.strip) if chart.strip else None,
        second_y=chart.second_y,
        toggled=chart.toggled,
        is_diagram=chart.is_diagram,
    )


def held_view(name: str, view: View, outlines: Sequence[Chart]) -> View:
    """Return a view of the named chart that has room for each of these versions of it."""
    whole = common_outline(outlines)
    view = replace(view, x_range=whole.x.range)
    if name not in _ANY_HEIGHT:
        view = replace(view, y_range=whole.y.range)
    if any(each.x.knee or each.y.knee for each in outlines):
        x_knee = median_low(each.x.knee for each in outlines)
        y_knee = median_low(each.y.knee for each in outlines)
        view = replace(view, knees=(x_knee, y_knee))
    if whole.second_y:
        view = replace(view, gain=max(map(gain_of, outlines)), in_motion=True)
    return view


def common_outline(outlines: Sequence[Chart]) -> Chart:
    """Return an outline whose axes hold all of these, and whose legend has all of their entries."""
    widest = max(outlines, key=lambda chart: chart.x.range[1] - chart.x.range[0])
    entries: dict[Hashable, Layer] = {}
    for outline in outlines:
        for key, layer in legend_entries(outline).items():
            if key not in entries or len(layer.label) > len(entries[key].label):
                entries[key] = layer
    scales = [each.scale for each in outlines if each.scale]
    strips = [each.strip for each in outlines if each.strip]
    sides = [
        common_outline([each.sides[index] for each in outlines if index < len(each.sides)])
        for index in range(max(len(each.sides) for each in outlines))
    ]
    return replace(
        widest,
        x=_holding(widest.x, [each.x for each in outlines]),
        y=_holding(widest.y, [each.y for each in outlines]),
        layers=list(entries.values()),
        scale=_holding(scales[0], scales) if scales else None,
        strip=common_outline(strips) if strips else None,
        sides=sides,
    )


def _holding(axis: Axis, others: Sequence[Axis]) -> Axis:
    lows, highs = zip(*(other.range for other in others if other.log == axis.log), strict=True)
    return replace(axis, range=(min(lows), max(highs)))


def has_same_meaning(chart: Chart, outline: Chart) -> bool:
    """Return whether a chart's axes measure what the outline's do, so that it can go on them."""

    def meaning(each: Chart) -> tuple[object, ...]:
        return each.x.label, each.y.label, each.scale.label if each.scale else None

    return meaning(chart) == meaning(outline)
