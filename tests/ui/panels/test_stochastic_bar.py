"""The stochastic switch, its controls, and what the window says of the runs."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import seirgui
from seirgui.job import Job
from seirgui.scenario.interventions import Restriction
from seirgui.scenario.observed import Observed
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.solver.fitting.fit import fit
from seirgui.solver.variables import with_r0
from tests.support import REFERENCE, scenario
from tests.support.room import cut_texts


@pytest.fixture
def town(app):
    settings = {"initial.S": 2000, "parameters.transmission": 3e-4, "run.end": 250}
    app.open(seirgui.load(REFERENCE / "chance" / "town.seir", settings))
    app.press(app.bench.trajectories.stochastic.switch)
    return app


def labels(app):
    return [each.label for each in app.bench.trajectories.canvas.chart.legend]


def test_the_verdict_gives_the_odds_as_counted_and_by_theory(town):
    runs, status_message = seirgui.ensemble(town.scenario), town.bench.verdict.stochastic.text()
    large = runs["infections"] > 400
    assert f"large outbreaks in {large.mean():.0%} ±" in status_message
    assert "66.5% by branching theory" in status_message
    assert {"90% of the rest", f"{1 - large.mean():.0%} faded out early"} <= set(labels(town))
    assert cut_texts(town.window) == []
    assert town.bench.trajectories.canvas.box.height() >= 220


def test_room_for_the_runs_is_no_zoom_and_a_view_without_them_says_where_they_are(town):
    panel = town.bench.trajectories
    town.open(with_r0(town.scenario, 1.2))
    assert panel.canvas.chart.y.range[1] > 1.25 * panel.chart.y.range[1]
    assert not panel.show_all_button.isVisible()
    assert "runs" not in panel.footer.text()
    town.choose(panel.column_set, "incidence")
    assert "drawn behind I, under People" in panel.footer.text()


def test_the_runs_that_are_drawn_fade_out_early_as_often_as_all_do(town):
    town.session.document.set_values({"chance.dispersion": 0.16})
    town.settle()
    ends, _ = town.drawn("trajectories", next(each for each in labels(town) if "early" in each))
    *_, runs = town.session.document.study.runs(None)
    thin = next(e for e in town.bench.trajectories.canvas.chart.layers if e.group == "runs")
    assert len(ends) / (len(ends) + np.isnan(thin.x).sum()) == pytest.approx(
        runs.faded_early.mean(), abs=0.03
    )
    assert set(ends) <= set(runs["ended_at"][runs.faded_early])


def test_the_band_leaves_out_the_runs_that_faded_out_early(town):
    *_, runs = town.session.document.study.runs(None)
    lasted = runs.paths("I")[runs["infections"] > 400]
    band = next(
        e for e in town.bench.trajectories.canvas.chart.legend if e.label == "90% of the rest"
    )
    np.testing.assert_allclose(band.y[: len(runs.t)], np.quantile(lasted, 0.05, axis=0))


def test_the_seed_stays_through_a_drag_and_changes_on_a_roll(town):
    town.drag((2.5, 1), (2.5, 0.8), (2.5, 0.7))
    assert town.curve.values[2] < 0.8
    assert town.scenario.one(StochasticSettings) == StochasticSettings()
    before = town.bench.trajectories.stochastic.drawn.runs["peak"]
    town.press(town.bench.trajectories.stochastic.roll_button)
    assert not np.array_equal(town.bench.trajectories.stochastic.drawn.runs["peak"], before)
    assert len(before) == 200


def test_superspreading_lowers_the_odds_at_the_same_r0(town):
    r0, bar = town.r0, town.bench.trajectories.stochastic
    QTest.keyClick(bar.superspreading, Qt.Key.Key_End)
    town.settle()
    assert (town.r0, town.scenario["chance.dispersion"]) == (r0, 0.05)
    assert bar.drawn.runs.extinction_probability > 0.85


def test_its_two_charts_come_and_go_with_the_switch(town):
    assert town.bench.rail.buttons["sizes"].isVisible()
    x, y = town.drawn(town.panel("sizes").name, "took off")
    top, base = np.split(y, 2)
    assert x[: len(top)][top > base[::-1]].min() > 1000
    town.press(town.bench.trajectories.stochastic.switch)
    assert not town.bench.rail.buttons["sizes"].isVisible()
    assert not town.bench.verdict.stochastic.isVisible()
    assert "90% of the rest" not in labels(town)


def test_a_run_becomes_an_exercise_whose_answer_is_known(town):
    bar = town.bench.trajectories.stochastic
    runs = bar.drawn.runs
    infections = runs["infections"][~runs.faded_early][0]
    town.action("Half are reported").trigger()
    town.settle()
    assert town.scenario["reporting.share"] == 0.5
    assert sum(town.scenario.observed.values) == pytest.approx(infections / 2, rel=0.1)


def test_too_much_work_is_refused_with_a_smaller_population_on_offer(app):
    app.open(scenario("seir-closed", initial={"S": 1e9}, parameters={"transmission": 1e-9}))
    r0, bar = app.r0, app.bench.trajectories.stochastic
    app.press(bar.switch)
    assert "too much work" in app.bench.verdict.stochastic.text()
    bar.remedy_button.click()
    app.wait_until(lambda: bar.drawn)  # the first few runs
    assert app.scenario["initial.S"] == 1e5
    assert app.session.document.study.system.r0 == pytest.approx(r0)
    assert bar.drawn.runs.planned == 200


def test_the_epidemic_is_exported_with_its_runs(town):
    exporter = town.window.exporter
    [chart] = exporter.builder(exporter.new_figure(["trajectories"]))(Job())
    assert [each.label for each in chart.legend] == labels(town)
    assert chart.y.range[1] > max(np.nanmax(x.y) for x in chart.layers if x.group == "runs")


def test_an_epidemic_that_is_held_down_is_never_called_large(town):
    town.open(town.scenario.with_table(Restriction(start=5, reduction=0.9)))
    status_message = town.bench.verdict.stochastic.text()
    assert (
        "large outbreaks" in status_message,
        "faded out by the end in all" in status_message,
    ) == (False, True)


def test_a_run_that_strays_is_blamed_on_chance_and_not_on_the_model(app):
    app.press(app.bench.trajectories.stochastic.switch)
    app.action("All infections are reported").trigger()
    app.settle()
    free = ["R0", "initial.I", "reporting.share"]
    warnings = seirgui.fit(app.scenario, free, method="negative-binomial")["warnings"]
    [text] = [each["text"] for each in warnings if each["kind"] == "poor_fit"]
    assert "One run by chance does that" in text


def test_even_a_good_fit_says_what_its_intervals_leave_out(town):
    run = seirgui.simulate(town.scenario)
    times, infectious = run["t"][1::20], run["I"][1::20].round()
    data = Observed(measures="prevalence", times=tuple(times), values=tuple(infectious))
    observed = replace(town.scenario, observed=data)
    town.open(observed)
    town.session.document.restore_fit(fit(observed, ["R0"]))
    [warning] = seirgui.fit(observed, ["R0"])["warnings"]
    assert (warning["kind"], warning["text"]) == ("data", town.bench.fit_strip.warnings.text())
    assert "leave out the chance in the epidemic" in warning["text"]


def test_the_runs_give_way_to_a_drag_and_come_back_when_it_rests(town, qtbot):
    bar = town.bench.trajectories.stochastic
    town.grab((2.5, 1))
    town.move((2.5, 0.7))
    qtbot.waitUntil(lambda: bool(bar.drawn and bar.drawn.runs.system.scenario == town.scenario))
    assert len(bar.drawn.runs["run"]) < 200
    town.let_go((2.5, 0.7))
    town.settle()
    assert len(bar.drawn.runs["run"]) == 200
