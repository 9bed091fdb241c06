"""Which rows of another tool's table count. tests/study has the layouts of whole folders."""

from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._files.runs import read_runs

from support import write


def fronts(text, **options):
    write("runs.csv", text)
    return [run.f.tolist() for run in read_runs(Path("runs.csv"), ["f1", "f2"], **options)]


def test_only_the_last_generation_of_a_history_counts():
    with pytest.warns(mk.RunWarning, match="last 'gen'"):
        assert fronts("gen,f1,f2\n1,5,9\n1,6,8\n2,1,7\n2,2,6") == [[[1, 7], [2, 6]]]


def test_a_front_that_says_when_each_point_was_found_is_whole():
    assert fronts("gen,f1,f2\n48,1,9\n10,2,8\n48,3,7") == [[[1, 9], [2, 8], [3, 7]]]


@pytest.mark.parametrize("heading", ["cv", "CV", "constraint_violation"])
def test_other_tools_names_for_the_violation(heading):
    with pytest.warns(mk.RunWarning, match="left out as infeasible"):
        assert fronts(f"f1,f2,{heading}\n0,0,2.5\n1,9,0\n2,8,") == [[[1, 9], [2, 8]]]


def test_a_variable_or_an_extra_may_be_called_cv():
    assert fronts("cv,f1,f2\n3,1,9", variables=["cv"]) == [[[1, 9]]]
    assert fronts("f1,f2,violation,cv\n1,9,0,3") == [[[1, 9]]]


def test_each_of_two_labels_must_be_filled_in():
    with pytest.raises(mk.InputError, match="line 3: its 'seed' is blank"):
        fronts("run,seed,f1,f2\n1,1,1,9\n1,,2,8")
