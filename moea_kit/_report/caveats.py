"""What a reader must know beside the findings: unusual runs, identical runs and unequal terms."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from .._study.indicators import LABELS
from .data import StudyData
from .measured import Measured
from .wording import counted, listed

UNEQUAL_SIZES = 1.2  # the median points of one variant over those of another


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


def of_identical(data: StudyData, groups: list[list[str]]) -> Iterator[str]:
    if groups:
        more = ""
        if others := len(groups) - 1:
            more = f", as {'do' if others > 1 else 'does'} {counted(others, 'more group')}"
        yield (
            f"{listed([data.labels[variant] for variant in groups[0]])} have identical runs on "
            f"every problem{more}: what differs between them had no effect."
        )


def of_unusual_runs(data: StudyData, measured: Measured) -> Iterator[str]:
    """Every run that has no ordinary score is counted, under how it is treated."""
    hopeless = [p for p in measured.table.problems if _none_is_feasible(data, measured, p)]
    if hopeless:
        noun = measured.indicator.noun
        yield f"No run was feasible on {listed(hopeless)}, so there is no verdict by {noun} there."
    cells: dict[str, list[tuple[str, str]]] = {}  # one for each run
    for cell, scores in measured.table.scores.items():
        if cell[0] not in hopeless:
            for run in np.flatnonzero(~np.isfinite(scores) | data.infeasible[cell]).tolist():
                cells.setdefault(_treatment(data, measured, cell, run), []).append(cell)
    for treatment, own in cells.items():
        by_variant, problems = Counter(v for _, v in own), list(dict.fromkeys(p for p, _ in own))
        runs = [f"{counted(count, 'run')} of {data.labels[v]}" for v, count in by_variant.items()]
        yield f"{treatment}: {listed(runs)}, on {listed(problems)}."


def _none_is_feasible(data: StudyData, measured: Measured, problem: str) -> bool:
    cells = [cell for cell in measured.table.scores if cell[0] == problem]
    if any(len(measured.table.finite(*cell)) for cell in cells):
        return False
    infeasible = [data.infeasible[cell][~data.failed[cell]] for cell in cells]
    return bool(sum(map(len, infeasible)) and all(each.all() for each in infeasible))


def _treatment(data: StudyData, measured: Measured, cell: tuple[str, str], run: int) -> str:
    loss, indicator = measured.table.losses[cell][run], measured.indicator
    if data.failed[cell][run]:
        return "Ranked last, since they failed"
    if np.isnan(loss):
        return f"Left out, with no score for {indicator.noun}"
    if not data.infeasible[cell][run]:
        return f"Ranked, but in no mean, since their {indicator.noun} is infinite"
    if loss == np.inf or indicator.name in LABELS:
        return "Ranked last, with no feasible point"
    return f"Caution: these found no feasible point, and yet their {indicator.noun} counts"


def of_sizes(data: StudyData) -> Iterator[str]:
    """More points alone improve most indicators. The problem with the widest gap is named."""
    gaps = []
    for problem in data.problems if _counts_points(data) else ():
        sizes = [
            (float(np.median(points)), data.labels[variant])
            for variant, summary in problem.summaries.items()
            if len(points := summary.values["points"][summary.values["feasible"] > 0])
        ]
        if sizes and max(sizes)[0] > UNEQUAL_SIZES * min(sizes)[0]:
            gaps.append((max(sizes)[0] / min(sizes)[0], problem.name, max(sizes), min(sizes)))
    if gaps:
        _, name, (most, largest), (least, smallest) = max(gaps)
        yield (
            f"Caution: the sizes of the results differ. On {name}, the median run of {largest} has "
            f"{most:g} points and that of {smallest} has {least:g}, and more points alone improve "
            f"a score. With result_size = {max(least, 2):.0f}, no more are scored."
        )


def of_archives(data: StudyData) -> Iterator[str]:
    """Unless the study is about the archive."""
    if not _counts_points(data) or "archive" in data.manifest["variants"][0]["varied"]:
        return
    for problem in data.problems:
        cells = [cell for cell in data.manifest["cells"] if cell["problem"] == problem.name]
        having, lacking = (
            [data.labels[c["variant"]] for c in cells if bool(c["recipe"].get("archive")) == has]
            for has in (True, False)
        )
        if having and lacking:
            yield (
                f"Caution: the result is chosen from an archive for {listed(having)}, but not "
                f"for {listed(lacking)}. An archive alone improves a score; "
                "archive = true under [set] gives one to every variant."
            )
            return


def _counts_points(data: StudyData) -> bool:
    return any(indicator.name in LABELS for indicator in data.chosen)
