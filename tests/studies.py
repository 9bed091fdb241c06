"""A small study, and ways to look at its folder."""

from pathlib import Path

import moea_kit as mk
from moea_kit._study.plan import read_plan

from support import rows_of

SMALL = {
    "recipes": ["ocea"],
    "problems": ["glt1", "zdt1"],
    "runs": 3,
    "generations": 4,
    "set": {"population": 12},
    "vary": {"learner": ["online-addc", "none"]},
}
TUNING = {
    "recipe": "ocea",
    "problems": [{"use": "zdt1", "n_variables": 8}],
    "test_problems": [{"use": "zdt2", "n_variables": 8}],
    "generations": 15,
    "budget": 60,
    "runs": 7,
    "set": {"population": 12, "variation.f": 0.01},
    "tune": {"variation": {"f": {"low": 0.01, "high": 1.0}}, "learner": ["online-addc", "none"]},
}
OWN_PROBLEM = """
    import os, time
    from pathlib import Path
    import numpy as np
    import moea_kit as mk
    from helper import SLOPE

    def f(x):
        if Path("slow").exists():
            time.sleep(0.02)
        return np.column_stack([x[:, 0], 1000 * (SLOPE - x[:, 0] + x[:, 1])])

    problem = mk.FunctionProblem(f, 0, [1, 1], vectorized=True)
    raises = mk.FunctionProblem(lambda x: 1 / 0, 0, [1, 1])
    crashes = mk.FunctionProblem(lambda x: os._exit(1), 0, [1, 1])
"""


def study(out="out", options=None, **changes):
    """Run the small study with some keys changed; return its report and how many runs it did."""
    totals = {}
    report = mk.run_study(
        SMALL | changes,
        out,
        progress=lambda stage, _, total: totals.update({stage: total}),
        **{"figures": False} | (options or {}),
    )
    return report, totals["runs"]


def scores(out="out"):
    keys = ("variant", "problem", "seed", "igd", "igd_plus", "hv", "evaluations")
    return [[row[key] for key in keys] for row in rows_of(Path(out, "results.csv"))]


def stored(out="out"):
    return sorted(Path(out).glob("runs/*/*.npz"))


def plan_of(**changes):
    """The plan of the small study, with some keys changed. A key that is None is left out."""
    return read_plan({key: value for key, value in (SMALL | changes).items() if value is not None})
