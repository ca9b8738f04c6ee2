"""The charts that show a Hopf point, in the real window."""

import numpy as np

from seirgui import simulate
from seirgui.scenario.interventions import Restriction
from seirgui.scenario.quantity import rounded
from tests.support import scenario


def test_loci_open_on_the_crossing_and_keep_their_range_while_it_shows(app):
    app.open(scenario("immunity/fixed"))
    loci = app.panel("loci")
    app.settle()
    (sweep,) = loci.view.sweeps
    assert loci.equilibrium.key == "endemic"
    assert sweep.key == "immunity.mean"
    assert sweep.low < 34.42 < sweep.high
    assert app.drawn("loci", "Hopf point")
    app.set("parameters.recovery", "0.21")
    assert loci.view.sweeps == (sweep,)


def test_the_footer_gives_the_final_peak_once_the_run_has_been_followed(app):
    case = scenario("immunity/classical", run={"end": 30}).with_table(Restriction(5, 0.3, 40))
    highest = simulate(case, times=np.linspace(0, 2000, 20_001))["I"].max()
    app.open(case)
    app.settle()
    footer = app.bench.trajectories.footer_text()
    assert f"I peaks at {rounded(highest)} after 97 days, beyond the end" in footer
    assert "the peak of I, even after this run, is" in footer
