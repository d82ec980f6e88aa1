"""The rows that allow at most one of their literals to hold. A literal is `2 * column + value`."""

from mipsolve.jit import Bytes, Flags, Floats, Ints, State, flags, floats, inline, ints, kernel, small_ints
from mipsolve.presolve.matrix import length
from mipsolve.presolve.working import WorkingProblem, is_binary, is_equation, only_side, row_side


class PackingRows(State):
    """Which rows are set-packing rows, with scratch for the rules that use them."""

    direction: Bytes  # the side on which a row is one, or 0
    candidates: Ints
    listed: Flags  # by column; all false between uses
    row_stamp: Ints
    hits: Floats  # by row with the present stamp: how much it shares with the row in hand
    stamp: int

    def __init__(self, rows: int, columns: int) -> None:
        self.direction, self.row_stamp, self.hits = small_ints(rows), ints(rows), floats(rows)
        self.candidates, self.listed = ints(2 * columns), flags(columns)


@inline
def literal_at(work: WorkingProblem, packing: PackingRows, row: int, place: int) -> int:
    """The literal at a place in a set-packing row."""
    return 2 * work.rows.index[place] + int(packing.direction[row] * work.rows.value[place] > 0)


@inline
def holds_literal(work: WorkingProblem, packing: PackingRows, entry: int, literal: int) -> bool:
    """Whether the row of this entry of the literal's column is a set-packing row with the literal."""
    return packing.direction[work.columns.index[entry]] * work.columns.value[entry] == (1 if literal & 1 else -1)


@inline
def add_hit(packing: PackingRows, row: int, weight: float) -> None:
    """Add to a row's `hits`, which a new stamp has cleared."""
    packing.hits[row] = weight + (packing.hits[row] if packing.row_stamp[row] == packing.stamp else 0.0)
    packing.row_stamp[row] = packing.stamp


@kernel
def _packing_side(work: WorkingProblem, row: int) -> int:
    rows = work.rows
    negatives = 0
    for k in range(rows.start[row], rows.end[row]):
        if abs(rows.value[k]) != 1 or not is_binary(work, rows.index[k]):
            return 0
        negatives += rows.value[k] < 0
    if length(rows, row) < 2 or not (is_equation(work, row) or only_side(work, row) != 0):
        return 0
    if row_side(work, row, 1) == 1 - negatives:
        return 1
    return -1 if row_side(work, row, -1) == length(rows, row) - negatives - 1 else 0


@kernel
def mark_packing_rows(work: WorkingProblem, packing: PackingRows) -> int:
    """Fill `direction`, and return how many entries the marked rows have."""
    entries = 0
    for row in range(len(work.row_lower)):
        packing.direction[row] = _packing_side(work, row)
        entries += length(work.rows, row) if packing.direction[row] != 0 else 0
    return entries
