"""What a run's result is taken from: the population, unless components supply it."""

from collections.abc import Sequence

from .. import hooks, pareto
from .._core.arguments import check_values
from .._core.errors import ComponentError
from .._core.values import Context, Population
from ..hooks._abilities import Abilities
from ..hooks._finding import owners, with_parts


class ResultSource:
    """If a wrapper has several parts, the points that one supplies are added to the population."""

    def __init__(self, components: Sequence[Abilities]) -> None:
        self._suppliers = [supply for each in components for supply in each.supply_result]
        self.includes_population = any(map(_has_supplier_with_siblings, components))

    def points(self, population: Population, context: Context) -> Population:
        if not self._suppliers:
            return population
        parts: list[Population] = [supply(population) for supply in self._suppliers]
        for part in parts:
            if not isinstance(part, Population):
                raise ComponentError(
                    f"supply_result returned {type(part).__name__}, not a Population"
                )
            check_values(part, context)
        if not self.includes_population:
            return parts[0].join(*parts[1:]) if len(parts) > 1 else parts[0]
        pool = population.join(*parts)
        best = pool.take(pareto.front(pool.f, pool.violation))
        return best.take(pareto.thin(best.f, max(map(len, [population, *parts]))))


def _has_supplier_with_siblings(abilities: Abilities) -> bool:
    if not abilities.supply_result:
        return False
    suppliers = owners(abilities.parts[0], "supply_result")
    within = {id(part) for supplier in suppliers for part in with_parts(supplier)}
    wrappers = [each for each in abilities.parts if id(each) not in within]
    return any(
        sum(hasattr(part, "vary") or hasattr(part, "select") for part in hooks.parts(wrapper)) > 1
        for wrapper in wrappers
    )
