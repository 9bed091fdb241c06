from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._study.indicators import built_in
from moea_kit._study.problems import known_set, manifest_entry, read_problem

from support import bowls, problem, write


class Beam:
    """It does not say how many objectives it has."""

    lower, upper = (0, 0, 0), (1, 1, 1)

    def evaluate(self, x):
        return bowls(x)


def beam(**attributes):
    built = Beam()
    vars(built).update(attributes)
    return built


def read(entry, folder=".", fronts=None):
    return read_problem(entry, "problems.0", Path(folder), fronts and Path(fronts))


def test_a_table_holds_the_problems_settings_and_the_studys():
    table = {"use": "ZDT-1", "n_variables": 4, "name": "small", "set": {"population": 8}}
    found = read(table)
    assert (found.name, found.use, found.n_variables) == ("small", "zdt1", 4)
    assert (found.settings, found.overrides) == ({"n_variables": 4}, {"population": 8})
    assert found.front[:, 1] == pytest.approx(1 - np.sqrt(found.front[:, 0]))
    assert found.front_source == "its analytic front" and len(table) == 4


@pytest.mark.parametrize(
    ("entry", "name"),
    [
        (Beam, "Beam"),
        (Beam(), "beam"),
        (beam(name="girder"), "girder"),
        (problem(), "bowls"),
        ("own.py:task", "task"),
        ("pymoo:zdt1", "pymoo:zdt1"),
    ],
)
def test_a_problems_default_name(entry, name):
    write("own.py", "import moea_kit as mk\ntask = mk.get_problem('zdt1')")
    assert read(entry).name == name


def test_a_problem_may_have_neither_front_nor_reference_point():
    found = read(Beam)
    assert found.front is None and found.reference_point is None and known_set(found.built) is None


def test_the_tables_front_and_reference_point_come_before_all_others():
    write("study/mine.csv", "1,2\n")
    write("fronts/glt1.csv", "3,4\n")
    found = read({"use": "glt1", "front": "mine.csv", "reference_point": [5, 6]}, "study", "fronts")
    assert (found.front.tolist(), found.front_source) == ([[1, 2]], "mine.csv")
    assert found.reference_point.tolist() == [5, 6]
    assert read(beam(reference_point=(7, 8, 9))).reference_point.tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        (["GLT1.PF", "glt1.png", "glt2.csv"], "GLT1.PF"),
        (["glt-1.dat", "glt2.csv"], "glt-1.dat"),
        (["glt-1.csv", "GLT1.pf"], "GLT1.pf"),
        (["glt1.csv", "glt1.pf"], "glt1.csv"),
    ],
)
def test_a_folder_of_fronts_is_searched_by_name(files, chosen):
    for file in files:
        write(f"fronts/{file}", "1,2\n")
    assert read("glt1", fronts="fronts").front_source == chosen


def test_a_folder_of_fronts_that_is_missing_ambiguous_or_incomplete():
    with pytest.raises(mk.InputError, match="there is no folder fronts"):
        read("glt1", fronts="fronts")
    write("fronts/glt1.pf", "1,2\n")
    write("fronts/glt1.dat", "1,2\n")
    with pytest.raises(mk.InputError, match="are both fronts for glt1"):
        read("glt1", fronts="fronts")
    with pytest.warns(mk.RunWarning, match="no front for zdt1"):
        assert read("zdt1", fronts="fronts").front_source == "its analytic front"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"name": "p"}, r"problems\.0\.use: say which problem"),
        ({"use": "zdt1", "n_variable": 4}, r"problems\.0\.n_variable: .*'n_variables'"),
        ({"use": "zdt1", "name": 4}, r"problems\.0\.name"),
        ({"use": "zdt1", "front": "three.csv"}, r"three\.csv has 3 columns, not 2"),
        ({"use": "zdt1", "front": "infeasible.csv"}, "no feasible point"),
        (beam(n_objectives=2, pareto_front=lambda: [[1, 2, 3]]), r"pareto_front\(\) has 3 col"),
        ({"use": "zdt1", "reference_point": [1, np.inf]}, "needs 2 finite numbers"),
        ({"use": Beam, "reference_point": [1, np.inf]}, "needs 2 finite numbers"),
        ({"use": Beam, "front": "three.csv", "reference_point": [1, 2]}, "needs 3 finite"),
        ({"use": beam(objective_names=list("abc")), "reference_point": [1, 2]}, "needs 3 finite"),
    ],
)
def test_bad_problems_are_refused(entry, message):
    write("three.csv", "1,2,3\n")
    write("infeasible.csv", "f1,f2,violation\n1,2,3\n")
    with pytest.raises(mk.InputError, match=message):
        read(entry)


def test_a_pareto_set_must_have_a_column_for_each_variable():
    with pytest.raises(mk.InputError, match=r"has shape \(1, 2\)"):
        known_set(beam(pareto_set=lambda: [[0, 0]]))


def test_the_manifest_has_the_pareto_set_only_for_igdx():
    found = read(beam(pareto_set=lambda: np.eye(1, 3), pareto_front=lambda: np.eye(2)))
    assert manifest_entry(found, [built_in("igdx")]) == {
        "name": "beam",
        "use": "beam",
        "settings": {},
        "front": [[1, 0], [0, 1]],
        "front_source": "its analytic front",
        "reference_point": None,
        "pareto_set": [[1, 0, 0]],
        "benchmark": {},
    }
    assert manifest_entry(found, [built_in("igd")])["pareto_set"] is None
