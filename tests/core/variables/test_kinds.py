import itertools
import json
from itertools import permutations

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._core.variables import described, from_description, labelled


def number_of(variable, value):
    return designs_of(mk.Space(variables={"v": variable})).to_rows([{"v": value}])[0, 0]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: mk.Real(0, np.inf), "finite numbers"),
        (lambda: mk.Real("0", 1), "finite numbers"),
        (lambda: mk.Real(2, 1), "lower is above"),
        (lambda: mk.Real(0, 1, log=True), "above 0"),
        (lambda: mk.Integer(2, 1), "lower is above"),
        (lambda: mk.Integer(0.5, 1), "whole numbers"),
        (lambda: mk.Integer(0, 1.5), "whole numbers"),
        (lambda: mk.Integer(0, 2**52 + 1), "within"),
        (lambda: mk.Integer(-(2**52) - 1, 0), "within"),
        (lambda: mk.Choice({1, 2}), "list of options"),
        (lambda: mk.Choice(3), "list of options"),
        (lambda: mk.Choice([]), "not 0"),
        (lambda: mk.Choice(range(1001)), "not 1,001"),
        (lambda: mk.Choice(["a", "b", "a"]), "listed twice"),
        (lambda: mk.Choice(permutations("ab")), "cannot search permutations"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(mk.InputError, match=message):
        attempt()


def test_the_limits_themselves_are_allowed():
    assert mk.Real(1, 1).high == 1 and mk.Integer(-(2**52), 2**52).high == 2**52
    assert (mk.Choice(["a"]).low, mk.Choice(iter(range(1000))).high) == (0, 999)
    assert repr(mk.Choice(np.arange(2)).options) == "(0, 1)"


def test_options_that_files_cannot_hold_are_named_and_told_apart():
    choice = mk.Choice([None, 2.5, abs, [8, 8], object(), lambda: 0, lambda: 1, "abs"])
    assert choice.labels == [
        *(None, 2.5, "abs #2", "[8, 8]", "<object object>", "<lambda> #5", "<lambda> #6", "abs")
    ]
    assert labelled(choice, 3.0) == "[8, 8]" and labelled(mk.Binary(), 1.0) is True


@pytest.mark.parametrize(
    ("options", "value", "place"),
    [
        ([1, True, 1.0, "1"], True, 1),
        ([1, True, 1.0, "1"], np.float64(1), 2),
        ([1000, "1000"], np.str_("1000"), 1),
        ([[8], [16]], [16], 1),
        ([abs, len], "len", 1),
        (["a", None], np.nan, 1),
        (["a", None], "", 1),
        (["none", None], "None", 1),
        (["1", "2"], 2, 1),
        (["a", 1, 2], "2.0", 2),
        ([False, True], "TRUE", 1),
        (["a", "=b"], "'=b", 1),
        (["a", "\N{MICRO SIGN}2"], "\N{GREEK SMALL LETTER MU}\N{SUPERSCRIPT TWO}", 1),
    ],
)
def test_an_option_is_recognised_in_what_a_spreadsheet_makes_of_it(options, value, place):
    assert number_of(mk.Choice(options), value) == place


def test_a_value_that_fits_two_options_or_none_is_refused():
    for value in ("AB", "c"):
        with pytest.raises(mk.InputError, match="unknown option"):
            number_of(mk.Choice(["ab", "Ab"]), value)


def test_numbers_and_flags_are_read_from_text():
    assert [number_of(mk.Binary(), value) for value in ("TRUE", "false", 1, False)] == [1, 0, 1, 0]
    assert number_of(mk.Integer(0, 9), "7") == 7
    with pytest.raises(mk.InputError, match="'a' is not a number"):
        number_of(mk.Real(0, 1), "a")


@pytest.mark.parametrize(
    "variable",
    [mk.Real(1, 2, log=True), mk.Integer(np.int64(-1), 4), mk.Binary(), mk.Choice(["a", None])],
    ids=str,
)
def test_a_variable_comes_back_from_json(variable):
    assert from_description(json.loads(json.dumps(described(variable)))) == variable


@pytest.mark.parametrize(
    "option", [[8, 8], {"a": [8]}, {8}, ([8], 1), np.zeros(2000), bytearray(b"8")], ids=type
)
def test_a_function_may_alter_its_own_copy_of_a_container(option):
    before, solver, seen = repr(option), object(), []

    def function(design):
        layers = design["layers"]
        seen.append((repr(layers), design["solver"][0]))
        inner = layers[0] if type(layers) is tuple else layers
        inner.fill(1) if type(inner) is np.ndarray else inner.clear()
        return design["r"], -design["r"]

    variables = {"layers": mk.Choice([option]), "solver": mk.Choice([[solver]]), "r": mk.Real(0, 1)}
    mk.minimize(mk.FunctionProblem(function, variables=variables), seed=1, generations=0)
    assert set(seen) == {(before, solver)}


def test_a_copy_of_an_option_is_known_even_if_they_print_alike():
    arrays = [np.zeros(2000), np.insert(np.zeros(1999), 1000, 1)]
    beside_others = [[a, {1}, abs] for a in arrays]
    for options in (arrays, [[a] for a in arrays], [{"w": a} for a in arrays], beside_others):
        choice = mk.Choice(options)
        assert [choice._number(choice._value(k)) for k in (0, 1)] == [0, 1]
    assert mk.Choice([[1], [1]])._number([1]) == 0


def test_endless_options_are_refused():
    with pytest.raises(mk.InputError, match="limit of 1,000 options"):
        mk.Choice(itertools.count())


def test_text_that_a_sheet_has_turned_into_a_number_is_found_if_only_one_option_can_be_meant():
    def asked_for(options, cell):
        space = mk.Space(variables={"part": mk.Choice(options)})
        return mk.Optimizer(space, initial=[{"part": cell}]).ask(1)[0]["part"]

    assert asked_for(["012", "007", "x"], 7) == "007"
    for options, cell in ((["007", "07"], 7), (["007", "x"], "y")):
        with pytest.raises(mk.InputError, match="unknown option"):
            asked_for(options, cell)
