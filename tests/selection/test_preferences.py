"""Selections that aim at a part of the front."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population

from support import problem, run

POINTS = np.array([[0.2, 0.4], [0.8, 0.05]])


def in_units(name, factors, **settings):
    task = mk.get_problem(name, **settings)
    return mk.FunctionProblem(
        lambda x: task.evaluate(x) * factors,
        task.lower,
        task.upper,
        vectorized=True,
        maximize=[bool(factor < 0) for factor in factors],
    )


@pytest.mark.parametrize("factors", [(1, 1), (1000, -0.01)])
def test_weights_for_a_part_of_the_front_cover_that_part(factors):
    w = np.linspace(0.7, 0.9, 30)
    keys = {"selection.weights": np.column_stack([w, 1 - w]).tolist()}
    keys["selection.transform"] = "range"
    task = in_units("dtlz2", factors, n_objectives=2)
    result = run(task, "moead-de", size=30, overrides=keys, generations=200)
    f1 = result.f[:, 0] / factors[0]
    assert len(f1) >= 28  # the rays have the slopes f1 / f2 = 1 / 9 and 3 / 7
    assert [f1.min(), f1.max()] == pytest.approx([1 / np.hypot(1, 9), 3 / np.hypot(3, 7)], abs=0.02)


def test_reference_points_by_hand():
    f1 = np.array([0, 0.2, 0.5, 0.52, 0.8, 1])
    members = make_population(f=np.column_stack([f1, 1 - f1])[:3])
    children = make_offspring(members, f=np.column_stack([f1, 1 - f1])[3:])

    def kept(context, **settings):
        replacements = mk.selection.ReferencePoints(**settings).select(members, children, context)
        new = members.replace(replacements, children)
        return new.f[new.data["fitness"].argsort(kind="stable"), 0].tolist()

    assert kept(make_context(), points=[[0.54, 0.46]]) == [0.52, 0.5, 0.8]
    assert kept(make_context(), points=[[0.54, 0.46]], epsilon=0.1) == [0.52, 0.8, 0.2]
    assert kept(make_context(maximize=[0, 1]), points=[[0.54, -0.46]]) == [0.52, 0.5, 0.8]
    assert kept(make_context(), points=[[0.05, 0]], weights=[1, 0]) == [0, 0.2, 0.5]
    assert sorted(kept(make_context(), points=[[0, 1], [1, 0], [0.5, 0.5]])) == [0, 0.5, 1]
    assert kept(make_context())[0] == 0.5


def test_in_r_nsga2_a_near_point_of_a_later_front_beats_a_far_one_that_does_not_dominate_it():
    f = np.array([[0.5, 0.5], [0, 1], [0.6, 0.6], [2, 2]])  # the fronts are 0, 0, 1 and 2
    members, context = make_population(f=f[:3]), make_context()
    children = make_offspring(members, f=f[3:])
    chosen = mk.selection.ReferencePoints(points=[[0.4, 0.4]]).select(members, children, context)
    pair = members.replace(chosen, children).take([1, 2])
    criterion = mk.load_recipe("r-nsga2")["variation"]["tournament"]
    assert set(mk.variation.tournament(pair, 20, context, criterion=criterion)) == {1}
    assert set(mk.variation.tournament(pair, 20, context, criterion="fitness")) == {0}


@pytest.mark.system
def test_r_nsga2_ends_as_near_its_points_as_pymoos_in_any_units():
    from pymoo.algorithms.moo.rnsga2 import RNSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    def distance(f):
        return np.linalg.norm(f[:, None] - POINTS, axis=2).min(axis=1).mean()

    def ours(factors, seed):
        keys = {"selection.points": (POINTS * factors).tolist()}
        task = in_units("zdt1", factors, n_variables=6)
        result = run(task, "r-nsga2", size=24, overrides=keys, generations=60, seed=seed)
        return distance(result.population.f / factors)

    def theirs(seed):
        algorithm = RNSGA2(POINTS, pop_size=24)
        result = minimize(get_problem("zdt1", n_var=6), algorithm, ("n_gen", 61), seed=seed)
        return distance(result.pop.get("F"))

    seeds = range(1, 12)
    peer = np.median([theirs(seed) for seed in seeds])
    for factors in ((1, 1), (1000, -0.01)):
        assert np.median([ours(factors, seed) for seed in seeds]) < 1.05 * peer


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("points", [], "one or more"),
        ("points", [[1, 2], [3]], "equally long"),
        ("points", [[1, np.nan]], "finite"),
        ("points", [[1, 2, 3]], "need 2 numbers"),
        ("weights", [1], "need 2 numbers"),
        ("weights", [0, 0], "above 0"),
    ],
)
def test_bad_reference_points(key, value, message):
    with pytest.raises((mk.InputError, mk.ComponentError), match=message):
        run(problem(), "r-nsga2", overrides={f"selection.{key}": value})


def test_a_result_that_is_taken_while_the_weights_are_stretched_is_warned_of():
    keys = {"selection.weights": [[3, 1], [4, 1], [5, 1], [6, 1]], "selection.transform": "range"}
    with pytest.warns(mk.RunWarning, match="this result is of the whole front"):
        run(problem(), "moead-de", 4, keys, generations=9, callback=lambda o: o.generation == 2)
    assert run(problem(), "moead-de", 4, keys, generations=9, callback=lambda o: o.generation == 3)


AIMED = {"use": "reference-points", "points": [[0.2, 0.55]]}
NARROW = {"use": "decomposition", "weights": [[w, 1 - w] for w in np.linspace(0.7, 0.9, 12)]}
WIDE = {"use": "decomposition", "weights": [[w, 1 - w] for w in np.linspace(0, 1, 12)]}


class Aims(mk.selection.Crowding):
    has_preference = True


class Passes:
    def __init__(self):
        self.held = {"inner": Aims()}

    def select(self, *arguments):
        return self.held["inner"].select(*arguments)


@pytest.mark.parametrize(
    ("recipe", "keys", "causes"),
    [
        ("auto", {"selection": AIMED}, {"archive"}),
        ("auto", {"selection": Passes}, {"archive"}),
        ("auto", {"selection.others.selection": AIMED}, {"archive", "Lineages", "Niches"}),
        ("auto", {"selection.others": AIMED, "archive": False}, {"Lineages"}),
        ("frugal", {"selection": AIMED}, {"archive", "Surrogate"}),
        (
            "frugal",
            {"selection": {"use": "parent-first", "selection": AIMED}, "archive": False},
            {"Surrogate"},
        ),
        ("r-nsga2", {"variation": {"use": "adaptive", "variations": ["de", "swarm"]}}, {"Swarm"}),
        ("moead", {"selection": NARROW, "archive": 50}, {"archive"}),
    ],
)
def test_whatever_overrides_a_preference_is_named_before_any_evaluation(recipe, keys, causes):
    with pytest.warns(mk.RunWarning, match="aims at a part of the front") as caught:
        mk.Optimizer(problem(), recipe, overrides={"population": 12} | keys).ask()
    (message,) = {str(warning.message) for warning in caught}
    suspects = ("archive", "Lineages", "Niches", "Surrogate", "Swarm")
    assert {name for name in suspects if name in message} == causes


@pytest.mark.parametrize(
    ("recipe", "keys"), [("smpso", {}), ("moead", {"selection": WIDE}), ("auto", {})]
)
def test_an_archive_is_not_warned_of_without_a_preference(recipe, keys):
    assert len(run(problem(), recipe, overrides=keys | {"archive": True}, generations=1).f)


@pytest.mark.parametrize(
    "selection",
    [
        AIMED,
        {"use": "epsilon-constraint", "selection": AIMED},
        {"use": "parent-first", "selection": AIMED},
        {"use": "by-objectives", "few": AIMED},
        {"use": "lineages", "portion": 0, "others": AIMED},
    ],
)
def test_a_preference_that_draws_no_warning_steers(selection):
    keys = {"selection": selection, "archive": False}
    task = mk.get_problem("zdt1", n_variables=3)
    results = [run(task, "auto", 12, keys, generations=60, seed=seed) for seed in range(5)]
    farthest = [abs(result.f[:, 0] - 0.2).max() for result in results]  # 1 run in 10 keeps an end
    assert np.median(farthest) < 0.1  # (0.2, 0.55) is on the front, which spans 0 to 1
