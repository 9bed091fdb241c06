"""From the columns of a component to points worth evaluating: whole, repaired, allowed, new."""

import warnings
from time import perf_counter

import numpy as np

from .. import hooks
from .._core.contracts import valid_points
from .._core.designs import Designs
from .._core.errors import ComponentError, InputError, RunWarning
from .._core.protocols import Sampling
from .._core.values import Bools, Floats, floats, frozen
from ..sampling import Uniform
from .encoding import Encoding
from .region import FIRST, LATEST, Region
from .seen import Seen, keys_of

NEAR, WANDERING, ANYWHERE = 8, 16, 16  # the tries at a new point, of each kind in turn
RESAMPLES = 16  # the samples in a row that may bring no new point
DRAWS = 100_000  # the points that may be sampled to find allowed ones
DRAWS_PER_POINT = 20  # or, in a small space, so many for each point that it has
SAMPLE = 64  # the fewest that are drawn at a time
PATIENCE = 5.0  # the seconds that may pass before the run's first allowed point is found
HARDLY_ANY = (
    "`allowed` rejected all of {:,} sampled points. Check that it returns True for the points "
    "that may be evaluated. If those are rare, narrow the bounds, or give an allowed point as a "
    "starting row. For an equality, write a `repair` that meets it"
)


class Candidates:
    def __init__(
        self, designs: Designs, encoding: Encoding, repeats: str, rng: np.random.Generator
    ) -> None:
        self._designs, self._encoding, self._rng = designs, encoding, rng
        self._rounds = encoding.is_rounded
        self.redraws = repeats == "redraw" or (repeats == "discrete" and self._rounds)
        self._seen = Seen()
        margin = encoding.integer / 2
        self._context = encoding.context(rng)
        self._box = self._context.changed(
            lower=encoding.lower - margin, upper=encoding.upper + margin
        )
        self._has_warned = self._is_exhausted = False
        self.has_repeated = False  # whether it has found no new point in place of a repeat
        self.first_drawn = np.empty((0, len(encoding.lower)))
        self._region = None if designs.allowed is None else Region(encoding, rng)
        self._may_reject = designs.repair is not None or designs.allowed is not None
        self.alters_children = self._rounds or self.redraws or self._may_reject

    def sample(self, sampling: Sampling, count: int) -> Floats:
        self._box.progress = 0.0 if hooks.needs_progress(sampling) else None
        columns = self._drawn(sampling, count)
        self.first_drawn = columns[:1].copy()  # before it is repaired, or drawn again
        if self._region is not None:
            return self._allowed_samples(sampling, columns)
        if not self.redraws or self._designs.repair or _is_one_point(columns):
            return self._repaired_and_new(columns)
        return self._distinct_samples(sampling, columns)

    def children(self, columns: Floats, exact: Bools | None = None) -> Floats:
        """The children that are `exact` are not rounded, and not drawn again if they repeat."""
        if exact is None or not exact.any():
            return self._repaired_and_new(self._rounded(columns))
        candidates = columns.copy()
        candidates[exact] = self._exactly(columns[exact])
        candidates[~exact] = self.children(columns[~exact])
        return floats(candidates)

    def given(self, x: Floats, evaluated: bool) -> Floats:
        """The columns of a user's rows, which may repeat. Rows with no values yet are repaired."""
        columns = np.clip(self._encoding.encode(x), self._encoding.lower, self._encoding.upper)
        for point in columns:
            if not evaluated:
                self._check_starting_row(point)
            if self.redraws and self._encoding.is_whole(point[None]):
                self._is_new(point)
        if self._region is not None:
            self._remember(columns[-FIRST - LATEST :])
        return floats(columns)

    def avoid_repeats(self, x: Floats) -> None:
        """From now on draw any repeat again, whatever the variables. `x` are the rows so far."""
        self.redraws = self.alters_children = True
        self.given(x, evaluated=True)

    def _check_starting_row(self, point: Floats) -> None:
        """It is repaired in place."""
        if not self._encoding.repair(point):
            raise InputError(f"repair gave NaN for the starting row {point.tolist()}")
        self._designs.check_allowed(self._encoding.decode(point[None])[0])

    def _remember(self, columns: Floats) -> None:
        """Show the region those of a user's rows that could be asked for, or their neighbours."""
        whole = self._encoding.nearest(columns)
        self._encoding.round_logarithms(whole)
        for point in whole:
            self._admit(point)

    def _allowed_samples(self, sampling: Sampling, columns: Floats) -> Floats:
        """If the sampling finds too few allowed points, the others are moved into the region."""
        if not len(columns):
            return floats(columns)
        kept = self._new_and_allowed(sampling, columns, len(columns))
        moved = self._repaired_and_new(columns[len(kept) :])
        if not (kept or self._rounds) and _is_one_point(moved):  # a starting row stands alone
            raise InputError(HARDLY_ANY.format(DRAWS))
        return floats(np.vstack([*kept, moved]))

    def _new_and_allowed(self, sampling: Sampling, columns: Floats, wanted: int) -> list[Floats]:
        """At most `wanted` points, from `columns` and then from further samples."""
        assert self._region is not None
        kept: list[Floats] = []
        seen, drawn, began = self._seen if self.redraws else Seen(), 0, perf_counter()
        while drawn < min(DRAWS, DRAWS_PER_POINT * self._encoding.distinct_points):
            for point in columns.copy():
                drawn += 1
                if self._encoding.admit(point) and seen.is_new(keys_of(point[None])[0]):
                    self._region.add(point)
                    kept.append(point.copy())
                    if len(kept) == wanted:
                        return kept
                if not len(self._region) and perf_counter() - began > PATIENCE:
                    raise InputError(HARDLY_ANY.format(drawn))
            columns = self._drawn(sampling, max(len(columns), SAMPLE))
        if not len(self._region):
            raise InputError(HARDLY_ANY.format(drawn))
        return kept

    def _sampled_anywhere(self) -> list[Floats]:
        """One new, allowed point. Once a search for one has been in vain, there is no other."""
        if self._is_exhausted:
            return []
        found = self._new_and_allowed(Uniform(), self._drawn(Uniform(), SAMPLE), 1)
        self._is_exhausted = not found
        return found

    def _distinct_samples(self, sampling: Sampling, columns: Floats) -> Floats:
        """Only the sampling knows which points are valid, so it replaces its own repeats."""
        repeats = [row for row, point in enumerate(columns) if not self._is_new(point)]
        in_vain = 0
        while repeats and in_vain < RESAMPLES and len(self._seen) < self._encoding.distinct_points:
            in_vain += 1
            for point in self._drawn(sampling, len(columns)):
                if repeats and self._is_new(point):
                    columns[repeats.pop()], in_vain = point, 0
        self.has_repeated |= bool(repeats)
        return floats(columns)

    def _exactly(self, columns: Floats) -> Floats:
        """The problem's own repair still applies, since its function may rely on that."""
        if len(wrong := np.argwhere(self._encoding.nearest(columns) != columns)):
            row, column = wrong[0]
            raise ComponentError(
                f"an exact child has {columns[row, column]} in column {column}, but it is not "
                "rounded: make integers whole, set one flag of each choice and give each item its "
                "own place, or call context.rounded. A wrapper that alters them can use "
                "changed(exact=False)"
            )
        columns = columns.copy()
        self._encoding.round_logarithms(columns)
        repaired = columns.copy()
        for point in repaired:
            if not self._admit(point):
                self._draw_again(point, usable=False)
            elif self.redraws:
                self._is_new(point)
        if not self._has_warned and not np.allclose(repaired, columns, rtol=1e-9, atol=0):
            self._has_warned = True
            cause = "repair" if self._region is None else "repair or `allowed`"
            warnings.warn(f"the problem's {cause} changed an exact child", RunWarning, stacklevel=2)
        return repaired

    def _drawn(self, sampling: Sampling, count: int) -> Floats:
        box, shape = self._box, (count, len(self._box.lower))
        if not count:
            return np.empty(shape)
        columns = valid_points(sampling, sampling.sample(count, box), shape)
        if ((columns < box.lower) | (columns > box.upper)).any():
            raise ComponentError(f"{type(sampling).__name__} returned a point outside the bounds")
        columns = self._encoding.nearest(columns)
        self._encoding.round_logarithms(columns)
        return columns

    def _repaired_and_new(self, columns: Floats) -> Floats:
        seen = len(self._seen)
        if self._may_reject:
            for point in columns:
                usable = self._admit(point)
                if not usable or (self.redraws and not self._is_new(point)):
                    self._draw_again(point, usable)
        elif self.redraws:
            for row, key in enumerate(keys_of(columns)):
                if not self._seen.is_new(key):
                    self._draw_again(columns[row], usable=True)
        self.has_repeated |= self.redraws and len(self._seen) < seen + len(columns)
        return frozen(columns)

    def _rounded(self, columns: Floats) -> Floats:
        """A copy. Most of a discrete run's children need no rounding, which would be slow."""
        if not self._rounds:
            return columns.copy()
        if self._encoding.is_whole(columns):
            rounded = columns.copy()
        else:
            rounded = self._context.rounded(columns)
        self._encoding.round_logarithms(rounded, self._rng)
        return rounded

    def _draw_again(self, point: Floats, usable: bool) -> None:
        """Try the point's neighbours, then a random walk, then anywhere; or let it repeat.

        `usable` says whether `point` has at least been repaired, and is allowed. If it is not,
        the tries begin from the allowed region's edge.
        """
        if not usable and self._region is not None:
            if self._move_to_edge(point, self._region):
                return
            usable = True
        if usable and len(self._seen) >= self._encoding.distinct_points:
            return
        trial = point
        for attempt in range(NEAR + WANDERING + ANYWHERE):
            if attempt < NEAR + WANDERING and self._encoding.distinct_points > 1:
                trial = point.copy() if attempt < NEAR else trial
                self._encoding.nudge(trial, self._rng)
            else:
                trial = self._drawn(Uniform(), 1)[0]
            if not self._admit(trial):
                continue
            if not self.redraws or self._is_new(trial):
                point[:] = trial
                return
            if not usable:  # a repeat is better than nothing
                point[:], usable = trial, True
        if self._region is not None and (found := self._sampled_anywhere()):
            point[:] = found[0]
        if not usable:
            raise InputError(
                f"repair gave NaN for {point.tolist()}, and for every point tried next"
            )

    def _move_to_edge(self, point: Floats, region: Region) -> bool:
        """Make a rejected point an allowed one, in place. False if that is a repeat."""
        if not len(region):  # the run began from a user's rows, none of which is allowed
            self._allowed_samples(Uniform(), self._drawn(Uniform(), SAMPLE))
        if (edge := region.edge_near(point, self._halfway)) is None:
            point[:] = region.nearest(point)
            return False
        point[:] = edge
        region.add(point)
        return not self.redraws or self._is_new(point)

    def _is_new(self, point: Floats) -> bool:
        """Whether the point is new. From now on it is not."""
        return self._seen.is_new(keys_of(point[None])[0])

    def _admit(self, point: Floats) -> bool:
        """Repair the point in place, and say whether it may then be evaluated."""
        is_admitted = self._encoding.admit(point)
        if is_admitted and self._region is not None:
            self._region.add(point)
        return is_admitted

    def _halfway(self, a: Floats, b: Floats) -> tuple[Floats, bool]:
        middle = self._rounded((a + b)[None] / 2)[0]
        return middle, self._encoding.admit(middle)


def _is_one_point(columns: Floats) -> bool:
    return len(columns) > 1 and bool((columns == columns[0]).all())
