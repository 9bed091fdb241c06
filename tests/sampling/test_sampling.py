import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit.sampling import LatinHypercube, Sobol, Uniform
from moea_kit.testing import make_context

LOWER, UPPER = np.array([-3.0, 10.0, 0.25]), np.array([5.0, 12.0, 0.5])
SAMPLINGS = [Uniform(), LatinHypercube(), Sobol()]


def unit_sample(sampling, count, seed=0):
    x = sampling.sample(count, make_context(lower=LOWER, upper=UPPER, seed=seed))
    assert x.shape == (count, 3)
    return (x - LOWER) / (UPPER - LOWER)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_each_variable_is_uniform_between_its_bounds_and_uncorrelated(sampling):
    unit = unit_sample(sampling, 2000)
    assert unit.min() >= 0 and unit.max() <= 1
    assert all(stats.kstest(column, "uniform").pvalue > 0.001 for column in unit.T)
    np.testing.assert_allclose(np.corrcoef(unit.T), np.eye(3), atol=4 / np.sqrt(2000))


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_the_seed_decides_the_points(sampling):
    assert (unit_sample(sampling, 5, seed=1) == unit_sample(sampling, 5, seed=1)).all()
    assert (unit_sample(sampling, 5, seed=1) != unit_sample(sampling, 5, seed=2)).all()


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_a_variable_with_equal_bounds_is_constant(sampling):
    x = sampling.sample(4, make_context(lower=[0, 0.3], upper=[1, 0.3]))
    assert x[:, 1].tolist() == [0.3] * 4


@pytest.mark.parametrize("count", [1, 7, 20])
def test_a_latin_hypercube_has_one_point_in_each_slice(count):
    slices = np.floor(unit_sample(LatinHypercube(), count) * count)
    assert (np.arange(count) == np.sort(slices, axis=0).T).all()


@pytest.mark.parametrize("grid", [(16, 1), (8, 2), (4, 4), (2, 8), (1, 16)])
def test_16_sobol_points_have_one_in_each_cell_of_every_binary_grid(grid):
    cells = np.floor(unit_sample(Sobol(), 16)[:, :2] * grid)
    assert len(np.unique(cells, axis=0)) == 16


@pytest.mark.filterwarnings("error")
def test_sobol_takes_any_count_without_a_warning():
    assert (unit_sample(Sobol(), 5) == unit_sample(Sobol(), 8)[:5]).all()


def test_sobol_names_its_limit():
    with pytest.raises(mk.InputError, match="limit of 21,201 variables"):
        Sobol().sample(2, make_context(21_202))


def test_densities_run_from_no_flag_to_all_and_leave_the_rest_uniform():
    variables = {f"b{j}": mk.Integer(3, 4) for j in range(400)}
    variables |= {"r": mk.Real(0, 1), "c": mk.Choice([0, 1])}
    keys = {"population": 300, "sampling.share": 1}
    optimizer = mk.Optimizer(mk.Space(variables=variables), seed=1, overrides=keys)
    x = np.array([list(design.values()) for design in optimizer.ask()])
    density = x[:, :400].mean(axis=1) - 3
    np.testing.assert_allclose(np.sort(density), np.linspace(0, 1, 300), atol=0.03)
    assert abs(np.corrcoef([density, *x[:, 400:].T, range(300)])[0, 1:]).max() < 0.2
    np.testing.assert_allclose(x[:, 400:].mean(axis=0), 0.5, atol=0.08)


@pytest.mark.parametrize(
    ("keys", "varied"), [({}, 5), ({"sampling.share": 0.48}, 10), ({"sampling.share": 0}, 0)]
)
def test_a_share_of_the_points_has_stratified_densities_and_the_rest_one_half(keys, varied):
    space = mk.Space(np.zeros(20_000), np.ones(20_000), integer=True)
    density = mk.Optimizer(space, seed=1, overrides=keys | {"population": 20}).ask().mean(axis=1)
    slices = [(k / varied, (k + 1) / varied) for k in range(varied)] + [(0.5, 0.5)] * (20 - varied)
    low, high = np.sort(slices, axis=0).T
    assert np.all((low - 0.02 < np.sort(density)) & (np.sort(density) < high + 0.02))
