import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import moea_kit as mk

from campaigns import KINDS, assert_no_value_has_moved, keys_of, measured, opened, values_of
from support import rows_of, write


def filled_plan(optimizer, count=6):
    """As text, which is what a spreadsheet is given."""
    designs = optimizer.ask(count=count)
    optimizer.write_plan("plan.csv")
    table = pd.DataFrame(rows_of("plan.csv"))
    assert list(table)[-3:] == ["cost", "gain", "trial_id"] and (table.cost == "").all()
    table[["cost", "gain"]] = [list(map(repr, values_of(design).values())) for design in designs]
    return designs, table


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_plan_is_told_sorted_and_with_its_blank_rows_still_pending(kind, separator):
    designs, table = filled_plan(optimizer := opened(kind))
    table.loc[[1, 4], ["cost", "gain"]] = ""
    table.sort_values("cost").to_csv("plan.csv", sep=separator, index=False)
    optimizer.tell("plan.csv")
    assert optimizer.pending == [designs[1], designs[4]]
    assert_no_value_has_moved(optimizer.result())


@pytest.mark.skipif(not shutil.which("ssconvert"), reason="Gnumeric is not installed")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("numbers", ["automatic", "preserve"])
def test_a_plan_that_gnumeric_has_saved(kind, numbers):
    designs, table = filled_plan(optimizer := opened(kind, size=20), 20)
    table.sort_values("cost").to_csv("plan.csv", index=False)
    saving = ["-T", "Gnumeric_stf:stf_assistant", "-O", f"format={numbers} separator=;"]
    subprocess.run(["ssconvert", "plan.csv", "plan.xlsx"], check=True)
    subprocess.run(["ssconvert", *saving, "plan.xlsx", "saved.csv"], check=True)
    optimizer.tell(Path("saved.csv"))
    records = optimizer.result().records()
    assert len(records) == len(designs) and optimizer.pending is None
    for record in records:
        assert record["cost"] == pytest.approx(values_of(record)["cost"], rel=1e-7)


@pytest.mark.parametrize("saved", ["sorted.csv", "german.csv"])
def test_a_plan_that_libreoffice_has_filled_in_sorted_and_saved(saved):
    """There, cost is the formula wall + depth. The German sheet shows two decimals."""
    variables = {
        "rate": mk.Real(1e-5, 1, log=True),
        "wall": mk.Real(2, 12, step=0.25),
        "depth": mk.Real(-5, 500),
        "pipe": mk.Choice(["DN 50", "=3", "007", "é a,b", None, 2.5]),
        "coated": mk.Binary(),
        "route": mk.Permutation(["a", "b", "c"]),
    }
    space = mk.Space(variables=variables, objective_names=["cost", "gain"], maximize="gain")
    folder = Path(__file__).parent / "libreoffice"
    optimizer = mk.Optimizer(space, initial=folder / "plan.csv")
    designs = optimizer.ask(count=12)
    optimizer.tell(folder / saved)
    records = optimizer.result().records()
    assert sorted(keys_of(records)) == sorted(keys_of(designs))
    for record in records:
        assert record["cost"] == pytest.approx(record["wall"] + record["depth"], abs=0.005)


def planned():
    optimizer = opened(initial=[{"a": a / 8, "b": 0.333333} for a in range(4)])
    optimizer.ask(4)
    return optimizer


def test_decimal_commas_failures_constraints_and_notes():
    optimizer = planned()
    text = """\
        Week 3
        id;b;A (mm);gain;cost;stress;note
        007;0,333;0,25;4;2;-1,5;clean
        008;0,333;0,125;;failed;;cracked
        009;0,333;0;9;1;2;
        010;0,333;0,375;;;;later
    """
    optimizer.tell(write("week.csv", text), ["stress"])
    with pytest.warns(mk.RunWarning, match="1 of 3"):
        result = optimizer.result()
    values = {"cost": 2, "gain": 4, "violation": 0, "id": "007", "note": "clean"}
    assert result.records() == [{"a": 0.25, "b": 0.333333} | values]
    assert result.g.tolist() == [[-1.5]] and optimizer.pending == [{"a": 0.375, "b": 0.333333}]
    optimizer.write_plan("next.csv")
    assert Path("next.csv").read_text() == "a,b,cost,gain,stress,trial_id\n0.375,0.333333,,,,3\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,cost,gain\n0,0.333,1,2\n\n0.2,0.333,1,2", "line 4 matches none"),
        ("a,b,cost,gain\n0,0.333,1,2\n0.25,0.333,1,2o", "line 3, column 4: '2o'"),
        ("a,b,cost,gain\n0,0.333,1,2\nx,0.333,1,2", "line 3, column 1"),
        ("a,b,cost,gain\n0,0.333,,", "no row has values"),
        ("a,cost,gain\n0,1,2", "no column 'b'"),
        ("a,b,cost,mass\n0,0.333,1,2", "no column 'gain'"),
    ],
)
def test_a_bad_sheet_is_refused_with_its_line_and_nothing_changes(text, message):
    optimizer = planned()
    with pytest.raises(mk.InputError, match=f"sheet.csv.*{message}"):
        optimizer.tell(write("sheet.csv", text))
    assert len(optimizer.pending) == 4 and optimizer.evaluations == 0


def test_a_plan_replaces_no_file_unless_told_to():
    optimizer = opened()
    with pytest.raises(mk.InputError, match="no point is pending"):
        optimizer.write_plan("plan.csv")
    designs = optimizer.ask(count=2)
    with pytest.raises(mk.InputError, match="overwrite=True"):
        optimizer.write_plan(write("plan.csv", "measurements"))
    optimizer.tell([measured(designs)[0] | {"violation": 0}])
    optimizer.write_plan("plan.csv", overwrite=True)
    assert list(rows_of("plan.csv")[0]) == ["a", "b", "cost", "gain", "violation", "trial_id"]
    with pytest.raises(mk.InputError, match="names of its columns"):
        optimizer.tell("plan.csv", [[0.0]])


def test_constraints_with_no_names_get_numbered_columns():
    optimizer = opened(initial=[{"a": 0, "b": 0}, {"a": 1, "b": 1}])
    optimizer.tell(measured(optimizer.ask(1)), [[1, 2]])
    optimizer.ask(1)
    optimizer.write_plan("plan.csv")
    assert Path("plan.csv").read_text() == "a,b,cost,gain,g1,g2,trial_id\n1.0,1.0,,,,,1\n"
    optimizer.tell(write("plan.csv", "a,b,cost,gain,g2,g1\n1,1,5,6,-2,-1"))
    assert optimizer.result().g.tolist() == [[-1, -2]]
