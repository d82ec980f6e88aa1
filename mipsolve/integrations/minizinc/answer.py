"""Solve a FlatZinc file, and write what MiniZinc expects to read."""

import math
import time
from typing import Any, TextIO

from mipsolve import api, events
from mipsolve.core.result import Result, Status
from mipsolve.integrations.minizinc.flatzinc import FlatZinc
from mipsolve.integrations.settings import as_keywords

VERDICTS = {Status.INFEASIBLE: "UNSATISFIABLE", Status.UNBOUNDED: "UNBOUNDED", Status.NUMERICAL_ERROR: "ERROR"}


def answer(
    path: api.FilePath, stream: TextIO, intermediate: bool = False, statistics: bool = False, **options: Any
) -> Result:
    """`intermediate` writes each better solution as it is found. The time limit covers the reading too."""
    began, shown = time.perf_counter(), None
    keywords = as_keywords({name: value for name, value in options.items() if value is not None})
    if "options" not in keywords:
        keywords.setdefault("gap", 0.0)  # MiniZinc takes a finished search for a proof
    problem = FlatZinc(path)
    if "time_limit" in keywords:
        keywords["time_limit"] = max(0.0, keywords["time_limit"] - (time.perf_counter() - began))

    def show(event: events.Event) -> None:
        nonlocal shown
        if isinstance(event, events.NewSolution):
            print(shown := problem.text(event.values), file=stream, flush=True)

    result = api.solve(problem.model, listener=show if intermediate and problem.optimises else None, **keywords)
    if result.status in VERDICTS or result.x is None:
        print(f"====={VERDICTS.get(result.status, 'UNKNOWN')}=====", file=stream)
    else:
        if (last := problem.text(result.x)) != shown:
            print(last, file=stream)
        if result.status == Status.OPTIMAL and problem.optimises:
            print("=" * 10, file=stream)
    if statistics:
        _write_statistics(result, stream)
    return result


def _write_statistics(result: Result, stream: TextIO) -> None:
    figures = {"objective": result.objective, "objectiveBound": result.bound, "nodes": result.counts.get("nodes")}
    for name, figure in (figures | {"solveTime": result.seconds["solve"]}).items():
        if figure is not None and math.isfinite(figure):
            print(f"%%%mzn-stat: {name}={figure}", file=stream)
    print("%%%mzn-stat-end", file=stream)
