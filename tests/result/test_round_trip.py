"""Whatever `to_csv` writes, `initial` reads back whole."""

import csv

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import moea_kit as mk
from moea_kit._trials.reading import read_rows

AWKWARD = [
    "#fff",
    "# a",
    "a;b",
    " a",
    "a",
    "a ",
    "",
    "None",
    "1",
    "1.0",
    "True",
    "=1",
    "'=1",
    "nan",
]
AWKWARD += [
    '"',
    "a\nb",
    "a\rb",
    "a\r\nb",
    "\t",
    "a,b",
    "'1'",
    "sep=;",
    "\0",
    "\ufffd",
    "\udc80",
    "A",
]
text = (
    st.sampled_from(AWKWARD)
    | st.text("#;,|\t\"' =-a1.\n\u00e9\u2028", max_size=5)
    | st.text(max_size=3)
)
numbers = st.floats(-1e300, 1e300) | st.sampled_from([1.25, 1.125, 980.0, 1e-320, -0.0])
options = text | numbers | st.sampled_from([None, True, False, 0, 1, -1, (1, 2), "(1, 2)", min])
names = st.lists(text.filter(str.strip), min_size=7, max_size=7, unique=True).filter(
    lambda some: "violation" not in some
)


@settings(max_examples=15, phases=[Phase.generate])  # shrinking would take minutes
@given(names, st.lists(options, min_size=1, max_size=6, unique_by=repr), text, st.data())
def test_awkward_names_options_numbers_and_notes(names, options, note, data):
    names = [
        name.translate(dict.fromkeys([0, 13, 26, 0xDC80, 0xFEFF, 0xFFFD], "?")) for name in names
    ]
    names = [name if names.count(name) == 1 else f"{name}{k}" for k, name in enumerate(names)]
    kinds = [mk.Choice(options), mk.Real(-1e300, 1e300), mk.Binary(), mk.Integer(-(2**52), 2**52)]
    kinds = data.draw(st.permutations(kinds))
    space = mk.Space(variables=dict(zip(names, kinds, strict=False)), objective_names=names[4:6])
    rows = []
    for k in range(len(options)):
        values = {
            mk.Choice: k,
            mk.Real: data.draw(numbers),
            mk.Binary: k % 2,
            mk.Integer: 2**52 - k,
        }
        rows.append([values[type(kind)] for kind in kinds])
    x = np.array(rows, float)
    f = np.array([[data.draw(numbers), data.draw(numbers)] for _ in rows])
    violation = abs(f[:, 0])
    fields = vars(RESULT) | {"x": x, "f": f, "violation": violation}
    fields |= {"variables": dict(zip(names, kinds, strict=False)), "variable_names": names[:4]}
    fields |= {"objective_names": names[4:6], "extras": [{names[6]: note, "": [note]}] * len(x)}
    mk.Result(**fields).to_csv("front.csv")
    back = read_rows("front.csv", space)
    assert (back.x.tolist(), back.f.tolist()) == (x.tolist(), f.tolist())
    assert back.violation.tolist() == violation.tolist()
    with open("front.csv", newline="", encoding="utf-8") as file:
        assert [len(row) for row in csv.reader(file, strict=True)] == [9] * (1 + len(x))


RESULT = mk.minimize("zdt1", "nsga2", seed=1, generations=0, overrides={"population": 2})


def test_extras_may_be_called_as_further_variables_or_objectives_would_be():
    space, extras = mk.Space(0, [1] * 30), dict.fromkeys(["x0", "x31", "f0", "f3"], 9)
    mk.Result(**vars(RESULT) | {"extras": [extras] * len(RESULT.x)}).to_csv("front.csv")
    back = read_rows("front.csv", space)
    assert (back.x == RESULT.x).all() and (back.f == RESULT.f).all()
