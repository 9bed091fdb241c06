import itertools
import random

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing

from support import write


def in_place(x, context):
    context.lower[0] = 0


def reassigns(x, context):
    context.upper = context.upper + 1
    return x


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x, c: x + 1, "outside the bounds.*clip"),
        (lambda x, c: x[:, :1], "children of shape"),
        (lambda x, c: x + 0 * np.random.rand(), "global random generator"),  # noqa: NPY002
        (lambda x, c: x + 0 * random.random(), "global random generator"),
        (lambda x, c: np.random.default_rng().uniform(c.lower, x), "same seed gave two results"),
        (lambda x, c: x + 0 / (c.upper - c.lower), "a variable has equal bounds"),
        (in_place, "copy an array"),
        (reassigns, "changed its inputs"),
    ],
)
def test_a_faulty_variation_is_told_what_to_fix(change, message):
    class Faulty:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(change(population.x[targets], context), targets)

    with pytest.raises(AssertionError, match=message):
        testing.check_variation(Faulty)


def test_faulty_learners_and_selections():
    class Short(mk.learners.BatchLearner):
        def labels(self, population, context):
            return np.zeros(len(population) - 1)

    class Overruns:
        def select(self, population, offspring, context):
            return mk.Replacements([len(population)], [0])

    with pytest.raises(AssertionError, match="give every row a group"):
        testing.check_learner(Short())
    with pytest.raises(AssertionError, match=r"slots in 0\.\.11"):
        testing.check_selection(Overruns())
    with pytest.raises(AssertionError, match="is not a learner, which has start and update"):
        testing.check_learner(Overruns())


def test_an_observe_that_goes_by_order_and_not_by_index():
    class Adapts:
        scale = 0.5

        def vary(self, population, structure, targets, context):
            self.steps = context.rng.random(len(targets)) * self.scale
            x = context.lower + self.steps[:, None] * (population.x[targets] - context.lower)
            return mk.Offspring(x, targets)

        def observe(self, population, replacements, offspring, context):
            if len(replacements):
                self.scale = self.steps[self.rows(offspring)[replacements.child]].mean()

        def rows(self, offspring):
            return offspring.index

    class Careless(Adapts):
        def rows(self, offspring):
            return np.arange(len(offspring))

    testing.check_variation(Adapts, allow=["drifts"])
    with pytest.raises(AssertionError, match=r"offspring\.index"):
        testing.check_variation(Careless)


@pytest.mark.parametrize(
    ("key", "habit"),
    [
        (lambda pool: pool.violation * 99 - pool.f.sum(axis=1), "keeps dominated"),
        (lambda pool: pool.f.sum(axis=1), "ignores violation"),
    ],
)
def test_a_selection_with_an_odd_habit_draws_a_warning(key, habit):
    class Odd:
        def select(self, population, offspring, context):
            order = key(population.join(offspring)).argsort(kind="stable")
            return mk.Replacements.from_survivors(order[: len(population)])

    with pytest.warns(mk.RunWarning, match=habit):
        testing.check_selection(Odd)


def test_an_import_that_draws_is_not_the_components_fault(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    write("heavy.py", "import random\nSEED = random.random()")

    class Lazy(mk.variation.DE):
        def vary(self, *arguments):
            __import__("heavy")
            return super().vary(*arguments)

    assert testing.check_variation(Lazy) is None


class Clones:
    def vary(self, population, structure, targets, context):
        return mk.Offspring(population.x[targets], targets)


class OneGroup:
    def start(self, population, context):
        return mk.Structure.from_labels(np.zeros(len(population)))

    def update(self, population, replacements, offspring, context):
        return self.start(population, context)


class Keeps:
    def select(self, population, offspring, context):
        return mk.Replacements([], [])


def test_a_component_in_a_file_is_checked_under_its_own_name():
    write("parts.py", "class Lazy:\n    def vary(self, *arguments): ...")
    with pytest.raises(AssertionError, match=r"^Lazy, with an ordinary population: .*NoneType"):
        testing.check_variation("parts.py:Lazy")


def test_a_variation_meets_its_hooks_in_the_order_of_a_run():
    calls = []

    class Notes(Clones):
        def observe_start(self, evaluated, context):
            calls.append("start")

        def vary(self, population, structure, targets, context):
            calls.append((context.generation, targets[:2].tolist()))
            return super().vary(population, structure, targets, context)

        def observe(self, population, replacements, offspring, context):
            calls.append("observe")
            if len(replacements):  # they have been applied
                assert (
                    population.f[replacements.slot[-1]] == offspring.f[replacements.child[-1]]
                ).all()

    testing.check_variation(Notes)
    assert calls[:5] == ["start", (0, [0, 1]), "observe", (1, [1, 2]), "observe"]


def test_a_learner_is_shown_the_population_after_the_replacements():
    generations = []

    class Notes(OneGroup):
        def update(self, population, replacements, offspring, context):
            generations.append(context.generation)
            if len(replacements):
                assert (
                    population.x[replacements.slot[-1]] == offspring.x[replacements.child[-1]]
                ).all()
            return self.start(population, context)

    testing.check_learner(Notes)
    assert generations[:5] == [0, 1, 2, 3, 0]


@pytest.mark.parametrize(
    ("check", "base", "method"),
    [
        (testing.check_learner, OneGroup, "update"),
        (testing.check_variation, Clones, "observe_start"),
        (testing.check_variation, Clones, "observe"),
        (testing.check_selection, Keeps, "select"),
    ],
)
def test_no_method_may_change_its_inputs(check, base, method):
    def meddle(self, population, *others):
        population.f = population.f + 1

    with pytest.raises(AssertionError, match="changed its inputs"):
        check(type("Meddles", (base,), {method: meddle}))


def test_what_update_returns_is_checked_too():
    class Forgets(OneGroup):
        def update(self, *arguments):
            pass

    with pytest.raises(AssertionError, match="returned NoneType"):
        testing.check_learner(Forgets)


def test_a_selection_with_its_own_weights_gets_populations_of_their_shape():
    shapes = set()

    class Weighted(Keeps):
        row_weights = np.eye(4)[:3]

        def select(self, population, offspring, context):
            shapes.add(population.f.shape)
            return super().select(population, offspring, context)

    testing.check_selection(Weighted, allow=["admits-no-child"])
    assert shapes == {(3, 4)}


def test_a_selection_that_admits_every_child_has_both():
    class Generational:
        def select(self, population, offspring, context):
            rows = np.arange(min(len(population), len(offspring)))
            return mk.Replacements(rows, rows)

    with pytest.warns(mk.RunWarning) as caught:
        testing.check_selection(Generational)
    dominated, violation = (str(warning.message) for warning in caught)
    assert "keeps dominated" in dominated and "ignores violation" in violation
    assert caught[0].filename == __file__


class Reports(Clones):
    """Goes by the children's order, but shows that only in its diagnostics."""

    row = 0

    def observe(self, population, replacements, offspring, context):
        self.row = replacements.child.sum()

    def diagnostics(self):
        return {"row": self.row}


def test_a_dependence_on_order_is_found_in_diagnostics_too():
    with pytest.raises(AssertionError, match="depends on the order"):
        testing.check_variation(Reports)


def test_a_diagnostic_that_never_repeats_is_not_taken_for_one():
    clock = itertools.count()

    class Timed(Reports):
        def diagnostics(self):
            return {"seconds": next(clock)}

    assert testing.check_variation(Timed) is None


def test_an_archive_of_the_children_is_not_taken_for_one():
    class Archives(Reports):
        def observe(self, population, replacements, offspring, context):
            self.row = offspring.x[:1].sum() + offspring.f[:1].sum()

    assert testing.check_variation(Archives) is None
