import numpy as np
import pytest

import moea_kit as mk
from moea_kit.surrogate import _models
from moea_kit.surrogate._models import Model, regressor_class

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


class FirstVariable:
    """Predicts a standardised value of x[0], whatever it was fitted to."""

    def fit(self, x, y):
        FirstVariable.fitted_to = x, y

    def predict(self, x):
        return x[:, :1]


class WithDeviation(FirstVariable):
    def predict(self, x, return_std=False):
        return (x[:, 0], x[:, 1]) if return_std else x[:, 0]


def fitted(kind, y, x=None, seed=0, **settings):
    model = Model(kind, settings)
    x = np.linspace(0, 1, len(y))[:, None] if x is None else np.array(x, float)
    model.fit(x, np.array(y, float), len(y), np.random.default_rng(seed))
    return model


def test_the_regressor_gets_the_finite_samples_standardised():
    fitted(FirstVariable, [7, np.nan, 13, np.inf], x=[[0], [1], [2], [3]])
    x, y = FirstVariable.fitted_to
    assert (x.tolist(), y.tolist()) == ([[0], [2]], [-1, 1])


@pytest.mark.parametrize(("optimism", "expected"), [(0, 16), (1, 14.5), (3, 11.5)])
def test_the_lower_confidence_bound_is_in_the_outputs_units(optimism, expected):
    model = fitted(WithDeviation, [7, 13], x=[[0, 0], [1, 1]])  # a mean of 10 and an sd of 3
    assert model.predict(np.array([[2, 0.5]]), optimism).tolist() == [expected]


def test_without_an_sd_the_uncertainty_is_the_distance_to_the_nearest_sample():
    model = fitted(FirstVariable, [7, 13], x=[[0, 0, 0, 0], [1, 1, 1, 1]])
    x = np.array([[0, 0.3, 0.4, 0], [1, 1, 1, 1]])  # 0.5 and 0 away; the diagonal is 2
    np.testing.assert_allclose(model.predict(x, 0), [10, 13])
    np.testing.assert_allclose(model.predict(x, 2), [10 - 3 * 2 * 0.5 / 2, 13])


@pytest.mark.parametrize(("y", "expected"), [([4, 4, 4], 4), ([4], 4), ([np.nan, np.nan], 0)])
def test_a_constant_or_unknown_output_is_predicted_as_a_constant(y, expected):
    model = fitted(FirstVariable, [7, 13])
    model.fit(np.zeros((len(y), 1)), np.array(y, float), 9, np.random.default_rng(0))
    assert model.predict(np.array([[0.2], [0.9]]), 1).tolist() == [expected] * 2


def values_seen_by_the_regressor(y):
    model = fitted(FirstVariable, y)
    return model.predict(FirstVariable.fitted_to[1][:, None], 0)


def test_a_huge_penalty_is_capped():
    y = [*range(20), 1e9]  # P10 = 2 and P75 = 15
    np.testing.assert_allclose(values_seen_by_the_regressor(y), [*range(20), 275], atol=1e-9)


def test_nothing_is_capped_when_most_values_are_equal():
    y = [1] * 20 + [1000]
    np.testing.assert_allclose(values_seen_by_the_regressor(y), y)


@pytest.mark.parametrize(
    ("y", "has_floor"),
    [
        ([5, 5, 5, 6, 7, 8], True),
        ([5, 5 + 1e-12, 5, 6, 7, 8], True),
        ([5, 5, 6, 7, 8, 9], False),
        ([5, 5, 5, 6, 7, 8, 9, 10, 10], True),  # five distinct in six
        ([5, 5, 5, 6, 7, 8, 9, 9], False),  # four in five
        ([5e-12, 6e-12, 7e-12, 8e-12], False),
    ],
)
def test_a_least_value_that_alone_keeps_recurring_is_a_floor(y, has_floor):
    far_below = fitted(FirstVariable, y).predict(np.array([[-100.0]]), 0).item()
    assert far_below == min(y) if has_floor else far_below < 0


def test_the_gaussian_process_keeps_to_a_floor_too():
    x = np.linspace(0, 1, 20)
    assert fitted(None, np.maximum(x - 0.2, 0)).predict(np.array([[-0.3]]), 3).item() == 0
    assert fitted(None, np.floor(5 * x)).predict(np.array([[-0.3]]), 3).item() < 0


def test_the_gaussian_process_interpolates_a_smooth_function():
    model = fitted(None, 100 + 50 * np.sin(5 * np.linspace(0, 1, 15)))
    x = np.array([[0.11], [0.47], [0.83]])
    np.testing.assert_allclose(model.predict(x, 0), 100 + 50 * np.sin(5 * x[:, 0]), atol=0.1)


def test_hyperparameters_are_kept_until_the_evaluations_have_grown_by_30_percent(monkeypatch):
    calls = []

    def process(n_variables, kernel, tune, noise):
        calls.append((kernel, tune))
        regressor = FirstVariable()
        regressor.kernel_ = f"kernel {len(calls)}"
        return regressor

    monkeypatch.setattr(_models, "gaussian_process", process)
    model = Model(None, {})
    for evaluations in (20, 25, 27, 35, 36):
        model.fit(np.eye(2), np.array([0.0, 1]), evaluations, np.random.default_rng(0))
    kernels, tuned = zip(*calls, strict=True)
    assert kernels == (None, "kernel 1", "kernel 2", "kernel 3", "kernel 4")
    assert tuned == (True, False, True, False, True)


def test_a_random_regressor_is_seeded_from_the_run_unless_the_user_gave_a_seed():
    made = []

    class Random(FirstVariable):
        def __init__(self, depth=1, random_state=None):
            made.append((depth, random_state))

    for seed in (1, 1, 2):
        fitted(Random, [0, 1], seed=seed, depth=4)
    fitted(Random, [0, 1], random_state=7)
    assert made[0] == made[1] != made[2]
    assert (made[0][0], made[3]) == (4, (1, 7))


def test_a_regressor_is_found_by_name_or_by_module():
    from sklearn.linear_model import Ridge

    assert regressor_class("Ridge", {"alpha": 2}) is Ridge
    assert regressor_class("sklearn.linear_model:Ridge", {}) is Ridge
    assert regressor_class("gaussian-process", {}) is None


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("gaussian-process", {"alpha": 1}, "settings: .*name a model"),
        ("gaussian-proces", {}, "model: .*did you mean 'gaussian-process'"),
        ("Ridge", {"tol": 1, "alpah": 1}, "settings: unknown argument 'alpah'.*'alpha'"),
        ("VotingRegressor", {}, "settings: .*estimators"),
        ("no_such_module:Ridge", {}, "model: cannot import"),
        ("json:Ridge", {}, "model: cannot import"),
    ],
)
def test_a_wrong_model_or_setting_is_named(name, settings, message):
    with pytest.raises(mk.InputError, match=message):
        regressor_class(name, settings)


def test_known_noise_is_on_the_diagonal_in_the_outputs_own_units():
    """Rasmussen and Williams (2006), equation 2.23, with a variance for each sample."""
    rng = np.random.default_rng(0)
    x, noise, new = rng.random((12, 1)), rng.uniform(100, 900, 12), rng.random((5, 1))
    y = 100 * np.sin(6 * x[:, 0]) + rng.normal(0, np.sqrt(noise))
    model = Model(None, {})
    model.fit(np.vstack([x, [[0.5]]]), np.append(y, np.nan), 13, rng, np.append(noise, 0))
    covariance = y.var() * model._kernel(x) + np.diag(noise)
    mean = y.mean() + y.var() * model._kernel(new, x) @ np.linalg.solve(covariance, y - y.mean())
    np.testing.assert_allclose(model.predict(new, 0), mean, atol=1e-3)


@pytest.mark.system
def test_known_noise_brings_the_model_nearer_to_the_truth():
    ratios = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        x, new, readings = rng.random((20, 3)), rng.random((200, 3)), rng.choice([1, 9], 20)
        y, errors = x.sum(axis=1) + rng.normal(0, np.sqrt(0.25 / readings)), []
        for noise in (0.25 / readings, 0):
            model = Model(None, {})
            model.fit(x, y, 20, rng, noise)
            errors.append(np.linalg.norm(model.predict(new, 0) - new.sum(axis=1)))
        ratios.append(errors[0] / errors[1])
    assert np.median(ratios) < 0.8
