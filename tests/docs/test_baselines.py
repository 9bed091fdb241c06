"""Every shipped recipe is measured against something that is not ours, or the manual says why."""

import re

import pytest

from support import RECIPES, ROOT

PAGE = (ROOT / "docs" / "components.md").read_text("utf-8")
ON_THE_BOUNDS, INSIDE = ["ZDT1", "ZDT2", "ZDT3"], ["ZDT4", "DTLZ1", "DTLZ2"]


def rows_with(column):
    """The rows of every table that has this column, each as a dictionary by its header."""
    for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE):
        header, _, *rows = (
            [cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()
        )
        if column in header:
            yield from (dict(zip(header, row, strict=True)) for row in rows)


def recipes_of(rows):
    return [name for row in rows for name in re.findall(r"`([\w-]+)`", row["Recipe"])]


MEASURED = list(rows_with("Peer"))
EXCUSED = [row for row in rows_with("Why it has no peer") if row["Why it has no peer"]]


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_has_a_row_against_a_peer_or_a_reason(recipe):
    assert recipe in recipes_of(MEASURED + EXCUSED), (
        f"give {recipe} a row in docs/components.md, from tests/benchmarks/quality.py, or a reason"
    )


def test_no_row_is_of_a_recipe_that_is_not_shipped():
    assert set(recipes_of(MEASURED + EXCUSED)) <= set(RECIPES)


def test_a_row_has_figures_for_optima_on_the_bounds_and_inside():
    for row in MEASURED:
        for problem in ON_THE_BOUNDS + INSIDE:
            assert re.fullmatch(r"[\d.]+", row[problem].strip("*")), (row["Recipe"], problem)


def test_every_departure_states_its_cost():
    departures = list(rows_with("Why"))
    assert departures and [row["Here"] for row in departures if not row["Cost"]] == []
