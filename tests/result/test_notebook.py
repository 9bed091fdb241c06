import numpy as np
import pytest

import moea_kit as mk

from pages import Page
from support import bowls, problem, run

HOSTILE = '<img src=x onerror="alert(1)"> $x$ &amp;'


def test_a_result_has_its_counts_one_picture_and_the_ends_of_its_front():
    result = run(problem())
    page = Page(result)
    assert page.texts[:2] == [
        f"{len(result.f)} non-dominated points",
        "after 72 evaluations; seed 1, stopped by generations.",
    ]
    assert [picture[:4] for picture in page.pictures] == [b"\x89PNG"]
    assert page.texts[2:7] == ["f1", "f2", "x1", "x2", "x3"] and "records()" in page.texts[-1]
    table = np.array(page.texts[7:-1], float).reshape(5, 5)
    assert np.allclose(bowls(table[:, 2:]), table[:, :2], atol=1e-3)
    assert np.allclose(table[[0, -1], 0], [result.f[:, 0].min(), result.f[:, 0].max()], rtol=1e-4)


def test_names_and_options_stay_text_and_an_infeasible_result_says_so():
    variables = {HOSTILE: mk.Choice([f"<b>{HOSTILE}"]), "route": mk.Permutation(40)}
    optimizer = mk.Optimizer(mk.Space(variables=variables, objective_names=["<script>", "b"]))
    optimizer.ask(count=1)
    optimizer.tell([[1, 2]], [[3]])
    page = Page(optimizer.result())
    assert {HOSTILE, f"<b>{HOSTILE}", "<script>", "violation", "3"} <= set(page.texts) and len(
        page.pictures
    ) == 1
    assert page.texts[0] == "1 least violating (infeasible) point" and "script" not in page.tags
    assert page.texts[-1].endswith("...") and len(page.texts[-1]) == 60


def test_a_figure_shows_itself_without_pyplot():
    assert run(problem()).plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("points", "variables", "is_cut"), [(5, 6, False), (6, 6, True), (5, 7, True)]
)
def test_a_table_says_if_it_is_cut(points, variables, is_cut):
    optimizer = mk.Optimizer(mk.Space(0, np.ones(variables)))
    optimizer.tell(optimizer.ask(points)[:, :1] * [1, -1])
    assert ("records()" in Page(optimizer.result()).texts[-1]) == is_cut
