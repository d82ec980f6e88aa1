"""An explanation as a record for JSON: that of the solve, with the findings added."""

import math
from typing import Any

from mipsolve.decisions.explanation import Explanation
from mipsolve.jit import Floats
from mipsolve.report.json import result_record
from mipsolve.report.members import members, rows_by_family


def _by_name(names: list[str], **fields: Floats) -> dict[str, dict[str, Any]]:
    lines = zip(*(values.tolist() for values in fields.values()), strict=True)
    return {name: dict(zip(fields, line, strict=True)) for name, line in zip(names, lines, strict=True)}


def explanation_record(found: Explanation) -> dict[str, Any]:
    """What the JSON holds."""
    model, record = found.model, result_record(found.result)
    record["seconds"]["explain"] = found.seconds
    record |= {"stopped": found.stopped, "magnitudes": found.magnitudes, "accuracy": found.accuracy}
    if conflict := found.conflict:
        listed = [
            {"kind": m.kind, "name": m.name, "lower": m.lower, "upper": m.upper}
            | ({"protected": True} if m.protected else {})
            for m in members(conflict)
        ]
        record["infeasible_set"] = {
            "irreducible": conflict.irreducible,
            "members": listed,
            "families": rows_by_family(conflict),
        }
    if ray := found.ray:
        record["ray"] = {
            "start": dict(zip(model.column_names, ray.start.tolist(), strict=True)),
            "direction": {n: step for n, step in zip(model.column_names, ray.direction.tolist(), strict=True) if step},
            "objective_rate": float(model.cost @ ray.direction),
        }
    if table := found.sensitivity:
        columns = _by_name(
            model.column_names,
            value=table.values,
            reduced_cost=table.reduced_costs,
            cost=model.cost,
            cost_range=table.cost_range.T,
        )
        rows = _by_name(
            model.row_names,
            activity=table.activities,
            dual=table.duals,
            side=table.sides,
            side_range=table.side_range.T,
        )
        for entries, key in (columns, "cost_range"), (rows, "side_range"):
            for entry in entries.values():
                entry[key] = None if math.isnan(entry[key][0]) else entry[key]
        record["sensitivity"] = {
            "decisions_fixed": not model.is_continuous,
            "degenerate": table.degenerate,
            "columns": columns,
            "rows": rows,
        }
    return record
