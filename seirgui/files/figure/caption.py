"""A figure's caption: what each panel shows, the model, every number, and any caveat."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from seirgui import __version__
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Axis, Chart
from seirgui.charts.models import presentation_of
from seirgui.files.figure.footnotes import footnotes
from seirgui.files.figure.views import view_of
from seirgui.scenario.curves import Curve, Formula, Points
from seirgui.scenario.given_names import distinct_name, with_given_name
from seirgui.scenario.interventions import Contacts
from seirgui.scenario.models import CurveRole
from seirgui.scenario.observed import OBSERVABLES
from seirgui.scenario.quantity import Dimension, Quantity, rounded
from seirgui.scenario.saved_figure import PANEL_LETTERS, Panel, SavedFigure
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.sections import Section
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.fitting.methods import METHODS
from seirgui.solver.variables import R0, variables
from seirgui.verdict.fit import warning_text

_DIGITS = 6
_ESTIMATE_DIGITS = 4
_MAX_LISTED = 30  # points of a curve, or interventions of one kind

_CSV_ROWS = "run.samples"  # the one number that never changes a figure

# A chart that is not listed goes by its title.
_SUBJECTS = {
    "kernel": "The model's input curve",
    "trajectories": "The epidemic over time",
    "roots": "Characteristic roots",
    "loci": "Paths of the characteristic roots as one parameter varies",
    "envelope": "The envelope whose tangents are the endemic states",
    "lyapunov": "The Lyapunov functional along the run",
    "bifurcation": "The long-run outcome as one parameter varies",
    "phase": "Phase portrait",
    "ages": "The epidemic by time and age of infection",
    "map": "One outcome as two parameters vary",
    "outbreaks": "Stochastic runs",
    "sizes": "Sizes of the stochastic outbreaks",
    "flow": "Flow diagram of the model",
}
_MODEL_TABLES = {"parameters": "Parameters", "initial": "Initial state", "run": "Run"}


def caption_of(study: Study, figure: SavedFigure, charts: Sequence[Chart]) -> str:
    """Write the caption of a figure as plain text, with one paragraph to a line."""
    scenario = study.scenario
    title = (figure.title or scenario.title).strip()
    shown = [_full_stop(title)] if title else []
    for letter, panel, chart in zip(PANEL_LETTERS, figure.panels, charts, strict=False):
        text = _panel_text(scenario, panel, chart)
        shown.append(f"({letter}) {text}" if len(charts) > 1 else text)
    paragraphs = [
        " ".join(shown),
        " ".join(_input_sentences(scenario, study.system.r0)),
        " ".join(_data_sentences(study)),
        *_pin_paragraphs(study),
        " ".join(map(_full_stop, footnotes(charts))),
        f"Made with seirgui {__version__}.",
    ]
    return "".join(" ".join(text.split()) + "\n" for text in paragraphs if text)


def _full_stop(text: str) -> str:
    return text if text.endswith((".", "?", "!", "。")) else f"{text}."


# What is shown


def _panel_text(scenario: Scenario, panel: Panel, chart: Chart) -> str:
    text = _SUBJECTS.get(panel.chart, CHARTS[panel.chart].title)
    if chart.x.label and chart.y.label:
        text += f": {_axis_text(chart.y)} against {_axis_text(chart.x)}"
    if chart.scale:
        text += f", with {_axis_text(chart.scale)} as the colour scale"
    sentences = [f"{text}."]
    if series := [layer.label for layer in chart.legend if chart.shows(layer)]:
        sentences.append(f"Legend: {'; '.join(series)}.")
    if chart.right:
        sentences.append(f"Right-hand axis: {chart.right.label}.")
    if chart.strip:
        sentences.append(f"Below it: {chart.strip.y.label}.")
    for side in chart.sides:
        sentences.append(f"Small plot: {_axis_text(side.y)} against {_axis_text(side.x)}.")
    for sweep in view_of(panel).sweeps[: CHARTS[panel.chart].sweeps]:
        quantity = with_given_name(variables(scenario)[sweep.key], scenario)
        high = _amount(quantity, sweep.high, scenario)
        sentences.append(f"Varied: {quantity.label}, from {_number(sweep.low)} to {high}.")
    if CHARTS[panel.chart].stochastic and not scenario.one(StochasticSettings):
        sentences.append(_section_text(StochasticSettings.key, StochasticSettings(), scenario))
    return " ".join(sentences)


def _axis_text(axis: Axis) -> str:
    if axis.knee:
        return f"{axis.label} on a scale that is stretched near zero"
    return f"{axis.label} on a logarithmic scale" if axis.log else axis.label


# The inputs


def _number(value: float, digits: int = _DIGITS) -> str:
    return rounded(value, digits)


def _amount(quantity: Quantity, value: float, scenario: Scenario, digits: int = _DIGITS) -> str:
    """Write a value with its unit."""
    if math.isinf(value):
        return quantity.infinity_text if quantity.dimension is Dimension.TIME else _number(value)
    if quantity.dimension is Dimension.SHARE:
        return _number(value, digits)
    unit = quantity.unit_in(scenario.time_unit)
    if value == 1:
        unit = unit.replace("people", "person").replace(
            f"{scenario.time_unit}s", scenario.time_unit
        )
    unit = scenario.view.worded(unit)
    return f"{_number(value, digits)} {unit}".strip()


def _statement(quantity: Quantity, value: float, scenario: Scenario) -> str:
    return f"{scenario.view.worded(quantity.label)} = {_amount(quantity, value, scenario)}"


def _input_sentences(scenario: Scenario, r0: float) -> list[str]:
    """State the model and all its inputs, in one sentence for each table of the scenario."""
    model = scenario.model
    citation = presentation_of(scenario).citation or f"the {model.name} model of {model.paper}"
    if scenario.immunity_of("recovered") or scenario.immunity_of("vaccinated"):
        citation += ", extended with waning immunity"
    sentences = [f"Model: {citation}."]
    r0_text = f"The basic reproduction number is R₀ = {_number(r0, _ESTIMATE_DIGITS)}"
    if scenario.has_schedule:
        r0_text += ", before any intervention or season is counted"
    sentences.append(f"{r0_text}.")
    for table, heading in _MODEL_TABLES.items():
        statements = [
            _statement(quantity, scenario[key], scenario)
            for key, quantity in model.quantities.items()
            if key.startswith(f"{table}.") and key != _CSV_ROWS
        ]
        statements += _choice_statements(scenario, table)
        sentences.append(f"{heading}: {'; '.join(statements)}.")
    for role in model.curves:
        if role.required or scenario.curves[role.key] != role.default:
            statements = [_curve_text(role, scenario), *_choice_statements(scenario, role.key)]
            sentences.append(f"{_capitalised(role.name)} {role.symbol}: {'; '.join(statements)}.")
    sentences += _section_sentences(scenario)
    if scenario.start_date:
        sentences.append(f"Time 0 is {scenario.start_date.isoformat()}.")
    return sentences


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _choice_statements(scenario: Scenario, table: str) -> list[str]:
    return [
        f"{option.name}: {option.labels[scenario.choices[option.key]]}"
        for option in scenario.model.choices
        if option.key.startswith(f"{table}.")
        and (option.file_format == 1 or scenario.choices[option.key] != option.default)
    ]


def _curve_text(role: CurveRole, scenario: Scenario) -> str:
    curve: Curve = scenario.curves[role.key]
    time_unit = f"{scenario.time_unit}s"
    unit = scenario.view.worded(role.unit.format(t=scenario.time_unit))
    units = f"ages in {time_unit}; unit of the values: {unit or 'none'}"
    if isinstance(curve, Points):
        points = _points_text(curve.ages, curve.values)
        parts = [f"{curve.interpolation} interpolation through {points} ({units})"]
        parts.append(f"tail after the last point: {curve.tail}")
    elif isinstance(curve, Formula):
        parts = [f"the formula {curve.formula} ({units})"]
    else:
        parts = [f"{curve.shape} shape"]
    for key, quantity in scenario.quantities().items():
        if key.startswith(f"{role.key}."):
            parts.append(_statement(quantity, scenario[key], scenario))
    return "; ".join(parts)


def _points_text(positions: Sequence[float], values: Sequence[float]) -> str:
    if len(positions) > _MAX_LISTED:
        span = f"from {_number(positions[0])} to {_number(positions[-1])}"
        return f"{len(positions)} points {span}, which the scenario file lists"
    pairs = (f"({_number(x)}, {_number(y)})" for x, y in zip(positions, values, strict=True))
    return "the points " + ", ".join(pairs)


def _section_sentences(scenario: Scenario) -> Iterator[str]:
    """State the interventions, the seasons, the reporting and the stochastic settings."""
    counts: dict[str, int] = {}
    for path, section in scenario.paths().items():
        counts[section.key] = counts.get(section.key, 0) + 1
        if counts[section.key] <= _MAX_LISTED:
            yield _section_text(path, section, scenario)
    for key, count in counts.items():
        if count > _MAX_LISTED:
            yield f"The scenario file lists {count - _MAX_LISTED} more {key}."


def _section_text(path: str, section: Section, scenario: Scenario) -> str:
    heading = _capitalised(section.title_at(path))
    if name := getattr(section, "name", "").strip():
        heading += f" ({name})"
    statements = [
        _statement(quantity, getattr(section, quantity.key), scenario)
        for quantity in section.quantities
    ]
    if isinstance(section, Contacts):
        points = _points_text(section.times, section.values)
        units = f"time in {scenario.time_unit}s, contacts as a multiple of the usual"
        statements.append(f"{section.interpolation} interpolation through {points} ({units})")
    return f"{heading}: {'; '.join(statements)}."


def _data_sentences(study: Study) -> Iterator[str]:
    """Describe the observed data, and the fit to them if this is still the fitted scenario."""
    scenario = study.scenario
    observed = scenario.observed
    if observed is None:
        return
    count = sum(value is not None for value in observed.values)
    what = scenario.view.worded(OBSERVABLES[observed.measures])
    span = f"from {scenario.time_unit} {_number(observed.times[0])}"
    yield f"Data: {count} observations of {what}, {span} to {_number(observed.times[-1])}."
    fit = study.fit
    if fit is None or not fit.is_current_for(scenario):
        return
    estimates = []
    others = [each for each in fit.estimates if each.quantity.key != R0.key]
    for quantity, value, low, high in (fit.r0, *others):
        if low < high:
            amount = _amount(quantity, value, scenario, _ESTIMATE_DIGITS)
            interval = f"{_number(low, _ESTIMATE_DIGITS)} to {_number(high, _ESTIMATE_DIGITS)}"
            label = with_given_name(quantity, scenario).label
            estimates.append(f"{label} = {amount} ({interval})")
    method = METHODS[fit.method]
    yield f"Fitted ({method}), with 95% confidence intervals: {'; '.join(estimates)}."
    for warning in fit.warnings:
        yield scenario.view.worded(warning_text(warning, fit.scenario))


def _pin_paragraphs(study: Study) -> Iterator[str]:
    """Say how each visible pinned run differs from the scenario."""
    own = _input_sentences(study.scenario, study.system.r0)
    for name, pinned in study.pins:
        in_same_words = replace(pinned.scenario, view=study.scenario.view)
        theirs = _input_sentences(in_same_words, pinned.system.r0)
        differences = [sentence for sentence in theirs if sentence not in own]
        paths = pinned.scenario.paths()
        own_paths = study.scenario.paths()
        lacking = [distinct_name(path, study.scenario) for path in own_paths if path not in paths]
        lacking += [
            role.name
            for role in study.scenario.model.curves
            if not role.required
            and pinned.scenario.curves.get(role.key) == role.default
            and study.scenario.curves[role.key] != role.default
        ]
        if lacking:
            differences.append(f"It is without this scenario's {', '.join(lacking)}.")
        if differences:
            yield f"The pinned run “{name}” differs as follows. {' '.join(differences)}"
        else:
            yield f"The pinned run “{name}” has the same inputs."
