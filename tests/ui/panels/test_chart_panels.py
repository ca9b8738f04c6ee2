import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit

from seirgui.solver.models import system_for
from seirgui.ui.plot.surface import PlotSurface
from tests.support import scenario


def test_legend_log_axis_readout_zoom_and_the_way_back(app):
    panel = app.bench.trajectories
    whole = panel.chart.x.range
    for name in "SR":
        app.press(next(each for each in panel.legend.buttons if each.text().startswith(name)))
    assert 246 < panel.chart.y.range[1] < 270
    app.press(panel.log)
    assert panel.chart.y.log
    app.move((100, 10), panel.canvas)
    assert "\nI = " in panel.canvas.crosshair[1]
    app.scroll((50, 100), 40, panel.canvas)
    t, _ = app.drawn("trajectories", "I")
    assert np.ptp(t) < 1
    assert len(t) > 300
    app.press(panel.show_all_button)
    assert panel.chart.x.range == whole


def test_a_panel_can_fill_the_window_and_give_it_back(app):
    panel = app.panel("roots")
    app.press(panel.enlarge_button)
    assert not app.editor.isVisible()
    assert panel.width() == app.bench.verdict.width() > 800
    app.press(panel.enlarge_button)
    assert app.editor.isVisible()


def test_only_visible_panels_are_computed(app):
    view = app.bench.export_view("phase")
    assert list(app.bench.panels) == ["kernel", "trajectories"]
    assert app.bench.panels["phase"].export_view() == view
    assert app.bench.panels["phase"].isHidden()
    app.panel("roots")
    app.set("parameters.recovery", "0.2")
    assert [name for name, panel in app.bench.panels.items() if panel.chart] == [
        "kernel",
        "trajectories",
        "roots",
    ]


def test_roots_are_counted_explained_and_found_on_zooming_out(app):
    app.open(scenario())
    panel = app.panel("roots")
    first = int(panel.footer.text().split()[0])
    app.move((0.1303, 0), panel.canvas)
    assert panel.canvas.crosshair[1] == "disease-free: λ = 0.13025\ndoubles in 5.32 days"
    app.scroll((0, 0), -2, panel.canvas)
    found, _, counted, _ = panel.footer.text().split()[:4]
    assert int(found) == int(counted) > 2 * first


def test_clicking_a_branch_or_a_map_cell_sets_the_parameters(app):
    loci = app.panel("loci")
    app.click((0, 0), loci.canvas)
    assert app.r0 == pytest.approx(1, abs=0.03)
    panel = app.panel("map")
    _, scale = panel.findChildren(PlotSurface)
    assert panel.plot.rect().contains(scale.geometry())
    app.click((0.0004, 0.1), panel.canvas)
    chosen = app.scenario["parameters.transmission"], app.scenario["parameters.recovery"]
    assert chosen == pytest.approx((0.0004, 0.1), rel=0.05)


def test_a_long_sweep_can_be_cancelled(app):
    app.open(scenario("seir-century"))
    app.bench.show_chart("map")
    panel = app.bench.panels["map"]
    app.wait_until(panel.progress.cancel_button.isVisible)
    app.press(panel.progress.cancel_button)
    assert "cancelled" in panel.plot.stale.text()


def test_the_envelope_offers_its_model_and_counts_tangents_at_the_probe(app):
    panel = app.bench.panels["envelope"]
    assert app.bench.rail.buttons["envelope"].isVisible()
    app.press(app.bench.rail.buttons["envelope"])
    assert "belongs to the latency model" in panel.notice.text()
    app.press(panel.notice_row.remedy_button)
    assert (app.scenario.model.name, panel.canvas.isVisible()) == ("latency", True)
    app.press(panel.explain)
    guide = " ".join(each.text() for each in panel.guide.findChildren(QLabel) if each.isVisible())
    assert all(text in guide for text in ("not a root", "x = R₀", "L₁", "H(λ)", "Székely"))
    app.press(panel.explain)
    app.open(scenario("latency-cusp"))
    app.drag(panel.view.probe, (1.3, -2.5), canvas=panel.canvas)
    assert "probe: 2 tangents" in [each.text() for each in panel.legend.buttons]
    QTest.keyClick(panel.line, Qt.Key.Key_End)
    app.settle()
    assert "λ = 1.00" in [each.text() for each in panel.legend.buttons]


def test_lyapunov_says_why_it_is_infinite_and_mends_that(app):
    panel = app.panel("lyapunov")
    assert "infinite for the first 14 days" in panel.notice.text()
    app.press(panel.notice_row.remedy_button)
    assert np.isfinite(app.drawn("lyapunov", "U")[1]).all()
    assert not panel.notice.isVisible()


def test_pins_are_compared_renamed_hidden_restored_and_removed(app):
    first, compare = app.scenario, app.bench.comparison
    app.panel("roots")
    app.action("Pin run").trigger()
    app.set("parameters.recovery", "0.2")
    app.action("Pin classical").trigger()
    app.settle()
    assert system_for(app.scenario.pins[1].scenario).r0 == pytest.approx(app.r0)
    assert [compare.table.item(n, 6).text() for n in (0, 1)] == ["", "r = 0.12"]
    compare.table.setCurrentCell(1, 0)
    app.press(compare.rename)
    app.type(compare.table.findChild(QLineEdit), "<b>A & B</b>")
    for name in ("kernel", "trajectories", "roots"):
        assert "<b>A && B</b>" in [each.text() for each in app.bench.panels[name].legend.buttons]
    compare.table.item(1, 0).setCheckState(Qt.CheckState.Unchecked)
    app.settle()
    assert "<b>A & B</b>" not in [each.label for each in app.bench.trajectories.chart.legend]
    app.press(compare.restore)
    assert app.scenario.bare() == first.bare()
    for _ in range(2):
        app.press(compare.remove)
    assert not compare.isVisible()


def test_dark_and_presentation_looks(app, theme):
    def paper():
        return app.bench.trajectories.canvas.grab().toImage().pixelColor(2, 2).lightness()

    size = app.editor.footer.fontMetrics().height()
    app.action("Dark").trigger()
    assert paper() < 60
    app.action("Light").trigger()
    assert paper() > 240
    app.action("Presentation").trigger()
    app.settle()
    assert app.editor.footer.fontMetrics().height() > 1.15 * size
    assert app.bench.verdict.headline.fontMetrics().height() > 1.15 * size
