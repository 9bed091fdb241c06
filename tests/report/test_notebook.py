import moea_kit as mk
from moea_kit._report import formats
from moea_kit._report.tables import Grid, Text

from pages import Page


def test_a_study_has_its_findings_and_main_tables_as_text(capsys):
    problems = [{"use": "zdt1", "name": "<i>z"}]
    study = {"recipes": ["nsga2", "gde3"], "problems": problems, "runs": 2, "generations": 1}
    report = mk.run_study(study, "out", figures=False, progress=True)
    page = Page(report)
    assert {"<i>z", "nsga2", *report.findings} <= set(page.texts) and "i" not in page.tags
    assert page.tags.count("table") == 2
    assert capsys.readouterr().err.splitlines() == ["runs: 4 of 4", "scores: 2 of 2"]


def test_a_large_table_is_cut_and_says_so():
    for size, rows in ((12, 12), (13, 12)):
        grid = Grid("igd", "IGD", ["Problem"], [[Text(str(k))] for k in range(size)], [], "")
        shown = formats.as_html(grid)
        assert shown.count("<td>") == rows and ("every row" in shown) == (size > rows)
