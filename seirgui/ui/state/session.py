"""What the parts of one window share: its documents, view state, workers and theme."""

import time
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtGui import QUndoGroup

from seirgui.charts.catalogue import CHARTS
from seirgui.files.bundled import starter
from seirgui.scenario.models import MODELS
from seirgui.scenario.scenario import Scenario
from seirgui.ui.state.document import Document
from seirgui.ui.state.layout_state import LayoutState
from seirgui.ui.state.throttle import Throttle
from seirgui.ui.state.view_state import view_state_for
from seirgui.ui.state.worker import Worker
from seirgui.ui.widgets.theme import Theme

_FRAME_SECONDS = 0.02  # the longest that one step of a drag waits for its results
_CLOSING_SECONDS = 1.0  # the longest that a closing window waits for its workers


class Session(QObject):
    """The state of one window. Panels listen to it, and know little of each other.

    Each model has its own document, and `document` is the one in front. The session passes on
    that document's signals.

    There are three shared workers, so that slow work never holds up quick work: `live` computes
    what must follow a drag, `side` the chart beside the epidemic, and `tasks` fits and exports.
    """

    changed = Signal()
    changed_throttled = Signal()  # like `changed`, but in a drag no faster than text can be read
    switching = Signal()  # another model is about to come to the front
    replaced = Signal()  # another scenario was opened, or another model came to the front
    problem_changed = Signal()
    state_changed = Signal()
    limits_changed = Signal()  # a lesson now holds more or less of the scenario still
    answers_hidden_changed = Signal()
    run_followed = Signal()  # a run with waning immunity has been followed past its end
    status_message = Signal(str)  # a short message to show for a moment

    def __init__(self, theme: Theme, home: Path, parent: QObject) -> None:
        """`home` is the folder for settings, recovery copies and the work in lessons."""
        super().__init__(parent)
        self.theme = theme
        self.home = home
        self.settings = QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat, self)

        self.documents = {name: Document(starter(name), self) for name in MODELS}
        self.document = self.documents["seir"]
        self.undo_group = QUndoGroup(self)
        for document in self.documents.values():
            self.undo_group.addStack(document.undo_stack)

        self.views = {name: view_state_for(name, self.document, self) for name in CHARTS}
        self.layout = LayoutState(self.settings, self)
        # True while a lesson waits for a prediction, which the results would give away.
        self.answers_hidden = False
        self._time_unit = self.scenario.time_unit

        self._workers: list[Worker] = []
        self.live = self.new_worker()
        self.side = self.new_worker()
        self.tasks = self.new_worker()
        self._delays: list[QTimer] = []
        self._throttle = self.new_throttle()
        self._throttle.fired.connect(self.changed_throttled)
        self._connect_document(True)

    @property
    def scenario(self) -> Scenario:
        return self.document.scenario

    @property
    def idle(self) -> bool:
        """Whether every result has arrived, and no more work is about to start."""
        is_delayed = any(timer.isActive() for timer in self._delays)
        return not is_delayed and all(worker.idle for worker in self._workers)

    def new_worker(self) -> Worker:
        """Start another background thread, which stops when the session closes."""
        worker = Worker(self)
        self._workers.append(worker)
        return worker

    def new_delay(self, milliseconds: int) -> QTimer:
        """Make a single-shot timer for putting work off. While it runs, `idle` is False."""
        timer = QTimer(self, singleShot=True, interval=milliseconds)
        self._delays.append(timer)
        return timer

    def new_throttle(self) -> Throttle:
        """Make a throttle, for a text that would otherwise change at every step of a drag."""
        return Throttle(self.new_delay(0), lambda: self.document.is_dragging)

    def pause_workers_for_repaint(self) -> None:
        """Call this before an edit that rearranges the window, which then repaints sooner."""
        for worker in self._workers:
            worker.pause_for_repaint()

    def hide_answers(self, on: bool) -> None:
        if on != self.answers_hidden:
            self.answers_hidden = on
            self.answers_hidden_changed.emit()

    def switch_to(self, model: str) -> None:
        """Bring the document of this model to the front."""
        if self.documents[model] is self.document:
            return
        self.document.end_gesture()
        self.document.set_error(None)
        self.switching.emit()
        self._connect_document(False)
        self.document = self.documents[model]
        self._connect_document(True)
        self._announce_replacement()
        self._announce_change()
        self.state_changed.emit()

    def open(
        self,
        scenario: Scenario,
        path: Path | None = None,
        modified: bool = False,
        note_is_outdated: bool = False,
    ) -> None:
        """Put the scenario in its model's document, and bring that to the front."""
        self.documents[scenario.model.name].replace(scenario, path, modified, note_is_outdated)
        self.switch_to(scenario.model.name)

    def restart_views(self, keep_preferences: bool = True) -> None:
        """Forget every zoom and toggle. A logarithmic axis counts as a preference."""
        self._time_unit = self.scenario.time_unit
        for state in self.views.values():
            state.restart(self.document, keep_preferences)

    def close(self) -> None:
        for timer in self._delays:
            timer.stop()
        for worker in self._workers:
            worker.stop()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for worker in self._workers:
            worker.join(deadline)
        self.settings.sync()

    def _announce_replacement(self) -> None:
        self.restart_views()
        self.replaced.emit()

    def _announce_change(self) -> None:
        if self.scenario.time_unit != self._time_unit:  # zooms and sweeps are in the old unit
            self.restart_views()
        self.changed.emit()
        if self.document.is_dragging:
            # Painting now would compete with the workers for the GIL, and have to be done again.
            deadline = time.monotonic() + _FRAME_SECONDS
            for worker in (self.live, self.side):
                worker.wait_if_quick(deadline)
        self._throttle.request()

    def _connect_document(self, connect: bool) -> None:
        """Start or stop passing on the signals of the document in front."""
        document = self.document
        self.undo_group.setActiveStack(document.undo_stack)
        for source, target in (
            (document.changed, self._announce_change),
            (document.replaced, self._announce_replacement),
            (document.problem_changed, self.problem_changed),
            (document.state_changed, self.state_changed),
            (document.limits_changed, self.limits_changed),
            (document.held_still, self.status_message),
        ):
            if connect:
                source.connect(target)
            else:
                source.disconnect(target)
