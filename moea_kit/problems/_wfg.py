"""The WFG suite (Huband, Hingston, Barone and While, 2006)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from typing_extensions import Doc

from .._core.errors import SettingError
from .._core.settings import Count
from .._core.values import Floats
from . import _wfg_parts as parts
from ._benchmark import Benchmark, Objectives, columns
from ._fronts import Gaps, even_front


@dataclass
class _WFG(Benchmark):
    n_objectives: Objectives = 2
    k: Annotated[Count | Literal["usual"], Doc("position variables; usually 2 (m - 1)")] = "usual"
    l: Annotated[Count, Doc("distance variables")] = 28

    _number: ClassVar[int]
    _shape: ClassVar[int] = parts.CONCAVE

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.n_objectives
        if self.k == "usual":
            self.k = 2 * (m - 1)
        k = self._k = self.k
        if k % (m - 1):
            raise SettingError("k", f"must be a multiple of n_objectives - 1 = {m - 1}, not {k}")
        if self._number in (2, 3) and self.l % 2:
            raise SettingError("l", f"must be even in WFG{self._number}, not {self.l}")
        upper = 2 * np.arange(1, k + self.l + 1)
        self._set_bounds(np.zeros(len(upper)), upper)
        self._set_reference_point(2 * np.arange(1, m + 1) + 1)

    def _objectives(self, x: Floats) -> Floats:
        return parts.objectives(x, self._number, self._k, self.n_objectives, self._shape)

    def _front(self, points: int) -> Floats | None:
        def surface(position: Floats) -> Floats:
            return parts.surface(np.ascontiguousarray(position), self._shape)

        gaps = Gaps(lambda x1: surface(columns(x1))[:, -1])
        return even_front(surface, self.n_objectives - 1, points, gaps)


class WFG1(_WFG):
    """Strongly biased, with a flat region; a partly convex, partly concave front."""

    _number = 1
    _shape = parts.CONVEX_MIXED


class WFG2(_WFG):
    """Not separable; a front in six pieces."""

    _number = 2
    _shape = parts.CONVEX_DISCONNECTED


class WFG3(_WFG):
    """Not separable; a straight front for two objectives."""

    _number = 3
    _shape = parts.LINEAR

    def _front(self, points: int) -> Floats | None:
        # Beyond two objectives the line that was intended is only a part of the front.
        if self.n_objectives > 2:
            return None
        return super()._front(points)


class WFG4(_WFG):
    """Multimodal; a concave front."""

    _number = 4


class WFG5(_WFG):
    """Deceptive; a concave front."""

    _number = 5


class WFG6(_WFG):
    """Not separable; a concave front."""

    _number = 6


class WFG7(_WFG):
    """Position depends on distance; a concave front."""

    _number = 7


class WFG8(_WFG):
    """Distance depends on position; a concave front."""

    _number = 8


class WFG9(_WFG):
    """Multimodal, deceptive, biased and not separable; a concave front."""

    _number = 9
