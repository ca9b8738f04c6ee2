"""Thousands of random actions in the real window, which is then closed in mid-solve."""

import time

import psutil

from benchmarks.screen import open_window, pause
from tests.support import scenario
from tests.support.soak import Soak

_ROUNDS, _ACTIONS = 10, 500


def _memory() -> str:
    """Tell the libraries' code apart, because the system can drop its pages at any time."""
    memory = psutil.Process().memory_info()
    text = f"{memory.rss / 1e6:.0f} MB"
    if hasattr(memory, "shared"):  # only on Linux
        text += f", of which {memory.shared / 1e6:.0f} MB are mapped files"
    return text


def main() -> None:
    with open_window() as (app, folder):
        soak = Soak(app, folder, seed=2)
        for done in range(1, _ROUNDS + 1):
            soak.run(_ACTIONS)
            pause(300)
            print(f"{done * _ACTIONS} actions, {soak.fits} whole fits: {_memory()}", flush=True)
        app.session.open(scenario("seir-century"))
        app.bench.show_chart("map")
        pause(300)
        assert not app.session.idle
        start = time.perf_counter()
    print(f"closed in mid-solve, in {time.perf_counter() - start:.2f} s")
    print("no exception, no hang and no stale picture")
