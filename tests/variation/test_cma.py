"""MO-CMA-ES, beside a literal version and on rotated problems."""

import numpy as np
import pytest
from scipy.stats import ortho_group

import moea_kit as mk

from support import run


def ellipsoid(rotation):
    """Both objectives have the condition 1e6, and their optima are 2 apart along every axis."""
    n = len(rotation)
    scales = 1e6 ** (np.arange(n) / (n - 1))

    def objectives(x):
        y = x @ rotation
        return np.stack([y**2 @ scales, (y - 2) ** 2 @ scales], axis=-1) / scales.sum()

    return objectives


def survivors(f, size):
    """By the level of non-dominance, and then by the contributing hypervolume."""
    rows = list(range(len(f)))
    while len(rows) > size:
        left = rows
        while left:
            last = [a for a in left if not any((f[b] <= f[a]).all() and a != b for b in left)]
            left = [a for a in left if a not in last]
        last.sort(key=lambda a: f[a, 0])
        areas = {
            b: (f[c, 0] - f[b, 0]) * (f[a, 1] - f[b, 1])
            for a, b, c in zip(last, last[1:], last[2:], strict=False)
        }
        rows.remove(min(areas, key=areas.get) if areas else max(last))
    return rows


def literal(function, first, rng, generations, sigma):
    """Each generation's children, from members (x, p_succ, sigma, p_c, C). It meets no bound."""
    size, n = first.shape
    p_target = 1 / (5 + 1 / 2)
    d, c_p, c_c, c_cov = 1 + n / 2, p_target / (2 + p_target), 2 / (n + 2), 2 / (n**2 + 6)
    members = [(x, p_target, sigma, np.zeros(n), np.eye(n)) for x in first]
    for _ in range(generations):
        made = [x + s * np.linalg.cholesky(c) @ rng.standard_normal(n) for x, _, s, _, c in members]
        yield np.array(made)
        kept = survivors(function(np.array([a[0] for a in members] + made)), size)
        children = []
        for k, (x, p, s, p_c, c) in enumerate(members):
            p = (1 - c_p) * p + c_p * (size + k in kept)
            new_s = s * np.exp((p - p_target) / (d * (1 - p_target)))
            members[k] = (x, p, new_s, p_c, c)
            if p < 0.44:
                p_c = (1 - c_c) * p_c + np.sqrt(c_c * (2 - c_c)) * (made[k] - x) / s
                c = (1 - c_cov) * c + c_cov * np.outer(p_c, p_c)
            else:
                p_c = (1 - c_c) * p_c
                c = (1 - c_cov) * c + c_cov * (np.outer(p_c, p_c) + c_c * (2 - c_c) * c)
            children.append((made[k], p, new_s, p_c, c))
        entering = iter(children[k - size] for k in kept if k >= size)
        members = [members[k] if k in kept else next(entering) for k in range(size)]


def test_every_child_is_that_of_the_papers_algorithm():
    function = ellipsoid(ortho_group.rvs(3, random_state=0))
    first = np.random.default_rng(0).uniform(-10, 10, (6, 3))
    keys = {"population": 6, "variation.sigma": 1e-7}
    space = mk.Space(-1e4, [1e4] * 3)
    optimizer = mk.Optimizer(space, "mo-cma-es", seed=1, overrides=keys, initial=first)
    optimizer.tell(function(optimizer.ask()))
    stream = np.random.default_rng(1).spawn(4)[2]  # the variation's
    for children in literal(function, first, stream, generations=80, sigma=2e4 * 1e-7):
        x = optimizer.ask()
        np.testing.assert_allclose(x, children, rtol=1e-6, atol=1e-6)
        optimizer.tell(function(x))


def test_it_does_as_well_on_a_rotated_ellipsoid():
    def volume(rotation):
        task = mk.FunctionProblem(ellipsoid(rotation), -10, [10] * 5, vectorized=True)
        runs = (run(task, "mo-cma-es", size=10, generations=400, seed=seed) for seed in (7, 8, 9))
        return np.median([mk.hypervolume(result, [5, 5]) for result in runs])

    t = np.linspace(0, 2, 10)
    on_the_front = mk.hypervolume(np.column_stack([t**2, (t - 2) ** 2]), [5, 5])
    plain, rotated = volume(np.eye(5)), volume(ortho_group.rvs(5, random_state=1))
    assert rotated == pytest.approx(plain, rel=0.005) and plain > 0.99 * on_the_front
