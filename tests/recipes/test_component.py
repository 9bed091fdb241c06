import threading
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes.component import as_table, nesting_of, resolve
from moea_kit._recipes.registry import find

from support import assert_same, run, write


class Mine:
    def __init__(self, step: float = 0.5, notes=None):
        self.step, self.notes = step, notes

    def vary(self, population, structure, targets, context):
        return mk.Offspring(population.x[targets], targets)


def halved(step: float = 1.0):
    return Mine(step / 2)


def variation(given):
    return resolve("variation", given, "here")


def test_a_name_a_class_a_table_and_an_object_give_the_same_built_in():
    expected = variation({"use": "de", "cr": 0.25}).to_dict()
    assert (expected["use"], expected["cr"]) == ("de", 0.25)
    for use in ("DE", mk.variation.DE, mk.variation.DE(cr=0.9)):
        assert variation({"use": use, "cr": 0.25}).to_dict() == expected
    assert variation(mk.variation.DE(cr=0.25)).to_dict() == expected


def test_a_users_class_or_function_is_called_with_its_settings_and_defaults():
    assert variation(Mine).settings == {"step": 0.5, "notes": None}
    assert variation({"use": Mine, "step": 3}).build().step == 3
    assert variation({"use": halved, "step": 3}).build().step == 1.5


def test_a_users_object_is_copied_and_described_by_its_arguments():
    mine = Mine(2, notes=np.array([1, 2]))
    component = variation(mine)
    assert component.to_dict() == {"use": f"{__name__}:Mine", "step": 2, "notes": [1, 2]}
    component.build().notes[0] = 9
    assert component.build().notes.tolist() == mine.notes.tolist() == [1, 2]


def test_a_users_class_with_a_built_in_name_is_not_taken_for_it():
    namesake = type("DE", (Mine,), {})
    assert type(variation(namesake()).build()) is namesake


def test_a_class_from_a_file_is_named_by_that_file():
    path = write("parts.py", "class Still:\n    def vary(self, *arguments): ...").resolve()
    assert variation(find("variation", f"{path}:Still")).use == f"{path}:Still"


@pytest.mark.parametrize("notes", [[1], {"a": 1}, {1}, np.ones(1)])
def test_two_builds_share_no_container(notes):
    component = variation({"use": Mine, "notes": notes})
    first, second = component.build(), component.build()
    assert first.notes == notes and first.notes is not second.notes


def test_nested_components_are_built_and_listed_outermost_first():
    inner = {"use": "adaptive", "variations": [Mine, {"use": Mine, "step": 2}]}
    component = variation({"use": "surrogate", "variation": inner})
    assert [part.use for part in component.parts()] == [
        "surrogate",
        "adaptive",
        *[f"{__name__}:Mine"] * 2,
    ]
    assert [part.step for part in component.build().variation.variations] == [0.5, 2]


@pytest.mark.parametrize("repair", ["midpoint", "Mid-Point", {"use": "midpoint"}])
def test_a_name_that_the_component_itself_takes_stays_a_name(repair):
    assert variation({"use": "de", "repair": repair}).settings["repair"] == "midpoint"


def test_a_nested_table_keeps_its_settings():
    mating = {"use": "tournament", "criterion": "dominance"}
    built = variation({"use": "de", "mating": mating}).build()
    assert built.mating == mk.variation.Tournament(criterion="dominance")


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        (mk.Variation, ("variation", False)),
        (Annotated[int | mk.Selection | None, "a note"], ("selection", False)),
        (list[mk.Variation], ("variation", True)),
        (Sequence[mk.Selection], ("selection", True)),
        (tuple[mk.Variation, ...], ("variation", True)),
        (list[int] | None, None),
        (float, None),
    ],
)
def test_an_annotation_says_whether_a_setting_holds_components(annotation, expected):
    assert nesting_of(annotation) == expected


def test_only_a_built_in_object_is_opened_into_a_table():
    mine = Mine()
    assert as_table("variation", mk.variation.DE(cr=0.25))["cr"] == 0.25
    for given in (mine, Mine, mk.variation.DE, "de"):
        assert as_table("variation", given) == {"use": given}
    assert as_table("variation", {"use": "de", "cr": 0}) == {"use": "de", "cr": 0}


def broken():
    raise KeyError("oops")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cr": 1}, "here.use: say which variation: de, sbx"),
        ("sbz", "here.use: unknown variation"),
        ({"use": Mine(), "step": 1}, "here.step: .*Mine is an object: set this on it"),
        ({"use": Mine, "step": "far"}, "here.step: .*expected float"),
        (Mine(notes=threading.Lock()), "here: .*Mine cannot be copied"),
        (broken, "here: .*broken cannot be built: KeyError"),
        (lambda: 3, "here: 3 is not a variation, which has vary"),
        ({"use": 3, "cr": 1}, "here: 3 is not a variation"),
        ({"use": "adaptive", "variations": "de"}, "here.variations: expected a list of variations"),
        ({"use": "adaptive", "variations": ["de", {"use": "de", "cr": 2}]}, "here.variations.1.cr"),
    ],
)
def test_a_mistake_names_its_key(given, message):
    with pytest.raises(mk.InputError, match=f"^{message}"):
        variation(given)


def test_a_subclass_of_a_built_in_may_have_its_own_settings():
    class Gentle(mk.variation.DE):
        def __init__(self, caution: float = 4):
            super().__init__(f=1 / caution)

    expected = run("glt1", overrides={"variation.f": 0.5})
    assert_same(run("glt1", overrides={"variation": Gentle, "variation.caution": 2}), expected)
