"""Matching a log to a problem, and going on from it when it cannot be replayed."""

import warnings
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.values import Floats
from .._core.version import versions
from .evaluator import split
from .identity import code_digest, outline
from .log import Log, Record
from .optimizer import Optimizer
from .start import Start


def check_problem(log: Log, problem: Any) -> None:
    """Refuse another problem's log. If only the code differs, one logged point decides."""
    if not log.header:
        return
    ours = outline(problem)
    # As text, because maximize=0 (the first objective) is not maximize=False.
    differs = [k for k, value in log.header["problem"].items() if str(ours.get(k)) != str(value)]
    if differs:
        raise InputError(
            f"{log.path} is the log of a different problem ({', '.join(differs)} changed); "
            "use another log file"
        )
    if ours["version"] is not None or log.header["code"] == (digest := code_digest(problem)):
        return
    for record in _usable(log.records())[-1:]:
        f, g = split(problem.evaluate(record.x[None].copy()))
        if not (_agree(f, record.f) and _agree(g, record.g)):
            raise InputError(
                f"{log.path} is the log of a different problem: at x = {record.x.tolist()} it has "
                f"{_text(record.f, record.g)}, and this problem gives {_text(f, g)}; use another "
                "log file. (A noisy problem needs a `version`, which is then compared instead.)"
            )
    log.note_code(digest)


def describe(run: Optimizer, problem: Any) -> dict[str, Any]:
    return {
        "problem": outline(problem),
        "code": code_digest(problem),
        "seed": run._seed,
        "recipe": run._recipe.to_dict(),
        "versions": versions(),
    }


def restart(log: Log, now: dict[str, Any], evaluation: int) -> None:
    changed = [key for key in ("seed", "recipe", "versions") if log.header.get(key) != now[key]]
    cause = f"{' and '.join(changed)} changed" if changed else "another machine, start or component"
    warnings.warn(
        f"the replay of {log.path} diverged at evaluation {evaluation} ({cause}); warm-starting "
        f"from its {len(log.records())} evaluations instead, which count towards the budget",
        RunWarning,
        stacklevel=3,
    )
    log.restart({key: now[key] for key in ("seed", "recipe", "versions")})


def warm_start(log: Log) -> Start | None:
    """The usable evaluations from before the last restart."""
    records = _usable(log.earlier)
    if not records:
        return None
    violation = [0.0 if record.g is None else np.maximum(record.g, 0).sum() for record in records]
    x, f, _ = zip(*records, strict=True)
    return Start(np.array(x), np.array(f), np.array(violation))


def _usable(records: list[Record]) -> list[Record]:
    return [
        record
        for record in records
        if record.f is not None
        and np.isfinite(record.f).all()
        and (record.g is None or (record.g < np.inf).all())
    ]


def _flat(values: Any) -> Floats:
    return np.ravel(np.array([] if values is None else values, np.float64))


def _agree(new: Any, old: Floats | None) -> bool:
    a, b = _flat(new), _flat(old)
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)


def _text(f: Any, g: Any) -> str:
    return str(_flat(f).tolist()) + ("" if g is None else f" with constraints {_flat(g).tolist()}")
