"""Scores that are made up, so that what a report should say of them can be worked out by hand."""

import numpy as np
from moea_kit._study.scale import Estimate, Pooled
from moea_kit._study.statistics import compare

from moea_kit._report.data import ProblemData, StudyData, Summary
from moea_kit._study.effects import Effect
from moea_kit._study.indicators import built_in
from moea_kit._study.scoring import Reference

IGD, HV = built_in("igd"), built_in("hv")


def pooled_scores(runs, **means):
    """Each variant's geometric mean on the problems p1, p2..., with runs within 1% of it.

    Different means are thus wholly separated, and the two-sided rank-sum p is 2 / C(2n, n):
    0.1 for 3 runs, 0.029 for 4, 0.0079 for 5, 0.0022 for 6 and 0.00058 for 7.
    """
    losses = {
        (f"p{number}", variant): np.log(mean) + np.linspace(-0.01, 0.01, runs)
        for variant, row in means.items()
        for number, mean in enumerate(row, 1)
    }
    problems = list(dict.fromkeys(problem for problem, _ in losses))
    return Pooled(losses=losses, problems=problems, ratios=True)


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
    return compare(indicator, samples, problems, list(runs), next(iter(runs)))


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
