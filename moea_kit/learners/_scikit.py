"""Learners that call a scikit-learn clusterer every generation."""

from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from typing_extensions import Doc, override

from .._core.errors import SettingError, unknown
from .._core.scikit import TRIAL_SIZE, check_values, small_fits
from .._core.settings import Configurable, documented, settings_of
from .._core.values import Context, Ints, Population
from ._batch import BatchLearner
from ._geometry import MaxClusters, Scaled, coordinates

# Arguments that scikit-learn refuses if they exceed the number of points.
_AT_MOST_N = ("n_clusters", "n_components", "n_neighbors", "min_samples", "min_cluster_size")


@documented
@dataclass
class KMeans(Configurable, BatchLearner):
    """scikit-learn's k-means, every generation, from one k-means++ start.

    Lloyd (1982); Arthur and Vassilvitskii (2007).
    """

    max_clusters: MaxClusters = 7
    scaled: Scaled = False

    @override
    def labels(self, population: Population, context: Context) -> Ints:
        from sklearn import cluster

        x = coordinates(population.x, self.scaled, context)
        k = min(self.max_clusters, len(x))
        model = cluster.KMeans(k, n_init=1, random_state=_seed(context))
        with small_fits():
            return np.asarray(model.fit(x).labels_)


@documented
@dataclass
class Sklearn(Configurable, BatchLearner):
    """Any scikit-learn clusterer or mixture, by name. Each point of noise is a group of its own."""

    estimator: Annotated[str, Doc("a class in sklearn.cluster or sklearn.mixture")] = (
        "AgglomerativeClustering"
    )
    settings: Annotated[dict[str, Any], Doc("its arguments")] = field(default_factory=dict)
    scaled: Scaled = False

    def __post_init__(self) -> None:
        super().__post_init__()
        classes = _clusterers()
        if self.estimator not in classes:
            raise SettingError("estimator", unknown("clusterer", self.estimator, classes))
        self._class = classes[self.estimator]
        self._check_settings()

    @override
    def labels(self, population: Population, context: Context) -> Ints:
        x = coordinates(population.x, self.scaled, context)
        if len(x) < 2:
            return np.zeros(len(x), np.int64)
        with small_fits():
            labels = self._model(len(x), _seed(context)).fit_predict(np.array(x))
        noise_labels = -1 - np.arange(len(x))
        return np.where(labels < 0, noise_labels, labels)

    def _check_settings(self) -> None:
        arguments = settings_of(self._class)
        for key in self.settings:
            if key not in arguments:
                raise SettingError(f"settings.{key}", unknown("argument", key, arguments))
        model = self._model(TRIAL_SIZE, seed=0)
        check_values(model, model.fit_predict)

    def _model(self, size: int, seed: int) -> Any:
        """A new estimator for `size` points, which is repeatable and leaves them unchanged."""
        model = self._class(**self.settings)
        for key, value in model.get_params(deep=False).items():
            if key == "random_state" and value is None:
                model.set_params(random_state=seed)
            elif key == "copy":
                model.set_params(copy=True)
            elif key in _AT_MOST_N and isinstance(value, int):
                model.set_params(**{key: min(value, size)})
        return model


def _clusterers() -> dict[str, Any]:
    from sklearn import cluster, mixture

    public = {
        name: getattr(module, name) for module in (cluster, mixture) for name in module.__all__
    }
    return {name: value for name, value in public.items() if hasattr(value, "fit_predict")}


def _seed(context: Context) -> int:
    return int(context.rng.integers(2**31))
