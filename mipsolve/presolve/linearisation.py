"""State logical conditions as rows, where bounds make that safe, so that presolve, cuts and heuristics all see them.

A semi-continuous x in {0} or [l, u] gives l z <= x <= u z, for a new zero-one column z. An indicator's slack s in
[l, u] gives l off <= s <= u off, where `off` is its switch or the complement. In an ordered set each column is tied in
the same way to the z of its own (kind 1) or to those of the two segments beside it (kind 2), and sum z <= 1.

A condition whose bounds are too wide stays as it is, and is enforced by branching.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from mipsolve.core.problem import Disjunctions, Problem
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, as_ints, flags, floats
from mipsolve.logic.domain import Domain
from mipsolve.logic.propagation import propagate
from mipsolve.presolve.additions import add_rows, add_switches
from mipsolve.presolve.working import WorkingProblem

LARGEST_BOUND = 1e5  # times the integrality tolerance, this is how far a column could stray while its z looks like 0


def _add(work: WorkingProblem, sides: Floats, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]) -> None:
    """Add rows with these upper sides. A term gives the rows, columns and values of entries; column -1 is none."""
    if work.control.stop:
        return
    row, column, value = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
    listed = column >= 0
    rows = csr_array((value[listed], (row[listed], column[listed])), (len(sides), len(work.cost)))
    add_rows(work, rows, floats(len(sides), -np.inf), sides)


def _tie(work: WorkingProblem, columns: Ints, lower: Floats, upper: Floats, *switches: Ints) -> None:
    """Each column is within its bounds if one of its switches is on, and else zero."""
    above, below = (upper != 0) | (work.upper[columns] > 0), (lower != 0) | (work.lower[columns] < 0)
    tied, sign = (
        np.concatenate([np.flatnonzero(above), np.flatnonzero(below)]),
        np.repeat([1.0, -1.0], [above.sum(), below.sum()]),
    )
    row, value = np.arange(len(tied)), np.concatenate([-upper[above], lower[below]])
    _add(work, floats(len(row)), (row, columns[tied], sign), *((row, each[tied], value) for each in switches))


def _needed_slacks(problem: Problem, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The range that each indicator's slack needs in order to take up whatever its row can miss."""
    slacks = problem.disjunctions.slack_column
    rows = problem.matrix.indices[problem.matrix.indptr[slacks]]
    lower, upper = lower.copy(), upper.copy()
    lower[slacks] = upper[slacks] = 0.0
    matrix = problem.matrix.tocsr()[rows]
    rising, falling = matrix.maximum(0), matrix.minimum(0)
    least, most = rising @ lower + falling @ upper, rising @ upper + falling @ lower
    row_lower, row_upper = problem.row_lower[rows], problem.row_upper[rows]
    below = np.subtract(row_upper, most, out=floats(len(rows)), where=row_upper < np.inf)
    above = np.subtract(row_lower, least, out=floats(len(rows)), where=row_lower > -np.inf)
    return np.minimum(_outward(below, -1.0), 0.0), np.maximum(_outward(above, 1.0), 0.0)


def _outward(values: Floats, way: float) -> Floats:
    """Move values that are not whole a little up (1) or down (-1), to cover the round-off of the sums behind them."""
    return np.where(values == np.round(values), values, values + way * FEASIBILITY)


def _has_own_slacks(problem: Problem) -> bool:
    """Whether the slacks are as `from_model` made them: each in one row, of its own, with entry 1 and no cost."""
    slacks, matrix = problem.disjunctions.slack_column, problem.matrix
    if (np.diff(matrix.indptr)[slacks] != 1).any():
        return False
    places = matrix.indptr[slacks]
    distinct = len(np.unique(matrix.indices[places])) == len(slacks)
    return distinct and bool((matrix.data[places] == 1).all()) and not problem.cost[slacks].any()


def _linearise_indicators(work: WorkingProblem, problem: Problem, lower: Floats, upper: Floats) -> Flags:
    """Return which are now stated as rows."""
    rules = problem.disjunctions
    if not len(rules.slack_column) or not _has_own_slacks(problem):
        return flags(len(rules.slack_column))
    least, most = _needed_slacks(problem, lower, upper)
    free = np.isinf(problem.lower[rules.slack_column]) & np.isinf(problem.upper[rules.slack_column])
    done = free & (most - least <= LARGEST_BOUND) & problem.binary[rules.switch_column]
    work.lower[rules.slack_column[done]], work.upper[rules.slack_column[done]] = least[done], most[done]
    work.changes += 1
    for sign, bounds in (1.0, most), (-1.0, least):
        chosen = done & (bounds != 0)
        row, size, value = np.arange(chosen.sum()), sign * bounds[chosen], rules.switch_value[chosen]
        switch = row, rules.switch_column[chosen], size * (2 * value - 1)  # off = value + (1 - 2 value) switch
        _add(work, size * value, (row, rules.slack_column[chosen], sign), switch)
    return done


def _linearise_semis(work: WorkingProblem, rules: Disjunctions, lower: Floats, upper: Floats, tame: Flags) -> Flags:
    done = tame[rules.semi_column]
    columns, least, most = rules.semi_column[done], rules.semi_lower[done], rules.semi_upper[done]
    bounds = np.clip(lower[columns], least, most), np.clip(upper[columns], least, most)
    _tie(work, columns, *bounds, add_switches(work, columns))
    return done


def _linearise_sets(work: WorkingProblem, rules: Disjunctions, lower: Floats, upper: Floats, tame: Flags) -> Flags:
    lower, upper, lengths = np.minimum(lower, 0.0), np.maximum(upper, 0.0), np.diff(rules.set_start)
    owner = np.repeat(np.arange(len(lengths)), lengths)
    done = np.bincount(owner[~tame[rules.set_column]], minlength=len(lengths)) == 0
    for kind in 1, 2:
        chosen = done & (rules.set_kind == kind) & (lengths > kind)
        if not chosen.any() or work.control.stop:
            continue
        members, row = rules.set_column[chosen[owner]], np.repeat(np.arange(chosen.sum()), lengths[chosen])
        if kind == 1:
            columns, place = np.unique(members, return_inverse=True)
            switches = add_switches(work, columns)
            _tie(work, columns, lower[columns], upper[columns], switches)
            switches = switches[place]
        else:
            # A segment is named after its first member. The last also stands for a point at the end of the set.
            has_next, has_previous = np.append(row[1:] == row[:-1], False), np.append(False, row[1:] == row[:-1])
            before = np.where(has_previous, np.roll(members, 1), -1)
            second = np.where(np.roll(has_next, -1), -1, np.roll(members, -1))
            switches = np.full(len(members), -1)
            switches[has_next] = add_switches(work, members[has_next], before[has_next], second[has_next])
            _tie(work, members, lower[members], upper[members], switches, np.roll(switches, 1))
        _add(work, floats(int(chosen.sum()), 1.0), (row, switches, 1.0))
    return done


def _without(rules: Disjunctions, semis: Flags, sets: Flags, indicators: Flags) -> Disjunctions:
    lengths = np.diff(rules.set_start)
    return Disjunctions(
        rules.semi_column[~semis],
        rules.semi_lower[~semis],
        rules.semi_upper[~semis],
        as_ints(np.append(0, np.cumsum(lengths[~sets]))),
        rules.set_column[np.repeat(~sets, lengths)],
        rules.set_kind[~sets],
        rules.switch_column[~indicators],
        rules.switch_value[~indicators],
        rules.slack_column[~indicators],
    )


def linearise(work: WorkingProblem) -> None:
    """No row or column may have been removed yet, and integer bounds must be whole."""
    if not (rules := work.disjunctions):
        return
    problem = work.extract()[0]
    domain = Domain(problem)
    if not propagate(domain) or work.control.stop:
        return
    lower, upper = _outward(domain.lower, -1.0), _outward(domain.upper, 1.0)
    lower, upper = np.maximum(lower, problem.lower), np.minimum(upper, problem.upper)
    tame = np.maximum(-lower, upper) <= LARGEST_BOUND
    del domain
    indicators = _linearise_indicators(work, problem, lower, upper)
    semis = _linearise_semis(work, rules, lower, upper, tame)
    sets = _linearise_sets(work, rules, lower, upper, tame)
    if work.control.stop:
        return  # some rows may be missing, so every condition stays
    work.disjunctions = _without(rules, semis, sets, indicators)
    work.protected[:] = False
    work.protected[work.disjunctions.columns()] = True
    work.gains[work.rule] += len(rules) - len(work.disjunctions)
    work.changes += 1
