import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moea_kit import Structure, selection
from moea_kit.pareto._weights import simplex_weights
from moea_kit.selection._transform import fit_powers
from moea_kit.testing import make_context, make_offspring, make_population

import plain


def survivors(chooser, members, children, violations=(None, None), generation=0):
    population = make_population(f=members, violation=violations[0])
    offspring = make_offspring(population, f=children, violation=violations[1])
    chosen = chooser.select(population, offspring, make_context(generation=generation))
    return population.replace(chosen, offspring)


def as_set(f):
    return set(map(tuple, np.asarray(f)))


@given(st.integers(0, 999), st.integers(2, 3), st.sampled_from(["one-pass", "repeated"]))
def test_crowding_follows_the_papers(seed, m, removal):
    rng = np.random.default_rng(seed)
    f = rng.dirichlet(np.ones(m), 24) + 0.2 * rng.random((24, 1))
    rank = plain.ranks(f, np.zeros(24))
    last = np.sort(rank)[11]
    kept, front = f[rank < last], f[rank == last]
    distance, widths = plain.crowding(front), np.ptp(front, axis=0)
    while len(kept) + len(front) > 12:
        distance = plain.crowding(front, widths) if removal == "repeated" else distance
        worst = len(front) - 1 - distance[::-1].argmin()
        front, distance = np.delete(front, worst, axis=0), np.delete(distance, worst)
    chosen = survivors(selection.Crowding(removal), f[:12], f[12:])
    assert as_set(chosen.f) == as_set(kept) | as_set(front)


@given(st.integers(0, 999), st.integers(2, 3), st.integers(1, 3))
def test_decomposition_replaces_only_and_enough_of_those_it_beats(seed, m, most):
    rng = np.random.default_rng(seed)
    population = make_population(f=rng.integers(1, 6, (10, m)))
    structure = Structure([(row + np.arange(4)) % 10 for row in range(10)], np.arange(10))
    pools = rng.integers(-1, 10, 15)
    offspring = make_offspring(
        population, f=rng.integers(6, size=(15, m)), pool=pools, structure=structure
    )
    chosen = selection.Decomposition(most, "none").select(population, offspring, make_context())
    f, ideal = population.f.copy(), population.f.min(axis=0)
    weights = np.maximum(simplex_weights(10, m), 1e-4)
    for child, y in enumerate(offspring.f):
        ideal = np.minimum(ideal, y)
        pool = range(10) if pools[child] < 0 else structure.groups[pools[child]]
        beaten = {
            i for i in pool if max(weights[i] * (y - ideal)) <= max(weights[i] * (f[i] - ideal))
        }
        slots = chosen.slot[chosen.child == child]
        assert set(slots) <= beaten and len(set(slots)) == len(slots) == min(most, len(beaten))
        f[slots] = y


def test_the_transform_flattens_a_known_front():
    t = np.linspace(0, 1, 30)
    assert fit_powers(np.column_stack([t**2, (1 - t) ** (1 / 3)])) == pytest.approx([0.5, 3], 1e-3)


@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 1e3, 1e-3)])
def test_reference_directions_keep_the_point_on_each_direction(scale):
    on = simplex_weights(15, 3) * scale
    off = np.random.default_rng(0).dirichlet(np.ones(3), 15) * scale
    assert as_set(survivors(selection.ReferenceDirections(), off, on).f) == as_set(on)


def test_by_objectives_switches_at_its_limit():
    class Refuses:
        def select(self, *_):
            raise LookupError

    chooser = selection.ByObjectives(many=Refuses(), limit=2)
    assert as_set(survivors(chooser, [[1, 1], [2, 2]], [[0, 0]]).f) == {(0, 0), (1, 1)}
    with pytest.raises(LookupError):
        survivors(chooser, [[1, 1, 1], [2, 2, 2]], [[0, 0, 0]])


def test_niches_keep_a_dominated_direction_only_while_they_last():
    members = [[0, 9], [1, 1], [0.2, 7], [0.4, 5], [0.6, 3], [9, 9]]
    straggler = (8, 2)  # dominated by (1, 1), and alone in its direction
    niches = selection.Niches(share=0.5, generations=10)
    for generation, kept in ((9, True), (10, False)):
        after = survivors(niches, members, [straggler, [0.8, 2]], generation=generation)
        assert (straggler in as_set(after.f)) == kept


@given(st.integers(0, 999), st.integers(2, 3))
def test_niches_keep_the_lowest_point_of_every_occupied_cone(seed, m):
    f = np.random.default_rng(seed).random((40, m))
    chosen = survivors(selection.Niches(share=0.5), f[:20], f[20:]).f[10:]
    scaled = ((f - f.min(axis=0)) / (f[:20].max(axis=0) - f.min(axis=0)))[10:]
    height = scaled.sum(axis=1)
    misses = scaled[:, None] - height[:, None, None] * simplex_weights(10, m)
    cone = np.linalg.norm(misses, axis=2).argmin(axis=1)
    lowest = [np.where(cone == k, height, np.inf).argmin() for k in set(cone)]
    assert as_set(f[10:][lowest]) <= as_set(chosen)


@pytest.mark.parametrize("name", sorted({*selection.__all__} - {"EpsilonConstraint", "Lineages"}))
def test_less_violation_beats_better_objectives(name):
    good, poor = np.random.default_rng(0).random((2, 8, 2)) + np.array([0, 5])[:, None, None]
    kind = getattr(selection, name)
    for low, high in ((0.0, 0.1), (1.0, 2.0)):
        low, high = np.full(8, low), np.full(8, high)
        assert as_set(survivors(kind(), poor, good, (low, high)).f) <= as_set(poor)
        assert (survivors(kind(), good, poor, (high, low)).violation == high[0]).sum() <= 1


def test_the_range_transform_weighs_objectives_by_their_extent():
    members, child = [[1000, 0], [500, 0.5], [0, 1]], [[400, 0.9]]
    kept = {
        transform: as_set(survivors(selection.Decomposition(3, transform), members, child).f)
        for transform in ("none", "range")
    }
    assert (500, 0.5) in kept["range"] - kept["none"]


def test_the_power_transform_is_refitted_once_a_tenth_of_the_horizon_has_passed():
    t = np.linspace(0, 1, 21)
    bent = np.column_stack([t**4, (1 - t) ** 4])  # row i is on weight i's ray once this is undone

    def after(generation):
        chooser = selection.Decomposition(21, "power", horizon=100)
        population = make_population(f=bent)
        offspring = make_offspring(population, f=bent)
        chosen = chooser.select(population, offspring, make_context(generation=generation))
        return len(as_set(population.replace(chosen, offspring).f))

    assert after(9) < 15 and after(10) == 21


def test_lineages_are_for_spaces_with_a_real_variable():
    population = make_population(f=np.ones((10, 2)))
    children, whole = (
        make_offspring(population, 1, f=[[0, 0]]),
        make_context().changed(integer=True),
    )
    for discrete, places in ((False, 1), (True, 2)):
        assert (
            len(selection.Lineages(discrete=discrete).select(population, children, whole)) == places
        )
