"""Asynchronous runs on threads, whose evaluations end out of order."""

import time
from concurrent.futures import ThreadPoolExecutor

from support import bowls, run


def uneven(calls, function=bowls):
    def evaluate(x):
        calls.append(x.tolist())
        time.sleep(0.004 * x[1] ** 3)
        return function(x)

    return evaluate


def at_once(task, recipe="ocea", workers=4, **options):
    with ThreadPoolExecutor(workers) as threads:
        return run(task, recipe, executor=threads, asynchronous=True, **options)
