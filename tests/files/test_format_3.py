"""A figure and a fit that are saved with the scenario, in its file and in its PNG."""

import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import seirgui
from seirgui import InputError
from seirgui.analysis.study import Study
from seirgui.charts.epidemic.band import band_by_row
from seirgui.cli import main
from seirgui.files.png import embedded_scenario
from seirgui.files.scenario_file import dumps, loads
from seirgui.scenario.mapping import from_tables, to_tables
from seirgui.scenario.observed import Observed
from seirgui.scenario.saved_figure import Panel, SavedFigure
from seirgui.solver.fitting.fit import fit
from seirgui.verdict.fit import warning_text
from tests.support import path_of, read_csv, scenario

RELEASED = Path(__file__).with_name("format-3")


def with_figure(*panels, base=None):
    return replace(base or scenario(), figure=SavedFigure(panels))


def test_format_3_opens_whole():
    path = RELEASED / "figure-and-fit.seir"
    opened = seirgui.load(path)
    assert dumps(opened) == path.read_text(encoding="utf-8")
    assert dumps(seirgui.load(path.with_suffix(".png"))) == dumps(opened)
    assert opened.figure.panels[1].y_label == "boys in bed"
    assert Study(opened).fit.is_current_for(opened)


def test_a_png_makes_its_figure_again_and_further_options_change_it(tmp_path):
    a, b, c = (str(tmp_path / f"{name}.png") for name in "abc")
    options = ["--dpi", "50", "--font", "serif", "--y-label", "b:случаи", "--log", "b"]
    options += ["--colour", "I=#112233", "--toggle", "S", "--black-and-white", "--title", "T"]
    assert (
        main(["export", str(path_of("seir-drawn")), "kernel,trajectories", "-o", a, *options]) == 0
    )
    assert main(["export", a, "figure", "-o", b]) == 0
    assert Path(a).read_bytes() == Path(b).read_bytes()
    assert main(["export", a, "figure", "-o", c, "--toggle", "b:S", "--log", "none"]) == 0
    first = seirgui.load(a).figure
    changed = replace(first.panels[1], toggle=(), log=False)
    assert seirgui.load(c).figure == first.with_panel(1, changed)


def test_a_png_carries_its_own_figure_beside_a_scenario_in_the_oldest_format(tmp_path):
    seirgui.export(with_figure(Panel("roots")), "kernel", tmp_path / "a.png", dpi=30)
    assert seirgui.load(tmp_path / "a.png").figure.panels == (Panel("kernel"),)
    assert embedded_scenario((tmp_path / "a.png").read_bytes()) == dumps(scenario())


def test_only_a_figure_needs_format_3_and_a_pin_has_none():
    styled = with_figure(Panel("trajectories", x_label="", labels={"no measures": 'a "b"\n'}))
    assert dumps(styled).startswith("format = 3")
    assert loads(dumps(styled)).figure == styled.figure
    assert dumps(scenario().with_pin("old", styled)).startswith("format = 1")
    with pytest.raises(InputError, match="carries no figure"):
        seirgui.export(scenario(), "figure", "never.png")


def test_another_time_unit_converts_the_figure_and_drops_labels_that_may_name_the_old():
    figure = with_figure(
        Panel("trajectories", (0, 70), (0, 500), x_label="days", y_label="cases"),
        Panel("trajectories", None, (0, 10), show=("incidence",), y_label="cases a day"),
        Panel("bifurcation", (0.1, 0.2), vary=("parameters.recovery=0.1:0.2:9:log",)),
        Panel("loci", (-1, 1), vary=("R0=1:3",)),
    ).converted("week")
    assert figure.figure.panels == (
        Panel("trajectories", (0, 10), (0, 500), y_label="cases"),
        Panel("trajectories", None, (0, 70), show=("incidence",)),
        Panel("bifurcation", vary=("parameters.recovery=0.7:1.4:9:log",)),
        Panel("loci", (-7, 7), vary=("R0=1:3",)),
    )


def test_the_settings_of_a_pin_follow_it_when_another_is_removed():
    pinned = scenario().with_pin("x", scenario()).with_pin("y", scenario())
    panel = Panel("trajectories", toggle=("pin 1",), labels={"pin 1": "X", "pin 2": "Y", "I": "i"})
    left = with_figure(panel, base=pinned).with_pins(pinned.pins[1:])
    assert left.figure.panels == (Panel("trajectories", labels={"pin 1": "Y", "I": "i"}),)


@pytest.mark.parametrize(
    ("table", "entries", "message"),
    [
        ("figure", {"panels": []}, "figure.panels.*1 to 10"),
        ("figure", {"panels": [{"chart": "roots"}] * 11}, "1 to 10"),
        ("figure", {"panels": "roots"}, "figure.panels"),
        ("figure", {"panels": [{}]}, "figure.panels.1.chart.*missing"),
        ("figure", {"panels": [{"chart": "roots", "colours": {"I": 3}}]}, "not a colour"),
        ("figure", {"panels": [{"chart": "roots", "x_range": [2, 1]}]}, "lower one first"),
        ("figure", {"panels": [{"chart": "roots", "x_label": "x" * 20_000}]}, "limit"),
        ("figure", {"widht": 3}, "did you mean 'width'"),
        ("figure", {"width": 1e9}, "figure.width.*20 to 2000"),
        ("figure", {"font": "comic"}, "sans, serif"),
        ("fit", {"method": "guess"}, "fit.method"),
        ("fit", {"r0": [2, 3, 1]}, "fit.r0"),
        ("fit", {"estimates": {"nonsense": [1, 0, 2]}}, "not a number of this scenario"),
        ("fit", {"band_low": [0], "band_high": [1]}, "rows of data"),
        ("fit", {"residuals": ["x"]}, "fit.residuals"),
        ("fit", {"warnings": [3]}, "fit.warnings"),
    ],
)
def test_a_damaged_table_is_refused_with_its_key(table, entries, message):
    tables = tomllib.loads((RELEASED / "figure-and-fit.seir").read_text(encoding="utf-8"))
    tables[table] |= entries
    with pytest.raises(InputError, match=message):
        from_tables(tables)


def test_a_fit_comes_back_whole_but_only_for_the_fitted_scenario(tmp_path):
    observed = Observed("prevalence", (5, 10, 15, 20, 25, 30), (2, 90, None, 3, 80, 1))
    data = replace(scenario(), observed=observed)
    found = fit(data, ["R0"], "poisson", {})
    seirgui.save(seirgui.fit(data, "R0", "poisson")["scenario"], tmp_path / "a.seir")
    opened = seirgui.load(tmp_path / "a.seir")
    back = Study(opened).fit
    assert (back.r0, back.estimates, back.rms) == (found.r0, found.estimates, found.rms)
    texts = [[warning_text(w, each.scenario) for w in each.warnings] for each in (back, found)]
    assert texts[0] == texts[1] != []
    np.testing.assert_array_equal(back.band, found.band)

    seirgui.export(opened, "trajectories", tmp_path / "a.csv")
    low = read_csv(tmp_path / "a.csv")["fit_low_prevalence"]
    np.testing.assert_array_equal(low[~np.isnan(low)], np.delete(found.band[0], 2))
    assert band_by_row(Study(opened.with_values({"run.end": 77})))
    other_data = replace(opened, observed=replace(observed, values=(1,) * 6))
    for changed in (seirgui.load(tmp_path / "a.seir", {"R0": 3}), other_data):
        assert Study(changed).fit is None
        assert to_tables(changed)["format"] == 1
