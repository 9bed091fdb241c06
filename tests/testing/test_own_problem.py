"""Sound components that need something of their run, or one kind of problem."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing

from variants import Awa, Dra, Inversion, Orders, tour


class SortsTwo:
    def select(self, population, offspring, context):
        pool = population.join(offspring)
        first, _ = pool.f.T
        rank = mk.pareto.ranks(pool.f, pool.violation)
        order = np.lexsort((first, -mk.pareto.crowding(pool.f), rank))
        return mk.Replacements.from_survivors(order[: len(population)])


@pytest.mark.parametrize(
    ("check", "component", "options"),
    [
        (testing.check_selection, SortsTwo, {"problem": "zdt1"}),
        (testing.check_variation, Inversion, {"problem": tour(), "sampling": Orders}),
        (testing.check_sampling, Orders, {"problem": tour()}),
        (testing.check_recipe, {"extends": "nsga2", "selection": SortsTwo}, {"problem": "zdt1"}),
    ],
)
def test_a_component_for_one_kind_of_problem_passes_on_that(check, component, options):
    with pytest.raises(AssertionError):
        check(component)
    assert check(component, **options) is None


@pytest.mark.parametrize(
    ("role", "name"),
    [
        ("learner", "online-addc"),
        ("variation", "adaptive"),
        ("selection", "crowding"),
        ("sampling", "lhs"),
        ("mating", "tournament"),
        ("crossover", "sbx"),
        ("repair", "reflect"),
        ("mutation", "polynomial"),
    ],
)
@pytest.mark.parametrize("is_mixed", [False, True])
def test_every_check_takes_a_problem(role, name, is_mixed):
    variables = {"r": mk.Real(1, 9, log=True), "i": mk.Integer(0, 5), "c": mk.Choice([1, 2, 3])}
    mixed = mk.FunctionProblem(
        lambda d: None if d["i"] == 2 else [d["r"], d["r"] * d["c"] - d["i"]],
        variables=variables,
        maximize=1,
        constraints=lambda d: d["r"] - 7,
    )
    assert getattr(testing, f"check_{role}")(name, problem=mixed if is_mixed else "zdt4") is None


def test_a_problem_whose_points_all_fail_and_a_sampling_without_one_are_refused():
    with pytest.raises(AssertionError, match="give a `sampling`"):
        testing.check_variation("de", problem=mk.FunctionProblem(lambda x: None, 0, [1, 1]))
    with pytest.raises(mk.InputError, match="give `problem` too"):
        testing.check_variation("de", sampling="lhs")


class UsesEveryHook:
    needs_progress = True

    def initial_data(self, points, context):
        return {"step": 0.1}

    def observe_start(self, evaluated, context):
        self.width = context.upper - context.lower

    def vary(self, population, structure, targets, context):
        size = population.data["step"][targets, None] * (1.1 - context.progress) * self.width
        y = context.rng.normal(population.x[targets], size)
        return mk.Offspring(mk.variation.clip(y, context), targets)

    def observe(self, population, replacements, offspring, context):
        assert self.width.shape == context.lower.shape


def test_the_checks_call_every_hook_as_a_run_does():
    assert testing.check_variation(UsesEveryHook) is None
    with pytest.raises(AssertionError, match="needs_progress = True"):
        testing.check_variation(type("Forgets", (UsesEveryHook,), {"needs_progress": False}))


def test_the_published_variants_conform():
    assert testing.check_selection(Awa(), problem="zdt1") is None
    assert testing.check_variation(Dra()) is None


@pytest.mark.parametrize(
    "scale",
    [
        lambda context: 1 - context.generation / context.horizon,
        lambda context: 1 - context.generation / 300,
        lambda context: 0.99**context.generation,
    ],
)
def test_a_schedule_is_not_blamed(scale):
    class Cools:
        needs_progress = True

        def mutate(self, x, rate, context):
            return context.rng.normal(x, scale(context) * (context.upper - context.lower) / 10)

    assert testing.check_mutation(Cools) is None


def test_preferences_are_not_blamed_and_a_failure_for_three_objectives_names_the_remedy():
    weights = [[w, 1 - w] for w in np.linspace(0.7, 0.9, 12)]
    assert testing.check_selection({"use": "decomposition", "weights": weights}) is None
    with pytest.raises(AssertionError, match="pass such a `problem=`"):
        testing.check_selection({"use": "reference-points", "points": [[0.2, 0.3]]})


def test_a_selection_always_sees_a_progress_that_fits_its_generation():
    class Notes(mk.selection.Crowding):
        needs_progress = True

        def select(self, population, offspring, context):
            assert context.progress == context.generation / context.horizon <= 1
            return super().select(population, offspring, context)

    assert testing.check_selection(Notes) is None
