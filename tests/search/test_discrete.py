"""Permutations, steps and choices, through whole runs of every recipe."""

import warnings
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moea_kit as mk

from support import assert_same, each_recipe, run

KINDS = [  # with every value that each may take
    (mk.Permutation(["a", "b", "c", "d"]), list(map(list, permutations("abcd")))),
    (mk.Permutation(2), [[0, 1], [1, 0]]),
    (mk.Permutation(1), [[0]]),
    (mk.Real(-0.3, 0.45, step=0.1), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4]),
    (mk.Real(0.5, 2, log=True, step=0.5), [0.5, 1.0, 1.5, 2.0]),
    (mk.Integer(16, 70, step=16), [16, 32, 48, 64]),
    (mk.Integer(1, 300, log=True), list(range(1, 301))),
    (mk.Integer(3, 3, log=True), [3]),
    (mk.Choice([100, 150, 300], ordered=True), [100, 150, 300]),
    (mk.Choice(["x", "y", "z"]), ["x", "y", "z"]),
    (mk.Binary(), [False, True]),
]
TEXTBOOK = {"variation.crossover": "pmx", "variation.mutation": "inversion"}
ALL = {f"v{j}": kind for j, (kind, _) in enumerate(KINDS)}


def ranks(design, kinds=KINDS):
    """Each value's number among those allowed. It raises for any other, or for another type."""
    return [
        list(map(repr, valid)).index(repr(design[f"v{j}"])) for j, (_, valid) in enumerate(kinds)
    ]


def outputs(design, kinds=KINDS):
    numbers = np.array(ranks(design, kinds))
    return {"a": numbers.sum() + design.get("r", 0), "b": np.sin(numbers).sum()}


def mixed(function=outputs, variables=ALL, **options):
    return mk.FunctionProblem(
        function, variables=variables, objective_names=["a", "b"], maximize="b", **options
    )


@pytest.mark.filterwarnings("ignore:the problem has no variable of the kind")
@pytest.mark.parametrize(("recipe", "keys"), [*each_recipe({}), ("nsga2", TEXTBOOK)])
@settings(max_examples=5)
@given(
    st.lists(st.sampled_from(KINDS), min_size=1, max_size=5),
    st.booleans(),
    st.booleans(),
    st.integers(0, 99),
)
def test_the_function_never_gets_an_invalid_order_or_a_value_off_its_step(
    recipe, keys, kinds, real, repeats, seed
):
    variables = {f"v{j}": kind for j, (kind, _) in enumerate(kinds)} | (
        {"r": mk.Real(0, 1)} if real else {}
    )
    task = mixed(
        lambda design: outputs(design, kinds),
        variables,
        constraints=lambda d: ranks(d, kinds)[0] - 2,
    )
    keys = keys | ({"repeats": "allow"} if repeats else {})
    result = run(task, recipe, 8, keys, seed=seed, generations=3)
    assert all(record == record | outputs(record, kinds) for record in result.records())


@pytest.mark.parametrize("recipe", ["auto", "nsga2"])
def test_a_small_space_is_searched_whole_before_any_point_repeats(recipe):
    kinds, calls = [KINDS[1], KINDS[4], KINDS[5]], []
    variables = {f"v{j}": kind for j, (kind, _) in enumerate(kinds)}
    task = mixed(lambda d: calls.append(tuple(ranks(d, kinds))) or outputs(d, kinds), variables)
    run(task, recipe, 4, evaluations=40)
    assert len(set(calls[:24])) == 24 and set(calls) == set(product(range(2), range(4), range(4)))


@pytest.mark.system
def test_vectorised_calls_workers_a_log_and_ask_and_tell_give_the_same_run():
    def vectorised(columns):
        assert columns["v0"].shape == (len(columns["v3"]), 4) and columns["v5"].dtype == np.int64
        rows = zip(*(array.tolist() for array in columns.values()), strict=True)
        return [outputs(dict(zip(columns, row, strict=True))) for row in rows]

    serial = run(mixed(), "auto")
    assert_same(run(mixed(vectorised, vectorized=True), "auto"), serial)
    run(mixed(), "auto", generations=2, jobs=2, log="log")
    assert_same(run(mixed(), "auto", log="log"), serial)
    optimizer = mk.Optimizer(mixed(), seed=1, overrides={"population": 12})
    for _ in range(6):
        optimizer.tell([outputs(design) for design in optimizer.ask()])
    assert_same(optimizer.result(), serial)


def test_a_log_and_a_result_serve_variables_in_another_order():
    first, calls = run(mixed(version="1"), "auto", log="log"), []
    task = mixed(lambda d: calls.append(d) or outputs(d), dict(reversed(ALL.items())), version="1")
    with warnings.catch_warnings(action="ignore"):  # the log is warm-started
        for start in ({"log": "log", "evaluations": 72}, {"initial": first, "generations": 0}):
            again = run(task, "auto", **start)
            assert not calls and sorted(again.f.tolist()) == sorted(first.f.tolist())
            assert all(record == record | outputs(record) for record in again.records())
    changed = mixed(variables=ALL | {"v5": mk.Integer(16, 70, step=8)}, version="1")
    with pytest.raises(mk.InputError, match="variables changed"):
        run(changed, "auto", log="log")


def test_a_result_keeps_its_variables_and_draws_them():
    result = run(mixed(), "auto")
    result.save("result.npz")
    loaded = mk.Result.load("result.npz")
    assert loaded.variables == ALL and loaded.records() == result.records()
    assert ["abcd"[int(k)] for k in result.x[0, :4]] == result.records()[0]["v0"]
    (panel,) = result.plot_clusters().axes
    assert panel.get_ylabel() == "v0[1]"
    assert [label.get_text() for label in panel.get_yticklabels()] == list("abcd")


def test_a_repair_may_reorder_but_not_leave_the_steps():
    def a_first(design):
        return design | {"v0": sorted(design["v0"], key=lambda item: item != "a"), "v3": 0.1 * 3}

    result = run(mixed(repair=a_first), "auto")
    assert {(record["v0"][0], record["v3"]) for record in result.records()} == {("a", 0.3)}
    with pytest.raises(mk.InputError, match=r"repair must return.*v3"):
        run(mixed(repair=lambda design: design | {"v3": 0.25}), "auto")


def test_components_see_places_steps_and_logarithms():
    class Echo:
        def vary(self, population, structure, targets, context):
            seen.append((population.x[0].tolist(), context))
            return mk.Offspring(population.x[targets], targets, exact=True)

    seen, point = [], {"w": 3.0, "p": ["c", "a", "b"], "n": 100, "o": 300}
    variables = {"w": mk.Real(2, 12, step=0.5), "p": mk.Permutation(["a", "b", "c"])}
    variables |= {"n": mk.Integer(10, 1000, log=True), "o": KINDS[8][0]}
    optimizer = mk.Optimizer(
        mk.Space(variables=variables),
        "nsga2",
        initial=[point] * 2,
        overrides={"variation": Echo, "population": 2},
    )
    optimizer.tell([[0, 0]] * len(optimizer.ask()))
    assert optimizer.ask() == [point] * 2
    ((row, context),) = seen
    assert row == [2, 1, 2, 0, 2, 2] and context.permutations == (slice(1, 4),)
    assert (context.lower.tolist(), context.upper.tolist()) == (
        [0, 0, 0, 0, 1, 0],
        [20, 2, 2, 2, 3, 2],
    )
    assert context.integer.tolist() == [True] * 4 + [False, True] and not context.choices


def test_a_small_step_can_move_an_integer_on_a_log_scale():
    class Between:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(np.full((len(targets), 1), np.log10(2.3)), targets)

    keys = {"variation": Between, "repeats": "allow", "batch": 2000}
    optimizer = mk.Optimizer(
        mk.Space(variables={"n": KINDS[6][0]}), "nsga2", seed=1, overrides=keys
    )
    optimizer.tell([[0, 0]] * len(optimizer.ask()))
    drawn = [design["n"] for design in optimizer.ask()]
    assert set(drawn) == {2, 3} and np.mean(drawn) == pytest.approx(2.3, abs=0.04)


def test_skipping_the_rounding_leaves_the_random_stream_as_it_would_be(monkeypatch):
    task = mixed(
        lambda d: outputs(d, KINDS[-3:]),
        {f"v{j}": kind for j, (kind, _) in enumerate(KINDS[-3:] * 3)},
    )
    quick = run(task, "auto", generations=10)
    monkeypatch.setattr(mk._search.encoding.Encoding, "is_whole", lambda *_: False)
    assert_same(run(task, "auto", generations=10), quick)


@pytest.mark.parametrize("name", ["tour", "assignment", "knapsack"])
def test_auto_beats_the_recipe_for_real_variables(name):
    corner = mk.get_problem(name).reference_point
    ours, general = (
        mk.hypervolume(mk.minimize(name, seed=1, evaluations=4000, overrides=keys), corner)
        for keys in ({}, {"if_discrete": False})
    )
    assert ours > general


def test_auto_finds_the_whole_of_a_concave_front():
    def ones_and_zeros(x):
        """Of the first 15 flags. Each of the others that is set costs 1 in both."""
        ones, cost = x[:, :15].sum(axis=1), x[:, 15:].sum(axis=1)
        return np.sqrt(np.column_stack([ones, 15 - ones])) + cost[:, None]

    task = mk.FunctionProblem(ones_and_zeros, 0, np.ones(40), integer=True, vectorized=True)
    found = mk.minimize(task, seed=1, evaluations=4000).f
    np.testing.assert_allclose(found**2, [[k, 15 - k] for k in range(16)])
