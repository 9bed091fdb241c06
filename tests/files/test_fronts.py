import moocore
import pytest

import moea_kit as mk
from moea_kit._files.fronts import read_front, read_runs

from support import write


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        ("x,mass,cost\n9,1,2", ["cost", "mass"], [[2, 1]]),
        ("f1,f2,mass,cost\n8,9,1,2", ["cost", "mass"], [[2, 1]]),
        ("x,f2,f1\n9,1,2", ["cost", "mass"], [[2, 1]]),
        ("x,f2,f1\n9,1,2", None, [[2, 1]]),
        ("f1,other\n1,2", None, [[1, 2]]),
        ("1 2 3", ["cost", "mass"], [[1, 2, 3]]),
    ],
)
def test_objectives_are_the_named_columns_or_f1_f2_or_all(text, names, expected):
    assert read_front(write("front.csv", text), names).tolist() == expected


def test_infeasible_rows_are_left_out():
    path = write("front.csv", "f1,f2,violation\n1,2,0\n3,4,0.1\n5,6,-1")
    assert read_front(path, None).tolist() == [[1, 2], [5, 6]]


def runs(text):
    return [run.tolist() for run in read_runs(write("runs.dat", text), None)]


@pytest.mark.parametrize(
    "text", ["1 2\n", "1 2\n2 1\n", "# first\n1 2\n2 1\n\n3 4\n# third\n5 6\n6 5\n\n"]
)
def test_runs_are_divided_as_moocore_divides_them(text):
    found = runs(text)
    rows = [[*row, number] for number, run in enumerate(found, 1) for row in run]
    assert rows == moocore.read_datasets("runs.dat").tolist()


def test_a_gap_under_a_header_may_be_a_stray_row():
    with pytest.warns(mk.RunWarning, match="runs.dat: .*into 2 runs; if it is one"):
        found = runs("f1,f2,violation\n1,2,1\n2,1,0\n\n0.5,3,0\n")
    assert found == [[[2, 1]], [[0.5, 3]]]


def test_a_header_without_gaps_is_one_run():
    assert runs("f1,f2\n1,2\n2,1\n") == [[[1, 2], [2, 1]]]


def test_a_double_spaced_file_is_one_run():
    with pytest.warns(mk.RunWarning, match="read as one run, not as 3"):
        assert runs("1 2\n\n2 1\n\n3 0\n") == [[[1, 2], [2, 1], [3, 0]]]
