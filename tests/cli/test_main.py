import subprocess
import sys
from pathlib import Path

import pytest
import tomli_w

import moea_kit as mk
from moea_kit._cli import main

from studies import SMALL, stored
from support import LEARNERS, RECIPES, SELECTIONS, VARIATIONS, assert_same, rows_of, write


@pytest.fixture
def cli(monkeypatch, capsys):
    def call(line):
        monkeypatch.setattr(sys, "argv", ["moea-kit", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return call


def test_run_writes_what_repeats_it_and_never_overwrites_unasked(cli):
    line = (
        "run ocea glt1 --seed 1 --generations 9 --set learner=addc --set variation.f=.5 --out out"
    )
    status, text = cli(line)
    saved = mk.Result.load("out/result.npz")
    assert status == 0 and f"{mk.igd(saved.f, mk.get_problem('glt1').pareto_front()):.6g}" in text
    assert [float(row["f2"]) for row in rows_of("out/front.csv")] == saved.f[:, 1].tolist()
    assert Path("out/front.png").exists() and Path("out/clusters.png").exists()
    assert saved.recipe["variation"]["f"] == 0.5
    assert_same(saved, mk.minimize("glt1", "out/recipe.toml", seed=1, generations=9))
    status, text = cli(line.replace("--seed 1", "--seed 2"))
    assert status == 2 and "--overwrite" in text and mk.Result.load("out/result.npz").seed == 1
    assert cli(f"{line} --overwrite")[0] == 0


def test_a_users_problem_that_fails_keeps_its_result_and_resumes(cli):
    source = """
        import os
        import moea_kit as mk

        def f(x):
            if os.path.getsize("log") > 15000 and os.path.exists("broken"):
                raise OSError("licence server")
            return x[0], 1 - x[0] + x[1]

        problem = mk.FunctionProblem(f, 0, [1, 1])
    """
    write("own.py", source)
    broken, line = (
        write("broken", ""),
        "run auto own.py:problem --evaluations 550 --log log --out o",
    )
    status, text = cli(line)
    assert status == 1 and "licence server at x =" in text and rows_of("o/front.csv")
    broken.unlink()
    assert cli(line)[0] == 0 and mk.Result.load("o/result.npz").evaluations == 550


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run oca glt1", "did you mean 'ocea'"),
        ("run ocea glt1 --set learner", "KEY=VALUE"),
        ("run ocea own.py", "own.py:name"),
        ("run ocea wfg2 --problem-set l=3", "must be even"),
        ("study quik --out out", "did you mean 'quick'"),
        ("report .", "holds no study"),
        ("list learner", "did you mean 'learners'"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(cli, line, message):
    status, text = cli(line)
    assert status == 2 and message in text and "Traceback" not in text


def test_study_and_report_exit_with_1_if_a_run_has_no_result(cli):
    write("small.toml", tomli_w.dumps(SMALL))
    status, text = cli("study small.toml --out out --jobs 1 --no-figures")
    assert status == 0 and "Mean rank" in text and "12 runs to do" in text
    stored()[0].unlink()
    status, text = cli("report out --jobs 1 --no-figures")
    assert status == 1 and "not run yet" in text


def test_list_shows_everything_with_defaults(cli):
    _, text = cli("list")
    wanted = [*RECIPES, *LEARNERS, *VARIATIONS, *SELECTIONS, "wfg9", "max_clusters = 7"]
    assert [name for name in wanted if f"  {name} " not in text] == []


@pytest.mark.parametrize("argument", ["--help", "list"])
def test_start_up_loads_nothing_heavy(argument):
    line = [sys.executable, "-X", "importtime", "-m", "moea_kit", argument]
    imports = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "moea_kit" in imports and "sklearn" not in imports and "matplotlib" not in imports


@pytest.mark.parametrize("m", [32, 100])
def test_many_objectives_are_saved_and_scored(cli, m):
    status, text = cli(f"run nsga3 dtlz2 --problem-set n_objectives={m} --generations 1 --out out")
    assert status == 0 and "hypervolume" in text
    assert mk.Result.load("out/result.npz").f.shape[1] == m
