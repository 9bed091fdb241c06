"""The kinds of variable whose value is a number or a flag."""

import math
from dataclasses import dataclass, field
from numbers import Real as Number
from typing import Any

import numpy as np

from ..errors import InputError
from .grid import Grid

_TRUTH = {"true": 1, "false": 0, "yes": 1, "no": 0, "y": 1, "n": 0}
_FINEST = 1e-13  # of the bounds' size: a float could not tell smaller steps apart


@dataclass(frozen=True)
class Real:
    """A float from `low` to `high`.

    With `log`, every decade is searched alike. With a `step`, it is one of low, low + step and so
    on, up to `high`.
    """

    low: float
    high: float
    log: bool = False
    step: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        _check_range(self)
        if self.step is not None:
            for name, number in vars(self).items():
                if isinstance(number, np.float32):  # its 0.1 is 0.100000001 as a float
                    object.__setattr__(self, name, float(str(number)))
            _check_step(self, self.step)

    def _value(self, number: float) -> Any:
        return number

    def _number(self, value: Any) -> float:
        return _as_float(value)


@dataclass(frozen=True)
class Integer:
    """An int from `low` to `high`, both included.

    With `log`, every decade is searched alike. With a `step`, it is one of low, low + step and so
    on, up to `high`.
    """

    low: int
    high: int
    log: bool = field(default=False, kw_only=True)
    step: int = field(default=1, kw_only=True)

    def __post_init__(self) -> None:
        _check_range(self)
        if self.low % 1 or self.high % 1 or max(-self.low, self.high) > 2**52:
            raise InputError(f"{self}: the bounds must be whole numbers, within 2**52")
        if self.step != 1 or (self.log and self.low < self.high):
            _check_step(self, self.step)
            if self.step % 1:
                raise InputError(f"{self}: the step must be a whole number; a Real takes any")

    def _value(self, number: float) -> Any:
        return int(number)

    def _number(self, value: Any) -> float:
        return _as_float(value)


@dataclass(frozen=True)
class Binary:
    """False or True. It takes no arguments."""

    low: int = field(default=0, init=False, repr=False)
    high: int = field(default=1, init=False, repr=False)

    def _value(self, number: float) -> Any:
        return bool(number)

    def _number(self, value: Any) -> float:
        return _as_float(_TRUTH.get(str(value).strip().casefold(), value))


def grid_of(variable: object) -> Grid | None:
    """None unless it has a step or, being an integer, a log scale."""
    if isinstance(variable, Real) and variable.step is not None:
        return Grid(variable.low, variable.high, variable.step)
    if isinstance(variable, Integer) and (variable.step != 1 or variable.log):
        return Grid(variable.low, variable.high, variable.step)
    return None


def float_or_none(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _check_range(variable: Real | Integer) -> None:
    ends = variable.low, variable.high
    if not all(isinstance(end, Number) and math.isfinite(end) for end in ends):
        raise InputError(f"{variable}: the bounds must be finite numbers")
    if variable.low > variable.high:
        raise InputError(f"{variable}: the lower is above the upper")
    if variable.log and variable.low <= 0:
        raise InputError(f"{variable}: a log scale needs a `low` above 0")


def _check_step(variable: Real | Integer, step: Any) -> None:
    if not isinstance(step, Number) or isinstance(step, bool) or not 0 < float(step) < math.inf:
        raise InputError(f"{variable}: the step must be a number above 0")
    if Grid(variable.low, variable.high, float(step)).last < 1:
        raise InputError(f"{variable}: the step is wider than the range")
    if float(step) < _FINEST * max(-variable.low, variable.high):
        raise InputError(f"{variable}: steps of {step:g} are too small for numbers of this size")


def _as_float(value: Any) -> float:
    if (number := float_or_none(value)) is None:
        raise InputError(f"{value!r:.60} is not a number")
    return number
