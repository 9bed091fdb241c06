"""`comparisons.csv` and the numbers in the findings, from `results.csv` by other code."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit._statistics.two_samples import p_value

from studies import study
from support import bowls, problem, system, write

RUNS, BASELINE = 9, "f=0.5"


def fragile(result, _):
    """Larger is better. It raises for some runs, and is 0 for others."""
    return result.seed % 4 and result.f.sum() / (result.seed % 5 > 0 or None)


def signed(result, _):
    return result.f.min() - 0.5


def crashing(x):
    return 1 / 0 if x[0] > 0.9995 or 0.4995 < x[1] < 0.5005 else bowls(x)


@pytest.fixture(
    scope="module",
    params=["igd", system("hv"), fragile, system(signed)],
    ids=["igd", "hv", "own", "signed"],
)
def made(request, tmp_path_factory):
    """A study with crashes, zeros, infeasible runs, and tools with unequal numbers of runs.

    Every indicator uses the same folder, so that the runs are made once.
    """
    folder, rng = tmp_path_factory.getbasetemp() / "recomputed", np.random.default_rng(0)
    problems = [
        {"use": "zdt1", "n_variables": 4, "reference_point": [1.1, 1.1]},
        {"use": problem(crashing), "name": "crashes"},
        {"use": problem(constraints=lambda x: np.sum((x - 0.3) ** 2) - 0.002), "name": "tight"},
        {"use": problem(constraints=lambda x: 1), "name": "never"},
    ]
    first = {"use": fragile, "maximize": True} if request.param is fragile else request.param
    for name, count in (("zdt1", 4), ("crashes", 13), ("tight", 1)):
        for k in range(count):
            rows = np.sort(rng.random((6, 2)), axis=0) * [1, -1] + [0, 1.3]
            write(folder / f"peer/{name}-{k}.csv", "\n".join(f"{a},{b}" for a, b in rows))
    with warnings.catch_warnings(action="ignore"):
        changes = {"problems": problems, "runs": RUNS, "generations": 12, "indicators": [first]}
        study(folder / "out", vary={"variation.f": [0.5, 0.02, 3.0]}, **changes)
        report = mk.write_report(folder / "out", include={"peer": folder / "peer"}, figures=False)
    tables = (pd.read_csv(folder / "out" / f"{name}.csv") for name in ("results", "comparisons"))
    return report, *tables


def losses_of(results, report, indicator):
    """For each variant, a row for each problem and a column for each seed. A crash is infinite."""
    sign = -1 if indicator in ("hv", "fragile") else 1
    losses = {}
    for variant, runs in results.groupby("variant"):
        table = sign * runs.pivot(index="problem", columns="seed", values=indicator)
        for problem_name, seed in re.findall(
            rf"{variant} on (\w+), seed (\d+)", str(report.failures)
        ):
            table.loc[problem_name, int(seed)] = np.inf
        losses[variant] = table.dropna(how="all").sort_index(axis=1)
    return losses, sign


def by_seed(sides, sign, is_signed):
    """Each seed's mean logarithm, or mean score in standard deviations, or mean rank."""
    scores = sign * pd.concat(sides, axis=1)
    if not np.isinf(scores).any(axis=None) and is_signed:
        freedoms = [side.count(axis=1) - 1 for side in sides]
        squares = sum(s.var(axis=1).fillna(0) * n for s, n in zip(sides, freedoms, strict=True))
        unit = np.sqrt(squares / sum(freedoms))
        return [side.dropna(axis=1).div(unit, axis=0).mean() for side in sides]
    if not np.isinf(scores).any(axis=None) and scores.min(axis=None) > 0:
        return [(sign * np.log(sign * side.dropna(axis=1))).mean() for side in sides]

    def ranks(row):
        among = (side.loc[row.name].dropna() for side in sides)
        return sum(stats.percentileofscore(each, row, "mean") for each in among)

    ranked = [side.apply(ranks, axis=1, result_type="expand") for side in sides]
    return [side.dropna(axis=1).mean().round(9) for side in ranked]


def test_the_table(made):
    report, results, comparisons = made
    losses, sign = losses_of(results, report, comparisons.indicator[0])
    assert len(comparisons) == 15 and comparisons.p.count() >= 6 and report.failures
    assert set(results.query("problem == 'tight' and variant != 'peer'").feasible) == {True, False}
    tests, rows, is_signed = set(), [], comparisons.indicator[0] == "signed"
    for row in comparisons.itertuples():
        ours, baseline = losses[row.variant], losses[BASELINE]
        shared = [
            name
            for name in ours.index.intersection(baseline.index)
            if row.problem in (name, "all")
            and np.isfinite([*ours.loc[name], *baseline.loc[name]]).any()
        ]
        if not shared:
            assert np.isnan([row.p, row.ratio, row.win_probability]).all()
            continue
        sides = ours.loc[shared], baseline.loc[shared]
        finite = [sign * side[np.isfinite(side)] for side in sides]
        assert [row.scored, row.baseline_scored] == [side.count().sum() for side in finite]
        ratio = np.nan
        if min(side.min(axis=None) for side in finite) > 0 and not is_signed:
            logs = [np.log(side).mean(axis=1).mean(skipna=False) for side in finite]
            ratio = np.exp(logs[0] - logs[1])
        pairs = [(sides[1].loc[name].dropna(), sides[0].loc[name].dropna()) for name in shared]
        wins = np.mean([stats.mannwhitneyu(a, b).statistic / (len(a) * len(b)) for a, b in pairs])
        assert [row.ratio, row.win_probability] == pytest.approx([ratio, wins], nan_ok=True)
        first, second = (side.to_numpy() for side in by_seed(sides, sign, is_signed))
        if min(len(first), len(second)) > 1:
            tests.add((row.variant, *shared))
            rows.append((row, first, second))
    for row, first, second in rows:
        assert row.p == pytest.approx(min(len(tests) * p_value(first, second), 1), rel=0.01)
        is_ahead = stats.mannwhitneyu(second, first).statistic > len(first) * len(second) / 2
        assert row.verdict in (
            "mixed",
            "unclear" if row.p >= 0.05 else ["worse", "better"][int(is_ahead)],
        )


def assert_rounds_to(value, text):
    mantissa, _, exponent = text.partition("e")
    unit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(value - float(text)) <= 0.5001 * unit, text


def test_the_numbers_in_the_findings(made):
    report, results, comparisons = made
    checked, variant = 0, r"(f=[\d.]*\d|peer)"
    for text in report.findings:
        if found := re.match(rf"{variant} (is|has|does) ", text):
            rows = comparisons[comparisons.variant == found[1]]
            pool, singles, checked = rows.iloc[-1], rows.iloc[:-1], checked + 1
            assert (pool.verdict in text.partition(":")[0]) == (pool.verdict != "unclear")
            for verdict, count in re.findall(r"(better|worse) on (\d) of", text):
                assert (singles.verdict == verdict).sum() == int(count)
            shown = {
                r"([\d.e+-]+) times": np.exp(np.log(singles.ratio).mean()),
                r"wins (\d+)%": 100 * pool.win_probability,
                r"p = ([\d.]+)": pool.p,
            }
            for pattern, value in shown.items():
                for number in re.findall(pattern, text):
                    assert_rounds_to(value, number)
        elif text.startswith("Caution: the sizes"):
            runs = results[results.feasible & (results.problem == re.search(r"On (\w+)", text)[1])]
            for name, size in re.findall(rf"{variant} has ([\d.]+)", text):
                assert runs[runs.variant == name].points.median() == float(size)
        elif text.startswith("Ranked last, since they failed"):
            for count, name in re.findall(rf"(\d+) runs? of {variant}", text):
                assert sum(line.startswith(f"{name} on") for line in report.failures) == int(count)
    assert checked == (3 if comparisons.indicator[0] in ("igd", "hv") else 2)
