"""What a reader must know beside the findings: runs left out, identical runs and unequal sizes."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from .._study.indicators import LABELS
from .._study.scores import Scores
from .data import StudyData
from .wording import counted, listed

UNEQUAL_SIZES = 1.2  # the most points of one variant over those of another


def identical_groups(data: StudyData) -> list[list[str]]:
    """Variants that ended with the same points in every run."""
    groups: dict[frozenset[object], list[str]] = {}
    for variant in data.variants:
        runs = frozenset(
            (problem.name, *run)
            for problem in data.problems
            if variant in problem.summaries
            for run in problem.summaries[variant].digests.items()
        )
        if runs:
            groups.setdefault(runs, []).append(variant)
    return [group for group in groups.values() if len(group) > 1]


def of_identical(groups: list[list[str]]) -> Iterator[str]:
    if groups:
        more = ""
        if others := len(groups) - 1:
            more = f", as {'do' if others > 1 else 'does'} {counted(others, 'more group')}"
        yield (
            f"{listed(groups[0])} have identical runs on every problem{more}: what differs "
            "between them had no effect."
        )


def of_left_out(data: StudyData, scores: Scores) -> Iterator[str]:
    """Every run that is in no ratio is counted, under its reason."""
    hopeless = [p for p in scores.problems if _none_is_feasible(data, scores, p)]
    if hopeless:
        yield f"No run was feasible on {listed(hopeless)}, which is left out of the comparison."
    counts: dict[str, Counter[str]] = {}
    for (problem, variant), values in scores.values.items():
        if problem not in hopeless:
            for run in np.flatnonzero(np.isnan(values)).tolist():
                reason = _reason(data, scores, (problem, variant), run)
                counts.setdefault(reason, Counter())[variant] += 1
    for reason, by_variant in counts.items():
        runs = [f"{counted(count, 'run')} of {variant}" for variant, count in by_variant.items()]
        yield f"Left out, with {reason}: {listed(runs)}."
    for variant in data.variants:
        without = [
            problem
            for problem in scores.problems
            if scores.unscored(problem, variant)
            and not scores.scored(problem, variant)
            and any(scores.scored(problem, other) for other in data.variants)
        ]
        if without:
            yield f"{variant} has no scored run on {listed(without)}, where others have."


def _none_is_feasible(data: StudyData, scores: Scores, problem: str) -> bool:
    cells = [cell for cell in scores.samples if cell[0] == problem]
    if any(scores.scored(*cell) for cell in cells):
        return False
    infeasible = [data.infeasible[cell][~data.failed[cell]] for cell in cells]
    return bool(sum(map(len, infeasible)) and all(each.all() for each in infeasible))


def _reason(data: StudyData, scores: Scores, cell: tuple[str, str], run: int) -> str:
    if data.failed[cell][run]:
        return "no result because the run failed"
    if data.infeasible[cell][run]:
        return "no feasible point"
    noun = scores.indicator.noun
    if scores.samples[cell][run] != 0:
        return f"no score for {noun}"
    return f"a score of 0 for {noun}, the {'worst' if scores.indicator.maximize else 'best'} of all"


def of_scored_infeasible(data: StudyData, scores: Scores) -> Iterator[str]:
    """A user's indicator, or the time, may give a run with no feasible point a score."""
    counts: Counter[str] = Counter()
    for cell, values in scores.values.items():
        counts[cell[1]] += int((data.infeasible[cell] & ~np.isnan(values)).sum())
    if runs := [f"{counted(count, 'run')} of {variant}" for variant, count in (+counts).items()]:
        yield (
            f"Caution: {listed(runs)} found no feasible point. They have a score for "
            f"{scores.indicator.noun}, and so are in the comparison."
        )


def of_sizes(data: StudyData) -> Iterator[str]:
    """More points alone improve most indicators."""
    if not any(indicator.name in LABELS for indicator in data.chosen):
        return
    for problem in data.problems:
        cells = [cell for cell in data.manifest["cells"] if cell["problem"] == problem.name]
        has_tools = any(summary.included for summary in problem.summaries.values())
        limit = data.manifest.get("result_size") or np.inf
        populations = {min(cell["recipe"]["population"], limit) for cell in cells}
        may_differ = len(populations) > 1 or (has_tools and limit == np.inf)
        sizes = {v: int(summary.values["points"].max()) for v, summary in problem.summaries.items()}
        sizes = {variant: size for variant, size in sizes.items() if size}
        if may_differ and sizes and max(sizes.values()) > UNEQUAL_SIZES * min(sizes.values()):
            least, most = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
            yield (
                f"Caution: the sizes of the results differ. On {problem.name}, {most} has up to "
                f"{sizes[most]} points and {least} up to {sizes[least]}, and more points alone "
                "improve a score. A study's result_size limits the points that are scored."
            )
            return
