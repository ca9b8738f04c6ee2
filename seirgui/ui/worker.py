"""Computing off the UI thread, where the newest request wins."""

import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from seirgui.files.error_log import reason_for
from seirgui.scenario.errors import InputError
from seirgui.solver.job import Cancelled, Job
from seirgui.ui.process import return_free_memory

# An outdated request may finish if it is this quick, so that pictures keep coming during a drag.
_GRACE = 0.25
_PROGRESS_PERIOD = 0.05
_QUICK = 0.04
_REST = 0.2  # seconds without work, after which free memory goes back
_REPAINT = 0.04  # a new chart is painted several times faster while no worker wants the GIL


def _ignore(*_: object) -> None:
    pass


@dataclass(eq=False)
class Request:
    """`compute` runs on the worker's thread; the rest are called on the UI thread."""

    compute: Callable[[Job], Any]
    done: Callable[[Any], object] = _ignore
    failed: Callable[[InputError], object] = _ignore
    progress: Callable[[float], object] = _ignore
    preview: Callable[[Any], object] = _ignore
    job: Job = field(init=False)


class Worker(QObject):
    """One thread. Each owner has at most one request waiting, and hears of them in order."""

    _message = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wake = threading.Condition()
        self._waiting: dict[object, Request] = {}
        self._running: tuple[object, Request, float] | None = None  # and when it began
        self._unanswered: dict[Request, object] = {}  # the UI thread's own record, with owners
        self._stopped, self._quick, self._held_until = False, False, 0.0
        self._grace = QTimer(self, singleShot=True, interval=40)
        self._grace.timeout.connect(self._cancel_outdated)
        self._message.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name="seirgui worker", daemon=True)
        self._thread.start()

    @property
    def idle(self) -> bool:
        return not self._unanswered

    def submit(self, owner: object, request: Request) -> None:
        if self._stopped:
            return
        last_report = [time.monotonic()]

        def report(share: float) -> None:
            if time.monotonic() - last_report[0] > _PROGRESS_PERIOD:
                last_report[0] = time.monotonic()
                self._post(request, request.progress, share)

        def preview(rough: object) -> None:
            self._post(request, request.preview, rough)
            time.sleep(_REPAINT)

        request.job = Job(report, preview)
        with self._wake:
            if owner in self._waiting:
                del self._unanswered[self._waiting[owner]]
            self._waiting[owner], self._unanswered[request] = request, owner
            self._wake.notify_all()
        if not self._grace.isActive():
            self._grace.start()

    def hold_back(self) -> None:
        """Start nothing until the UI thread has had time for a big repaint."""
        self._held_until = time.monotonic() + _REPAINT

    def wait_if_quick(self, deadline: float) -> None:
        """Block until the work is done or the deadline comes, unless the last request was slow."""
        with self._wake:
            self._wake.wait_for(
                lambda: not (self._quick and (self._waiting or self._running)),
                deadline - time.monotonic(),
            )

    def cancel(self, owner: object) -> None:
        """The owner hears nothing more of its requests so far."""
        with self._wake:
            self._waiting.pop(owner, None)
        for request in [each for each, whose in self._unanswered.items() if whose is owner]:
            request.job.cancel()
            del self._unanswered[request]

    def stop(self) -> None:
        """A first compile cannot be interrupted, so the thread may outlive this call."""
        for owner in set(self._unanswered.values()):
            self.cancel(owner)
        with self._wake:
            self._stopped = True
            self._wake.notify()
        self._thread.join(1.0)

    def _cancel_outdated(self) -> None:
        with self._wake:
            if self._running:
                owner, request, began = self._running
                if owner in self._waiting and time.monotonic() - began > _GRACE:
                    request.job.cancel()
            if self._waiting:
                self._grace.start()

    def _serve(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self._stopped)
                if self._stopped:
                    return
                owner = next(iter(self._waiting))
                request = self._waiting.pop(owner)
                self._running = owner, request, (began := time.monotonic())
            if (hold := self._held_until - time.monotonic()) > 0:
                time.sleep(hold)
            try:
                self._post(request, request.done, request.compute(request.job))
            except Cancelled:
                pass
            except InputError as error:
                self._post(request, request.failed, error)
            except Exception as error:
                self._post(request, request.failed, InputError(reason_for(error)))
                self._post(request, _report, error)
            self._post(request, None, None)
            with self._wake:
                self._quick, self._running = time.monotonic() - began < _QUICK, None
                if not self._waiting:
                    self._wake.notify_all()
                rests = not self._wake.wait_for(lambda: self._waiting or self._stopped, _REST)
            if rests:
                return_free_memory()

    def _post(
        self, request: Request, callback: Callable[[Any], object] | None, value: object
    ) -> None:
        if not self._stopped:
            self._message.emit(request, callback, value)

    def _deliver(
        self, request: Request, callback: Callable[[Any], object] | None, value: object
    ) -> None:
        if callback is None:
            self._unanswered.pop(request, None)
        elif request in self._unanswered:
            callback(value)


def _report(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
