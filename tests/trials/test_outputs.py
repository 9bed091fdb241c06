import numpy as np
import pytest

import moea_kit as mk
from moea_kit._search import batch
from moea_kit._trials.outputs import Outputs
from moea_kit._trials.trials import Trials


def outputs_of(**options):
    return Outputs(mk.Space(0, [1], **options))


def evaluated(outputs, f, g=None, extras=None):
    """The x of each point is its row's number."""
    rows = np.arange(len(f))
    points = mk.Offspring(rows[:, None] * 1.0, rows)
    g = None if g is None else np.array(g, float)
    told = outputs.checked(Trials(points.x, rows, np.array(f, float), g, extras))
    return batch.evaluated(points, told, outputs.signs)


def test_maximised_objectives_are_negated_and_violation_sums_the_positive_constraints():
    outputs = outputs_of(maximize=[1])
    points = evaluated(outputs, [[1, 2], [3, -4]], [[0.5, -9, 2], [-1, 0, -np.inf]])
    assert points.f.tolist() == [[1, -2], [3, 4]]
    assert points.violation.tolist() == [2.5, 0]
    assert outputs.flipped(points.f).tolist() == [[1, 2], [3, -4]]


def test_components_cannot_write_to_the_values():
    points = evaluated(outputs_of(), [[1, 2]], [[3]])
    assert not any(array.flags.writeable for array in (points.f, points.g, points.violation))


def test_a_point_fails_by_any_objective_or_constraint_and_takes_its_extras_along():
    f = [[1, 2], [np.nan, 2], [1, -np.inf], [1, 2], [1, 2], [5, 6]]
    g = [0, 0, 0, np.nan, np.inf, 7]
    points = evaluated(outputs_of(), f, g, [{"row": row} for row in range(6)])
    assert points.x.tolist() == [[0], [5]] and points.g.tolist() == [[0], [7]]
    (extras,) = points.data.values()
    assert extras.tolist() == [{"row": 0}, {"row": 5}]


@pytest.mark.parametrize(
    ("shape", "message", "advises"),
    [
        ((3,), r"\(3, m\), one row per point, but got \(3,\)", True),
        ((3, 1), r"m from 2 to the limit of 100, but got \(3, 1\)", True),
        ((3, 101), r"m from 2 to the limit of 100, but got \(3, 101\)", False),
        ((2,), r"\(3, m\), one row per point, but got \(2,\)", False),
        ((2, 3), r"\(3, m\), one row per point, but got \(2, 3\)", False),
    ],
)
def test_a_wrong_shape_is_named_and_nothing_is_learned_from_it(shape, message, advises):
    outputs = outputs_of()
    with pytest.raises(mk.InputError, match=message) as caught:
        outputs.checked(Trials(np.ones((3, 1)), f=np.ones(shape)))
    assert str(caught.value).endswith(f"{shape}") != advises
    assert evaluated(outputs, np.ones((3, 100))).f.shape == (3, 100)


def test_names_fix_the_number_of_objectives():
    with pytest.raises(mk.InputError, match=r"\(3, 2\), one row per point, but got \(3,\)$"):
        outputs_of(objective_names=["a", "b"]).checked(Trials(np.ones((3, 1)), f=np.ones(3)))


@pytest.mark.parametrize(("first", "later"), [(None, [[1]]), ([[1]], None), ([[1]], [[1, 2]])])
def test_the_first_usable_point_fixes_the_numbers_of_objectives_and_constraints(first, later):
    outputs = outputs_of()
    evaluated(outputs, [[np.nan, 2]], [[1, 2, 3]])
    evaluated(outputs, [[1, 2]], first)
    with pytest.raises(mk.InputError, match="expected constraints of shape"):
        evaluated(outputs, [[1, 2]], later)
    with pytest.raises(mk.InputError, match=r"shape \(1, 2\).*\(1, 3\)"):
        evaluated(outputs, [[1, 2, 3]], first)
    assert len(evaluated(outputs, [[np.nan, 2]], later).x) == 0
    assert len(evaluated(outputs, [[1, 2]], first).x) == 1


def test_one_number_is_not_the_constraints_of_a_batch():
    with pytest.raises(mk.InputError, match=r"shape \(2, 1\), but got \(\)"):
        evaluated(outputs_of(), [[1, 2], [3, 4]], 0)
