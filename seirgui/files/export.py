"""Writing charts, runs and stochastic ensembles to files."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Chart, NotApplicable
from seirgui.files.csv_out import csv_bytes
from seirgui.files.disk import write_folder, write_together
from seirgui.files.figure.caption import caption_of
from seirgui.files.figure.footnotes import CAVEAT_LOG, caveats_of
from seirgui.files.figure.options import FigureOptions, LabelOption, RangeOption, VaryOption, Words
from seirgui.files.figure.panels import build_charts, build_figure
from seirgui.files.figure_size import page_for
from seirgui.files.scenario_file import dumps, png_chunks
from seirgui.job import Job
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.models.immunity import IMMUNITY, LIFELONG
from seirgui.scenario.saved_figure import MAX_PANELS, Panel, SavedFigure
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.ensembles.ensemble import Ensemble
from seirgui.solver.run import Run

FIGURE_FORMATS = ("png", "svg", "pdf")


def export(
    scenario: Scenario,
    chart: str | Sequence[str],
    path: str | os.PathLike[str],
    *,
    width: str | float | None = None,
    height: str | float | None = None,
    dpi: float | None = None,
    font_size: float | None = None,
    font: str | None = None,
    columns: int | None = None,
    title: str | None = None,
    black_and_white: bool | None = None,
    semicolons: bool = False,
    log: bool | Words | None = None,
    x_range: RangeOption = None,
    y_range: RangeOption = None,
    toggle: Words = (),
    vary: VaryOption = (),
    show: Words = (),
    x_label: LabelOption = None,
    y_label: LabelOption = None,
    label: LabelOption = None,
    colour: LabelOption = None,
    color: LabelOption = None,
    caption: str | os.PathLike[str] | None = None,
) -> None:
    """Write a chart, or several as lettered panels, to a figure file or a CSV file.

    A chart's caveats are printed under the figure. For a CSV file, they are logged as warnings.
    So is any character that no installed font can draw.

    The options from `log` to `color` act on every panel. A letter in front picks one panel, as in
    ``x_range="b:0:100"``, ``y_label="b:cases"`` or ``log="b"``. To give several, use a list.

    Parameters
    ----------
    scenario : Scenario
        The scenario to draw, as `load` returns it.
    chart : str or sequence of str
        A chart's name, such as "trajectories". Several names, in a list or joined by commas, make
        a figure of up to 10 panels. A CSV file holds one chart. The name "figure" stands for the
        figure that the scenario carries, which the other options then change.
    path : str or path-like
        The file to write. Its suffix chooses the format: .png, .svg, .pdf or .csv.
    width, height : str or float, optional
        A length such as "85mm" or "3.5in", or a number of millimetres. By default, the figure is
        140 mm wide (178 mm with several panels), and as tall as it needs, up to a printed page.
    dpi : float, default 300
        The resolution of a PNG, in dots per inch.
    font_size : float, optional
        In points. By default, it is in proportion to a panel's width.
    font : {"sans", "serif"}, default "sans"
        The style of type.
    columns : int, optional
        The number of panels in a row.
    title : str, optional
        A heading above the figure.
    black_and_white : bool, default False
        Tell the lines apart by their dashes instead of their colours.
    semicolons : bool, default False
        Write CSV with semicolons and decimal commas.
    log : bool or str, default False
        Use a logarithmic axis, or a logarithmic range for `vary`.
    x_range, y_range : (float, float) or str, optional
        The limits of the axes.
    toggle : iterable of str, optional
        The series to hide, or to show if they are hidden by default, such as ["S", "R"].
    vary : str, iterable of str, or mapping, optional
        What a sweep varies, as "KEY=FROM:TO" or ``{"R0": (0.5, 3)}``. A map takes two.
    show : str or iterable of str, optional
        A variant of the chart, such as "incidence", "endemic" or "S:E".
    x_label, y_label : str, optional
        The labels of the axes. They are plain text, in any script.
    label : mapping, str or iterable of str, optional
        New names for series in the legend, as ``{"I": "cases"}`` or "I=cases".
    colour, color : mapping, str or iterable of str, optional
        New colours for series, as ``{"I": "#0072b2"}`` or "I=#0072b2".
    caption : str or path-like, optional
        A text file to write a caption to, with the model, its numbers and any caveat.

    Returns
    -------
    None
        The file is written whole or not at all.

    Raises
    ------
    InputError
        If an option is not valid, the scenario has no such chart, or the file cannot be written.

    Examples
    --------
    >>> scenario = seirgui.load("flu.seir")
    >>> seirgui.export(scenario, ["kernel", "trajectories"], "flu.pdf", width="178mm")
    >>> seirgui.export(scenario, "bifurcation", "levels.csv", vary="R0=0.5:3")
    """
    file_format = format_of(Path(path))
    options = FigureOptions(
        width=width,
        height=height,
        dpi=dpi,
        font_size=font_size,
        font=font,
        columns=columns,
        title=title,
        black_and_white=black_and_white,
        log=log,
        x_range=x_range,
        y_range=y_range,
        toggle=toggle,
        vary=vary,
        show=show,
        x_label=x_label,
        y_label=y_label,
        label=label,
        colour=colour,
        color=color,
    )
    if caption is not None and Path(caption).resolve() == Path(path).resolve():
        raise InputError("give the caption a file of its own, such as caption.txt", "caption")
    study = Study(scenario)
    figure, charts = build_figure(study, chart, options, runs=file_format != "csv")
    if file_format == "csv" and len(charts) > 1:
        raise InputError(f"a CSV file holds one chart, and a figure 1 to {MAX_PANELS}", "chart")
    data = file_bytes(figure, charts, scenario, file_format, semicolons)
    contents = {Path(path): data}
    if caption is not None:
        contents[Path(caption)] = caption_of(study, figure, charts).encode()
    write_together(contents)
    notes = caveats_of(charts[0]) if file_format == "csv" else []
    for note in filter(None, [*notes, font_warning(figure, charts, file_format)]):
        CAVEAT_LOG.warning("%s", note)


def font_warning(figure: SavedFigure, charts: Sequence[Chart], file_format: str) -> str:
    """Say which characters the file shows as boxes, if any. An SVG's viewer has its own fonts."""
    if file_format not in ("png", "pdf"):
        return ""
    from seirgui.files.figure.fonts import missing_glyphs_warning

    return missing_glyphs_warning(charts, figure.font, figure.title)


def format_of(path: Path) -> str:
    """Return the format that a file's suffix asks for: `png`, `svg`, `pdf` or `csv`."""
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in (*FIGURE_FORMATS, "csv"):
        raise InputError(f"{quoted(path.name)} must end in .png, .svg, .pdf or .csv")
    return file_format


def file_bytes(
    figure: SavedFigure,
    charts: Sequence[Chart],
    scenario: Scenario,
    file_format: str,
    semicolons: bool = False,
) -> bytes:
    """Return the contents of a figure file, or of the first chart's CSV file.

    A PNG carries the scenario with this figure, in place of any other that the scenario has.
    """
    if file_format == "csv":
        return csv_bytes(charts[0].table(), semicolons)
    from seirgui.files.figure.layout import render

    chunks = png_chunks(replace(scenario, figure=figure)) if file_format == "png" else {}
    return render(charts, page_for(figure, charts), file_format, chunks)


def export_all(
    study: Study,
    figures: Mapping[str, SavedFigure],
    folder: Path,
    file_format: str,
    semicolons: bool,
    job: Job,
) -> list[str]:
    """Write the scenario into a folder, with a figure and a CSV file of every chart.

    `figures` holds the figure of each chart, by its name.
    Return one line for each chart that had to be left out, with the reason.
    """
    contents = {"scenario.seir": dumps(study.scenario).encode()}
    left_out = []
    figures = {name: figures[name] for name in CHARTS}
    if kernel := figures.get("kernel"):  # the immunity curve has files of its own
        if IMMUNITY.key in kernel.panels[0].show:
            figures["kernel"] = kernel.with_panel(0, Panel("kernel"))
        if study.scenario.curves.get(IMMUNITY.key, LIFELONG) != LIFELONG:
            figures[IMMUNITY.key] = kernel.with_panel(0, Panel("kernel", show=(IMMUNITY.key,)))
    for done, (name, figure) in enumerate(figures.items()):
        job.report(done / len(figures))
        spec = CHARTS[figure.panels[0].chart]
        if spec.stochastic and not study.scenario.one(StochasticSettings):
            continue
        try:
            charts = build_charts(study, figure, job.quiet())
            files = {
                f: file_bytes(figure, charts, study.scenario, f, semicolons)
                for f in (file_format, "csv")
            }
        except InputError as error:
            if not isinstance(error, NotApplicable):
                left_out.append(f"{spec.title}: {error}")
            continue
        contents |= {f"{name}.{suffix}": data for suffix, data in files.items()}
    job.check()
    write_folder(folder, contents)
    return left_out


def write_run(study: Study, folder: Path, semicolons: bool = False) -> None:
    """Write the files of `seirgui run`: trajectories.csv and summary.json."""
    trajectories = csv_bytes(Run(study.system), semicolons)
    summary = study.summary()
    if math.isinf(summary["R0"]):  # JSON has no infinity
        summary["R0"] = None
    write_folder(folder, {"trajectories.csv": trajectories, "summary.json": _json_bytes(summary)})


def write_ensemble(runs: Ensemble, folder: Path, semicolons: bool = False) -> None:
    """Write the files of `seirgui ensemble`: runs.csv, ensemble.csv and summary.json."""
    summary = {
        "extinction_probability": runs.extinction_probability,
        "large_outbreaks": runs.large_outbreaks,
    }
    files = {
        "runs.csv": csv_bytes(runs.by_run, semicolons),
        "ensemble.csv": csv_bytes(runs.by_time, semicolons),
        "summary.json": _json_bytes(summary),
    }
    write_folder(folder, files)


def _json_bytes(summary: Mapping[str, object]) -> bytes:
    return (json.dumps(summary, indent=2) + "\n").encode()
