"""Building the charts of a figure, in their views and with the user's labels and colours."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart, Layer
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.opening import opening_view
from seirgui.files.figure.options import EVERY_PANEL, FigureOptions, Words, split_at_commas
from seirgui.files.figure.views import check_shown, view_of, with_shown, with_view
from seirgui.job import Job
from seirgui.scenario.errors import InputError, checked_choice, choice_named, quoted
from seirgui.scenario.saved_figure import MAX_PANELS, PANEL_LETTERS, Panel, SavedFigure
from seirgui.scenario.scenario import Scenario
from seirgui.solver.sweeps.sweep import Sweep

SAVED_FIGURE = "figure"  # the chart name that stands for the figure that a scenario carries


class BuiltFigure(NamedTuple):
    """A figure's settings, and the chart of each of its panels."""

    settings: SavedFigure
    charts: list[Chart]


def build_figure(
    study: Study, chart: Words, options: FigureOptions, job: Job | None = None, runs: bool = True
) -> BuiltFigure:
    """Build the named charts, or the scenario's saved figure, as the options ask.

    Without `runs`, the charts are for CSV files, and leave out what only a figure shows, such as
    the stochastic runs behind the epidemic.
    """
    job = job or Job()
    figure, is_saved = _named_figure(study.scenario, chart)
    figure = _with_view_options(options.applied_to_page(figure), options, study)
    toggled = options.toggled(len(figure.panels))
    panels = list(figure.panels)
    for index, panel in enumerate(panels):
        is_toggled = any(letter in (EVERY_PANEL, PANEL_LETTERS[index]) for letter, _ in toggled)
        is_open = not (is_saved or is_toggled) and view_of(panel) == View()
        if panel.chart == "trajectories" and is_open:
            panels[index] = with_view(panel, opening_view(study, job))

    # Only the built charts know which series there are, and how they are spelt.
    charts = [plain_chart(study, panel, job, runs) for panel in panels]
    for index, panel in enumerate(_with_series_options(panels, charts, options)):
        if panel.toggle != panels[index].toggle:
            charts[index] = plain_chart(study, panel, job, runs)
        panels[index] = panel
    figure = replace(figure, panels=tuple(panels))
    return BuiltFigure(figure, styled_charts(figure, charts))


def build_charts(
    study: Study, figure: SavedFigure, job: Job | None = None, runs: bool = True
) -> list[Chart]:
    """Build the chart of each panel. Settings for a series that is not there are ignored."""
    return styled_charts(
        figure, [plain_chart(study, panel, job or Job(), runs) for panel in figure.panels]
    )


def plain_chart(study: Study, panel: Panel, job: Job, runs: bool = True) -> Chart:
    """Build a panel's chart in its view, still with its own labels and colours."""
    spec = CHARTS[checked_choice(panel.chart, CHARTS, "chart")]
    return spec.build(study, replace(view_of(panel), runs=runs, in_print=runs), job)


def styled_charts(figure: SavedFigure, charts: Sequence[Chart]) -> list[Chart]:
    """Give the plain chart of each panel the user's labels and colours."""
    styled = []
    for panel, chart in zip(figure.panels, charts, strict=True):
        style = replace(panel, colours={}) if figure.black_and_white else panel
        styled.append(_with_axis_labels(_with_series_styles(chart, style), style))
    return styled


def series_name(layer: Layer) -> str:
    """Return the name by which the options know a layer. It is empty if they cannot name it."""
    return layer.group or layer.label


def series_of(chart: Chart) -> dict[str, Layer]:
    """Return the first labelled layer of each of a chart's series, by the series' name."""
    found: dict[str, Layer] = {}
    for layer in chart.layers:
        if layer.label:
            found.setdefault(series_name(layer), layer)
    return found


def _with_axis_labels(chart: Chart, panel: Panel) -> Chart:
    if panel.y_label is not None:
        chart = replace(chart, y=replace(chart.y, label=panel.y_label))
    if panel.x_label is not None:
        chart = replace(chart, x=replace(chart.x, label=panel.x_label))
        if chart.strip:  # the label stands under the strip
            strip = replace(chart.strip, x=replace(chart.strip.x, label=panel.x_label))
            chart = replace(chart, strip=strip)
    return chart


def _with_series_styles(chart: Chart, panel: Panel) -> Chart:
    if not (panel.labels or panel.colours):
        return chart
    entries = series_of(chart)
    layers = []
    for layer in chart.layers:
        name = series_name(layer)
        colour = layer.colour if layer.colour == "paper" else panel.colours.get(name, layer.colour)
        label = panel.labels.get(name, layer.label) if entries.get(name) is layer else layer.label
        layers.append(replace(layer, colour=colour, label=label))
    sides = [_with_series_styles(side, panel) for side in chart.sides]
    return replace(chart, layers=layers, sides=sides)


def _named_figure(scenario: Scenario, chart: Words) -> tuple[SavedFigure, bool]:
    """Return the figure that the chart names stand for, and whether it is the saved one."""
    names = [
        checked_choice(name.strip(), [*CHARTS, SAVED_FIGURE], "chart")
        for name in split_at_commas(chart, "chart")
    ]
    if SAVED_FIGURE not in names:
        if not 1 <= len(names) <= MAX_PANELS:
            raise InputError(f"a CSV file holds one chart, and a figure 1 to {MAX_PANELS}", "chart")
        return SavedFigure(tuple(map(Panel, names))), False
    if len(names) > 1:
        raise InputError(f"'{SAVED_FIGURE}' is a whole figure, so name nothing beside it", "chart")
    if scenario.figure is None:
        raise InputError(
            "this scenario carries no figure; name a chart, such as trajectories", "chart"
        )
    for panel in scenario.figure.panels:
        if panel.chart not in CHARTS:
            raise InputError(
                f"{quoted(panel.chart)} is not known; use one of {', '.join(CHARTS)}",
                "figure.panels.chart",
            )
    return scenario.figure, True


def _with_view_options(figure: SavedFigure, options: FigureOptions, study: Study) -> SavedFigure:
    """Apply every option of a panel that does not name a series."""
    count = len(figure.panels)
    shown = options.shown(count)
    for letter, word in shown:
        pairs = zip(PANEL_LETTERS, figure.panels, strict=False)
        check_shown(
            word, [panel.chart for own, panel in pairs if letter in (EVERY_PANEL, own)], study
        )
    sweeps = options.sweeps(count)
    shared_sweeps = tuple(_given_to(EVERY_PANEL, sweeps))
    if len(shared_sweeps) > max(CHARTS[panel.chart].sweeps for panel in figure.panels):
        raise InputError(_which_charts_vary(), "vary")
    panels = []
    for letter, before in zip(PANEL_LETTERS, figure.panels, strict=False):
        panel = options.applied_to_axes(before, letter, count)
        words = [word for each in (EVERY_PANEL, letter) for to, word in shown if to == each]
        view = with_shown(view_of(panel), words)
        own_sweeps = tuple(_given_to(letter, sweeps))
        if len(own_sweeps) > CHARTS[panel.chart].sweeps:
            raise InputError(_which_charts_vary(), "vary")
        chosen = own_sweeps or shared_sweeps[: CHARTS[panel.chart].sweeps] or view.sweeps
        panels.append(with_view(panel, replace(view, sweeps=chosen)))
    return replace(figure, panels=tuple(panels))


def _given_to(letter: str, sweeps: list[tuple[str, Sweep]]) -> list[Sweep]:
    return [sweep for given_letter, sweep in sweeps if given_letter == letter]


def _which_charts_vary() -> str:
    one, two = (
        " and ".join(name for name, spec in CHARTS.items() if spec.sweeps == count)
        for count in (1, 2)
    )
    return f"{one} vary one number, {two} two, the rest none"


def _with_series_options(
    panels: Sequence[Panel], charts: Sequence[Chart], options: FigureOptions
) -> list[Panel]:
    """Apply `toggle`, `label` and `colour`. Without a letter, each acts wherever its series is."""
    count = len(panels)
    groups = [[layer.group for layer in chart.legend if layer.group] for chart in charts]
    series = [list(series_of(chart)) for chart in charts]
    toggles: list[set[str]] = [set() for _ in panels]
    for letter, typed in options.toggled(count):
        for index, name in _find_series(typed, letter, groups, "toggle"):
            toggles[index].add(name)
    labels = [dict(panel.labels) for panel in panels]
    colours = [dict(panel.colours) for panel in panels]
    for key, given, by_panel in (
        ("label", options.labels(count), labels),
        ("colour", options.colours(count), colours),
    ):
        # Those without a letter come first, so that a panel's own value wins.
        for letter, (typed, value) in sorted(given, key=lambda pair: pair[0]):
            for index, name in _find_series(typed, letter, series, key):
                by_panel[index][name] = value
    return [
        replace(
            panel,
            toggle=tuple(toggles[index] ^ set(panel.toggle)),
            labels=labels[index],
            colours=colours[index],
        )
        for index, panel in enumerate(panels)
    ]


def _find_series(
    typed: str, letter: str, names_by_panel: Sequence[Sequence[str]], key: str
) -> list[tuple[int, str]]:
    """Return the index of each panel that `letter` picks, with the series' proper spelling."""
    indices = [
        index
        for index in range(len(names_by_panel))
        if letter in (EVERY_PANEL, PANEL_LETTERS[index])
    ]
    known = list(dict.fromkeys(name for index in indices for name in names_by_panel[index]))
    name = choice_named(typed, known)
    if name is None:
        place = f"panel {letter}" if letter else "this figure"
        remedy = f"use one of {', '.join(known)}" if known else "it has none"
        raise InputError(f"{quoted(typed)} is not a series of {place}; {remedy}", key)
    return [(index, name) for index in indices if name in names_by_panel[index]]
