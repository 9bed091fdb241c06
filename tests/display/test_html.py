"""What a notebook is given, parsed as a browser would."""

import base64
from html.parser import HTMLParser

import numpy as np

import moea_kit as mk

from support import bowls, problem, run

HOSTILE = '<img src=x onerror="alert(1)"> $x$ &amp;'


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.texts, self.pictures = [], [], []
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "img":
            self.pictures.append(base64.b64decode(dict(attributes)["src"].partition(",")[2]))

    def handle_data(self, data):
        self.texts.append(data.strip())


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


def test_a_study_has_its_findings_and_main_tables_as_text(capsys):
    problems = [{"use": "zdt1", "name": "<i>z"}]
    study = {"recipes": ["nsga2", "gde3"], "problems": problems, "runs": 2, "generations": 1}
    report = mk.run_study(study, "out", figures=False, progress=True)
    page = Page(report)
    assert {"<i>z", "nsga2", *report.findings} <= set(page.texts) and "i" not in page.tags
    assert page.tags.count("table") == 2
    assert capsys.readouterr().err.splitlines() == ["runs: 4 of 4", "scores: 2 of 2"]


def test_a_figure_shows_itself_without_pyplot():
    assert run(problem()).plot()._repr_png_().startswith(b"\x89PNG")
