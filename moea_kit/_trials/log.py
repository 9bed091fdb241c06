"""The table's events as the lines of a journal, and back. docs/files.md gives the layout.

    {"i", "x", "f", "g", "g_names", "extras"} or {"i", "x", "error"}    an evaluation by `minimize`
    {"asked": [{"i", "x"}...], "limit", "count"}                        a call of an `Optimizer`
    {"told": [evaluations]}
    {"added": [{"x", "f", "violation", "g", "g_names", "extras"}...], "archived"}
    {"corrected": [evaluations], "added_rows": [added rows, with "id"]}
    {"cancelled": [ids]}
    {"restart": {"seed", "recipe", "versions", "attempt"}, "pending"}   a warm start
    {"initial": {"added", "archived"}}                                  the rows of `minimize`
    {"accepted": {"identity", "version", "names"}}                      a changed problem

A call is one line, so that a kill leaves all of it or none. The header may have "initial" too.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import index
from pathlib import Path
from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.errors import InputError
from .events import Added, Asked, Cancelled, Corrected, Evaluated, Event, Restart, Told
from .journal import CALLS, Entry, Journal
from .log_header import Order
from .trials import NO_ID, Trials, concatenated

Lines = list[tuple[int, Any]]  # each with its number


class Log:
    """`order` leads from the header's order of names to the problem's.

    Attributes:
        settings: those of the header, or of the last restart.
        identities: the hashes of the problems that are known to be the log's own.
        has_calls: whether an `Optimizer` has begun it or written to it.
        initial: the line with the starting rows of `minimize`, if it has any.
    """

    def __init__(self, path: Path, designs: Designs) -> None:
        self.journal, self._designs, self.order = Journal(path, "log"), designs, Order()
        self.settings: dict[str, Any] = {}
        self.identities: set[str | None] = set()
        self.initial: Entry | None = None
        self.has_calls = False
        self._shift = 0  # from an evaluation's "i" to its number, after a restart of version 3

    @property
    def header(self) -> Entry:
        return self.journal.header

    @property
    def was_begun_by_optimizer(self) -> bool:
        """Only an `Optimizer` writes a budget in the header."""
        return "budget" in self.header

    @property
    def is_asynchronous(self) -> bool:
        """Whether the run has been asynchronous since the last restart. No replay can follow it."""
        return bool(self.settings.get("asynchronous"))

    def read(self) -> Lines:
        """The new lines, for `events`. What they say of the settings and the problem counts now."""
        had_header, lines = bool(self.header), self.journal.read()
        if self.header and not had_header:
            self.settings, self.has_calls = self.header, self.was_begun_by_optimizer
            self.identities = {self.header["identity"]} if "identity" in self.header else set()
            lines = [(1, self.header), *lines] if "initial" in self.header else lines
        for number, entry in lines:
            with self._reading(number):
                self._note(entry)
        return lines

    def events(self, lines: Lines) -> list[tuple[int, Event]]:
        """Consecutive evaluations are one event, in which a later line for the same "i" stands.

        So does a later "initial", which comes before all else.
        """
        found: list[tuple[int, Event | dict[int, Trials]]] = []
        initial = [(line, entry["initial"]) for line, entry in lines if "initial" in entry]
        lines = [each for each in initial[-1:] if each[1]] + lines
        groups: dict[int, dict[int, Trials]] = {}  # of each number since the last restart
        shift = count = stop = 0
        for line, entry in lines:
            with self._reading(line):
                if "restart" in entry:
                    # Up to version 3, the numbers went on from the count, whatever gaps they had.
                    is_released = "attempt" not in entry["restart"]
                    groups, shift = {}, stop - count if is_released else 0
                    self._shift = shift
                if "x" not in entry:
                    found += [(line, event)] if (event := self._event(entry)) else []
                    continue
                number = int(entry["i"]) + shift
                if number not in groups:
                    if not (found and isinstance(group := found[-1][1], dict)):
                        found.append((line, group := {}))
                    groups[number], count, stop = group, count + 1, max(stop, number + 1)
                groups[number][number] = self._trial(entry | {"i": number})
        return [(line, self._whole(line, each)) for line, each in found]

    def begin(self, header: Entry, initial: Trials | None = None) -> None:
        self.journal.begin(header | ({"initial": self._entry(Added(initial))} if initial else {}))
        self.settings = self.header

    def set_initial(self, rows: Trials) -> None:
        """The starting rows of `minimize`, in place of any earlier ones."""
        if not self.has_initial(rows):
            self.note({"initial": self._entry(Added(rows)) if rows else None})

    def has_initial(self, rows: Trials) -> bool:
        entry = self._entry(Added(rows)) if rows else None
        return json.dumps(entry) == json.dumps(self.initial)

    def append(self, event: Event) -> None:
        if isinstance(event, Evaluated):
            rows = self._rows(event.trials, is_told=True)
            self.journal.append([row | {"i": row["i"] - self._shift} for row in rows])
        else:
            self.note(self._entry(event))

    def note(self, entry: Entry) -> None:
        self.journal.append([entry])
        self._note(entry)

    def _note(self, entry: Entry) -> None:
        if "restart" in entry:
            self.settings, self._shift = dict(entry["restart"]), 0
        elif "initial" in entry:
            self.initial = entry["initial"]
        elif accepted := entry.get("accepted"):
            self.identities.add(accepted["identity"])
            self.header["problem"] |= {"version": accepted["version"], **accepted.get("names", {})}
        elif entry.keys() & CALLS:
            self.has_calls = True

    def _event(self, entry: Entry) -> Event | None:
        if "restart" in entry:
            pending = list(map(self._trial, entry.get("pending", ())))
            return Restart(dict(entry["restart"]), concatenated(pending) if pending else None)
        if entry.keys() & {"initial", "accepted", "code"}:  # version 1 noted changed code
            return None
        if "cancelled" in entry:
            return Cancelled(list(map(index, entry["cancelled"])))
        if "corrected" in entry:
            ids = [index(row.get("id", NO_ID)) for row in entry["added_rows"]]
            own = replace(self._trials(entry["added_rows"]), ids=ids)
            return Corrected(self._trials(entry["corrected"]), own)
        (kind,) = entry.keys() & {"asked", "told", "added"}
        trials = concatenated(list(map(self._trial, entry[kind])))
        if kind == "asked":
            return Asked(trials, entry["limit"], entry["count"])
        if kind == "told":
            return Told(trials)
        valued = int(trials.has_values().sum())
        is_archived = np.arange(len(trials)) >= valued - int(entry["archived"])
        return Added(replace(trials, archived=is_archived & trials.has_values()))

    def _whole(self, line: int, found: Event | dict[int, Trials]) -> Event:
        if not isinstance(found, dict):
            return found
        with self._reading(line):
            return Evaluated(concatenated([found[number] for number in sorted(found)]))

    def _trials(self, entries: list[Entry]) -> Trials:
        return concatenated([Trials(self._designs.from_labelled([])), *map(self._trial, entries)])

    def _trial(self, entry: Entry) -> Trials:
        x = self._designs.from_labelled([_ordered(entry["x"], self.order.variables)])
        trial = Trials(x, [int(entry["i"])] if "i" in entry else ())
        if "f" in entry:
            trial.f = np.array([_ordered(entry["f"], self.order.objectives)], np.float64)
        if "g" in entry:
            trial.g = np.array([entry["g"]], np.float64)
        if "violation" in entry:
            trial.violation = np.array([entry["violation"]], np.float64)
        trial.extras = [entry["extras"]] if entry.get("extras") else None
        trial.constraint_names = tuple(entry.get("g_names", ())) or None
        return trial

    def _entry(self, event: Event) -> Entry:
        if isinstance(event, Restart):
            pending = {"pending": self._rows(event.trials)} if event.trials else {}
            return {"restart": event.settings} | pending
        if isinstance(event, Asked):
            return {"asked": self._rows(event.trials), "limit": event.limit, "count": event.count}
        if isinstance(event, Cancelled):
            return {"cancelled": event.ids}
        if isinstance(event, Corrected):
            told = self._rows(event.told, is_told=True)
            return {"corrected": told, "added_rows": self._rows(event.added)}
        if not isinstance(event, Added):
            return {"told": self._rows(event.trials, is_told=True)}
        rows, has_values = event.trials, event.trials.has_values()
        points = self._rows(rows.take(has_values)) + self._rows(Trials(rows.x[~has_values]))
        return {
            "added": points,
            "archived": 0 if rows.archived is None else int(rows.archived.sum()),
        }

    def _rows(self, trials: Trials, is_told: bool = False) -> list[Entry]:
        rows, (variables, objectives) = [], self.order.inverse()
        for k, x in enumerate(self._designs.labelled(trials.x)):
            row: Entry = {"i": trials.numbers[k]} if trials.numbers else {}
            if trials.ids and trials.ids[k] != NO_ID:
                row["id"] = trials.ids[k]
            row["x"] = _ordered(x, variables)
            if trials.f is not None:
                row["f"] = _numbers(_ordered(trials.f[k].tolist(), objectives))
            elif is_told:
                row["error"] = trials.failure.text if trials.failure else "it returned no values"
            if trials.g is not None:
                row["g"] = _numbers(trials.g[k].tolist())
            if trials.constraint_names:
                row["g_names"] = trials.constraint_names
            if trials.extras and trials.extras[k]:
                row["extras"] = trials.extras[k]
            if trials.violation is not None:
                row["violation"] = trials.violation.item(k)
            rows.append(row)
        return rows

    @contextmanager
    def _reading(self, line: int) -> Iterator[None]:
        try:
            yield
        except (InputError, AttributeError, KeyError, TypeError, ValueError, IndexError):
            raise self.journal.damaged(line) from None


def _ordered(values: list[Any], places: list[int] | None) -> list[Any]:
    return values if places is None else [values[place] for place in places]


def _numbers(values: list[float]) -> list[float | str]:
    """JSON has no NaN or infinity, so those are text."""
    return [value if abs(value) < np.inf else str(value) for value in values]
