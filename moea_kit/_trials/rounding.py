"""Which points a row may stand for, once a sheet has rounded it."""

from decimal import Decimal

import numpy as np

from .._core.designs import Designs
from .._core.values import Floats, Ints

MAX_ROUNDING = (
    0.01  # of a variable's range: a cell that is further than this from a point is another
)
FIFTEEN_DIGITS = 2e-14  # spreadsheets keep no more, and some cut off the rest
SINGLE_PRECISION = 2e-7


def by_column(x: Floats) -> Floats:
    """Each cell's greatest error, if its whole column has one number of decimals or of digits."""
    last, digits = _places(x)
    decimals = np.where(x == 0, 0, last).min(axis=0)
    significant = np.where(x == 0, decimals, last + digits - digits.max(axis=0))
    return np.asarray(10.0 ** np.maximum(decimals, significant) / 2 + FIFTEEN_DIGITS * abs(x))


def tolerances(x: Floats, designs: Designs) -> list[Floats]:
    """How far each cell may be from its point: by its column's precision, and then by its own."""
    by_cell = 10.0 ** _places(x)[0] / 2 + SINGLE_PRECISION * abs(x)
    return [np.minimum(each, _limits(x, designs)) for each in (by_column(x), by_cell)]


def by_decimals(x: Floats, designs: Designs) -> Floats:
    """As by its own precision, except that 100 is taken to have three digits."""
    return np.asarray(np.minimum(tolerances(x, designs)[-1], 0.5 + SINGLE_PRECISION * abs(x)))


def has_any_of(x: Floats, points: Floats, designs: Designs) -> bool:
    """Whether some row of `x` may be one of a few `points`, rounded."""
    limits = _limits(x, designs)
    for point in points:
        close = x[(abs(x - point) <= limits).all(axis=1)]
        if len(close) and (abs(close - point) <= tolerances(close, designs)[-1]).all(axis=1).any():
            return True
    return False


def _limits(x: Floats, designs: Designs) -> Floats:
    most = np.tile(MAX_ROUNDING * (designs.upper - designs.lower), (len(x), 1))
    for kind, j in zip(designs.kinds.values(), designs.columns, strict=True):
        if getattr(kind, "log", False):
            most[:, j] = abs(x[:, j]) * ((designs.upper[j] / designs.lower[j]) ** MAX_ROUNDING - 1)
    for j, grid in designs.grids.items():
        most[:, j] = np.minimum(most[:, j], 0.49 * grid.step)
    return np.where(designs.integer, 0, np.maximum(most, FIFTEEN_DIGITS * abs(x)))


def _places(x: Floats) -> tuple[Ints, Ints]:
    """The power of ten of each number's last digit, and how many digits it has."""
    finite = np.where(np.isfinite(x), x, 0).ravel().tolist()
    forms = [Decimal(repr(number)).normalize().as_tuple() for number in finite]
    last = np.reshape([form.exponent for form in forms], x.shape)
    return last, np.reshape([len(form.digits) for form in forms], x.shape)
