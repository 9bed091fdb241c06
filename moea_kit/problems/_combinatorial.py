"""Random instances of four combinatorial problems. Their true fronts are not known."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from msgspec import Meta
from numpy.typing import ArrayLike
from typing_extensions import Doc, override

from .._core.errors import InputError
from .._core.settings import MAX_VARIABLES, Count, documented
from .._core.space import rows_of, space_of
from .._core.values import Floats, Ints, inverted
from .._core.variables import Permutation
from ._benchmark import Benchmark, Objectives

Size = Annotated[int, Meta(ge=2, le=MAX_VARIABLES)]
Seed = Annotated[int, Meta(ge=0, le=2**32 - 1), Doc("picks the instance")]
MOST_PLACES = 2000  # an instance holds m + 1 tables of this number squared
SAMPLES = 100  # the random orders whose mean is the reference point


def _stream(seed: int) -> np.random.RandomState:
    """NumPy keeps this generator's numbers the same in every version, unlike its newer ones'."""
    return np.random.RandomState(seed)


@documented
@dataclass
class Knapsack(Benchmark):
    """Picks items for the most of m profits, within m capacities (Zitzler and Thiele, 1999).

    Profits and weights are whole numbers from 10 to 100, and a capacity is half of their total.
    """

    items: Annotated[Size, Doc("the number of items")] = 100
    n_objectives: Objectives = 2
    seed: Seed = 0

    constrained: ClassVar[bool] = True
    integer: ClassVar[bool] = True
    maximize: ClassVar[bool] = True

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        drawn = _stream(self.seed).randint(10, 101, (2, self.items, self.n_objectives))
        self.profits, self.weights = drawn.astype(np.float64)
        self.capacities = self.weights.sum(axis=0) / 2
        self._set_bounds(np.zeros(self.items), np.ones(self.items))
        self._set_reference_point(np.zeros(self.n_objectives))

    @override
    def _objectives(self, x: Floats) -> Floats:
        return np.asarray(x @ self.profits)

    @override
    def _constraints(self, x: Floats, f: Floats) -> Floats:
        return np.asarray(x @ self.weights - self.capacities)

    @override
    def _front(self, points: int) -> None:
        return None


class _Ordering(Benchmark):
    """A problem whose one variable, "order", is a permutation."""

    def _set_items(self, count: int, rng: np.random.RandomState) -> None:
        self.variables = {"order": Permutation(count)}
        self._set_bounds(np.zeros(count), np.full(count, count - 1))
        orders = np.array([rng.permutation(count) for _ in range(SAMPLES)])
        self._set_reference_point(self._costs(orders).mean(axis=0))

    @override
    def evaluate(self, x: ArrayLike) -> Any:
        """The objectives (k, m) of k dictionaries, or of rows that have the items in order."""
        rows = np.asarray(x, np.float64) if type(x) is np.ndarray else rows_of(x, space_of(self))
        if rows.shape[1:] == self.lower.shape and not inverted(rows)[1].all():
            raise InputError(f"each row must have each of 0 to {len(self.lower) - 1} once")
        return super().evaluate(rows)

    @override
    def _objectives(self, x: Floats) -> Floats:
        return self._costs(x.astype(np.int64))

    @abstractmethod
    def _costs(self, orders: Ints) -> Floats: ...

    @override
    def _front(self, points: int) -> None:
        return None


@documented
@dataclass
class Tour(_Ordering):
    """The travelling salesman's round trip, whose length is measured on each of m maps.

    On each map the cities lie at random in the unit square (Paquete and Stützle, 2003).
    """

    cities: Annotated[Size, Doc("the number of cities")] = 100
    n_objectives: Objectives = 2
    seed: Seed = 0

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        rng = _stream(self.seed)
        self.maps = rng.random_sample((self.n_objectives, 2, self.cities))  # of x and of y
        self._set_items(self.cities, rng)

    @override
    def _costs(self, orders: Ints) -> Floats:
        closed = np.column_stack([orders, orders[:, 0]])
        lengths = [np.sqrt(np.diff(x[closed]) ** 2 + np.diff(y[closed]) ** 2) for x, y in self.maps]
        return np.column_stack([legs.sum(axis=1) for legs in lengths])


@documented
@dataclass
class Assignment(_Ordering):
    """Quadratic assignment with m flows (Knowles and Corne, 2003): place i gets facility order[i].

    An objective is the sum of distance[i, j] x flow[order[i], order[j]] over all i and j. The
    tables are symmetric, with whole numbers from 1 to 100 off the diagonal.
    """

    places: Annotated[int, Meta(ge=2, le=MOST_PLACES), Doc("and facilities")] = 40
    n_objectives: Objectives = 2
    seed: Seed = 0

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        rng, n = _stream(self.seed), self.places
        halves = np.triu(rng.randint(1, 101, (1 + self.n_objectives, n, n)), 1).astype(np.float64)
        tables = halves + halves.transpose(0, 2, 1)
        self.distances, self.flows = tables[0], tables[1:]
        self._set_items(n, rng)

    @override
    def _costs(self, orders: Ints) -> Floats:
        flows = self.flows.reshape(self.n_objectives, -1)
        costs = np.empty((len(orders), self.n_objectives))
        for row, place in enumerate(orders.argsort(axis=1)):
            costs[row] = flows @ self.distances.take(place, 0).take(place, 1).ravel()
        return costs


@documented
@dataclass
class FlowShop(_Ordering):
    """Jobs pass every machine in one order. It trades the makespan against the total tardiness.

    Times are whole numbers from 1 to 99 (Taillard, 1993). A job is due after 1 to 4 times the sum
    of its own times, at random (Minella, Ruiz and Ciavotta, 2008).
    """

    jobs: Annotated[Size, Doc("the number of jobs")] = 50
    machines: Annotated[Count, Doc("the number of machines")] = 5
    seed: Seed = 0

    n_objectives: ClassVar[int] = 2
    objective_names: ClassVar[tuple[str, str]] = ("makespan", "tardiness")

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        rng = _stream(self.seed)
        self.times = rng.randint(1, 100, (self.machines, self.jobs)).astype(np.float64)
        self.due = np.round(self.times.sum(axis=0) * (1 + 3 * rng.random_sample(self.jobs)))
        self._set_items(self.jobs, rng)

    @override
    def _costs(self, orders: Ints) -> Floats:
        """A machine ends job j at the latest, over i <= j, of i's arrival plus the work on i..j."""
        done = np.zeros(orders.shape)
        for times in self.times:
            work = times[orders]
            total = work.cumsum(axis=1)
            done = total + np.maximum.accumulate(done - (total - work), axis=1)
        return np.column_stack([done[:, -1], np.maximum(done - self.due[orders], 0).sum(axis=1)])
