import csv
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

import seirgui
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.palette import LIGHT
from seirgui.charts.common.view import View
from seirgui.files.data import curve_from
from seirgui.files.figure.layout import compose
from seirgui.files.page import Page
from seirgui.files.tables import default_columns, read_table
from seirgui.scenario.observed import Observed
from tests.support import read_csv, scenario

SMALL_MAP = ["R0=0.5:3:9", "parameters.progression=0.1:1:9"]
AWKWARD = '=1+1 $x^$ <b>&amp; "q" \\frac \x07'


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("chart", CHARTS)
def test_every_chart_has_a_figure_and_a_csv_that_imports_again(tmp_path, chart):
    run = scenario("latency-cusp" if chart == "envelope" else "sei-smooth")
    vary = SMALL_MAP if chart == "map" else []
    for form in ("svg", "csv"):
        seirgui.export(run, chart, tmp_path / f"a.{form}", vary=vary, width="85mm")
    assert len(svg_texts(tmp_path / "a.svg")) > 8
    lines = (tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()
    if chart == "flow":  # its table has words only
        assert lines[3] == "S,E,S·F"
    else:
        assert read_table(tmp_path / "a.csv").row_count == len(lines) - 1 > 10


@pytest.mark.parametrize(
    ("width", "height", "dpi", "pixels"),
    [
        ("85mm", "60mm", 300, (1004, 709)),
        ("3.5in", "2.3in", 100, (350, 230)),
        ("9cm", 61, 72, (255, 173)),
    ],
)
def test_pixels_and_dpi_are_exact(tmp_path, width, height, dpi, pixels):
    seirgui.export(scenario(), "kernel", tmp_path / "a.png", width=width, height=height, dpi=dpi)
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == pixels
        assert image.info["dpi"] == pytest.approx((dpi, dpi), abs=0.02)


def test_text_and_lines_keep_their_printed_size(tmp_path):
    ink = []
    for dpi in (200, 600):
        seirgui.export(scenario(), "trajectories", tmp_path / "a.png", width="85mm", dpi=dpi)
        with Image.open(tmp_path / "a.png") as image:
            ink.append(255 - np.asarray(image.convert("L")).mean())
    assert ink[0] == pytest.approx(ink[1], rel=0.05)


def test_a_pdf_has_its_size_and_embeds_its_fonts(tmp_path):
    seirgui.export(
        scenario(), ["kernel", "roots"], tmp_path / "a.pdf", width="178mm", height="70mm"
    )
    (page,) = PdfReader(tmp_path / "a.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == pytest.approx(
        (504.567, 198.425), abs=0.01
    )
    for font in page["/Resources"]["/Font"].values():
        assert "/FontFile2" in font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]
    assert all(text in page.extract_text() for text in ("(a)", "(b)", "Re λ (per day)"))


@pytest.mark.parametrize("form", ["png", "svg", "pdf"])
def test_the_same_input_gives_the_same_bytes(tmp_path, form):
    for name in "ab":
        seirgui.export(scenario(), "ages", tmp_path / f"{name}.{form}", dpi=100)
    assert (tmp_path / f"a.{form}").read_bytes() == (tmp_path / f"b.{form}").read_bytes()


def test_black_and_white_has_no_colour(tmp_path):
    seirgui.export(
        scenario(), "trajectories,loci", tmp_path / "a.png", black_and_white=True, dpi=100
    )
    with Image.open(tmp_path / "a.png") as image:
        assert np.ptp(np.asarray(image.convert("RGB")), axis=2).max() == 0


def test_a_png_carries_its_scenario_and_a_plain_one_says_so(tmp_path):
    whole = replace(scenario(), title="R₀ 流行").with_pin("old", scenario("seir-ramp"))
    seirgui.export(whole, "trajectories", tmp_path / "a.png", dpi=50, title=whole.title)
    assert seirgui.load(tmp_path / "a.png") == whole
    Image.new("L", (9, 9)).save(tmp_path / "b.png")
    with pytest.raises(seirgui.InputError, match="holds no scenario"):
        seirgui.load(tmp_path / "b.png")


def test_the_users_text_stays_text(tmp_path):
    pinned = scenario().with_pin(AWKWARD, scenario("seir-ramp"))
    seirgui.export(pinned, "trajectories", tmp_path / "a.svg", title=AWKWARD)
    assert svg_texts(tmp_path / "a.svg").count(AWKWARD[:-2]) == 2
    seirgui.export(pinned, "trajectories", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        header = next(csv.reader(file))
    assert sum("=1+1" in name for name in header) == 4
    assert not any(re.match(r"[=+\-@]", name) for name in header)


@pytest.mark.parametrize("chart", ["trajectories", "roots", "loci", "kernel", "lyapunov"])
def test_csv_is_unchanged_by_zoom(tmp_path, chart):
    seirgui.export(scenario(), chart, tmp_path / "a.csv")
    seirgui.export(scenario(), chart, tmp_path / "b.csv", x_range=(0.1, 3), log=chart != "loci")
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


def test_csv_keeps_every_bit_with_either_decimal_mark(tmp_path):
    seirgui.export(scenario("seir-closed"), "trajectories", tmp_path / "a.csv", semicolons=True)
    assert "." not in (tmp_path / "a.csv").read_text()
    run = seirgui.simulate(scenario("seir-closed"))
    for column in read_table(tmp_path / "a.csv").columns:
        np.testing.assert_array_equal(column.values, run[column.name])


def test_an_exported_kernel_imports_as_the_same_curve(tmp_path):
    seirgui.export(scenario(), "kernel", tmp_path / "a.csv")
    table, ages = read_table(tmp_path / "a.csv"), np.linspace(0, 20, 777)
    curve = curve_from(table, *default_columns(table), "day", "day", "points", None)
    np.testing.assert_allclose(curve(ages), scenario().curves["infectivity"](ages), atol=1e-14)


def test_observed_data_are_exported_beside_the_model(tmp_path):
    data = replace(scenario(), observed=Observed("prevalence", (2, 3, 4), (5, None, 7)))
    seirgui.export(data, "trajectories", tmp_path / "a.csv")
    columns = read_csv(tmp_path / "a.csv")
    np.testing.assert_array_equal(columns["observed_prevalence"][:4], [np.nan, 5, np.nan, 7])
    np.testing.assert_array_equal(columns["model_prevalence"][1:4], columns["I"][1:4])


@pytest.mark.parametrize(
    ("name", "chart"),
    [("seir-century", "trajectories"), ("latency-lethal", "envelope"), ("sei-staged", "loci")],
)
def test_at_one_column_nothing_is_clipped_and_the_legend_covers_nothing(name, chart):
    figure = compose([CHARTS[chart].build(Study(scenario(name)), View())], Page(), LIGHT, True)
    figure.draw_without_rendering()
    (legend,) = figure.subfigs[0].legends
    page = figure.bbox.padded(1)
    for artist in (legend, *figure.axes):
        box = artist.get_tightbbox()
        assert page.contains(*box.p0)
        assert page.contains(*box.p1)
        assert artist is legend or not legend.get_window_extent().overlaps(artist.bbox)


def test_a_csv_file_has_no_negative_zero(tmp_path):
    seirgui.export(scenario("seir-closed"), "roots", tmp_path / "a.csv")
    rows = (tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()
    assert "0,0,disease_free,trivial" in rows
    assert not any(row.startswith("-0,") for row in rows)
