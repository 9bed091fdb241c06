"""Non-dominated sorting that is kept up to date as points come and go, one at a time.

`points` has one column per point: its objectives, then its violation. Only a point of the last
front may leave. It dominates nobody, so its leaving changes no rank and no count.
"""

from .._core.compile import scan
from .._core.values import Floats, Ints

TALLIES = 4
_RANK, _DOMINATORS, _RELATION, _QUEUE = range(TALLIES)
_BETTER, _WORSE = 1, 2


@scan
def load(points: Floats, tallies: Ints, f: Floats, violation: Floats) -> bool:
    """Start afresh, and say so, unless the first columns already hold these members."""
    same = True
    for row in range(len(f)):
        same &= points[-1, row] == violation[row]
        for j in range(f.shape[1]):
            same &= points[j, row] == f[row, j]
    for row in range(0 if same else len(f)):
        enter(points, tallies, row, f, violation, row)
    return not same


@scan
def enter(points: Floats, tallies: Ints, p: int, f: Floats, violation: Floats, row: int) -> None:
    """Put a row of `f` in column p, and rank it among the columns before it."""
    m = f.shape[1]
    for q in range(p):
        tallies[_RELATION, q] = 0
    for j in range(m):
        value = points[j, p] = f[row, j]
        for q in range(p):
            other = points[j, q]
            tallies[_RELATION, q] |= _BETTER * (other < value) + _WORSE * (other > value)
    value = points[m, p] = violation[row]
    rank = dominators = beaten = 0
    for q in range(p):
        other = points[m, q]
        relation = _BETTER if other < value else _WORSE if other > value else tallies[_RELATION, q]
        tallies[_RELATION, q] = relation
        rank = max(rank, (tallies[_RANK, q] + 1) * (relation == _BETTER))
        dominators += relation == _BETTER
        beaten += relation == _WORSE
    tallies[_RANK, p], tallies[_DOMINATORS, p] = rank, dominators
    if beaten:
        _push_back(points, tallies, p)


@scan
def _push_back(points: Floats, tallies: Ints, p: int) -> None:
    """Move back a front those that p dominates in its own, then those that they dominate..."""
    queue, rank = tallies[_QUEUE], tallies[_RANK]
    queue[0], total = p, 1
    for q in range(p):
        if tallies[_RELATION, q] == _WORSE:
            tallies[_DOMINATORS, q] += 1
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


@scan
def _dominates(points: Floats, a: int, b: int) -> bool:
    if points[-1, a] != points[-1, b]:
        return bool(points[-1, a] < points[-1, b])
    better = worse = False
    for j in range(len(points) - 1):
        better |= points[j, a] < points[j, b]
        worse |= points[j, a] > points[j, b]
    return better and not worse


@scan
def most_dominated(tallies: Ints) -> int:
    """The last column of the last front that most others dominate; -1 if there is one front."""
    size, worst = tallies.shape[1], 0
    for q in range(size):
        worst = max(worst, (tallies[_RANK, q] << 40) | (tallies[_DOMINATORS, q] << 20) | q)
    return worst & (2**20 - 1) if worst >> 40 else -1


@scan
def settle(points: Floats, tallies: Ints, slot: int) -> None:
    """Move the last column into `slot`."""
    for j in range(len(points)):
        points[j, slot] = points[j, -1]
    for j in range(len(tallies)):
        tallies[j, slot] = tallies[j, -1]
