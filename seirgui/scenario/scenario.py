"""The one immutable description of an epidemic. Every edit makes a new, valid Scenario."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from seirgui.scenario.curves import Curve, Formula, Points
from seirgui.scenario.errors import InputError, checked_choice, quoted, suggestion
from seirgui.scenario.limits import MAX_PINS, MAX_TEXT_LENGTH
from seirgui.scenario.models import CurveRole, Model
from seirgui.scenario.observed import Observed
from seirgui.scenario.quantity import TIME_UNITS, Quantity


@dataclass(frozen=True)
class Pin:
    """An earlier run, kept for comparison."""

    name: str
    scenario: "Scenario"
    visible: bool = True

    def __post_init__(self) -> None:
        _check_text(self.name, "pins.name")


@dataclass(frozen=True)
class Scenario:
    """Read a number as `scenario["parameters.death"]`; change some with `with_values`."""

    model: Model
    values: Mapping[str, float]
    curves: Mapping[str, Curve] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    time_unit: str = "day"
    title: str = ""
    notes: str = ""
    observed: Observed | None = None
    pins: tuple[Pin, ...] = ()

    def __post_init__(self) -> None:
        checked_choice(self.time_unit, TIME_UNITS, "time_unit")
        _check_text(self.title, "title")
        _check_text(self.notes, "notes")
        if len(self.pins) > MAX_PINS:
            raise InputError(f"at most {MAX_PINS} runs can be pinned; remove one", "pins")
        self.model.check(self.values, self.choices)

    def __getitem__(self, key: str) -> float:
        if key in self.values:
            return self.values[key]
        self.quantity(key)
        table, _, name = key.partition(".")
        return float(getattr(self.curves[table], name))

    def quantities(self) -> dict[str, Quantity]:
        """Every number that can be set, the curves' own included, by key."""
        found = dict(self.model.quantities)
        for role in self.model.curves:
            curve = self.curves[role.key]
            if isinstance(curve, Points) and curve.tail != "decay":
                continue
            for quantity in curve.quantities:
                key = f"{role.key}.{quantity.key}"
                found[key] = replace(quantity, key=key)
                if quantity.key == "level":
                    bounded = role.maximum == 1
                    found[key] = replace(
                        found[key], unit=role.unit, maximum=role.maximum, logarithmic=not bounded
                    )
        return found

    def quantity(self, key: str) -> Quantity:
        known = self.quantities()
        if key not in known:
            hint = suggestion(key, known)
            raise InputError(f"{quoted(key)} is not a number of this scenario; {hint}")
        return known[key]

    def with_values(self, changes: Mapping[str, float]) -> "Scenario":
        """Change several numbers at once, so that only the result has to be valid."""
        values, curves = dict(self.values), dict(self.curves)
        by_curve: dict[str, dict[str, float]] = {}
        for key, value in changes.items():
            if key in values:
                values[key] = self.model.quantities[key].checked(value)
            else:
                table, _, name = key.partition(".")
                by_curve.setdefault(table, {})[name] = self.quantity(key).checked(value)
        for role in self.model.curves:
            if role.key in by_curve:
                with keys_within(role.key):
                    curves[role.key] = replace(curves[role.key], **by_curve[role.key])
                check_curve(role, curves[role.key])
        return replace(self, values=values, curves=curves)

    def with_curve(self, key: str, curve: Curve) -> "Scenario":
        role = self.model.role(key)
        assert role is not None, f"{self.model.name} has no curve {key}"
        check_curve(role, curve)
        return replace(self, curves={**self.curves, key: curve})

    def with_choice(self, key: str, value: str) -> "Scenario":
        choice = next(choice for choice in self.model.choices if choice.key == key)
        chosen = checked_choice(value, choice.labels, key)
        return replace(self, choices={**self.choices, key: chosen})

    def is_like(self, other: "Scenario") -> bool:
        """Whether the two can share axes."""
        return self.model is other.model and self.time_unit == other.time_unit

    def bare(self) -> "Scenario":
        """The inputs alone, as a pin keeps them."""
        return replace(self, title="", notes="", observed=None, pins=())

    def with_inputs_of(self, other: "Scenario") -> "Scenario":
        """The reverse of `bare`: another's inputs, under this title, data and pins."""
        if other.model is not self.model:
            raise InputError(f"that run belongs to the {other.model.name} model")
        return replace(
            other, title=self.title, notes=self.notes, observed=self.observed, pins=self.pins
        )

    def with_pin(self, name: str, scenario: "Scenario") -> "Scenario":
        return replace(self, pins=(*self.pins, Pin(name, scenario.bare())))


def check_curve(role: CurveRole, curve: Curve) -> None:
    # A formula that peaks at exactly the limit may pass it by round-off.
    if curve.peak <= role.maximum * (1 + 1e-12 * isinstance(curve, Formula)):
        return
    name = {"points": "values", "formula": "formula"}.get(curve.shape, "level")
    raise InputError(
        f"{role.symbol} reaches {curve.peak:.10g}; keep it from 0 to {role.maximum:g}",
        f"{role.key}.{name}",
    )


@contextmanager
def keys_within(table: str) -> Iterator[None]:
    """Prefix the key of an InputError with the table that it arose in."""
    try:
        yield
    except InputError as error:
        raise InputError(error.reason, f"{table}.{error.key}".rstrip(".")) from error


def _check_text(text: object, key: str) -> None:
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not allowed; use text in quotation marks", key)
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"the text passes the limit of {MAX_TEXT_LENGTH} characters", key)
