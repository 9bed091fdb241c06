"""Matching a log to a problem, and going on from it when it cannot be replayed."""

import warnings
from enum import Enum, auto
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.jsonable import as_json
from .._core.space import designs_of, space_of
from .._core.values import Floats
from .._core.variables import described
from .._core.version import versions
from .._files.references import portable
from .._recipes.identity import Identity, identify
from .._recipes.recipe import Recipe
from .calls import Caller
from .log import Log, Record
from .values import Values

# For each log, its header's hash and the hash of its problem when its last run in this process
# ended. A problem that keeps a tally or a cache changes as it runs, and is still the same problem.
_after_last_run: dict[Path, tuple[Any, str]] = {}


class _Case(Enum):
    """What is known of whether a log is a problem's, before any point is evaluated."""

    SAME = auto()  # by its hash, or by its `version`
    FORMAT_1 = auto()  # such a log has no hash
    NEWLY_VERSIONED = auto()  # the hash differs, and the user has answered with a `version`
    CHANGED = auto()  # the hash differs, or there can be none


def begin(log: Log, recipe: Recipe, seed: int, problem: Any) -> None:
    known = {"problem": _outline(problem), "identity": _digest(identify(problem))}
    log.begin(known | _description(log, recipe, seed))


def remember_end(log: Log, problem: Any) -> None:
    _after_last_run[log.path.resolve()] = log.header.get("identity"), identify(problem).digest


def check_problem(log: Log, problem: Any) -> None:
    """Refuse a log that is not known to be this problem's, and that its values do not bear out.

    | Case            | Evaluated again | Noise   | Warns    | Failed points   |
    |-----------------|-----------------|---------|----------|-----------------|
    | SAME            | nothing         |         | no       | replayed        |
    | FORMAT_1        | the last point  | allowed | of noise | replayed        |
    | NEWLY_VERSIONED | three points    | allowed | no       | replayed        |
    | CHANGED         | three points    | refused | yes      | evaluated again |
    """
    outline, identity = _outline(problem), identify(problem)
    digest, version = _digest(identity), outline["version"]
    case = _case(log, digest, version)
    _check_outline(log, outline, case)
    usable = [record for record in log.records() if record.usable]
    if not usable:
        log.forget_failures()
    if case is _Case.SAME:
        return
    if case is _Case.FORMAT_1:
        if _is_noisy(log, problem, usable[-1:], allowed=True) and version is None:
            _warn_of_resuming(log, "is noisy")
    elif case is _Case.NEWLY_VERSIONED:
        _is_noisy(log, problem, _probes(usable), allowed=True)
    elif usable:
        _check_hashable(log, identity)
        probes = _probes(usable)
        _is_noisy(log, problem, probes, allowed=False)
        _warn_of_resuming(log, f"gives the logged values at {len(probes)} points")
        log.forget_failures()  # the change may have mended them
    if digest is not None or version is not None:
        log.note("accepted", {"identity": digest, "version": version})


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


def _case(log: Log, digest: str | None, version: Any) -> _Case:
    as_it_was_left = _after_last_run.get(log.path.resolve()) == (log.header.get("identity"), digest)
    same_hash = digest is not None and (digest in log.identities or as_it_was_left)
    if same_hash or log.header["problem"]["version"] is not None:
        return _Case.SAME
    if not log.identities:
        return _Case.FORMAT_1
    return _Case.CHANGED if version is None else _Case.NEWLY_VERSIONED


def _check_outline(log: Log, outline: dict[str, Any], case: _Case) -> None:
    logged = log.header["problem"]
    # As text, because maximize=0 (the first objective) is not maximize=False.
    differs = [key for key in outline if str(outline[key]) != str(logged.get(key))]
    if case is _Case.NEWLY_VERSIONED:
        differs = [key for key in differs if key != "version"]
    if differs:
        raise InputError(
            f"{log.path} is the log of a different problem ({', '.join(differs)} changed); "
            "use another log file"
        )


def _check_hashable(log: Log, identity: Identity) -> None:
    if identity.unreadable:
        raise InputError(
            f"cannot tell whether {log.path} is this problem's log, because the problem holds "
            f"{identity.unreadable[0]}, which cannot be hashed. If it is, give the problem a "
            "`version` as its cache key, such as version='1'"
        )


def _warn_of_resuming(log: Log, evidence: str) -> None:
    warnings.warn(
        f"the problem's code or data is not known to be what {log.path} was written for. It "
        f"{evidence}, so the log is resumed; if any value has changed, use another log file. With "
        "a `version` as the problem's cache key, this check is not needed",
        RunWarning,
        stacklevel=5,
    )


def _outline(problem: Any) -> dict[str, Any]:
    """What must match exactly."""
    space = space_of(problem)
    variables = designs_of(space).variables
    return {
        "lower": space.lower.tolist(),
        "upper": space.upper.tolist(),
        "integer": space.integer.tolist(),
        "variables": None if variables is None else {n: described(k) for n, k in variables.items()},
        "maximize": as_json(space.maximize),
        "constrained": bool(getattr(problem, "constrained", False)),
        "version": as_json(getattr(problem, "version", None)),
    }


def _description(log: Log, recipe: Recipe, seed: int) -> dict[str, Any]:
    table = portable(recipe.to_dict(), log.path.parent)
    return {"seed": seed, "recipe": table, "versions": versions()}


def _digest(identity: Identity) -> str | None:
    return None if identity.unreadable else identity.digest


def _probes(records: list[Record]) -> list[Record]:
    """The last record, and those at the two ends of the first objective."""
    if not records:
        return []
    first = [_flat(record.values)[0] for record in records]
    rows = [len(records) - 1, int(np.argmin(first)), int(np.argmax(first))]
    return [records[row] for row in dict.fromkeys(rows)]


def _is_noisy(log: Log, problem: Any, records: list[Record], allowed: bool) -> bool:
    """False if the problem gives the logged values. Otherwise it raises, unless noise is why."""
    caller = Caller(problem)
    for record in records:
        x, logged = log.rows([record]), _flat(record.values)
        now = _flat(caller.values(x))
        if _agree(now, logged):
            continue
        noisy = np.isfinite(now).any() and not _agree(now, _flat(caller.values(x)))
        if noisy and allowed:
            return True
        if noisy:
            advice = "It is noisy, so if the log is its own, give it a `version` as its cache key"
        else:
            advice = "Use another log file"
        raise InputError(
            f"{log.path} is the log of a different problem: at x = {record.x} it has "
            f"{logged.tolist()}, and this problem gives {now.tolist()}. {advice}"
        )
    return False


def _flat(values: Values) -> Floats:
    return np.concatenate([np.ravel([] if part is None else part) for part in (values.f, values.g)])


def _agree(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)
