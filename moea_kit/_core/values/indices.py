"""The kernels behind the values: checking, sorting and applying row numbers."""

import numpy as np

from ..compile import kernel
from .arrays import Floats, Ints


@kernel
def within(values: Ints, low: int, high: int) -> bool:
    inside = True
    for i in range(len(values)):
        inside &= (values[i] >= low) & (values[i] < high)
    return inside


@kernel
def vacancies(survivors: Ints) -> Ints:
    """The slots that sorted survivors leave, over the children among them; too many if invalid."""
    size = len(survivors)
    pairs, member, count = np.empty((2, size + 1), np.int64), 0, 0
    for i in range(size):
        if survivors[i] <= (survivors[i - 1] if i else -1):
            return pairs
    for slot in range(size):
        stays = survivors[member] == slot
        pairs[0, count] = slot
        member, count = member + stays, count + 1 - stays
    for i in range(count):
        pairs[1, i] = survivors[member + i] - size
    return pairs[:, :count]


@kernel
def sort_by_label(labels: Ints, count: int) -> tuple[Ints, Ints]:
    starts = np.zeros(count + 2, np.int64)
    members = np.empty(len(labels), np.int64)
    for label in labels:
        starts[label + 2] += 1
    for group in range(count):
        starts[group + 2] += starts[group + 1]
    for row in range(len(labels)):
        members[starts[labels[row] + 1]] = row
        starts[labels[row] + 1] += 1
    return members, starts[:-1]


@kernel
def overwrite(
    x: Floats, f: Floats, violation: Floats, child_x: Floats, child_f: Floats,
    child_violation: Floats, slots: Ints, children: Ints,
) -> bool:  # fmt: skip
    fits = child_x.shape[1] == x.shape[1] and child_f.shape[1] == f.shape[1]
    fits &= len(x) == len(f) == len(violation)
    fits &= len(child_x) == len(child_f) == len(child_violation) and len(slots) == len(children)
    if not (fits and within(slots, 0, len(x)) and within(children, 0, len(child_f))):
        return False
    for i in range(len(slots)):
        slot, child = slots[i], children[i]
        for j in range(x.shape[1]):
            x[slot, j] = child_x[child, j]
        for j in range(f.shape[1]):
            f[slot, j] = child_f[child, j]
        violation[slot] = child_violation[child]
    return True
