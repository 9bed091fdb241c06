"""A new search, from all that a ledger has."""

import numpy as np

from .._core.designs import Designs
from .._core.values import Floats
from .._search.initial import Initial
from .._search.search import Search
from .dispatcher import Dispatcher
from .ledger import Ledger
from .rounding import matches_any, near
from .setup import Setup

FIRST_FEW = 8  # points of a sample, which show whether it has been drawn before


def warm_started(setup: Setup, ledger: Ledger, reseed: bool) -> Dispatcher:
    """`reseed` gives it random numbers that no earlier search of this campaign has had."""
    told = ledger.told()
    failed = told.x[~told.values.usable(len(told.x))]
    search = Search(
        setup.space,
        setup.recipe,
        setup.seed,
        [*_given_rows(ledger), ledger.usable_rows()],
        setup.history,
        spent=ledger.evaluations - len(failed),
        budget=setup.planned,
        stream=ledger.asked + len(ledger.given_x()) if reseed else 0,
        asked=np.vstack([ledger.pending_x(), failed]),
    )
    dispatcher = Dispatcher(search, ledger.asked)
    if not search.started:
        dispatcher.take_over(list(ledger.pending), len(failed))
    return dispatcher


def repeats_given_rows(x: Floats, search: Search, ledger: Ledger) -> bool:
    """Whether the user's rows came from this very seed, as its first points `x` show."""
    drawn = search.coding.decode(search.candidates.first_drawn)
    asked = x if search.started else x[:FIRST_FEW]
    return any(matches_any(ledger.given_x(), drawn, ledger.designs)) or any(
        matches_any(ledger.measured_x(), asked, ledger.designs)
    )


def as_asked(row: Floats, designs: Designs) -> Floats:
    """A user's row without values, after any repair."""
    repaired = None if designs.repair is None else designs.repaired(row)
    return row if repaired is None else repaired


def is_among(row: Floats, points: Floats, designs: Designs) -> bool:
    """As it is, or as it would be asked for. A log scale keeps 14 digits."""
    if not len(points):
        return False
    return any(len(near(x, 1e-12 * abs(x), points)) for x in (row, as_asked(row, designs)))


def _given_rows(ledger: Ledger) -> list[Initial]:
    """Those that have values, and of the others those that are still to be asked for."""
    rows, asked = [], ledger.asked_x()
    for k, part in enumerate(ledger.given):
        if ledger.is_measured(part):
            rows.append(part)
            continue
        measured_since = [each.x for each in ledger.given[k:] if ledger.is_measured(each)]
        done = np.vstack([asked, *measured_since])
        rows.append(Initial(part.x[[not is_among(row, done, ledger.designs) for row in part.x]]))
    return rows
