"""A solution as tables: one for each family of columns or rows, and a summary with the cost by family."""

import importlib.util
import os
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.families import Family
from mipsolve.core.result import Result
from mipsolve.formats.files import write_atomically
from mipsolve.formats.source import FilePath
from mipsolve.jit import Floats
from mipsolve.report.batch import csv_text
from mipsolve.report.plan import Plan, plan_of
from mipsolve.report.workbook import Cell, Table, write_workbook

MOST_FAMILIES = 200  # of columns, and of rows, that get a table of their own
SUMMARY, COSTS = "Summary", "Cost by family"
LONG_HEADINGS = ["value", "cost", "reduced_cost", "activity", "lower", "upper", "slack", "dual"]

Figures = Mapping[str, Sequence[float | None]]


def _figures(**arrays: Floats) -> Figures:
    return {name: np.where(np.isfinite(array), array + 0.0, np.array(None)).tolist() for name, array in arrays.items()}


def _kinds(plan: Plan) -> Iterator[tuple[str, list[str], list[Family], Figures]]:
    """The columns, then the rows: their kind, names, families and figures."""
    model = plan.model
    amounts = {"value": plan.values, "cost": plan.costs, "reduced_cost": plan.reduced_costs}
    yield "column", model.column_names, plan.columns, _figures(**amounts, lower=model.lower, upper=model.upper)
    sides = {"activity": plan.activities, "lower": model.row_lower, "upper": model.row_upper}
    yield "row", model.row_names, plan.rows, _figures(**sides, slack=plan.slacks, dual=plan.duals)


def _index_headings(count: int) -> list[str]:
    return [f"index_{place + 1}" for place in range(count)]


def _table(title: str, names: list[str], members: list[int], indices: list[tuple[str, ...]], figures: Figures) -> Table:
    rows: list[Sequence[Cell]] = [
        (names[place], *index, *(numbers[place] for numbers in figures.values()))
        for place, index in zip(members, indices, strict=True)
    ]
    return Table(title, ["name", *_index_headings(len(indices[0])), *figures], rows)


def _family_tables(plan: Plan) -> Iterator[Table]:
    """Names without an index share a table, with the smallest families if there are very many."""
    taken = {SUMMARY, COSTS}
    for kind, names, every, figures in _kinds(plan):
        by_size = sorted((family for family in every if family.dimensions), key=lambda family: -len(family.members))
        own = {family.name for family in by_size[:MOST_FAMILIES]}
        parts = [(family.name, family.members, family.indices) for family in every if family.name in own]
        if rest := sorted(place for family in every if family.name not in own for place in family.members):
            parts.append((f"Other {kind}s" if parts else f"{kind.title()}s", rest, [()] * len(rest)))
        for title, members, indices in parts:
            while title in taken:
                title += f" ({kind}s)"
            taken.add(title)
            yield _table(title, names, members, indices, figures)


def _summary(result: Result, plan: Plan | None) -> list[Table]:
    model = result.model
    facts: list[Sequence[Cell]] = [
        ("model", os.path.basename(result.source or "") or (model.name if model else "") or None),
        ("status", str(result.status)),
        ("objective", result.objective),
        ("bound", result.bound),
        ("gap", result.gap),
        ("sense", None if model is None else "maximize" if model.maximize else "minimize"),
        *((f"objective {name}", value) for name, value in result.objectives.items()),
        *(("warning", text) for text in result.warnings),
    ]
    costs: list[Sequence[Cell]] = list(plan.family_costs.items()) if plan else []
    summary = Table(SUMMARY, ["item", "value"], [fact for fact in facts if fact[1] is not None])
    return [summary, Table(COSTS, ["family", "cost"], costs)]


def tables(result: Result) -> dict[str, list[dict[str, Cell]]]:
    """The tables by title, each as a list of records, which `pandas.DataFrame` takes as they are."""
    plan = plan_of(result)
    every = [*_summary(result, plan), *(_family_tables(plan) if plan else ())]
    return {table.title: [dict(zip(table.headings, row, strict=True)) for row in table.rows] for table in every}


def _long_table(plan: Plan | None) -> str:
    most = max((family.dimensions for family in (*plan.columns, *plan.rows)), default=0) if plan else 0

    def lines() -> Iterator[Sequence[Cell]]:
        for kind, names, every, figures in _kinds(plan) if plan else ():
            chosen = [figures.get(heading) for heading in LONG_HEADINGS]
            for family in every:
                blanks = [None] * (most - family.dimensions)
                for place, index in zip(family.members, family.indices, strict=True):
                    numbers = (each[place] if each else None for each in chosen)
                    yield kind, family.name, names[place], *index, *blanks, *numbers

    text = csv_text(["kind", "family", "name", *_index_headings(most), *LONG_HEADINGS], lines())
    return text if text.isascii() else f"\ufeff{text}"  # without the mark, Excel misreads UTF-8


def _is_workbook(path: FilePath) -> bool:
    return os.fspath(path).lower().endswith(".xlsx")


def check_tables_file(path: FilePath) -> None:
    """Refuse a file that `write_tables` could not write, before any time is spent on a solve."""
    if _is_workbook(path):
        if importlib.util.find_spec("openpyxl") is None:
            raise InputError(f"{path}: a workbook needs openpyxl; pip install 'mipsolve[tables]', or write a .csv file")
    elif path != "-" and not os.fspath(path).lower().endswith(".csv"):
        raise InputError(f"{path}: tables are written to a file that ends in .xlsx or .csv")


def write_tables(result: Result, path: FilePath) -> None:
    """A workbook for .xlsx, and one long table for .csv or for "-", which is standard output."""
    check_tables_file(path)
    plan = plan_of(result)
    if _is_workbook(path):
        write_workbook(path, _summary(result, plan), _family_tables(plan) if plan else ())
    else:
        write_atomically(path, _long_table(plan))
