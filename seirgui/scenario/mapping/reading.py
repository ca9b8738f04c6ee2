"""Builds a Scenario from the tables of a scenario file, and names the cause of any fault."""

from collections.abc import Iterable, Iterator
from dataclasses import MISSING
from typing import Any

from seirgui.scenario.curves import TAILS, Curve, Gamma
from seirgui.scenario.errors import (
    InputError,
    checked_choice,
    choice_named,
    keys_within,
    quoted,
    suggestion,
)
from seirgui.scenario.limits import MAX_PINS
from seirgui.scenario.mapping.density_parameters import OTHER_PARAMETERS, with_mean_and_sd
from seirgui.scenario.mapping.tables import (
    FORMAT,
    Tables,
    file_fields,
    printable_key,
    table_at,
    table_list_at,
)
from seirgui.scenario.mapping.writing import has_current_fit
from seirgui.scenario.models import MODELS, CurveRole
from seirgui.scenario.observed import Observed
from seirgui.scenario.registry import SECTIONS
from seirgui.scenario.saved_figure import MAX_PANELS, Panel, SavedFigure
from seirgui.scenario.saved_fit import SavedFit
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.scenario import Pin, Scenario
from seirgui.scenario.sections import Section
from seirgui.scenario.validation import check_table_is_allowed

_MODEL_TABLES = ("parameters", "initial", "run")
_TEXT_KEYS = ("title", "notes", "time_unit")
_R0_IS_NO_KEY = (
    "a scenario file holds the transmission rate, from which R₀ follows; to choose R₀, use the "
    "key R0 by itself, as in --set R0=2, or R0=2 in Python"
)


def from_tables(tables: Tables) -> Scenario:
    """Return the scenario that these tables describe, or raise an InputError."""
    version = _required(tables, "format", "format = 1")
    if type(version) is not int or version < 1:
        raise InputError(f"{quoted(version)} is not allowed; write format = 1", "format")
    if version > FORMAT:
        raise InputError(
            f"this file has format {quoted(version)}, and this seirgui reads up to format "
            f"{FORMAT}; install a newer seirgui",
            "format",
        )
    extra_keys = ("format", "observed", "pins", "view", "start_date", "figure", "fit")
    scenario = _read_scenario(tables, extra_keys)
    if has_current_fit(scenario):
        _check_fit_suits(scenario)
    return scenario


def _read_scenario(tables: Tables, extra_keys: tuple[str, ...]) -> Scenario:
    """Read a whole file or one pin, which differ in the `extra_keys` that they allow."""
    model_name = _required(tables, "model", 'model = "seir"')
    if choice_named(model_name, ["seirs"], plurals=False):
        raise InputError(
            'SEIRS is the seir model with waning immunity; write model = "seir", and add an '
            '[immunity] table with shape = "duration" and a mean, such as mean = 120',
            "model",
        )
    # SEIS is another model, and not a plural.
    model = MODELS[checked_choice(model_name, MODELS, "model", plurals=False)]
    for key in tables:
        check_table_is_allowed(model, key)
    curve_keys = [role.key for role in model.curves]
    model_keys = [*model.quantities, *(option.key for option in model.choices)]
    top_keys = ["model", *_TEXT_KEYS, *_MODEL_TABLES, *curve_keys, *SECTIONS, *extra_keys]
    _refuse_unknown(tables, top_keys, elsewhere=model_keys)
    given = {
        f"{table}.{name}": value
        for table in _MODEL_TABLES
        for name, value in table_at(tables, table).items()
    }
    _refuse_unknown(given, model_keys)
    tables = dict(tables)
    for option in model.choices:  # a curve's options stand in that curve's table
        name = option.key.rpartition(".")[2]
        if option.curve and name in table_at(tables, option.curve):
            tables[option.curve] = table_at(tables, option.curve)
            given[option.key] = tables[option.curve].pop(name)
    return Scenario(
        model,
        values={key: value for key, value in given.items() if key in model.quantities},
        curves={role.key: _read_curve(role, tables) for role in model.curves},
        choices={key: value for key, value in given.items() if key not in model.quantities},
        observed=_read_observed(table_at(tables, "observed")) if "observed" in tables else None,
        view=_read_view(table_at(tables, "view")),
        tables=tuple(_read_sections(tables)),
        pins=_read_pins(tables.get("pins", [])),
        start_date=tables.get("start_date"),
        figure=_read_figure(table_at(tables, "figure")) if "figure" in tables else None,
        fit=_read_fit(table_at(tables, "fit")) if "fit" in tables else None,
        **{key: tables[key] for key in _TEXT_KEYS if key in tables},
    )


def _read_curve(role: CurveRole, tables: Tables) -> Curve:
    if role.key not in tables and not role.required:
        return role.default
    _required(tables, role.key, f"an [{role.key}] table")
    entries, shapes = table_at(tables, role.key), role.shapes_by_name
    with keys_within(role.key):
        if "shape" not in entries:  # it may be there, but misspelt
            known = {"shape", *OTHER_PARAMETERS}.union(*map(file_fields, role.shapes))
            _refuse_unknown(entries, known)
            if role.implied_shape and entries.keys() <= file_fields(role.implied_shape).keys():
                entries["shape"] = role.implied_shape.shape
        if Gamma in role.shapes:
            entries = with_mean_and_sd(entries)
        shape = checked_choice(_required(entries, "shape", 'shape = "points"'), shapes, "shape")
        del entries["shape"]
        _check_fields(shapes[shape], entries)
        if choice_named(entries.get("tail"), TAILS) == "decay":
            _required(entries, "tail_rate", "the rate at which the tail decays")
        return shapes[shape](**entries)


def _read_sections(tables: Tables) -> Iterator[Section]:
    for key, kind in SECTIONS.items():
        if key not in tables:
            continue
        listed = table_list_at(tables, key) if kind.max_count > 1 else [table_at(tables, key)]
        kind.check_count(len(listed))
        for number, entries in enumerate(listed, 1):
            with keys_within(f"{key}.{number}" if kind.max_count > 1 else key):
                _check_fields(kind, entries)
                section = kind(**entries)
            yield section


def _read_observed(entries: Tables) -> Observed:
    with keys_within("observed"):
        _check_fields(Observed, entries)
    return Observed(**entries)


def _read_view(entries: Tables) -> SavedView:
    with keys_within("view"):
        _check_fields(SavedView, entries)
        return SavedView(**entries)


def _read_figure(entries: Tables) -> SavedFigure:
    with keys_within("figure"):
        _check_fields(SavedFigure, entries)
        panels = []
        # One past the limit is enough for the figure to refuse them.
        for number, entry in enumerate(table_list_at(entries, "panels")[: MAX_PANELS + 1], 1):
            with keys_within(f"panels.{number}"):
                _check_fields(Panel, entry)
                panels.append(Panel(**entry))
        entries["panels"] = tuple(panels)
        return SavedFigure(**entries)


def _read_fit(entries: Tables) -> SavedFit:
    with keys_within("fit"):
        _check_fields(SavedFit, entries)
        return SavedFit(**entries)


def _check_fit_suits(scenario: Scenario) -> None:
    """Check that the scenario has the numbers and the rows of data that its fit speaks of."""
    fit = scenario.fit
    assert fit is not None
    with keys_within("fit"):
        for key in (*fit.estimates, *fit.bounds, *fit.suggested):
            scenario.quantity(key)
        rows = len(scenario.observed.times) if scenario.observed else 0
        if not rows or len(fit.band_low) != rows:
            raise InputError(f"give one number for each of the {rows} rows of data", "band_low")


def _read_pins(entries: object) -> tuple[Pin, ...]:
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("write each pinned run as a [[pins]] table", "pins")
    if len(entries) > MAX_PINS:
        raise InputError(f"at most {MAX_PINS} runs can be pinned; remove some", "pins")
    pins = []
    for number, entry in enumerate(entries, 1):
        with keys_within(f"pins[{number}]"):
            visible = entry.get("visible", True)
            if not isinstance(visible, bool):
                raise InputError(f"{quoted(visible)} is not allowed; use true or false", "visible")
            scenario = _read_scenario(entry, ("name", "visible"))
        pins.append(Pin(entry.get("name", f"Run {number}"), scenario, visible))
    return tuple(pins)


def _check_fields(kind: type, entries: Tables) -> None:
    """Check that a table has every required field of this dataclass, and no other key."""
    known = file_fields(kind)
    _refuse_unknown(entries, known)
    for name, field in known.items():
        if field.default is MISSING and field.default_factory is MISSING:
            _required(entries, name, f"{name} = …")


def _required(entries: Tables, key: str, example: str) -> Any:
    if key not in entries:
        raise InputError(f"it is missing; add {example}", key)
    return entries[key]


def _refuse_unknown(entries: Tables, known: Iterable[str], elsewhere: Iterable[str] = ()) -> None:
    """Refuse the first unknown key. `elsewhere` holds keys of other tables, to suggest too."""
    names = list(known)
    for key in entries:
        if key not in names:
            table, dot, name = key.rpartition(".")
            if choice_named(name, ["R0", "R_0"]):
                raise InputError(_R0_IS_NO_KEY, printable_key(key))
            siblings = [each.removeprefix(table + dot) for each in names if each.startswith(table)]
            moved = [each for each in (*names, *elsewhere) if each.endswith(f".{name}")]
            hint = f"did you mean '{moved[0]}'?" if moved else suggestion(name, siblings)
            raise InputError(f"this key is not known; {hint}", printable_key(key))
