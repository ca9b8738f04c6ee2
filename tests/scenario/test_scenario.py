import copy
import json
import math
import pickle
from dataclasses import asdict, replace

import pytest

from seirgui.files.scenario_file import dumps, load, loads, parse_setting
from seirgui.scenario.curves import ZERO, Constant, Formula
from seirgui.scenario.errors import InputError, choice_named
from seirgui.scenario.observed import Observed
from seirgui.scenario.scenario import Pin, Scenario
from tests.support import path_of, scenario

DRAWN = scenario()
DATA = Observed("incidence", (1, 2), (3, None))


@pytest.mark.parametrize("name", ["values", "curves", "choices"])
@pytest.mark.parametrize(
    "change",
    [
        lambda mapping: mapping.__setitem__("x", 1),
        lambda mapping: mapping.__delitem__("x"),
        lambda mapping: mapping.__ior__({"x": 1}),
        lambda mapping: mapping.update(x=1),
        lambda mapping: mapping.setdefault("x", 1),
        lambda mapping: mapping.pop("x"),
        lambda mapping: mapping.popitem(),
        lambda mapping: mapping.clear(),
    ],
)
def test_nothing_changes_in_place(name, change):
    with pytest.raises(TypeError, match="with_values"):
        change(getattr(DRAWN, name))


def test_it_keeps_its_own_copies():
    values, curves, pins = dict(DRAWN.values), dict(DRAWN.curves), [Pin("a", DRAWN.bare())]
    built = Scenario(DRAWN.model, values, curves, pins=pins)
    for given in (values, curves, pins):
        given.clear()
    assert built == DRAWN.bare().with_pin("a", DRAWN)


def test_its_mappings_still_serve_as_dictionaries():
    assert json.loads(json.dumps(DRAWN.values)) == DRAWN.values == asdict(DRAWN)["values"]
    for own in (DRAWN.values.copy(), DRAWN.values | {}):
        own["initial.E"] = 7
        assert DRAWN.with_values(own)["initial.E"] == 7


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"values": DRAWN.values | {"parameters.death": -1.0}}, "parameters.death"),
        ({"values": DRAWN.values | {"parameters.death": math.nan}}, "parameters.death"),
        ({"values": DRAWN.values | {"parameters.death": "1"}}, "parameters.death"),
        ({"values": DRAWN.values | {"parameters.death": 0.0}}, "grow without end"),
        ({"values": DRAWN.values | {"run.samples": 2.5}}, "whole number"),
        ({"values": DRAWN.values | {"parameters.daeth": 1.0}}, "did you mean 'parameters.death'"),
        ({"values": {}}, "missing"),
        ({"values": None}, "values"),
        ({"curves": {}}, "infectivity: it is missing"),
        ({"curves": {"infectivity": Constant(2)}}, "keep it from 0 to 1"),
        ({"curves": {"infectivity": 0.5}}, "use a Curve"),
        ({"curves": DRAWN.curves | {"mortality": ZERO}}, "mortality"),
        ({"choices": {"initial.history": "steady"}}, "initial.history"),
        ({"model": "seir"}, "use a Model"),
        ({"model": scenario("latency-cusp").model}, "not one of this model's"),
        ({"time_unit": "fortnight"}, "time_unit"),
        ({"observed": [1, 2]}, "observed"),
        ({"pins": (DRAWN,)}, "use a Pin"),
    ],
)
def test_it_cannot_be_made_invalid(changes, words):
    with pytest.raises(InputError, match=words):
        replace(DRAWN, **changes)


def test_defaults_are_filled_in():
    needed = {k: v for k, v in DRAWN.values.items() if DRAWN.quantity(k).default is None}
    built = Scenario(DRAWN.model, needed, {"infectivity": Constant()})
    assert (built["initial.R"], built["run.samples"], built.curves["history"]) == (0, 201, ZERO)


def test_any_pin_can_be_saved_and_opened():
    full = replace(DRAWN, observed=DATA).with_pin("inner", DRAWN)
    outer = replace(DRAWN, pins=[Pin("outer", full)])
    assert loads(dumps(outer)) == outer


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
@pytest.mark.parametrize(
    "original",
    [
        DRAWN.with_curve("infectivity", Formula("exp(-a)", 9)),
        scenario("sei-smooth"),
        scenario("latency-cusp"),
    ],
)
def test_a_copy_is_equal_and_as_frozen(original, duplicate):
    original = replace(original, observed=DATA).with_pin("before", original)
    twin = duplicate(original)
    assert twin == original
    assert hash(twin) == hash(original)
    assert twin.is_like(original)
    for mapping in (twin.values, twin.model.quantities):
        with pytest.raises(TypeError):
            mapping.clear()


@pytest.mark.parametrize(
    ("name", "usual", "typed"),
    [
        ("seir-drawn", "model=seir", "model=SEIR"),
        ("seir-drawn", "time_unit=week", 'time_unit=" Weeks "'),
        ("seir-drawn", "infectivity.shape=constant", "infectivity.shape=Constant"),
        ("seir-drawn", "infectivity.shape=points", "infectivity.shape=point"),
        ("seir-drawn", "infectivity.interpolation=step", "infectivity.interpolation=STEPS"),
        ("seir-drawn", "infectivity.tail=hold", "infectivity.tail=Hold"),
        ("latency-cusp", "initial.history=none", "initial.history=None"),
    ],
)
def test_chosen_words_are_understood(name, usual, typed):
    first, second = (load(path_of(name), dict([parse_setting(each)])) for each in (usual, typed))
    assert dumps(first) == dumps(second)


def test_a_loosely_spelt_word_has_all_its_effects():
    assert not Observed("Prevalence ", (1,), (1,)).is_count
    with pytest.raises(InputError, match="tail_rate: it is missing"):
        scenario(infectivity={"tail": "Decay"})


@pytest.mark.parametrize("model", ["SEIRS", "seis", "SIR"])
def test_another_model_is_not_taken_for_ours(model):
    with pytest.raises(InputError, match="model"):
        load(path_of("seir-drawn"), {"model": model})


def test_spelling_counts_where_it_tells_choices_apart():
    assert [choice_named(word, ["s", "S"]) for word in ("s", " S ")] == ["s", "S"]
    assert choice_named("CASES", ["cases", "Cases"]) is None
    assert choice_named("Case", ["cases", "case"]) == "case"


@pytest.mark.parametrize("name", ["seir-drawn", "latency-cusp", "measures/lockdown"])
def test_changing_one_number_is_checked_like_a_whole_new_scenario(name):
    def outcome(make, *arguments, **keywords):
        try:
            return make(*arguments, **keywords)
        except InputError as error:
            return str(error)

    case = scenario(name)
    for key in case.values:
        for value in (0, 0.5, 3, 1e8, -1, "many"):
            whole = outcome(replace, case, values={**case.values, key: value})
            assert outcome(case.with_values, {key: value}) == whole
    assert case == scenario(name)
