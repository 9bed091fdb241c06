"""Matching a log to a problem, and going on from it when it cannot be replayed."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.jsonable import as_json
from .._core.space import space_of
from .._core.values import Floats
from .._core.variables import described
from .._core.version import versions
from .._files.references import portable
from .._recipes.identity import Identity, identify
from .._recipes.recipe import Recipe
from .calls import evaluate
from .log import Log, Record
from .returns import Values

# What each log's problem had become when its last run in this process ended. A problem that keeps
# a tally or a cache changes as it runs, and is still the same problem.
_left_as: dict[Path, tuple[Any, str]] = {}


def begin(log: Log, recipe: Recipe, seed: int, problem: Any) -> None:
    identity = identify(problem)
    known = {"problem": _outline(problem), "identity": _digest(identity)}
    log.begin(known | _description(log, recipe, seed))


def leave(log: Log, problem: Any) -> None:
    _left_as[log.path.resolve()] = log.header.get("identity"), identify(problem).digest


def check_problem(log: Log, problem: Any) -> None:
    """Refuse a log that is not known to be this problem's, and that its values do not bear out."""
    ours, theirs, identity = _outline(problem), log.header["problem"], identify(problem)
    digest, first_release = _digest(identity), not log.identities
    left_so = _left_as.get(log.path.resolve()) == (log.header.get("identity"), digest)
    same = digest is not None and (digest in log.identities or left_so)
    vouched = ours["version"] is not None
    # As text, because maximize=0 (the first objective) is not maximize=False.
    differs = [key for key in ours if str(ours[key]) != str(theirs.get(key))]
    if theirs["version"] is None and not (same or first_release):
        differs = [key for key in differs if key != "version"]  # it is given to vouch for a doubt
    if differs:
        raise InputError(
            f"{log.path} is the log of a different problem ({', '.join(differs)} changed); "
            "use another log file"
        )
    usable = [record for record in log.records() if record.usable]
    if not usable:
        log.forget_failures()
    if same or theirs["version"] is not None:
        return
    if usable and identity.unreadable and not (vouched or first_release):
        raise InputError(
            f"cannot tell whether {log.path} is this problem's log, because the problem holds "
            f"{identity.unreadable[0]}, which cannot be hashed. If it is, vouch for that by giving "
            "the problem a `version`, such as version='1'"
        )
    tried = usable[-1:] if first_release else _witnesses(usable)
    noisy = any(_is_noisy(log, problem, record, vouched or first_release) for record in tried)
    if usable and not vouched and (noisy or not first_release):
        evidence = "is noisy" if noisy else f"gives the logged values at {len(tried)} points"
        warnings.warn(
            f"the problem's code or data is not known to be what {log.path} was written for. It "
            f"{evidence}, so the log is resumed; if any value has changed, use another log file. A "
            "`version` vouches for a problem, and saves this check",
            RunWarning,
            stacklevel=3,
        )
    if not (vouched or first_release):
        log.forget_failures()  # the change may have mended them
    if digest is not None or vouched:
        log.note("accepted", {"identity": digest, "version": ours["version"]})


def restart(log: Log, recipe: Recipe, seed: int, evaluation: int) -> None:
    now = _description(log, recipe, seed)
    changed = [key for key in now if log.header.get(key) != now[key]]
    cause = f"{' and '.join(changed)} changed" if changed else "another machine, start or component"
    warnings.warn(
        f"the replay of {log.path} diverged at evaluation {evaluation} ({cause}); warm-starting "
        f"from its {len(log.records())} evaluations instead, which count towards the budget",
        RunWarning,
        stacklevel=3,
    )
    log.note("restart", now)


def _outline(problem: Any) -> dict[str, Any]:
    """What must match exactly."""
    space = space_of(problem)
    return {
        "lower": space.lower.tolist(),
        "upper": space.upper.tolist(),
        "integer": space.integer.tolist(),
        "variables": space._variables and {n: described(k) for n, k in space._variables.items()},
        "maximize": as_json(space.maximize),
        "constrained": bool(getattr(problem, "constrained", False)),
        "version": as_json(getattr(problem, "version", None)),
    }


def _description(log: Log, recipe: Recipe, seed: int) -> dict[str, Any]:
    table = portable(recipe.to_dict(), log.path.parent)
    return {"seed": seed, "recipe": table, "versions": versions()}


def _digest(identity: Identity) -> str | None:
    return None if identity.unreadable else identity.digest


def _witnesses(records: list[Record]) -> list[Record]:
    """The last record, and those at the two ends of the first objective."""
    first = [record.point[0][0] for record in records]  # type: ignore[index]
    rows = [len(records) - 1, int(np.argmin(first)), int(np.argmax(first))] if records else []
    return [records[row] for row in dict.fromkeys(rows)]


def _is_noisy(log: Log, problem: Any, record: Record, allowed: bool) -> bool:
    """False if the problem gives the logged values. Otherwise it raises, unless noise is why."""
    x, (f, g, *_) = logged_rows(log, [record]), record.point
    now = _flat(evaluate(problem, x))
    if _agree(now, _flat(Values(f, g))):
        return False
    noisy = np.isfinite(now).any() and not _agree(now, _flat(evaluate(problem, x)))
    if noisy and allowed:
        return True
    advice = (
        "It is noisy, so if the log is its own, vouch for that by giving it a `version`"
        if noisy
        else "Use another log file"
    )
    raise InputError(
        f"{log.path} is the log of a different problem: at x = {record.x} it has "
        f"{_flat(Values(f, g)).tolist()}, and this problem gives {now.tolist()}. {advice}"
    )


def logged_rows(log: Log, records: list[Record]) -> Floats:
    names = log.space.variable_names
    return log.space._rows(dict(zip(names, record.x, strict=True)) for record in records)


def _flat(values: Values) -> Floats:
    return np.concatenate([np.ravel([] if part is None else part) for part in values[:2]])


def _agree(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)
