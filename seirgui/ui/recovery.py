"""Copies of unsaved work, which outlive a crash or a kill.

Each window writes its own file, and holds a lock beside it. A file whose lock can be taken
belongs to a process that has died.

In a network home folder, another computer's lock says nothing about its window. So a window
touches its file every few seconds, and one that has gone quiet is a stray: it is offered as a
copy, and left in place, because its computer may only be asleep.
"""

import contextlib
import hashlib
import json
import os
import secrets
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSysInfo, QTimer

from seirgui.files.disk import write_atomically
from seirgui.files.scenario_file import dumps, loads
from seirgui.scenario.scenario import Scenario
from seirgui.ui.session import Session
from seirgui.ui.worker import Request

Unsaved = list[tuple[Scenario, Path | None]]
_DELAY_MS = 400
_BEAT_MS, _SILENCE_MS = 3000, 8000
_LONG_AGO = 900  # seconds: more than two computers' clocks are likely to differ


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
        self._heart = QTimer(self, interval=_BEAT_MS)
        self._heart.timeout.connect(self._beat)
        self._heart.start()
        for document in session.documents.values():
            document.changed.connect(self._schedule)
            document.state_changed.connect(self._schedule)

    def save_now(self) -> None:
        self._write(self._unsaved())

    def close(self) -> None:
        """Call once the workers have stopped, and the user has saved or let go of everything."""
        self._timer.stop()
        self._heart.stop()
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

    def _beat(self) -> None:
        if unsaved := self._unsaved():
            self._worker.submit(self._heart, Request(lambda _: self._touch(unsaved)))

    def _touch(self, unsaved: Unsaved) -> None:
        with contextlib.suppress(OSError):
            _mark_of(self._copy).unlink(missing_ok=True)  # it was taken for dead, wrongly
        try:
            os.utime(self._copy)
        except OSError:
            self._write(unsaved)

    def _write(self, unsaved: Unsaved) -> None:
        if not unsaved:
            _remove(self._copy)
            return
        entries = [{"scenario": dumps(each), "path": path and str(path)} for each, path in unsaved]
        write_atomically(self._copy, json.dumps(entries).encode())


def orphans(home: Path) -> Iterator[Unsaved]:
    """The work of each dead window of this computer. Its file goes once the next is asked for."""
    for copy in _copies(home):
        lock = _lock_of(copy)
        if _is_foreign(copy) or not lock.tryLock(0):
            continue
        if found := _read(copy):  # or else it is left in place: a newer seirgui may have written it
            if not found.is_settled:
                yield found.unsaved
            _remove(copy)
        lock.unlock()


@dataclass(frozen=True)
class Stray:
    """A recovery copy, as it was when it was read."""

    path: Path
    unsaved: Unsaved
    touched: float
    digest: str

    @property
    def offer(self) -> str:
        scenario, path = self.unsaved[0]
        name = path.name if path else scenario.title or "Untitled"
        host, when = _host_of(self.path), time.localtime(self.touched)
        return (
            f"You left unsaved work on {host or 'a computer that stopped'}: “{name[:80]}”, "
            f"at {time.strftime('%H:%M on %Y-%m-%d', when)}. Open a copy of it here?"
        )

    @property
    def is_settled(self) -> bool:
        with contextlib.suppress(OSError):
            return _mark_of(self.path).read_bytes() == self.digest.encode()
        return False

    def settle(self) -> None:
        """It is not brought back again, unless its window turns out to be alive."""
        with contextlib.suppress(OSError):
            _mark_of(self.path).write_bytes(self.digest.encode())


def watch_for_strays(home: Path, parent: QObject, offer: Callable[[Stray], None]) -> None:
    """Offer other computers' copies: an old one at once, a fresh one if it stays untouched."""

    def offer_if_silent(before: Stray) -> None:
        now = _read(before.path)
        if now and now.touched == before.touched and not now.is_settled:
            offer(now)

    for stray in filter(None, map(_read, filter(_is_foreign, _copies(home)))):
        wait = 0 if time.time() - stray.touched > _LONG_AGO else _SILENCE_MS
        QTimer.singleShot(wait, parent, partial(offer_if_silent, stray))


def _copies(home: Path) -> list[Path]:
    return sorted((home / "recovery").glob("*.json"))


def _mark_of(copy: Path) -> Path:
    return copy.with_suffix(".settled")


def _remove(copy: Path) -> None:
    for path in (copy, _mark_of(copy)):
        with contextlib.suppress(OSError):
            path.unlink()


def _read(copy: Path) -> Stray | None:
    try:
        with copy.open("rb") as file:  # opening it makes a network drive ask its server
            data, touched = file.read(), os.fstat(file.fileno()).st_mtime
        unsaved = [(loads(e["scenario"]), e["path"] and Path(e["path"])) for e in json.loads(data)]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return Stray(copy, unsaved, touched, hashlib.sha256(data).hexdigest()) if unsaved else None


def _host_of(copy: Path) -> str | None:
    """Empty if a power cut left its lock empty, and None if it has no lock."""
    try:
        lines = copy.with_suffix(".lock").read_text("utf-8", "replace").splitlines()
    except OSError:
        return None
    return lines[2] if len(lines) > 2 else ""


def _is_foreign(copy: Path) -> bool:
    """By name: Qt goes by the machine's id, which computers cloned from one image share."""
    host = _host_of(copy)
    ours = {QSysInfo.machineHostName(), os.environ.get("COMPUTERNAME")}
    return host is not None and not (host and host in ours)
