"""Labelled rows mean the same in every form."""

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from campaigns import minimized, opened, values_of
from support import bowls, problem, run, write


def as_sheet(rows):
    return write("rows.csv", pd.DataFrame(rows).to_csv(index=False))


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_starting_rows_with_a_named_constraints_column_are_trusted(form):
    calls, x = [], np.random.default_rng(0).random((12, 3))

    def function(point):
        calls.append(point.tolist())
        return bowls(point), {"stress": point[0] - 0.5}

    values = np.column_stack([x, bowls(x), x[:, 0] - 0.5]).tolist()
    rows = [dict(zip(["x1", "x2", "x3", "f1", "f2", "stress"], v, strict=True)) for v in values]
    result = run(problem(function, constraints=True), "nsga2", initial=form(rows), evaluations=13)
    assert len(calls) == 13 and not any(point in calls for point in x.tolist())
    assert [trial["stress"] for trial in result.trials()[:12]] == (x[:, 0] - 0.5).tolist()
    assert result.x[:, 0].max() <= 0.5


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_values_under_other_names_draw_one_warning_in_every_form(form):
    rows = [{"a": 0.25, "b": 0.5, "values_0": 1.5, "values_1": 2.5}]
    for give in (lambda: opened(initial=form(rows)), lambda: opened().add(form(rows))):
        with pytest.warns(mk.RunWarning, match="'values_0', 'values_1' are not used.*'cost'"):
            give()


@pytest.mark.parametrize("form", [list, pd.DataFrame, as_sheet])
def test_the_trials_of_one_run_start_another(form):
    first = minimized(lambda d: values_of(d) | {"note": "old"}, "mixed", evaluations=16)
    assert opened("mixed", initial=form(first.trials())).trials() == first.trials()


def test_a_told_sheets_text_stays_text_unless_its_number_gives_it_back():
    optimizer = opened()
    (design,) = optimizer.ask(count=1)
    cells = f"{design['a']},{design['b']},1,2,20261224183349001,1E5,1.10,2.5,one,two"
    optimizer.tell(write("told.csv", f"a,b,cost,gain,run,lot,version,mass,note,note\n{cells}\n"))
    (trial,) = optimizer.trials()
    assert list(trial.values())[-6:] == ["20261224183349001", "1E5", "1.10", 2.5, "one", "two"]
