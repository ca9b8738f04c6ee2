import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication

import seirgui
from seirgui.charts.catalogue import CHARTS
from seirgui.files.bundled import MANUAL
from seirgui.ui.app.help import About, Manual
from seirgui.ui.files.export_dialog import ExportDialog
from seirgui.ui.files.import_dialog import ImportDialog
from seirgui.ui.panels.charts.chart_panel import ExportKind
from seirgui.ui.panels.equations import EquationsDialog
from tests.support import read_csv


def opened(app, kind):
    app.settle()
    return next(each for each in app.window.findChildren(kind) if each.isVisible())


def test_export_a_png_and_a_csv_and_read_them_back(app, answers, tmp_path):
    app.drag((3, 0.9), (4, 0.7))
    panel = app.bench.trajectories
    app.scroll((50, 100), 5, panel.canvas)
    app.press(panel.log)
    app.action("Export…").trigger()
    dialog = opened(app, ExportDialog)
    app.choose(dialog.unit, "in")
    for name, text in {"width": "4", "height": "2,5", "dpi": "150"}.items():
        app.type(dialog.numbers[name], text)
    assert not dialog.preview.pixmap().isNull()
    answers.append(tmp_path / "run.png")
    app.press(dialog.buttons["&Save figure…"])
    with Image.open(tmp_path / "run.png") as image:
        assert image.size == (600, 375)
    assert seirgui.load(tmp_path / "run.png") == app.scenario
    view = {"x_range": panel.view.x_range, "log": True, "font_size": 7}
    seirgui.export(
        app.scenario,
        "trajectories",
        tmp_path / "same.png",
        width="4in",
        height="2.5in",
        dpi=150,
        **view,
    )
    assert seirgui.load(tmp_path / "same.png").figure == seirgui.load(tmp_path / "run.png").figure
    assert (tmp_path / "same.png").read_bytes() == (tmp_path / "run.png").read_bytes()

    answers.append(tmp_path / "run.csv")
    panel.export_wanted.emit("trajectories", ExportKind.DATA)
    app.settle()
    for name, values in seirgui.simulate(app.scenario).items():
        np.testing.assert_array_equal(read_csv(tmp_path / "run.csv")[name], values)
    app.action("Export…").trigger()
    assert opened(app, ExportDialog).numbers["width"].text() == "4"


def test_copy_a_figure_and_its_data(app):
    app.window.export("kernel", ExportKind.COPY_FIGURE)
    app.settle()
    assert QApplication.clipboard().image().width() == 1004
    app.window.export("kernel", ExportKind.COPY_DATA)
    app.settle()
    assert QApplication.clipboard().text().startswith("age\tinfectivity")


@pytest.mark.usefixtures("coarse_sweeps")
def test_export_all(app, answers, tmp_path):
    answers.append(tmp_path)
    app.action("Export All").trigger()
    app.settle()
    expected = {
        f"{name}.{form}"
        for name, kind in CHARTS.items()
        if name != "envelope" and not kind.stochastic
        for form in ("png", "csv")
    }
    assert {path.name for path in (tmp_path / "scenario").iterdir()} == expected | {"scenario.seir"}


def test_import_a_curve_as_scaled_weekly_bins(app, answers, tmp_path):
    (tmp_path / "si.csv").write_text('"","mass"\n1,0.2\n2,0.5\n3,0.3\n')
    answers.append(tmp_path / "si.csv")
    app.action("Import a Curve").trigger()
    dialog = opened(app, ImportDialog)
    assert "not yet a k(a)" in dialog.advice.text()
    app.choose(dialog.reading, "bins_ending")
    app.choose(dialog.unit, "week")
    app.press(dialog.confirm)
    assert app.curve.ages == (0, 7, 14, 21)
    assert app.curve.values == pytest.approx((0.4, 1, 0.6, 0))


def test_ambiguous_dates_are_asked_about_and_missing_stays_missing(app):
    app.window.import_table("date,cases\n03/04/2021,3\n04/04/2021,\n05/04/2021,9\n", "")
    dialog = opened(app, ImportDialog)
    assert not dialog.confirm.isEnabled()
    app.press(dialog.answers.itemAt(0).widget())
    assert not dialog.confirm.isEnabled()
    app.choose(dialog.purpose, "incidence")
    app.press(dialog.confirm)
    assert (app.scenario.observed.times, app.scenario.observed.values) == ((1, 2, 3), (3, None, 9))
    assert app.drawn("trajectories", "data")[1].tolist() == [3, 9]


def test_the_explanation_follows_the_model_and_its_numbers(app):
    app.action("The Model").trigger()
    dialog = opened(app, EquationsDialog)
    for model in ("sei", "latency", "seir"):
        app.switch_to(model)
        app.type(app.form.r0, "1.234")
        assert any(e.endswith("= 1.234") for p in dialog.explanation.passages for e in p.equations)


def test_the_flow_diagram_is_exported_from_its_page_and_has_no_button(app):
    assert "flow" not in app.bench.panels.names
    app.action("The Model").trigger()
    opened(app, EquationsDialog).export_button.click()
    dialog = opened(app, ExportDialog)
    assert [panel.chart for panel in dialog.figure.panels] == ["flow"]
    assert dialog.charts["flow"].isChecked()


def test_the_manual_links_to_every_page_and_about_lists_licences(app):
    app.action("Manual").trigger()
    contents = opened(app, Manual).pages.toHtml()
    assert [page.name for page in MANUAL.glob("*.md") if page.name not in contents] == ["index.md"]
    app.action("About").trigger()
    assert "numba" in opened(app, About).notices.toPlainText()
