"""A scored study, as its tables and figures need it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from .._core.values import Bools, Floats
from .._result.result import Result
from .._statistics.table import Table, table_of
from .._study.indicators import DISTANCES, Indicator
from .._study.scoring import Reference, feasible_front
from .wording import quoted

MAX_PANELS = 12

# `itertools.starmap`, or a pool's.
Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]


@dataclass(frozen=True)
class ReportOptions:
    """As for `write_report`."""

    baseline: str | None = None
    include: Mapping[str, Path] = field(default_factory=dict)
    figures: bool = True


@dataclass
class Summary:
    """The runs of one variant on one problem.

    Attributes:
        sources: for each run its file or, if `included`, its front.
        values: for each column of `results.csv`, a number for each run.
        included: whether the runs are another tool's, which have no history.
        evaluations: the evaluations spent at each checkpoint of the history.
        quartiles: of shape (3, checkpoints, indicators), for IGD, IGD+ and hypervolume.
        digests: by seed, what tells whether two runs ended with the same points.
        diagnostics: the mean over the runs, at each checkpoint, of what components reported.
    """

    sources: list[Any]
    values: dict[str, Floats]
    included: bool = False
    evaluations: Floats = field(default_factory=lambda: np.empty(0))
    quartiles: Floats = field(default_factory=lambda: np.empty(0))
    diagnostics: dict[str, Floats] = field(default_factory=dict)
    digests: dict[int, bytes] = field(default_factory=dict)

    @property
    def median_run(self) -> Any:
        """The source of the run with the median IGD; of two in the middle, the better."""
        order = self.values["igd"].argsort(kind="stable")
        return self.sources[int(order[(len(order) - 1) // 2])]

    def front(self, source: Any) -> Floats:
        return np.asarray(source) if self.included else feasible_front(Result.load(source))


@dataclass
class ProblemData:
    name: str
    reference: Reference
    objective_names: tuple[str, ...]
    n_variables: int
    summaries: dict[str, Summary] = field(default_factory=dict)

    @property
    def drawn(self) -> dict[str, Summary]:
        """The variants that get a panel in the problem's figures."""
        return dict(islice(self.summaries.items(), MAX_PANELS))


@dataclass
class StudyData:
    """All the scores of a study.

    Attributes:
        manifest: the content of `study.json`.
        variants: the study's, and then the included tools.
        chosen: the indicators that the study asks for.
        indicators: those, and then the ones that are always measured.
        samples: each indicator's scores by (problem, variant), with NaN where there is none.
        failed, infeasible: which of those runs failed, and which found no feasible point.
        problems: those that have at least one readable run.
        failures: a line for each missing run.
        cautions: a line for each sign that a reference or an included front is wrong.
        versions: of the libraries that made the runs.
    """

    manifest: dict[str, Any]
    variants: list[str]
    chosen: list[Indicator]
    indicators: list[Indicator]
    samples: dict[str, dict[tuple[str, str], Floats]]
    problems: list[ProblemData] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    failed: dict[tuple[str, str], Bools] = field(default_factory=dict)
    infeasible: dict[tuple[str, str], Bools] = field(default_factory=dict)

    @cached_property
    def labels(self) -> dict[str, str]:
        """What prose calls each variant. One that is named after its level gets the key too."""
        labels = {name: quoted(name) for name in self.variants}
        for variant in () if self.manifest["between"] else self.manifest["variants"]:
            for key, level in variant["varied"].items():
                if str(level) == variant["name"]:
                    labels[variant["name"]] = f"{key} = {level}"
        return labels

    @property
    def described(self) -> list[dict[str, Any]]:
        """The manifest's variants, less the mixtures of a study between two recipes."""
        variants = self.manifest["variants"]
        return [variants[0], variants[-1]] if self.manifest["between"] else list(variants)

    def indicator(self, name: str) -> Indicator:
        return next(each for each in self.indicators if each.name == name)

    def table(self, indicator: Indicator) -> Table:
        errors = {p.name: p.reference.rounding_error for p in self.problems}
        known = errors if indicator.name in DISTANCES else {}
        return table_of(self.samples[indicator.name], self.failed, indicator.sign, known)
