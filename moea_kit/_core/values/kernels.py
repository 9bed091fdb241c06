"""The kernels behind the values: scans of their arrays, and moves of their rows."""

import numpy as np

from ..compile import nonallocating_kernel
from .arrays import Floats, Ints


@nonallocating_kernel
def within(values: Ints, low: int, high: int) -> bool:
    """Whether low <= value < high for every value."""
    inside = True
    for i in range(len(values)):
        inside &= (values[i] >= low) & (values[i] < high)
    return inside


@nonallocating_kernel
def children_in_range(
    x: Floats, lower: Floats, upper: Floats, parent: Ints, members: int, pool: Ints, groups: int
) -> bool:
    """Whether x is within its bounds, as NaN is not, and parents and pools are within theirs."""
    inside = True
    for i in range(len(x)):
        inside &= (0 <= parent[i] < members) & (-1 <= pool[i] < groups)
        for j in range(x.shape[1]):
            inside &= (x[i, j] >= lower[j]) & (x[i, j] <= upper[j])
    return inside


@nonallocating_kernel
def all_finite(f: Floats, violation: Floats) -> bool:
    finite = True
    for i in range(len(f)):
        finite &= abs(violation[i]) < np.inf
        for j in range(f.shape[1]):
            finite &= abs(f[i, j]) < np.inf
    return finite


@nonallocating_kernel
def ascending(values: Ints) -> bool:
    """Whether 0 <= the first value < the second, and so on."""
    previous, rising = -1, True
    for i in range(len(values)):
        rising &= values[i] > previous
        previous = values[i]
    return rising


@nonallocating_kernel
def fill_gaps(pairs: Ints, survivors: Ints) -> int:
    """Pair each slot that is not among the N `ascending` survivors with a child that is.

    It writes the slots in `pairs[0]` and their children in `pairs[1]`, and returns how many.
    """
    size, staying, count = len(survivors), 0, 0
    for slot in range(size):
        if survivors[staying] == slot:
            staying += 1
        else:
            pairs[0, count] = slot
            count += 1
    for i in range(count):
        pairs[1, i] = survivors[staying + i] - size
    return count


@nonallocating_kernel
def sort_by_label(rows: Ints, starts: Ints, labels: Ints) -> None:
    """A counting sort. Those with label k become `rows[starts[k]:starts[k + 1]]`, from zeros."""
    for row in range(len(labels)):
        starts[labels[row]] += 1
    for k in range(1, len(starts)):
        starts[k] += starts[k - 1]
    for row in range(len(labels) - 1, -1, -1):
        starts[labels[row]] -= 1
        rows[starts[labels[row]]] = row


@nonallocating_kernel
def overwrite(
    x: Floats,
    f: Floats,
    violation: Floats,
    child_x: Floats,
    child_f: Floats,
    child_violation: Floats,
    slots: Ints,
    children: Ints,
) -> None:
    """`x[slots] = child_x[children]`, in order, and the same for f and the violation."""
    for i in range(len(slots)):
        slot, child = slots[i], children[i]
        for j in range(x.shape[1]):
            x[slot, j] = child_x[child, j]
        for j in range(f.shape[1]):
            f[slot, j] = child_f[child, j]
        violation[slot] = child_violation[child]
