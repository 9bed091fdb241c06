"""Readings of one point count as their mean."""

import numpy as np

from .values import Floats, Ints, Population, violation_of


def point_numbers(x: Floats) -> Ints:
    """Equal rows get one number. The numbers count from 0, in the order of their first rows."""
    numbers: dict[bytes, int] = {}
    keys = map(np.ndarray.tobytes, x + 0.0)  # adding 0 turns -0.0 into 0.0
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def means(point: Ints, values: Floats) -> Floats:
    """A row for each point. It sums differences, so that equal readings keep their value."""
    one = values[np.unique(point, return_index=True)[1]]
    differences = np.subtract(
        values, one[point], np.zeros(values.shape), where=values != one[point]
    )
    sums = np.zeros(one.shape)
    np.add.at(sums, point, differences)
    return np.asarray(one + sums / np.bincount(point)[:, None])


def mean_violation(point: Ints, violation: Floats, g: Floats | None) -> Floats:
    """That of the mean constraints or, if a reading came without them, the mean violation."""
    stated = means(point, violation[:, None])[:, 0]
    if g is None or not g.size:
        return stated
    of_means = violation_of(means(point, g))
    return np.where(np.isnan(of_means), stated, of_means)


def averaged(readings: Population) -> Population:
    """One row for each point, with the mean; or `readings` itself, if no two at a point differ.

    Its `data` has the count of `readings`, and the sample `variance` of each objective and then
    each constraint, which is NaN for a single reading. Any other entry is the latest reading's.
    """
    point, values = point_numbers(readings.x), np.hstack([readings.f, readings.g])
    count, latest = np.bincount(point), np.zeros(point.max() + 1, np.int64)
    latest[point] = np.arange(len(point))
    outputs = np.column_stack([values, readings.violation])
    if np.array_equal(outputs, outputs[latest[point]], equal_nan=True):
        return readings
    mean = means(point, values)
    with np.errstate(invalid="ignore"):  # 0 / 0, for a single reading
        variance = means(point, (values - mean[point]) ** 2) * count[:, None] / (count[:, None] - 1)
    f, g = np.hsplit(mean, [readings.f.shape[1]])
    violation = mean_violation(point, readings.violation, readings.g)
    data = {"readings": count.astype(np.float64), "variance": variance}
    return readings.take(latest).changed(f=f, g=g, violation=violation, data=data)
