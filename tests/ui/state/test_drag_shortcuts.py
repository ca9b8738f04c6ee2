"""A drag skips the work that could not change the picture, and no other."""

import math

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Area, Axis, Chart, Line, Marks
from seirgui.charts.common.view import View
from seirgui.scenario.interventions import Restriction
from seirgui.ui.plot.legend import Legend
from tests.support import scenario

SKIPPING = [name for name, spec in CHARTS.items() if spec.ignores_temporary_contacts]


def words_and_axes(chart):
    return chart.x, chart.y, chart.second_y, chart.status, chart.caveat, chart.caption


@pytest.mark.parametrize(
    "name", ["seir-drawn", "latency-cusp", "measures/lockdown", "immunity/spread"]
)
@pytest.mark.parametrize("chart", SKIPPING)
def test_a_chart_that_is_not_built_again_would_be_the_same(name, chart):
    start = scenario(name).without_interventions().with_table(Restriction(10.0, 0.5, 20.0))
    first = Study(start)
    before = CHARTS[chart].build(first, View())
    for changes in ({"start": 0.0}, {"duration": 1e4, "reduction": 1.0}, {"onset": 3.0}):
        moved = start.with_values({f"restrictions.1.{key}": changes[key] for key in changes})
        assert Study(moved, first).differs_only_in_temporary_contacts(first)
        after = CHARTS[chart].build(Study(moved), View())
        assert words_and_axes(after) == words_and_axes(before)
        for old, new in zip(before.layers, after.layers, strict=True):
            assert old.looks_like(new)


@pytest.mark.parametrize(
    "changes",
    [
        {"restrictions.1.duration": math.inf},
        {"restrictions.2.reduction": 0.3},
        {"parameters.recovery": 0.2},
    ],
)
def test_a_lasting_change_is_not_skipped(changes):
    start = scenario("measures/lockdown").with_table(Restriction(200.0, 0.1))
    first = Study(start)
    assert not Study(start.with_values(changes), first).differs_only_in_temporary_contacts(first)


def test_layers_look_alike_only_if_all_that_they_draw_is_the_same():
    x = np.arange(3.0)
    line = Line(x, [1.0, 2.0, 3.0])
    assert line.looks_like(Line(x.copy(), [1.0, 2.0, 3.0]))
    assert not line.looks_like(Line(x + 1e-9, line.y))
    assert not line.looks_like(Line(x, line.y, width=2))
    assert not line.looks_like(Area(x, line.y))
    assert not Marks(x, x, towards=(x, x)).looks_like(Marks(x, x, towards=(x, x + 1)))


def test_dragging_a_lockdown_leaves_the_roots_alone_and_ends_with_current_texts(app):
    app.open(scenario("measures/lockdown"))
    roots = app.panel("roots")
    epidemic = app.bench.trajectories
    timeline = app.bench.timeline
    chart = roots.chart
    footer = epidemic.footer.text()
    app.grab((60, 0.6), timeline)
    for day in (70, 80, 90):
        app.move((day, 0.6), timeline)
        QApplication.processEvents()
    app.settle()
    assert roots.chart is chart
    assert roots.study is app.session.document.study
    assert not roots.staleness.is_stale
    assert epidemic.footer.text() == epidemic.footer_text() != footer
    bar = next(layer for layer in timeline.chart.layers if isinstance(layer, Area))
    assert bar.x[0] == app.scenario["restrictions.1.start"] > 55
    assert timeline.is_painted()
    app.let_go((90, 0.6), timeline)


@pytest.mark.parametrize("name", ["seir-drawn", "measures/lockdown"])
def test_the_footer_is_true_whenever_the_pointer_rests(app, name):
    app.open(scenario(name).with_curve("infectivity", scenario().curves["infectivity"]))
    epidemic = app.bench.trajectories
    footers = {epidemic.footer.text()}
    app.grab((2.5, 1.0))
    for height in (0.8, 0.6):
        app.move((2.6, height + 0.05))
        app.move((2.5, height))
        app.settle()
        status = CHARTS["trajectories"].build(Study(app.scenario), epidemic.view).status
        assert status[1:] in epidemic.footer.text()
        footers.add(epidemic.footer.text())
    assert len(footers) == 3
    app.let_go((2.5, 0.6))


def test_a_drag_that_comes_back_to_its_start_ends_with_a_finished_chart(app):
    document = app.session.document
    epidemic = app.bench.trajectories
    before = epidemic.chart
    recovery = app.scenario["parameters.recovery"]
    document.begin_gesture()
    for value in (2 * recovery, recovery):
        document.set_values({"parameters.recovery": value})
        app.settle()
    document.end_gesture()
    app.settle()
    assert epidemic.chart.status == before.status
    assert all(map(Line.looks_like, epidemic.chart.layers, before.layers))


def test_a_legend_in_motion_says_only_what_is_drawn_and_keeps_its_size(app):
    legend = Legend(app.session.theme)
    axis = Axis("", (0.0, 1.0))

    def show(labels, in_motion=False):
        lines = [Line((), (), label=label, group=label[0]) for label in labels]
        legend.show_chart(Chart(axis, axis, lines), in_motion)
        assert [each.text() for each in legend.buttons if not each.isHidden()] == labels
        return legend.heightForWidth(1)  # with one entry on each line

    full = show(["a", "b1", "b2", "c"])
    for labels in (["b1", "b2", "c"], ["a", "b3"], [], ["a", "b1", "b2", "c"]):
        assert show(labels, in_motion=True) == full
    assert show(["a", "b2"]) < full
    assert show(["c", "a", "b1", "b2", "b3"], in_motion=True) > full


def test_roots_from_hints_are_those_of_a_fresh_search():
    study = Study(scenario("seir-drawn"))
    view = View(x_range=(-0.8, 0.5), y_range=(-3.0, 3.0), even=True, in_motion=True)
    for r0 in (4.0, 3.9, 1.02, 0.98, 0.2, 12.0):
        study = Study(study.scenario.with_values({"R0": r0}), study)
        hinted, fresh = (CHARTS["roots"].build(s, view) for s in (study, Study(study.scenario)))
        assert hinted.status == fresh.status
        for one, other in zip(hinted.layers, fresh.layers, strict=True):
            np.testing.assert_allclose(one.x, other.x, atol=1e-10)
            np.testing.assert_allclose(one.y, other.y, atol=1e-10)
