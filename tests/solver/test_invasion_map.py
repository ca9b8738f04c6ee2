"""A map's invasion threshold follows each different long run once, and loses nothing by it."""

import numpy as np
import pytest

from seirgui.job import Job
from seirgui.scenario.interventions import Restriction, Seasons
from seirgui.solver.sweeps import outcomes
from seirgui.solver.sweeps.maps import ParameterGrid
from seirgui.solver.sweeps.sweep import Sweep
from tests.support import scenario


@pytest.mark.parametrize(
    ("second", "long_runs"),
    [
        ("restrictions.1.reduction=0:0.9:3", 1),
        ("restrictions.2.reduction=0.1:0.9:3", 3),
        ("seasons.amplitude=0.1:0.9:3", 3),
        ("parameters.recovery=0.1:0.3:3", 3),
    ],
)
def test_cells_share_a_rate_only_if_their_long_runs_are_the_same(second, long_runs, monkeypatch):
    case = scenario()
    for table in (Seasons(0.3, 50.0, 0.0), Restriction(10, 0.5, 20), Restriction(60, 0.2)):
        case = case.with_table(table)
    grid = ParameterGrid(case, Sweep.parse("restrictions.1.start=0:40:3"), Sweep.parse(second))
    cell_by_cell = grid.exact(outcomes.each(outcomes.invasion_rate), Job())
    assert np.isfinite(cell_by_cell).all()

    followed, invasion = [], outcomes.invasion

    def counted(system, job):
        followed.append(system)
        return invasion(system, job)

    monkeypatch.setattr(outcomes, "invasion", counted)
    np.testing.assert_array_equal(grid.exact(outcomes.invasion_rates(), Job()), cell_by_cell)
    assert len(followed) == long_runs
