"""Events as the log's JSON has them, and back."""

from typing import Any

import numpy as np

from .._core.designs import Designs
from .._core.values import Floats
from .._evaluation.batch import in_order_of_keys
from .._evaluation.log import Order, Record, values_as_json, values_from_json
from .._evaluation.values import Values
from .._search.initial import Initial
from .events import Added, Asked, Event, Request, Restart, Told

Entry = dict[str, Any]


class Entries:
    """`order` leads from the file's order of names to the problem's."""

    def __init__(self, designs: Designs) -> None:
        self._designs, self.order = designs, Order()

    def entry(self, event: Event, asked: int) -> Entry:
        """`asked` points came before it."""
        if isinstance(event, Restart):
            return {"restart": event.settings}
        if isinstance(event, Asked):
            points = [{"i": i} | point for i, point in enumerate(self._points(event.x), asked)]
            return {"asked": points, "limit": event.request.limit, "count": event.request.exactly}
        if isinstance(event, Told):
            numbered = zip(event.numbers, self._points(event.x, event.values), strict=True)
            return {"told": [{"i": number} | point for number, point in numbered]}
        points = []
        for rows in event.rows.parts():
            values = Values(rows.f, rows.g, rows.extras, constraint_names=rows.constraint_names)
            part = self._points(rows.x, None if rows.f is None else values)
            if rows.violation is not None:
                for point, violation in zip(part, rows.violation.tolist(), strict=True):
                    point["violation"] = violation
            points += part
        return {"added": points, "archived": event.rows.archived}

    def event(self, entry: Entry) -> Event:
        if "restart" in entry:
            return Restart(dict(entry["restart"]))
        if "asked" in entry:
            return Asked(Request(entry["limit"], entry["count"]), self._read(entry["asked"])[0])
        if "told" in entry:
            return Told([point["i"] for point in entry["told"]], *self._read(entry["told"]))
        points = entry["added"]
        x, values = self._read(points)
        violation = None
        if "violation" in points[0]:
            violation = np.array([point.get("violation", np.nan) for point in points], np.float64)
        names = values.constraint_names
        rows = Initial(
            x, values.f, violation, values.g, values.extras, names, int(entry["archived"])
        )
        return Added(rows)

    def _points(self, x: Floats, values: Values | None = None) -> list[Entry]:
        points, to_file = [], self.order.inverse()
        for row, shown in enumerate(self._designs.labelled(x)):
            record = to_file.applied(Record(shown, (values or Values(None)).take([row])))
            points.append(
                {"x": record.x} | ({} if values is None else values_as_json(record.values))
            )
        return points

    def _read(self, points: list[Entry]) -> tuple[Floats, Values]:
        records = [self.order.applied(Record(p["x"], values_from_json(p))) for p in points]
        values = in_order_of_keys([([k], each.values) for k, each in enumerate(records)])[1]
        values.constraint_names = records[0].values.constraint_names
        return self._designs.from_labelled([record.x for record in records]), values
