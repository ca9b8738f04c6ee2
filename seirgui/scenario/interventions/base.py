"""The base classes of interventions, and helpers that declare their numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Self

from seirgui.lazy import lazy
from seirgui.scenario.interventions.display import (
    CompartmentSymbols,
    DragHandle,
    EquationTerm,
    MenuEntry,
    OrbitSweep,
    Span,
    TimelineBar,
    TimelineScale,
    without_round_off,
)
from seirgui.scenario.interventions.effects import CONTACT_EFFECTS, FOR_EVER, Effect
from seirgui.scenario.limits import MAX_TIME
from seirgui.scenario.quantity import Dimension, Quantity
from seirgui.scenario.sections import Section


def time_quantity(key: str, name: str, help: str, default: float | None = None) -> Quantity:
    """Declare a length of time."""
    return Quantity(
        key,
        "",
        name,
        "{t}s",
        MAX_TIME,
        default=default,
        typical=10.0,
        logarithmic=False,
        help=help,
        dimension=Dimension.TIME,
    )


def date_quantity(key: str, name: str, help: str) -> Quantity:
    """Declare a moment in the run."""
    quantity = time_quantity(key, name, help)
    return replace(quantity, is_date=True, sweeps_from_zero=True, slider_reach=1.0)


def share_quantity(key: str, name: str, help: str, default: float | None = None) -> Quantity:
    """Declare a number from 0 to 1."""
    return Quantity(
        key,
        "",
        name,
        "share",
        1.0,
        default=default,
        typical=0.5,
        logarithmic=False,
        help=help,
        dimension=Dimension.SHARE,
    )


START = date_quantity("start", "start", "When it begins.")
DURATION = replace(
    time_quantity("duration", "duration", "How long it lasts. It may last for ever.", FOR_EVER),
    slider_reach=1.0,
)


@dataclass(frozen=True)
class Intervention(Section):
    """A section of a scenario that acts on the epidemic over time.

    A subclass must give `effect_types` and `effects`, or every model refuses it. Overriding
    `features` lets the verdict apply the theorems that allow for it. The other methods say how it
    is shown and edited.
    """

    effect_types: ClassVar[tuple[type[Effect], ...]] = ()  # those that `effects` may return
    is_policy: ClassVar[bool] = True  # the baseline for "averted" keeps those that are not
    map_keys: ClassVar[tuple[str, str] | None] = None  # the numbers that a map first varies

    def effects(self) -> tuple[Effect, ...]:
        """Return what this intervention does to the epidemic."""
        return ()

    @property
    def changes_only_contacts(self) -> bool:
        return all(each in CONTACT_EFFECTS for each in self.effect_types)

    @lazy
    def cached_effects(self) -> tuple[Effect, ...]:
        """The same as `effects()`. A drag builds many scenarios from the same interventions."""
        return self.effects()

    def repeats_within(self, end: float) -> int:
        count = 0
        for effect in self.cached_effects:
            count += effect.repeats_within(end)
        return count

    @classmethod
    def menu_entries(cls) -> tuple[MenuEntry, ...]:
        """Return the entries that add this kind of intervention in the window."""
        return ()

    def bar(self, run_end: float) -> TimelineBar | None:
        """Return its bar on the timeline, if it has one.

        Sliding the bar sets the key `start`. The timeline draws contacts, vaccination rates and
        pulses by itself, from the effects.
        """
        return None

    def handles(self, scale: TimelineScale) -> Iterator[DragHandle]:
        """Yield the handles by which it is dragged on the timeline."""
        yield from ()

    def slider_spans(self, run_end: float) -> dict[str, Span]:
        """Return the range of each slider that should not have the usual one, by key."""
        return {
            quantity.key: (0.0, quantity.slider_reach * run_end)
            for quantity in self.quantities
            if quantity.slider_reach
        }

    @property
    def given_name(self) -> str | None:
        """The name that the user gave it, or None if this kind has no `name` field."""
        name: str | None = getattr(self, "name", None)
        return name

    @classmethod
    def equation_term(
        cls, interventions: Sequence[Self], symbols: CompartmentSymbols
    ) -> EquationTerm:
        """Return what a scenario's interventions of this kind add to the Equations page."""
        return EquationTerm()

    def orbit_sweep(self) -> OrbitSweep | None:
        """Return the number that an orbit diagram should vary, if this intervention recurs."""
        return None


@dataclass(frozen=True)
class TimedIntervention(Intervention):
    """An intervention with the fields `start` and `duration`, which is shown as a bar."""

    if TYPE_CHECKING:  # each subclass declares these fields, in its own order

        @property
        def start(self) -> float: ...

        @property
        def duration(self) -> float: ...

    def bar(self, run_end: float) -> TimelineBar:
        """Return a bar of full height. Subclasses change its `base`, `level` and `colour`."""
        end = max(min(self.start + self.duration, run_end), self.start)
        return TimelineBar(self.start, end, base=0.0, level=1.0, colour="curve")

    def handles(self, scale: TimelineScale) -> Iterator[DragHandle]:
        """Yield a handle on each end of the bar."""
        bar = self.bar(scale.run_end)
        end = self.start + self.duration
        middle = sum(bar.heights) / 2

        def move_start(time: float, height: float) -> dict[str, float]:
            start = without_round_off(max(min(time, end - scale.shortest), 0.0))
            return {"start": start, "duration": without_round_off(end - start)}

        def move_end(time: float, height: float) -> dict[str, float]:
            if time >= scale.run_end:
                return {"duration": FOR_EVER}
            return {"duration": without_round_off(max(time - self.start, scale.shortest))}

        text = f"starts at {scale.format_time(bar.start)}"
        yield DragHandle(bar.start, middle, text, move_start, ((bar.start, bar.start), bar.heights))
        text = f"ends at {scale.format_time(end)}" if end < FOR_EVER else "lasts for ever"
        yield DragHandle(bar.end, middle, text, move_end, ((bar.end, bar.end), bar.heights))

    def visible_span(self, scale: TimelineScale) -> Span:
        """Return the times of the part of the bar that is in view, or else of the whole bar."""
        bar = self.bar(scale.run_end)
        left = max(bar.start, scale.visible[0])
        right = min(bar.end, scale.visible[1])
        return (left, right) if left < right else (bar.start, bar.end)

    def level_handle(
        self, scale: TimelineScale, text: str, values_at: Callable[[float], dict[str, float]]
    ) -> DragHandle:
        """Return a handle on the bar's level. `values_at` gives the new numbers for a height."""
        level = self.bar(scale.run_end).level
        left, right = self.visible_span(scale)
        edge = (left, right), (level, level)
        return DragHandle((left + right) / 2, level, text, lambda _, y: values_at(y), edge)
