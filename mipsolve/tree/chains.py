"""Branch on a piecewise-linear function's choice of segment as a whole, as on an ordered set (Beale and Tomlin).

Written with zero-one columns, the choice is a chain: a row `sum y = 1` whose neighbours share a row such as
`w <= y[k] + y[k + 1]`. To rule out one segment of many changes almost nothing, so a chain is split into a left and a
right part. The pseudo-costs of its first and last members' down branches stand for those of ruling out each part.
"""

import math

import numpy as np

from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Flags, Ints, State, as_ints, flags, inline, ints, kernel
from mipsolve.logic.domain import upper_of
from mipsolve.logic.plant_location import entry_columns
from mipsolve.logic.rounding_distance import rounding_distances
from mipsolve.logic.subproblem import Subproblem
from mipsolve.simplex.state import true_value
from mipsolve.tree.brancher import Choice
from mipsolve.tree.children import add_child, choose_plainly
from mipsolve.tree.nodes import add_record
from mipsolve.tree.path import CurrentNode, Path, tip
from mipsolve.tree.pseudocosts import Pseudocosts, mean_rate, rate_of, squashed_product
from mipsolve.tree.reliability import RELIABLE_AFTER

SHORTEST = 6  # members. Single columns split a shorter chain well enough


class Chains(State):
    """Chain k has the columns `member[start[k]:start[k + 1]]`, in order."""

    start: Ints
    member: Ints
    is_member: Flags
    splits: int

    def __init__(self, problem: Problem | None) -> None:
        self.start, self.member, self.is_member = ints(1), ints(0), flags(0)
        if problem:
            self._find(problem)

    def _find(self, problem: Problem) -> None:
        """Take the partitioning rows in which most columns share a row of three entries with the next."""
        matrix, binary = problem.matrix, problem.binary
        is_choice = (problem.row_lower == problem.row_upper) & (np.abs(problem.row_lower) == 1)
        lengths = np.bincount(matrix.indices, minlength=problem.rows)
        if binary.all() or not (is_choice & (lengths >= SHORTEST)).any():
            return
        columns = entry_columns(problem)
        ones = np.bincount(
            matrix.indices, binary[columns] & (matrix.data == problem.row_lower[matrix.indices]), problem.rows
        )
        weights = np.bincount(matrix.indices, ~problem.integer[columns], problem.rows)
        rows = matrix.tocsr()
        choices, links = (
            rows[is_choice & (lengths >= SHORTEST) & (ones == lengths)],
            rows[(lengths == 3) & (weights == 1)],
        )
        pairs = links.indices[problem.integer[links.indices]].reshape(-1, 2).astype(np.int64)
        neighbours = choices.indices[:-1].astype(np.int64) * problem.columns + choices.indices[1:]
        linked = np.append(0, np.cumsum(np.isin(neighbours, pairs[:, 0] * problem.columns + pairs[:, 1])))
        chains = choices[2 * (linked[choices.indptr[1:] - 1] - linked[choices.indptr[:-1]]) >= np.diff(choices.indptr)]
        self.start, self.member, self.is_member = (
            as_ints(chains.indptr),
            as_ints(chains.indices),
            flags(problem.columns),
        )
        self.is_member[self.member] = True


@inline
def centre_of(sub: Subproblem, members: Ints) -> tuple[int, float]:
    """The last place of the left part, at the centre of weight, and that part's weight. -1 if one member has it all."""
    first, last, moment = -1, -1, 0.0
    for place in range(len(members)):
        value = true_value(sub.lp, members[place])
        if value > INTEGRALITY and upper_of(sub.domain, members[place]) > 0:
            first, last, moment = place if first < 0 else first, place, moment + place * value
    middle, left = min(max(int(moment), first), last - 1) if last > first else -1, 0.0
    for place in range(middle + 1):
        left += true_value(sub.lp, members[place])
    sub.lp.work += 3 * len(members)
    return middle, left


@inline
def rule_out(path: Path, members: Ints, end: int) -> int:
    """A run of records that sets the members to zero. The last is that of `end`, whose pseudo-cost then learns."""
    record = tip(path)
    for place in range(len(members)):
        if members[place] != end and upper_of(path.sub.domain, members[place]) > 0:
            record = add_record(path.nodes, record, 2 * members[place] + 1, 0.0)
    return add_record(path.nodes, record, 2 * end + 1, 0.0)


@kernel
def split_chain(chains: Chains, costs: Pseudocosts, path: Path, node: CurrentNode, choice: Choice) -> bool:
    """Split the most promising chain. If another column promises more, leave only such columns as candidates."""
    sub, best, best_score, typical = path.sub, -1, -math.inf, mean_rate(costs)
    for chain in range(len(chains.start) - 1):
        members = chains.member[chains.start[chain] : chains.start[chain + 1]]
        middle, left = centre_of(sub, members)
        head, tail = 2 * members[0] + 1, 2 * members[len(members) - 1] + 1
        score = squashed_product(left * rate_of(costs, head), (1 - left) * rate_of(costs, tail), typical)
        score += 1.0 if min(costs.tries[head], costs.tries[tail]) < RELIABLE_AFTER else 0.0
        if middle >= 0 and score > best_score:
            best, best_score = chain, score
    if best < 0:
        return False
    count, is_beaten = 0, False
    for k in range(sub.fractional_count):
        column, value = sub.fractional_column[k], sub.fractional_value[k]
        if not chains.is_member[column]:
            down, up = rounding_distances(sub, column, value)
            down, up = down * rate_of(costs, 2 * column + 1), up * rate_of(costs, 2 * column)
            is_beaten |= squashed_product(down, up, typical) > best_score
            sub.fractional_column[count], sub.fractional_value[count] = column, value
            count += 1
    sub.fractional_count = count
    if is_beaten:
        return False
    members = chains.member[chains.start[best] : chains.start[best + 1]]
    middle, left = centre_of(sub, members)
    choose_plainly(choice, node, members[middle], true_value(sub.lp, members[middle]), left < 0.5)
    for turn in range(2):
        if choice.up_first == (turn == 1):
            record, distance = rule_out(path, members[: middle + 1], members[0]), left
        else:
            record, distance = rule_out(path, members[middle + 1 :], members[len(members) - 1]), 1 - left
        add_child(path, node, record, node.bound, 0.0, max(distance, INTEGRALITY), turn == 1)
    chains.splits += 1
    return True
