import io
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
import tomli_w
from typer.testing import CliRunner

import moea_kit as mk
from moea_kit._cli import app

from commands import command
from studies import SMALL, stored
from support import write

STUDY = import_module("moea_kit._cli.study")
QUICKLY = "--jobs 1 --no-figures"


def stand_in(monkeypatch, name, outcome):
    """Replace a function of the library by one that gives `outcome`. Returns its arguments."""
    given = {}

    def function(*positional, progress, **named):
        given.update(named, positional=positional)
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    monkeypatch.setattr(STUDY, name, function)
    return given


def report(findings=(), failures=()):
    return mk.Report(Path("out"), list(failures), {}, list(findings))


def test_study_and_report_exit_with_1_if_a_run_has_no_result():
    write("small.toml", tomli_w.dumps(SMALL))
    status, out, err = command(f"study small.toml --out out {QUICKLY}")
    assert status == 0 and [line for line in err.splitlines() if "to do" in line] == [
        "12 runs to do"
    ]
    assert out.startswith("- learner = none has too few runs") and out.count("Mean rank") == 2
    assert "IGD: mean" in out and "Hypervolume: mean" in out
    stored()[0].unlink()
    status, _, err = command(f"report out {QUICKLY}")
    assert status == 1 and "not run yet" in err


def test_progress_is_shown_for_each_stage():
    write("small.toml", tomli_w.dumps(SMALL))
    err = command(f"study small.toml --out out --runs 1 {QUICKLY}").err
    assert "runs: 4" in err and "scores: 4" in err
    assert "scores: 4" in command(f"report out {QUICKLY}").err


OPTIONS = "--out o --jobs 3 --scheduler address --runs 5 --fronts f --no-figures --overwrite"
PASSED_ON = {
    "jobs": 3,
    "scheduler": "address",
    "runs": 5,
    "fronts": Path("f"),
    "figures": False,
    "overwrite": True,
}


def test_study_passes_on_its_options(monkeypatch):
    given = stand_in(monkeypatch, "run_study", report())
    assert command(f"study quick {OPTIONS}").status == 0
    assert given == PASSED_ON | {"positional": ("quick", Path("o"))}


def test_tune_passes_on_its_options_and_says_where_the_recipe_is(monkeypatch):
    given = stand_in(monkeypatch, "run_tuning", SimpleNamespace(report=report(["A gain."])))
    out = command(f"tune t.toml {OPTIONS}").out
    assert given == PASSED_ON | {"positional": (Path("t.toml"), Path("o"))}
    assert out.splitlines() == [
        "- A gain.",
        "",
        f"Recipe: {Path('o/best.toml')}",
        f"Report: {Path('out/report.html')}",
    ]


def test_report_passes_on_its_options_and_by_default_draws_on_all_cores(monkeypatch):
    given = stand_in(monkeypatch, "write_report", report())
    command("report o --baseline none --include a=x --include b=y")
    assert given == {
        "positional": (Path("o"),),
        "baseline": "none",
        "include": {"a": "x", "b": "y"},
        "figures": True,
        "jobs": -1,
    }


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (OSError("full"), 1)])
def test_a_study_that_is_cut_short_says_how_to_go_on(monkeypatch, error, status):
    stand_in(monkeypatch, "run_study", error)
    outcome = command("study quick --out out")
    assert outcome.status == status and "the same command does the rest" in outcome.err
    assert ("error: full" in outcome.err) == (status == 1)


def test_failures_are_counted_and_the_first_ten_are_listed(monkeypatch):
    stand_in(monkeypatch, "write_report", report(failures="abcdefghijkl"))
    first, *listed = command("report out").err.strip().splitlines()
    assert first == "12 runs failed or have no result:"
    assert listed == [f"  {name}" for name in "abcdefghij"]


def test_in_a_pipe_a_finding_stays_on_one_line(monkeypatch):
    stand_in(monkeypatch, "write_report", report(["word " * 99 + "end"]))
    assert command("report out").out.splitlines()[0].endswith("end")


@pytest.mark.parametrize(("columns", "longest"), [(40, 40), (300, 100)])
def test_a_terminal_wraps_findings_at_its_width_or_at_100(monkeypatch, columns, longest):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    stand_in(monkeypatch, "write_report", report(["ab " * 99]))
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stdout", terminal := Terminal())
    STUDY.report(Path("out"))
    first, second, *_ = terminal.getvalue().splitlines()
    assert len(first) == longest and second.startswith("  ab")


def test_the_help_names_the_table_of_a_tuning():
    assert "[tune]" in CliRunner().invoke(app, ["tune", "--help"]).output
