"""One variant against another: which leads, by how much, and how to say so."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._core.values import Floats
from .._study.scale import Estimate, Pooled, estimate
from .._study.statistics import ALPHA, holm, rank_sum
from .wording import listed, number


@dataclass(frozen=True)
class Contrast:
    """`first` against `second`. Each seed gives one observation: its mean loss over `problems`."""

    scores: Pooled
    first: str
    second: str
    problems: list[str]

    def on(self, *problems: str) -> Self:
        return replace(self, problems=list(problems))

    def leader_first(self) -> Self:
        return self if self.first_leads() else replace(self, first=self.second, second=self.first)

    def first_leads(self) -> bool:
        first, second = self._losses()
        return bool(first.mean() < second.mean())

    def p(self) -> float:
        """Of the rank-sum test, or 1 if the ranks and the means disagree on which leads."""
        p, chance_of_winning = rank_sum(*self._losses())
        return p if (chance_of_winning > 0.5) == self.first_leads() else 1.0

    def p_by_problem(self) -> dict[str, float]:
        """With Holm's correction over the problems."""
        corrected = holm([self.on(problem).p() for problem in self.problems])
        return dict(zip(self.problems, corrected, strict=True))

    def gap(self, chosen_from: int = 1) -> Estimate:
        """The loss of `second` minus that of `first`, as the largest of `chosen_from` gaps."""
        first, second = self._losses()
        if len(first) != len(second):  # another tool's runs, which cannot be paired by seed
            return Estimate(float(second.mean() - first.mean()), -np.inf, np.inf, 1.0)
        return estimate(second - first, chosen_from)

    def short_gap(self, problem: str) -> str:
        """As in "glt1 (2.5x)": by how much the leader on that problem leads."""
        gap = self.on(problem).leader_first().gap()
        unit = "x" if self.scores.ratios else " sd"
        return f"{problem} ({number(self.scores.amount(gap.value))}{unit})"

    def sentence(self, p: float, chosen_from: int = 1, label: str | None = None) -> str:
        """How much better `first` is, overall and on each problem. `label` names the indicator."""
        rival = self.second if label is None else f"{self.second} by {label}"
        claim = f"{self.first} is {better_than(rival, self.gap(chosen_from), self.scores, p)}"
        if len(self.problems) == 1:
            return f"{claim} on {self.problems[0]}."
        verdicts: dict[str, list[str]] = {"better": [], "worse": [], "not distinguishable": []}
        for problem, corrected in self.p_by_problem().items():
            if corrected >= ALPHA:
                verdicts["not distinguishable"].append(problem)
            elif self.on(problem).first_leads():
                verdicts["better"].append(self.short_gap(problem))
            else:
                verdicts["worse"].append(self.short_gap(problem))
        parts = [f"{verdict} on {listed(names)}" for verdict, names in verdicts.items() if names]
        return f"{claim} over {len(self.problems)} problems: {'; '.join(parts)}."

    def _losses(self) -> tuple[Floats, Floats]:
        by_seed = self.scores.by_seed
        return by_seed(self.first, self.problems), by_seed(self.second, self.problems)


def better_than(rival: str, gap: Estimate, scores: Pooled, p: float | None = None) -> str:
    """As in "2.5 times as good as nsga2 (95% interval 2.1 to 3.0, p = 0.002)"."""
    notes = []
    if np.isfinite(gap.high):
        low, high = scores.amount(gap.low), scores.amount(gap.high)
        notes.append(f"95% interval {number(low)} to {number(high)}")
    if p is not None:
        notes.append(f"p = {p:.1g}" if p >= 0.001 else "p < 0.001")
    unit = "times as good as" if scores.ratios else "standard deviations better than"
    return f"{number(scores.amount(gap.value))} {unit} {rival} ({', '.join(notes)})"
