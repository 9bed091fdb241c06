"""Progress, maximised objectives, exact children, changing weights and starting data."""

import inspect
import os
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import moea_kit as mk

from support import QUICK_MODEL, assert_same, bowls, problem, run
from variants import Awa, Dra, Inversion, Orders, tour


@dataclass
class Passes:
    part: mk.Variation

    def vary(self, *arguments):
        made = self.part.vary(*arguments)
        return made.take(slice(1)).join(made.take(slice(1, None))).changed(pool=None)


SOME_ROWS = np.random.default_rng(0).random((12, 3))
WRAPPERS = [
    lambda part: part,
    lambda part: {"use": Passes, "part": part},
    lambda part: {"use": "adaptive", "variations": [{"use": Passes, "part": part}]},
]


def spy(read, **attributes):
    """A class of mutation that notes what it reads of its context."""
    seen = []

    def mutate(self, x, rate, context):
        seen.append(read(context))
        return x

    return {"use": "de", "mutation": type("Spy", (), {"mutate": mutate} | attributes)}, seen


@pytest.mark.parametrize("wrap", WRAPPERS)
@pytest.mark.parametrize(
    ("options", "keys", "expected"),
    [
        ({"generations": 4}, {}, [0, 0.25, 0.5, 0.75]),
        ({"evaluations": 42}, {}, [0, 0.4, 0.8]),
        ({"evaluations": 36, "generations": 9}, {}, [0, 0.5]),
        ({"evaluations": 12}, {"start": 4, "batch": 2}, [0, 0.25, 0.5, 0.75]),
        ({"evaluations": 24, "initial": (SOME_ROWS, np.ones((12, 2)))}, {}, [0, 0.5]),
    ],
)
def test_progress_is_the_part_of_the_budget_that_is_spent(wrap, options, keys, expected):
    variation, seen = spy(lambda context: context.progress, needs_progress=True)
    run(problem(), overrides={"variation": wrap(variation)} | keys, **options)
    assert seen == pytest.approx(expected)


def test_only_a_component_that_asks_is_told_of_the_budget():
    variation, seen = spy(lambda context: (context.progress, context.horizon))
    run(problem(), "rvea", overrides={"variation": variation})
    assert set(seen) == {(None, None)}


@pytest.mark.parametrize(("budget", "expected"), [(None, [0, 1 / 300, 2 / 300]), (24, [0, 1, 1])])
def test_with_ask_and_tell_progress_is_over_the_plan_or_300_generations(budget, expected):
    variation, seen = spy(lambda context: context.progress, needs_progress=True)
    keys = {"variation": variation, "population": 12}
    optimizer = mk.Optimizer(problem(), "ocea", seed=1, overrides=keys, budget=budget)
    for _ in range(4):
        optimizer.tell(bowls(optimizer.ask()))
    assert seen == pytest.approx(expected)


@pytest.mark.parametrize(
    ("recipe", "key"),
    [("rvea", "selection.horizon"), ("smea", "learner.horizon"), ("tmoead", "selection.horizon")],
)
def test_a_schedule_ends_with_the_budget_unless_a_horizon_is_given(recipe, key):
    def ran(overrides=None, **budget):
        return run(problem(), recipe, overrides=overrides, **budget)

    planned = ran({key: 20}, generations=20)
    assert_same(ran(generations=20), planned)
    assert_same(ran(evaluations=12 * 21), planned)
    assert not np.array_equal(ran({key: 300}, generations=20).population.x, planned.population.x)


def test_components_see_which_objectives_are_maximised_and_a_sampling_the_integers():
    variation, seen = spy(lambda context: context.maximize.tolist())

    class Notes(mk.sampling.Uniform):
        def sample(self, count, context):
            seen.append((context.integer.tolist(), context.binary.tolist()))
            return context.rounded(super().sample(count, context))

    task = problem(upper=(1, 1, 5), maximize=1, integer=[1, 2])
    run(task, overrides={"variation": variation, "sampling": Notes}, generations=1)
    assert seen == [([False, True, True], [False, True, False]), [False, True]]


@pytest.mark.parametrize("wrap", WRAPPERS)
def test_exact_children_stay_permutations_although_they_repeat(wrap):
    keys = {"variation": wrap(Inversion), "sampling": Orders}
    result = run(tour(8), "nsga2", overrides=keys, generations=30)
    assert result.evaluations == 12 * 31 and result.failures == 0


@pytest.mark.parametrize(("cities", "distinct"), [(4, 24), (6, 100)])
def test_a_users_sampling_replaces_its_own_repeats(cities, distinct):
    result = run(tour(cities), size=100, overrides={"sampling": Orders}, generations=0)
    assert len(np.unique(result.population.x, axis=0)) == distinct


def test_beside_exact_children_the_others_are_still_rounded_and_new():
    class Halves:
        def vary(self, population, structure, targets, context):
            a = mk.Offspring(np.ones((2, 3)), targets[:2], exact=True)
            return a.join(mk.Offspring(np.full((len(targets) - 2, 3), 1.2), targets[2:]))

    space = mk.Space(0, [9] * 3, integer=True)
    optimizer = mk.Optimizer(
        space, "ocea", seed=1, overrides={"variation": Halves, "population": 6}
    )
    optimizer.tell(bowls(optimizer.ask()))
    x = optimizer.ask()
    assert (x[:2] == 1).all() and (x == x.round()).all() and len(np.unique(x, axis=0)) == 5


def test_an_exact_child_must_be_whole_and_is_still_repaired():
    class Half:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(np.full((len(targets), 3), 0.5), targets, exact=True)

    with pytest.raises(mk.ComponentError, match=r"exact child has 0\.5 in column 1"):
        run(problem(integer=1), overrides={"variation": Half})
    with pytest.warns(mk.RunWarning, match="repair changed an exact child") as caught:
        result = run(problem(repair=lambda x: x / x.sum()), overrides={"variation": Half})
    assert len(caught) == 1 and np.allclose(result.population.x.sum(axis=1), 1)
    with pytest.raises(mk.ComponentError, match="exact must be True, False or 1 of them"):
        mk.Offspring([[0]], [0], exact=[True, False])


@pytest.mark.parametrize("is_in_place", [False, True])
def test_the_learner_and_every_context_follow_weights_that_change(is_in_place):
    first = mk.pareto.weights(6, 2)
    later, seen = first[[0, 3, 1, 4, 2, 5]], []

    class Changes:
        rows_follow_weights = True

        def __init__(self):
            self.row_weights = first.copy()

        def select(self, population, offspring, context):
            if is_in_place:
                self.row_weights[:] = later
            else:
                self.row_weights = later
            return mk.Replacements([], [])

    class Notes(mk.variation.DE):
        def vary(self, population, structure, targets, context):
            seen.append((context.weights.tolist(), sorted(structure.groups[0])))
            return super().vary(population, structure, targets, context)

    selection = {"use": "epsilon-constraint", "selection": Changes}
    keys = {"selection": selection, "variation": Notes, "learner.neighbours": 2}
    run(problem(), "moead-de", size=6, overrides=keys, evaluations=9)
    assert seen == [(first.tolist(), [0, 1])] + [(later.tolist(), [0, 2])] * 2


class SelfAdaptive:
    def initial_data(self, points, context):
        return {"step": 0.1, "origin": points.x}

    def vary(self, population, structure, targets, context):
        assert np.isfinite(population.data["origin"]).all()
        step = population.data["step"][targets] / 2
        y = context.rng.normal(population.x[targets], step[:, None])
        return mk.Offspring(mk.variation.clip(y, context), targets, data={"step": step})


@pytest.mark.parametrize(
    "wrap", [*WRAPPERS, lambda part: {"use": "adaptive", "variations": [part, "de"]}]
)
def test_rows_that_lack_a_components_data_get_its_starting_values(wrap):
    steps = set()

    class Notes(mk.selection.Crowding):
        def select(self, population, offspring, context):
            steps.update(population.join(offspring).data["step"])
            return super().select(population, offspring, context)

    run(problem(), overrides={"variation": wrap(SelfAdaptive), "selection": Notes})
    assert {0.1, 0.05, 0.025} <= steps <= {0.1 / 2**k for k in range(6)}


def test_starting_values_reach_a_surrogates_search_and_a_mere_attribute_is_no_hook():
    assert run(problem(), "frugal", overrides={"variation.variation": SelfAdaptive}, evaluations=20)
    holds_data = type("HoldsData", (mk.variation.DE,), {"initial_data": [1, 2]})
    assert_same(run(problem(), overrides={"variation": holds_data}), run(problem()))


def test_a_child_that_is_nan_points_to_missing_data_and_a_wrong_hook_is_named():
    class Forgets(SelfAdaptive):
        def initial_data(self, points, context):
            return {"step": np.nan, "origin": 0}

    with pytest.raises(mk.ComponentError, match=r"nan for variable 0 of child 0.*initial_data"):
        run(problem(), overrides={"variation": Forgets})
    Forgets.initial_data = lambda *_: 0.1
    with pytest.raises(mk.ComponentError, match="initial_data returned float"):
        run(problem(), overrides={"variation": Forgets})


def test_a_part_with_siblings_adds_to_the_result():
    keys = {"variation": {"use": "adaptive", "variations": ["sbx", "de", "swarm"]}}
    result = mk.minimize("zdt4", "nsga2", seed=1, overrides=keys)
    front = mk.get_problem("zdt4").pareto_front()
    assert len(result.f) <= 100 and mk.igd(result, front) < 1.2 * mk.igd(result.population.f, front)


def test_the_failures_among_the_first_points_reach_the_models():
    failed, told = [], []

    def fails_on_the_right(x):
        return failed.append(x.tolist()) if x[0] > 0.5 else bowls(x)

    class Notes(mk.surrogate.Surrogate):
        def _fit(self, samples, context):
            told.append((self._failed.tolist(), list(failed)))
            super()._fit(samples, context)

    keys = {"variation": {"use": Notes, "generations": 2, "model": QUICK_MODEL}, "batch": 2}
    with pytest.warns(mk.RunWarning, match="failed"):
        run(problem(fails_on_the_right), overrides=keys, evaluations=16)
    assert len(told) == 2 and all(known == actual != [] for known, actual in told)


def test_a_run_that_fills_its_archive_works_without_the_compiler():
    script = "import moea_kit as mk\nfor name in ('ocea', 'moead'):\n"
    script += "    f = mk.FunctionProblem(lambda x: [x[0], -x[0]], 0, [1, 1])\n"
    script += "    keys = {'population': 6, 'archive': 6}\n"
    script += "    print(len(mk.minimize(f, name, seed=1, generations=5, overrides=keys).f))"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.stdout.split() == [b"6", b"6"], done.stderr.decode()


@pytest.mark.parametrize("variant", [Awa, Dra])
def test_a_published_variant_takes_under_50_lines(variant):
    assert len(inspect.getsourcelines(variant)[0]) < 50


@pytest.mark.system
def test_awa_moves_weights_from_the_gaps_of_a_front_onto_it():
    task = mk.get_problem("zdt3", n_variables=5)

    def igd(selection, seed):
        keys = {"selection": selection}
        result = run(task, "moead", size=30, overrides=keys, generations=150, seed=seed)
        return mk.igd(result, task.pareto_front())

    plain = {"use": "decomposition", "transform": "none"}
    assert np.median([igd(Awa, seed) / igd(plain, seed) for seed in (1, 2, 3)]) < 0.9


def test_dra_converges():
    task = mk.get_problem("zdt1", n_variables=5)
    result = run(task, "moead-de", size=30, overrides={"variation": Dra}, generations=150)
    assert mk.igd(result, task.pareto_front()) < 0.03
