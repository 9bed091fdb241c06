import warnings

import pytest
import sklearn
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_info, threadpool_limits

import moea_kit as mk
from moea_kit._core.scikit import small_fits


def test_small_fits_use_one_thread_skip_checks_and_are_quiet():
    with threadpool_limits(2), warnings.catch_warnings(record=True, action="always") as caught:
        with small_fits():
            assert {pool["num_threads"] for pool in threadpool_info()} == {1}
            assert sklearn.get_config()["assume_finite"]
            warnings.warn("hidden", ConvergenceWarning, stacklevel=1)
        warnings.warn("shown", ConvergenceWarning, stacklevel=1)
    assert [str(warning.message) for warning in caught] == ["shown"]
    assert not sklearn.get_config()["assume_finite"]


@pytest.mark.parametrize(
    ("recipe", "overrides", "word"),
    [
        ("frugal", {"model": "KNeighborsRegressor", "settings": {"weights": "distnce"}}, "weights"),
        ("frugal", {"model": "RandomForestRegressor", "settings": {"criterion": "mse"}}, "criteri"),
        ("ocea", {"use": "sklearn", "settings": {"distance_threshold": 0.5}}, "n_clusters"),
    ],
)
def test_a_setting_that_scikit_learn_would_refuse_is_refused_as_the_recipe_loads(
    recipe, overrides, word
):
    with pytest.raises(mk.InputError, match=f"settings: .*{word}"):
        mk.load_recipe(recipe, {"variation" if recipe == "frugal" else "learner": overrides})


def test_a_setting_that_only_the_trials_size_does_not_suit_is_accepted():
    overrides = {"model": "PLSRegression", "settings": {"n_components": 5}}
    assert mk.load_recipe("frugal", {"variation": overrides})["variation"]["model"]
