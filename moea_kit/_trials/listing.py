"""All the trials as columns, by their ids, for a result and for `trials()`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._result.trials import CANCELLED, DONE, FAILED, PENDING
from .events import Event
from .outputs import Outputs
from .state import State, Status, parts_of
from .trials import concatenated


def listed_trials(
    events: Sequence[Event], designs: Designs, outputs: Outputs, with_pending: bool
) -> dict[str, Any]:
    by_id = sorted(State(events).by_id.items())
    trials = [trial for _, trial in by_id if with_pending or trial.status is not Status.PENDING]
    if not trials:
        return {}
    parts = [part if part.numbers else outputs.with_constraints(part) for part in parts_of(trials)]
    if any(part.violation is not None for part in parts):
        parts = [part.with_violation() if part.numbers else part for part in parts]
    rows = concatenated(parts)
    violation, is_usable = rows.known_violation(), rows.usable()
    if violation is not None:  # a user's own rows may lack it, and have not failed for that
        is_usable &= (violation < np.inf) | np.array([trial.number is None for trial in trials])
    states = np.where(is_usable, DONE, FAILED).astype(np.int8)
    states[[trial.status is Status.PENDING for trial in trials]] = PENDING
    states[[trial.status is Status.CANCELLED for trial in trials]] = CANCELLED
    columns = {"x": rows.x, "f": rows.f, "g": rows.g, "violation": violation, "extras": rows.extras}
    ids = np.array([trial.id for trial in trials])
    return columns | {"id": ids, "state": states, "outside": ~designs.contains(rows.x)}
