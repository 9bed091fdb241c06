import numpy as np
import pytest

from moea_kit._statistics.table import table_of, tied

from made_up import samples_of, table_from

NAN, INF = np.nan, np.inf


def test_rounding_error_is_0_and_ties():
    table = table_from(samples_of(a=[[5.7e-17, 0.1 + 0.2, INF]], b=[[1.9e-17, 0.3, INF]]))
    assert table.scores["p1", "a"].tolist() == table.scores["p1", "b"].tolist() == [0, 0.3, INF]
    assert table.originals == {"a": "a", "b": "a"}


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_scores_in_any_unit_stay_apart(unit):
    samples = samples_of(a=[unit * np.array([1, 1 + 1e-9, 1e-9])])
    assert table_from(samples).scores["p1", "a"].tolist() == samples["p1", "a"].tolist()


def test_a_known_error_is_absolute():
    samples = samples_of(a=[[1e-7, 2, 2 + 1e-7, 3]], b=[None, [1e-7, 2]])
    table = table_of(samples, {}, 1, {"p1": 1e-6})
    assert [row.tolist() for row in table.scores.values()] == [[0, 2, 2, 3], [1e-7, 2]]


def test_ties_leave_the_order_and_what_is_no_number():
    assert tied(np.array([2, NAN, -1e-20, -INF, 2 - 1e-15]), 1e-18) == pytest.approx(
        [2, NAN, 0, -INF, 2], nan_ok=True
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_failed_run_is_the_worst_and_an_unscored_one_is_not_counted(sign):
    cell = "p", "a"
    table = table_of({cell: np.array([2, NAN, NAN])}, {cell: np.array([0, 1, 0], bool)}, sign, {})
    assert table.losses[cell] == pytest.approx([2 * sign, INF, NAN], nan_ok=True)
    assert (table.runs(*cell), table.runs("q", "a"), table.finite(*cell).tolist()) == (2, 0, [2])


def test_a_copy_has_the_same_runs_on_the_same_problems():
    table = table_from(samples_of(a=[1, 2], b=[1, 3], c=[1, None], d=[1, 3], e=[2, 1]))
    assert table.originals == {"a": "a", "b": "b", "c": "c", "d": "b", "e": "e"}
