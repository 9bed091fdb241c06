"""Non-dominated sorting that is kept up to date as points come and go, one at a time.

A column of `points` is a point's objectives, then its violation. A column of `ranking` is its
rank, how many points dominate it, and two entries of scratch space. Only a point of the last front
may leave. It dominates nobody, so its leaving changes no rank and no count.
"""

import numpy as np

from .._core.compile import kernel_helper
from .._core.values import Floats, Ints

_RANK, _DOMINATION_COUNT, _RELATION, _QUEUE = range(4)
_BETTER, _WORSE = 1, 2  # bits of a relation: in some objective it is better, or worse
ONE_FRONT = -1


def new_columns(size: int, m: int) -> tuple[Floats, Ints]:
    """`points` and `ranking`, with a column for each member and a last one for the child."""
    return np.full((m + 1, size + 1), np.inf), np.zeros((4, size + 1), np.int64)


@kernel_helper
def load(points: Floats, ranking: Ints, f: Floats, violation: Floats) -> bool:
    """Rank these members anew, unless the last step left them in the first columns. True if new."""
    same = True
    for row in range(len(f)):
        same &= points[-1, row] == violation[row]
        for j in range(f.shape[1]):
            same &= points[j, row] == f[row, j]
    if not same:
        for row in range(len(f)):
            insert(points, ranking, row, f, violation, row)
    return not same


@kernel_helper
def insert(points: Floats, ranking: Ints, p: int, f: Floats, violation: Floats, row: int) -> None:
    """Put a row of `f` in column p, and rank it among the columns before it.

    It is one front behind the last of those that dominate it. The inner loops have no branches, so
    that they are vectorised.
    """
    m = f.shape[1]
    for q in range(p):
        ranking[_RELATION, q] = 0
    for j in range(m):
        value = points[j, p] = f[row, j]
        for q in range(p):
            other = points[j, q]
            ranking[_RELATION, q] |= (_BETTER if other < value else 0) | (
                _WORSE if other > value else 0
            )
    value = points[m, p] = violation[row]
    rank = domination_count = beaten = 0
    for q in range(p):
        other = points[m, q]
        relation = _BETTER if other < value else _WORSE if other > value else ranking[_RELATION, q]
        ranking[_RELATION, q] = relation
        behind = ranking[_RANK, q] + 1
        rank = max(rank, behind if relation == _BETTER else 0)
        domination_count += relation == _BETTER
        beaten += relation == _WORSE
    ranking[_RANK, p], ranking[_DOMINATION_COUNT, p] = rank, domination_count
    if beaten:
        _push_back(points, ranking, p)


@kernel_helper
def _push_back(points: Floats, ranking: Ints, p: int) -> None:
    """Move back by one front the points of p's front that p dominates, then theirs, and so on."""
    queue, rank = ranking[_QUEUE], ranking[_RANK]
    queue[0], total = p, 1
    for q in range(p):
        if ranking[_RELATION, q] == _WORSE:
            ranking[_DOMINATION_COUNT, q] += 1
            queue[total] = q
            total += 1
    start, end, front = 0, 1, rank[p]  # queue[start:end] have just arrived in `front`
    while start < end:
        moved = end
        for i in range(end, total):
            q = queue[i]
            if rank[q] == front:
                for k in range(start, end):
                    if _dominates(points, queue[k], q):
                        rank[q] += 1
                        queue[i], queue[moved] = queue[moved], q
                        moved += 1
                        break
        start, end, front = end, moved, front + 1


@kernel_helper
def _dominates(points: Floats, a: int, b: int) -> bool:
    if points[-1, a] != points[-1, b]:
        return bool(points[-1, a] < points[-1, b])
    better = worse = False
    for j in range(len(points) - 1):
        better |= points[j, a] < points[j, b]
        worse |= points[j, a] > points[j, b]
    return better and not worse


@kernel_helper
def most_dominated(ranking: Ints) -> int:
    """The point of the last front with the largest d(x), or ONE_FRONT. A tie goes to the later.

    d(x) is how many points dominate x. The three criteria are packed into one number, 20 bits
    each, so that the search is vectorised.
    """
    worst = 0
    for q in range(ranking.shape[1]):
        worst = max(worst, (ranking[_RANK, q] << 40) | (ranking[_DOMINATION_COUNT, q] << 20) | q)
    last_front, column = worst >> 40, worst & (2**20 - 1)
    return column if last_front > 0 else ONE_FRONT


@kernel_helper
def replace(points: Floats, ranking: Ints, slot: int) -> None:
    """Move the child, which is the last column, into `slot`."""
    for j in range(len(points)):
        points[j, slot] = points[j, -1]
    for j in range(len(ranking)):
        ranking[j, slot] = ranking[j, -1]
