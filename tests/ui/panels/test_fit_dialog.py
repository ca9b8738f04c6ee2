from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QApplication

from seirgui.analysis.fit_record import saved_fit_of
from seirgui.files.scenario_file import dumps, loads
from seirgui.scenario.interventions import Restriction
from seirgui.ui.panels.fit.fit_dialog import FitDialog
from seirgui.ui.state.fit_text import OUT_OF_DATE
from tests.support.outbreaks import closed, observing
from tests.support.room import cut_texts
from tests.support.student import Student

SHARE = "reporting.share"


def counts():
    truth = closed().with_values({SHARE: 0.4})
    data = observing(truth, noise=np.random.default_rng(0).poisson)
    return data.with_values({"R0": 4, SHARE: 1})


def dialog_of(app):
    app.action("Fit to").trigger()
    (dialog,) = (each for each in app.window.findChildren(FitDialog) if each.isVisible())
    return dialog


def band(app):
    return next((x for x in app.bench.trajectories.chart.layers if x.group == "band"), None)


def ticked(dialog):
    return [key for key, each in dialog.rows.items() if each.tick.isChecked()]


def test_the_first_offer_fits_counts_in_one_undo_step_and_the_result_stays(app):
    app.open(start := counts())
    dialog, strip = dialog_of(app), app.bench.fit_strip
    assert (ticked(dialog), dialog.method.key) == (["R0", "initial.I", SHARE], "negative-binomial")
    assert not dialog.rows["parameters.recovery"].tick.isVisible()
    assert not strip.isVisible()
    app.press(dialog.start)
    fitted = app.scenario
    assert (fitted["R0"], fitted[SHARE]) == pytest.approx((2, 0.4), 0.05)
    assert app.form.numbers.rows[SHARE].field.value == fitted[SHARE]
    assert strip.isVisible()
    assert strip.numbers.text().split()[:3] == ["R₀", "=", f"{fitted['R0']:.4g}"]
    assert cut_texts(app.window) == []
    table = app.bench.trajectories.chart.table()
    low, model, high = (table[f"{x}_incidence"] for x in ("fit_low", "model", "fit_high"))
    assert np.sum((low < model) & (model < high)) == 30
    assert band(app).y.max() == pytest.approx(np.nanmax(high) / 3)  # drawn as counts a day

    app.press(strip.copy)
    heading, r0, *others = QApplication.clipboard().text().splitlines()
    assert ("30 values" in heading, r0[:5], len(others)) == (True, "R₀ = ", 2)
    app.set("run.end", "200")
    assert strip.heading.text() == heading
    app.set("parameters.recovery", "0.3")
    assert (strip.heading.text(), band(app)) == (OUT_OF_DATE, None)
    app.press(strip.restore)
    assert strip.heading.text() == heading
    for _ in range(4):
        app.action("Undo").trigger()
    app.settle()
    assert (app.scenario, strip.isVisible()) == (start, False)
    app.open(closed())
    assert not strip.isVisible()
    assert SHARE not in app.form.numbers.rows


def test_a_poor_fit_says_so_and_the_dialog_offers_what_to_free_next(app):
    truth = observing(closed(200_000), "prevalence", noise=np.round)
    app.open(truth.with_values({"initial.S": 10_000, "R0": 2}))
    dialog = dialog_of(app)
    assert (ticked(dialog), dialog.method.key) == (["R0", "initial.I"], "least-squares")
    app.press(dialog.start)
    assert "does not describe the data" in app.bench.fit_strip.warnings.text()
    app.press(app.bench.fit_strip.again)
    dialog = dialog_of(app)
    assert dialog.residuals.isVisible()
    assert dialog.residuals.geometry().bottom() < dialog.message.y()
    assert dialog.rows["initial.S"].tick.isVisible()
    dialog.rows["initial.S"].tick.click()
    app.press(dialog.start)
    assert app.scenario["initial.S"] == pytest.approx(200_000, 1e-3)
    assert app.bench.fit_strip.warnings.text() == ""


def test_bounds_interventions_and_refusals_in_the_dialog(app):
    app.open(counts().with_table(Restriction(500, 0.5)))
    dialog = dialog_of(app)
    assert dialog.rows["restrictions.1.onset"].tick.isVisible()
    dialog.rows["parameters.transmission"].tick.click()
    assert "R0" not in ticked(dialog)
    dialog.rows["R0"].tick.click()
    app.type(dialog.rows["R0"].bounds[0], "2000")  # Enter starts the fit
    assert "lower bound" in dialog.message.text()
    app.type(dialog.rows["R0"].bounds[0], "2,2")
    assert app.scenario["R0"] == pytest.approx(2.2)
    assert "at its bound" in app.bench.fit_strip.warnings.text()
    assert dialog_of(app).rows["R0"].chosen_bounds == (2.2, 1000)


def test_the_dialog_opens_within_the_window_and_clear_of_the_instructions(app):
    def on_screen(widget):
        return QRect(widget.mapToGlobal(QPoint()), widget.size())

    def check(instructions):
        dialog = dialog_of(app)
        app.settle()
        assert instructions.isVisible()
        assert on_screen(app.window).contains(on_screen(dialog))
        assert not on_screen(instructions).intersects(on_screen(dialog))
        assert not on_screen(app.bench.trajectories).intersects(on_screen(dialog))
        assert cut_texts(app.window) == []
        dialog.close()

    app.window.resize(1280, 720)
    app.open(replace(counts(), notes="Tick only R₀."))
    check(app.bench.note)
    app.panel("roots")
    check(app.bench.note)
    app.press(app.bench.trajectories.enlarge_button)
    check(app.bench.note)
    student = Student(app).begin(10)
    for step in (1, 3):  # about the epidemic, and about the curve
        student.jump_to(step)
        student.skip()
        check(app.window.lesson_panel)


def test_a_fit_survives_a_change_of_time_unit(app):
    app.open(counts())
    dialog = dialog_of(app)
    dialog.rows["parameters.recovery"].tick.setChecked(True)
    app.press(dialog.start)
    document = app.session.document
    in_days = document.fit
    app.form.fold.setChecked(True)
    app.choose(app.form.time_unit.units, "week")
    assert app.bench.fit_strip.heading.text() != OUT_OF_DATE
    assert band(app) is not None
    for fit in (document.fit, saved_fit_of(loads(dumps(app.scenario)))):
        assert fit.is_current_for(app.scenario)
        assert fit.times == pytest.approx(in_days.times / 7)
        for new, old in zip(fit.estimates, in_days.estimates, strict=True):
            factor = 7 if new.quantity.key == "parameters.recovery" else 1
            assert new[1:] == pytest.approx([factor * number for number in old[1:]])
    app.press(app.form.time_unit.relabel)  # which makes it another epidemic
    assert document.fit is in_days
    assert app.bench.fit_strip.heading.text() == OUT_OF_DATE
