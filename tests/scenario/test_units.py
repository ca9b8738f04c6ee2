"""Another time unit, against runs: the epidemic must stay the same."""

import itertools
from dataclasses import replace

import pytest

from seirgui import analyse, simulate
from seirgui.scenario.curves import SHAPES, Formula, Points
from seirgui.scenario.errors import InputError
from seirgui.scenario.models import MODELS
from seirgui.scenario.observed import Observed
from seirgui.scenario.quantity import TIME_UNITS, Dimension, duration
from seirgui.scenario.registry import SECTIONS
from seirgui.scenario.units import Conversion
from tests.support import NAMES, assert_within_peak, scenario

OTHER_UNITS = itertools.cycle(["week", "hour", "month"])


def assert_same_epidemic(first, unit):
    second = first.converted(unit)
    stretch = TIME_UNITS[first.time_unit] / TIME_UNITS[unit]
    before, after = simulate(first), simulate(second)
    assert second.time_unit == unit
    assert analyse(second)["R0"] == pytest.approx(analyse(first)["R0"], rel=1e-10)
    for name, values in before.items():
        scale = {"t": stretch, "incidence": 1 / stretch}.get(name, 1)
        assert_within_peak(after[name], values * scale)
    assert second.converted(first.time_unit) == first


@pytest.mark.parametrize(("name", "unit"), list(zip(NAMES, OTHER_UNITS, strict=False)))
def test_each_reference_scenario(name, unit):
    assert_same_epidemic(scenario(name), unit)


def curve_of(shape, height):
    if shape == "points":
        return Points((0, 2, 5), (0, height, height / 2), "smooth", "decay", 0.3)
    if shape == "formula":
        return Formula(f"{height} * (0.7 < a < 9) * sqrt(1 - (a/11)^2) * tanh(a)", 11)
    numbers = {"level": height, "rate": 0.2, "slope": 0.4, "mean": 5, "sd": 2}
    return SHAPES[shape](**{each.key: numbers[each.key] for each in SHAPES[shape].quantities})


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_in_each_role(shape):
    case = scenario("sei-staged")
    for key, height in {"infectivity": 0.0008, "mortality": 0.1, "history": 3}.items():
        case = case.with_curve(key, curve_of(shape, height))
    assert_same_epidemic(case, "year")


def test_data_and_pins_follow():
    days = scenario()
    in_hours = days.converted("hour")
    full = replace(days, observed=Observed("incidence", (7, 14, 21), (3, None, 40)))
    weeks = full.with_pin("same unit", days).with_pin("another", in_hours).converted("week")
    assert weeks.observed == Observed("incidence", (1, 2, 3), (3, None, 40))
    for pin in weeks.pins:
        assert pin.scenario.values == pytest.approx(weeks.values, rel=1e-14)
        assert pin.scenario.is_like(weeks)


def test_round_numbers_stay_round_and_come_back():
    days = scenario(parameters={"recovery": 0.1, "death": 0.07})
    weeks = days.converted("week")
    assert (weeks["parameters.recovery"], weeks["parameters.death"]) == (0.7, 0.49)
    days = days.with_curve("history", Formula("exp(-a/3) + 1/(1 + a)", 5))
    for units in itertools.permutations(["hour", "week", "month", "year"], 3):
        travelled = days
        for unit in (*units, "day"):
            travelled = travelled.converted(unit)
        assert travelled == days


@pytest.mark.parametrize(
    ("text", "new", "dimension", "expected"),
    [
        ("a*exp(-a)", "week", Dimension.SHARE, "(a*7)*exp(-(a*7))"),
        ("exp(a/7) + atan(a)", "week", Dimension.SHARE, "exp(a) + atan(a*7)"),
        ("tanh(a/2.5)", "hour", Dimension.SHARE, "tanh((a/24)/2.5)"),
        (
            "(a < 1)*(a > 0)*7",
            "year",
            Dimension.RATE,
            "(((a*365.25) < 1)*((a*365.25) > 0)*7)*365.25",
        ),
    ],
)
def test_formulas_stay_readable(text, new, dimension, expected):
    assert Conversion("day", new).formula(text, dimension) == expected


def test_every_label_agrees_with_its_declared_dimension():
    """A number whose dimension was forgotten would otherwise pass unconverted."""
    declared = [each for model in MODELS.values() for each in (*model.declared, *model.curves)]
    for kind in (*SHAPES.values(), *SECTIONS.values()):
        declared += kind.quantities
    for each in declared:
        assert (each.dimension is Dimension.TIME) == (each.unit == "{t}s"), each.key
        assert (each.dimension is Dimension.RATE) == ("per {t}" in each.unit), each.key
        assert (each.dimension is Dimension.PEOPLE) == (each.unit == "people"), each.key
        assert (each.dimension.time_power != 0) == ("{t}" in each.unit), each.key


@pytest.mark.parametrize("label", ["", "each {t}", "per {t} per {t}", "{t}s"])
@pytest.mark.parametrize(
    "name", ["sei-staged", "latency-cusp", "measures/vaccination", "measures/lockdown"]
)
def test_rewording_a_label_changes_no_conversion(name, label, monkeypatch):
    original = scenario(name)
    expected = original.converted("week")
    declared = [*original.model.declared, *original.model.curves]
    for kind in (*SHAPES.values(), *SECTIONS.values()):
        declared += kind.quantities
    for each in declared:
        monkeypatch.setitem(vars(each), "unit", label)
    assert original.converted("week") == expected
    assert original.converted("week")["R0"] == pytest.approx(original["R0"], rel=1e-10)


@pytest.mark.parametrize(
    ("case", "unit", "cause"),
    [
        (scenario(run={"end": 1e8}), "hour", "in hours, run length T would pass a limit"),
        (scenario(parameters={"recovery": 1e11}), "year", "recovery r would pass a limit"),
        (scenario().with_curve("history", Formula("1", 1e9)), "hour", "history.until"),
        (scenario().with_pin("long", scenario(run={"end": 1e8})), "hour", r"pins\[1\].run.end"),
    ],
)
def test_a_limit_that_would_be_passed_is_named(case, unit, cause):
    with pytest.raises(InputError, match=cause):
        case.converted(unit)


def test_relabelling_keeps_the_numbers_and_the_pins_in_view():
    days = scenario().with_pin("before", scenario())
    years = days.relabelled("year")
    assert (years.values, years.curves, years.time_unit) == (days.values, days.curves, "year")
    assert years.pins[0].scenario.is_like(years)


def test_a_short_time_is_told_in_days_but_none_at_all_keeps_its_unit():
    assert duration(0.1, "year", convert=True) == "36.5 days"
    assert duration(0.0, "year", convert=True) == "0 years"
