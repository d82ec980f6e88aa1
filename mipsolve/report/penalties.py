"""The penalty table as text, JSON and CSV."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from mipsolve.core.result import Status
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.penalty.table import ColumnPenalties, Pair, PenaltyTable, TrueCost
from mipsolve.report.batch import csv_text
from mipsolve.report.listing import LINE_WIDTH, fixed, listing
from mipsolve.report.text import counted, number, visible

PENALTY_WIDTH = 8
BOUND_WIDTH = 11
SIDES = ("down", "up")
PAIRS = ("decisions", "beale_small", "tomlin", "improved", "forced", "costs", "bounds")
SOLVED_HEADINGS = ["other_setting", "proved", "other_objective", "other_bound", "least_cost", "most_cost", "changes"]
NO_VALUE = "has no value left"
NO_TABLE = {
    Status.INFEASIBLE: "The relaxation is infeasible, so the model is too, and there are no penalties.",
    Status.UNBOUNDED: "The relaxation is unbounded, so there is no optimum to measure penalties from.",
}


def decision(column: ColumnPenalties, side: int) -> str:
    relation = "=" if column.zero_one else ("<=", ">=")[side]
    return f"{relation} {number(column.decisions[side])}"


def level_text(column: ColumnPenalties) -> str:
    whole = abs(column.value - round(column.value)) <= INTEGRALITY
    return number(round(column.value)) if whole else fixed(column.value, PENALTY_WIDTH + 1)


def cost_text(cost: float) -> str:
    return fixed(cost, PENALTY_WIDTH, -1)


def bound_text(bound: float, maximize: bool) -> str:
    return "infeasible" if math.isinf(bound) else fixed(bound, BOUND_WIDTH, 1 if maximize else -1)


def consequence(table: PenaltyTable, name: str, cutoff: float | None) -> str | None:
    """What is left for the column, such as "= 1", once the decisions that are ruled out are gone."""
    column, (no_down, no_up) = table.variables[name], table.ruled_out(name, cutoff)
    down, up = column.decisions
    if not (no_down or no_up):
        return None
    if no_down and no_up:
        return f"= {number(down + 1)}" if up - down == 2 else NO_VALUE
    relation = "=" if column.zero_one else ">=" if no_down else "<="
    return f"{relation} {number(down + 1 if no_down else up - 1)}"


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, LINE_WIDTH, break_on_hyphens=False)


def _penalties(column: ColumnPenalties) -> dict[str, Pair | None]:
    both_sides = {"Gomory": column.gomory, "Group": column.group}
    pairs = {kind: None if value is None else (value, value) for kind, value in both_sides.items()}
    tighter = {"Improved": column.improved, "Forced": column.forced, "Tightened": column.tightened}
    return {"Beale-Small": column.beale_small, "Tomlin": column.tomlin, **pairs, **tighter}


def cells_of(table: PenaltyTable, names: list[str], cutoff: float | None) -> tuple[list[str], list[list[str]]]:
    """The headings, and two rows to a column. Group penalties are left out unless one of them beats Gomory's."""
    columns = [table.variables[name] for name in names]
    kinds = [kind for kind, pair in _penalties(columns[0]).items() if pair]
    if table.bound is not None:  # the tightened penalty nearly always beats the rest, and the line would be too long
        kinds = [kind for kind in kinds if kind not in ("Beale-Small", "Gomory", "Group")]
    elif all(cost_text(column.group or 0.0) == cost_text(column.gomory) for column in columns):
        kinds = [kind for kind in kinds if kind != "Group"]
    rows = [
        [
            *(("", "") if side else (name, level_text(column))),
            decision(column, side),
            *(cost_text(pair[side]) for kind, pair in _penalties(column).items() if pair and kind in kinds),
            bound_text(column.bounds[side], table.maximize) + ("" if cutoff is None else "*" if ruled_out else " "),
        ]
        for name, column in zip(names, columns, strict=True)
        for side, ruled_out in enumerate(table.ruled_out(name, cutoff))
    ]
    return ["Column", "Level", "Set", *kinds, "Bound" if cutoff is None else "Bound "], rows


def has_no_solution(table: PenaltyTable) -> bool:
    """Whether tightening has proved the model infeasible."""
    return table.bound is not None and math.isinf(table.bound)


def headlines(table: PenaltyTable) -> Iterator[str]:
    """What the relaxation gave, and what tightening added."""
    if table.status != Status.OPTIMAL:
        yield NO_TABLE.get(table.status, f"The relaxation was not solved ({table.status.replace('_', ' ')}).")
        return
    goal, side = ("maximum", "above") if table.maximize else ("minimum", "below")
    yield f"Continuous {goal} {number(table.objective)}, {counted(len(table.variables), 'integer column')}"
    if has_no_solution(table):
        yield "The model has no solution: presolve, cuts and strong branching prove it."
    elif table.bound is not None:
        untried = f"; {counted(table.untried, 'setting')} left untried" if table.untried else ""
        yield f"Tightened: no solution is {side} {bound_text(table.bound, table.maximize)}{untried}"


def table_lines(table: PenaltyTable, top: int | None, cutoff: float | None) -> Iterator[str]:
    """Every penalty of the `top` heaviest columns, or of all."""
    yield from headlines(table)
    if has_no_solution(table):
        return
    if not table.variables:
        if table.status == Status.OPTIMAL:
            yield "Only integer columns have penalties."
        return
    names = list(table.variables)[:top]
    yield ""
    yield from listing(*cells_of(table, names, cutoff))
    if len(names) < len(table.variables):
        yield f"... and {len(table.variables) - len(names):,} lighter"
    yield ""
    yield from wrapped(legend(table, cutoff))
    yield from _forced_lines(table, cutoff)


def legend(table: PenaltyTable, cutoff: float | None) -> str:
    change, best = ("lowers", "above") if table.maximize else ("raises", "below")
    text = f"Each setting {change} the objective by at least its penalties, and has no solution {best} its bound."
    if any(column.zero_one for column in table.variables.values()):
        text += " At 0 and 1 these are ZERP, ONEP, ACZER and ACONE."
    return text if cutoff is None else f"{text} A * marks a setting that cannot reach the cutoff."


def no_value_lines(table: PenaltyTable, cutoff: float | None) -> Iterator[str]:
    """The verdict, if some column has no value left."""
    if stuck := next((name for name in table.variables if consequence(table, name, cutoff) == NO_VALUE), None):
        claim = "The model has no solution" if cutoff is None else f"No solution reaches the cutoff {number(cutoff)}"
        yield from ("", f"{claim}: both settings of {visible(stuck)} are ruled out.")


def _forced_lines(table: PenaltyTable, cutoff: float | None) -> Iterator[str]:
    found = {name: left for name in table.variables if (left := consequence(table, name, cutoff))}
    reason = "in every solution" if cutoff is None else f"by the cutoff {number(cutoff)}"
    if NO_VALUE in found.values():
        yield from no_value_lines(table, cutoff)
    elif found:
        # The spaces inside an entry are hidden from the wrapping, so that no entry is split.
        entries = ", ".join(f"{visible(name)} {left}".replace(" ", "\0") for name, left in found.items())
        yield from ("", *(line.replace("\0", " ") for line in wrapped(f"Forced {reason}: {entries}")))
    elif cutoff is not None:
        yield from ("", f"Nothing is forced {reason}.")


def table_record(table: PenaltyTable, cutoff: float | None) -> dict[str, Any]:
    variables = {
        name: {key: value for key, value in vars(column).items() if value is not None}
        | {"ruled_out": table.ruled_out(name, cutoff)}
        for name, column in table.variables.items()
    }
    head: dict[str, Any] = {"status": str(table.status), "objective": table.objective, "maximize": table.maximize}
    head["cutoff"] = cutoff
    solved = {"solved": asdict(table.solved)} if table.solved else {}
    if table.bound is not None:
        head |= {"bound": table.bound, "untried": table.untried}
    return head | {"variables": variables, **solved, "warnings": table.warnings}


def _solved_cells(cost: TrueCost | None) -> list[Any]:
    if cost is None:
        return [None] * len(SOLVED_HEADINGS)
    least, most = cost.cost
    changes = "; ".join(f"{name} = {value!r}" for name, value in cost.changes.items())
    unknown = math.isinf(most) and not math.isinf(least)
    return [cost.setting, cost.proved, cost.objective, cost.bound, least, None if unknown else most, changes]


def table_csv(table: PenaltyTable, cutoff: float | None) -> str:
    """An infinite number is written as "infeasible": a spreadsheet would take -inf for a formula."""
    pairs = [*PAIRS, "ruled_out"]
    headings = ["column", "value", "basic", "gomory", *(f"{key.removesuffix('s')}_{s}" for key in pairs for s in SIDES)]
    headings += ["group", *SOLVED_HEADINGS * bool(table.solved)]
    headings += [f"tightened_{side}" for side in SIDES if table.bound is not None]
    rows = []
    for name, record in table_record(table, cutoff)["variables"].items():
        cells = [name, record["value"], record["basic"], record["gomory"]]
        cells += [cell for key in pairs for cell in record.get(key, (None, None))] + [record.get("group")]
        if table.solved:
            cells += _solved_cells(table.solved.variables.get(name))
        cells += record.get("tightened", ())
        rows.append(["infeasible" if cell in (math.inf, -math.inf) else cell for cell in cells])
    return csv_text(headings, rows)


def root_cells(table: PenaltyTable) -> tuple[list[str], list[list[str]]]:
    """The short form for the log and the page of a solve: the headings, and a line to a column."""
    rows = [
        [
            name,
            level_text(column),
            *map(cost_text, column.costs),
            *(bound_text(bound, table.maximize) for bound in column.bounds),
        ]
        for name, column in table.variables.items()
    ]
    return ["Column", "Level", "Cost down", "Cost up", "Bound down", "Bound up"], rows


def root_lines(table: PenaltyTable) -> Iterator[str]:
    """The short form as text."""
    return listing(*root_cells(table))
