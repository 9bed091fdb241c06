"""Writing tables as CSV."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .cells import written
from .storage import replacing


@contextmanager
def table_writer(path: Path, header: Sequence[str]) -> Iterator[Callable[[Sequence[Any]], Any]]:
    """Yields a function that writes one row."""
    with replacing(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:

        def write(row: Sequence[Any]) -> None:
            text.write(",".join(map(written, row)) + "\n")

        write(header)
        yield write


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with table_writer(path, header) as write:
        for row in rows:
            write(row)
