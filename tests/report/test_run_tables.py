from pathlib import Path

import numpy as np

from moea_kit._report.run_tables import RunId, open_run_tables

from made_up import HV, study_data
from support import rows_of

DATA = study_data(variants=[{"name": "ours", "varied": {"variation.f": 0.5, "learner": "none"}}])
DATA.indicators = [HV._replace(estimated_on=("q",))]


def filled(row):
    assert None not in row and None not in row.values(), "as many cells as the header has"
    return {column: cell for column, cell in row.items() if cell}


def test_each_score_and_setting_is_under_its_name_and_what_is_unknown_is_blank():
    with open_run_tables(Path(), DATA, ["gd"]) as tables:
        tables.add_result(
            RunId("ours", "p", 7), {"gd": 2.5, "hv": 0.0, "igd": np.nan}, [0, 3], "7.npz"
        )
        tables.add_result(RunId("theirs", "q", 1), {"igd": np.inf}, [], "p-1.csv")
    ours, theirs = map(filled, rows_of("results.csv"))
    assert ours == {
        "variant": "ours",
        "problem": "p",
        "seed": "7",
        "hv": "0.0",
        "gd": "2.5",
        "variation.f": "0.5",
        "learner": "none",
        "file": "7.npz",
        "hv_is_estimate": "False",
        "scored_rows": "0 3",
    }
    assert theirs == {
        "variant": "theirs",
        "problem": "q",
        "seed": "1",
        "hv_is_estimate": "True",
        "igd": "inf",
        "file": "p-1.csv",
    }


def test_the_history_has_a_row_for_each_checkpoint():
    with open_run_tables(Path(), DATA, []) as tables:
        tables.add_history(RunId("ours", "p", 7), np.array([[0, 10, 3, 2, 1], [1, 20, 2, 1, 4.5]]))
    assert Path("history.csv").read_text().splitlines() == [
        "variant,problem,seed,generation,evaluations,igd,igd_plus,hv",
        "ours,p,7,0,10,3.0,2.0,1.0",
        "ours,p,7,1,20,2.0,1.0,4.5",
    ]
