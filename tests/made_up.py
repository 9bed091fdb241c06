"""Scores that are made up, so that what a report should say of them can be worked out by hand."""

import numpy as np

from moea_kit._report.data import ProblemData, StudyData, Summary
from moea_kit._study.effects import Effect
from moea_kit._study.estimator import Estimate
from moea_kit._study.indicators import built_in
from moea_kit._study.ranking import ranked
from moea_kit._study.scores import Scores
from moea_kit._study.scoring import Reference

IGD, HV = built_in("igd"), built_in("hv")


def around(mean, runs=7, spread=0.01):
    """Runs whose geometric mean is `mean`, with logarithms within `spread` of its own."""
    return mean * np.exp(np.linspace(-spread, spread, runs))


def scores_of(indicator=IGD, **runs):
    """Each variant's runs on the problems p1, p2..., or None. A number gives runs around it."""
    samples = {
        (f"p{number}", variant): around(row) if np.isscalar(row) else np.array(row, float)
        for variant, rows in runs.items()
        for number, row in enumerate(rows, 1)
        if row is not None
    }
    return Scores(indicator, dict(sorted(samples.items(), key=lambda item: item[0][0])))


def scored_study(indicator=IGD, manifest=None, **runs):
    """In which a NaN is a run that failed, and an infinity one with no feasible point."""
    scores = scores_of(indicator, **runs)
    described = {
        "problems": [{"name": name} for name in scores.problems],
        "variants": [{"name": name, "recipe": name, "varied": {}} for name in runs],
        "between": None,
        "question": "",
    }
    chosen, samples = [indicator], {indicator.name: scores.samples}
    data = StudyData(described | (manifest or {}), list(runs), chosen, chosen, samples)
    data.failed = {cell: np.isnan(row) for cell, row in scores.samples.items()}
    data.infeasible = {cell: np.isinf(row) for cell, row in scores.samples.items()}
    return data


def effect(factor, share=0.5, p=0.001, kind="factor", problem=None, times=(2.5, 3, 4)):
    """The level "new" is 3 `times` as good as "old", in an interval from 2.5 to 4."""
    low, value, high = np.log(times).tolist()
    size = Estimate(value=value, low=low, high=high, p=p)
    return Effect(
        kind=kind, factor=factor, problem=problem, share=share, size=size, best="new", worst="old"
    )


def comparison(indicator=IGD, **runs):
    """Each variant's runs on the problems p1, p2..., or None. The first is the baseline."""
    samples = {
        (f"p{number}", variant): np.array(scores, float)
        for variant, row in runs.items()
        for number, scores in enumerate(row, 1)
        if scores is not None
    }
    problems = sorted({problem for problem, _ in samples})
    return ranked(indicator, samples, problems, list(runs), next(iter(runs)))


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
    return ProblemData(name, reference, ("f1", "f2"), summaries)


def study_data(*problems, **manifest):
    variants = list(dict.fromkeys(variant for p in problems for variant in p.summaries))
    return StudyData(manifest, variants, [IGD], [IGD], {}, list(problems))
