"""Variants that have every combination of the levels of some keys."""

from collections.abc import Iterator, Mapping
from itertools import product

from .comparisons import Pair
from .table import Table


class Factorial:
    """`settings` has each variant's level of each key.

    Attributes:
        levels: of each key that has more than one.
        distinct: those, less any level whose variants all have the scores of an earlier level's.
            Only these are averaged over, so that a copy of a level has no weight.
    """

    def __init__(self, table: Table, settings: Mapping[str, Mapping[str, str]]) -> None:
        self._settings = settings
        self.levels: dict[str, list[str]] = {}
        for key in next(iter(settings.values())):
            if len(levels := list(dict.fromkeys(own[key] for own in settings.values()))) > 1:
                self.levels[key] = levels
        self._variants = {
            tuple(own[key] for key in self.levels): variant for variant, own in settings.items()
        }
        self.distinct: dict[str, list[str]] = {}
        for key, levels in self.levels.items():
            first: dict[tuple[str | None, ...], str] = {}
            for level in levels:
                variants = self._with(self.levels | {key: [level]})
                first.setdefault(tuple(map(table.originals.get, variants)), level)
            self.distinct[key] = list(first.values())

    def at(self, levels: Mapping[str, str]) -> tuple[str, ...]:
        """The variants with these `levels` of some keys, and any distinct level of the others."""
        return self._with(self.distinct | {key: [level] for key, level in levels.items()})

    def pairs(self, baseline: str) -> Iterator[Pair]:
        """Each level of each key, against the level that the variant `baseline` has."""
        for key, levels in self.levels.items():
            usual = self._settings[baseline][key]
            for level in levels:
                if level != usual:
                    yield Pair(level, usual, self.at({key: level}), self.at({key: usual}), key)

    def _with(self, levels: Mapping[str, list[str]]) -> tuple[str, ...]:
        return tuple(self._variants[each] for each in product(*levels.values()))
