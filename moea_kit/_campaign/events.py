"""What can happen in a campaign. Its whole state follows from these, taken in order."""

from typing import Any, NamedTuple

from .._core.values import Floats
from .._evaluation.values import Values
from .._search.initial import Initial


class Request(NamedTuple):
    """The arguments of `ask`, of which at most one is given."""

    limit: int | None = None
    exactly: int | None = None


class Asked(NamedTuple):
    """Points are numbered from 0, in the order in which they are asked for."""

    request: Request
    x: Floats


class Told(NamedTuple):
    """The values of the pending points `x`, which have these `numbers`."""

    numbers: list[int]
    x: Floats
    values: Values


class Added(NamedTuple):
    rows: Initial


class Restart(NamedTuple):
    """The search is warm-started from all the earlier events, with these `settings`."""

    settings: dict[str, Any]


Event = Asked | Told | Added | Restart
