"""The loop, watched by components that write down their calls."""

from types import SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import designs_of
from moea_kit._recipes.recipe import read_recipe
from moea_kit._search import evolution, loop
from moea_kit._search.encoding import Encoding
from moea_kit.testing import make_population, make_structure

from support import problem, run


@pytest.fixture
def spies():
    """Plain components for 4 members. Each call takes its own number of seconds on `now`."""
    state = SimpleNamespace(calls=[], now=1000.0)

    def note(name, seconds, context, **seen):
        state.now += seconds
        seen |= {"generation": context.generation, "context": context}
        state.calls.append(SimpleNamespace(name=name, **seen))

    class Learner:
        def start(self, population, context):
            note("start", 1, context)
            return make_structure(len(population), 1)

        def update(self, population, replacements, offspring, context):
            note("update", 2, context, population=population, offspring=offspring)
            return make_structure(len(population), 2)

    class Variation:
        def observe_start(self, population, context):
            note("observe_start", 10, context, population=population)

        def vary(self, population, structure, targets, context):
            note("vary", 20, context, targets=targets.tolist(), structure=structure)
            return mk.Offspring(context.rng.random((len(targets), 3)), targets)

        def observe(self, population, replacements, offspring, context):
            note("observe", 40, context, population=population)

    class Selection:
        def select(self, population, offspring, context):
            note("select", 100, context, offspring=offspring)
            return mk.Replacements([0], [0])

    state.parts = {"learner": Learner, "variation": Variation, "selection": Selection}

    def go(task=None, keys=None, **options):
        return run(task or problem(), "nsga2", 4, state.parts | (keys or {}), **options)

    state.go, state.of = go, lambda name: [call for call in state.calls if call.name == name]
    return state


def test_a_step_is_vary_select_update_observe(spies):
    result = spies.go(generations=2)
    step = ["vary", "select", "update", "observe"]
    assert [call.name for call in spies.calls] == ["start", "observe_start", *step, *step]
    vary, select, update, observe = spies.calls[-4:]
    assert select.offspring.structure is vary.structure and len(vary.structure) == 2
    assert (update.population.x[0] == select.offspring.x[0]).all()
    assert observe.population is update.population
    assert (result.population.x == update.population.x).all()
    assert result.clusters.tolist() == [0, 0, 1, 1]


def test_members_take_turns_and_a_generation_is_n_children(spies):
    spies.go(keys={"batch": 3}, generations=3)
    targets = [call.targets for call in spies.of("vary")]
    assert targets == [[0, 1, 2], [3, 0, 1], [2, 3, 0], [1, 2, 3]]
    assert [call.generation for call in spies.of("vary")] == [0, 0, 1, 2]
    for name in ("select", "update"):
        assert [call.generation for call in spies.of(name)] == [0, 1, 2, 3]


def test_a_run_that_has_spent_some_of_its_budget_goes_on_counting(spies):
    mk.minimize(problem(), "nsga2", overrides={"population": 4}, seed=1, evaluations=13, log="log")
    with pytest.warns(mk.RunWarning, match="warm-starting from its 13"):
        keys = spies.parts | {"population": 4}
        later = mk.Optimizer(problem(), "nsga2", overrides=keys, log="log")
    assert (later.evaluations, later.generation) == (13, 2)
    assert spies.of("start")[-1].generation == 2


def test_each_component_has_a_stream_of_its_own(spies):
    spies.go(generations=1)
    contexts = [spies.of(name)[0].context for name in ("start", "vary", "select")]
    assert len({context.rng.random() for context in contexts}) == 3
    assert all(context.size == 4 and context.weights is None for context in contexts)


def test_the_selections_weights_reach_the_others(spies):
    weights = [[1, 0], [0.75, 0.25], [0.5, 0.5], [0, 1]]
    spies.go(keys={"selection": {"use": "decomposition", "weights": weights}}, generations=0)
    assert spies.of("start")[0].context.weights == pytest.approx(np.array(weights), abs=1e-3)


def test_the_time_of_each_role_is_added_up(spies, monkeypatch):
    monkeypatch.setattr(loop, "perf_counter", lambda: spies.now)
    seconds = spies.go(generations=2).seconds
    assert [seconds[role] for role in ("learner", "variation", "selection")] == [5, 130, 200]


def test_repairs_count_as_variation_and_the_archive_has_its_own_time(spies, monkeypatch):
    def taking(seconds, function):
        def timed(*arguments):
            spies.now += seconds
            return function(*arguments)

        return timed

    for module in (loop, evolution):
        monkeypatch.setattr(module, "perf_counter", lambda: spies.now)
    monkeypatch.setattr(evolution.Archive, "add", taking(3, evolution.Archive.add))
    monkeypatch.setattr(evolution.Archive, "choose", taking(50, evolution.Archive.choose))
    task = problem(repair=taking(1000, lambda x: x))
    seconds = spies.go(task, {"archive": True}, generations=2).seconds
    assert seconds["variation"] == 130 + 8 * 1000 and seconds["archive"] == 2 * 3 + 50


def test_the_learner_starts_again_when_the_size_changes(spies):
    class Shrinks:
        def select(self, population, offspring, context):
            return mk.Replacements.from_survivors(range(3), len(population))

    result = spies.go(keys={"selection": Shrinks}, generations=2)
    assert [call.name for call in spies.calls].count("start") == 2 and len(result.population) == 3
    assert spies.of("vary")[1].targets == [1, 2, 0, 1]


def test_failed_children_reach_no_component(spies):
    calls = iter([[1, 1]] * 4 + [None] * 4 + [None, [2, 2], None, [3, 3]])
    with pytest.warns(mk.RunWarning, match="6 of 12 evaluations failed"):
        spies.go(problem(lambda x: next(calls)), generations=2)
    assert [call.offspring.index.tolist() for call in spies.of("select")] == [[1, 3]]


@pytest.mark.parametrize(
    ("role", "base", "method"),
    [
        ("learner", mk.learners.OnlineAddC, "start"),
        ("learner", mk.learners.OnlineAddC, "update"),
        ("variation", object, "vary"),
        ("selection", object, "select"),
    ],
)
def test_whatever_a_component_returns_is_checked(role, base, method):
    broken = type("Broken", (base,), {method: lambda *arguments: None})
    with pytest.raises(mk.ComponentError, match="Broken returned NoneType"):
        run(problem(), overrides={role: broken})


def supplying(base, supplied):
    return type("Supplier", (base,), {"supply_result": lambda self, population: supplied})


def test_the_result_comes_from_all_that_supply_it(spies):
    first, second = make_population(f=[[0, 9], [9, 9]]), make_population(f=[[9, 0]])
    keys = {"selection": supplying(mk.selection.Crowding, first)}
    assert spies.go(keys=keys).f.tolist() == [[0, 9]]
    keys["learner"] = supplying(mk.learners.OnlineAddC, second)
    assert spies.go(keys=keys).f.tolist() == [[0, 9], [9, 0]]


@pytest.mark.parametrize(
    ("supplied", "message"),
    [([], "returned list, not a Population"), (make_population(n_variables=2), "2 variables")],
)
def test_a_supplied_result_is_checked(spies, supplied, message):
    with pytest.raises(mk.ComponentError, match=message):
        spies.go(keys={"selection": supplying(mk.selection.Crowding, supplied)})


def test_it_knows_whether_any_part_observes_pending_points():
    def observes_pending(variation):
        wrapper = {"use": "adaptive", "variations": ["de", variation]}
        recipe, encoding = (
            read_recipe("ocea", {"variation": wrapper}),
            Encoding(designs_of(mk.Space([0], [1]))),
        )
        return loop.Loop(recipe, encoding, np.random.default_rng(0).spawn(3)).observes_pending

    assert observes_pending("surrogate") and not observes_pending("sbx")
