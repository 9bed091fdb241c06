import json
import shutil
from dataclasses import replace
from itertools import starmap
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._report.data import ReportOptions
from moea_kit._report.scores import score_study
from moea_kit._study.store import Store

from studies import scores, stored, study
from support import problem, rows_of, write


def scored(progress=lambda *_: None):
    return score_study(Store(Path("out")), ReportOptions(), starmap, progress)[0]


def file_of(variant, problem, seed):
    files = pd.read_csv("out/results.csv").set_index(["variant", "problem", "seed"]).file
    return Path("out", files[variant, problem, seed])


def test_every_run_and_checkpoint_is_scored_as_moocore_scores_it():
    study(first_seed=5, problems=[{"use": "glt1", "reference_point": [9, 9]}])
    results, history = pd.read_csv("out/results.csv"), pd.read_csv("out/history.csv")
    front = mk.get_problem("glt1").pareto_front()
    assert results.seed.tolist() == [5, 6, 7] * 2
    for row in results.itertuples():
        run = mk.Result.load(Path("out", row.file))
        assert (run.seed, run.recipe["learner"]["use"]) == (row.seed, row.learner)
        assert row.igd == pytest.approx(moocore.igd(run.f, front))
        assert row.hv == pytest.approx(moocore.hypervolume(run.f, [9, 9]))
        own = history[(history.variant == row.variant) & (history.seed == row.seed)]
        assert own.evaluations.tolist() == [12, 24, 36, 48, 60]
        expected = [moocore.igd_plus(past.f, front) for past in run.history]
        assert own.igd_plus.tolist() == pytest.approx(expected)


def test_summaries_agree_with_pandas():
    study(runs=5, problems=["glt1"])
    summary = scored().problems[0].summaries["none"]
    results = pd.read_csv("out/results.csv").query("variant == 'none'")
    history = pd.read_csv("out/history.csv").query("variant == 'none'")
    checkpoints = history.groupby("evaluations")[["igd", "igd_plus", "hv"]]
    assert summary.sources == [Path("out", file) for file in results.file]
    assert summary.values["igd"] == pytest.approx(results.igd.to_numpy())
    assert summary.evaluations.tolist() == [12, 24, 36, 48, 60]
    for quartile, share in zip(summary.quartiles, (0.25, 0.5, 0.75), strict=True):
        assert quartile == pytest.approx(checkpoints.quantile(share).to_numpy())


def test_diagnostics_are_averaged_over_the_runs_that_report_them():
    study(problems=["glt1"], vary={})
    for path, reported in zip(stored(), [{"rate": 1}, {}, {"rate": 4}], strict=True):
        run = mk.Result.load(path)
        history = tuple(replace(past, diagnostics=reported) for past in run.history)
        replace(run, diagnostics=reported, history=history).save(path)
    assert scored().problems[0].summaries["ocea"].diagnostics["rate"].tolist() == [2.5] * 5


def test_each_run_with_no_result_is_a_failure_with_its_reason_and_has_no_score():
    study(runs=4, problems=["glt1"])
    missing, raised, damaged = (file_of("none", "glt1", seed) for seed in (1, 2, 4))
    missing.unlink()
    raised.unlink()
    note = write(raised.with_suffix(".failed.txt"), f"Traceback\nValueError: {'x' * 999}\n")
    write(damaged, "rubbish")
    data = scored()
    first, second, third = data.failures
    assert first == "none on glt1, seed 1: not run yet"
    assert second.startswith("none on glt1, seed 2: ValueError: xxx") and len(second) < 500
    assert second.endswith(f"(see {note.relative_to('out').as_posix()})")
    assert third.startswith("none on glt1, seed 4: ") and "damaged" in third
    assert np.isnan(data.samples["hv"]["glt1", "none"]).tolist() == [True, True, False, True]
    assert [row[2] for row in scores() if row[0] == "none"] == ["3"]


def test_a_problem_or_variant_with_no_readable_run_fails_alone_and_progress_still_ends():
    study(runs=1)
    file_of("none", "glt1", 1).unlink()
    file_of("none", "zdt1", 1).unlink()
    damaged = write(file_of("online-addc", "glt1", 1), "rubbish")
    calls = []
    data = scored(lambda *call: calls.append(call))
    assert [(p.name, list(p.summaries)) for p in data.problems] == [("zdt1", ["online-addc"])]
    assert len(data.failures) == 3 and f"{damaged}: unreadable" in data.failures
    assert {cell: np.isnan(igd).tolist() for cell, igd in data.samples["igd"].items()} == {
        ("glt1", "online-addc"): [True],
        ("glt1", "none"): [True],
        ("zdt1", "online-addc"): [False],
        ("zdt1", "none"): [True],
    }
    assert calls == [("scores", done, 4) for done in (1, 2, 3, 4)]


def test_a_users_indicator_that_gives_no_number_leaves_the_run_unscored_and_says_why():
    def odd(result, problem):
        return {1: 7.0, 2: np.nan}[result.seed]

    with pytest.warns(mk.RunWarning, match="seed 2 is unscored.*the indicator odd gave nan"):
        report, _ = study(problems=["glt1"], vary={}, indicators=["igd", odd])
    assert [row["odd"] for row in rows_of("out/results.csv")] == ["7.0", "", ""]
    assert not report.failures
    Path("out/scores.json").unlink()
    with pytest.warns(mk.RunWarning, match="not measured yet"):
        mk.write_report("out", figures=False)


def test_igdx_is_compared_only_where_the_pareto_set_is_known():
    study(runs=1, vary={}, problems=["glt1", problem()], indicators=["igdx"])
    samples = scored().samples
    assert list(samples["igdx"]) == [("glt1", "ocea")] and len(samples["igd"]) == 2


def test_runs_with_no_feasible_point_rank_last():
    class Stuck:
        def sample(self, count, context):
            return np.zeros((count, 3))

    still = {"use": "de", "f": 0, "mutation": "none"}
    recipes = [{"name": "stuck", "extends": "ocea", "sampling": Stuck, "variation": still}, "ocea"]
    task = problem(constraints=lambda x: 0.5 - x[0])
    study(problems=[task], recipes=recipes, vary={})
    assert {tuple(row[3:6]) for row in scores() if row[0] == "stuck"} == {("inf", "inf", "0.0")}
    summary = pd.read_csv("out/tables/summary.csv")
    assert (summary["rank"] == np.where(summary.variant == "stuck", 2, 1)).all()
    assert (summary["median_rank"] == summary["rank"]).all()


def test_a_front_with_its_maximised_objective_negated_draws_a_warning():
    task = problem(lambda x: (x[0], 1 + x[0] - x[1]), maximize=1)
    write("front.csv", "\n".join(f"{t},{-1 - t}" for t in np.linspace(0, 1, 9)))
    with pytest.warns(mk.RunWarning, match="its own sign"):
        report, _ = study(problems=[{"use": task, "front": "front.csv"}])
    assert report.findings[0].startswith("Caution")


@pytest.mark.parametrize("name", ["ZDT1.pf", "zdt1.DAT", "Zdt1.txt"])
def test_reference_fronts_are_found_by_any_usual_name(name):
    write(f"fronts/{name}", "0.0 1.0\n1.0 0.0\n#\n")
    study(options={"fronts": "fronts"}, problems=["zdt1"])
    assert json.loads(Path("out/references.json").read_text())["zdt1"]["front"] == [[0, 1], [1, 0]]


@pytest.mark.parametrize("gap", ["\n", "#\n", "\n# run 2\n"])
def test_included_runs_in_one_file_stay_apart_and_stay_in_later_reports(gap):
    study(runs=1)
    write("theirs/glt1.dat", f"1 1.5\n1.5 1.5\n{gap}1 1\n2 0.5\n#\n")
    mk.write_report("out", include={"peer": "theirs"}, figures=False)
    shutil.rmtree("theirs")
    assert "peer" in study(runs=2)[0].table()
    assert [float(row[5]) for row in scores() if row[0] == "peer"] == [0.5, 1]


def test_another_tools_fronts_join_the_report():
    study()
    write("theirs/glt1-1.csv", "f1;f2\n1;1,5\n")
    write("theirs/glt1/second.csv", "1 1\n")
    report = mk.write_report("out", include={"peer": "theirs"}, figures=False)
    assert sorted(float(row[5]) for row in scores() if row[0] == "peer") == [0.5, 1]
    assert "peer" in report.table() and "no runs" in report.table()
    write("theirs/zdt1.csv", "1,2,3\n")
    with pytest.raises(mk.InputError, match="3 columns for 2 objectives"):
        mk.write_report("out", include={"peer": "theirs"}, figures=False)


def test_included_fronts_get_only_the_indicators_that_need_no_variables_or_users_code():
    def size(result, problem):
        return len(result.f)

    study(runs=1, vary={}, problems=["glt1"], indicators=["gd", "igdx", size])
    write("theirs/glt1.dat", "0 2\n0 2\n\n0 4\n")  # the front's nearest point is (0, 1)
    mk.write_report("out", include={"peer": "theirs"}, figures=False)
    data = scored()
    compared = {name for name, samples in data.samples.items() if ("glt1", "peer") in samples}
    assert compared == {"gd", "igd", "igd_plus", "hv"}
    assert data.samples["gd"]["glt1", "peer"] == pytest.approx([1, 3])
    assert [row[2] for row in scores() if row[0] == "peer"] == ["1", "2"]


def test_included_fronts_join_the_reference_of_a_problem_with_no_known_front():
    study(runs=1, vary={}, problems=[{"use": problem(), "name": "own"}])
    write("theirs/own.csv", "-1,-3\n-2,-1\n")
    mk.write_report("out", include={"peer": "theirs"}, figures=False)
    reference = json.loads(Path("out/references.json").read_text())["own"]
    assert (reference["origin"], reference["scale"]) == ([-2, -3], [1, 2])
    assert [row[3] for row in scores() if row[0] == "peer"] == ["0.0"]


def test_included_fronts_with_a_maximised_objective_negated_draw_a_warning():
    task = problem(lambda x: (x[0], 2 + x[0] - x[1]), maximize=1)
    study(runs=1, vary={}, problems=[{"use": task, "name": "own"}])
    write("theirs/own.csv", "0,-2\n1,-3\n")
    with pytest.warns(mk.RunWarning, match="own: peer seems to have a maximised objective negated"):
        mk.write_report("out", include={"peer": "theirs"}, figures=False)


def test_included_fronts_cannot_take_a_variants_name():
    study(runs=1, problems=["glt1"])
    write("theirs/glt1.csv", "1,1\n")
    with pytest.raises(mk.InputError, match="has a variant called 'none'"):
        mk.write_report("out", include={"none": "theirs"}, figures=False)
    assert not Path("out/included").exists()
