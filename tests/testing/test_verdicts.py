import random

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_population
from moea_kit.testing._verdicts import blaming, same_arrays, untouched, without_global_draws

from support import problem


@pytest.mark.parametrize(
    ("error", "ending"),
    [
        (mk.ComponentError("do this"), "do this"),
        (mk.InputError("do this"), "do this"),
        (KeyError(3), r"raised KeyError\(3\); it must cope with this, since runs meet it"),
        (ValueError("it is read-only"), "raised .*copy an array before changing it"),
    ],
)
def test_an_error_is_reported_with_the_component_and_the_situation(error, ending):
    with (
        pytest.raises(AssertionError, match=f"^Mine, at noon: {ending}$") as caught,
        blaming("Mine", "at noon"),
    ):
        raise error
    assert caught.value.__cause__ is error


@pytest.mark.filterwarnings("ignore")
def test_a_nan_fails_even_where_warnings_are_ignored():
    with pytest.raises(AssertionError, match="invalid value"), blaming("Mine", "at noon"):
        np.zeros(1) / 0


@pytest.mark.parametrize("draw", [random.random, np.random.rand])
def test_a_global_draw_is_noticed_and_a_private_one_is_not(draw):
    with without_global_draws():
        np.random.default_rng().random()
    with pytest.raises(mk.ComponentError, match="global random"), without_global_draws():
        draw()


@pytest.mark.parametrize(
    "change",
    [
        lambda array, population: array.fill(1),
        lambda array, population: array.resize((1, 2), refcheck=False),
        lambda array, population: setattr(population, "f", population.f + 1),
        lambda array, population: population.data.update(age=np.ones(12)),
    ],
)
def test_a_change_to_an_array_an_attribute_or_data_is_noticed(change):
    with pytest.raises(mk.ComponentError, match="changed its inputs"):
        untouched(change, np.zeros(2), make_population())


def test_a_call_that_changes_nothing_gives_its_result():
    assert untouched(np.add, np.ones(2), 2).tolist() == [3, 3]


def test_values_are_the_same_if_all_their_arrays_are():
    assert same_arrays([make_population()], [make_population()])
    assert not same_arrays([make_population()], [make_population(violation=np.ones(12))])


METHODS = {"learner": "start", "variation": "vary", "selection": "select", "sampling": "sample"}
METHODS |= {"mating": "mate", "crossover": "cross", "repair": "repair", "mutation": "mutate"}


def raising(error, method):
    def fail(self, *arguments):
        raise error

    return type("Mine", (), {"parents": 2, "update": fail, method: fail})


@pytest.mark.parametrize(("role", "method"), METHODS.items())
def test_ctrl_c_names_the_case_and_leads_into_the_component(role, method):
    with pytest.raises(KeyboardInterrupt, match=r"^Mine, with an ordinary population") as caught:
        getattr(mk.testing, f"check_{role}")(raising(KeyboardInterrupt, method))
    assert caught.traceback[-1].name == "fail"


def test_ctrl_c_names_the_case_in_a_run_a_problem_a_constructor_and_a_habit():
    class Stalls(mk.selection.Crowding):
        def select(self, population, offspring, context):
            if (np.ptp(population.f, axis=0) > 0).tolist() == [False, False, True]:
                raise KeyboardInterrupt
            return super().select(population, offspring, context)

    with pytest.raises(KeyboardInterrupt, match="Stalls, when points differ in only one objective"):
        mk.testing.check_selection(Stalls)
    with pytest.raises(KeyboardInterrupt, match="the recipe, on a plain problem"):
        mk.testing.check_recipe("nsga2", {"selection": raising(KeyboardInterrupt, "select")})
    with pytest.raises(KeyboardInterrupt, match="the selection, when it is built"):
        mk.testing.check_selection(raising(KeyboardInterrupt, "__init__"))
    with pytest.raises(KeyboardInterrupt, match="at random points"):
        mk.testing.check_problem(problem(raising(KeyboardInterrupt, "__call__")()))


@pytest.mark.parametrize("error", [IndexError, mk.ComponentError])
@pytest.mark.parametrize(("role", "method"), [*METHODS.items(), ("recipe", "select")])
def test_a_failure_hints_at_problem_unless_one_was_given(role, method, error):
    check, component = getattr(mk.testing, f"check_{role}"), raising(error, method)
    if role == "recipe":
        component = {"extends": "nsga2", "selection": component}
    for task in (None, "zdt1"):
        with pytest.raises(AssertionError) as caught:
            check(component, problem=task)
        assert ("`problem=`" in str(caught.value)) == (task is None)
