"""Starting and ending the application, and what happens to an error that nobody expected."""

import contextlib
import gc
import os
import signal
import sys
import threading
import time
import traceback
from functools import partial
from pathlib import Path
from types import TracebackType

import platformdirs
from PySide6.QtCore import (
    QEvent,
    QObject,
    QSettings,
    Qt,
    QTimer,
    QtMsgType,
    Signal,
    qInstallMessageHandler,
)
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from seirgui import __version__
from seirgui.files.bundled import RESOURCES
from seirgui.ui.recovery import orphans
from seirgui.ui.theme import MODES, Theme
from seirgui.ui.widgets.basics import message_box
from seirgui.ui.window import Window

_LOG_BYTES = 1_000_000


class Application(QApplication):
    file_opened = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):  # how macOS passes on a double-click
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def make_application(no_display: str = "") -> Application:
    complaints: list[str] = []

    def report(kind: QtMsgType, _: object, text: str) -> None:
        # Qt would abort with advice for programmers.
        if kind == QtMsgType.QtFatalMsg:
            lacks_library = not any("connect to display" in each for each in complaints)
            cause = f" (Qt says: {complaints[0]})" if lacks_library and complaints else ""
            print(f"seirgui: {no_display or text}{cause}", file=sys.stderr, flush=True)
            os._exit(2)
        complaints.append(text)

    qInstallMessageHandler(report)
    application = Application(["seirgui"])
    qInstallMessageHandler(None)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("seirgui")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "seirgui.svg")))
    # Painting takes the GIL back hundreds of times, and would wait 5 ms each behind a worker.
    sys.setswitchinterval(0.0002)
    return application


class Desk(QObject):
    """The open windows."""

    def __init__(self, theme: Theme, home: Path) -> None:
        super().__init__()
        self._theme, self._home = theme, home
        self.windows: list[Window] = []
        self._apologising = False

    def new_window(self) -> Window:
        window = Window(self._theme, self._home)
        self._theme.start_styling()
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.another_wanted.connect(self.new_window)
        window.closed.connect(partial(self.windows.remove, window))
        self.windows.append(window)
        window.show()
        return window

    def start(self, path: Path | None) -> None:
        """One window for each that was lost with unsaved work, and one for the file."""
        for unsaved in orphans(self._home):
            window = self.new_window()
            for scenario, own_path in unsaved:
                window.session.open(scenario, own_path, modified=True)
            window.recovery.save_now()
            window.session.said.emit("Unsaved work was recovered")
        if path or not self.windows:
            window = self.new_window()
            if path:
                window.open(path)
        first = self.windows[0]

        def warm_up_soon() -> None:
            QTimer.singleShot(300, first, first.warm_up)

        # Any sooner, and it would hold up the first curves.
        first.bench.trajectories.arrived.connect(
            warm_up_soon, Qt.ConnectionType.SingleShotConnection
        )

    def open(self, path: Path) -> None:
        (self.windows[-1] if self.windows else self.new_window()).open(path)

    def apologise(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Stands in for sys.excepthook: log it, say so once at a time, and carry on."""
        log = self._home / "errors.log"
        with contextlib.suppress(OSError):
            self._home.mkdir(parents=True, exist_ok=True)
            full = log.exists() and log.stat().st_size > _LOG_BYTES
            with log.open("w" if full else "a", encoding="utf-8", errors="replace") as file:
                file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} seirgui {__version__}\n")
                traceback.print_exception(kind, error, trace, file=file)
        if not self._apologising:
            self._apologising = True
            text = f"Something went wrong. Your work is still there.\n\nThe details are in {log}"
            box = message_box(self.windows[-1] if self.windows else None, text)
            box.finished.connect(lambda: setattr(self, "_apologising", False))
            box.open()


def collect_garbage_on_this_thread(parent: QObject) -> None:
    """A collection that a worker set off would destroy Qt objects there, and pause for too long."""

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 2000:
            gc.collect(0 if middle < 3 else 1 if old < 600 else 2)

    gc.freeze()
    gc.disable()
    timer = QTimer(parent, interval=50)
    timer.timeout.connect(collect)
    timer.start()


def leave(code: int) -> int:
    """Python's own shutdown is not safe beside a thread that is still compiling."""
    if threading.active_count() > 1:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(code)
    return code


def launch(path: Path | None, no_display: str) -> int:
    application = make_application(no_display)
    home = platformdirs.user_data_path("seirgui", appauthor=False)
    mode = str(QSettings(str(home / "settings.ini"), QSettings.Format.IniFormat).value("theme"))
    theme = Theme(application, styling=False)
    theme.choose(mode if mode in MODES else None)
    desk = Desk(theme, home)
    sys.excepthook = desk.apologise
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application.file_opened.connect(desk.open)
    collect_garbage_on_this_thread(application)
    desk.start(path)
    return leave(application.exec())
