"""What a study shows, in a few plain sentences that claim only what its tests support.

Nothing is claimed unless one test of the whole study, at 5%, finds that the variants differ at
all. Each kind of claim is then corrected for all the others of its kind that could have been made.
"""

from collections.abc import Iterator, Sequence
from math import comb
from typing import Any

import numpy as np

from .._study.effects import Effect
from .._study.indicators import Indicator
from .._study.scale import Estimate, Pooled, estimate
from .._study.statistics import ALPHA, holm, least_p, rank_sum

_MOST_NAMED = 6


def findings(
    manifest: dict[str, Any], indicator: Indicator, scores: Pooled, variants: list[str],
    effects: list[Effect],
) -> list[str]:  # fmt: skip
    variants = [v for v in variants if all((p, v) in scores.losses for p in scores.problems)]
    if len(variants) < 2 or not scores.problems:
        return ["There is nothing to compare: a finding needs two variants with runs."]
    study = _Study(indicator, scores, variants)
    if between := manifest["between"]:
        ends = manifest["variants"][0]["name"], manifest["variants"][-1]["name"]
        return list(study.gain(*ends, effects, between))
    whole = [effect for effect in effects if effect.problem is None]
    if not study.differs(whole):
        return [study.nothing_found()]
    return [*study.best(), *study.factors(whole)]


class _Study:
    def __init__(self, indicator: Indicator, scores: Pooled, variants: list[str]) -> None:
        self._scores, self._problems, self._variants = scores, scores.problems, variants
        self._label = "hypervolume" if indicator.name == "hv" else indicator.label
        self._overall = {variant: scores.by_seed(variant, scores.problems) for variant in variants}
        self._best, *self._rest = sorted(variants, key=lambda v: self._overall[v].mean())
        self._runs, self._pairs = min(map(len, self._overall.values())), comb(len(variants), 2)
        tests = [self._p(self._best, other, self._problems) for other in self._rest]
        self._beats = dict(zip(self._rest, holm(tests, self._pairs), strict=True))

    def differs(self, effects: list[Effect]) -> bool:
        """Overall, on any one problem (Kruskal and Wallis), or through any factor."""
        from scipy import stats

        rows = [[self._scores.losses[p, v] for v in self._variants] for p in self._problems]
        singly = [stats.kruskal(*row).pvalue for row in rows if np.ptp(np.concatenate(row))]
        tests = [
            min(self._beats.values()),
            *([min(singly, default=1) * len(rows)] * (len(rows) > 1 or self._pairs > 1)),
        ]
        tests += [min(effect.size.p for effect in effects) * len(effects)] if effects else []
        return bool(min(tests) * len(tests) < ALPHA) and least_p(self._runs, self._runs) < ALPHA

    def nothing_found(self) -> str:
        if least_p(self._runs, self._runs) >= ALPHA:
            return (
                f"With {self._runs} run{'s' * (self._runs > 1)} of a variant, no difference in "
                f"{self._label} can reach {ALPHA:.0%}, however large. Make more runs; 11 is usual."
            )
        return (
            f"{self._runs} runs cannot tell the variants apart by {self._label}. That does not "
            "show that they are equal: more runs may find a difference."
        )

    def best(self) -> Iterator[str]:
        best, where = self._best, self._where(self._problems)
        beaten = [
            v for v in self._rest if self._beats[v] < ALPHA and self._wins(best, v, self._problems)
        ]
        level = [variant for variant in self._rest if variant not in beaten]
        if not level:
            yield f"{best} is best by {self._label} {where}."
        else:
            yield (
                f"{best} has the best average {self._label} {where}, but {self._runs} runs cannot "
                f"tell it from {_listed(level, 'or')}."
            )
        for other in dict.fromkeys(beaten[:1] + beaten[-1:]):
            yield self._against(best, other, self._problems, self._beats[other], self._pairs)
        rivals = {
            p: min(self._variants, key=lambda v: self._scores.losses[p, v].mean())
            for p in self._problems
        }
        family = self._pairs * len(rivals)
        for rival in dict.fromkeys(rival for rival in rivals.values() if rival != best):
            own = [p for p in rivals if rivals[p] == rival and self._wins(rival, best, [p])]
            if own := [p for p in own if self._p(rival, best, [p]) * family < ALPHA]:
                sizes = [f"{p} ({self._short(self._gap(rival, best, [p]).value)})" for p in own]
                yield f"{rival} is better than {best} on {_listed(sizes)}."

    def factors(self, effects: list[Effect]) -> Iterator[str]:
        corrected = holm([effect.size.p for effect in effects])
        found = [e for e, p in zip(effects, corrected, strict=True) if p < ALPHA and e.size.low > 0]
        for effect in sorted(found, key=lambda effect: -effect.share)[:4]:
            share = f"{_percent(effect.share)} of the variation between runs"
            if effect.kind == "interaction":
                a, _, b = effect.factor.partition(" x ")
                yield f"What {a} does depends on {b}; that explains {share}."
            elif len(effects) == 1:
                yield f"{effect.factor} explains {share}."
            else:
                yield (
                    f"{effect.factor} explains {share}: {effect.best} is "
                    f"{self._better(effect.size, effect.worst)}."
                )
        if unsure := [e.factor for e in effects if e.kind == "factor" and e not in found]:
            yield f"The runs show no overall effect of {_listed(unsure, 'or')}."

    def gain(
        self, start: str, end: str, effects: list[Effect], between: dict[str, Any]
    ) -> Iterator[str]:
        unseen = [problem for problem in between.get("held_out", ()) if problem in self._problems]
        seen = [problem for problem in self._problems if problem not in unseen]
        groups = (
            {"": self._problems} if not (unseen and seen) else {"test": unseen, "training": seen}
        )
        found = False
        for kind, problems in groups.items():
            p = self._p(end, start, problems) * len(groups)
            opening = f"On the {kind} problem{'s' * (len(problems) > 1)}, " if kind else ""
            if p < ALPHA:
                pair = (end, start) if self._wins(end, start, problems) else (start, end)
                found, verdict = True, "there is no gain: " * (pair[0] == start and bool(kind))
                yield opening + verdict + self._against(*pair, problems, p, 1, f" by {self._label}")
            elif least_p(self._runs, self._runs) * len(groups) >= ALPHA:
                yield opening + f"{self._runs} runs are too few to show any gain; make more."
            else:
                yield (
                    f"{opening + 'there' if opening else 'There'} is no gain to show: {self._runs} "
                    f"runs cannot tell {end} from {start} by {self._label} {self._where(problems)}."
                )
        if found:
            yield from self._credits(start, end, effects)
        if not between["exact"]:
            yield f"Shares are estimated from {len(between['paths'])} orders of the changes."
        if skipped := between["skipped"]:
            name, reason = next(iter(skipped.items()))
            yield (
                f"Mixtures that cannot be assembled: {len(skipped)}; the shares come from the "
                f"orders that avoid them best. The first is {name}: {reason}."
            )

    def _credits(self, start: str, end: str, effects: list[Effect]) -> Iterator[str]:
        tests = holm([self._p(end, start, [problem]) for problem in self._problems])
        clear = [problem for problem, p in zip(self._problems, tests, strict=True) if p < ALPHA]
        overall = [None] * (self._p(end, start, self._problems) < ALPHA)
        leaders: dict[str, list[str]] = {}
        for problem in [*overall, *(clear if len(self._problems) > 1 else ())]:
            own = sorted((e for e in effects if e.problem == problem), key=lambda e: -e.share)
            corrected = holm([effect.size.p for effect in own])
            sure = [
                e
                for e, p in zip(own, corrected, strict=True)
                if p < ALPHA and e.size.low * e.size.high > 0
            ]
            if problem is None:
                parts = [f"{e.factor} ({e.worst} to {e.best}) {_percent(e.share)}" for e in sure]
                if parts:
                    yield f"Shares of the whole difference: {_listed(parts)}."
                if unsure := [effect.factor for effect in own if effect not in sure]:
                    yield f"The runs show no overall effect of {_listed(unsure, 'or')}."
            elif sure and sure[0] is own[0] and len(own) > 1:
                leaders.setdefault(own[0].factor, []).append(
                    f"{problem} ({_percent(own[0].share)})"
                )
        for factor, places in leaders.items():
            yield f"{factor} has the largest share on {_listed(places)}."

    def _against(
        self, a: str, b: str, problems: list[str], p: float, chosen_from: int, by: str = ""
    ) -> str:
        gap = self._gap(a, b, problems, chosen_from)
        sentence = f"{a} is {self._better(gap, b + by, p)}"
        if len(problems) == 1:
            return f"{sentence} on {problems[0]}."
        corrected = holm([self._p(a, b, [problem]) for problem in problems])
        groups: dict[str, list[str]] = {"better": [], "worse": [], "not distinguishable": []}
        for problem, own in zip(problems, corrected, strict=True):
            pair = (a, b) if self._wins(a, b, [problem]) else (b, a)
            size = f"{problem} ({self._short(self._gap(*pair, [problem]).value)})"
            kind = "not distinguishable" if own >= ALPHA else "better" if pair[0] == a else "worse"
            groups[kind].append(size if own < ALPHA else problem)
        parts = [f"{kind} on {_listed(names)}" for kind, names in groups.items() if names]
        return f"{sentence} over {len(problems)} problems: {'; '.join(parts)}."

    def _better(self, gap: Estimate, other: str, p: float | None = None) -> str:
        low, value, high = (self._scores.amount(v) for v in (gap.low, gap.value, gap.high))
        notes = [f"95% interval {_number(low)} to {_number(high)}"] * bool(np.isfinite(gap.high))
        notes += [] if p is None else [f"p = {p:.1g}" if p >= 0.001 else "p < 0.001"]
        unit = "times as good as" if self._scores.ratios else "standard deviations better than"
        return f"{_number(value)} {unit} {other} ({', '.join(notes)})"

    def _short(self, gap: float) -> str:
        return _number(self._scores.amount(gap)) + ("x" if self._scores.ratios else " sd")

    def _gap(self, a: str, b: str, problems: list[str], chosen_from: int = 1) -> Estimate:
        ours, theirs = (self._scores.by_seed(variant, problems) for variant in (a, b))
        if len(ours) != len(theirs):  # another tool's runs
            return Estimate(float(theirs.mean() - ours.mean()), -np.inf, np.inf, 1.0)
        return estimate(theirs - ours, chosen_from)

    def _p(self, a: str, b: str, problems: list[str]) -> float:
        """1 if the ranks and the means disagree on which is ahead."""
        ours, theirs = (self._scores.by_seed(variant, problems) for variant in (a, b))
        p, effect = rank_sum(ours, theirs)
        return p if (effect > 0.5) == self._wins(a, b, problems) else 1.0

    def _wins(self, a: str, b: str, problems: list[str]) -> bool:
        return bool(
            self._scores.by_seed(a, problems).mean() < self._scores.by_seed(b, problems).mean()
        )

    def _where(self, problems: list[str]) -> str:
        return f"on {problems[0]}" if len(problems) == 1 else f"over {len(problems)} problems"


def _listed(names: Sequence[str], last: str = "and") -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    if len(names) > 1 and any(", " in name for name in names):
        return f"{'; '.join(names[:-1])}; {last} {names[-1]}"
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else names[0]


def _number(value: float) -> str:
    """Two digits of what matters, which for a factor near 1 is its distance from 1."""
    near_one = 0 < abs(value - 1) < 1
    decimals = min(1 - int(np.floor(np.log10(abs(value - 1)))), 6) if near_one else 1
    if abs(value) < 100:
        return f"{value:.{decimals}f}"
    return f"{value:,.0f}" if abs(value) < 1e7 else f"{value:.1e}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if abs(share) >= 0.005 else "under 1%"
