"""Keeps a command going when what it prints cannot be written."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO


class GuardedStream:
    """Stands in for a standard stream. It notes the first error, and drops all later text."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream  # None if the program was started without one
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def lost_output(self) -> bool:
        """Whether text was lost. A reader that has seen enough, such as `head`, loses none."""
        if self.error is None:
            return False
        closed_on_windows = sys.platform == "win32" and self.error.errno == errno.EINVAL
        return not (isinstance(self.error, BrokenPipeError) or closed_on_windows)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        """Write the text at once, so that the two streams keep their order."""
        if self._stream is not None and self.error is None:
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError as error:
                self.error = error
                _discard(self._stream)
        return len(text)

    def flush(self) -> None:
        """Do nothing, because `write` leaves nothing waiting."""


def _discard(stream: TextIO) -> None:
    """Send a stream to nowhere, or Python would fail again when it flushes it on exit."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def guarded_output() -> Iterator[GuardedStream]:
    """Guard standard output and standard error, and yield the guard of the first."""
    streams = sys.stdout, sys.stderr
    for stream in streams:
        if hasattr(stream, "reconfigure"):  # R₀ must survive a legacy Windows code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    output, errors = map(GuardedStream, streams)
    sys.stdout, sys.stderr = output, errors
    try:
        yield output
    finally:
        sys.stdout, sys.stderr = streams
