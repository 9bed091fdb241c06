"""Mating, crossover, repair and mutation, each swapped alone."""

from itertools import product

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import variation
from moea_kit.testing import make_context, make_population, make_structure

from studies import stored, study
from support import problem, run, write

ROWS = np.arange(12)
MUTATING = [variation.DE, variation.SBX, variation.Manifold]
PARTS = """
    import numpy as np

    class Middle:
        parents = 2

        def sample(self, count, context):
            return np.full((count, len(context.lower)), 0.5)

        def mate(self, population, structure, targets, count, context):
            return np.zeros((len(targets), count), int)

        def cross(self, x, context):
            return x.mean(axis=1)

        def repair(self, x, parents, context):
            return parents

        def mutate(self, x, rate, context):
            return 0 * x + 0.5
"""
CHOICES = {
    "sampling": ["uniform", "lhs", "sobol"],
    "variation.mating": ["restricted", {"use": "tournament", "criterion": "dominance"}],
    "variation.crossover": ["de", "sbx", "uniform"],
    "variation.repair": ["clip", "midpoint", "reflect"],
    "variation.mutation": ["polynomial", "gaussian", "none"],
}


@pytest.mark.parametrize(("repair", "expected"), [("clip", {0, 1}), ("midpoint", {0.1, 0.6})])
def test_repair(repair, expected):
    de = variation.DE(f=10, mutation_rate=0, repair=repair)
    population = make_population(x=[[0.2], [0.8]])
    children = de.vary(population, make_structure(2, 1), np.zeros(20, int), make_context(1))
    assert set(children.x.ravel().round(12)) == expected


def test_parts_refuse_arrays_that_kernels_would_overrun():
    with pytest.raises(mk.ComponentError, match="one shape"):
        variation.sbx_crossover(np.zeros((2, 3)), np.zeros((3, 3)), make_context())
    with pytest.raises(mk.ComponentError, match="targets must be rows"):
        variation.DE().vary(make_population(), make_structure(), ROWS + 1, make_context())
    for operator in (variation.DE(), variation.SBX()):
        with pytest.raises(mk.ComponentError, match="must describe the same"):
            operator.vary(make_population(), make_structure(), ROWS, make_context(5))
        with pytest.raises(mk.ComponentError, match="must describe the same"):
            operator.vary(make_population(), make_structure(30), ROWS, make_context())


@pytest.mark.parametrize(("rate", "expected"), [("0.5/n", 0.125), ("2/n", 0.5), ("9/n", 1)])
def test_a_mutation_rate_may_be_given_per_variable(rate, expected):
    population = make_population(2000, n_variables=4)
    de = variation.DE(f=0, mutation_rate=rate)
    made = de.vary(population, make_structure(2000), np.arange(2000), make_context(4))
    assert (made.x != population.x).mean() == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("rate", ["1/m", "-1/n", "0.1", 1.5])
def test_a_meaningless_mutation_rate_is_refused(rate):
    with pytest.raises(mk.InputError, match=r"variation\.mutation_rate"):
        mk.load_recipe("ocea", {"variation.mutation_rate": rate})


@pytest.mark.parametrize("key", CHOICES)
def test_each_step_can_be_varied_in_a_study(key):
    write("parts.py", PARTS)
    choices = [*CHOICES[key], "parts.py:Middle"]
    report, _ = study(problems=["glt1"], runs=1, vary={key: choices})
    members = {mk.Result.load(file).population.x.tobytes() for file in stored()}
    assert not report.failures and len(members) == len(choices)


def test_a_step_that_returns_the_wrong_shape_is_named():
    class Short:
        def mutate(self, x, rate, context):
            return x[1:]

    with pytest.raises(mk.ComponentError, match=r"Short returned shape \(11, 3\)"):
        run(problem(), overrides={"variation.mutation": Short})


def test_the_repairs_by_hand():
    x, parents = np.array([[-3.0], [13], [4], [40]]), np.full((4, 1), 2.0)
    context = make_context(1, lower=-1, upper=10)
    assert variation.Clip().repair(x, parents, context).ravel().tolist() == [-1, 10, 4, 10]
    assert variation.Midpoint().repair(x, parents, context).ravel().tolist() == [0.5, 6, 4, 6]
    assert variation.Reflect().repair(x, parents, context).ravel().tolist() == [1, 7, 4, -1]


class Strays:
    """Every step, each of which leaves the bounds or breaks its contract."""

    def __init__(self, rows=None):
        self.rows = rows

    def mate(self, population, structure, targets, count, context):
        return self.rows

    def cross(self, x, context):
        return x[:, 1] + 5

    def repair(self, x, parents, context):
        return x + 5

    def mutate(self, x, rate, context):
        assert (x <= 1).all() and rate == 1 / 3
        return x - [0, 0.5, 5]


@pytest.mark.parametrize("kind", [variation.DE, variation.SBX])
def test_what_a_step_returns_is_clipped_before_the_next(kind):
    operator = kind(crossover=Strays(), repair=Strays(), mutation=Strays())
    made = operator.vary(make_population(), make_structure(), ROWS, make_context())
    assert (made.x == [1, 0.5, 0]).all()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (np.zeros((12, 2), int), r"in an array of shape \(12, 3\)"),
        (np.full((12, 3), 12), "return rows of the population"),
        ((np.zeros((12, 3), int), [0]), r"pools of shape \(1,\), for 12"),
    ],
)
def test_a_mating_must_return_rows_and_a_pool_for_each_child(rows, message):
    with pytest.raises(mk.ComponentError, match=f"Strays returned.*{message}"):
        variation.DE(mating=Strays(rows)).vary(
            make_population(), make_structure(), ROWS, make_context()
        )


@pytest.mark.parametrize("kind", [variation.DE, variation.SBX])
@pytest.mark.parametrize("role", ["mating", "crossover", "repair", "mutation"])
@pytest.mark.parametrize("given", [Strays, 3, "nothing"])
def test_a_step_must_be_an_object_with_its_method(kind, role, given):
    with pytest.raises(mk.InputError, match=f"^{role}: "):
        kind(**{role: given})


@pytest.mark.parametrize(
    ("kind", "key"),
    [
        (variation.DE, "beta"),
        (variation.SBX, "eta"),
        (variation.Manifold, "extension"),
        (variation.Coordinate, "decades"),
        (variation.Swarm, "inertia"),
        (variation.Adaptive, "floor"),
    ],
)
def test_settings_are_checked_at_construction(kind, key):
    with pytest.raises(mk.InputError, match=f"^{key}: -1 is not allowed"):
        kind(**{key: -1})


@pytest.mark.parametrize("kind", [variation.DE, variation.SBX])
@pytest.mark.parametrize("count", [1, 7, 12])
def test_a_subclass_is_asked_to_cross_every_child(kind, count):
    class Halves(kind):
        def cross(self, x, context):
            return x[:, 0] / 2

    population = make_population()
    made = Halves(mutation="none").vary(population, make_structure(), ROWS[:count], make_context())
    assert len(made) == count and (made.x == population.x[made.parent] / 2).all()


@pytest.mark.parametrize(
    ("kind", "step", "method"),
    [
        (variation.DE, variation.Restricted, "mate"),
        (variation.SBX, variation.Tournament, "mate"),
        (variation.DE, variation.Differential, "cross"),
        (variation.SBX, variation.SimulatedBinary, "cross"),
        *product(MUTATING, [variation.Clip], ["repair"]),
        *product(MUTATING, [variation.Polynomial], ["mutate"]),
    ],
)
def test_the_default_steps_are_called_as_objects(kind, step, method, monkeypatch):
    calls, real = [], getattr(step, method)
    monkeypatch.setattr(step, method, lambda *arguments: calls.append(1) or real(*arguments))
    kind().vary(make_population(), make_structure(), ROWS, make_context())
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        *product(MUTATING, ["mutation_eta"], [1.0]),
        (variation.DE, "beta", 0.0),
        (variation.DE, "global_pool", "population"),
        (variation.DE, "distinct", True),
        (variation.SBX, "beta", 0.0),
        (variation.SBX, "tournament", "none"),
    ],
)
def test_a_default_step_follows_a_setting_that_changes(kind, key, value):
    changed = kind()
    setattr(changed, key, value)
    ours, expected, default = (
        each.vary(make_population(), make_structure(), ROWS, make_context()).x
        for each in (changed, kind(**{key: value}), kind())
    )
    assert (ours == expected).all() and (ours != default).any()


def test_a_mutation_that_was_swapped_in_keeps_its_own_settings():
    de = variation.DE(mutation=variation.Polynomial(eta=3))
    de.vary(make_population(), make_structure(), ROWS, make_context())
    assert de.mutation.eta == 3


@pytest.mark.parametrize("role", ["crossover", "repair", "mutation"])
def test_a_step_that_returns_nan_is_named(role):
    class Spoils:
        def cross(self, x, context):
            return self.repair(x[:, 0])

        def repair(self, x, *others):
            x[3, :2] = np.inf, np.nan
            return x

        mutate = repair

    with pytest.raises(mk.ComponentError, match="Spoils returned NaN"):
        variation.DE(**{role: Spoils()}).vary(
            make_population(), make_structure(), ROWS, make_context()
        )
