"""Each picture shows what it is there to teach, in every example and lesson step."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from seirgui import load, simulate
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.chart import Axis, Line, Pointer, Text
from seirgui.charts.common.palette import DARK, LIGHT, PIN_COLOURS
from seirgui.charts.common.ticks import ticks
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.comparison import figures, headings
from seirgui.charts.epidemic.opening import opening_view
from seirgui.charts.epidemic.trajectories import main_column
from seirgui.charts.models.kernel import GENERATION, SHADE, gain_of
from seirgui.files.bundled import examples, starter
from seirgui.job import Job
from seirgui.lessons import bundled_lessons, load_lesson
from seirgui.scenario.limits import MAX_PINS
from seirgui.scenario.models import MODELS
from seirgui.scenario.quantity import rounded
from tests.support import scenario
from tests.support.room import with_pins

EXAMPLES = {path.stem[2:]: load(path) for paths in examples().values() for path in paths}
STARTS = {name: starter(name) for name in MODELS}
STEPS = {s.title: s.start for each in map(load_lesson, bundled_lessons()) for s in each.steps}
ALL = EXAMPLES | STARTS | STEPS


def build(name, of, **view):
    return CHARTS[name].build(Study(of), View(**view))


def group(chart, name):
    return [layer for layer in chart.layers if layer.group == name and np.size(layer.x)]


def area_as_read(chart):
    """From the ticks of the age axis and of the shade's own ruler."""
    (shade,) = group(chart, SHADE)
    return np.trapezoid(shade.y * (chart.right or chart.y).per, shade.x * chart.x.per)


@pytest.mark.parametrize("name", ALL)
def test_the_infection_is_readable_in_the_first_view(name):
    study = Study(ALL[name])
    view = opening_view(study, Job())
    chart = CHARTS["trajectories"].build(study, view)
    (line,) = group(chart, main_column(study.system, view))
    has_counts = study.scenario.observed and study.scenario.observed.is_count
    assert line.group.upper() == ("INCIDENCE" if has_counts else "I")
    assert chart.y.share(line.y).max() > 0.17


@pytest.mark.parametrize("name", ALL)
def test_the_leading_roots_stand_apart_on_their_own_side(name):
    chart = build("roots", ALL[name])
    rings = group(chart, "leading")[0]
    # In pixels, on the smallest plot that the window gives them.
    places = 290 * chart.x.share(rings.x) + 280j * chart.y.share(rings.y)
    assert all(abs(a - b) > 16 for a, b in combinations(places, 2))
    assert np.abs(places.real - 290 * chart.x.share(0)).min() > 16
    # Under seasons no run grows at a root's rate, so the roots get no such labels.
    labelled = 0 if Study(ALL[name]).system.is_forced else len(places)
    assert len([each for each in chart.layers if isinstance(each, Text)]) == labelled
    words = " ".join(each.label for each in chart.legend)
    assert "trivial" not in words
    assert "diverges" not in words


def test_a_stretched_axis_has_true_ticks_and_true_readings():
    chart = build("roots", EXAMPLES["measles"])
    values, labels = ticks(chart.x, 8)
    assert {"−10", "0", "10"} <= set(labels) or {"−1", "0", "1"} <= set(labels)
    assert [float(text.replace("−", "-")) for text in labels] == pytest.approx(values)
    assert chart.x.value(float(chart.x.clamped(-0.117))) == pytest.approx(-0.117)
    pixel = np.ptp(chart.x.span) / 300, np.ptp(chart.y.span) / 300
    assert "period 2.24 years" in chart.readout(Pointer(-0.117, 2.8, *pixel))
    assert build("roots", EXAMPLES["measles"], even=True).x.knee == 0
    assert build("roots", EXAMPLES["measles"], x_range=(-1, 1)).x.knee == 0


@pytest.mark.parametrize("name", ["seir", "sei", "latency", "measles", "fox-rabies", "hiv"])
def test_the_shades_area_is_r0_in_the_units_of_its_axes(name):
    oldest = build("kernel", ALL[name]).x.range[1]
    chart = build("kernel", ALL[name], x_range=(0, 2.5 * oldest))
    assert area_as_read(chart) == pytest.approx(Study(ALL[name]).system.r0, rel=0.004)


@pytest.mark.parametrize("key", ["parameters.transmission", "parameters.recruitment"])
def test_on_a_held_ruler_the_shade_halves_with_r0_until_it_leaves_the_plot(key):
    first = build("kernel", scenario())

    def at(factor, **view):
        changed = scenario().with_values({key: factor * scenario()[key]})
        return build("kernel", changed, gain=gain_of(first), **view)

    np.testing.assert_allclose(group(at(0.5), SHADE)[0].y, group(first, SHADE)[0].y / 2)
    assert at(0.5).right == at(9, in_motion=True).right == first.right != at(9).right
    assert area_as_read(at(9)) == pytest.approx(9 * area_as_read(first))


def test_measles_is_drawn_in_days():
    for axis in (build("kernel", ALL["measles"]).x, build("ages", ALL["measles"]).y):
        values, labels = ticks(axis, 5)
        assert axis.label.endswith("(days)")
        assert values[labels.index("10")] == pytest.approx(10 / 365.25)
    assert build("kernel", ALL["hiv"]).x.label.endswith("(years)")


def test_the_generation_interval_is_a_density_against_the_time_since_infection():
    assert not build("kernel", ALL["measles"]).sides
    (side,) = build("kernel", ALL["measles"], toggled=frozenset([GENERATION])).sides
    line = next(each for each in side.layers if isinstance(each, Line))
    days, per_day = line.x * side.x.per, line.y * side.y.per
    assert (side.x.label, side.y.label) == ("time since infection (days)", "per day")
    # Exponential waits of 8 days and of 5, one after the other.
    expected = (8 * stats.expon.pdf(days, scale=8) - 5 * stats.expon.pdf(days, scale=5)) / 3
    np.testing.assert_allclose(per_day, expected, atol=1e-4)


def test_pins_have_their_own_colours_and_match_their_legend_in_every_chart():
    pinned = with_pins(scenario())
    pinned = replace(pinned, pins=(replace(pinned.pins[0], visible=False), *pinned.pins[1:]))
    for name in ("kernel", "trajectories", "phase", "roots"):
        chart = build(name, pinned)
        keys = [each for each in chart.legend if each.group.startswith("pin")]
        assert [key.colour for key in keys] == ["pin 2", "pin 3"]
        for key in keys:
            (drawn,) = group(chart, key.group)
            assert (drawn.colour, getattr(drawn, "dash", 0)) == (
                key.colour,
                getattr(key, "dash", 0),
            )
    assert len(PIN_COLOURS) == MAX_PINS
    for palette in (LIGHT, DARK):
        roles = ("I", "curve", *PIN_COLOURS)
        colours = [
            np.frombuffer(bytes.fromhex(palette(r)[1:]), np.uint8).astype(int) for r in roles
        ]
        assert min(math.dist(a, b) for a, b in combinations(colours, 2)) > 45


def test_compare_measures_the_quantity_that_is_shown():
    closed = scenario("seir-closed", run={"samples": 40_001})
    run, study = simulate(closed), Study(closed)

    def compared(**view):
        column = main_column(study.system, View(**view))
        found = figures(study, closed, Job(), column)
        return headings(column).peak, found.peak.split(" ")[0], found.peak_time.split(" ")[0]

    def peak(name):
        return rounded(run[name].max()), rounded(run.t[np.argmax(run[name])])

    assert compared() == ("Peak of I", *peak("I"))
    assert compared(toggled=frozenset("SIR")) == ("Peak of E", *peak("E"))
    assert compared(column_set="incidence") == ("Peak incidence", *peak("incidence"))
    total = run["cumulative_infections"]
    half = np.interp(total[-1] / 2, total, run.t)
    assert compared(column_set="totals") == ("Infections", rounded(total[-1]), rounded(half))
    assert compared(column_set="R_t")[2] == rounded(run.t[np.argmax(run["R_t"] < 1)])


def test_foxes_are_not_people():
    foxes = ALL["fox-rabies"]
    for column_set in ("people", "incidence", "totals"):
        assert build("trajectories", foxes, column_set=column_set).y.label.startswith("foxes")
    assert figures(Study(foxes), foxes, Job(), "I").peak.endswith(" foxes so far")


@pytest.mark.parametrize(
    ("value", "text"),
    [(9.418e-6, "9.42×10⁻⁶"), (1e-5, "10⁻⁵"), (-0.0, "0"), (999.7, "1 000"), (23813.2, "23 813")],
)
def test_numbers_have_one_style(value, text):
    assert rounded(value).replace("\N{NO-BREAK SPACE}", " ") == text


def test_ticks_are_written_as_other_numbers_are():
    for top in (4e-5, 0.4, 4e4):
        values, labels = ticks(Axis("", (0, top)), 4)
        assert labels == [rounded(value) for value in values]
