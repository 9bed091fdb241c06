import pickle

import pytest

from moea_kit._core.errors import SettingError, spelled, unknown


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("NSGA-II", "nsga2"),
        ("NSGA\N{EN DASH}III", "nsga3"),
        ("SPEA II", "spea2"),
        ("MOEA/D_DE", "moead-de"),
        ("nsga", "nsga"),
    ],
)
def test_a_name_may_be_spelled_as_in_a_paper(given, meant):
    assert spelled(given, ["nsga2", "nsga3", "spea2", "moead-de"]) == meant


def test_an_exact_spelling_comes_first():
    assert spelled("a_b", ["a-b", "a_b"]) == "a_b"


def test_an_unknown_name_gets_the_nearest_and_the_list():
    message = unknown("colour", "GREN", ["red", "green"])
    assert message == "unknown colour 'GREN'; did you mean 'green'? Valid: red, green"
    assert unknown("colour", "red", []).endswith("there are none to choose from")


def test_a_setting_error_survives_the_way_from_a_worker():
    assert str(pickle.loads(pickle.dumps(SettingError("eta", "too low")))) == "eta: too low"
