"""From launch to the first curves, with the solver compiled and with nothing compiled."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.measure import spoken

_UNTIL_THE_CURVES = """
import os, sys
from pathlib import Path
from seirgui.cli import main
from seirgui.files import error_log
error_log.home_folder = lambda: Path(sys.argv[1])
from seirgui.ui.application import Desk
start = Desk.start
def start_and_watch(desk, path):
    start(desk, path)
    panel = desk.windows[0].bench.trajectories
    panel.canvas.painted.connect(lambda: os._exit(0))
Desk.start = start_and_watch
main([])
"""


def _launch(**environment: str) -> float:
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        command = [sys.executable, "-c", _UNTIL_THE_CURVES, home]
        subprocess.run(command, env=os.environ | environment, check=True)
        return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"first curves, with nothing compiled: {spoken(_launch(NUMBA_CACHE_DIR=cache))}")
    print(f"first curves, once it is compiled: {spoken(sorted(_launch() for _ in range(3))[1])}")
