import re
from importlib import import_module
from pathlib import Path

import moocore
import pytest

import moea_kit as mk

from commands import command
from support import assert_same, rows_of, system, write

RUN = import_module("moea_kit._cli.run")
TWO_POINTS = """
    import moea_kit as mk

    def f(x):
        return (1, 20) if x[0] < 0.5 else (3, 50)

    problem = mk.FunctionProblem(f, 0, [1, 1], maximize=1)
    infeasible = mk.FunctionProblem(f, 0, [1, 1], constraints=lambda x: 1 + x[0])
"""


def test_run_writes_what_repeats_it_and_never_overwrites_unasked():
    line = (
        "run ocea glt1 --seed 1 --generations 9 --set learner=addc --set variation.f=.5 --out out"
    )
    status, out, _ = command(line)
    saved = mk.Result.load("out/result.npz")
    igd = moocore.igd(saved.f, mk.get_problem("glt1").pareto_front())
    assert status == 0 and f"IGD          {igd:.6g}\n" in out
    assert out.endswith(
        "Wrote front.csv, result.npz, recipe.toml, front.png, clusters.png in out\n"
    )
    assert [float(row["f2"]) for row in rows_of("out/front.csv")] == saved.f[:, 1].tolist()
    assert Path("out/front.png").exists() and Path("out/clusters.png").exists()
    assert saved.recipe["variation"]["f"] == 0.5
    assert_same(saved, mk.minimize("glt1", "out/recipe.toml", seed=1, generations=9))
    status, _, err = command(line.replace("--seed 1", "--seed 2"))
    assert status == 2 and "--overwrite" in err and mk.Result.load("out/result.npz").seed == 1
    assert command(f"{line} --overwrite").status == 0


def test_without_a_reference_point_the_run_sets_one_a_tenth_beyond_its_worst_values():
    """The volume is (3.2 - 1) (20 - 17) + (3.2 - 3) (50 - 20), with f2 maximised."""
    write("own.py", TWO_POINTS)
    assert command("run nsga2 own.py:problem --seed 1 --generations 1").out.splitlines()[1:] == [
        "hypervolume  12.6  (reference 3.2, 17; from this run, so not comparable with another's)",
        "Nothing was saved; --out FOLDER keeps the front and draws it.",
    ]
    assert [path.name for path in Path().iterdir() if path.name != "__pycache__"] == ["own.py"]


def test_a_problems_own_reference_point_is_used():
    """The volume is (4 - 1) (20 - 10) + (4 - 3) (50 - 20)."""
    write("own.py", f"{TWO_POINTS}\n    problem.reference_point = (4, 10)")
    out = command("run nsga2 own.py:problem --seed 7 --generations 1").out
    assert "non-dominated points after 200 evaluations (seed 7, stopped by generations)\n" in out
    assert "hypervolume  60  (reference 4, 10)\n" in out


def test_an_infeasible_result_says_so_and_is_not_scored():
    write("own.py", TWO_POINTS)
    out = command("run nsga2 own.py:infeasible --seed 1 --generations 1").out
    assert "least violating, INFEASIBLE points" in out and "hypervolume" not in out


@pytest.mark.parametrize(
    ("options", "total"),
    [
        ("", 301 * 6),
        ("--set default_evaluations=42", 42),
        ("--set default_evaluations=42 --generations 2", 3 * 6),
        ("--evaluations 48", 48),
        ("--seconds 0.01", None),
        ("--stagnation 1", None),
    ],
)
@pytest.mark.filterwarnings("ignore:no point dominates")
def test_progress_ends_at_its_total_if_the_limits_give_one(options, total):
    done = command(f"run nsga2 zdt1 --seed 1 --set population=6 {options}")
    points, spent = map(
        int, re.search(r"(\d+) non-dominated points after (\d+)", done.out).groups()
    )
    assert f"evaluations: {spent:,} of {spent:,}, 0 failed, {points} on the front" in done.err
    assert total in (spent, None)


@pytest.mark.filterwarnings("ignore:no point dominates")
def test_each_option_reaches_the_library(monkeypatch):
    given = {}

    def minimize(problem, recipe, **options):
        given.update(options, n_variables=len(problem.lower), recipe=recipe)
        return mk.minimize(problem, recipe, generations=1)

    monkeypatch.setattr(RUN, "minimize", minimize)
    command(
        "run nsga2 zdt1 --seed 1 --generations 2 --evaluations 3 --seconds 4 --stagnation 5 "
        "--jobs 6 --timeout 7 --problem-set n_variables=8 --set population=9 --on-error skip "
        "--initial rows.csv --log run.jsonl"
    )
    numbers = ["seed", "generations", "evaluations", "seconds", "stagnation", "jobs", "timeout"]
    assert [given[name] for name in numbers] == [1, 2, 3, 4, 5, 6, 7] and given["n_variables"] == 8
    assert (given["recipe"], given["overrides"]) == ("nsga2", {"population": 9})
    assert (given["initial"], given["log"]) == (Path("rows.csv"), Path("run.jsonl"))
    assert given["on_error"] == "skip"


FRAIL = """
    import os
    import moea_kit as mk

    def f(x):
        if os.path.getsize("log") > 15000 and os.path.exists("broken"):
            raise {}
        return x[0], 1 - x[0] + x[1]

    problem = mk.FunctionProblem(f, 0, [1, 1])
"""


def test_a_users_problem_that_fails_keeps_its_result_and_resumes():
    write("own.py", FRAIL.format('OSError("licence server")'))
    broken = write("broken", "")
    line = "run auto own.py:problem --evaluations 550 --log log --out o"
    status, out, err = command(line)
    assert status == 1 and "licence server at x =" in err and rows_of("o/front.csv")
    assert out == "Wrote the result so far in o\n"
    broken.unlink()
    assert command(line).status == 0 and mk.Result.load("o/result.npz").evaluations == 550


def test_an_error_before_any_result_writes_nothing():
    status, out, _ = command("run nsga2 zdt1 --generations -1 --out out")
    assert (status, out) == (2, "") and list(Path("out").iterdir()) == []


@pytest.mark.filterwarnings("default:interrupted")
def test_an_interrupted_run_is_shown_and_exits_with_130():
    write("own.py", FRAIL.format("KeyboardInterrupt"))
    write("broken", "")
    status, out, _ = command("run nsga2 own.py:problem --log log")
    assert status == 130 and "stopped by interrupted" in out


@pytest.mark.parametrize("m", [32, system(100)])
def test_many_objectives_are_saved_and_scored(m):
    line = f"run nsga3 dtlz2 --problem-set n_objectives={m} --generations 1 --out out"
    status, out, _ = command(line)
    assert status == 0 and "hypervolume" in out
    assert mk.Result.load("out/result.npz").f.shape[1] == m
