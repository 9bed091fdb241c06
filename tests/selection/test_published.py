"""The other published selections, against literal versions of their papers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import moea_kit as mk
from moea_kit import selection
from moea_kit.selection._geometry import _curvature
from moea_kit.selection._intercepts import normalised
from moea_kit.testing import make_context, make_offspring, make_population

import plain

CASES = st.integers(0, 999), st.integers(2, 4)


def cloud(seed, m, roughness=0.2):
    rng = np.random.default_rng(seed)
    return rng.dirichlet(np.ones(m), 20) + roughness * rng.random((20, 1))


def kept(chooser, f, size=10, generation=0, g=None, x=None):
    def part(rows):
        return {k: np.array(v)[rows] for k, v in {"f": f, "g": g, "x": x}.items() if v is not None}

    population = make_population(**part(slice(size)))
    offspring = make_offspring(population, **part(slice(size, None)))
    context = make_context(population.x.shape[1], generation=generation)
    return set(chooser.select(population, offspring, context).survivors(size).tolist())


@given(*CASES, st.sampled_from([0, 1]))
def test_spea2(seed, m, roughness):
    f, rows = cloud(seed, m, roughness), range(20)
    beats = np.array([[plain.dominates(f, np.zeros(20), a, b) for b in rows] for a in rows])
    raw = np.array([sum(beats[a].sum() for a in rows if beats[a, b]) for b in rows])
    unit = f / np.ptp(f, axis=0)
    fitness = raw + 1 / (np.sort(cdist(unit, unit))[:, 4] + 2)
    best = list(np.flatnonzero(raw == 0))
    unit = f / np.ptp(f[best], axis=0).clip(1e-9)
    while len(best) > 10:
        best.remove(min(best, key=lambda a: sorted(cdist(unit[[a]], unit[best])[0])))
    assert kept(selection.Strength(), f) == set(best if len(best) == 10 else fitness.argsort()[:10])


@given(*CASES)
def test_ibea(seed, m):
    f = cloud(seed, m)
    unit, alive = f / np.ptp(f, axis=0), list(range(20))
    shift = np.array([[max(a - b) for b in unit] for a in unit])
    pressure = np.exp(-shift / (0.05 * abs(shift).max()))
    while len(alive) > 10:
        alive.remove(max(alive, key=lambda b: sum(pressure[a, b] for a in alive if a != b)))
    assert kept(selection.Indicator(), f) == set(alive)


@given(*CASES)
def test_rvea(seed, m):
    f, vectors = cloud(seed, m), mk.pareto.weights(10, m)
    shifted = f - f.min(axis=0)
    angles = np.arccos(1 - cdist(shifted + 1e-300, vectors, "cosine"))
    gaps = np.sort(np.arccos(1 - cdist(vectors, vectors, "cosine")))[:, 1]
    distance = (1 + (m if m > 2 else 1) * 0.5**2 * angles / gaps) * np.linalg.norm(shifted, axis=1)[
        :, None
    ]
    niche = np.nan_to_num(angles).argmin(axis=1)
    expected = {np.where(niche == k, np.nan_to_num(distance[:, k]), np.inf).argmin() for k in niche}
    assert kept(selection.AnglePenalty(horizon=100), f, generation=50) == expected


@pytest.mark.parametrize("p", [0.5, 1, 2, 3])
def test_age_moea_finds_the_curvature_and_drops_the_crowded(p):
    t = np.linspace(0, 1, 9)
    front = np.column_stack([t, 1 - t]) ** (1 / p)
    assert _curvature(front, np.array([0, 8])) == pytest.approx(p)
    f = np.vstack([front, np.array([[0.5001, 0.4999], [0.4999, 0.5001]]) ** (1 / p)])
    assert not kept(selection.Geometry(), f, 10) >= {4, 9, 10}


def test_gde3_and_one_to_one_meet_the_parent_first():
    members, children = [[0, 9], [5, 5], [9, 0]], [[0, 8], [6, 6], [9.1, -1]]
    assert kept(selection.OneToOne(), members + children, 3) == {3, 1, 2}
    assert kept(selection.ParentFirst(), members + children, 3) == {3, 1, 5}
    children[2] = [4, 8]
    assert kept(selection.OneToOne("child"), members + children, 3) == {3, 1, 5}
    assert kept(selection.ParentFirst(), members + children, 3) == {3, 1, 2}


def test_epsilon_forgives_small_violations_until_its_time_is_up():
    f, g = [[5, 5], [9, 9], [8, 8], [1, 1]], [[0], [10], [10], [2]]
    wrapper = selection.EpsilonConstraint(generations=10, quantile=1, power=1)

    class Best:
        def select(self, population, offspring, context):
            pool = population.join(offspring)
            return mk.Replacements.from_survivors(mk.pareto.front(pool.f, pool.violation), 3)

    wrapper.selection = Best()
    assert [kept(wrapper, f, 3, generation, g) for generation in (0, 7, 9, 99)] == [
        {3},
        {3},
        {0},
        {0},
    ]


def test_a_lineage_gives_way_only_to_a_better_neighbour_feasible_or_not():
    x = [[0.5], [0.5], [0.1], [0.9], [0.2], [0.8]]
    f = [[0, 1], [1, 0], [5, 6], [7, 5], [4, 5], [8, 4.9]]
    g = [[0]] * 4 + [[1]] * 2
    assert kept(selection.Lineages(portion=0.5), f, 4, g=g, x=x) == {0, 1, 4, 3}
    assert kept(selection.Lineages(portion=0.5, constrained=True), f, 4, g=g, x=x) == {0, 1, 2, 3}


@given(*CASES)
def test_lineages(seed, m):
    f, x = cloud(seed, m, 2), np.random.default_rng(seed).random((20, 3))
    population = make_population(x=x[:10], f=f[:10])
    children = make_offspring(population, x=x[10:], f=f[10:])
    chosen = selection.Lineages(portion=0.4).select(population, children, make_context())
    assert (chosen.survivors(10)[6:] - 6).tolist() == plain.lineages(x[6:], f[6:], 4)


@given(*CASES, st.sampled_from(["tchebycheff", "pbi", "weighted-sum"]))
def test_scalarisers_with_a_users_own_weights(seed, m, name):
    f, weights = cloud(seed, m)[:11], 0.1 + np.random.default_rng(seed).random((10, m))

    def score(point, w):
        point, ray = point - f.min(axis=0), w / np.linalg.norm(w)
        pbi = point @ ray + 5 * np.linalg.norm(point - point @ ray * ray)
        return {"tchebycheff": max(point * w), "weighted-sum": point @ w, "pbi": pbi}[name]

    chooser = selection.Decomposition(10, "none", scalariser=name, weights=weights.tolist())
    unbeaten = {i for i, w in enumerate(weights) if score(f[i], w) < score(f[10], w)}
    assert kept(chooser, f) - {10} == unbeaten


@given(*CASES)
def test_nsga3s_normalisation(seed, m):
    f = cloud(seed, m)
    best = f[mk.pareto.front(f)]
    ideal, width = plain.intercepts(f, best, best)
    assert normalised(f, best, len(best))[0] == pytest.approx((f - ideal) / width)
