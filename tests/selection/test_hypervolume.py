"""Lines 1-6 of OCEA's Algorithm 4, which are SMS-EMOA's selection."""

import warnings

import moocore
import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import Hypervolume
from moea_kit.testing import make_context, make_offspring, make_population

import plain
from contests import contest, streams

pytestmark = pytest.mark.filterwarnings("ignore:exact hypervolume selection")


def moocores_leaver(f, violation, offset):
    """`plain.leaver` for larger populations, whose contributions do not tie."""
    no_worse = (f[:, None] <= f).all(axis=2)
    level = violation[:, None] == violation
    beats = np.where(level, no_worse & ~no_worse.T, violation[:, None] < violation)
    if beats.any():
        rank = np.zeros(len(f), int)
        rows = violation == violation.max()
        rank[rows] = 1 + moocore.pareto_rank(f[rows])
        return np.lexsort((beats.sum(axis=0), rank))[-1]
    margin = np.ptp(f, axis=0) if offset == "range" else offset
    volume = moocore.hv_contributions(f, ref=f.max(axis=0) + margin)
    return np.flatnonzero(volume <= volume.min() * (1 + 1e-11))[-1]


def assert_follows(leaver, step, offset):
    holder, pairs = list(range(step.size)), []
    for child in range(len(step.offspring)):
        rows = [*holder, step.size + child]
        worst = leaver(step.f[rows], step.violation[rows], offset)
        if worst < step.size:
            holder[worst] = step.size + child
            pairs.append((worst, child))
    assert list(zip(step.chosen.slot.tolist(), step.chosen.child.tolist(), strict=True)) == pairs


def sphere(rng, count, m):
    f = np.abs(rng.standard_normal((count, m)))
    return f / np.linalg.norm(f, axis=1, keepdims=True)


def steps_on_a_grid(m, offset, infeasible):
    rng = np.random.default_rng(m)

    def draw(count):
        f = rng.multinomial(7, np.ones(m) / m, count) + (rng.random((count, m)) < 0.1)
        return f, rng.choice(3, count, p=[1 - infeasible, infeasible / 2, infeasible / 2])

    for size in (1, 2, 4, 6, 8):
        selection, (f, violation) = Hypervolume(offset), draw(size)
        for _ in range(3):
            child_f, child_violation = draw(7)
            step = contest(selection, [*f, *child_f], size, [*violation, *child_violation])
            yield step
            f, violation = step.f[step.rows], step.violation[step.rows]


@pytest.mark.parametrize("m", [1, 2, 3])
@pytest.mark.parametrize("offset", [1.0, "range"])
@pytest.mark.parametrize("infeasible", [0, 0.2, 0.9])
def test_ties_and_duplicates_go_against_the_later_row(m, offset, infeasible):
    for step in steps_on_a_grid(m, offset, infeasible):
        assert_follows(plain.leaver, step, offset)


@pytest.mark.parametrize("m", [4, 5])
@pytest.mark.parametrize("offset", [1.0, "range"])
@pytest.mark.parametrize("infeasible", [0, 0.2, 0.9])
def test_in_many_objectives_rounding_may_settle_a_tie_of_volumes_above_zero(m, offset, infeasible):
    for step in steps_on_a_grid(m, offset, infeasible):
        holder = list(range(step.size))
        slots = dict(zip(step.chosen.child, step.chosen.slot, strict=True))
        for child in range(len(step.offspring)):
            rows, left = [*holder, step.size + child], slots.get(child, step.size)
            f, violation = step.f[rows], step.violation[rows]
            if left != (due := plain.leaver(f, violation, offset)):
                volume = plain.contributions(f, plain.reference(f, offset))
                assert not plain.ranks(f, violation).any()
                assert volume[left] == volume[due] > 0
            if left < step.size:
                holder[left] = step.size + child


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("size", [2, 3, 5])
def test_volumes_that_agree_to_ten_digits_are_told_apart(m, size):
    rng = np.random.default_rng(size)
    f = rng.multinomial(5, np.ones(m) / m, 150) + 1e-10 * rng.random((150, m))
    assert_follows(plain.leaver, contest(Hypervolume(1.0), f, size), 1.0)


@streams(objectives=(2, 3, 4, 5))
@pytest.mark.parametrize("offset", [0.1, "range"])
def test_it_follows_the_paper_as_a_population_converges(stream, offset):
    for step in stream.steps(Hypervolume(offset), size=12, children=20):
        assert_follows(moocores_leaver, step, offset)


@pytest.mark.parametrize(("m", "size", "count"), [(2, 40, 1500), (3, 40, 1500), (4, 16, 500)])
@pytest.mark.parametrize("offset", [0.05, "range"])
def test_kept_contributions_stay_exact_over_a_long_stream(m, size, count, offset):
    rng = np.random.default_rng(m)
    f = sphere(rng, count, m) * (1 + 0.01 * rng.random((count, 1)))
    assert_follows(moocores_leaver, contest(Hypervolume(offset), f, size), offset)


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("offset", [0.05, "range"])
def test_children_that_lie_close_to_members(m, offset):
    """As late in a run: a child often takes most of a member's region, or just dominates it."""
    rng, selection = np.random.default_rng(m), Hypervolume(offset)
    f = sphere(rng, 12, m)
    for _ in range(60):
        children = f[rng.integers(12, size=6)] * np.exp(rng.normal(0, 0.05, (6, m)))
        step = contest(selection, [*f, *children], 12)
        assert_follows(moocores_leaver, step, offset)
        f = step.f[step.rows]


@pytest.mark.parametrize("m", [2, 3, 4])
def test_members_that_another_has_changed_are_noticed(m):
    rng, selection = np.random.default_rng(m), Hypervolume()
    f, violation = sphere(rng, 10, m), np.zeros(10)
    for turn in range(45):
        step = contest(selection, [*f, *sphere(rng, 3, m)], 10, [*violation, 0, 0, 0])
        assert_follows(moocores_leaver, step, "range")
        f, violation = step.f[step.rows], step.violation[step.rows]
        if turn % 3 == 0:
            f = rng.permutation(f)
        elif turn % 3 == 1:
            f[rng.integers(10), rng.integers(m)] *= 1.2
        else:
            violation[rng.integers(10)] = 1


@pytest.mark.parametrize("ring", [22, 23, 24, 25, 40])
def test_a_region_with_many_corners(ring):
    """The first point lies below a ring of others, each of which cuts a corner off its region."""
    rng = np.random.default_rng(ring)

    def on_the_ring(count):
        t = rng.random(count)
        return np.column_stack([t, 1 - t, np.full(count, 0.01)])

    rivals = rng.dirichlet([1, 1, 40], 60)
    f = [[0, 0, 1], *on_the_ring(ring), *rng.permutation([*on_the_ring(30), *rivals])]
    assert_follows(moocores_leaver, contest(Hypervolume(0.01), f, ring + 4), 0.01)


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("constant", [0, -3, 0.25])
def test_a_constant_objective_leaves_the_choice_to_the_others(m, constant):
    f = sphere(np.random.default_rng(m), 30, m)
    wider = np.column_stack([f, np.full(30, constant)])
    assert contest(Hypervolume(), wider, 8).rows == contest(Hypervolume(), f, 8).rows


@pytest.mark.parametrize("unit", [2.0**-300, 2.0**300])
def test_volumes_in_many_objectives_neither_underflow_nor_overflow(unit):
    f = sphere(np.random.default_rng(0), 30, 4)
    assert contest(Hypervolume(), f * unit, 8).rows == contest(Hypervolume(), f, 8).rows


def test_one_selection_serves_other_sizes_and_objectives_in_turn():
    selection, rng = Hypervolume(), np.random.default_rng(0)
    for size, children, m in ((6, 2, 2), (6, 20, 2), (9, 5, 3), (5, 9, 4), (5, 0, 4), (7, 4, 2)):
        step = contest(selection, sphere(rng, size + children, m), size)
        assert_follows(moocores_leaver, step, "range")


def test_it_warns_beyond_four_objectives():
    four, five = make_population(n_objectives=4), make_population(n_objectives=5)
    with warnings.catch_warnings(action="error"):
        Hypervolume().select(four, make_offspring(four), make_context())
    with pytest.warns(mk.RunWarning, match="beyond 4 objectives.*reference-directions"):
        Hypervolume().select(five, make_offspring(five), make_context())
