import numpy as np
import pytest

import seirgui
from seirgui.solver.models import system_for
from tests.support import NAMES, REFERENCE, assert_within_peak, expected_summary, read_csv, scenario


def close_to(value):
    return None if value is None else pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_trajectories(name):
    run = seirgui.simulate(scenario(name))
    expected = read_csv(REFERENCE / f"{name}.csv")
    for column, values in expected.items():
        assert_within_peak(run[column], values)
        assert run[column][0] == pytest.approx(values[0], rel=1e-10)
    np.testing.assert_allclose(run["I"], expected["I"], rtol=1e-6)
    assert all(values.min() >= 0 for values in run.values())


@pytest.mark.parametrize("name", NAMES)
def test_summary(name):
    found, expected = seirgui.analyse(scenario(name)), expected_summary(name)
    assert found["roots"].keys() == expected["roots"].keys()
    for state, roots in expected["roots"].items():
        np.testing.assert_allclose(found["roots"][state][: len(roots)], roots, rtol=0, atol=1e-8)
    for key in ("R0", "endemic", "final_size"):
        assert found.get(key) == close_to(expected.get(key))
    for key, value in expected.get("envelope", {}).items():
        assert found["envelope"][key] == close_to(value)


@pytest.mark.parametrize("name", [name for name in NAMES if "lyapunov" in expected_summary(name)])
def test_lyapunov(name):
    expected = expected_summary(name)["lyapunov"]
    system = system_for(scenario(name))
    found = system.theory.lyapunov(system.solution())(np.array([*map(float, expected)]))
    np.testing.assert_allclose(found["U"], [*expected.values()], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "most"), [("seir-drawn", 55), ("seir-century", 380), ("latency-cusp", 110)]
)
def test_steps_stay_few(name, most):
    assert len(system_for(scenario(name)).solution().step_times) <= most
