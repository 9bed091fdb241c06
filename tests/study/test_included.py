import warnings
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.included import keep, kept
from moea_kit._study.other_tools import read_folder
from moea_kit._study.tool_layouts import Instance

from support import write


def tools(*problems, folder="theirs"):
    known = {name: Instance(("cost", "mass"), ("x1",), 1, name) for name in problems}
    return read_folder("peer", Path(folder), known)


def read(*problems):
    ((name, runs),) = tools(*problems).items()
    assert name == "peer"
    return runs


def as_lists(runs):
    return [(run.problem, run.file, run.f.tolist()) for run in runs]


@pytest.mark.parametrize(
    "file",
    ["glt1.csv", "GLT1-3.PF", "glt1_run07.txt", "glt1.Seed_2.dat", "glt1/any.csv", "glt-1-3.csv"],
)
def test_a_file_is_matched_by_its_name_or_its_folder(file):
    write(f"theirs/{file}", "1,2\n")
    assert as_lists(read("glt1", "glt2")) == [("glt1", Path(file).name, [[1, 2]])]


def test_an_exact_name_comes_before_a_run_number_or_a_similar_name():
    for name in ("beam-2", "beam-3", "beam_2"):
        write(f"theirs/{name}.csv", "1,2\n")
    assert [run.problem for run in read("beam", "Beam-2", "beam_2")] == ["Beam-2", "beam", "beam_2"]


def test_runs_come_in_numerical_order_and_a_file_may_hold_several():
    write("theirs/p-10.csv", "mass,cost\n1,10\n")
    write("theirs/p-2.csv", "2,1\n3,0\n\n4,1\n")
    write("theirs/p-3.png", "no front")
    assert [run.f.tolist() for run in read("p")] == [[[2, 1], [3, 0]], [[4, 1]], [[10, 1]]]


def test_unmatched_files_are_mentioned_only_if_a_problem_has_no_runs():
    for name in ("p", "notes", "other"):
        write(f"theirs/{name}.csv", "1,2\n")
    assert len(read("p")) == 1
    with pytest.warns(mk.RunWarning, match=r"2 files, such as notes\.csv, are named after no"):
        assert len(read("p", "q")) == 1


def test_a_folder_with_no_fronts_or_with_other_columns_is_refused():
    write("theirs/p.csv", "1,2,3\n")
    with pytest.raises(mk.InputError, match=r"no fronts named like q-1\.csv"):
        read("q")
    with pytest.raises(mk.InputError, match=r"3 columns for 2 objectives.*cost, mass"):
        read("p")


def test_kept_runs_come_back_under_their_tools_name():
    write("theirs/p-1.csv", "1,2\n")
    write("theirs/q-1.csv", "3,4\n5,0\n")
    runs = read("p", "q")
    keep(Path("out"), "NSGA-II", runs[:1])
    keep(Path("out"), "NSGA-II", runs)
    keep(Path("out"), "../nsga ii", runs[1:])
    assert {name: as_lists(found) for name, found in kept(Path("out")).items()} == {
        "NSGA-II": as_lists(runs),
        "../nsga ii": as_lists(runs[1:]),
    }


def counts(found):
    return {name: [run.problem for run in runs] for name, runs in found.items()}


@pytest.mark.parametrize("pattern", ["{}{}.csv", "{}.{}.tsv", "{}.{}"])
def test_of_a_jmetal_experiment_only_the_runs_count_and_each_algorithm_apart(pattern):
    for algorithm, problem in (("NSGAII", "ZDT1"), ("NSGAII", "ZDT2"), ("SMPSO", "ZDT1")):
        others = ["BEST_HV_FUN.csv", "MEDIAN_IGD+_VAR.csv", "HV", "HV.txt"]
        for name in [pattern.format(kind, k) for kind in ("FUN", "VAR") for k in (0, 1)] + others:
            write(f"theirs/data/{algorithm}/{problem}/{name}", "1,2\n")
    write("theirs/referenceFronts/ZDT1.csv", "0,0\n")
    write("theirs/QualityIndicatorSummary.csv", "Algorithm,Problem\n")
    nsga = ["zdt1", "zdt1", "zdt2", "zdt2"]
    assert counts(tools("zdt1", "zdt2")) == {"peer/NSGAII": nsga, "peer/SMPSO": ["zdt1"] * 2}
    assert counts(tools("zdt1", "zdt2", folder="theirs/data/NSGAII")) == {"peer": nsga}
    assert counts(tools("zdt1", folder="theirs/data/SMPSO/ZDT1")) == {"peer": ["zdt1"] * 2}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["seed1/p.csv", "seed_2/p.csv", "3/p.csv"], {"peer": ["p"] * 3}),
        (["suite/p.csv", "other/q.csv"], {"peer": ["q", "p"]}),
        (["nsga2/p-1.csv", "nsga3/p-1.csv"], {"peer/nsga2": ["p"], "peer/nsga3": ["p"]}),
        (["p_S1.set", "p_S2.set", "p.reference", "p.metrics"], {"peer": ["p", "p"]}),
        (["A_p_2_1.set", "B_x_p.set", "B_x_q_7.set"], {"peer/A": ["p"], "peer/B_x": ["p", "q"]}),
        (["p/A_p_1.set", "p/B_p_2.set"], {"peer/A": ["p"], "peer/B": ["p"]}),
        (["R2/p/FUN0.csv", "100/p/FUN0.csv"], {"peer/R2": ["p"], "peer/100": ["p"]}),
        (["run1/p/FUN.csv", "run2/p/FUN.csv"], {"peer": ["p", "p"]}),
        (["A_p_1.set", "A_p_1.runtime", "A_p_2.runtime"], {"peer": ["p", "p"]}),
        (["monday/p-1.csv", "tuesday/p-2.csv"], {"peer": ["p", "p"]}),
    ],
)
def test_folders_and_prefixes_name_algorithms_only_where_they_share_a_problem(files, expected):
    for file in files:
        write(f"theirs/{file}", "1 2\n")
    with warnings.catch_warnings(action="ignore"):
        assert counts(tools("p", "q")) == expected
