"""A study's set-up as a paper's paragraphs, made from its stored recipes."""

import re
from collections.abc import Iterator
from math import prod
from typing import Any

from .._recipes.registry import BUILT_IN
from .._study.budgets import BUDGET_KEYS
from .._study.indicators import LABELS
from .._study.problems import ANALYTIC
from .._study.scoring import POOLED
from .analysis import Analysis
from .descriptions import changes, differing, recipe_in_words, setting, value_in_words
from .prose import cite
from .sources import INDICATORS, SUITES
from .wording import MOST_NAMED, counted, listed

_ALL = 10_000  # nothing in a list is cut short
_REFERENCES = {ANALYTIC: "a sample of the known Pareto front", POOLED: POOLED}


def methods(analysis: Analysis) -> list[str]:
    """Paragraphs with citations, as `prose` takes them: what was run, and how it was judged."""
    manifest = analysis.data.manifest
    setup = [
        *_overview(analysis),
        *_variants(manifest),
        *_by_problem(manifest),
        *_budgets(manifest),
    ]
    return [" ".join(setup), " ".join([*_scoring(analysis), *_statistics(analysis)])]


def _overview(analysis: Analysis) -> Iterator[str]:
    data, manifest = analysis.data, analysis.data.manifest
    version = data.versions.get("moea-kit", "")
    yield (
        f"We ran {counted(len(manifest['variants']), 'variant')} in moea-kit {version}".rstrip()
        + f" on {_problems(manifest['problems'])}."
    )
    first, runs = manifest["first_seed"], manifest["runs"]
    seeds = f"seed {first}" if runs == 1 else f"seeds {first} to {first + runs - 1}"
    yield f"Each had {counted(runs, 'run')} on each problem, with the {seeds}."
    for tool in data.variants[len(manifest["variants"]) :]:
        runs_by_problem = [
            f"{counted(len(problem.summaries[tool].sources), 'run')} on {problem.name}"
            for problem in data.problems
            if tool in problem.summaries
        ]
        if runs_by_problem:
            yield (
                f"We included the fronts of {tool}, whose budget moea-kit cannot check: "
                f"{listed(runs_by_problem, most=_ALL)}."
            )


def _problems(entries: list[dict[str, Any]]) -> str:
    """Those of one suite are cited together."""
    by_source: dict[str, list[str]] = {}
    for entry in entries:
        use, name, keys = entry["use"], entry["name"], ""
        if use in BUILT_IN["problem"]:
            keys = SUITES[re.sub(r"\d", "", use)]
            title = use.upper() if use[-1].isdigit() else use
            name = title if name == use else f"{name}, which is {title}"
        elif use.startswith("pymoo:"):
            keys = "blank2020"
        if settings := [setting(key, value) for key, value in entry["settings"].items()]:
            name += f" ({', '.join(settings)})"
        by_source.setdefault(keys, []).append(name)
    groups = [listed(names, most=_ALL) + cite(keys) for keys, names in by_source.items()]
    if len(groups) < 3:
        return ", and on ".join(groups)
    return f"{'; '.join(groups[:-1])}; and {groups[-1]}"


def _recipes_on(manifest: dict[str, Any], problem: int) -> dict[str, Any]:
    """Each variant's recipe, with its `evaluations` if the study varies the budget."""
    name, recipes = manifest["problems"][problem]["name"], {}
    for cell in manifest["cells"]:
        if cell["problem"] == name:
            budget = {"evaluations": cell["evaluations"]} if _varies_budget(manifest) else {}
            recipes[cell["variant"]] = cell["recipe"] | budget
    return recipes


def _varies_budget(manifest: dict[str, Any]) -> bool:
    varied = manifest["variants"][0]["varied"]
    return not manifest["between"] and any(
        k in varied for k in (*BUDGET_KEYS, "default_evaluations")
    )


def _variants(manifest: dict[str, Any]) -> Iterator[str]:
    """The first variant of each recipe in full, and the others by what differs."""
    recipes, variants = _recipes_on(manifest, 0), manifest["variants"]
    if manifest["between"]:
        start, end = variants[0]["name"], variants[-1]["name"]
        yield f"{start} {recipe_in_words(recipes[start])}."
        all_changes = listed(changes(recipes[start], recipes[end]), most=_ALL)
        yield f"{end} differed from it in having {all_changes}."
        yield from _tuning(manifest, end)
        if len(variants) > 2:
            yield "The other variants made only some of those changes."
        return
    families: dict[str, list[dict[str, Any]]] = {}
    for variant in variants:
        families.setdefault(variant["recipe"], []).append(variant)
    for first, *others in families.values():
        base = recipes[first["name"]]
        origin = "" if first["recipe"] == first["name"] else f", of the recipe {first['recipe']},"
        yield f"The variant {first['name']}{origin} {recipe_in_words(base)}."
        if len(others) > MOST_NAMED:
            yield from _levels(base, [recipes[other["name"]] for other in others])
            continue
        for other in others:
            if changed := changes(base, recipes[other["name"]]):
                yield f"The variant {other['name']} had instead {listed(changed, most=_ALL)}."


def _tuning(manifest: dict[str, Any], tuned: str) -> Iterator[str]:
    if (test := manifest["between"].get("held_out")) is None:
        return
    training = [entry["name"] for entry in manifest["problems"] if entry["name"] not in test]
    unseen = f"; it never saw {listed(test, 'or', _ALL)}" if test else ""
    yield (
        f"An automatic search chose the settings of {tuned}, from other seeds on "
        f"{listed(training, most=_ALL)}{unseen}."
    )


def _levels(base: Any, others: list[Any]) -> Iterator[str]:
    """Of a grid with too many variants to describe each."""
    levels: dict[str, dict[str, None]] = {}
    for pair in [*((other, base) for other in others), *((base, other) for other in others)]:
        for path, value, role in differing(*pair):
            levels.setdefault(".".join(path), {})[value_in_words(path[-1], value, role)] = None
    if levels:
        varied = [f"{key} = {listed(list(each), 'or', _ALL)}" for key, each in levels.items()]
        is_grid = len(levels) > 1 and prod(map(len, levels.values())) == len(others) + 1
        yield (
            f"It and {len(others)} more variants had {'; '.join(varied)}"
            + (", in every combination." if is_grid else ", as their names say.")
        )


def _by_problem(manifest: dict[str, Any]) -> Iterator[str]:
    """Where the recipes are not those of the first problem."""
    first, places = _recipes_on(manifest, 0), dict[str, list[str]]()
    for k, problem in enumerate(manifest["problems"]):
        by_change: dict[str, list[str]] = {}
        for variant, recipe in _recipes_on(manifest, k).items():
            if changed := changes(first[variant], recipe):
                by_change.setdefault(listed(changed, most=_ALL), []).append(variant)
        for changed_keys, variants in by_change.items():
            who = "every variant" if len(variants) == len(first) else listed(variants, most=_ALL)
            places.setdefault(f"{who} had {changed_keys}", []).append(problem["name"])
    for text, problems in places.items():
        yield f"On {listed(problems, most=_ALL)}, {text}."


def _budgets(manifest: dict[str, Any]) -> Iterator[str]:
    by_problem: dict[str, dict[int, None]] = {}
    for cell in manifest["cells"]:
        by_problem.setdefault(cell["problem"], {})[cell["evaluations"]] = None
    problems: dict[str, list[str]] = {}
    for problem, budgets in by_problem.items():
        problems.setdefault(listed(list(map(str, budgets)), "or", _ALL), []).append(problem)
    parts = [
        f"{budgets} evaluations" + (f" on {listed(names, most=_ALL)}" if len(problems) > 1 else "")
        for budgets, names in problems.items()
    ]
    by_variant = ", according to its variant" if _varies_budget(manifest) else ""
    yield f"A run had a budget of {', and of '.join(parts)}{by_variant}."


def _scoring(analysis: Analysis) -> Iterator[str]:
    data, names = analysis.data, []
    for indicator in data.chosen:
        phrase, keys = INDICATORS.get(indicator.name, (f"our own {indicator.name}", ""))
        names.append(phrase + cite(keys))
    points = "its non-dominated points"
    if size := data.manifest["result_size"]:
        points = f"a well-spread subset of at most {size} of {points}"
    yield f"We scored each run, from {points}, by {listed(names, most=_ALL)}."
    if not any(indicator.name in LABELS for indicator in data.chosen):
        return
    yield "Infeasible points did not count towards a standard indicator."
    by_source: dict[str, list[str]] = {}
    for problem in data.problems:
        reference = problem.reference
        source = _REFERENCES.get(reference.source, f"that in the file {reference.source}")
        details = counted(len(reference.front), "point")
        if any(indicator.name == "hv" for indicator in data.chosen):
            point = ", ".join(f"{v:z.6g}" for v in reference.unscaled(reference.point))
            details += f"; hypervolume reference point [{point}], in the objectives' own units"
        by_source.setdefault(source, []).append(f"{problem.name} ({details})")
    for source, problems in by_source.items():
        yield f"For {listed(problems, most=_ALL)}, the reference front was {source}."


def _statistics(analysis: Analysis) -> Iterator[str]:
    data = analysis.data
    if len(data.variants) < 2:
        return
    signed = [each.indicator.noun for each in analysis.measured if not each.scores.are_ratios]
    has_ratios = len(signed) < len(analysis.measured)
    difference = "the difference of their means, in the indicator's own units"
    measure = "the ratio of their geometric means" if has_ratios else difference
    yield (
        f"We compared each variant with {analysis.baseline} by {measure}, on each problem and "
        "with the problems weighted equally."
    )
    if signed and has_ratios:
        yield f"For {listed(signed)}, with scores below 0, we took instead {difference}."
    scale = "on the logarithms for a ratio and " if has_ratios else ""
    family = "all the comparisons by an indicator"
    if data.manifest["between"] and analysis.baseline == data.manifest["variants"][0]["name"]:
        family = "the comparisons of the two recipes by an indicator"
        if len(data.variants) > 2:
            family += "; those of the other variants were corrected as a separate family"
    yield (
        f"The 95% intervals and two-sided p-values are Welch's{cite('welch1947')}, {scale}"
        "with the seed as the unit of replication, with Bonferroni's "
        f"correction{cite('dunn1961')} over {family}."
    )
    yield "Runs that failed or had no usable score were left out of these, and counted."
    yield f"The tables' marks are of Wilcoxon's rank-sum test{cite('wilcoxon1945')} at 5%."
    if data.manifest["between"] and len(data.manifest["variants"]) > 2:
        yield f"Each change's effect is its Shapley value{cite('shapley1953')}."
