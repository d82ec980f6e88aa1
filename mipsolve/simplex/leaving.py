"""Choose the row that leaves in the dual simplex: the one with the largest squared violation per edge weight.

When thousands of rows are violated and a pivot changes only a few, the best are kept on a shortlist (after Hall and
McKinnon). A row gets on it at a full scan, or when a pivot has changed it, if its merit reaches the shortlist's least.
"""

import math

from mipsolve.jit import inline, kernel
from mipsolve.simplex.state import SHORTLIST_ROOM, Simplex

SHORTLIST_FROM = 400  # violated rows
SHORTLIST_LENGTH = 40  # on average, after a full scan
SPARSE_COLUMN = 4  # a pivot must change fewer than one in so many of the violated rows


@inline
def scan_violated(lp: Simplex) -> int:
    """Prunes the list as it goes."""
    violated, best, best_violation, best_weight, kept = lp.violated, -1, 0.0, 1.0, 0
    for k in range(lp.violated_count):
        position = violated[k]
        violation = lp.violation[position]
        violated[kept] = position
        kept += violation > 0.0
        lp.listed[position] = violation > 0.0
        if violation * best_weight > best_violation * lp.weight[position]:
            best, best_violation, best_weight = position, violation, lp.weight[position]
    lp.work += 2 * lp.violated_count
    lp.violated_count = kept
    return best


@inline
def consider(lp: Simplex, position: int) -> None:
    shortlist = lp.shortlist
    if lp.violation[position] > shortlist.least_merit * lp.weight[position]:
        if not shortlist.holds[position] and shortlist.count < SHORTLIST_ROOM:
            shortlist.positions[shortlist.count], shortlist.holds[position] = position, True
            shortlist.count += 1


@kernel
def renew_shortlist(lp: Simplex) -> None:
    """The best of every SHORTLIST_LENGTH-th row has about that rank among them all, which saves sorting."""
    shortlist, least = lp.shortlist, 0.0
    for k in range(shortlist.count):
        shortlist.holds[shortlist.positions[k]] = False
    for k in range(0, lp.violated_count, SHORTLIST_LENGTH):
        least = max(least, lp.violation[lp.violated[k]] / lp.weight[lp.violated[k]])
    shortlist.count, shortlist.least_merit = 0, 0.9 * least
    for k in range(lp.violated_count):
        consider(lp, lp.violated[k])
    lp.work += 2 * lp.violated_count


@kernel
def choose_from_shortlist(lp: Simplex) -> int:
    """The best position on the shortlist, or after a full scan if that has run empty."""
    shortlist, best, best_merit, kept = lp.shortlist, -1, 0.0, 0
    if shortlist.count > 0:
        for k in range(lp.column.count):
            consider(lp, lp.column.index[k])
    for k in range(shortlist.count):
        position = shortlist.positions[k]
        merit = lp.violation[position] / lp.weight[position]
        shortlist.positions[kept], shortlist.holds[position] = position, merit > shortlist.least_merit
        kept += merit > shortlist.least_merit
        if merit > best_merit:
            best, best_merit = position, merit
    lp.work += 3 * shortlist.count + lp.column.count
    shortlist.count = kept
    if kept == 0:
        best = scan_violated(lp)
        renew_shortlist(lp)
    return best


@inline
def choose_leaving(lp: Simplex) -> int:
    """The position, or -1 if no row is violated."""
    if lp.violated_count > SHORTLIST_FROM + SPARSE_COLUMN * lp.column.count:
        return choose_from_shortlist(lp)
    lp.shortlist.least_merit = math.inf  # it will be out of date, so let it empty
    return scan_violated(lp)
