"""The length of a component's schedule."""

from .values import Context

DEFAULT_GENERATIONS = 300


def horizon_of(own: int | None, context: Context) -> int:
    """In generations: a component's own setting, or else the run's budget."""
    return own or context.horizon or DEFAULT_GENERATIONS
