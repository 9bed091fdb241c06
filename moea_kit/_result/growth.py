"""The hypervolume of a set of points as it grows."""

from itertools import pairwise

import moocore
import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .._indicators.measures import hypervolume

EXACT_GROWTH = 3  # objectives. With more, a long run has too many non-dominated points
_RAYS = 1024, 16384  # the least and the most
_PAIRS = 2**25  # of a point and a ray, which decides the number of rays between those limits
_BLOCK = 64  # points at a time, to stay in the processor's cache


def growing_hypervolume(f: Floats, reference: Floats, counts: Ints) -> Floats:
    """The hypervolume of `f[:count]`, which is minimised, for each of the rising `counts`."""
    is_inside = (f < reference).all(axis=1)
    f, counts = f[is_inside], np.append(0, is_inside.cumsum())[counts]
    if not len(f):
        return np.zeros(len(counts))
    width = reference - f.min(axis=0)
    if abs(np.log10(width).sum()) > 300:
        raise InputError("the hypervolume is beyond the range of a float; scale the objectives")
    parts = [slice(start, end) for start, end in pairwise([0, *counts])]
    if f.shape[1] > EXACT_GROWTH:
        return _along_rays((reference - f) / width, parts) * float(width.prod())
    front, volume, volumes = f[:0], 0.0, []
    for part in parts:
        if len(f[part]):
            front = moocore.filter_dominated(np.vstack([front, f[part]]))
            volume = hypervolume(front, reference)
        volumes.append(volume)
    return np.array(volumes)


def _along_rays(sides: Floats, parts: list[slice]) -> Floats:
    """The volume of the union of the boxes [0, side] in the unit cube, after each part of them.

    A ray from 0 through a uniform point of the cube is in the union for a share r of its length
    in the cube, and the volume is the mean of r ** m. The rays are the same for every part, so the
    estimate never falls, and its noise is not mistaken for progress.
    """
    size, m = sides.shape
    ends = 1 - np.random.default_rng(0).random((m, int(np.clip(_PAIRS // size, *_RAYS))))
    inverse, sides = (ends.max(axis=0) / ends).astype(np.float32), sides.astype(np.float32)
    reach, volumes = np.zeros(inverse.shape[1]), []
    for part in parts:
        for start in range(part.start, part.stop, _BLOCK):
            block = sides[start : min(start + _BLOCK, part.stop)]
            shares = block[:, :1] * inverse[0]
            for j in range(1, m):
                np.minimum(shares, block[:, j, None] * inverse[j], out=shares)
            reach = np.maximum(reach, shares.max(axis=0))
        volumes.append(np.mean(reach**m))
    return np.array(volumes)
