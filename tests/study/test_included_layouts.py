"""Included tables that label their rows, and PlatEMO's files. No runs are pooled in silence."""

from itertools import permutations
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.other_tools import read_folder
from moea_kit._study.tool_layouts import Instance

from support import write

pytestmark = pytest.mark.filterwarnings("error")


def instance(use, m=2, d=30):
    return Instance(("f1", "f2", "f3")[:m], ("x1", "solver"), d, use)


def read(files, include="theirs", **problems):
    """Each variant's runs, as (problem, front). The problem is p, unless others are given."""
    for name, text in files.items():
        write(f"theirs/{name}", text)
    tools = read_folder("t", Path(include), problems or {"p": instance("p")})
    return {name: [(run.problem, run.f.tolist()) for run in runs] for name, runs in tools.items()}


def fronts(text):
    return {name: [f for _, f in runs] for name, runs in read({"p.csv": text}).items()}


def test_interleaved_rows_are_split_by_algorithm_and_run_in_any_order_of_the_columns():
    rows = ["algorithm f1 f2 run", "B 1 9 10", "A 2 8 2", "B 3 7 2", "A 4 6 2", "B 5 5 10"]
    for order in permutations(range(4)):
        text = "\n".join(",".join(row.split()[k] for k in order) for row in rows)
        assert fronts(text) == {"t/A": [[[2, 8], [4, 6]]], "t/B": [[[3, 7]], [[1, 9], [5, 5]]]}


@pytest.mark.parametrize(
    "heading", ["run", "Run", "seed", "run_id", "Run No.", "RandomSeed", "rep"]
)
@pytest.mark.parametrize("objectives", ["f1,f2", "obj1,obj2"])
def test_a_column_of_runs_alone_gives_one_variant(heading, objectives):
    text = f"{heading},{objectives}\n1,1,9\n2,2,8\n\n1.0,3,7"
    assert fronts(text) == {"t": [[[1, 9], [3, 7]], [[2, 8]]]}


@pytest.mark.parametrize("heading", ["Algorithm", "method", "algo_name", "variant"])
def test_a_column_of_algorithms_alone_gives_each_one_run(heading):
    assert fronts(f"{heading},f1,f2\nA,1,9\nB,2,8\nA,3,7") == {
        "t/A": [[[1, 9], [3, 7]]],
        "t/B": [[[2, 8]]],
    }


def test_labels_that_look_the_same_are_the_same():
    text = "algorithm,f1,f2\nMOEA D,1,9\nMOEA\u00a0D ,2,8\nMOEA D\0,3,7"
    assert fronts(text) == {"t": [[[1, 9], [2, 8], [3, 7]]]}


def test_a_gap_divides_the_runs_of_every_algorithm():
    block = "A,1,9\nB,2,8\nA,3,7\nB,4,6\n"
    with pytest.warns(mk.RunWarning, match="into 2 runs"):
        found = fronts(f"algorithm,f1,f2\n{block}\n{block}")
    assert found == {"t/A": [[[1, 9], [3, 7]]] * 2, "t/B": [[[2, 8], [4, 6]]] * 2}


def test_a_run_is_told_by_all_of_its_columns():
    text = "run,seed,f1,f2\n1,1,1,9\n1,2,2,8\n1,1,3,7"
    assert fronts(text) == {"t": [[[1, 9], [3, 7]], [[2, 8]]]}


def test_our_own_front_is_one_run_whatever_its_variables_and_extras():
    text = "solver,f1,f2,violation,iterations\ncg,1,9,0,50\nlu,2,8,0,20\ncg,3,7,0,30"
    assert fronts(text) == {"t": [[[1, 9], [2, 8], [3, 7]]]}


def test_decimal_commas_that_one_run_shows_hold_for_the_others():
    text = "run;f1;f2\n1;0,5;9\n1;1;8\n2;1,250;7"
    assert fronts(text) == {"t": [[[0.5, 9], [1, 8]], [[1.25, 7]]]}


@pytest.mark.parametrize("heading", ["generation", "Gen", "n_evals", "NFE"])
def test_each_runs_last_generation_counts(heading):
    text = f"run,{heading},f1,f2\n1,10,1,9\n1,9,0,0\n1,10,2,8\n2,5,0,0\n2,7,3,7\n2,7,4,6"
    with pytest.warns(mk.RunWarning, match=f"last '{heading}'"):
        assert fronts(text) == {"t": [[[1, 9], [2, 8]], [[3, 7], [4, 6]]]}


@pytest.mark.parametrize(
    ("text", "message", "sizes"),
    [
        ("config,f1,f2\na,1,9\nb,2,8\na,3,7", "differ in 'config'", [3]),
        ("run,rate,f1,f2\n1,0.1,1,9\n1,0.2,2,8\n1,0.1,3,7", "differ in 'rate'", [3]),
        ("run,f1,f2\n1,1,9\n2,2,8", "one point each", [1, 1]),
        ("evaluation,f1,f2\n1,1,9\n2,2,8\n3,9,9", "all of them count", [3]),
    ],
)
def test_a_column_that_may_mean_something_else_draws_a_warning(text, message, sizes):
    with pytest.warns(mk.RunWarning, match=message):
        assert list(map(len, fronts(text)["t"])) == sizes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("run,f1,f2\n1,1,9\n,2,8", "line 3: its 'run' is blank"),
        ("gen,f1,f2\n1,1,9\n2,2,8\n1,3,9", "line 4: 'gen' falls.*add a column 'run'"),
        ("problem,f1,f2\nq,1,9", "rows of 'q' in p.csv are left out"),
    ],
)
def test_rows_that_cannot_be_placed_are_refused(text, message):
    with pytest.raises(mk.InputError, match=message):
        fronts(text)


@pytest.mark.parametrize(
    ("file", "include"), [("all.csv", "theirs"), ("p.csv", "theirs"), ("a.csv", "theirs/a.csv")]
)
def test_a_column_of_problems_serves_in_any_file(file, include):
    files = {
        file: "Problem,algorithm,f1,f2,f3\nP,A,1,9,\nQ-1,A,1,2,3\nP,B,2,8,NA",
        "scores.csv": "problem,algorithm,igd,hv\np,A,0.1,0.9",
    }
    assert read(files, include, p=instance("p"), q1=instance("q1", 3)) == {
        "t/A": [("p", [[1, 9]]), ("q1", [[1, 2, 3]])],
        "t/B": [("p", [[2, 8]])],
    }


def test_tables_that_share_a_problem_are_named_after_their_files():
    files = {f"nsga{k}.csv": f"problem,seed,f1,f2\np,{k},{k},9" for k in (2, 3)}
    assert read(files) == {"t/nsga2": [("p", [[2, 9]])], "t/nsga3": [("p", [[3, 9]])]}


def test_a_run_that_two_files_have_draws_a_warning():
    with pytest.warns(mk.RunWarning, match="both have a run 1 of t"):
        read(dict.fromkeys(["p/nsga.csv", "p/moead.csv"], "run,f1,f2\n1,1,9"))


def test_a_reference_front_is_of_one_problem():
    write("front.csv", "problem,f1,f2\na,1,9\nb,2,8")
    with pytest.raises(mk.InputError, match="has fronts of 'a', 'b'"):
        mk.run_study(
            {"recipes": ["nsga2"], "problems": [{"use": "zdt1", "front": "front.csv"}]}, "o"
        )


@pytest.mark.parametrize("folder", ["", "Data/{}/", "ZDT1/"])
def test_platemos_exports_give_a_variant_for_each_algorithm(folder):
    runs = [("NSGAII", 10), ("NSGAII", 2), ("MOEAD_DE", 2)]
    files = {f"{folder.format(a)}{a}_ZDT1_M2_D30_{k}.csv": f"{k},{len(a)}" for a, k in runs}
    assert read(files, zdt1=instance("zdt1")) == {
        "t/MOEAD_DE": [("zdt1", [[2, 8]])],
        "t/NSGAII": [("zdt1", [[2, 6]]), ("zdt1", [[10, 6]])],
    }


def test_a_problems_name_may_have_underscores_and_end_in_anothers():
    names = ["LIR_CMOP1", "CMOP1", "DTLZ1", "C1_DTLZ1"]
    files = {f"A_{name}_M2_D30_1.csv": f"{k},9" for k, name in enumerate(names)}
    problems = {name: instance(name) for name in ("lir-cmop1", "cmop1", "dtlz1")}
    assert read(files, **problems) == {
        "t": [("cmop1", [[1, 9]]), ("dtlz1", [[2, 9]]), ("lir-cmop1", [[0, 9]])]
    }


def test_an_export_goes_to_the_instance_with_its_sizes():
    sizes = {"M2_D11": "1,9", "M3_D12": "1,2,3", "M2_D50": "0,0"}
    files = {f"A_DTLZ2_{size}_1.csv": text for size, text in sizes.items()}
    with pytest.warns(mk.RunWarning, match="DTLZ2_M2_D50 are left out.*flat has M2_D11"):
        found = read(files, dtlz2=instance("dtlz2", 3, 12), flat=instance("dtlz2", 2, 11))
    assert found == {"t": [("flat", [[1, 9]]), ("dtlz2", [[1, 2, 3]])]}


def test_an_export_that_fits_no_instance_or_two_is_refused():
    files = {"A_ZDT1_M2_D30_1.csv": "1,9"}
    with pytest.raises(mk.InputError, match=r"zdt1 has M2_D10.*n_variables"):
        read(files, zdt1=instance("zdt1", d=10))
    with pytest.raises(mk.InputError, match="any of 'a', 'b'"):
        read(files, a=instance("zdt1"), b=instance("zdt1"))


def test_mat_files_are_named_until_each_has_its_export():
    cause = r"A_p_M2_D30_{}\.mat.*\.mat files cannot be read.*writematrix"
    with pytest.raises(mk.InputError, match=cause.format(1)):
        read({f"A/A_p_M2_D30_{k}.mat": "MATLAB 5.0" for k in (1, 2)})
    with pytest.warns(mk.RunWarning, match=cause.format(2)):
        read({"A_p_M2_D30_1.csv": "1,9"})
    assert read({"A_p_M2_D30_2.csv": "2,8"}) == {"t": [("p", [[1, 9]]), ("p", [[2, 8]])]}
