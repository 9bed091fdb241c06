"""MOEA Framework's files, in the layouts that its manual gives."""

import pytest

import moea_kit as mk
from moea_kit._files.fronts import read_front
from moea_kit._files.runs import read_runs
from moea_kit._study.plan import read_plan

from support import write

OLD = "# Problem = DTLZ2_2\n# Variables = 3\n# Objectives = 2\n"
NEW = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"


def runs(text, name="runs.set"):
    return [run.f.tolist() for run in read_runs(write(name, text), ["a", "b"])]


@pytest.mark.parametrize(
    "text",
    [
        OLD + "9 9 9 1 2\n9 0110 2,0,1 2 1\n#\n//ElapsedTime=0.2\n9 9 9 3 4\n#\n",
        OLD + "1 2\n2 1\n#\n3 4\n",
        NEW + "9 1 2 0.0\n9 2 1 0.0\n9 0 0 0.5\n#\n9 3 4 0.0\n#\n",
        "//NFE=100\n9 9 1 2\n9 9 2 1\n#\n//NFE=100\n9 9 3 4\n#\n",
        "1 2\n2 1\n#\n3 4\n#\n",
    ],
)
def test_each_entry_is_a_run_and_only_its_feasible_objectives_are_read(text):
    assert runs(text) == [[[1, 2], [2, 1]], [[3, 4]]]
    assert read_front(write("p.reference", text), ["a", "b"]).tolist() == [[1, 2], [2, 1], [3, 4]]


@pytest.mark.parametrize(
    ("definition", "kept"),
    [
        ("LessThanOrEqual(1.0)", [0, 1]),
        ("LessThan(1.0,1.0E-10)", [0]),
        ("GreaterThanOrEqual(1.0)", [1, 2]),
        ('GreaterThan("stress",1.0)', [2]),
        ("Equal(2.0)", [2]),
        ("Between(0.0,5.0)", [0, 1, 2]),
    ],
)
def test_a_constraint_is_judged_by_its_definition(definition, kept):
    text = f"{NEW}# Constraint.1.Definition={definition}\n" + "".join(
        f"9 {k} 0 {k}\n" for k in range(3)
    )
    assert runs(text) == [[[k, 0] for k in kept]]


def test_snapshots_are_one_run_and_an_empty_entry_is_a_run_with_no_feasible_point():
    text = "".join(f"//NFE={count}\n9 {count} 0\n#\n" for count in (1, 2, 3, 1, 4)) + "//NFE=4\n#\n"
    assert runs(text, "p.runtime") == [[[3, 0]], [[4, 0]], []]
    with pytest.warns(mk.RunWarning, match="6 entries are read as snapshots of 3 runs"):
        runs(text)


@pytest.mark.parametrize("row", ["9 9 1 2", "9 9 9 1 x", "9 9 9 1 nan", "9 9 9 1 2 3"])
def test_a_bad_row_is_refused_with_its_line(row):
    with pytest.raises(mk.InputError, match="line 4: expected 2 objectives"):
        runs(OLD + row)


def test_a_header_alone_is_refused():
    with pytest.raises(mk.InputError, match="and solutions"):
        runs(OLD)


@pytest.mark.parametrize("name", ["DTLZ2.3D.csv", "DTLZ2.3D.pf", "dtlz2.set", "dtlz2.reference"])
def test_fronts_are_found_under_the_names_that_other_tools_give_them(name, tmp_path):
    write(f"fronts/{name}", "1 2 3\n")
    write("fronts/dtlz2.pf" if name == "DTLZ2.3D.pf" else "fronts/other.pf", "1 2\n")
    write("fronts/DTLZ2.2D.csv", "1 2\n")
    write("fronts/DTLZ2.33D.csv", "1 2\n")
    plan = read_plan({"recipes": ["nsga2"], "problems": ["dtlz2"]}, fronts=tmp_path / "fronts")
    assert plan.problems[0].front.tolist() == [[1, 2, 3]]


def test_a_table_is_preferred_to_a_result_file_of_the_same_name(tmp_path):
    write("fronts/zdt1.pf", "1 2\n")
    write("fronts/zdt1.set", "3 4\n")
    plan = read_plan({"recipes": ["nsga2"], "problems": ["zdt1"]}, fronts=tmp_path / "fronts")
    assert plan.problems[0].front.tolist() == [[1, 2]]


@pytest.mark.parametrize("name", ["lake.reference", "La-ke.csv", "lake.2D.csv"])
def test_the_front_of_a_problem_whose_objectives_are_not_yet_counted(name, tmp_path):
    write("lake.py", "import moea_kit as mk\nlake = mk.FunctionProblem(lambda x: x, 0, [1, 1])")
    write(f"fronts/{name}", "1 2\n")
    study = {"recipes": ["nsga2"], "problems": ["lake.py:lake"]}
    assert read_plan(study, fronts=tmp_path / "fronts").problems[0].front.tolist() == [[1, 2]]
