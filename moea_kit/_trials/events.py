"""What can happen to the table. Its whole state follows from these events, taken in order."""

from dataclasses import dataclass
from typing import Any

from .trials import Trials


@dataclass(slots=True)
class Asked:
    """`limit` and `count` are the arguments of `ask`."""

    trials: Trials
    limit: int | None = None
    count: int | None = None


@dataclass(slots=True)
class Told:
    trials: Trials


@dataclass(slots=True)
class Evaluated:
    """Trials that `minimize` asked for and was told, by number. Its log does not say how."""

    trials: Trials


@dataclass(slots=True)
class Added:
    """A user's own rows. Those with no values are to be asked for."""

    trials: Trials


@dataclass(slots=True)
class Corrected:
    """Trials take other settings or values than they had, or than they were asked for with.

    `told` are found by their numbers. `added` are a user's own rows, found by their ids; one that
    has none is a new trial.
    """

    told: Trials
    added: Trials


@dataclass(slots=True)
class Cancelled:
    ids: list[int]


@dataclass(slots=True)
class Restart:
    """The search is warm-started from all the earlier events, with these `settings`.

    `trials` are those that are pending. Some may be on no other line, if `minimize` asked for them,
    and some may have failed before.
    """

    settings: dict[str, Any]
    trials: Trials | None = None


Event = Asked | Told | Evaluated | Added | Corrected | Cancelled | Restart
