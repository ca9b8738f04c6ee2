"""Charts of the stochastic runs: their paths over time, and a histogram of their sizes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common import axes
from seirgui.charts.common.chart import (
    Area,
    Chart,
    Columns,
    Layer,
    Line,
    Marks,
    NotApplicable,
    Notice,
    Pointer,
    Remedy,
)
from seirgui.charts.common.palette import colour_of
from seirgui.charts.common.sampling import sampled
from seirgui.charts.common.view import View
from seirgui.job import Job
from seirgui.scenario.quantity import rounded
from seirgui.solver.ensembles.ensemble import Ensemble, quantiles
from seirgui.solver.ensembles.limits import Unsuitable
from seirgui.verdict.facts import Fact
from seirgui.verdict.odds import odds

# The groups of the layers, by their released names for `--toggle`.
RUNS, BANDS, EARLY, TOOK_OFF = "runs", "bands", "died early", "took off"
_FADED = "faded out early"
_THIN_RUNS = 20
_FEWEST_IN_A_BAND = 8
_BARS = 40
_WORTH_A_CAVEAT = 0.02


def run_layers(runs: Ensemble, column: str) -> list[Layer]:
    """Draw a column's quantile bands, which leave out runs that faded early, and some runs."""
    paths = runs.paths(column.upper()).astype(float)
    if column.islower():
        paths /= np.maximum(runs.paths("N"), 1)
    colour = colour_of(column)
    early = runs.faded_early
    lasted = paths[~early] if not early.all() else paths
    has_both_kinds = early.any() and not early.all()
    # As many of each kind as the odds give, or the picture would make every outbreak look likely.
    faded_count = 0
    if has_both_kinds:
        faded_count = min(max(round(_THIN_RUNS * early.mean()), 1), _THIN_RUNS - 1)
    layers: list[Layer] = []
    if has_both_kinds:
        ends = runs["ended_at"][early][:faded_count]
        label = f"{early.mean():.0%} {_FADED}"
        layers.append(_thin_lines(runs, paths[early][:faded_count], "muted", EARLY))
        layers.append(Marks(ends, 0 * ends, "muted", label, EARLY, symbol="cross", size=0.9))
    if len(lasted) >= _FEWEST_IN_A_BAND:
        levels = quantiles(lasted)
        around = np.r_[runs.t, runs.t[::-1]]
        whose = "the rest" if has_both_kinds else "runs"
        for low, high, label, opacity in (
            ("05", "95", f"90% of {whose}", 0.11),
            ("25", "75", f"50% of {whose}", 0.26),
        ):
            edge = np.r_[levels[low], levels[high][::-1]]
            layers.append(Area(around, edge, colour, label, BANDS, opacity))
    return [*layers, _thin_lines(runs, lasted[: _THIN_RUNS - faded_count], colour, RUNS)]


def infection_layers(runs: Ensemble) -> dict[str, list[Layer]]:
    """Return the layers of the prevalence, as a head count and as any share, by column."""
    prevalence = runs.system.prevalence
    return {name: run_layers(runs, name) for name in {prevalence, prevalence.upper()}}


def with_runs(chart: Chart, by_column: Mapping[str, list[Layer]]) -> Chart:
    """Add the runs behind each curve that is shown. Their crosses also go on top."""
    shown = {each.group for each in chart.legend if chart.shows(each)}
    layers = [layer for name in by_column if name in shown for layer in by_column[name]]
    crosses = [replace(each, label="") for each in layers if isinstance(each, Marks)]
    return replace(chart, layers=[*layers, *chart.layers, *crosses]) if layers else chart


def with_room(chart: Chart) -> Chart:
    """Raise the top of the vertical axis, if the runs need more room."""
    heights = [x.y for x in chart.layers if x.group in (RUNS, BANDS, EARLY) and chart.shows(x)]
    if not heights or chart.y.log:
        return chart
    span = axes.amount_range(heights, log=False)
    return replace(chart, y=replace(chart.y, range=span)) if span[1] > chart.y.range[1] else chart


def _thin_lines(runs: Ensemble, paths: np.ndarray, colour: str, group: str) -> Line:
    """Draw runs, each up to its end, as one line with gaps: that paints far faster than many."""
    shown = np.pad(paths, ((0, 0), (0, 1)), constant_values=math.nan)
    times = np.broadcast_to(np.append(runs.t, math.nan), shown.shape)
    alive = np.flip(np.cumsum(np.flip(shown > 0, 1), 1), 1) > 0
    kept = alive | np.roll(alive, 1, 1) | np.isnan(shown)
    return Line(times[kept], shown[kept], colour, "", group, 0.4, width=0.35)


def _progressively(study: Study, job: Job, drawn: Callable[[Ensemble], Chart]) -> Chart:
    """Preview the chart as the runs come in, and return the chart of them all."""
    try:
        for runs in study.runs(job):
            job.preview(chart := drawn(runs))
    except Unsuitable as error:
        raise NotApplicable(notice_of(error)) from error
    return chart


def notice_of(error: Unsuitable) -> Notice:
    """Turn a refusal into a notice, with a button for the scenario that it offers."""
    text, offer = (words[0].upper() + words[1:] for words in (error.cause, error.offer))
    return Notice(f"{text}.", Remedy(offer, edit=lambda _: error.instead))


def odds_text(runs: Ensemble, facts: list[Fact] | None = None) -> str:
    """Return the line of findings about the stochastic runs. Give their `odds`, if known."""
    parts = [fact.text for fact in facts or odds(runs) if fact.key != "no_spread"]
    if runs.planned < runs.wanted:
        parts.append(f"only {runs.planned:,} runs, as each is long")
    return " · ".join(parts)


def outbreaks_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the number infectious in the stochastic runs, beside the deterministic curve."""
    system = study.system
    x = view.x_axis(axes.time_label(study.scenario), (0.0, system.end))
    curve = sampled(system.solution(job), ["I"], x.range)["I"]

    def drawn(runs: Ensemble) -> Chart:
        label = view.wording("the equations", "deterministic model")
        layers = [*run_layers(runs, "I"), Line(*curve, "ink", label, "equations")]
        heights = [layer.y for layer in layers if view.shows(layer.group)]
        y = view.y_axis("infectious (people)", axes.amount_range(heights, view.log), view.log)
        return Chart(x, y, layers, lambda: runs.by_time, status=odds_text(runs))

    return _progressively(study, job, drawn)


def sizes_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the histogram of the number of infections in each run."""

    def drawn(runs: Ensemble) -> Chart:
        sizes = runs["infections"]
        kinds = _kinds_of_run(runs, view)
        width = max(math.ceil((sizes.max() + 1) / _BARS), 1)
        edges = np.arange(0, sizes.max() + width + 1, width) - 0.5
        shares = [np.histogram(sizes[part], edges)[0] * 100 / len(sizes) for *_, part in kinds]
        x = view.x_axis("infections in a run (people)", axes.padded([edges], 0.02))
        y = view.y_axis("share of the runs (%)", axes.amount_range([sum(shares)], log=False))

        def table() -> Columns:
            return runs.by_run

        def readout(pointer: Pointer) -> str:
            bar = int(np.searchsorted(edges, pointer.x)) - 1
            if not 0 <= bar < len(edges) - 1:
                return ""
            low, high = rounded(edges[bar] + 0.5, 9), rounded(edges[bar + 1] - 0.5, 9)
            span = low if width == 1 else f"{low} to {high}"
            return (
                f"{span} infections · {rounded(sum(share[bar] for share in shares))}% of the runs"
            )

        going_on = float(np.isnan(runs["ended_at"]).mean())
        caveat = ""
        if going_on > _WORTH_A_CAVEAT:
            caveat = f"{going_on:.0%} of the runs had not ended, and show their infections so far."
        layers = list(_bars(edges, shares, kinds))
        return Chart(x, y, layers, table, status=odds_text(runs), readout=readout, caveat=caveat)

    return _progressively(study, job, drawn)


class _KindOfRun(NamedTuple):
    colour: str
    label: str
    group: str
    members: np.ndarray  # whether each run is of this kind


def _kinds_of_run(runs: Ensemble, view: View) -> list[_KindOfRun]:
    """Sort the runs into the kinds that the histogram colours differently."""
    ended = runs.faded_early
    if math.isinf(runs.large_from):
        return [
            _KindOfRun("muted", "ended", "ended", ended),
            _KindOfRun("I", view.wording("still going", "ongoing"), "still going", ~ended),
        ]
    return [
        _KindOfRun("muted", _FADED, EARLY, ended),
        _KindOfRun(
            "E",
            view.wording("still small", "minor, ongoing"),
            "still small",
            ~ended & ~runs.took_off,
        ),
        _KindOfRun("I", view.wording(TOOK_OFF, "major outbreak"), TOOK_OFF, runs.took_off),
    ]


def _bars(
    edges: np.ndarray, shares: Sequence[np.ndarray], kinds: Sequence[_KindOfRun]
) -> Iterator[Layer]:
    """Draw the histogram. Its bars are stacked, since one can hold runs of several kinds."""
    x = np.repeat(edges, 2)[1:-1]
    base = np.zeros(len(x))
    for share, kind in zip(shares, kinds, strict=True):
        top = base + np.repeat(share, 2)
        if share.any():
            outline = np.r_[x, x[::-1]], np.r_[top, base[::-1]]
            yield Area(*outline, kind.colour, kind.label, kind.group, 0.75)
        base = top
