import moocore
import pytest

import moea_kit as mk
from moea_kit._files.fronts import read_front
from moea_kit._files.runs import read_runs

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


NAMINGS = [None, ["f1", "f2"], ["cost", "mass"]]


@pytest.mark.parametrize("names", NAMINGS)
@pytest.mark.parametrize(
    "text",
    [
        "f2 (kg),f1 (m)\n1,2",
        "f2 / kg,f1 / m\n1,2",
        "F2 [kg];F1 [m]\n1;2",
        "f1 (kg),f0 (m)\n1,2",
        "# f2 (kg),f1 (m)\n1,2",
        "x1 (m),f2(kg),note,f1\n9,1,good,2",
        "f2 (kg),f1 (m),violation\n1,2,0\n0,0,1",
    ],
)
def test_numbered_objectives_are_read_by_name_whatever_their_units_and_case(text, names):
    assert read_front(write("front.csv", text), names).tolist() == [[2, 1]]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        *(
            (header, names)
            for header in ("obj2,obj1", "f_2,f_1", "f2_kg,f1_m", "y_1,y_0")
            for names in NAMINGS
        ),
        ("f2,other", None),
        ("f3,f2", None),
        ("Objective 2 (kg),Objective 1 (m)", None),
        ("s1_mpa,s2_mpa", ["s2", "s1"]),
        ("mass_kg,cost_eur", ["cost", "mass"]),
        ("totalMass,price", ["cost", "mass"]),
        ("f1 (mass),f2 (cost)", ["cost", "mass"]),
    ],
)
def test_a_header_that_suggests_another_order_is_refused(header, names):
    with pytest.raises(mk.InputError, match=r"front\.csv.*(another|should be)"):
        read_front(write("front.csv", f"{header}\n1,2"), names)


@pytest.mark.parametrize("header", ["obj1,obj2", "f_0,f_1", "f1_m,f2_kg", "co2,pm1"])
def test_a_header_that_agrees_with_the_order_is_read_in_it(header):
    assert read_front(write("front.csv", f"{header}\n1,2"), None).tolist() == [[1, 2]]


def test_the_letter_of_numbered_columns_is_not_taken_for_a_name():
    assert read_front(write("front.csv", "x0,x1\n1,2"), ["x", "y"]).tolist() == [[1, 2]]


@pytest.mark.parametrize("title", ["# f2 (kg) f1 (m)", "# obj2 obj1", "# columns: f2, f1"])
def test_a_comment_that_suggests_another_order_draws_a_warning(title):
    with pytest.warns(mk.RunWarning, match="is not read as a header"):
        read_front(write("front.dat", f"{title}\n1 2"), None)


def test_infeasible_rows_are_left_out():
    path = write("front.csv", "f1,f2,violation\n1,2,0\n3,4,0.1\n5,6,-1")
    assert read_front(path, None).tolist() == [[1, 2], [5, 6]]


def runs(text):
    return [run.f.tolist() for run in read_runs(write("runs.dat", text), None)]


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
