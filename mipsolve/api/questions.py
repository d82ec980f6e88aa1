"""The questions that take many solves. `listener` hears of their progress, and returns True to stop them."""

import os
from dataclasses import replace
from typing import Any, TypeVar

from mipsolve.api import solve
from mipsolve.api.inputs import Values, as_model, by_column, resolve_options
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.decisions import alternatives as alternatives_
from mipsolve.decisions import repair as repair_
from mipsolve.decisions import what_if as what_if_
from mipsolve.decisions.explanation import Explanation
from mipsolve.decisions.explanation import explain as explain_result
from mipsolve.decisions.plans import Patterns, Study, chosen, listed
from mipsolve.formats.source import FilePath
from mipsolve.report.findings import Findings, findings
from mipsolve.solver import StoppingListener, as_asked

Kind = TypeVar("Kind", bound=Study)


def _with_start(given: Model | FilePath, start: Values | None) -> tuple[Model, dict[int, float] | None]:
    model, warnings = as_model(given), list[str]()
    known = None if start is None else by_column(model, start, "the start", warnings)
    return replace(model, warnings=[*model.warnings, *warnings]), known


def _from(model: Model | FilePath, found: Kind) -> Kind:
    found.source = None if isinstance(model, Model) else os.fspath(model)
    return found


def repair(
    model: Model | FilePath,
    options: Options | FilePath | None = None,
    *,
    rows: repair_.Weights = (),
    bounds: repair_.Weights = (),
    measure: repair_.Measure = "sum",
    effort: float = 1.0,
    listener: StoppingListener | None = None,
    **changes: Any,
) -> repair_.Repair:
    """The least weighted change that makes a model feasible, and the best plan with that change.

    `rows` and `bounds` choose what may give: patterns such as "hours*" or "hours*=10", or weights by pattern. With
    neither, every row may. `measure` is "sum" or "count". Fields of `Options` may be given as keywords.
    """
    settings = resolve_options(options, **changes)
    return _from(model, repair_.repair(as_model(model), settings, rows, bounds, measure, effort, listener))


def what_if(
    model: Model | FilePath,
    changes: what_if_.Changes = (),
    *further: str,
    scenarios: what_if_.Scenarios | None = None,
    sweep: str | None = None,
    stay_near: float = 0.0,
    start: Values | None = None,
    effort: float = 1.0,
    listener: StoppingListener | None = None,
    options: Options | FilePath | None = None,
    **keywords: Any,
) -> what_if_.WhatIf:
    """Compare changed forms of a model with the model itself.

    The `changes`, such as "demand*.rhs *= 1.1", make one scenario. `scenarios` is a file, or changes by name. `sweep`
    is like "budget.rhs = 100:200:11". With none of these, the model's own scenarios are used. `stay_near` is the share
    of the objective that may go for fewer changed decisions. Fields of `Options` may be given as keywords.
    """
    settings, (given, known) = resolve_options(options, **keywords), _with_start(model, start)
    texts = [*listed(changes), *further]
    return _from(model, what_if_.what_if(given, settings, texts, scenarios, sweep, stay_near, known, effort, listener))


def alternatives(
    model: Model | FilePath,
    options: Options | FilePath | None = None,
    *,
    count: int = 5,
    within: float | None = None,
    columns: Patterns = (),
    best: bool = False,
    start: Values | None = None,
    effort: float = 1.0,
    listener: StoppingListener | None = None,
    **changes: Any,
) -> alternatives_.Alternatives:
    """`count` plans, `within` a share of the best objective, that differ as much as possible in the `columns`.

    With `best` they are instead the true best ones, proved. Fields of `Options` may be given as keywords.
    """
    settings, (given, known) = resolve_options(options, **changes), _with_start(model, start)
    found = alternatives_.alternatives(given, settings, count, within, columns, best, known, effort, listener)
    return _from(model, found)


def explanation(
    model: Model, options: Options, start: Values | None, protect: Patterns, listener: StoppingListener | None
) -> Explanation:
    """Solve a model, and work out why it ended as it did."""
    model = as_asked(model, options)
    protected = chosen(model.row_names, protect, "row")
    result = solve(model, options, start=start, listener=listener)
    return explain_result(model, result, options, protected, listener)


def explain(
    model: Model | FilePath,
    options: Options | FilePath | None = None,
    *,
    start: Values | None = None,
    protect: Patterns = (),
    listener: StoppingListener | None = None,
    **changes: Any,
) -> Findings:
    """Solve a model, and say why it is infeasible, unbounded or optimal. The time limit covers both.

    The rows that fit a pattern in `protect` are taken as given, so that an infeasible set blames others if it can.
    """
    found = explanation(as_model(model), resolve_options(options, **changes), start, protect, listener)
    return findings(found, None if isinstance(model, Model) else os.fspath(model))
