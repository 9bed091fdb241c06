import numpy as np

from moea_kit._report.analysis import analyse
from moea_kit._report.data import StudyData

from made_up import HV, IGD

GOOD, BAD = np.arange(1.0, 8), np.arange(11.0, 18)


def scored(chosen=(IGD,), remark="", **runs):
    """The same scores on the problems p and q, for every indicator."""
    manifest = {
        "problems": [{"name": "p"}, {"name": "q"}],
        "variants": [{"name": name, "recipe": name, "varied": {}} for name in runs],
        "between": None,
        "remark": remark,
    }
    samples = {(problem, name): np.array(runs[name]) for problem in "pq" for name in runs}
    every = list(dict.fromkeys([*chosen, IGD, HV]))
    return StudyData(manifest, list(runs), list(chosen), every, {"igd": samples, "hv": samples})


def test_the_findings_go_by_the_first_indicator():
    by_igd = analyse(scored([IGD, HV], small=GOOD, large=BAD), "small")
    by_hv = analyse(scored([HV], small=GOOD, large=BAD), "small")
    assert by_igd.findings[0] == "small is best by IGD over 2 problems."
    assert by_hv.findings[0] == "large is best by hypervolume over 2 problems."
    assert [comparison.indicator for comparison in by_hv.comparisons] == [HV, IGD]
    assert [measured.indicator for measured in by_hv.effects] == [HV]


def test_cautions_come_first_and_a_remark_replaces_the_findings():
    data = scored(remark="No gain.", a=GOOD, b=BAD)
    data.cautions.append("p: odd")
    assert analyse(data, "a").findings == ["Caution: p: odd.", "No gain."]


def test_failed_runs_are_counted_over_the_problems():
    data = scored(a=[1, 2, 3], b=[1, np.nan, 3], c=[np.nan, np.nan, 3])
    assert analyse(data, "a").findings[-1] == "Runs that failed count as the worst: 2 of b; 4 of c."


def test_at_most_six_variants_with_failed_runs_are_named():
    six, seven = (
        scored(**{name: [1, np.nan] for name in names}) for names in ("abcdef", "abcdefg")
    )
    assert analyse(six, "a").findings[-1].endswith("2 of e; 2 of f.")
    assert analyse(seven, "a").findings[-1].endswith("2 of e; 2 of f; and more.")
