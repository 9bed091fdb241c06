from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.indicators import read_indicator

from support import write


def width(result, problem):
    return 1.0


def read(entry, folder="."):
    return read_indicator(entry, "indicators.0", Path(folder))


@pytest.mark.parametrize(
    ("entry", "name", "label", "sign"),
    [
        ("igd", "igd", "IGD", 1),
        ("IGD+", "igd_plus", "IGD+", 1),
        ("igd-plus", "igd_plus", "IGD+", 1),
        ("Hypervolume", "hv", "Hypervolume", -1),
        ({"use": "r2"}, "r2", "R2", 1),
        (width, "width", "width", 1),
        ({"use": width, "name": "breadth", "maximize": True}, "breadth", "breadth", -1),
    ],
)
def test_names_labels_and_signs(entry, name, label, sign):
    indicator = read(entry)
    assert (indicator.name, indicator.label, indicator.sign) == (name, label, sign)


def test_a_function_is_taken_from_a_file_beside_the_study():
    write("study/mine.py", "def total(result, problem): return result + problem")
    indicator = read("mine.py:total", "study")
    assert indicator.name == "total" and indicator.function(2, 3) == 5


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("spaceing", "did you mean 'spacing'"),
        ({"use": "hv", "maximize": False}, "hv is built in"),
        ({"use": width, "maximise": True}, r"indicators\.0\.maximise.*did you mean 'maximize'"),
        ({"use": width, "maximize": "yes"}, r"indicators\.0\.maximize"),
        ({"use": width, "name": "seconds"}, "'seconds' cannot name a column"),
        (lambda result, problem: 1, "'<lambda>' cannot name a column"),
        ({"name": "width"}, "expected a name or a function"),
        ("missing.py:width", r"indicators\.0.*missing\.py"),
    ],
)
def test_bad_indicators_are_refused(entry, message):
    with pytest.raises(mk.InputError, match=message):
        read(entry)
