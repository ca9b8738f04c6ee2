"""Copies of unsaved work, which outlive a crash or a kill.

Each window writes its own file, and holds a lock beside it. A file whose lock can be taken
belongs to a process that has died.
"""

import contextlib
import json
import secrets
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from seirgui.files.disk import write_atomically
from seirgui.files.scenario_file import dumps, loads
from seirgui.scenario.scenario import Scenario
from seirgui.ui.session import Session
from seirgui.ui.worker import Request

Unsaved = list[tuple[Scenario, Path | None]]
_DELAY_MS = 400


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # a window may stay open for weeks
    return lock


class Recovery(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._worker = session, session.new_worker()
        self._copy = session.home / "recovery" / f"{secrets.token_hex(8)}.json"
        with contextlib.suppress(OSError):
            self._copy.parent.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_of(self._copy)
        self._lock.tryLock(0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save_in_background)
        for document in session.documents.values():
            document.changed.connect(self._schedule)
            document.state_changed.connect(self._schedule)

    def save_now(self) -> None:
        self._write(self._unsaved())

    def close(self) -> None:
        """Call once the workers have stopped, and the user has saved or let go of everything."""
        self._timer.stop()
        self._write([])
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _unsaved(self) -> Unsaved:
        return [(d.scenario, d.path) for d in self._session.documents.values() if d.modified]

    def _save_in_background(self) -> None:
        unsaved = self._unsaved()
        self._worker.submit(self, Request(lambda _: self._write(unsaved)))

    def _write(self, unsaved: Unsaved) -> None:
        if not unsaved:
            with contextlib.suppress(OSError):
                self._copy.unlink()
            return
        entries = [{"scenario": dumps(each), "path": path and str(path)} for each, path in unsaved]
        write_atomically(self._copy, json.dumps(entries).encode())


def orphans(home: Path) -> Iterator[Unsaved]:
    """The work of each dead window. Its file goes once the caller asks for the next."""
    for copy in sorted((home / "recovery").glob("*.json")):
        lock = _lock_of(copy)
        if not lock.tryLock(0):
            continue
        try:
            entries = json.loads(copy.read_bytes())
            unsaved = [(loads(e["scenario"]), e["path"] and Path(e["path"])) for e in entries]
        except (OSError, ValueError, KeyError, TypeError):
            pass  # left in place: a newer seirgui may have written it
        else:
            yield unsaved
            copy.unlink(missing_ok=True)
        lock.unlock()
