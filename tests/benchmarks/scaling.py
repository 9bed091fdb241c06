"""How much longer ten times the rows, calls or pending points take. Linear work gives 10."""

import tempfile
from itertools import count
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

import moea_kit as mk

SPACE = mk.Space([0] * 5, [1] * 5, objective_names=["p", "q"])
FOLDER, NUMBERS = tempfile.TemporaryDirectory(), count()


def file(suffix):
    return Path(FOLDER.name, f"{next(NUMBERS)}{suffix}")


def values(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1:].sum(axis=1)])


def told_sheet(optimizer, rows):
    x, path = optimizer.ask(count=rows), file(".csv")
    table = pd.DataFrame(np.hstack([x, values(x)]), columns=[*SPACE.variable_names, "p", "q"])
    table.sample(frac=1, random_state=1).round(6).to_csv(path, index=False)
    return lambda: optimizer.tell(path)


def single_adds(optimizer, calls):
    x = np.random.default_rng(1).random((calls, 1, 5))
    return lambda: [optimizer.add((row, values(row))) for row in x]


def single_tells(optimizer, calls):
    x = optimizer.ask(count=calls)[::-1, None]
    return lambda: [optimizer.tell(values(row), x=row) for row in x]


def single_asks(optimizer, calls):
    return lambda: [optimizer.ask(count=1) for _ in range(calls)]


def asks_and_tells(optimizer, calls):
    return lambda: [optimizer.tell(values(optimizer.ask(count=1))) for _ in range(calls)]


def seconds(case, size, is_logged):
    least = np.inf
    for _ in range(2):
        log = file(".jsonl") if is_logged else None
        work = case(mk.Optimizer(SPACE, "nsga2", seed=1, log=log), size)
        began = process_time()
        work()
        least = min(least, process_time() - began)
    return least


if __name__ == "__main__":
    sizes = {told_sheet: 1000, single_adds: 50, single_tells: 200}
    for case, size in (sizes | {single_asks: 200, asks_and_tells: 200}).items():
        for is_logged in (False, True):
            small, large = (seconds(case, each, is_logged) for each in (size, 10 * size))
            name = f"{case.__name__}, {'with a' if is_logged else 'no'} log"
            print(f"{name:28} {10 * size:6} in {large:5.2f} s: {large / small:4.1f} times")
