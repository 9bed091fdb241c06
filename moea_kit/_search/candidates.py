"""From the columns that a component made to points worth evaluating: whole, repaired and new."""

import numpy as np

from .._core.contracts import valid_points
from .._core.errors import ComponentError, EvaluationError, InputError
from .._core.numbers import as_numbers
from .._core.protocols import Sampling
from .._core.space import Space
from .._core.values import Context, Floats, floats
from ..sampling import Uniform
from .coding import Coding

REMEMBERED = 250_000  # at least this many of the latest points, and at most twice as many
NEAR, WANDERING, ANYWHERE = 8, 16, 16  # the tries at a new point, of each kind in turn


class Candidates:
    def __init__(
        self, space: Space, coding: Coding, repeats: str, rng: np.random.Generator
    ) -> None:
        self._space, self._coding, self._rng = space, coding, rng
        self._whole = bool(coding.integer.any())
        self._redraw = repeats == "redraw" or (repeats == "discrete" and self._whole)
        self._newer: set[int] = set()
        self._older: set[int] = set()
        margin = coding.integer / 2
        self._context = coding.context(rng)
        self._box = Context(coding.lower - margin, coding.upper + margin, rng)
        self.alters_children = self._whole or self._redraw or space._repair is not None

    def sample(self, sampling: Sampling, count: int) -> Floats:
        return self._finished(self._drawn(sampling, count))

    def children(self, columns: Floats) -> Floats:
        whole = self._context.rounded(columns) if self._whole else columns.copy()
        return self._finished(whole)

    def given(self, columns: Floats, evaluated: bool) -> Floats:
        """A user's starting rows, which may repeat. Those that have no values yet are repaired."""
        columns = columns.copy()
        for point in columns:
            if not (evaluated or self._repair(point)):
                raise InputError(f"repair gave NaN for the starting row {point.tolist()}")
            if self._redraw:
                self._is_new(point)
        return floats(columns)

    def _drawn(self, sampling: Sampling, count: int) -> Floats:
        box, shape = self._box, (count, len(self._box.lower))
        columns = valid_points(
            sampling, sampling.sample(count, box) if count else np.empty(shape), shape
        )
        if ((columns < box.lower) | (columns > box.upper)).any():
            raise ComponentError(f"{type(sampling).__name__} returned a point outside the bounds")
        return self._coding.nearest(columns)

    def _finished(self, columns: Floats) -> Floats:
        for point in columns if self._redraw or self._space._repair else ():
            if not (repaired := self._repair(point)) or (self._redraw and not self._is_new(point)):
                self._draw_again(point, repaired)
        return floats(columns)

    def _draw_again(self, point: Floats, usable: bool) -> None:
        """Try its neighbours, then a random walk, then anywhere. If all are known, it repeats."""
        if usable and len(self._newer) >= self._coding.points:
            return
        trial = point.copy()
        for attempt in range(NEAR + WANDERING + ANYWHERE):
            if attempt < NEAR + WANDERING and self._coding.points > 1:
                trial = point.copy() if attempt < NEAR else trial
                self._coding.nudge(trial, self._rng)
            else:
                trial = self._drawn(Uniform(), 1)[0]
            if self._repair(trial) and (
                (new := not self._redraw or self._is_new(trial)) or not usable
            ):
                point[:], usable = trial, True
                if new:
                    return
        if not usable:
            raise InputError(
                f"repair gave NaN for {point.tolist()}, and for every point tried next"
            )

    def _is_new(self, point: Floats) -> bool:
        """Remembers it too."""
        key = hash((point + 0.0).tobytes())  # the sum makes -0.0 into 0.0
        if key in self._newer or key in self._older:
            return False
        if len(self._newer) >= REMEMBERED:
            self._older, self._newer = self._newer, set()
        self._newer.add(key)
        return True

    def _repair(self, point: Floats) -> bool:
        """In place. False if the repair gives NaN, as dividing by a sum of 0 does."""
        space, coding = self._space, self._coding
        if space._repair is None:
            return True
        before = coding.decode(point[None])
        try:
            with np.errstate(all="ignore"):
                after = space._repair(space._points(before)[0])
        except ZeroDivisionError:
            return False
        except Exception as error:
            failure = EvaluationError(f"repair raised {error!r} at x = {space._points(before)[0]}")
            failure.x = space._points(before)[0]
            raise failure from error
        try:
            x = space._rows([after]) if space._variables else as_numbers(after, "point")[None]
            if np.isnan(x).any():
                return False
            if x.shape == before.shape:  # rounding may have put it just outside
                inside = np.clip(x, space.lower, space.upper)
                x = np.where(abs(x - inside) <= 1e-12 * (space.upper - space.lower), inside, x)
            space._check_rows(x)
        except InputError as error:
            raise InputError(f"repair must return a point of the space: {error}") from None
        point[:] = np.clip(coding.encode(x)[0], coding.lower, coding.upper)
        return True
