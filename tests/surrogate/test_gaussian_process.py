import numpy as np
import pytest

from moea_kit.surrogate._gaussian_process import (
    default_kernel,
    gaussian_process,
    maximum_a_posteriori,
)


@pytest.mark.parametrize("n", [1, 4, 41])
def test_the_kernel_starts_as_matern_5_2_with_a_length_of_half_the_diagonal(n):
    """Rasmussen and Williams (2006), equation 4.17."""
    x = np.random.default_rng(0).random((5, n))
    r = np.linalg.norm(x[:, None] - x, axis=2) / (np.sqrt(n) / 2)
    matern = (1 + np.sqrt(5) * r + 5 * r**2 / 3) * np.exp(-np.sqrt(5) * r)
    np.testing.assert_allclose(default_kernel(n)(x), matern + 1e-4 * np.eye(5))


@pytest.mark.parametrize(("n", "length_scales"), [(3, 3), (40, 40), (41, 1)])
def test_hyperparameters_are_an_amplitude_the_length_scales_and_the_noise(n, length_scales):
    bounds = [[0.01, 1000], *[[0.03, 100]] * length_scales, [1e-8, 0.5]]
    np.testing.assert_allclose(np.exp(default_kernel(n).bounds), bounds)


def normal_around(peak):
    """The negative log density of N(peak, 1), and its gradient."""
    return lambda theta: (((theta - peak) ** 2).sum() / 2, theta - peak)


def test_a_normal_likelihood_gives_the_conjugate_posterior_and_the_noise_has_no_prior():
    prior_mean, peak = np.array([1.0, -2.0, 3.0]), np.array([6.0, 8.0, -7.0])
    theta, value = maximum_a_posteriori(
        prior_mean, normal_around(peak), np.zeros(3), [(-20, 20)] * 3
    )
    # With precisions 1 and 1/4, the mode is (4 peak + prior_mean) / 5.
    np.testing.assert_allclose(theta, [5, 6, -7], atol=1e-3)
    assert value == pytest.approx((1**2 + 2**2) / 2 + (4**2 + 8**2) / 8)


def test_tuning_keeps_to_the_bounds():
    theta, _ = maximum_a_posteriori(np.zeros(2), normal_around(9), np.zeros(2), [(-1, 1), (-2, 2)])
    assert theta.tolist() == [1, 2]


def test_tuning_finds_which_variable_matters_and_no_tuning_keeps_the_kernel():
    x = np.random.default_rng(0).random((25, 2))
    y = np.sin(9 * x[:, 0])
    with pytest.warns(match="close to the specified"):  # there is no noise
        tuned = gaussian_process(2, None, tune=True).fit(x, y).kernel_
    _, relevant, irrelevant, _ = np.exp(tuned.theta)
    assert irrelevant > 10 * relevant
    assert gaussian_process(2, tuned, tune=False).fit(x, x[:, 1]).kernel_ == tuned
