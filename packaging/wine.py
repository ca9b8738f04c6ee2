"""A Wine prefix that is kept between runs, and running Windows programs in it."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from project import BUILD

WORK = BUILD / "wine"
PREFIX = WORK / "prefix"
DRIVE = PREFIX / "drive_c"

_OVERRIDES = [
    "mscoree,mshtml,winemenubuilder.exe=",  # no offer of .NET or a browser; no entry in our menu
    "winedbg.exe=",  # a crash must end the program, and not wait in a debugger
    "mountmgr.sys=",  # with it, each import takes ten times as long
    "ucrtbase,mscms=n,b",  # wine_python.py supplies these
]
# PyInstaller says so a thousand times, of libraries that Wine, like Windows, has built in.
_NOISE = "could not resolve 'api-ms-win-"
_PATIENCE = 600  # seconds
_QUIET = subprocess.DEVNULL


def _settings() -> dict[str, str]:
    # Wine passes the environment on, and these would describe the wrong system.
    ours = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "PYTHON", "QT_"))}
    return ours | {
        "LC_ALL": "C.UTF-8",
        # Debian's Wine can fail to start, if its heap lands on a fixed address. Let it say so.
        "WINEDEBUG": "-all,err+virtual",
        "WINEDLLOVERRIDES": ";".join(_OVERRIDES),
        "WINEPREFIX": str(PREFIX),
    }


def windows_path(path: Path) -> str:
    return str(PureWindowsPath("C:/", path.relative_to(DRIVE)))


def _command(words: tuple[str | Path, ...]) -> list[str]:
    return ["wine", *(windows_path(word) if isinstance(word, Path) else word for word in words)]


def start(*words: str | Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        _command(words), env=_settings(), cwd=DRIVE, stdin=_QUIET, stdout=_QUIET, stderr=_QUIET
    )


def exit_code(*words: str | Path) -> int:
    return start(*words).wait(_PATIENCE)


def run(*words: str | Path, cwd: Path = DRIVE, echo: bool = False, **more: str) -> tuple[int, str]:
    """Run a program, and return its exit code and output.

    All streams are pipes, because under Wine Python finds no redirected file valid.
    """
    lines = []
    with subprocess.Popen(
        _command(words),
        env=_settings() | more,
        cwd=cwd,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdin
        assert process.stdout
        process.stdin.close()
        for line in process.stdout:
            lines.append(line)
            if echo and _NOISE not in line:
                sys.stdout.write(line)
                sys.stdout.flush()
    return process.returncode, "".join(lines)


def _server(option: str) -> None:
    command = ["wineserver", option]
    subprocess.call(command, env=_settings(), stdin=_QUIET, stdout=_QUIET, stderr=_QUIET)


@contextmanager
def booted() -> Iterator[None]:
    """Start Wine's services first, or they would inherit a program's pipes and hold them open."""
    DRIVE.mkdir(parents=True, exist_ok=True)
    _server("--persistent")
    try:
        exit_code("wineboot")
        yield
    finally:
        _server("--kill")
        _server("--wait")
