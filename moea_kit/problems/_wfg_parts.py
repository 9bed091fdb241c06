"""The WFG toolkit's transformations and shapes (Huband, Hingston, Barone and While, 2006).

The names are the paper's: s_ shifts, b_ biases and r_ reduces. They are compiled because a
steady-state run evaluates one point a call, and takes up to three times as long with NumPy.
"""

import math

import numpy as np

from .._core.compile import kernel, kernel_helper
from .._core.values import Floats

CONVEX_MIXED, CONVEX_DISCONNECTED, LINEAR, CONCAVE = range(4)


@kernel_helper
def _clip(y: float) -> float:
    """To [0, 1], which a value may leave by rounding."""
    return min(max(y, 0.0), 1.0)


@kernel_helper
def _s_linear(y: float) -> float:
    return _clip(abs(y - 0.35) / abs(math.floor(0.35 - y) + 0.35))


@kernel_helper
def _s_decept(y: float) -> float:
    a, b, c = 0.35, 0.001, 0.05
    left = math.floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    right = math.floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return _clip(1 + (abs(y - a) - b) * (left + right + 1 / b))


@kernel_helper
def _s_multi(y: float, a: float, b: float) -> float:
    t = abs(y - 0.35) / (2 * (math.floor(0.35 - y) + 0.35))
    return _clip((1 + math.cos((4 * a + 2) * math.pi * (0.5 - t)) + 4 * b * t * t) / (b + 2))


@kernel_helper
def _b_flat(y: float) -> float:
    a, b, c = 0.8, 0.75, 0.85
    if y < b:
        return a * y / b
    if y > c:
        return _clip(a + (1 - a) * (y - c) / (1 - c))
    return a


@kernel_helper
def _b_param(y: float, u: float) -> float:
    a, b, c = 0.98 / 49.98, 0.02, 50.0
    return _clip(y ** (b + (c - b) * (a - (1 - 2 * u) * abs(math.floor(0.5 - u) + a))))


@kernel_helper
def _r_sum(y: Floats, start: int, end: int, weighted: bool) -> float:
    """The mean of y[start:end]; if `weighted`, with WFG1's weights 2, 4, 6, ..., 2n."""
    total = weights = 0.0
    for j in range(start, end):
        weight = 2.0 * (j + 1) if weighted else 1.0
        total += weight * y[j]
        weights += weight
    return total / weights


@kernel_helper
def _r_nonsep(y: Floats, start: int, end: int) -> float:
    """With A equal to the group's size, the only way that the suite uses it."""
    a, total = end - start, 0.0
    for j in range(start, end):
        total += y[j]
        for other in range(start, end):
            total += abs(y[j] - y[other])
    half = (a + 1) // 2
    return _clip(total / (half * (1 + 2 * a - 2 * half)))


@kernel_helper
def _transform(y: Floats, number: int, k: int) -> int:
    """All but the last transition of WFG`number`, in place. Returns the new length."""
    n = len(y)
    if number in (7, 9):  # biased by the mean of the later variables
        n_biased = k if number == 7 else n - 1
        total = 0.0
        for j in range(n - 1, -1, -1):
            value = y[j]
            if j < n_biased:
                y[j] = _b_param(value, total / (n - 1 - j))
            total += value
    elif number == 8:  # by the mean of the earlier ones
        total = 0.0
        for j in range(n):
            value = y[j]
            if j >= k:
                y[j] = _b_param(value, total / j)
            total += value

    for j in range(n):  # the shift
        if number == 4:
            y[j] = _s_multi(y[j], 30.0, 10.0)
        elif number == 5 or (number == 9 and j < k):
            y[j] = _s_decept(y[j])
        elif j >= k:
            y[j] = _s_multi(y[j], 30.0, 95.0) if number == 9 else _s_linear(y[j])
        if number == 1:  # then b_flat on the distance variables, and b_poly on all
            y[j] = (_b_flat(y[j]) if j >= k else y[j]) ** 0.02

    if number in (2, 3):  # the distance variables are reduced in pairs
        n_pairs = (n - k) // 2
        for pair in range(n_pairs):
            y[k + pair] = _r_nonsep(y, k + 2 * pair, k + 2 * pair + 2)
        return k + n_pairs
    return n


@kernel_helper
def _fill_objectives(position: Floats, distance: float, shape: int, f: Floats) -> None:
    """f_i = distance + 2 i h_i, where h_i = a_1 ... a_(m-i) b_(m-i+1), and h_1 has no b."""
    m, product = len(f), 1.0
    for i in range(m - 1):
        x = position[i]
        sine, cosine = math.sin(x * math.pi / 2), math.cos(x * math.pi / 2)
        if shape == LINEAR:
            a, b = x, 1 - x
        elif shape == CONCAVE:
            a, b = sine, cosine
        else:
            a, b = 1 - cosine, 1 - sine
        if i == 0 and shape == CONVEX_MIXED:
            b = 1 - x - math.cos(10 * math.pi * x + math.pi / 2) / (10 * math.pi)
        elif i == 0 and shape == CONVEX_DISCONNECTED:
            b = 1 - x * math.cos(5 * math.pi * x) ** 2
        f[m - 1 - i] = distance + 2 * (m - i) * _clip(product * b)
        product *= a
    f[0] = distance + 2 * product


@kernel
def surface(position: Floats, shape: int) -> Floats:
    """The objectives at distance 0."""
    f = np.empty((len(position), position.shape[1] + 1))
    for row in range(len(f)):
        _fill_objectives(position[row], 0.0, shape, f[row])
    return f


@kernel
def objectives(z: Floats, number: int, k: int, m: int, shape: int) -> Floats:
    """The m objectives of WFG`number`, for rows `z` that begin with k position variables."""
    f, y, t = np.empty((len(z), m)), np.empty(z.shape[1]), np.empty(m)
    group_size = k // (m - 1)
    for row in range(len(z)):
        for j in range(len(y)):
            y[j] = z[row, j] / (2 * (j + 1))
        n = _transform(y, number, k)
        for i in range(m):  # m - 1 groups of position variables, then the distance variables
            start = i * group_size
            end = start + group_size if i < m - 1 else n
            if number in (6, 9):
                t[i] = _r_nonsep(y, start, end)
            else:
                t[i] = _r_sum(y, start, end, number == 1)
        distance = t[m - 1]
        if number == 3:  # degenerate: A_2 = ... = A_(m-1) = 0
            for i in range(1, m - 1):
                t[i] = distance * (t[i] - 0.5) + 0.5
        _fill_objectives(t, distance, shape, f[row])
    return f
