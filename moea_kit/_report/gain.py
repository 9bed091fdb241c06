"""The findings of a study between two recipes: the gain, and each difference's share of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .._study.effects import Effect
from .._study.statistics import ALPHA, holm, least_p
from .contrast import Contrast
from .wording import listed, no_effect, percent, plural, where


@dataclass(frozen=True)
class Gain:
    """`contrast` is of the end recipe against the start. `label` names the indicator."""

    contrast: Contrast
    label: str
    runs: int

    def sentences(self, effects: list[Effect], between: dict[str, Any]) -> Iterator[str]:
        groups = self._groups(between.get("held_out", []))
        significant = False
        for group, problems in groups.items():
            contrast = self.contrast.on(*problems)
            opening = f"On the {group} {plural('problem', len(problems))}, " if group else ""
            p = contrast.p() * len(groups)  # Bonferroni's correction
            if p < ALPHA:
                significant = True
                if group and not contrast.first_leads():
                    opening += "there is no gain: "
                yield opening + contrast.leader_first().sentence(p, label=self.label)
            elif least_p(self.runs, self.runs) * len(groups) >= ALPHA:
                yield f"{opening}{self.runs} runs are too few to show any gain; make more."
            else:
                opening += "there" if group else "There"
                yield (
                    f"{opening} is no gain to show: {self.runs} runs cannot tell {contrast.first} "
                    f"from {contrast.second} by {self.label} {where(problems)}."
                )
        if significant:
            yield from self._overall_shares(effects)
            yield from self._largest_shares(effects)
        yield from _caveats(between)

    def _groups(self, held_out: list[str]) -> dict[str, list[str]]:
        """A tuning's test and training problems, or else all problems under an empty name."""
        problems = self.contrast.problems
        test = [problem for problem in held_out if problem in problems]
        training = [problem for problem in problems if problem not in test]
        if test and training:
            return {"test": test, "training": training}
        return {"": problems}

    def _overall_shares(self, effects: list[Effect]) -> Iterator[str]:
        if self.contrast.p() >= ALPHA:
            return
        overall = _by_share(effects, None)
        significant = _significant(overall)
        if significant:
            shares = [f"{e.factor} ({e.worst} to {e.best}) {percent(e.share)}" for e in significant]
            yield f"Shares of the whole difference: {listed(shares)}."
        if others := [effect.factor for effect in overall if effect not in significant]:
            yield no_effect(others)

    def _largest_shares(self, effects: list[Effect]) -> Iterator[str]:
        """Where the recipes differ significantly, the change with the largest share, if it does."""
        if len(self.contrast.problems) == 1:
            return
        places: dict[str, list[str]] = {}
        for problem, p in self.contrast.p_by_problem().items():
            ranked = _by_share(effects, problem)
            if p < ALPHA and len(ranked) > 1 and ranked[0] in _significant(ranked):
                largest = ranked[0]
                place = f"{problem} ({percent(largest.share)})"
                places.setdefault(largest.factor, []).append(place)
        for factor, problems in places.items():
            yield f"{factor} has the largest share on {listed(problems)}."


def _by_share(effects: list[Effect], problem: str | None) -> list[Effect]:
    """The effects on one problem, with the largest share first."""
    return sorted((e for e in effects if e.problem == problem), key=lambda e: -e.share)


def _significant(effects: list[Effect]) -> list[Effect]:
    """Those that pass the test with Holm's correction, and whose interval excludes 0."""
    corrected = holm([effect.size.p for effect in effects])
    return [
        effect
        for effect, p in zip(effects, corrected, strict=True)
        if p < ALPHA and (effect.size.low > 0 or effect.size.high < 0)
    ]


def _caveats(between: dict[str, Any]) -> Iterator[str]:
    if not between["exact"]:
        yield f"Shares are estimated from {len(between['paths'])} orders of the changes."
    if skipped := between["skipped"]:
        name, reason = next(iter(skipped.items()))
        yield (
            f"Mixtures that cannot be assembled: {len(skipped)}; the shares come from the "
            f"orders that avoid them best. The first is {name}: {reason}."
        )
