"""Real studies, from the plan to the findings and effects."""

import html
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from studies import SMALL, stored, study
from support import problem, write


def test_findings_open_every_form_and_effects_are_written():
    report, _ = study(runs=6, vary={"variation.f": [0.0, 0.6], "learner": ["none", "random"]})
    for file in ("report.md", "report.html"):
        text = html.unescape(Path("out", file).read_text("utf-8"))
        assert text.index(report.findings[0]) < text.index("Mean rank")
    table, runs = pd.read_csv("out/effects.csv"), pd.read_csv("out/results.csv")
    assert set(table.problem) == {"all", "glt1", "zdt1"}
    row = table.query("factor == 'variation.f' and problem == 'glt1' and indicator == 'igd'")
    own = runs[runs.problem == "glt1"]
    y = np.log(own.igd)
    explained = y.groupby(own["variation.f"]).transform("mean").var() / y.var()
    assert row.share.item() == pytest.approx(explained)


def between(first, second, **changes):
    keys = {key: value for key, value in SMALL.items() if key not in ("recipes", "vary")}
    keys |= {"between": [first, second], "problems": ["glt1"]} | changes
    report = mk.run_study(keys, "out", figures=False)
    return report, pd.read_csv("out/effects.csv").query("indicator == 'igd' and problem == 'all'")


def test_effects_between_two_recipes_are_shapleys():
    _, effects = between("nsga2-de", "ocea")
    keys, runs = list(effects.factor), pd.read_csv("out/results.csv")
    assert keys == ["learner", "variation.f", "selection"] and len(runs) == 8 * 3
    changed = (runs[keys] != runs[keys].iloc[0]).apply(tuple, axis=1)
    loss = np.log(runs.igd).groupby(changed).mean().to_numpy().reshape(2, 2, 2)
    weights = np.array([[2, 1], [1, 2]]) / 6
    gains = [(-np.diff(loss, axis=k).squeeze() * weights).sum() for k in range(3)]
    assert np.log(effects.effect).tolist() == pytest.approx(gains)


def whole_gain(first, second):
    """Return the logarithm of the ratio of two variants' geometric mean IGDs."""
    runs = pd.read_csv("out/results.csv")
    means = np.log(runs.igd).groupby(runs.variant).mean()
    return means[first] - means[second]


def test_many_differences_are_sampled_and_their_effects_add_up():
    changes = {"f": 0.5, "cr": 0.5, "beta": 0.1, "pull": 0.1, "mutation_eta": 5, "forced": True}
    other = {"name": "other", "extends": "ocea", "variation": changes, "learner": "none"}
    report, effects = between("ocea", other, runs=2)
    assert len(effects) == 7 and len(stored()) < 2 * 60
    assert np.log(effects.effect).sum() == pytest.approx(whole_gain("ocea", "other"))
    assert "estimated from 8 orders" in " ".join(report.findings)


@pytest.mark.system
def test_a_mixture_that_cannot_be_assembled_is_reported():
    other = {"name": "other", "extends": "moead-de", "batch": "population"}
    report, effects = between("nsga2-de", other)
    assert "cannot be assembled" in " ".join(report.findings)
    assert np.log(effects.effect).sum() == pytest.approx(whole_gain("nsga2-de", "other"))


def test_more_indicators_repeat_no_run_and_a_report_runs_no_users_code():
    study()
    write(
        "mine.py",
        "import numpy as np\ndef width(result, problem):\n    return np.ptp(result.f[:, 0])",
    )
    names = ["gd", "epsilon", "r2", "spacing", "igdx"]
    assert study(indicators=[*names, "mine.py:width"])[1] == 0
    write("mine.py", "raise SystemExit")
    report = mk.write_report("out", figures=False)
    assert all("Mean rank" in report.table(name) for name in (*names, "width", "width-median"))
    tasks = {name: mk.get_problem(name) for name in SMALL["problems"]}
    known = {name: (task.pareto_front(), task.pareto_set()) for name, task in tasks.items()}
    for row in pd.read_csv("out/results.csv").itertuples():
        result, (front, optima) = mk.Result.load(Path("out", row.file)), known[row.problem]
        expected = [measure(result, front) for measure in (mk.gd, mk.epsilon, mk.r2)]
        expected += [mk.spacing(result), mk.igd(result.x, optima), np.ptp(result.f[:, 0])]
        assert [getattr(row, name) for name in (*names, "width")] == pytest.approx(expected)


def test_a_folder_that_holds_another_study_is_replaced_only_if_asked():
    study("new/folder", title="First", runs=1)
    with pytest.raises(mk.InputError, match="holds the study 'First'"):
        study("new/folder", title="Second", runs=1)
    assert study("new/folder", {"overwrite": True}, title="Second", runs=1)[1] == 0
    assert Path("new/folder/report.md").read_text().startswith("# Second")


def test_a_folder_is_locked_while_its_study_runs():
    refusals = []

    def intrude(stage, done, total):
        with pytest.raises(mk.InputError, match="at work in this folder") as refusal:
            mk.write_report("out")
        refusals.append(refusal)

    mk.run_study(SMALL | {"problems": ["glt1"]}, "out", runs=1, figures=False, progress=intrude)
    assert refusals and len(stored()) == 2


def test_runs_that_were_not_timed_are_rerun_for_their_seconds():
    assert study(runs=1, vary={})[1] == 2
    with pytest.warns(mk.RunWarning, match="seconds"):
        assert study(runs=1, vary={}, indicators=["igd", "seconds"])[1] == 2


def test_a_table_of_effects_exists_even_if_no_problem_has_them():
    report, _ = study(runs=2, problems=[problem(constraints=lambda x: 1)])
    assert "An effect needs a problem" in report.table("effects-igd")


def test_including_a_name_again_replaces_all_that_it_gave():
    study(runs=1, vary={})
    for name in ("one/glt1-1.csv", "two/a/glt1-1.csv", "two/b/glt1-1.csv"):
        write(name, "0.5,0.5\n")
    for folder, tools in (("one", {"t"}), ("two", {"t/a", "t/b"}), ("one", {"t"})):
        for include in ({"t": folder}, None):
            mk.write_report("out", include=include, figures=False)
            assert set(pd.read_csv("out/results.csv").variant) == {"ocea", *tools}
