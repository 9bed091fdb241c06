"""The kinds of variable. Each turns its values into numbers, and back."""

from .forms import (
    Variable,
    as_cell,
    as_value,
    columns_of,
    described,
    from_description,
    labelled,
    width_of,
)
from .grid import Grid
from .listed import Choice, Permutation
from .numeric import Binary, Integer, Real, grid_of
from .options import UNWRITABLE, Cell

__all__ = [
    "UNWRITABLE",
    "Binary",
    "Cell",
    "Choice",
    "Grid",
    "Integer",
    "Permutation",
    "Real",
    "Variable",
    "as_cell",
    "as_value",
    "columns_of",
    "described",
    "from_description",
    "grid_of",
    "labelled",
    "width_of",
]
