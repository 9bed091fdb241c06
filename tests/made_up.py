"""Scores that are made up, so that what a report should say of them can be worked out by hand."""

from itertools import product

import numpy as np

from moea_kit._report.data import ProblemData, StudyData, Summary
from moea_kit._statistics.contrasts import Estimate
from moea_kit._statistics.effects import Effect
from moea_kit._statistics.ranking import ranked
from moea_kit._statistics.table import table_of
from moea_kit._study.indicators import built_in
from moea_kit._study.scoring import Reference

IGD, HV = built_in("igd"), built_in("hv")


def around(mean, runs=11, spread=0.01):
    """Runs whose geometric mean is `mean`, with logarithms within `spread` of its own."""
    return mean * np.exp(np.linspace(-spread, spread, runs))


def samples_of(**runs):
    """Each variant's runs on the problems p1, p2..., or None. A number gives runs around it."""
    samples = {
        (f"p{number}", variant): around(row) if np.isscalar(row) else np.array(row, float)
        for variant, rows in runs.items()
        for number, row in enumerate(rows, 1)
        if row is not None
    }
    return dict(sorted(samples.items(), key=lambda item: int(item[0][0][1:])))


def table_from(samples, sign=1):
    """In which a NaN is a run that failed."""
    return table_of(samples, {cell: np.isnan(row) for cell, row in samples.items()}, sign, {})


def scored_study(indicator=IGD, manifest=None, **runs):
    """In which a NaN is a run that failed, and an infinity one with no feasible point."""
    samples = samples_of(**runs)
    described = {
        "problems": [{"name": name} for name in dict.fromkeys(p for p, _ in samples)],
        "variants": [{"name": name, "recipe": name, "varied": {}} for name in runs],
        "baseline": next(iter(runs)),
        "between": None,
        "question": "",
    }
    chosen = [indicator]
    data = StudyData(
        described | (manifest or {}), list(runs), chosen, chosen, {indicator.name: samples}
    )
    data.failed = {cell: np.isnan(row) for cell, row in samples.items()}
    data.infeasible = {cell: np.isinf(row) for cell, row in samples.items()}
    return data


def scored_grid(axes, runs_of, indicator=IGD):
    """A study that varies the keys in `axes`. `runs_of(*levels)` gives a variant's runs."""
    variants, runs = [], {}
    for levels in product(*axes.values()):
        name = ", ".join(map(str, levels))
        varied = dict(zip(axes, levels, strict=True))
        variants.append({"name": name, "recipe": "r", "varied": varied})
        runs[name] = runs_of(*levels)
    return scored_study(indicator, {"variants": variants}, **runs)


def scored_mixtures(old, with_u, with_v, new, indicator=IGD, **between):
    """A study between the recipes old and new, which differ in u and v."""
    changes = {"": "old", "0": "u", "1": "v", "0 1": "new"}
    described = {"differences": ["u", "v"], "paths": [(0, 1), (1, 0)], "variants": changes}
    variants = [{"name": name, "varied": {"u": name, "v": name}} for name in changes.values()]
    manifest = {"between": described | {"exact": True, "skipped": {}} | between}
    manifest["variants"] = variants
    return scored_study(indicator, manifest, old=old, u=with_u, v=with_v, new=new)


def effect(factor, share=0.5, p=0.001, kind="factor", problem=None, times=(2.5, 3, 4), ratio=True):
    """The level "new" is 3 `times` as good as "old", in an interval from 2.5 to 4."""
    low, value, high = np.log(times).tolist()
    test = Estimate(value, low, high, p, direction=-(p < 0.05))
    return Effect(kind, factor, share, "new", "old", problem, test, ratio)


def comparison(indicator=IGD, **runs):
    """Each variant's runs on the problems p1, p2..., or None. The first is the baseline."""
    return ranked(table_from(samples_of(**runs), indicator.sign), list(runs), next(iter(runs)))


def summary(**columns):
    values = {name: np.array(column, float) for name, column in columns.items()}
    return Summary(sources=[], values=values)


def problem_data(name="p1", origin=(0, 0), scale=(1, 1), **summaries):
    """Once scaled, its reference front is (0, 1) and (1, 0), and its reference point (2, 2)."""
    reference = Reference(
        source="a file",
        origin=np.array(origin, float),
        scale=np.array(scale, float),
        front=np.array([[0.0, 1.0], [1.0, 0.0]]),
        point=np.array([2.0, 2.0]),
    )
    return ProblemData(name, reference, ("f1", "f2"), 3, summaries)


def study_data(*problems, **manifest):
    variants = list(dict.fromkeys(variant for p in problems for variant in p.summaries))
    described = {"between": None, "variants": []} | manifest
    return StudyData(described, variants, [IGD], [IGD, HV], {}, list(problems))
