"""A run that reaches the solver's limit of work names the cause."""

import numpy as np
import pytest

import seirgui
from seirgui.solver.models.latency import solve as latency
from seirgui.solver.models.renewal import solve as renewal
from seirgui.solver.models.renewal.waning import solve as waning

MODELS = [
    ("constant", {}),
    ("constant", {"immunity": {"mean": 100}}),
    ("envelope-arc", {}),
]


def limit_steps(monkeypatch, steps):
    for module in (latency, renewal, waning):
        monkeypatch.setattr(module, "MAX_STEPS", steps)


def refusal(scenario):
    with pytest.raises(seirgui.InputError, match="limit of work") as raised:
        seirgui.simulate(scenario)
    return raised.value


@pytest.mark.parametrize("table", ["campaigns", "contacts"])
@pytest.mark.parametrize(("example", "changes"), MODELS)
def test_crowded_dates_are_named(example, changes, table, monkeypatch):
    limit_steps(monkeypatch, 3000)
    plain = seirgui.example(example).with_values(changes)
    seirgui.simulate(plain)  # so the dates are the true cause
    end = plain["run.end"]
    tables = {
        "campaigns": [{"time": 0, "coverage": 1e-4, "every": end / 10_000}],
        "contacts": {"times": np.linspace(0, end, 10_000).tolist(), "values": [1, 0.99] * 5000},
    }
    error = refusal(plain.with_values({table: tables[table]}))
    assert error.key == table
    assert "extreme rates" not in error.reason


def test_a_few_campaigns_are_not_blamed(monkeypatch):
    limit_steps(monkeypatch, 5)
    campaigns = [{"time": 0, "coverage": 0.01, "every": 30}]
    assert (
        refusal(seirgui.example("constant").with_values({"campaigns": campaigns})).key == "run.end"
    )
