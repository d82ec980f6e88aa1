"""A domain and an LP that move together: the common ground of the tree search and the diving heuristics."""

import math

from mipsolve.core.accounts import Account, credit
from mipsolve.core.problem import Problem
from mipsolve.core.strategy import USUAL
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Flags, Floats, Ints, State, flags, floats, floor, inline, ints, kernel
from mipsolve.logic.clauses import Clauses
from mipsolve.logic.conflicts import Conflicts, blame_failure, blame_lp, learn_in_tree
from mipsolve.logic.disjunctions import Conditions
from mipsolve.logic.domain import (
    Domain,
    backtrack,
    lower_of,
    make_permanent,
    set_lower,
    set_upper,
    trail_is_crowded,
    upper_of,
)
from mipsolve.logic.dual_proofs import DualProofs, use_proofs
from mipsolve.logic.implications import Implications
from mipsolve.logic.propagation import deduce_all
from mipsolve.simplex.ladder import optimize_checked
from mipsolve.simplex.optimize import is_primal_feasible, optimize
from mipsolve.simplex.outcome import CUTOFF, INFEASIBLE
from mipsolve.simplex.snapshots import Snapshot, restore_snapshot, take_snapshot
from mipsolve.simplex.state import UP, Simplex, total_work, true_objective, true_reduced_cost, true_value
from mipsolve.simplex.values import set_bounds

UNCHECKED = math.inf  # as an accuracy: for a heuristic, which proves nothing
LEAST_RATE = 1e-6  # a smaller reduced cost is too near the dual tolerance to fix a column by
MOST_STEPS = 1e6  # a bound farther off than this would only harm the numbers


class Subproblem(State):
    """A node's bounds and LP, with what has been learnt from failures."""

    lp: Simplex
    domain: Domain
    conditions: Conditions
    clauses: Clauses
    conflicts: Conflicts
    proofs: DualProofs
    snapshot: Snapshot
    learning: bool
    conflict_account: Account
    proof_account: Account
    solves: int
    set_members: int  # of all the sets that branching may split
    uses_slack: bool  # in rounding_distance.py
    model_rows: int  # the LP's further rows are cuts

    tracked: Flags  # columns whose bounds reach the LP; deduced bounds of the others would only make it degenerate
    sent: int  # the trail before this place has been passed on
    dirty: Flags
    dirty_list: Ints
    dirty_count: int
    trial_start: int
    trial_solves: int

    cutoff: float  # what cannot go below this is dropped, within the gap allowed
    strict_cutoff: float  # no better solution lies above this
    excluded: float  # the least bound of all that was dropped

    fractional_count: int
    fractional_column: Ints
    fractional_value: Floats
    found: bool  # `solution` is waiting for Python
    solution: Floats

    def __init__(
        self, problem: Problem, lp: Simplex, implications: Implications, learning: bool, with_proofs: bool = False
    ) -> None:
        columns = problem.columns
        self.domain, self.conditions = Domain(problem, implications, objective=True), Conditions(problem)
        self.clauses, self.proofs, self.learning = Clauses(self.domain), DualProofs(columns, with_proofs), learning
        self.conflicts = Conflicts(self.clauses, self.proofs, longest=min(12 + int(problem.integer.sum()) // 10, 60))
        self.conflict_account, self.proof_account = map(USUAL.account, ("conflicts", "conflicts/dual-proofs"))
        self.tracked = problem.integer.copy()
        self.tracked[problem.disjunctions.columns()] = True
        self.dirty, self.dirty_list = flags(columns), ints(columns)
        self.fractional_column, self.fractional_value, self.solution = ints(columns), floats(columns), floats(columns)
        self.cutoff = self.strict_cutoff = self.excluded = math.inf
        self.set_members, self.model_rows = len(problem.disjunctions.set_column), problem.rows
        self.attach(lp)

    def attach(self, lp: Simplex) -> None:
        """Follow the LP to a new state after its rows have changed."""
        self.lp, self.snapshot, lp.evidence.implied = lp, Snapshot(lp), self.domain.bound


@inline
def work_done(sub: Subproblem) -> int:
    """All counted work so far: of the LP, propagation and learning."""
    return total_work(sub.lp) + sub.domain.work + sub.conflicts.work + sub.clauses.work + sub.proofs.work


@inline
def exclude(sub: Subproblem, bound: float) -> bool:
    """Whether a region with this bound is dropped. If so the bound is remembered, to keep the reported one true."""
    if bound > sub.cutoff:
        sub.excluded = min(sub.excluded, bound)
        return True
    return False


@inline
def deduce(sub: Subproblem) -> bool:
    """Propagate without learning. False on a conflict."""
    return deduce_all(sub.domain, sub.clauses, sub.conditions)


@inline
def note_changes(sub: Subproblem, first: int, last: int) -> None:
    """Remember which columns these places of the trail have changed, for `send_bounds`."""
    for place in range(first, last):
        column = sub.domain.trail_side[place] >> 1
        if sub.tracked[column] and not sub.dirty[column]:
            sub.dirty[column], sub.dirty_list[sub.dirty_count] = True, column
            sub.dirty_count += 1


@kernel
def retreat(sub: Subproblem, size: int) -> None:
    """Backtrack to this size of the trail. The LP follows at the next `send_bounds`."""
    note_changes(sub, size, sub.sent)
    sub.sent, sub.clauses.followed = min(sub.sent, size), min(sub.clauses.followed, size)
    backtrack(sub.domain, size)


@kernel
def send_bounds(sub: Subproblem) -> None:
    """Give the LP the bounds that have changed."""
    note_changes(sub, sub.sent, sub.domain.size)
    for k in range(sub.dirty_count):
        column = sub.dirty_list[k]
        sub.dirty[column] = False
        set_bounds(sub.lp, column, lower_of(sub.domain, column), upper_of(sub.domain, column))
    sub.lp.work += 10 * sub.dirty_count
    sub.sent, sub.dirty_count = sub.domain.size, 0


@inline
def lp_has_moved(sub: Subproblem) -> bool:
    """Pass on the new bounds, and say whether they disturb the LP's optimum."""
    send_bounds(sub)
    lp = sub.lp
    return lp.stale or not lp.factored or lp.pending.count > 0 or not is_primal_feasible(lp)


@kernel
def commit(sub: Subproblem) -> bool:
    """Make the present bounds, which must be valid everywhere, the new root. False if they are infeasible."""
    if not deduce(sub):
        return False
    send_bounds(sub)
    make_permanent(sub.domain)
    sub.sent = sub.clauses.followed = 0
    return True


@inline
def is_in_credit(sub: Subproblem, account: Account, work: int, solves_saved: float) -> bool:
    """A part earns, up to its whole bonus, the share of all LP solves that it is estimated to have saved."""
    share = solves_saved / (sub.solves + 1)
    account.work, account.success = work, share / account.bonus if share < account.bonus else 1.0
    return credit(account, work_done(sub), 0.0) > 0


@kernel
def learning_pays(sub: Subproblem) -> bool:
    """Whether conflict analysis is on, and its account in credit."""
    saved = 0.1 * sub.clauses.deductions + 2.0 * sub.clauses.refutations
    return sub.learning and is_in_credit(sub, sub.conflict_account, sub.conflicts.work + sub.clauses.work, saved)


@kernel
def deduce_or_learn(sub: Subproblem, level: int) -> bool:
    """Propagate, and on a conflict learn a clause. `level` is the place on the trail of the last branching."""
    feasible = deduce(sub)
    if not feasible and learning_pays(sub):
        learn_in_tree(sub.conflicts, level, blame_failure(sub.conflicts))
    return feasible


@kernel
def deduce_by_proofs(sub: Subproblem, level: int) -> bool:
    """As `deduce_or_learn`, with the dual proofs, while their account is in credit."""
    proofs, saved = sub.proofs, 0.01 * sub.proofs.deductions + 0.5 * sub.proofs.refutations
    proofs.wanted = proofs.capacity > 0 and is_in_credit(sub, sub.proof_account, proofs.work, saved)
    if not proofs.wanted or proofs.kept == 0:
        return True
    use_proofs(proofs, sub.domain, sub.strict_cutoff)
    return deduce_or_learn(sub, level)


@kernel
def solve_or_learn(sub: Subproblem, level: int, iteration_limit: int, accuracy: float) -> int:
    """`accuracy` is as in simplex/ladder.py, or UNCHECKED. A clause is checked by itself either way."""
    send_bounds(sub)
    if accuracy == UNCHECKED:
        outcome = optimize(sub.lp, sub.cutoff, iteration_limit)
        sub.lp.proved = true_objective(sub.lp)
    else:
        outcome = optimize_checked(sub.lp, sub.cutoff, iteration_limit, accuracy)
    sub.solves += 1
    if (outcome == INFEASIBLE or (outcome == CUTOFF and sub.lp.proved > sub.strict_cutoff)) and learning_pays(sub):
        cutoff = math.inf if outcome == INFEASIBLE else sub.strict_cutoff
        learn_in_tree(sub.conflicts, level, blame_lp(sub.conflicts, sub.lp, cutoff))
    return outcome


@inline
def begin_trial(sub: Subproblem) -> None:
    """The LP must be optimal for the domain's bounds."""
    take_snapshot(sub.lp, sub.snapshot)
    sub.trial_start, sub.trial_solves = sub.domain.size, sub.solves


@kernel
def end_trial(sub: Subproblem) -> None:
    """Return to begin_trial. This may be done many times."""
    retreat(sub, sub.trial_start)
    if sub.dirty_count > 0 or sub.solves != sub.trial_solves:
        restore_snapshot(sub.lp, sub.snapshot)
    for k in range(sub.dirty_count):
        sub.dirty[sub.dirty_list[k]] = False
    sub.dirty_count, sub.trial_solves = 0, sub.solves


@inline
def is_fractional(sub: Subproblem, position: int) -> bool:
    """Whether the basic variable at this position is an integer column between two whole values."""
    lp, domain, column = sub.lp, sub.domain, sub.lp.basic[position]
    if column >= lp.columns or not domain.integer[column]:
        return False
    value = lp.basic_value[position] * lp.scale[column]
    inside = lower_of(domain, column) < value < upper_of(domain, column)
    return inside and abs(value - floor(value + 0.5)) > 0.5 * INTEGRALITY


@kernel
def is_whole(sub: Subproblem) -> bool:
    """Whether the LP's solution has no fractional column."""
    for position in range(sub.lp.rows):
        if is_fractional(sub, position):
            return False
    return True


@kernel
def list_fractional(sub: Subproblem) -> int:
    """Fill `fractional_column` and `fractional_value`, and return their count."""
    lp, count = sub.lp, 0
    for position in range(lp.rows):
        if is_fractional(sub, position):
            column = lp.basic[position]
            sub.fractional_column[count], sub.fractional_value[count] = column, true_value(lp, column)
            count += 1
    lp.work += 2 * lp.rows
    sub.fractional_count = count
    return count


@kernel
def read_values(lp: Simplex, values: Floats) -> None:
    """Copy out the LP's solution, unscaled."""
    for column in range(lp.columns):
        values[column] = true_value(lp, column)
    lp.work += 2 * lp.columns


@inline
def report_solution(sub: Subproblem) -> None:
    """Leave the LP's solution for Python to take."""
    read_values(sub.lp, sub.solution)
    sub.found = True


def take_solution(sub: Subproblem) -> Floats | None:
    """The solution that is waiting, if there is one."""
    found, sub.found = sub.found, False
    return sub.solution.copy() if found else None


@kernel
def fix_by_reduced_cost(sub: Subproblem) -> None:
    """Keep each nonbasic integer column within (cutoff - proved bound) / reduced cost of its bound in the LP."""
    lp, domain = sub.lp, sub.domain
    objective = lp.proved
    room = sub.cutoff - objective
    if room == math.inf or trail_is_crowded(domain):
        return
    for k in range(lp.active.count):
        column = lp.active.columns[k]
        rate = lp.move[column] * true_reduced_cost(lp, column)
        lower, upper = lower_of(domain, column), upper_of(domain, column)
        if rate * (upper - lower) > room and domain.integer[column] and rate > LEAST_RATE and abs(lp.move[column]) == 1:
            steps = floor(room / rate + INTEGRALITY)
            if steps < min(upper - lower, MOST_STEPS) and exclude(sub, objective + rate * (steps + 1)):
                if lp.move[column] == UP:
                    set_upper(domain, column, lower + steps)
                else:
                    set_lower(domain, column, upper - steps)
    lp.work += 3 * lp.active.count
