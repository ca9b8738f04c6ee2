"""How time and memory grow with ten times the kernel's points, or a run ten times as long."""

import tracemalloc
from functools import partial

import numpy as np

from benchmarks.timing import in_turns, spoken
from seirgui import simulate
from seirgui.scenario.curves import Points
from seirgui.scenario.interventions import Campaign
from seirgui.scenario.scenario import Scenario
from tests.support import scenario

_LONGER = (
    "seir-drawn",
    "seir-century",
    "latency-cusp",
    "immunity/fixed",
    "immunity/spread",
    "immunity/two-fates",
)


def _hump(points: int, noise: float) -> Scenario:
    """Return a scenario whose kernel has this many points, and this much relative noise."""
    ages = np.linspace(0, 14, points)
    values = 0.9 * ages / 2.5 * np.exp(1 - ages / 2.5)
    values *= 1 + noise * np.random.default_rng(1).uniform(-1, 1, points)
    drawn: Scenario = scenario()
    return drawn.with_curve("infectivity", Points(tuple(ages), tuple(values)))


def _with_campaigns(sd: float) -> Scenario:
    """Return a scenario whose immunity has a gamma distribution, with a campaign every 10 days."""
    case: Scenario = scenario("immunity/spread", immunity={"sd": sd})
    return case.with_table(Campaign(time=10, coverage=0.02, every=10))


def _longer(case: Scenario) -> tuple[Scenario, Scenario]:
    """Return a scenario, and the same one run for ten times as long."""
    return case, case.with_values({"run.end": 10 * case["run.end"]})


def _peak_bytes(case: Scenario) -> int:
    """Return the most memory that a run uses. numba's arrays are traced too."""
    tracemalloc.start()
    simulate(case)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    pairs = {
        "300 to 3,000 points, smooth": (_hump(300, 0), _hump(3000, 0)),
        "300 to 3,000 points, 5% noise": (_hump(300, 0.05), _hump(3000, 0.05)),
        **{f"10 × the run, {name}": _longer(scenario(name)) for name in _LONGER},
        "10 × the run, campaigns, immunity with SD 30": _longer(_with_campaigns(30)),
        "10 × the run, campaigns, immunity with SD 70": _longer(_with_campaigns(70)),
    }
    for name, pair in pairs.items():
        simulate(pair[0])
        small, large = in_turns(*(partial(simulate, case) for case in pair))
        time = large / small
        memory = _peak_bytes(pair[1]) / _peak_bytes(pair[0])
        print(f"{name}: {spoken(small)} to {spoken(large)}, ", end="")
        print(f"time × {time:.1f}, memory × {memory:.1f}")
