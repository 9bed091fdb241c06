"""A point that `allowed` rejects is never evaluated, and spends no budget."""

import copy
import itertools
import pickle
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import kstest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._search import candidates
from moea_kit._search.encoding import Encoding

from support import bowls, each_recipe, problem, run, system


def in_wedge(x):
    return x[0] - x[1] >= 0.5


def in_middle(x):
    return abs(x - 0.5).max() <= 0.05  # of a cube, 0.1%


def made(upper, allowed, **others):
    designs = designs_of(mk.Space(0, upper, allowed=allowed, **others))
    return candidates.Candidates(designs, Encoding(designs), "discrete", np.random.default_rng(0))


def calls_of(rule, recipe, evaluations, upper=(1, 1, 1), integer=False, **options):
    """The points that a run evaluates, after checking their number and that all are allowed."""
    calls = []
    task = problem(lambda x: calls.append(x) or bowls(x), 0, upper, allowed=rule, integer=integer)
    result = run(task, recipe, evaluations=evaluations, **options)
    assert len(calls) == result.evaluations == evaluations and result.failures == 0
    assert all(map(rule, calls))
    return np.array(calls)


@pytest.mark.parametrize("recipe", each_recipe())
def test_every_recipe_spends_its_budget_on_allowed_points(recipe):
    calls_of(in_wedge, recipe, 48)


@pytest.mark.system
@pytest.mark.parametrize("recipe", each_recipe())
def test_every_recipe_obeys_a_rule_on_mixed_variables_after_their_repair(recipe):
    variables = {
        "wood": mk.Choice(["oak", "ash", "elm"]),
        "order": mk.Permutation(["a", "b", "c", "d"]),
        "size": mk.Integer(1, 1000, log=True),
        "heat": mk.Real(0, 10, step=0.5),
        "rate": mk.Real(0.01, 1, log=True),
    }

    def repair(design):
        return design | {"heat": 0} if design["wood"] == "elm" else design

    def allowed(design):
        assert repair(design) == design
        return design["order"][0] != "a" and design["size"] * design["rate"] < design["heat"] + 1

    def function(design):
        assert allowed(design)
        return design["heat"] - design["rate"], design["order"].index("a") - design["size"]

    task = mk.FunctionProblem(function, variables=variables, repair=repair, allowed=allowed)
    assert run(task, recipe, evaluations=60).evaluations == 60


def test_a_thousandth_of_the_box_is_searched():
    calls_of(in_middle, "ocea", 200)


def test_children_far_from_a_small_region_become_distinct_points_of_it():
    source = made([1, 1, 1], in_middle)
    source.sample(mk.sampling.Uniform(), 12)
    moved = source.children(np.random.default_rng(1).random((200, 3)))
    assert all(map(in_middle, moved)) and len(np.unique(moved, axis=0)) == 200


def test_the_first_points_are_uniform_in_the_region():
    x = made([1, 1], lambda x: x.sum() < 0.5).sample(mk.sampling.Uniform(), 300)
    assert kstest((x.sum(axis=1) / 0.5) ** 2, "uniform").pvalue > 1e-4


def test_a_sampling_replaces_its_own_rejected_points():
    def diagonal(count, context):
        return context.rng.random((count, 1)).repeat(2, axis=1)

    x = made([1, 1], lambda x: x[0] > 0.8).sample(SimpleNamespace(sample=diagonal), 20)
    assert (x[:, 0] == x[:, 1]).all() and x.min() > 0.8 and len(np.unique(x)) == 20


def test_a_rejected_child_moves_to_the_edge_near_it():
    source = made([1] * 5, lambda x: x[0] <= 0.5)
    source.sample(mk.sampling.Uniform(), 50)
    children = np.random.default_rng(1).random((100, 5))
    children[:, 0] = 0.51
    moved = source.children(children)
    assert (moved[:, 0] <= 0.5).all()
    assert np.median(np.linalg.norm(moved - children, axis=1)) < 0.1  # at random it would be 0.9


@pytest.mark.parametrize(("recipe", "evaluations"), [("auto", 1000), system("frugal", 60)])
def test_a_front_on_the_edge_is_found(recipe, evaluations):
    t = np.linspace(0, 1, 100)
    first = np.clip(t + 0.25, 0.5, 1)  # the wedge's nearest point to (t, t, t)
    front = bowls(np.column_stack([first, first - 0.5, t]))
    result = mk.minimize(problem(allowed=in_wedge), recipe, seed=1, evaluations=evaluations)
    assert mk.igd_plus(result, front) < 0.03  # the front is 1.75 wide


def test_the_surrogate_proposes_only_allowed_points():
    designs = designs_of(mk.Space(0, [1, 1, 1], allowed=in_wedge))
    context = Encoding(designs).context(np.random.default_rng(0))
    x = context.rng.random((30, 3))
    surrogate = mk.surrogate.Surrogate(generations=3, model="sklearn.linear_model:BayesianRidge")
    population, structure = mk.Population(x, bowls(x)), mk.testing.make_structure(30, 1)
    assert all(map(in_wedge, surrogate.vary(population, structure, np.arange(4), context).x))


@pytest.mark.parametrize("rule", [lambda x: x.sum() <= 2, lambda x: x @ [1, 6, 36] % 23 == 0])
def test_a_discrete_region_is_used_up_before_any_point_repeats(rule):
    region = {x for x in itertools.product(range(6), repeat=3) if rule(np.array(x))}
    calls = calls_of(rule, "nsga2", 30, upper=[5, 5, 5], integer=True, size=4)
    assert set(map(tuple, calls[: len(region)])) == region


def test_a_region_with_fewer_points_than_the_population_repeats_them():
    calls_of(lambda x: x.sum() == 0, "nsga2", 30, upper=[2, 2, 2], integer=True)


def test_an_exact_child_is_moved_too():
    source = made([1], lambda x: x[0] < 0.5)
    with pytest.warns(mk.RunWarning, match="`allowed` changed an exact child"):
        x = source.children(np.array([[0.25], [0.75]]), np.array([True, True]))
    assert x[0] == 0.25 and 0.4 < x[1] < 0.5


def test_a_region_too_small_to_sample_is_searched_from_a_starting_row(monkeypatch):
    monkeypatch.setattr(candidates, "DRAWS", 500)
    calls = calls_of(lambda x: abs(x - 0.5).max() < 1e-3, "ocea", 40, initial=[[0.5] * 3])
    assert len(np.unique(calls[:12], axis=0)) == 12
    with pytest.raises(mk.InputError, match="For an equality, write a `repair`"):
        run(problem(allowed=lambda x: x.sum() == 1.5 == 3 * x.max()), initial=[[0.5] * 3])


def test_if_no_point_is_allowed_the_error_comes_before_any_evaluation():
    with pytest.raises(mk.InputError, match=r"`allowed` rejected all of 100,0\d\d sampled points"):
        run(problem(lambda x: 1 / 0, allowed=lambda x: False))


def test_a_slow_rule_that_allows_nothing_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(candidates, "perf_counter", itertools.count().__next__)
    with pytest.raises(mk.InputError, match="rejected all of 6 sampled"):
        run(problem(allowed=lambda x: False))


def test_a_starting_row_needs_values_if_it_is_not_allowed():
    task = problem(allowed=in_wedge, variable_names=["a", "b", "c"])
    with pytest.raises(mk.InputError, match=r"rejects the row \{'a': 0.25, 'b': 0.0, 'c': 1.0\}"):
        run(task, initial=[[1, 0, 0], [0.25, 0, 1]])
    x = np.random.default_rng(0).random((12, 3)) / 2
    with pytest.warns(mk.RunWarning, match="not allowed"):
        calls_of(in_wedge, "ocea", 24, initial=(x, bowls(x)))


def test_a_starting_row_is_judged_after_its_repair():
    task = problem(allowed=in_wedge, repair=lambda x: np.array([1, x[1] / 2, x[2]]))
    assert run(task, initial=[[0, 1, 0]]).trials()[0]["x2"] == 0.5


def test_only_points_within_the_bounds_that_are_allowed_may_be_in_a_result():
    designs = designs_of(mk.Space([0], [4], allowed=lambda x: [1, 0, 1, 0, 1][int(x[0])] == 1))
    assert designs.contains(np.array([[0.0], [1], [9], [4]])).tolist() == [True, False, False, True]


@pytest.mark.parametrize("answer", [None, 0, 1.0, "no", [True], np.ones(3, bool), np.float64(0)])
def test_an_answer_that_is_no_truth_value_is_refused(answer):
    with pytest.raises(mk.InputError, match="allowed must return True or False, but gave"):
        run(problem(allowed=lambda x: answer))


def test_an_error_in_the_rule_names_the_point():
    with pytest.raises(mk.EvaluationError, match="allowed raised ZeroDivisionError") as caught:
        run(problem(allowed=lambda x: 1 / 0))
    assert caught.value.x.shape == (3,)
    with pytest.raises(mk.InputError, match="allowed must be a function"):
        problem(allowed=True)


@pytest.mark.parametrize("rule", [in_wedge, lambda x: x[:, 0] - x[:, 1] >= 0.5])
def test_a_class_may_have_the_rule_for_one_point_or_for_rows(rule):
    class Wedge:
        lower, upper = [0, 0, 0], [1, 1, 1]
        allowed = staticmethod(rule)

        def evaluate(self, x):
            assert all(map(in_wedge, x))
            return bowls(x)

    run(Wedge())


def test_an_attribute_that_means_something_else_is_ignored():
    task = SimpleNamespace(lower=[0, 0], upper=[1, 1], evaluate=bowls, allowed=["oak"])
    with pytest.warns(mk.RunWarning, match="`allowed` of SimpleNamespace is ignored"):
        run(task)


def test_a_campaign_and_its_copies_ask_for_the_same_allowed_points():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1, 1], allowed=in_wedge), "nsga2", seed=1)
    optimizer.tell(bowls(optimizer.ask()))
    copies = [copy.deepcopy(optimizer), pickle.loads(pickle.dumps(optimizer))]
    x = optimizer.ask(30)
    assert all(map(in_wedge, x)) and all((each.ask(30) == x).all() for each in copies)


def test_a_log_goes_on_under_another_rule_and_evaluates_no_logged_point_again(capsys):
    def function(x):
        print(x[0])
        return bowls(x)

    run(problem(function, allowed=lambda x: x[0] > 0.5), evaluations=24, log="run.jsonl")
    capsys.readouterr()
    with warnings.catch_warnings(action="ignore", category=mk.RunWarning):
        run(problem(function, allowed=lambda x: x[0] < 0.5), evaluations=48, log="run.jsonl")
    calls = np.array(capsys.readouterr().out.split(), float)
    assert len(calls) == 24 and calls.max() < 0.5


@pytest.mark.system
def test_workers_get_only_allowed_points():
    task = problem(lambda x: bowls(x) if in_wedge(x) else None, allowed=in_wedge)
    assert run(task, jobs=2).failures == 0


@pytest.mark.system
def test_a_study_does_not_reuse_runs_that_were_made_under_another_rule(tmp_path):
    for limit in (1.0, 0.25):
        task = problem(allowed=lambda x, limit=limit: x[0] <= limit)
        study = {"recipes": ["nsga2"], "problems": [task], "runs": 1, "generations": 2}
        with warnings.catch_warnings(action="ignore", category=mk.RunWarning):
            mk.run_study(study, tmp_path / "out", figures=False)
    results = map(mk.Result.load, tmp_path.glob("out/runs/*/*.npz"))
    assert sorted(result.population.x[:, 0].max() <= 0.25 for result in results) == [False, True]
