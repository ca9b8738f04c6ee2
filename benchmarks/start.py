"""From launch to the first curves, with the solver compiled and with nothing compiled."""

import os
import subprocess
import sys
import tempfile

from benchmarks.timing import median_time, spoken

_UNTIL_THE_CURVES = """
import os, sys
from pathlib import Path
from seirgui.cli import main
from seirgui.files import error_log
error_log.home_folder = lambda: Path(sys.argv[1])
from seirgui.ui.app.import_hook import remove_pyside_import_hook
remove_pyside_import_hook()  # as main would, before the next import
from seirgui.ui.app.application import WindowManager
start = WindowManager.start
def start_and_watch(manager, path):
    start(manager, path)
    panel = manager.windows[0].bench.trajectories
    panel.canvas.painted.connect(lambda: os._exit(0))
WindowManager.start = start_and_watch
main([])
"""


def _launch(**environment: str) -> None:
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-c", _UNTIL_THE_CURVES, home]
        subprocess.run(command, env=os.environ | environment, check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        cold = median_time(lambda: _launch(NUMBA_CACHE_DIR=cache), budget=0, least=1)
    print(f"first curves, with nothing compiled: {spoken(cold)}")
    print(f"first curves, once it is compiled: {spoken(median_time(_launch))}")
