"""MO-CMA-ES, beside a literal version, on rotated problems, and with optima on the bounds."""

import numpy as np
import pytest
from scipy.stats import ortho_group

import moea_kit as mk
from moea_kit.testing import make_context

from support import assert_same, run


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


def literal(function, first, rng, generations, sigma, lower, upper):
    """Each generation's children, from members (x, p_succ, sigma, p_c, C) whose x is not clipped.

    The box within which a search point must lie, `low` to `high`, is ours and not the paper's.
    """
    size, n = first.shape
    p_target = 1 / (5 + 1 / 2)
    d, c_p, c_c, c_cov = 1 + n / 2, p_target / (2 + p_target), 2 / (n + 2), 2 / (n**2 + 6)
    members = [(x, p_target, sigma, np.zeros(n), np.diag((upper - lower) ** 2)) for x in first]
    for _ in range(generations):
        points, starts, made = np.array([a[0] for a in members]), [], []
        for x, _, s, _, c in members:
            low = lower - 4 * s * np.sqrt(np.diag(c)) * (points <= lower).mean(axis=0)
            high = upper + 4 * s * np.sqrt(np.diag(c)) * (points >= upper).mean(axis=0)
            starts.append(x.clip(low, high))
            made.append(starts[-1] + s * np.linalg.cholesky(c) @ rng.standard_normal(n))
        yield np.clip(made, lower, upper)
        kept = survivors(function(np.vstack([points, made]).clip(lower, upper)), size)
        children = []
        for k, (x, p, s, p_c, c) in enumerate(members):
            p = (1 - c_p) * p + c_p * (size + k in kept)
            new_s = s * np.exp((p - p_target) / (d * (1 - p_target)))
            members[k] = (x, p, new_s, p_c, c)
            if p < 0.44:
                p_c = (1 - c_c) * p_c + np.sqrt(c_c * (2 - c_c)) * (made[k] - starts[k]) / s
                c = (1 - c_cov) * c + c_cov * np.outer(p_c, p_c)
            else:
                p_c = (1 - c_c) * p_c
                c = (1 - c_cov) * c + c_cov * (np.outer(p_c, p_c) + c_c * (2 - c_c) * c)
            children.append((made[k], p, new_s, p_c, c))
        entering = iter(children[k - size] for k in kept if k >= size)
        members = [members[k] if k in kept else next(entering) for k in range(size)]


@pytest.mark.parametrize(
    ("lower", "upper", "sigma"),
    [([-1e4] * 3, [1e4] * 3, 1e-7), ([-1e3, 3, -20], [1e3, 9, -1], 0.01)],
    ids=["far from the bounds", "with optima beyond the bounds"],
)
def test_every_child_is_that_of_the_papers_algorithm(lower, upper, sigma):
    function, (lower, upper) = (
        ellipsoid(ortho_group.rvs(3, random_state=0)),
        np.array([lower, upper]),
    )
    first = np.random.default_rng(0).uniform(-10, 10, (6, 3)).clip(lower, upper)
    keys = {"population": 6, "variation.sigma": sigma}
    space = mk.Space(lower, upper)
    optimizer = mk.Optimizer(space, "mo-cma-es", seed=1, overrides=keys, initial=first)
    optimizer.tell(function(optimizer.ask()))
    stream = np.random.default_rng(1).spawn(4)[2]  # the variation's
    for children in literal(function, first, stream, 80, sigma, lower, upper):
        x = optimizer.ask()
        np.testing.assert_allclose(x, children, rtol=1e-6, atol=1e-6)
        optimizer.tell(function(x))


@pytest.mark.system
def test_it_does_as_well_on_a_rotated_ellipsoid():
    def volume(rotation):
        task = mk.FunctionProblem(ellipsoid(rotation), -10, [10] * 5, vectorized=True)
        runs = (run(task, "mo-cma-es", size=10, generations=400, seed=seed) for seed in (7, 8, 9))
        return np.median([mk.hypervolume(result, [5, 5]) for result in runs])

    t = np.linspace(0, 2, 10)
    on_the_front = mk.hypervolume(np.column_stack([t**2, (t - 2) ** 2]), [5, 5])
    plain, rotated = volume(np.eye(5)), volume(ortho_group.rvs(5, random_state=1))
    assert rotated == pytest.approx(plain, rel=0.005) and plain > 0.99 * on_the_front


def zdt1(u):
    """Its front, f2 = 1 - sqrt(f1), has every variable but the first at 0."""
    g = 1 + 9 * u[:, 1:].mean(axis=1)
    return np.column_stack([u[:, 0], g - np.sqrt(u[:, 0] * g)])


def unit_problem(function=zdt1, **options):
    return mk.FunctionProblem(function, 0, [1] * 15, vectorized=True, **options)


WIDTHS = 10.0 ** np.arange(-7, 8)
ON_THE_BOUNDS = {
    "lower bounds": unit_problem(),
    "upper bounds, in other units": mk.FunctionProblem(
        lambda x: zdt1((4 - x / WIDTHS).clip(0, 1)), 3 * WIDTHS, 4 * WIDTHS, vectorized=True
    ),
    "maximised": unit_problem(lambda x: -zdt1(x), maximize=True),
    "constrained": unit_problem(constraints=lambda x: x[:, 1:].mean(axis=1, keepdims=True) - 0.3),
    "integers": unit_problem(integer=[1, 2, 3, 4]),
}


def distance_from_the_front(result):
    f = np.abs(result.f)
    return np.median(f[:, 1] - (1 - np.sqrt(f[:, 0])))


@pytest.mark.parametrize("name", ON_THE_BOUNDS)
def test_it_reaches_optima_on_the_bounds(name):
    result = run(ON_THE_BOUNDS[name], "mo-cma-es", size=20, generations=150)
    assert distance_from_the_front(result) < 1e-3 and np.ptp(result.f[:, 0]) > 0.9


@pytest.mark.system
@pytest.mark.parametrize(("name", "deaps"), [("zdt1", 0.87), ("zdt2", 0.54), ("zdt3", 1.33)])
def test_its_hypervolume_is_within_two_percent_of_deaps(name, deaps):
    """DEAP's values are from `python tests/benchmarks/quality.py cma`."""
    result = mk.minimize(name, "mo-cma-es", seed=1, evaluations=25_000)
    assert mk.hypervolume(result.f, [1.1, 1.1]) == pytest.approx(deaps, rel=0.02)


def test_it_reaches_them_from_twins_in_the_opposite_corner():
    result = run(unit_problem(), "mo-cma-es", 20, generations=200, initial=np.ones((20, 15)))
    assert distance_from_the_front(result) < 1e-3 and np.ptp(result.f[:, 0]) > 0.9


def test_it_reaches_them_under_a_selection_that_copies_a_child_to_several_rows():
    result = run(unit_problem(), "mo-cma-es", 20, {"selection": "decomposition"}, generations=200)
    assert distance_from_the_front(result) < 1e-3


def test_it_reaches_them_within_a_wrapper_that_holds_two():
    mix = {"use": "adaptive", "variations": ["cma", {"use": "cma", "sigma": 0.3}, "random"]}
    result = run(unit_problem(), "mo-cma-es", 20, {"variation": mix}, generations=300)
    assert distance_from_the_front(result) < 1e-3


def test_members_at_one_point_have_strategies_of_their_own():
    """Children of row 0 always fail, so its steps shrink. Those of row 1 have never been tried."""
    cma, context = mk.variation.CMA(sigma=0.1), make_context(lower=[0, 0], upper=[1, 1])
    members = mk.Population(np.ones((2, 2)), np.zeros((2, 2)))
    members = members.changed(data=cma.initial_data(members, context))
    group = mk.Structure.from_labels([0, 0])
    for _ in range(60):
        child = cma.vary(members, group, np.array([0]), context)
        cma.observe(members, mk.Replacements([], []), child, context)
    failing, untried = (
        1 - cma.vary(members, group, np.full(400, row), context).x.mean() for row in (0, 1)
    )
    assert untried == pytest.approx(0.1 / np.sqrt(2 * np.pi), rel=0.2)  # E max(step, 0)
    assert failing < untried / 50


def test_a_logged_run_goes_on_as_if_it_had_never_stopped(tmp_path):
    log = tmp_path / "run.jsonl"
    run(unit_problem(), "mo-cma-es", generations=10, log=log)
    resumed = run(unit_problem(), "mo-cma-es", generations=20, log=log)
    assert_same(resumed, run(unit_problem(), "mo-cma-es", generations=20))


@pytest.mark.system
def test_workers_change_nothing():
    alone, shared = (run("zdt1", "mo-cma-es", generations=20, jobs=count) for count in (1, 2))
    assert_same(alone, shared)
