"""Extend set-packing rows by literals that conflict with all their members, and drop the rows that this covers.

The conflicts are those of the packing rows, in a table of logic/cliques.py.
"""

from mipsolve.jit import kernel
from mipsolve.logic.cliques import CliqueTable, cliques_of, keep_neighbours, list_neighbours, read_row
from mipsolve.presolve.matrix import length
from mipsolve.presolve.packing_rows import PackingRows, add_hit, holds_literal, literal_at, mark_packing_rows
from mipsolve.presolve.tightening import narrow
from mipsolve.presolve.working import (
    WorkingProblem,
    add_to_entry,
    is_equation,
    must_pause,
    remove_row,
    reward,
    shift_sides,
)


@kernel
def _remove_covered(work: WorkingProblem, cliques: PackingRows, row: int) -> None:
    """Remove the other inequalities whose literals are all in this row."""
    rows, columns = work.rows, work.columns
    cliques.stamp += 1
    for k in range(rows.start[row], rows.end[row]):
        literal = literal_at(work, cliques, row, k)
        work.effort += length(columns, literal >> 1)
        for entry in range(columns.end[literal >> 1] - 1, columns.start[literal >> 1] - 1, -1):
            other = columns.index[entry]
            if other != row and holds_literal(work, cliques, entry, literal) and not is_equation(work, other):
                add_hit(cliques, other, 1.0)
                if cliques.hits[other] == length(rows, other):
                    remove_row(work, other)
                    work.gains[work.rule] += 1


@kernel
def _common_neighbours(work: WorkingProblem, cliques: PackingRows, table: CliqueTable, row: int) -> int:
    """Put in `candidates` the literals that conflict with all of a row's, and count them; 0 past the budget."""
    rows = work.rows
    rarest = literal_at(work, cliques, row, rows.start[row])
    for k in range(rows.start[row], rows.end[row]):
        literal = literal_at(work, cliques, row, k)
        work.scatter[literal >> 1] = 1.0
        if len(cliques_of(table, literal)) < len(cliques_of(table, rarest)):
            rarest = literal
    count = 0
    for k in range(list_neighbours(table, rarest, cliques.candidates)):
        cliques.candidates[count] = cliques.candidates[k]
        count += work.scatter[cliques.candidates[k] >> 1] == 0
    for k in range(rows.start[row], rows.end[row]):
        work.scatter[rows.index[k]] = 0.0
        if rows.index[k] != rarest >> 1:
            count = keep_neighbours(table, literal_at(work, cliques, row, k), cliques.candidates, count)
        if work.effort + table.work > work.effort_limit:
            count = 0
    return count


@kernel
def _extend(work: WorkingProblem, cliques: PackingRows, table: CliqueTable, row: int) -> None:
    count = _common_neighbours(work, cliques, table, row)
    while count > 0 and work.effort + table.work <= work.effort_limit:
        count -= 1
        literal, direction = cliques.candidates[count], int(cliques.direction[row])
        if is_equation(work, row):
            # One member is always true, so a literal in conflict with them all never is.
            if work.lower[literal >> 1] < work.upper[literal >> 1]:
                narrow(work, literal >> 1, 2 * (literal & 1) - 1, (literal & 1) - 1.0)
                work.gains[work.rule] += 1
            continue
        count = keep_neighbours(table, literal, cliques.candidates, count)
        add_to_entry(work, row, literal >> 1, float(direction if literal & 1 else -direction))
        shift_sides(work, row, 0.0 if literal & 1 else float(-direction))
    work.effort, table.work = work.effort + table.work, 0


@kernel
def _read_packing_rows(work: WorkingProblem, cliques: PackingRows, table: CliqueTable) -> None:
    rows = work.rows
    for row in range(len(work.row_lower)):
        if cliques.direction[row] != 0:
            first, end = rows.start[row], rows.end[row]
            read_row(table, rows.index[first:end], rows.value[first:end], work.row_lower[row], work.row_upper[row])


@kernel
def _merge_all(work: WorkingProblem, cliques: PackingRows, table: CliqueTable) -> None:
    for row in range(len(work.row_lower)):
        if cliques.direction[row] != 0 and work.rows.alive[row]:
            if must_pause(work):
                return
            effort, gains = work.effort, work.gains[work.rule]
            _extend(work, cliques, table, row)
            _remove_covered(work, cliques, row)
            if work.gains[work.rule] > gains:
                reward(work, work.effort - effort)


def merge_cliques(work: WorkingProblem, cliques: PackingRows) -> None:
    """To extend or drop a row changes no conflict, so one table serves the whole sweep."""
    if entries := mark_packing_rows(work, cliques):
        table = CliqueTable(work.lower, work.upper, work.integer, entries)
        _read_packing_rows(work, cliques, table)
        table.index_literals()
        _merge_all(work, cliques, table)
