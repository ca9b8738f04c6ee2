"""The immutable description of an epidemic. Every edit makes a new, valid Scenario."""

import copy
import functools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, TypeVar, cast

from seirgui.scenario import validation
from seirgui.scenario.curves import Curve
from seirgui.scenario.curves.base import LEVEL
from seirgui.scenario.errors import (
    InputError,
    check_text,
    checked_choice,
    keys_within,
    quoted,
    suggestion,
)
from seirgui.scenario.frozen import FrozenDict
from seirgui.scenario.interventions import Intervention
from seirgui.scenario.interventions.effects import Effect
from seirgui.scenario.limits import MAX_PINS
from seirgui.scenario.models import R0, CurveRole, Model
from seirgui.scenario.models.immunity import APPLIES_TO, IMMUNITY, LIFELONG
from seirgui.scenario.models.renewal import HISTORY, PAST, UNDER_WAY
from seirgui.scenario.observed import Observed
from seirgui.scenario.quantity import TIME_UNITS, Quantity
from seirgui.scenario.registry import sections_by_path
from seirgui.scenario.reporting import COMPLETE_REPORTING, Reporting
from seirgui.scenario.saved_figure import SavedFigure
from seirgui.scenario.saved_fit import SavedFit
from seirgui.scenario.saved_view import SavedView
from seirgui.scenario.sections import Section
from seirgui.scenario.units import Conversion
from seirgui.scenario.validation import check_type

_Section = TypeVar("_Section", bound=Section)
_Effect = TypeVar("_Effect", bound=Effect)


@dataclass(frozen=True)
class Pin:
    """An earlier run, kept for comparison."""

    name: str
    scenario: "Scenario"
    visible: bool = True

    def __post_init__(self) -> None:
        check_text(self.name, "pins.name")
        check_type(self.scenario, Scenario, "pins")
        check_type(self.visible, bool, "pins.visible")
        run = self.scenario
        has_extras = run.observed or run.pins or run.start_date or run.figure or run.fit
        if has_extras or run.view != SavedView():
            # A pin's table in a file has no place for these.
            bare = replace(run.bare(), title=run.title, notes=run.notes)
            object.__setattr__(self, "scenario", bare)


@dataclass(frozen=True)
class Scenario:
    """A model with all of its inputs: parameters, curves, interventions and data.

    Get one from `seirgui.create`, `seirgui.example` or `seirgui.load`. A scenario is always valid,
    and cannot be changed in place. Read a number as ``scenario[key]``, and make a changed copy
    with `with_values`.

    Examples
    --------
    >>> scenario = seirgui.load("flu.seir")
    >>> milder = scenario.with_values({"R0": 0.8 * scenario["R0"]})
    """

    model: Model
    values: Mapping[str, float]  # the model's numbers, by key
    curves: Mapping[str, Curve] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    time_unit: str = "day"
    title: str = ""
    notes: str = ""
    observed: Observed | None = None
    pins: tuple[Pin, ...] = ()
    view: SavedView = field(default_factory=SavedView)
    tables: tuple[Section, ...] = ()  # the optional sections, such as the interventions
    start_date: date | None = None  # the date of time 0
    # These two were made from the scenario, so scenarios that differ only in them are equal.
    figure: SavedFigure | None = field(default=None, compare=False)
    fit: SavedFit | None = field(default=None, compare=False)  # perhaps of earlier inputs
    _effects: validation.EffectsByType = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def __post_init__(self) -> None:
        check_type(self.model, Model, "model")
        check_text(self.title, "title")
        check_text(self.notes, "notes")
        check_type(self.view, SavedView, "view")
        if self.observed is not None:
            check_type(self.observed, Observed, "observed")
        if self.figure is not None:
            check_type(self.figure, SavedFigure, "figure")
        if self.fit is not None:
            check_type(self.fit, SavedFit, "fit")
        # The dataclass is frozen, so the checked copies are stored through vars().
        vars(self).update(
            values=validation.checked_values(self.model, self.values),
            curves=validation.checked_curves(self.model, self.curves),
            choices=validation.checked_choices(self.model, self.choices),
            time_unit=checked_choice(self.time_unit, TIME_UNITS, "time_unit"),
            pins=_checked_pins(self.pins),
            start_date=validation.checked_start_date(self.start_date),
        )
        if self.tables != ():
            sections = validation.checked_sections(self.model, self.tables, self["run.end"])
            effects = validation.checked_effects(self.model, sections)
            vars(self).update(tables=sections, _effects=effects)
        self.model.check(self.values, self.choices)
        if self.is_under_way and self.curves[HISTORY.key].peak > 0:
            raise InputError(
                "an outbreak that is already under way makes its own history; remove the history "
                "curve, or start with no outbreak yet",
                PAST.key,
            )

    # The modules that these methods import need this class, so they cannot be imported above.

    def __repr__(self) -> str:
        from seirgui.scenario.description import description

        return description(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the tables of the scenario's file, as new dictionaries and lists.

        Examples
        --------
        >>> tables = seirgui.example("measles").to_dict()
        >>> tables["initial"]["E"] = 50
        >>> changed = seirgui.create(**tables)
        """
        from seirgui.scenario.mapping.changes import plain_dict

        return plain_dict(self)

    def _with_tables_and_numbers(self, changes: Mapping[str, Any]) -> "Scenario | None":
        """Make changes that include whole tables or texts. Return None if these include none."""
        from seirgui.scenario.mapping.changes import ENTRY_KEYS, with_entries

        if ENTRY_KEYS.isdisjoint(changes):
            return None
        first = {key: changes[key] for key in changes if key in ENTRY_KEYS or key in self.values}
        changed = with_entries(self, first)
        return changed.with_values({key: changes[key] for key in changes if key not in first})

    # Numbers

    def __getitem__(self, key: str) -> float:
        """Return one of the scenario's numbers.

        Parameters
        ----------
        key : str
            A key as in a scenario file or after ``--set``, such as ``"parameters.recovery"``,
            ``"infectivity.mean"`` or ``"restrictions.1.start"``. ``"R0"`` gives the basic
            reproduction number.

        Returns
        -------
        float
            The value, in the scenario's time unit.

        Raises
        ------
        InputError
            If the scenario has no such number.

        Examples
        --------
        >>> scenario = seirgui.load("flu.seir")
        >>> mean_latency = 1 / scenario["parameters.progression"]
        """
        if key in self.values:
            return self.values[key]
        if key == R0.key:
            return self._basic_reproduction_number(self.values)
        self.quantity(key)  # raises if there is no such key
        path, _, name = key.rpartition(".")
        if path in self.curves:
            return self.curves[path].number(name)
        return float(getattr(self._settable_sections()[path], name))

    def with_values(self, changes: Mapping[str, Any]) -> "Scenario":
        """Return a copy of the scenario with some numbers, or whole tables, changed.

        The changes are made together, so only the result has to be valid.

        Parameters
        ----------
        changes : mapping
            New values, under the keys that ``scenario[key]`` takes. ``"R0"`` is applied last: it
            scales transmission to give that basic reproduction number. The name of a table, such
            as ``"infectivity"``, replaces that table with anything that `seirgui.create` takes
            for it, or with None removes it.

        Returns
        -------
        Scenario
            The changed copy. The original stays as it is.

        Raises
        ------
        InputError
            If a key is not known, or a value is not allowed.

        Examples
        --------
        >>> scenario = seirgui.load("flu.seir")
        >>> changed = scenario.with_values({"parameters.recovery": 0.3, "R0": 1.5})
        >>> round(changed["R0"], 6)
        1.5
        >>> peaked = scenario.with_values({"infectivity": ([0, 2, 6], [0, 1, 0])})
        """
        if not isinstance(changes, Mapping):
            raise InputError(f"{quoted(changes)} is not a dictionary, such as {{'R0': 2}}")
        if R0.key in changes:
            others = {key: value for key, value in changes.items() if key != R0.key}
            changed = self.with_values(others) if others else self
            transmission_key = self.model.transmission_key
            r0_per_level = changed._basic_reproduction_number(
                {**changed.values, transmission_key: 1.0}
            )
            return changed.with_values(
                {transmission_key: level_for_r0(changes[R0.key], r0_per_level)}
            )
        has_only_model_numbers = changes.keys() <= self.values.keys()
        if has_only_model_numbers and "run.end" not in changes:
            return self._with_model_numbers(changes)
        if not has_only_model_numbers and (rebuilt := self._with_tables_and_numbers(changes)):
            return rebuilt
        if shaped := self._with_implied_shapes(changes):
            return shaped.with_values(changes)

        values = dict(self.values)
        numbers_by_path: dict[str, dict[str, Any]] = {}
        for key, value in changes.items():
            if key in values:
                values[key] = value
            else:
                path, _, name = key.rpartition(".")
                numbers_by_path.setdefault(path, {})[name] = self.quantity(key).checked(value)
        curves = dict(self.curves)
        sections = self.paths()
        for path, numbers in numbers_by_path.items():
            with keys_within(path):
                if path in curves:
                    curves[path] = replace(curves[path], **numbers)
                else:
                    # Only `reporting` can be set while the scenario has no such section.
                    sections[path] = replace(sections.get(path, COMPLETE_REPORTING), **numbers)
        return replace(self, values=values, curves=curves, tables=tuple(sections.values()))

    def _with_model_numbers(self, changes: Mapping[str, float]) -> "Scenario":
        """Return a changed copy, checking only what can have changed. A map makes thousands.

        The run's end may not be among the changes, because the sections are checked against it.
        """
        quantities = self.model.quantities
        checked = {key: quantities[key].checked(value) for key, value in changes.items()}
        changed = copy.copy(self)
        vars(changed).update(values=FrozenDict({**self.values, **checked}))
        self.model.check(changed.values, self.choices)
        return changed

    def _with_implied_shapes(self, changes: Mapping[str, float]) -> "Scenario | None":
        """Give a curve its implied shape if its mean is being set while it has no table yet."""
        for role in self.model.curves:
            key = f"{role.key}.mean"
            if role.implied_shape and key in changes and self.curves[role.key] == role.default:
                with keys_within(role.key):
                    fields: dict[str, Any] = {"mean": changes[key]}
                    curve = role.implied_shape(**fields)
                return self.with_curve(role.key, curve)
        return None

    def quantities(self) -> dict[str, Quantity]:
        """Return the declaration of every number that can be set, by key."""
        found = dict(self.model.quantities)
        for role in self.model.curves:
            curve = self.curves[role.key]
            if not (role.implied_shape and curve == role.default):
                found |= _curve_quantities(role, curve.active_quantities)
        has_counts = self.observed is not None and self.observed.is_count
        sections = self._settable_sections() if has_counts else self.paths()
        for path, section in sections.items():
            found |= section.quantities_at(path)
        return found

    def quantity(self, key: str) -> Quantity:
        """Return the declaration of one number, or raise an InputError that suggests a key."""
        if key == R0.key:
            return R0
        path = key.rpartition(".")[0] if isinstance(key, str) else ""
        section = self._settable_sections().get(path)
        if section is not None and key in (own := section.quantities_at(path)):
            return own[key]
        known = self.quantities()
        if key not in known:
            in_a_table = [each for each in known if each.endswith(f".{key}")]
            hint = suggestion(in_a_table[0] if in_a_table else key, [R0.key, *known])
            raise InputError(f"{quoted(key)} is not a number of this scenario; {hint}")
        return known[key]

    def _basic_reproduction_number(self, values: Mapping[str, float]) -> float:
        if self.model.basic_reproduction_number is None:
            raise InputError(f"the {self.model.name} model has no formula for it", R0.key)
        return float(self.model.basic_reproduction_number(values, self.curves))

    def with_curve(self, key: str, curve: Curve) -> "Scenario":
        return replace(self, curves={**self.curves, key: curve})

    def immunity_of(self, group: Literal["recovered", "vaccinated"]) -> Curve | None:
        """Return the group's curve P(b), or None if its immunity is complete and lifelong."""
        curve = self.curves.get(IMMUNITY.key, LIFELONG)
        if curve == LIFELONG or self.choices[APPLIES_TO.key] not in ("both", group):
            return None
        return curve

    def with_choice(self, key: str, value: str) -> "Scenario":
        return replace(self, choices={**self.choices, key: value})

    @property
    def is_under_way(self) -> bool:
        """Whether the outbreak grew or shrank at the model's own rate before time 0."""
        return self.choices.get(PAST.key) == UNDER_WAY

    # Optional sections

    def all(self, kind: type[_Section]) -> list[_Section]:
        """Return every section of this kind."""
        return [section for section in self.tables if isinstance(section, kind)]

    def one(self, kind: type[_Section]) -> _Section | None:
        """Return the first section of this kind, or None."""
        return next((section for section in self.tables if isinstance(section, kind)), None)

    def paths(self) -> dict[str, Section]:
        """Return the sections under their paths, such as `seasons` and `restrictions.1`."""
        return sections_by_path(self.tables)

    def effects(self, kind: type[_Effect]) -> Sequence[_Effect]:
        """Return the effects of this type that the interventions and seasons have."""
        return cast(Sequence[_Effect], self._effects.get(kind, ()))

    def effect(self, kind: type[_Effect]) -> _Effect | None:
        """Return the effect of a type of which there can be only one, or None."""
        effects = self.effects(kind)
        return effects[0] if effects else None

    def has_effect(self, *kinds: type[Effect]) -> bool:
        """Return whether any intervention has an effect of one of these types."""
        return any(kind in self._effects for kind in kinds)

    @property
    def has_schedule(self) -> bool:
        """Whether any intervention, or the seasons, change the epidemic over time."""
        return bool(self._effects)

    @property
    def has_interventions(self) -> bool:
        """Whether anyone acts against the epidemic. The seasons do not count."""
        return any(each.is_policy for each in self.all(Intervention))

    @property
    def reporting(self) -> Reporting:
        return self.one(Reporting) or COMPLETE_REPORTING

    def _settable_sections(self) -> dict[str, Section]:
        """Return `paths()` and `reporting`, whose numbers can be set before it has a table."""
        return self.paths() | {Reporting.key: self.reporting}

    def with_table(self, table: Section, path: str = "") -> "Scenario":
        """Return a copy with one more section.

        It replaces the section at `path`, or the one of its kind if there can be only one.
        """
        validation.check_section_is_known(table)
        if not path and table.max_count == 1:
            path = table.key
        sections = self.paths() | {path: table}
        return replace(self, tables=tuple(sections.values()))

    def without_table(self, path: str) -> "Scenario":
        """Return a copy without the section at `path`."""
        sections = self.paths()
        sections.pop(path, None)
        return replace(self, tables=tuple(sections.values()))

    def without_interventions(self) -> "Scenario":
        """Return the baseline: the same scenario, seasons included, in which nobody acts."""
        kept = (t for t in self.tables if not (isinstance(t, Intervention) and t.is_policy))
        return replace(self, tables=tuple(kept))

    # Time units

    def converted(self, time_unit: str) -> "Scenario":
        """Return the same epidemic, data and pins, with time counted in another unit."""
        conversion = Conversion(self.time_unit, checked_choice(time_unit, TIME_UNITS, "time_unit"))
        try:
            return self._converted(conversion)
        except InputError as error:
            quantity = self.model.quantities.get(error.key)
            name = quantity.label if quantity else error.key
            raise InputError(
                f"in {conversion.new}s, {name} would pass a limit ({error.reason})", "time_unit"
            ) from error

    def _converted(self, conversion: Conversion) -> "Scenario":
        values = {
            key: conversion.number(self.values[key], quantity.dimension)
            for key, quantity in self.model.quantities.items()
        }
        curves = {}
        for role in self.model.curves:
            with keys_within(role.key):
                curves[role.key] = self.curves[role.key].converted(conversion, role.dimension)
        sections = []
        for path, section in self.paths().items():
            with keys_within(path):
                sections.append(section.converted(conversion))
        pins = []
        for number, pin in enumerate(self.pins, 1):
            with keys_within(f"pins[{number}]"):
                from_its_unit = Conversion(pin.scenario.time_unit, conversion.new)
                pins.append(replace(pin, scenario=pin.scenario._converted(from_its_unit)))
        figure = self.figure
        if figure:
            has_counts = self.observed is not None and self.observed.is_count
            figure = figure.converted(conversion, self.quantities(), has_counts)
        return replace(
            self,
            values=values,
            curves=curves,
            time_unit=conversion.new,
            observed=self.observed.converted(conversion) if self.observed else None,
            pins=tuple(pins),
            tables=tuple(sections),
            view=self.view.converted(conversion),
            figure=figure,
        )

    def relabelled(self, time_unit: str) -> "Scenario":
        """Return the same numbers under another time unit, which makes it another epidemic.

        Pins that share the scenario's unit are relabelled too.
        """
        pins = tuple(
            replace(pin, scenario=pin.scenario.relabelled(time_unit))
            if pin.scenario.time_unit == self.time_unit
            else pin
            for pin in self.pins
        )
        return replace(self, time_unit=time_unit, pins=pins)

    # Pinned runs

    def is_like(self, other: "Scenario") -> bool:
        """Return whether the two have the same model and time unit, and so can share axes."""
        return self.model is other.model and self.time_unit == other.time_unit

    def bare(self) -> "Scenario":
        """Return the inputs alone: no title, notes, data, pins, view, date, figure or fit."""
        return replace(
            self,
            title="",
            notes="",
            observed=None,
            pins=(),
            view=SavedView(),
            start_date=None,
            figure=None,
            fit=None,
        )

    def with_inputs_of(self, other: "Scenario") -> "Scenario":
        """Return another scenario's inputs, with all that `bare` would drop from this one."""
        if other.model is not self.model:
            raise InputError(f"that run belongs to the {other.model.name} model")
        return replace(
            other,
            title=self.title,
            notes=self.notes,
            observed=self.observed,
            start_date=self.start_date,
            pins=self.pins,
            view=self.view,
            figure=self.figure,
            fit=self.fit,
        )

    def with_pins(self, pins: Sequence[Pin]) -> "Scenario":
        """Return a copy with other pins. The saved figure's settings for a pin follow that pin."""
        figure = self.figure
        if figure:
            # A chart knows the visible pins as the series "pin 1", "pin 2" and so on.
            before, after = (
                [id(pin.scenario) for pin in each if pin.visible] for each in (self.pins, pins)
            )
            new_names = {
                f"pin {number}": f"pin {after.index(run) + 1}" if run in after else None
                for number, run in enumerate(before, 1)
            }
            figure = figure.with_series_renamed(new_names)
        return replace(self, pins=tuple(pins), figure=figure)

    def with_pin(self, name: str, scenario: "Scenario") -> "Scenario":
        return replace(self, pins=(*self.pins, Pin(name, scenario.bare())))


def level_for_r0(r0: float, r0_per_level: float) -> float:
    """Return the transmission level that gives `r0`, where a level of 1 gives `r0_per_level`."""
    if not 0 < r0_per_level < math.inf:
        cause = "nobody can be infected" if r0_per_level == 0 else "infectiousness never ends"
        raise InputError(f"it cannot be set while {cause}; change the curve or the rates", R0.key)
    return R0.checked(r0) / r0_per_level


@functools.lru_cache(maxsize=64)  # reading any number of a curve needs them
def _curve_quantities(role: CurveRole, quantities: tuple[Quantity, ...]) -> Mapping[str, Quantity]:
    """Return a curve's numbers by full key. Its level takes the unit and limit of its role."""
    found = {}
    for quantity in quantities:
        key = f"{role.key}.{quantity.key}"
        if quantity is LEVEL:
            found[key] = replace(
                quantity,
                key=key,
                unit=role.unit,
                dimension=role.dimension,
                maximum=role.maximum,
                logarithmic=role.maximum != 1,
            )
        else:
            found[key] = replace(quantity, key=key)
    return found


def _checked_pins(given: Collection[Pin]) -> tuple[Pin, ...]:
    check_type(given, Collection, "pins")
    if len(given) > MAX_PINS:
        raise InputError(f"at most {MAX_PINS} runs can be pinned; remove one", "pins")
    for pin in given:
        check_type(pin, Pin, "pins")
    return tuple(given)
