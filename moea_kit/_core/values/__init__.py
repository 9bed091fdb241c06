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
from .kernels import in_box, within
from .offspring import Offspring, moved_to, numbers_from, offspring_of, signed
from .population import Population, joined
from .replacements import Replacements, check_pairs, replacements_of
from .rows import EXTRAS, is_sound
from .structure import Structure, partition, single_group

__all__ = [
    "EXTRAS",
    "Bools",
    "Context",
    "Floats",
    "Ints",
    "Offspring",
    "Population",
    "Replacements",
    "Structure",
    "check_pairs",
    "constant",
    "count_to",
    "floats",
    "frozen",
    "in_box",
    "ints",
    "is_sound",
    "joined",
    "moved_to",
    "no_columns",
    "no_pools",
    "numbers_from",
    "offspring_of",
    "partition",
    "replacements_of",
    "set_writeable",
    "signed",
    "single_group",
    "within",
    "zeros",
]
