"""Spaces and made-up experiments for the tests of ask and tell."""

import numpy as np

import moea_kit as mk

from support import HASTY

NAMES = ["cost", "gain"]
KINDS = {
    "reals": {"a": mk.Real(0, 1), "b": mk.Real(0, 1)},
    "integers": {"a": mk.Integer(0, 29), "b": mk.Integer(0, 29)},
    "mixed": {
        "a": mk.Real(1e-3, 1, log=True),
        "b": mk.Real(0, 1, step=0.125),
        "metal": mk.Choice(["tin", "=iron", 3]),
        "coated": mk.Binary(),
    },
    "route": {"a": mk.Integer(0, 3), "b": mk.Binary(), "route": mk.Permutation(list("uvwxyz"))},
}


def _sorted(design):
    return dict(zip("ab", sorted(design.values()), strict=True))


def _declared(kind):
    variables, repair = (KINDS["integers"], _sorted) if kind == "repaired" else (KINDS[kind], None)
    return {"variables": variables, "objective_names": NAMES, "maximize": "gain", "repair": repair}


def _keys(recipe, size, overrides):
    return {"population": size} | (HASTY if recipe == "frugal" else {}) | (overrides or {})


def opened(kind="reals", recipe="nsga2", size=8, overrides=None, **options):
    space, keys = mk.Space(**_declared(kind)), _keys(recipe, size, overrides)
    return mk.Optimizer(space, recipe, overrides=keys, **{"seed": 1} | options)


def minimized(function, kind="reals", recipe="nsga2", size=8, overrides=None, **options):
    """The same campaign as `opened`, driven by `minimize`."""
    task = mk.FunctionProblem(function, **_declared(kind), version="1")
    keys = _keys(recipe, size, overrides)
    return mk.minimize(task, recipe, overrides=keys, **{"seed": 1} | options)


def values_of(design):
    """Every variable counts, and no point dominates another."""
    cost = float(design["a"]) + np.pi * float(design["b"]) + np.e * design.get("coated", 0)
    cost += len(str(design.get("metal", ""))) / 7
    cost += sum(ord(item) / 11**k for k, item in enumerate(design.get("route", ())))
    return {"cost": cost, "gain": 2 * cost}


def measured(designs):
    return [design | values_of(design) for design in designs]


def key_of(design):
    return str([design[name] for name in design if name not in (*NAMES, "violation", "note")])


def keys_of(designs):
    return [key_of(design) for design in designs or ()]


def assert_no_value_has_moved(result):
    for record in result.records():
        assert np.isclose(record["cost"], values_of(record)["cost"], rtol=1e-12, atol=0)
        assert record["gain"] == 2 * record["cost"]


def run_days(optimizer, days, count):
    """The keys of all the points that it asked for."""
    asked = []
    for _ in range(days):
        designs = optimizer.ask(count=count)
        optimizer.tell(measured(designs)[::-1])
        asked += keys_of(designs)
    return asked
