"""The events' outcome, on cases worked by hand."""

import numpy as np

from moea_kit._trials.events import Added, Asked, Told
from moea_kit._trials.state import State, Status, parts_of
from moea_kit._trials.trials import NO_ID, Trials


def points(*numbers, told=False):
    x = np.array(numbers, float)[:, None]
    return Trials(x, list(numbers), np.hstack([x, -x]) if told else None)


def state_of(*events):
    state = State()
    state.take(events)
    assert state.seen == len(events)
    return state


def test_ids_count_asked_points_and_rows_with_values_as_they_came():
    rows = Trials(np.array([[7.0], [8.0], [9.0]]), f=np.array([[1, 2], [np.nan] * 2, [3, 4]]))
    state = state_of(Asked(points(0, 1)), Added(rows), Asked(points(2)), Told(points(1, told=True)))
    found = [(t.id, t.number, t.x[0], t.status is Status.PENDING) for t in state.trials]
    assert found == [
        (0, 0, 0, True),
        (1, 1, 1, False),
        (2, None, 7, False),
        (3, None, 9, False),
        (NO_ID, None, 8, False),
        (4, 2, 2, True),
    ]
    assert (state.asked, list(state.pending)) == (3, [0, 2])
    assert [t.source.f[t.row].tolist() for t in state.added[:2]] == [[1, 2], [3, 4]]


def test_evaluations_may_come_in_any_order_and_with_gaps():
    state = state_of(Told(points(4, 1, told=True)), Told(points(2, told=True)))
    assert (state.asked, state.pending) == (5, {})
    parts = parts_of(state.by_number[number] for number in (1, 4, 2))
    assert [part.f[:, 0].tolist() for part in parts] == [[1, 4], [2]]
