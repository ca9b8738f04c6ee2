"""Freezing the program, compiling its solver, and testing the result."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from project import BUILD, FROZEN, HERE, run

_HOME_VARIABLES = ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")


def freeze() -> None:
    folders = ("--distpath", FROZEN, "--workpath", BUILD / "pyinstaller")
    options = ("--noconfirm", "--clean", "--log-level", "WARN")
    run(sys.executable, "-m", "PyInstaller", *options, *folders, HERE / "seirgui.spec")


def fill_solver_cache(program: Path) -> None:
    """The first self-test compiles into the bundle, and fails for having had to."""
    report = _self_test(program)
    if "compiled now:" not in report.stdout:
        raise SystemExit(f"{report.stdout}\nThe frozen program did not start.")


def require_self_test(program: Path) -> None:
    report = _self_test(program)
    print(report.stdout, end="", flush=True)
    if report.returncode:
        raise SystemExit("The frozen program failed its self-test, so no installer was made.")


def _self_test(program: Path) -> subprocess.CompletedProcess[str]:
    """In a new home and working directory, so that no run leans on an earlier one."""
    with tempfile.TemporaryDirectory() as home:
        settings = {**os.environ, **dict.fromkeys(_HOME_VARIABLES, home)}
        return subprocess.run(
            [program, "--self-test"],
            cwd=home,
            env={**settings, "QT_QPA_PLATFORM": "offscreen"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
