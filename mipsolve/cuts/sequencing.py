"""Single-machine scheduling cuts (Queyranne), for start times that big-M rows keep apart.

If no two jobs of a set S overlap, job j takes p_j and none starts before r, then in any order

    sum p_j x_j  >=  r sum p_j  +  sum over pairs of p_i p_j.

The most violated S is a run of the jobs in the order of their LP values. The same holds backward from a deadline.
"""

import math
from collections import defaultdict

import numpy as np

from mipsolve.core.sorting import sort_by_key
from mipsolve.core.sparse import Compressed, add_entry
from mipsolve.cuts.inequality import add_to_limit, reset
from mipsolve.cuts.relaxation import RowwiseLP
from mipsolve.cuts.safeguards import offer
from mipsolve.cuts.tolerances import NEAR, TERM_ERROR
from mipsolve.cuts.workspace import CutWorkspace, Separate, exhausted
from mipsolve.jit import Floats, Ints, as_floats, as_ints, inline, ints, kernel

MOST_JOBS = 200  # on one machine
MOST_PAIRS = 100_000  # that are looked at

Lags = dict[int, dict[int, float]]  # lags[i][j]: if i is the earlier, then j starts at least so much later


def disjunctive_lags(lp: RowwiseLP) -> Lags:
    """From the rows `x_j - x_i + M y >= b`, wherever one value of y puts i first and the other j."""
    matrix, columns = lp.matrix, lp.columns
    rows = np.flatnonzero(np.diff(matrix.start[: lp.model_rows + 1]) == 3)
    places = matrix.start[rows][:, None] + np.arange(3)
    is_binary = (lp.integer[:columns] & (lp.lower[:columns] == 0) & (lp.upper[:columns] == 1))[matrix.index[places]]
    places = np.take_along_axis(places, np.argsort(is_binary, axis=1, kind="stable"), axis=1)
    fits = (is_binary.sum(axis=1) == 1) & (matrix.value[places[:, 0]] == -matrix.value[places[:, 1]])
    rows, index, value = rows[fits], matrix.index[places[fits]], matrix.value[places[fits]]
    orders: dict[tuple[int, int, int, int], float] = {}
    for sign, sides in (1.0, lp.lower[columns + rows]), (-1.0, lp.upper[columns + rows]):
        late, early = np.where(sign * value[:, 0] > 0, index[:, :2].T, index[:, 1::-1].T)
        for state in 0, 1:
            margin = TERM_ERROR * (np.abs(sides) + np.abs(value[:, 2]))
            lag = (sign * (sides - state * value[:, 2]) - margin) / np.abs(value[:, 0])
            for k in np.flatnonzero(lag > NEAR)[:MOST_PAIRS].tolist():
                orders[int(index[k, 2]), state, int(early[k]), int(late[k])] = float(lag[k])
    lags: Lags = defaultdict(dict)
    for (switch, state, first, second), lag in orders.items():
        if state == 0 and (other := orders.get((switch, 1, second, first))):
            lags[first][second], lags[second][first] = lag, other
    return lags


def machines(lags: Lags) -> list[list[int]]:
    """Greedy cliques of three or more jobs, which cover the pairs as far as the budget goes."""
    cliques, covered, steps = [], defaultdict[int, set[int]](set), 0
    for first, second in [(job, other) for job in lags for other in lags[job] if job < other]:
        if second not in covered[first] and steps < 10 * MOST_PAIRS:
            clique, candidates = [first, second], lags[first].keys() & lags[second].keys()
            steps += len(lags[first])
            while candidates and len(clique) < MOST_JOBS:
                clique.append(min(candidates))
                steps += len(candidates)
                candidates &= lags[clique[-1]].keys()
            for job in clique:
                covered[job].update(clique)
            cliques += [clique] * (len(clique) > 2)
    return cliques


@inline
def earliest(lp: RowwiseLP, column: int, sign: float) -> float:
    return lp.lower[column] if sign > 0 else -lp.upper[column]


@kernel
def cut_machine(space: CutWorkspace, jobs: Ints, lengths: Floats, order: Ints, sign: float) -> None:
    """One cut for each job's release time. With `sign` -1 time runs backward."""
    lp, count = space.lp, len(jobs)
    for k in range(count):
        space.keys[k], order[k] = sign * lp.point[jobs[k]], k
    sort_by_key(space.keys, order, count)
    for anchor in range(count):
        release, total, violation, most, end = earliest(lp, jobs[anchor], sign), 0.0, 0.0, NEAR, 0
        for rank in range(count if release > -math.inf and not exhausted(space) else 0):
            job, length = jobs[order[rank]], lengths[order[rank]]
            if earliest(lp, job, sign) >= release:
                violation += length * (release + total - sign * lp.point[job])
                total += length
                if violation > most * total:
                    most, end = violation / total, rank + 1
        reset(space.cut, 0.0)
        total = 0.0
        for rank in range(end):
            job, length = jobs[order[rank]], lengths[order[rank]]
            if earliest(lp, job, sign) >= release:
                add_entry(space.cut.terms, job, -sign * length)
                add_to_limit(space.cut, -length * release)
                add_to_limit(space.cut, -length * total)
                space.cut.error += TERM_ERROR * rank * length * total
                total += length
        space.work += 2 * count
        if end > 0:
            offer(space)


@kernel
def separate_sequences(space: CutWorkspace, forward: Compressed, backward: Floats, order: Ints) -> None:
    """A line of `forward` is a machine's jobs, each with its least lag to a later one; `backward` has the others."""
    for machine in range(len(forward.start) - 1):
        first, last = forward.start[machine], forward.start[machine + 1]
        cut_machine(space, forward.index[first:last], forward.value[first:last], order, 1.0)
        cut_machine(space, forward.index[first:last], backward[first:last], order, -1.0)


def prepare(space: CutWorkspace) -> Separate:
    lags = disjunctive_lags(space.lp)
    cliques = machines(lags)
    jobs = [(job, clique) for clique in cliques for job in clique]
    after = as_floats([min(lags[job][other] for other in clique if other != job) for job, clique in jobs])
    before = as_floats([min(lags[other][job] for other in clique if other != job) for job, clique in jobs])
    forward = Compressed(as_ints(np.cumsum([0, *map(len, cliques)])), as_ints([job for job, _ in jobs]), after)
    return lambda lp: separate_sequences(space, forward, before, ints(MOST_JOBS))
