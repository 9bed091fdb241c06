import numpy as np
import pytest

from moea_kit.testing import make_context, make_offspring, make_population, make_structure


@pytest.mark.parametrize(
    ("given", "lower", "upper"),
    [
        ({}, [0, 0, 0], [1, 1, 1]),
        ({"n_variables": 2, "lower": -4}, [-4, -4], [1, 1]),
        ({"upper": [2, 3]}, [0, 0], [2, 3]),
        ({"n_variables": 5, "lower": [-1], "upper": 2}, [-1], [2]),
    ],
)
def test_a_context_has_as_many_variables_as_its_bounds(given, lower, upper):
    context = make_context(**given)
    assert (context.lower.tolist(), context.upper.tolist()) == (lower, upper)


def test_a_context_has_its_seed_generation_and_size():
    context = make_context(seed=5, generation=7, size=9)
    assert (context.generation, context.size) == (7, 9)
    assert context.rng.random() == np.random.default_rng(5).random()


def test_a_population_is_feasible_and_drawn_from_0_to_1_by_its_seed():
    population = make_population(50, n_variables=4, n_objectives=3)
    assert (population.x.shape, population.f.shape) == ((50, 4), (50, 3))
    for values in (population.x, population.f):
        assert 0 <= values.min() < 0.1 and 0.9 < values.max() <= 1
    assert not population.violation.any()
    assert (make_population(seed=1).x == make_population(seed=1).x).all()
    assert (make_population(seed=1).x != make_population(seed=2).x).all()


GIVEN = [("x", [[1], [2]]), ("f", [[1, 2], [3, 4]]), ("violation", [0, 2]), ("g", [[-1], [2]])]


@pytest.mark.parametrize(("name", "values"), GIVEN)
def test_any_given_array_is_kept_and_sets_the_size(name, values):
    for made in (
        make_population(**{name: values}),
        make_offspring(make_population(), **{name: values}),
    ):
        assert len(made) == 2 and getattr(made, name).tolist() == values


def test_a_structure_is_runs_of_about_equal_length():
    assert make_structure(7, 3).home.tolist() == [0, 0, 0, 1, 1, 2, 2]


def test_children_are_shaped_like_the_members_and_take_them_in_turn():
    population = make_population(3, n_variables=4, n_objectives=5)
    children = make_offspring(population)
    assert (children.x.shape, children.f.shape) == ((3, 4), (3, 5))
    assert (children.x != population.x).all()
    assert children.structure.home.tolist() == [0, 0, 0]
    assert make_offspring(population, 5).parent.tolist() == [0, 1, 2, 0, 1]


def test_children_keep_the_origin_and_data_that_they_are_given():
    population, structure = make_population(4, data={"age": [1, 2, 3, 4]}), make_structure(4, 2)
    children = make_offspring(
        population, 2, parent=[3, 3], pool=[1, -1], structure=structure, data={"step": [5, 6]}
    )
    assert (children.parent.tolist(), children.pool.tolist()) == ([3, 3], [1, -1])
    assert children.structure is structure
    assert (population.data["age"].tolist(), children.data["step"].tolist()) == (
        [1, 2, 3, 4],
        [5, 6],
    )
