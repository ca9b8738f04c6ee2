"""Runs computations off the UI thread. A newer request takes the place of an older one."""

import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from seirgui.errors import InputError
from seirgui.files.error_log import reason_for
from seirgui.job import Cancelled, Job
from seirgui.ui.state.process import return_free_memory

# A superseded request may finish if it is this quick, so that pictures keep coming during a drag.
_GRACE_SECONDS = 0.25
_GRACE_CHECK_MS = 40
_PROGRESS_SECONDS = 0.05  # between reports of progress
_QUICK_SECONDS = 0.04  # a drag waits for a worker only if its last request took less
_IDLE_SECONDS = 0.2  # without work, after which free memory goes back to the system
_REPAINT_SECONDS = 0.04  # a new chart is painted several times faster while no worker runs

_Callback = Callable[[Any], object]


def _ignore(*_: object) -> None:
    pass


@dataclass(eq=False)
class Request:
    """A computation, and what to do with its outcome.

    `compute` runs on the worker's thread. The other functions are called on the UI thread.
    """

    compute: Callable[[Job], Any]
    done: _Callback = _ignore
    failed: Callable[[InputError], object] = _ignore
    progress: Callable[[float], object] = _ignore
    preview: _Callback = _ignore


class _Task(NamedTuple):
    """A submitted request. The request does not refer back to its job, so no cycle keeps them."""

    owner: object
    request: Request
    job: Job


class Worker(QObject):
    """One background thread with a queue.

    Every request has an owner, such as a panel. An owner has at most one request waiting, and
    receives its results in the order in which it asked for them.
    """

    # A request, one of its callbacks, the argument, and whether the request ends with that.
    _message = Signal(object, object, object, bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._condition = threading.Condition()  # guards the next two
        self._waiting: dict[object, _Task] = {}  # by owner
        self._running: tuple[_Task, float] | None = None  # and when it began
        self._unanswered: dict[Request, _Task] = {}  # used by the UI thread alone
        self._is_stopped = False
        self._was_quick = False
        self._paused_until = 0.0
        self._grace_timer = QTimer(self, singleShot=True, interval=_GRACE_CHECK_MS)
        self._grace_timer.timeout.connect(self._cancel_superseded)
        self._message.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name="seirgui worker", daemon=True)
        self._thread.start()

    @property
    def idle(self) -> bool:
        return not self._unanswered

    def has_pending(self, owner: object) -> bool:
        """Tell whether a request of this owner has yet to be answered."""
        return any(task.owner is owner for task in self._unanswered.values())

    def submit(self, owner: object, request: Request) -> None:
        """Queue the request, in place of any that this owner has waiting."""
        if self._is_stopped:
            return
        last_report = time.monotonic()

        def report(share: float) -> None:
            nonlocal last_report
            if time.monotonic() - last_report > _PROGRESS_SECONDS:
                last_report = time.monotonic()
                self._post(request, request.progress, share)

        def preview(rough_result: object) -> None:
            self._post(request, request.preview, rough_result)
            time.sleep(_REPAINT_SECONDS)

        task = _Task(owner, request, Job(report, preview))
        with self._condition:
            if owner in self._waiting:
                del self._unanswered[self._waiting[owner].request]
            self._waiting[owner] = task
            self._unanswered[request] = task
            self._condition.notify_all()
        if not self._grace_timer.isActive():
            self._grace_timer.start()

    def pause_for_repaint(self) -> None:
        """Start nothing until the UI thread has had time for a large repaint."""
        self._paused_until = time.monotonic() + _REPAINT_SECONDS

    def wait_if_quick(self, deadline: float) -> None:
        """Block until the work is done or the deadline comes, unless the last request was slow."""
        with self._condition:
            self._condition.wait_for(
                lambda: not (self._was_quick and (self._waiting or self._running)),
                deadline - time.monotonic(),
            )

    def cancel(self, owner: object) -> None:
        """Cancel this owner's requests. None of their callbacks is called any more."""
        with self._condition:
            self._waiting.pop(owner, None)
        for task in [each for each in self._unanswered.values() if each.owner is owner]:
            task.job.cancel()
            del self._unanswered[task.request]

    def stop(self) -> None:
        """Cancel everything, and tell the thread to end."""
        for owner in {task.owner for task in self._unanswered.values()}:
            self.cancel(owner)
        with self._condition:
            self._is_stopped = True
            self._condition.notify()

    def join(self, deadline: float) -> None:
        """Wait until the thread has ended, or the deadline comes. A compile cannot be cancelled."""
        self._thread.join(max(deadline - time.monotonic(), 0.0))

    def _cancel_superseded(self) -> None:
        """Cancel the running request if it is slow, and its owner has a newer one waiting."""
        with self._condition:
            if self._running:
                task, began = self._running
                if task.owner in self._waiting and time.monotonic() - began > _GRACE_SECONDS:
                    task.job.cancel()
            if self._waiting:
                self._grace_timer.start()

    def _should_wake(self) -> bool:
        return bool(self._waiting) or self._is_stopped

    def _serve(self) -> None:
        """Run requests until the worker is stopped. This is the thread's main loop."""
        did_large_job = False  # quick ones free too little memory to be worth returning
        while self._serve_next():
            did_large_job |= not self._was_quick
            with self._condition:
                has_more = self._condition.wait_for(self._should_wake, _IDLE_SECONDS)
            if did_large_job and not has_more:
                return_free_memory()
                did_large_job = False

    def _serve_next(self) -> bool:
        """Wait for one request and run it. Return False once the worker is stopped."""
        with self._condition:
            self._condition.wait_for(self._should_wake)
            if self._is_stopped:
                return False
            task = self._waiting.pop(next(iter(self._waiting)))
            began = time.monotonic()
            self._running = task, began
        if (pause := self._paused_until - time.monotonic()) > 0:
            time.sleep(pause)
        request = task.request
        try:
            self._post(request, request.done, request.compute(task.job), is_last=True)
        except Cancelled:
            self._post(request, _ignore, None, is_last=True)
        except InputError as error:
            self._post(request, request.failed, error, is_last=True)
        except Exception as error:
            self._post(request, request.failed, InputError(reason_for(error)))
            self._post(request, _report_unexpected, error, is_last=True)
        with self._condition:
            self._was_quick = time.monotonic() - began < _QUICK_SECONDS
            self._running = None
            if not self._waiting:
                self._condition.notify_all()
        return True

    def _post(
        self, request: Request, callback: _Callback, value: object, is_last: bool = False
    ) -> None:
        """Have the UI thread call `callback(value)`."""
        if not self._is_stopped:
            self._message.emit(request, callback, value, is_last)

    def _deliver(self, request: Request, callback: _Callback, value: object, is_last: bool) -> None:
        if request not in self._unanswered:
            return
        try:
            callback(value)
        finally:
            if is_last:
                self._unanswered.pop(request, None)


def _report_unexpected(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
