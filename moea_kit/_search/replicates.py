"""Readings of one point count as their mean."""

import numpy as np

from .._core.values import Floats, Population, violation_of


def averaged(readings: Population) -> Population:
    """One row for each point, with the mean; or `readings` itself, if no two at a point differ.

    Its `data` has the count of `readings`, and the sample `variance` of each objective and then
    each constraint, which is NaN for a single reading. Any other entry is the latest reading's.
    """
    places: dict[bytes, int] = {}
    point = np.array([places.setdefault((x + 0.0).tobytes(), len(places)) for x in readings.x])
    if len(places) == len(readings):
        return readings
    latest = np.zeros(len(places), np.int64)
    latest[point] = np.arange(len(point))
    values = np.column_stack([readings.f, readings.g, readings.violation])
    if np.array_equal(values, values[latest[point]], equal_nan=True):
        return readings
    count = np.bincount(point).astype(np.float64)
    offsets = np.where(values == values[latest[point]], 0, values - values[latest[point]])
    shift = _sums(offsets, point) / count[:, None]  # so that equal readings keep their value
    variance = _sums((offsets - shift[point]) ** 2, point) / np.maximum(count - 1, 1)[:, None]
    variance[count == 1] = np.nan
    mean, m = values[latest] + shift, readings.f.shape[1]
    g, violation = mean[:, m:-1], mean[:, -1]
    if g.shape[1]:  # a reading that came with only its violation has NaN there
        violation = np.where(np.isnan(g).any(axis=1), violation, violation_of(g))
    data = {"readings": count, "variance": variance[:, :-1]}
    return readings.take(latest).changed(f=mean[:, :m], g=g, violation=violation, data=data)


def _sums(values: Floats, point: np.ndarray) -> Floats:
    return np.column_stack([np.bincount(point, column) for column in values.T])
