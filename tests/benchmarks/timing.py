"""What the speed benchmarks share: one core, interleaved repeats, and the machine's name."""

import os
import platform
from pathlib import Path
from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits


def one_core():
    threadpool_limits(1)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def interleaved(runs, repeats, clock=perf_counter):
    """Call each `run(seed)` in turn; return the median times, and the values of every call."""
    times, values = np.empty((repeats, len(runs))), [[] for _ in runs]
    for seed in range(repeats):
        for k, run in enumerate(runs):
            began = clock()
            values[k].append(run(seed + 1))
            times[seed, k] = clock() - began
    return np.median(times, axis=0), values


def machine():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.processor()}, Python {platform.python_version()}"
