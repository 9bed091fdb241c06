"""The values that components exchange. Their arrays are read-only copies."""

from .arrays import Bools, Floats, Ints, count_to, floats, frozen, ints, no_columns, no_pools, zeros
from .context import Context
from .indices import within
from .points import EXTRAS, Offspring, Population, joined, offspring_of, population_of
from .replacements import Replacements, replacements_of
from .structure import Structure, partition, single_group

__all__ = [
    "EXTRAS", "Bools", "Context", "Floats", "Ints", "Offspring", "Population", "Replacements",
    "Structure", "count_to", "floats", "frozen", "ints", "joined", "no_columns", "no_pools",
    "offspring_of",
    "partition", "population_of", "replacements_of", "single_group", "within", "zeros",
]  # fmt: skip
