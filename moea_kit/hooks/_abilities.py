"""What a component can do beyond its protocol, looked up once."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from .._core.values import Context, Floats, Population
from ._finding import method_of, owners, rows_follow_weights, with_parts
from ._initial_data import InitialData
from ._observing import Observe, observer


@dataclass(frozen=True)
class Abilities:
    """The hooks of a component and its parts. `moea_kit.hooks` says what each one means."""

    parts: list[Any]  # the component, and then all that it holds, with the outermost first

    # The component's own method or, if it has none, those of the outermost parts that do.
    observe_start: list[Callable[[Population, Context], None]]
    observe_failed_start: list[Callable[[Floats, Context], None]]
    observe_added: list[Callable[[Population, Context], None]]
    observe_pending: list[Callable[[Floats, Floats, Context], None]]
    supply_result: list[Callable[[Population], Population]]
    result_warning: list[Callable[[], str | None]]
    memory_needed: list[Callable[[int, Context], float]]
    needs_rows_to_follow_weights: bool

    # From every part, however deep.
    initial_data: InitialData
    needs_progress: bool
    slow_steps: bool
    habits: set[str]
    with_preference: list[Any]  # the parts that aim at one part of the front
    ignoring_preference: list[Any]  # the wrappers that say that they do not

    # From the component alone.
    settings_warning: Callable[[Collection[str]], str | None] | None
    acts_on: str

    @cached_property
    def observe(self) -> Observe | None:
        """Read it before the first `vary`, since the parts' children are marked from then on."""
        return observer(self.parts[0])

    @cached_property
    def rows_follow_weights(self) -> bool:
        return rows_follow_weights(self.parts[0])

    def row_weights(self) -> ArrayLike | None:
        """The present weights of the outermost part that has any. They may come and change."""
        for part in self.parts:
            weights: ArrayLike | None = getattr(part, "row_weights", None)
            if weights is not None:
                return weights
        return None


def abilities_of(component: object) -> Abilities:
    """Raises a `ComponentError` for an attribute that has a hook's name and cannot be called."""
    parts = with_parts(component)

    def values(hook: str) -> list[Any]:
        return [getattr(part, hook, None) for part in parts]

    def outermost(hook: str) -> list[Any]:
        return owners(component, hook) if any(v is not None for v in values(hook)) else []

    def methods(hook: str) -> list[Any]:
        return [method_of(owner, hook) for owner in outermost(hook)]

    methods("observe")
    for part in parts:
        method_of(part, "diagnostics")
    preferences = list(zip(parts, values("has_preference"), strict=True))
    starters = zip(parts, values("initial_data"), strict=True)
    habits = [each for each in values("habits") if isinstance(each, list | tuple | set)]
    return Abilities(
        parts=parts,
        observe_start=methods("observe_start"),
        observe_failed_start=methods("observe_failed_start"),
        observe_added=methods("observe_added"),
        observe_pending=methods("observe_pending"),
        supply_result=methods("supply_result"),
        result_warning=methods("result_warning"),
        memory_needed=methods("memory_needed"),
        needs_rows_to_follow_weights=any(
            owner.needs_rows_to_follow_weights
            for owner in outermost("needs_rows_to_follow_weights")
        ),
        initial_data=InitialData([part for part, hook in starters if callable(hook)]),
        needs_progress=any(values("needs_progress")),
        slow_steps=any(values("slow_steps")),
        habits={name for names in habits for name in names if isinstance(name, str)},
        with_preference=[part for part, preference in preferences if preference],
        ignoring_preference=[part for part, preference in preferences if preference is False],
        settings_warning=method_of(component, "settings_warning"),
        acts_on=str(getattr(component, "acts_on", "any")),
    )
