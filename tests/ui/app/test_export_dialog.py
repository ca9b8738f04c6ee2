"""Editing a figure in the export dialog, and getting it and a fit back from a file."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QColorDialog, QScrollArea

import seirgui
from seirgui.files.scenario_file import dumps
from seirgui.ui.files.export_dialog import ExportDialog

FITTED = Path(__file__).parents[2] / "files" / "format-3" / "figure-and-fit.seir"


def open_dialog(app):
    app.settle()
    return next(each for each in app.window.findChildren(ExportDialog) if each.isVisible())


def test_an_edited_figure_is_saved_undone_and_opened_again(app, answers, tmp_path, monkeypatch):
    monkeypatch.setattr(QColorDialog, "getColor", lambda *_: QColor("#123456"))
    app.action("Export…").trigger()
    dialog = open_dialog(app)
    editor = dialog.panel_editor
    assert not editor.isVisible()
    app.type(dialog.numbers["dpi"], "60")
    app.choose(dialog.font_style, "serif")
    app.press(dialog.charts["phase"])
    app.choose(dialog.columns, "1")
    app.press(dialog.panel_section.header)
    assert dialog.height() <= 680
    assert dialog.findChild(QScrollArea).verticalScrollBar().maximum() == 0
    before = dialog.preview.pixmap().toImage()
    app.type(editor.labels["y"], "cases")
    assert dialog.preview.pixmap().toImage() != before
    app.type(editor.ranges["x"][1], "100")
    app.type(editor.series["I"].name, "ill")
    app.press(editor.series["I"].swatch)
    app.choose(editor.chooser, "b")
    app.choose(editor.variant, "E:I")
    app.press(editor.log)
    app.press(dialog.buttons["Copy ca&ption"])
    assert "(a) The epidemic over time: cases against" in QApplication.clipboard().text()
    answers.append(tmp_path / "a.png")
    app.press(dialog.buttons["&Save figure…"])

    figure = app.scenario.figure
    a, b = figure.panels
    assert (figure.font, figure.columns, b.show, b.log, a.log) == (
        "serif",
        1,
        ("E:I",),
        True,
        False,
    )
    assert (a.x_range, a.labels, a.colours) == ((0, 100), {"I": "ill"}, {"I": "#123456"})
    seirgui.export(seirgui.load(tmp_path / "a.png"), "figure", tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    document = app.window.session.document
    assert document.modified
    document.undo_stack.undo()
    assert (app.scenario.figure, document.modified) == (None, False)

    app.window.open(tmp_path / "a.png")
    dialog = open_dialog(app)
    assert dialog.figure == figure
    app.press(dialog.other_figure)
    dialog.reject()
    assert app.scenario.figure is None


def test_a_wrong_range_is_refused_and_an_emptied_one_is_freed(app):
    app.action("Export…").trigger()
    dialog = open_dialog(app)
    app.press(dialog.panel_section.header)
    app.type(dialog.panel_editor.ranges["x"][1], "-5")
    assert "lower one first" in dialog.problem.text()
    assert dialog.figure.panels[0].x_range is None
    app.type(dialog.panel_editor.ranges["x"][1], "50")
    assert (dialog.figure.panels[0].x_range, dialog.problem.isVisible()) == ((0, 50), False)
    QTest.keyClick(
        dialog.panel_editor.ranges["x"][1], Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier
    )
    for key in (Qt.Key.Key_Delete, Qt.Key.Key_Return):
        QTest.keyClick(dialog.panel_editor.ranges["x"][1], key)
    assert dialog.figure.panels[0].x_range is None


def test_only_looking_changes_nothing(app):
    app.action("Export…").trigger()
    dialog = open_dialog(app)
    app.choose(dialog.form, "pdf")
    dialog.reject()
    assert not app.window.session.document.modified


def test_a_saved_fit_is_shown_and_is_saved_only_while_it_holds(app):
    app.window.open(FITTED)
    app.settle()
    document, strip = app.window.session.document, app.bench.fit_strip
    assert strip.isVisible()
    assert "95% confidence" in strip.heading.text()
    document.set_values({"R0": 2})
    assert "[fit]" not in dumps(app.scenario)
    app.settle()
    app.press(strip.restore)
    assert dumps(app.scenario) == FITTED.read_text(encoding="utf-8")
    app.press(strip.forget)
    assert document.modified
    assert "[fit]" not in dumps(app.scenario)
    document.undo_stack.undo()
    assert "[fit]" in dumps(app.scenario)


def test_the_tick_for_the_editor_is_named_after_the_curve_that_it_draws(app):
    app.editor.edit_curve("immunity")
    app.press(app.editor.wane_button)
    app.action("Export…").trigger()
    dialog = open_dialog(app)
    tick = dialog.charts["kernel"]
    assert tick.text() == "Immunity"
    app.press(tick)
    assert dialog.figure.panels[1].show == ("immunity",)
    assert dialog.panel_editor.chooser.itemText(1) == "(b) Immunity"
    app.choose(dialog.panel_editor.chooser, "b")
    app.choose(dialog.panel_editor.variant, "infectivity")
    assert tick.text() == "Infectiousness"
