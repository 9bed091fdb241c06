"""Slow, literal versions of the published definitions, which the kernels are held to."""

from itertools import combinations, product

import numpy as np


def dominates(f, violation, a, b):
    if violation[a] != violation[b]:
        return violation[a] < violation[b]
    pairs = list(zip(f[a].tolist(), f[b].tolist(), strict=True))
    return all(p <= q for p, q in pairs) and any(p < q for p, q in pairs)


def dominance(f, violation):
    rows = range(len(f))
    return np.array([[dominates(f, violation, a, b) for b in rows] for a in rows])


def ranks(f, violation):
    beats = dominance(f, violation)
    rank, left, front = np.zeros(len(f), int), set(range(len(f))), 0
    while left:
        best = {b for b in left if not any(beats[a, b] for a in left)}
        rank[list(best)] = front
        left, front = left - best, front + 1
    return rank


def crowding(f, widths=None):
    distance = np.zeros(len(f))
    for j, column in enumerate(f.T):
        order = np.argsort(column, kind="stable")
        width = np.ptp(column) if widths is None else widths[j]
        if width > 0 or len(f) == 1:
            distance[order[[0, -1]]] = np.inf
            distance[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / (width or 1)
    return distance


def thinned(f, count):
    """The rows that stay when the last of the most crowded leaves, again and again."""
    rows, widths = list(range(len(f))), np.ptp(f, axis=0)
    while len(rows) > count:
        distance = crowding(f[rows], widths) if len(rows) > 1 else [0]
        del rows[max(range(len(rows)), key=lambda i: (-distance[i], i))]
    return rows


def split(f, violation, size):
    """The rows of the fronts before the one that fills the last place, and that front's."""
    rank = ranks(f, violation)
    last = np.sort(rank)[size - 1]
    return np.flatnonzero(rank < last), np.flatnonzero(rank == last)


def by_crowding(f, violation, size, removal):
    """The survivors of NSGA-II ("one-pass") or of RM-MEDA ("repeated"). Ties go by row."""
    sure, front = split(f, violation, size)
    if removal == "repeated":
        stay = thinned(f[front], size - len(sure))
    else:
        stay = np.argsort(-crowding(f[front]), kind="stable")[: size - len(sure)]
    return {*sure.tolist(), *front[stay].tolist()}


def contributions(f, reference):
    """Cut space into boxes at every coordinate, and credit each box that one point alone covers."""
    edges = [np.unique(np.append(column, end)) for column, end in zip(f.T, reference, strict=True)]
    corners = np.array(list(product(*(edge[:-1] for edge in edges))))
    volumes = np.array(list(product(*map(np.diff, edges)))).prod(axis=1)
    covers = (f[:, None] <= corners).all(axis=2)
    return (covers & (covers.sum(axis=0) == 1)) @ volumes


def reference(f, offset):
    worst, extent = f.max(axis=0), np.ptp(f, axis=0)
    if offset == "range":
        return worst + np.where(extent > 0, extent, np.maximum(1, abs(worst)))
    return worst + offset


def leaver(f, violation, offset):
    """Lines 1-6 of Algorithm 4, with ties against the later row."""
    rank, rows = ranks(f, violation), range(len(f))
    if rank.max() > 0:
        count = dominance(f, violation).sum(axis=0)
        return max(rows, key=lambda row: (rank[row], count[row], row))
    volume = contributions(f, reference(f, offset))
    return max(rows, key=lambda row: (-volume[row], row))


def online_addc(clusters, x, slot, child, k_max):
    """Lines 8-18 of Algorithm 4, on sets of rows, with every centroid worked out afresh."""
    clusters = [rest for cluster in clusters if (rest := cluster - {slot})]
    x[slot] = child
    clusters.append({slot})
    if len(clusters) > k_max:
        z = [x[list(cluster)].mean(axis=0) for cluster in clusters]
        a, b = min(combinations(range(len(z)), 2), key=lambda p: np.linalg.norm(z[p[0]] - z[p[1]]))
        clusters[a] |= clusters.pop(b)
    return clusters


def addc(stream, k_max):
    """Lines 1-7 of Algorithm 1, counting a point before moving its centroid."""
    z, c = [], []
    for y in stream:
        if z:
            j = np.linalg.norm(np.array(z) - y, axis=1).argmin()
            c[j] += 1
            z[j] = z[j] + (y - z[j]) / c[j]
        if len(z) == k_max == 1:
            continue
        if len(z) == k_max:
            pairs = [(a, b) for b in range(k_max) for a in range(b)]  # the first wins a tie
            a, b = min(pairs, key=lambda p: np.linalg.norm(z[p[0]] - z[p[1]]))
            if c[a] + c[b]:
                z[a] = (z[a] * c[a] + z[b] * c[b]) / (c[a] + c[b])
            c[a] += c[b]
            z[b], c[b] = y, 0
        else:
            z.append(y)
            c.append(0)
    return np.array(z), np.array(c)


def mutated(y, a, b, eta, r):
    """Lines 4-5 of Algorithm 3, for one variable."""
    e = eta + 1
    if r < 0.5:
        delta = (2 * r + (1 - 2 * r) * ((b - y) / (b - a)) ** e) ** (1 / e) - 1
    else:
        delta = 1 - (2 - 2 * r + (2 * r - 1) * ((y - a) / (b - a)) ** e) ** (1 / e)
    return min(max(y + delta * (b - a), a), b)


def sbx(low, high, a, b, eta, u):
    """Deb's bounded SBX, for one variable: the lower child and the upper."""

    def spread(room):
        alpha = 2 - (1 + 2 * room / (high - low)) ** -(eta + 1)
        return (u * alpha if u <= 1 / alpha else 1 / (2 - u * alpha)) ** (1 / (eta + 1))

    middle, half = (low + high) / 2, (high - low) / 2
    return middle - spread(low - a) * half, middle + spread(b - high) * half


def intercepts(pool, known, best):
    """NSGA-III's ideal point, widths and extreme rows of `known`. `best` is the first front."""
    m, ideal = pool.shape[1], known.min(axis=0)
    spread, whole = best.max(axis=0) - ideal, pool.max(axis=0) - ideal
    spread = np.where(spread > 1e-6 * whole, spread, np.where(whole > 0, whole, 1.0))
    scaled = (known - ideal) / spread
    rounded = np.where(scaled < 1e-3, 0.0, scaled)
    extremes = [(rounded * np.where(axis, 1, 1e6)).max(axis=1).argmin() for axis in np.eye(m)]
    if np.linalg.matrix_rank(scaled[extremes]) < m:
        return ideal, spread, extremes
    plane = np.linalg.solve(scaled[extremes], np.ones(m))
    if not ((plane > 1e-6) & (plane < 1e6)).all():
        return ideal, spread, extremes
    return ideal, np.minimum(spread / plane, np.maximum(whole, spread)), extremes


def lineages(x, f, violation, size):
    """Which of all the rows hold the first `size`, once each later one has met its nearest."""
    holders = list(range(size))
    for child in range(size, len(f)):
        nearest = np.linalg.norm(x[holders] - x[child], axis=1).argmin()
        if dominates(f, violation, child, holders[nearest]):
            holders[nearest] = child
    return holders
