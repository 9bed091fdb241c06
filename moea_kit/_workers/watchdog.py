"""A process that ends a pool's workers if their parent dies. It is run as a script.

A worker cannot be left to watch its own parent: compiled code that holds the GIL stops every
thread. Each line of the watchdog's input lists the workers, and it ends with the parent.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

GRACE = 1.0  # seconds in which an idle worker ends by itself, and flushes its files


class Watchdog:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
        )

    def watch(self, pids: list[int]) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):  # somebody has killed it, which is no reason to end the run
            self._process.stdin.write(f"{' '.join(map(str, pids))}\n".encode())

    def end(self) -> None:
        self._process.kill()
        self._process.communicate()


def descendants(pid: int) -> list[Any]:
    """This reaches those that have left the process group, and all of them on Windows."""
    with suppress(ImportError):
        import psutil

        with suppress(psutil.Error):
            return list(psutil.Process(pid).children(recursive=True))
    return []


def kill(pid: int, started: list[Any], is_alive: bool = True) -> None:
    """Kill a worker, its process group, and the processes in `started`."""
    for process in started:
        with suppress(Exception):  # it has ended
            process.kill()
    with suppress(OSError, AttributeError):
        os.killpg(pid, signal.SIGKILL)
    if is_alive:
        with suppress(OSError):
            os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def _watch(parent: int) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        with suppress(AttributeError):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    workers: list[int] = []

    def read() -> None:
        for line in sys.stdin:
            workers[:] = map(int, line.split())

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    # A process that the parent has forked keeps the input open. Windows has none of those.
    while reader.is_alive() and (sys.platform == "win32" or os.getppid() == parent):
        reader.join(0.2)
    reader.join(0.1)
    started = {pid: descendants(pid) for pid in workers}
    time.sleep(GRACE)
    for pid in started:
        kill(pid, started[pid] + descendants(pid))
    os._exit(0)


if __name__ == "__main__":
    _watch(int(sys.argv[1]))
