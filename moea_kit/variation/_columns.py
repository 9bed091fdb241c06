"""The columns of each kind of variable, and handing some to a step as if they were all."""

import warnings

import numpy as np

from .._core.errors import RunWarning
from .._core.values import Bools, Context


def permutation_columns(context: Context) -> Bools:
    return _columns_in(context.permutations, context)


def choice_columns(context: Context) -> Bools:
    return _columns_in(context.choices, context)


def flag_columns(context: Context) -> Bools:
    """The flags that stand alone, and not for an option of a choice."""
    return context.binary & ~choice_columns(context)


def number_columns(context: Context) -> Bools:
    return ~(context.binary | choice_columns(context) | permutation_columns(context))


def context_of(columns: Bools, context: Context) -> Context:
    """The context of these `columns` alone, which split no choice and no permutation."""
    if columns.all():
        return context
    before = np.append(0, columns.cumsum()).tolist()

    def moved(slices: tuple[slice, ...]) -> list[slice]:
        return [slice(before[s.start], before[s.stop]) for s in slices if columns[s.start]]

    return context.changed(
        lower=context.lower[columns],
        upper=context.upper[columns],
        integer=context.integer[columns],
        choices=moved(context.choices),
        permutations=moved(context.permutations),
        allowed=None,
    )


def warn_of_no_columns(step: object) -> None:
    warnings.warn(
        f"the problem has no variable of the kind that {type(step).__name__} is for, so only its "
        "`others` acts",
        RunWarning,
        stacklevel=2,
    )


def _columns_in(slices: tuple[slice, ...], context: Context) -> Bools:
    is_in = np.zeros(len(context.lower), np.bool_)
    for columns in slices:
        is_in[columns] = True
    return is_in
