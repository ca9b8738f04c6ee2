"""A scenario that is being edited. Every change goes through `Document.edit` and can be undone."""

import contextlib
import dataclasses
import math
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from seirgui.analysis.fit_record import with_fit
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import charts_of
from seirgui.errors import InputError
from seirgui.lessons.limits import EditLimits
from seirgui.scenario.saved_figure import SavedFigure
from seirgui.scenario.scenario import Scenario
from seirgui.solver.fitting.result import Fit
from seirgui.solver.models import system_for
from seirgui.solver.variables import R0, variables, varied, with_r0
from seirgui.ui.state.notes import inputs_described_by_note

_UNDO_LIMIT = 500
_MERGE_SECONDS = 0.8  # key presses that are closer together than this make one undo step


class _Snapshot(NamedTuple):
    """What undo and redo bring back."""

    scenario: Scenario
    noted_inputs: Scenario | None  # the inputs that the scenario's note describes, if known


class Document(QObject):
    """One scenario with its undo history, its file and its last fit.

    A drag is a *gesture*: all the edits between `begin_gesture` and `end_gesture` make one undo
    step. `study` computes the results of the present scenario, and is replaced at every edit, so
    a worker can use it without a lock.
    """

    about_to_edit = Signal()  # whoever has a gesture under way may end it first
    changed = Signal()  # the scenario or the fit has changed, or a gesture has ended
    replaced = Signal()  # another scenario was opened in this document
    problem_changed = Signal()
    state_changed = Signal()  # `path`, `modified` or `holds_r0` has changed
    limits_changed = Signal()
    held_still = Signal(str)  # the limits have stopped an edit, for this reason

    def __init__(self, scenario: Scenario, parent: QObject) -> None:
        super().__init__(parent)
        self.study = Study(scenario)
        self.path: Path | None = None
        self.problem: InputError | None = None  # why the last input was refused
        self.holds_r0 = False  # edits rescale the transmission, so that R₀ stays the same
        self.in_lesson = False  # a lesson is using the document, and saves its edits
        self.limits: EditLimits | None = None  # on what a lesson's step lets the student edit
        self.before_gesture: Scenario | None = None  # None unless a gesture is under way
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.state_changed)
        self._saved: Scenario | None = scenario  # as it was opened or last saved
        self._noted_inputs: Scenario | None = scenario.bare()
        self._gesture_label = ""
        self._held_r0 = 0.0

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    @property
    def fit(self) -> Fit | None:
        """The last fit, even if the inputs have changed since. It is None without any data."""
        return self.study.fit if self.scenario.observed else None

    @property
    def modified(self) -> bool:
        """Whether closing the document would lose an edit."""
        return not (self.in_lesson or self.undo_stack.isClean() or self._is_now(self._saved))

    @property
    def name(self) -> str:
        if self.path:
            return self.path.name
        return self.scenario.title or "Untitled"

    @property
    def is_dragging(self) -> bool:
        return self.before_gesture is not None

    @property
    def note_is_outdated(self) -> bool:
        """Whether the inputs have changed since the scenario's note was written."""
        return bool(self.scenario.notes) and self.scenario.bare() != self._noted_inputs

    # What panels need to know of the model. None of these solves anything.

    @property
    def available_charts(self) -> list[str]:
        return charts_of(self.study)

    @property
    def compartments(self) -> Sequence[str]:
        return self.study.system.compartments

    @property
    def has_vaccination(self) -> bool:
        return bool(self.study.system.interventions.vaccinates)

    @property
    def is_periodic(self) -> bool:
        """Whether seasons or repeated interventions keep the epidemic from coming to rest."""
        return self.study.system.interventions.cycle is not None

    @property
    def has_stochastic_model(self) -> bool:
        return self.study.system.has_stochastic_model

    def replace(
        self,
        scenario: Scenario,
        path: Path | None,
        modified: bool = False,
        note_is_outdated: bool = False,
    ) -> None:
        """Open another scenario in this document, and forget the undo history."""
        self.in_lesson = False
        self.limits = None
        self.holds_r0 = False
        self.before_gesture = None
        self.path = path
        self._saved = None if modified else scenario
        self._noted_inputs = inputs_described_by_note(scenario)
        if note_is_outdated and self._noted_inputs == scenario.bare():
            self._noted_inputs = None
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.study = Study(scenario)
        self.set_error(None)
        self.replaced.emit()
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, path: Path | None) -> None:
        self.path = path
        self._saved = self.scenario
        self.undo_stack.setClean()
        self.state_changed.emit()

    def hold_r0(self, on: bool) -> None:
        self.holds_r0 = on
        self.state_changed.emit()

    def set_limits(self, limits: EditLimits | None) -> None:
        if limits != self.limits:
            self.limits = limits
            self.limits_changed.emit()

    def may_change(self, key: str) -> bool:
        """Tell whether this number, curve or section may be edited, or a lesson holds it still."""
        if key == R0.key:
            key = self.scenario.model.transmission_key
        return self.limits is None or self.limits.may_change(key, self.scenario)

    def edit(
        self,
        label: str,
        change: Callable[[Scenario], Scenario],
        repeats: bool = False,
        hold: bool = True,
    ) -> bool:
        """Apply `change` to the scenario, as an undo step called `label`.

        With `repeats`, quick repeats of the same edit (such as key presses) make one step.
        Without `hold`, the edit may change R₀ even while it is held.
        Return False, and set `problem`, if the change is not valid. Return False, and emit
        `held_still`, if it is beyond the `limits`.
        """
        self.about_to_edit.emit()
        changed = self._try(change)
        if changed is None:
            return False
        if self.holds_r0 and hold and self.may_change(R0.key):
            changed = self._with_held_r0(changed)
        if self._is_now(changed):
            return True
        if self._is_beyond_limits(changed):
            return False
        if self.is_dragging:
            self._gesture_label = label
            self.show(changed)
        else:
            self.undo_stack.push(_Edit(self, label, self.scenario, changed, repeats))
        return True

    def set_values(self, changes: Mapping[str, float], repeats: bool = False) -> bool:
        """Edit some numbers, given by key. Return False if they are refused.

        If a lesson holds only some of them still, the others change. So a handle that sets two
        numbers then moves in one direction only.
        """
        changes = {key: changes[key] for key in changes if self.may_change(key)} or changes
        known = variables(self.scenario) | self.scenario.quantities()
        label = "change " + " and ".join(known[key].label for key in changes)
        sets_r0 = R0.key in changes or self.scenario.model.transmission_key in changes
        # Other numbers may have to shrink to allow these. They are taken from the start of the
        # drag, so that they grow again when the slider comes back.
        before = self.before_gesture or self.scenario
        changes = {**before.model.make_room(before.values, before.choices, changes), **changes}
        return self.edit(
            label, lambda scenario: varied(scenario, changes), repeats, hold=not sets_r0
        )

    def apply_fit(self, fit: Fit, changes: Mapping[str, float | str]) -> None:
        """Take the fitted numbers and the fit's result, together as one undo step."""
        self.end_gesture()
        fitted = self._try(lambda scenario: with_fit(scenario.with_values(changes), fit))
        if fitted and not self._is_beyond_limits(fitted):
            self.undo_stack.push(_FitEdit(self, "fit to the data", fitted, fit))

    def convert_time_unit(self, time_unit: str) -> None:
        """Convert the scenario and its fit as one undo step, or raise an InputError."""
        self.about_to_edit.emit()
        label = f"convert to {time_unit}s"
        converted = self.scenario.converted(time_unit)
        fit = None
        if self.fit and converted != self.scenario:
            with contextlib.suppress(InputError):  # an outdated fit's numbers may pass a limit
                fit = self.fit.converted(time_unit)
        if fit is None:
            self.edit(label, lambda _: converted, hold=False)
        elif not self._is_beyond_limits(converted):
            self.undo_stack.push(_FitEdit(self, label, with_fit(converted, fit), fit))

    def forget_fit(self) -> None:
        """Drop the fit's result, as an undo step. The fitted numbers stay."""
        without_fit = dataclasses.replace(self.scenario, fit=None)
        self.undo_stack.push(_FitEdit(self, "forget the fit", without_fit, None))

    def set_figure(self, figure: SavedFigure | None) -> None:
        """Keep a figure's settings with the scenario, or with None drop them, as an undo step."""
        label = "edit the figure" if figure else "forget the figure"
        self.edit(label, lambda scenario: dataclasses.replace(scenario, figure=figure))

    def restore_fit(self, fit: Fit) -> None:
        """Attach an earlier fit to the scenario, without an undo step."""
        self.study.fit = fit
        self.changed.emit()

    def begin_gesture(self) -> None:
        self.end_gesture()
        self.before_gesture = self.scenario

    def end_gesture(self) -> None:
        """Turn the edits since `begin_gesture` into one undo step."""
        before = self.before_gesture
        self.before_gesture = None
        if before is not None and before != self.scenario:
            self.undo_stack.push(_Edit(self, self._gesture_label, before, self.scenario))
        elif before is not None and before is not self.scenario:
            self.changed.emit()  # it came back to its start, but the charts are still drafts

    def cancel_gesture(self) -> None:
        """Go back to the scenario as it was at `begin_gesture`."""
        before = self.before_gesture
        self.before_gesture = None
        if before is not None:
            self.show(before)

    def set_error(self, problem: InputError | None) -> None:
        """Say why an input was refused, or with None that all is well again."""
        if problem or self.problem:
            self.problem = problem
            self.problem_changed.emit()

    def show(self, scenario: Scenario) -> None:
        """Make `scenario` the present one, without an undo step."""
        if scenario is not self.scenario:
            self.study = Study(scenario, self.study)
        self.set_error(None)
        self.changed.emit()

    def _is_now(self, other: Scenario | None) -> bool:
        """Return whether a scenario equals the present one, in its figure and its fit too."""
        now = self.scenario
        return other is not None and (other, other.figure, other.fit) == (now, now.figure, now.fit)

    def _try(self, change: Callable[[Scenario], Scenario]) -> Scenario | None:
        """Return the changed scenario, or else set `problem` and return None."""
        try:
            changed = change(self.scenario)
        except InputError as error:
            self.set_error(error)
            return None
        self.set_error(None)
        return changed

    def _is_beyond_limits(self, changed: Scenario) -> bool:
        """Tell whether the limits forbid an edit, and if so announce why."""
        objection = self.limits.objection(self.scenario, changed) if self.limits else ""
        if objection:
            self.held_still.emit(objection)
            if not self.is_dragging:
                self.changed.emit()  # the control that was used shows the scenario again
        return bool(objection)

    def _restore(self, snapshot: _Snapshot) -> None:
        self.before_gesture = None
        self._noted_inputs = snapshot.noted_inputs
        self.show(snapshot.scenario)

    def _with_held_r0(self, changed: Scenario) -> Scenario:
        """Rescale the transmission of `changed`, so that it has the R₀ that is being held."""
        if changed.values == self.scenario.values and changed.curves == self.scenario.curves:
            return changed
        # While the curve is all zero no scaling can hold R₀, so the last usable one is remembered.
        with contextlib.suppress(InputError):
            r0 = self.study.system.r0
            if 0 < r0 < math.inf:
                self._held_r0 = r0
            if self._held_r0 and not math.isclose(
                system_for(changed).r0, self._held_r0, rel_tol=1e-13
            ):
                return with_r0(changed, self._held_r0)
        return changed


class _Edit(QUndoCommand):
    """One undo step, from one scenario to another."""

    def __init__(
        self,
        document: Document,
        label: str,
        before: Scenario,
        after: Scenario,
        repeats: bool = False,
    ) -> None:
        super().__init__(label)
        self._document = document
        self._repeats = repeats
        self._time = time.monotonic()
        noted = document._noted_inputs
        self._before = _Snapshot(before, noted)
        # A note that has just been written describes the inputs of that moment.
        self._after = _Snapshot(after, noted if after.notes == before.notes else after.bare())

    def id(self) -> int:
        """Qt tries to merge commands with the same id, unless it is -1."""
        return 1 if self._repeats else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        if other.text() != self.text() or other._time - self._time > _MERGE_SECONDS:
            return False
        self._after = other._after
        self._time = other._time
        return True

    def redo(self) -> None:
        self._document._restore(self._after)

    def undo(self) -> None:
        self._document._restore(self._before)


class _FitEdit(_Edit):
    """An undo step that also changes the fit's result."""

    def __init__(self, document: Document, label: str, after: Scenario, fit: Fit | None) -> None:
        super().__init__(document, label, document.scenario, after)
        self._fit_before = document.study.fit
        self._fit_after = fit

    def redo(self) -> None:
        self._document.study.fit = self._fit_after  # the next study inherits it
        super().redo()

    def undo(self) -> None:
        self._document.study.fit = self._fit_before
        super().undo()
