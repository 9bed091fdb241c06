"""`comparisons.csv` and every number in the findings, from `results.csv` by other code."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moea_kit as mk

from studies import study
from support import bowls, problem, write

RUNS, BASELINE = 9, "f=0.5"


def fragile(result, _):
    """Larger is better. It raises for some runs, and is 0 for others."""
    return result.seed % 4 and result.f.sum() / (result.seed % 5 > 0 or None)


def signed(result, _):
    return result.f.min() - 0.5


def crashing(x):
    return 1 / 0 if x[0] > 0.9995 or 0.4995 < x[1] < 0.5005 else bowls(x)


@pytest.fixture(
    scope="module", params=["igd", "hv", fragile, signed], ids=["igd", "hv", "own", "signed"]
)
def made(request, tmp_path_factory):
    """A study with crashes, zeros, infeasible runs, and tools with unequal numbers of runs."""
    folder, rng = tmp_path_factory.mktemp("study"), np.random.default_rng(0)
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


def welch(sides, family):
    """Each side has a row of values for each problem, and a column for each seed."""
    value = sides[0].mean(axis=1).mean() - sides[1].mean(axis=1).mean()
    if min(side.count(axis=1).min() for side in sides) < 2:
        return value, np.nan, np.nan, np.nan
    variances, freedoms = [], []
    for side in sides:
        n = side.count(axis=1)
        residuals = side.sub(side.mean(axis=1), axis=0).div(np.sqrt(n * (n - 1)), axis=0)
        variances.append((residuals.sum() ** 2).sum() / len(side) ** 2)
        alone = side.var(axis=1) / n + 1e-100
        freedoms.append(min(n.max() - 1, alone.sum() ** 2 / (alone**2 / (n - 1)).sum()))
    error = sum(variances) ** 0.5
    freedom = error**4 / sum(v**2 / f for v, f in zip(variances, freedoms, strict=True))
    half = error * stats.t.ppf(1 - 0.025 / family, freedom)
    p = min(1, family * 2 * stats.t.sf(abs(value) / error, freedom))
    return value, value - half, value + half, p


def recomputed(results, indicator):
    is_ratio = not (results[indicator] < 0).any()
    usable = results[np.isfinite(results[indicator]) & ((results[indicator] > 0) | (not is_ratio))]
    usable = usable.assign(y=np.log(usable[indicator]) if is_ratio else usable[indicator])
    problems, pairs = ["zdt1", "crashes", "tight", "never"], {}
    for variant in set(results.variant) - {BASELINE}:
        tables = [
            usable[usable.variant == side].pivot(index="problem", columns="seed", values="y")
            for side in (variant, BASELINE)
        ]
        for name in [*problems, "all"]:
            asked = problems if name == "all" else [name]
            shared = [p for p in asked if all(p in table.index for table in tables)]
            attempted = 2 * RUNS * len(asked)
            if variant == "peer":
                theirs = results[(results.variant == "peer") & results.problem.isin(asked)]
                attempted = RUNS * len(asked) + len(theirs) * (indicator in ("igd", "hv"))
            scored = sum(t[t.index.isin(asked)].count().sum() for t in tables)
            pairs[variant, name] = (
                tuple(shared),
                [t.loc[shared] for t in tables],
                attempted - scored,
            )
    family = len(
        {
            (variant, shared)
            for (variant, _), (shared, sides, _) in pairs.items()
            if shared and min(side.count(axis=1).min() for side in sides) > 1
        }
    )
    rows = {}
    for key, (shared, sides, unscored) in pairs.items():
        *size, p = welch(sides, family) if shared else [np.nan] * 4
        is_better = (size[0] > 0) == (indicator in ("hv", "fragile"))
        verdict = ("better" if is_better else "worse") if p < 0.05 else "unclear"
        rows[key] = [*(np.exp(size) if is_ratio else size), p, verdict, unscored, len(shared)]
    for variant, name in rows:
        if name == "all" and {"better", "worse"} <= {rows[variant, p][4] for p in problems}:
            rows[variant, name][4] = "mixed"
    return rows, is_ratio


def test_the_table(made):
    _, results, comparisons = made
    rows, is_ratio = recomputed(results, comparisons.indicator[0])
    assert len(comparisons) == len(rows) == 15 and comparisons.p.count() >= 6
    assert len(results.query("problem == 'crashes' and variant != 'peer'")) < 3 * RUNS
    assert set(results.query("problem == 'tight' and variant != 'peer'").feasible) == {True, False}
    for row in comparisons.itertuples():
        *numbers, verdict, unscored, _ = rows[row.variant, row.problem]
        found = [row.ratio if is_ratio else row.difference, row.low, row.high, row.p]
        assert found == pytest.approx(numbers, nan_ok=True)
        assert (row.verdict, row.unscored) == (verdict, unscored)
        assert np.isnan(row.difference if is_ratio else row.ratio)


def assert_rounds_to(value, text):
    mantissa, _, exponent = text.partition("e")
    unit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(value - float(text)) <= 0.5001 * unit, text


def usable_runs(results, indicator, is_ratio, variant):
    """The baseline's usable runs and all its runs, then the variant's, on their shared problems."""
    values = results[indicator]
    usable = results[np.isfinite(values) & ((values > 0) | (not is_ratio))]
    shared = set.intersection(
        *(set(usable[usable.variant == v].problem) for v in (BASELINE, variant))
    )
    shared, counts = shared or {"zdt1", "crashes", "tight", "never"}, []
    for side in (BASELINE, variant):
        asked = "variant == @side and problem in @shared"
        made = len(results.query(asked)) * (indicator in ("igd", "hv"))
        counts += [len(usable.query(asked)), made if side == "peer" else RUNS * len(shared)]
    return counts


def test_every_number_in_the_findings(made):
    report, results, comparisons = made
    indicator = comparisons.indicator[0]
    rows, is_ratio = recomputed(results, indicator)
    number, left_out, checked = r"(-?\d[\d.]*(?:e[-+]\d+)?)", {}, 0
    for text in report.findings:
        if text.startswith("Left out"):
            for count, variant in re.findall(r"(\d+) runs? of (f=[\d.]*\d|peer)", text):
                left_out[variant] = left_out.get(variant, 0) + int(count)
        elif text.startswith("Caution: the sizes"):
            sizes = results[results.problem == re.search(r"On (\w+)", text)[1]]
            for variant, size in re.findall(r"(f=[\d.]*\d|peer)(?: has)? up to (\d+)", text):
                assert sizes[sizes.variant == variant].points.max() == int(size)
        elif text.endswith("and so are in the comparison."):
            is_usable = results[indicator] > (0 if is_ratio else -np.inf)
            infeasible = results[~results.feasible & is_usable].variant
            counts = re.findall(r"(\d+) runs? of (f=[\d.]*\d)", text)
            assert {v: int(n) for n, v in counts} == infeasible.value_counts().to_dict()
        elif found := re.match(rf"{BASELINE} .*? (f=[\d.]*\d|peer)[ ,:]", text):
            variant, checked = found[1], checked + 1
            *size, p, verdict, _, shared = rows[variant, "all"]
            rest = text.replace(variant, "").replace(BASELINE, "").replace("95%", "")
            if counts := re.search(r"(\d+) of (\d+), and (\d+) of (\d+)", rest):
                rest = rest.replace(counts[0], "")
                expected = usable_runs(results, indicator, is_ratio, variant)
                assert list(map(int, counts.groups())) == expected
            if verdict == "mixed":
                for name, shown in re.findall(rf"(\w+) \({number}\)", rest):
                    assert_rounds_to(rows[variant, name][0], shown)
                verdicts = [row[4] for key, row in rows.items() if key[0] == variant]
                wins, losses = verdicts.count("worse"), verdicts.count("better")
                assert f"better on {wins} of {shared} " in rest and f"worse on {losses}," in rest
            elif shared:
                shown = re.findall(rf"(?<![\w.]){number}(?<!\.)", rest)
                expected = [shared] * (shared > 1) + [v for v in (*size, max(p, 0.001)) if v == v]
                for value, each in zip(expected, shown, strict=True):
                    assert_rounds_to(value, each)
                assert ("is better" in rest[:10], "is worse" in rest[:10]) == (
                    verdict == "worse",
                    verdict == "better",
                )
        else:
            assert not re.search(r"(?<![\w=.])\d", text), text
    values = results[indicator]
    counted = results[np.isfinite(values) & ((values > 0) | (not is_ratio))]
    problems = 4 if "never" in set(counted.problem) else 3
    expected = (
        problems * RUNS - counted[counted.variant != "peer"].groupby("variant").size()
    ).to_dict()
    assert checked == 3 and {v: n for v, n in left_out.items() if v != "peer"} == expected
