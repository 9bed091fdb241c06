"""The values that components exchange. Their arrays are read-only copies."""

from .arrays import (
    Bools,
    Floats,
    Ints,
    as_ints,
    count_to,
    floats,
    frozen,
    ints,
    no_columns,
    no_pools,
    set_writeable,
    zeros,
)
from .choices import ChoiceColumns
from .context import Context
from .kernels import children_in_range, within
from .offspring import Offspring, mark, moved_to, offspring_of, origins
from .permutations import as_places, inverted, order_of, places_of
from .population import Population, joined
from .replacements import Replacements, check_pairs, replacements_of
from .rows import EXTRAS, is_finite, is_valid, violation_of
from .structure import Structure, partition, single_group

__all__ = [
    "EXTRAS",
    "Bools",
    "ChoiceColumns",
    "Context",
    "Floats",
    "Ints",
    "Offspring",
    "Population",
    "Replacements",
    "Structure",
    "as_ints",
    "as_places",
    "check_pairs",
    "children_in_range",
    "count_to",
    "floats",
    "frozen",
    "ints",
    "inverted",
    "is_finite",
    "is_valid",
    "joined",
    "mark",
    "moved_to",
    "no_columns",
    "no_pools",
    "offspring_of",
    "order_of",
    "origins",
    "partition",
    "places_of",
    "replacements_of",
    "set_writeable",
    "single_group",
    "violation_of",
    "within",
    "zeros",
]
