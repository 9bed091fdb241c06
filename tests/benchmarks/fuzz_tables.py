"""Fuzz the table reader: it may only return or raise InputError, in time linear in the length.

python tests/benchmarks/fuzz_tables.py [SECONDS] [SEED]
"""

import random
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import suppress
from pathlib import Path

import moea_kit as mk
from moea_kit._files.runs import read_runs
from moea_kit._trials.reading import read_rows

PIECES = [
    *",;|\t \"#\n\r'=-+.e()[]\0\x1a\u00a0\u2028\ufeff\u00b2\u0663",
    "\n",
    "\n",
    ",",
    ",",
    '""',
    "# ",
]
PIECES += [
    "0",
    "1",
    "2",
    "0.5",
    "0,5",
    "1.250",
    "1,250",
    "1e999",
    "nan",
    "sep=",
    "#N/A",
    "yes",
    "p",
]
PIECES += ["a", "b", "kind", "on", "cost", "mass", "violation", "x0", "x1", "x2", "f0", "f1", "f2"]
PIECES += ["route", "seats", "q r", ">"]
SAMPLES = [
    'route,seats,a,b\n"[""q r"", ""p"", ""s""]","[2, 0, 1]",0.5,1\np > s > q r,1-0-2,2,9\n',
    "a,b,cost,mass,violation\n1,2,3,4,0\n0.5,1,2,3,1\n",
    'kind;on;a;note\np;yes;0,5;"x\ny"\n#q;no;1;\n',
    "# f1 f2\n0.5 1\n\n2 3\n",
    "Title\n\n,x1,x2,f1,f2\n0,1,2,3,4\n",
    "1\t2\n3\t4\n",
    "",
]
SPACES = [
    mk.Space(0, [9, 9]),
    mk.Space(0, [9], variable_names=["a"]),
    mk.Space(0, [9, 9], variable_names=["a", "b"], objective_names=["cost", "mass"]),
    mk.Space(variables={"kind": mk.Choice(["p", "#q"]), "on": mk.Binary(), "a": mk.Real(0, 9)}),
    mk.Space(
        variables={
            "route": mk.Permutation(["p", "q r", "s"]),
            "seats": mk.Permutation(3),
            "a": mk.Real(0, 9, step=0.5),
            "b": mk.Integer(1, 9, log=True),
        }
    ),
]


def mutated(rng):
    text = rng.choice(SAMPLES)
    for _ in range(rng.randint(1, 8)):
        place = rng.randint(0, len(text))
        added = "".join(rng.choices(PIECES, k=rng.randint(0, 3)))
        text = text[:place] + added + text[place + rng.choice([0, 0, 1, 2, 9]) :]
    return text


def seconds_to_read(path, text):
    path.write_bytes(text.encode())
    began = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        for space in SPACES:
            with suppress(mk.InputError):
                read_rows(path, space)
            with suppress(mk.InputError):
                read_runs(path, space.objective_names)
    return time.process_time() - began


def stretched(rng, text):
    """A function of n: the text with two of its parts each repeated n times."""
    a, b, c, d = sorted(rng.randint(0, len(text)) for _ in range(4))
    first, second = text[a : min(b, a + 6)], text[c : min(d, c + 6)]
    return lambda n: text[:a] + first * n + text[a:c] + second * n + text[c:]


def main(seconds=600, seed=0):
    rng, deadline = random.Random(seed), time.monotonic() + seconds
    files, stretches, faults = 0, 0, set()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        while time.monotonic() < deadline:
            text, files = mutated(rng), files + 1
            try:
                seconds_to_read(path, text)
                if files % 100 == 0:
                    longer, stretches = stretched(rng, text), stretches + 1
                    short, long = (seconds_to_read(path, longer(n)) for n in (500, 4000))
                    if long > 0.1 and long > 24 * short:
                        print(
                            f"{long / short:.0f} times as long for 8 times the text: {longer(3)!r}"
                        )
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                if (place.filename, place.lineno) not in faults:
                    faults.add((place.filename, place.lineno))
                    print(f"{error!r} in {place.name}, line {place.lineno}: {text!r}")
    print(f"{files} files, {stretches} of them also stretched; {len(faults)} kinds of crash")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
