"""The columns of a table that say which problem, algorithm, run and generation a row is of."""

import re
from collections import defaultdict
from collections.abc import Collection

from .._core.errors import InputError, folded
from .._core.names import plainly
from .rows import Row
from .tables import Table

# What the columns of each kind are called, in any case. "Run ID" and "algorithm_name" count too.
_KINDS = {
    "problem": "problem",
    "algorithm": "algorithm|algo|alg|method|variant|optimi[sz]er|solver",
    "run": "run|(random|rng)?seed|rep|repeat|repetition|replicate|replication|execution",
    "generation": "(n|num)?(gen|generation|iter|iteration|eval|evaluation)s?|nfes?|fes",
}
_UNSEEN = re.compile(r"[\s\x00\u200b\ufeff]+")
_WHOLE = re.compile(r"^(\d+)[.,]0+$")


def kind_of(heading: str) -> str | None:
    """The kind of label that a column with this heading holds, if any."""
    word = re.sub(r"(id|name|number|num|no|nr|index|idx)?[.#]*$", "", folded(plainly(heading)))
    word = word.strip(".#")
    return next((kind for kind, names in _KINDS.items() if re.fullmatch(names, word)), None)


def label_columns(table: Table, kind: str, own: Collection[str] = ()) -> Table:
    """The columns of one kind that are not blank. `own` names a problem's variables or objectives.

    A problem may well have a variable called "solver".
    """
    taken = set(map(plainly, own))
    return table.only(
        k
        for k, heading in enumerate(table.header or ())
        if kind_of(heading) == kind and plainly(heading) not in taken and any(labels_in(table, k))
    )


def labels_in(table: Table, column: int) -> list[str]:
    """A spreadsheet's 1.0 is the label 1, and what cannot be seen tells no labels apart."""
    cells = (_UNSEEN.sub(" ", cell).strip() for cell in table.texts(column))
    return [_WHOLE.sub(r"\1", cell) for cell in cells]


def divided(table: Table, kind: str, own: Collection[str] = ()) -> dict[str, Table]:
    """The rows of each label, without its columns. With no such column, the one label is ""."""
    columns = label_columns(table, kind, own)
    if not columns.header:
        return {"": table}
    groups: dict[str, list[Row]] = defaultdict(list)
    since_gap: set[str] = set()  # a gap comes before the next row of every label
    by_column = [labels_in(columns, k) for k in range(len(columns.header))]
    for row, *labels in zip(table.rows, *by_column, strict=True):
        if not all(labels):
            raise InputError(
                f"{table.path}, line {row.line}: its {columns.header[labels.index('')]!r} is "
                "blank; fill that column in every row"
            )
        if row.after_gap:
            since_gap.clear()
        label = "/".join(labels)
        groups[label].append(row._replace(after_gap=label not in since_gap))
        since_gap.add(label)
    rest = table.without(columns)
    return {label: rest.part(groups[label]) for label in sorted(groups, key=natural_order)}


def natural_order(name: object) -> str:
    """A sort key that puts run 2 before run 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), str(name))
