from PySide6.QtWidgets import QMessageBox

from seirgui.charts.catalogue import CHARTS


def test_a_lock_part_of_the_way_through_says_which_files_are_new(
    app, locked, tmp_path, monkeypatch
):
    # The other charts would only make it slow.
    monkeypatch.setattr("seirgui.files.export.CHARTS", {"roots": CHARTS["roots"]})
    locked["roots.csv"] = 100
    app.window.exporter.save_all(tmp_path / "all")
    app.settle()
    text = app.window.findChild(QMessageBox).text()
    assert text.startswith("Only some of the files were exported.")
    assert "only scenario.seir, roots.png are new. Close any program" in text
    assert {path.name for path in (tmp_path / "all").iterdir()} == {"scenario.seir", "roots.png"}
