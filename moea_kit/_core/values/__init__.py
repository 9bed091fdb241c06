"""The values that components exchange. Their arrays are read-only copies."""

from .arrays import (
    Bools,
    Floats,
    Ints,
    constant,
    count_to,
    floats,
    frozen,
    ints,
    no_columns,
    no_pools,
    set_writeable,
    zeros,
)
from .context import Context
from .kernels import children_in_range, within
from .offspring import Offspring, moved_to, offspring_of, places_from
from .origins import Maker, maker_of
from .population import Population, joined
from .replacements import Replacements, check_pairs, replacements_of
from .rows import EXTRAS, is_finite, is_valid
from .structure import Structure, partition, single_group

__all__ = [
    "EXTRAS",
    "Bools",
    "Context",
    "Floats",
    "Ints",
    "Maker",
    "Offspring",
    "Population",
    "Replacements",
    "Structure",
    "check_pairs",
    "children_in_range",
    "constant",
    "count_to",
    "floats",
    "frozen",
    "ints",
    "is_finite",
    "is_valid",
    "joined",
    "maker_of",
    "moved_to",
    "no_columns",
    "no_pools",
    "offspring_of",
    "partition",
    "places_from",
    "replacements_of",
    "set_writeable",
    "single_group",
    "within",
    "zeros",
]
