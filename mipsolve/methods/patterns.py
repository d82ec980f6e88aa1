"""Solve identical blocks over their patterns: Dantzig and Wolfe's reformulation, as Gilmore and Gomory used it.

A pattern is a feasible point of one block. The master problem only counts how many copies take each pattern, so it has
no symmetry, and its LP is as strong as the block's integer hull. The patterns are listed, so they must be few.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from mipsolve.core import events
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.sparse import Compressed, compress, room_for_lines
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.jit import Floats, State, as_floats, flags, floats, kernel
from mipsolve.methods.structure.identical_blocks import IdenticalBlocks
from mipsolve.search.solve import branch_and_bound

PART = "patterns"
MOST_PATTERNS, MOST_ENTRIES = 20_000, 200_000
MOST_WORK = 20_000_000


class Listing(State):
    """A depth-first search over a block's columns. Those beyond the present one may still take any value."""

    matrix: Compressed
    lower: Floats
    upper: Floats
    room_above: Floats  # by row: its upper side less its least activity,
    room_below: Floats  # and its greatest activity less its lower side
    values: Floats
    patterns: Compressed
    count: int

    def __init__(self, block: Problem, tolerance: float) -> None:
        self.matrix, self.lower, self.upper = compress(block.matrix), as_floats(block.lower), as_floats(block.upper)
        middle, half = (
            block.matrix @ (block.lower + block.upper) / 2,
            abs(block.matrix) @ (block.upper - block.lower) / 2,
        )
        margin = tolerance + ROUNDOFF * (abs(block.matrix) @ (np.abs(block.lower) + np.abs(block.upper)))
        self.room_above = block.row_upper - (middle - half) + margin
        self.room_below = (middle + half) - block.row_lower + margin
        self.values, self.patterns = self.lower.copy(), room_for_lines(MOST_PATTERNS, MOST_ENTRIES + block.columns)


@kernel
def take_value(listing: Listing, column: int, sign: float) -> bool:
    """Fix the column at its value, or with `sign` -1 free it again. Return whether its rows can still hold."""
    matrix, holds = listing.matrix, True
    risen, short = listing.values[column] - listing.lower[column], listing.upper[column] - listing.values[column]
    for k in range(matrix.start[column], matrix.start[column + 1]):
        row, entry = matrix.index[k], matrix.value[k]
        listing.room_above[row] -= sign * abs(entry) * (risen if entry > 0 else short)
        listing.room_below[row] -= sign * abs(entry) * (short if entry > 0 else risen)
        holds &= listing.room_above[row] >= 0 and listing.room_below[row] >= 0
    return holds


@kernel
def list_patterns(listing: Listing) -> bool:
    """False if they are too many."""
    values, patterns, column, work = listing.values, listing.patterns, 0, 0
    while listing.count < MOST_PATTERNS and patterns.start[listing.count] < MOST_ENTRIES and work < MOST_WORK:
        work += 8 + 2 * int(listing.matrix.start[column + 1] - listing.matrix.start[column])
        if take_value(listing, column, 1.0):
            if column + 1 < len(values):
                column += 1
                continue
            end = patterns.start[listing.count]
            for other in range(len(values)):
                patterns.index[end], patterns.value[end] = other, values[other]
                end += values[other] != 0
            listing.count += 1
            patterns.start[listing.count], work = end, work + len(values)
        take_value(listing, column, -1.0)
        while values[column] >= listing.upper[column]:
            if column == 0:
                return True
            values[column] = listing.lower[column]
            column -= 1
            take_value(listing, column, -1.0)
        values[column] += 1
    return False


def solve_by_patterns(run: Run, found: IdenticalBlocks) -> Status | None:
    """None if the patterns are too many, or the master's answer does not settle the run's problem."""
    problem, (copies, width) = run.problem, found.columns.shape
    with run.timed(PART) as part:
        listing = Listing(found.block, problem.tolerances.feasibility)
        if (found.block.lower > found.block.upper).any() or not list_patterns(listing) or not listing.count:
            return None
        count, patterns = listing.count, listing.patterns.as_rows(listing.count, width)
        part.gains += count
    known = run.store.known_optimum
    if known is not None and not _holds_all(patterns, np.round(known[found.columns])):
        run.excludes_known(f"{PART} excludes the known solution")
    master = replace(
        problem,
        matrix=sparse.vstack([problem.matrix[:, found.columns[0]][found.linking] @ patterns.T, np.ones((1, count))]),
        cost=patterns @ found.block.cost,
        lower=floats(count),
        upper=floats(count, copies),
        row_lower=np.append(problem.row_lower[found.linking], copies),
        row_upper=np.append(problem.row_upper[found.linking], copies),
        integer=flags(count, True),
    )
    reason = f"{copies:,} identical blocks are solved over their {count:,} patterns"
    run.note(reason)

    def listen(event: events.Event) -> None:
        if isinstance(event, events.NewSolution):
            point = floats(problem.columns)
            point[found.columns] = patterns[np.repeat(np.arange(count), np.round(event.values).astype(int))].toarray()
            run.offer(point, PART)
        if isinstance(event, events.Progress) and event.bound is not None:
            run.counts["nodes"], run.stats.open_nodes = nodes + event.nodes, event.open_nodes
            run.raise_bound(event.bound)
            run.report_progress()

    nodes, changes = run.counts["nodes"], {"node_limit": run.nodes_left(), "threads": run.options.threads}
    with run.child(master, run.objective, listener=listen, **changes) as child:
        status = branch_and_bound(child)
    run.counts["nodes"], run.stats.open_nodes = nodes + child.counts["nodes"], child.stats.open_nodes
    run.counts["branches"] += child.counts["branches"]
    run.raise_bound(child.bound)
    if limit := status not in (Status.OPTIMAL, Status.INFEASIBLE) and run.limit():
        return limit
    if run.solutions and run.bound >= run.cutoff():
        return Status.OPTIMAL
    return status if status == Status.INFEASIBLE and not run.solutions else None


def _holds_all(patterns: sparse.csr_array, points: Floats) -> bool:
    weights = np.random.default_rng(0).integers(1, 1 << 30, patterns.shape[1]).astype(float)
    return bool(np.isin(points @ weights, patterns @ weights).all())
