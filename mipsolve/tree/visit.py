"""Process one node: propagate, solve its LP, fix what can be fixed, and drop it or branch."""

import math

from mipsolve.core.accounts import credit, record_turn
from mipsolve.core.limits import halted
from mipsolve.heuristics.diving import LEAST_DIVE_WORK, dive
from mipsolve.heuristics.rounding_rules import GUIDED, NEAREST, RULE_COUNT
from mipsolve.jit import floor, inline, kernel
from mipsolve.logic.clauses import check_new_clauses
from mipsolve.logic.domain import lower_of, upper_of
from mipsolve.logic.subproblem import (
    Subproblem,
    deduce_by_proofs,
    deduce_or_learn,
    exclude,
    fix_by_reduced_cost,
    list_fractional,
    lp_has_moved,
    read_values,
    solve_or_learn,
    work_done,
)
from mipsolve.penalty.penalties import IMPROVED
from mipsolve.simplex.ladder import FINE, ROUGH
from mipsolve.simplex.optimize import start_over
from mipsolve.simplex.outcome import CUTOFF, FAILED, INFEASIBLE, LIMIT, NO_ROOM, OPTIMAL, UNBOUNDED
from mipsolve.simplex.snapshots import unpack_basis
from mipsolve.simplex.state import true_objective
from mipsolve.tree.audit import audit_step, records_hold
from mipsolve.tree.brancher import RELIABILITY, follow_hint, keep_highest_priority
from mipsolve.tree.chains import split_chain
from mipsolve.tree.children import add_child, split_column, split_disjunction
from mipsolve.tree.cutting import note_binding_cuts
from mipsolve.tree.leaves import visit_leaf
from mipsolve.tree.leaving import use_leaving_penalties
from mipsolve.tree.nodes import basis_of, move_to_heaps
from mipsolve.tree.orbits import fix_orbits
from mipsolve.tree.outcomes import (
    AGAIN,
    AT_LIMIT,
    BRANCHED,
    BY_BOUND,
    BY_PENALTIES,
    BY_PROPAGATION,
    BY_REDUCED_COST,
    BY_SYMMETRY,
    HAS_SOLUTION,
    LP_INFEASIBLE,
    NEEDS_CUTS,
    NEEDS_EXACT_SOLVE,
    NEEDS_FACTORS,
    NEEDS_ROOM,
)
from mipsolve.tree.path import Path, has_room, last_decision, move_to, tip
from mipsolve.tree.penalty_rules import choose_by_penalty
from mipsolve.tree.pseudocosts import record_gain, record_try
from mipsolve.tree.reliability import choose_by_reliability, strong_branching_pivots
from mipsolve.tree.state import Counts, Dives, Tree

RELOAD_AFTER = 12  # pivots since a node was made, beyond which its own basis is worth a factorisation


@kernel
def solve_node(path: Path, counts: Counts, accuracy: float) -> int:
    """A solve that fails or seems to cycle is done again from scratch, with care."""
    sub, lp = path.sub, path.sub.lp
    iterations = lp.iterations
    pivot_limit = 20_000 + 20 * (lp.rows + lp.columns)
    outcome = solve_or_learn(sub, last_decision(path), pivot_limit, accuracy)
    if outcome == FAILED or outcome == UNBOUNDED or lp.iterations - iterations >= pivot_limit:
        start_over(lp)
        lp.careful = True
        outcome = solve_or_learn(sub, last_decision(path), 20 * pivot_limit, accuracy)
        if outcome == LIMIT and not halted(lp.control):
            outcome = FAILED
        lp.careful = False
    counts.iterations += lp.iterations - iterations
    counts.solves += 1
    return outcome


@inline
def maybe_dive(dives: Dives, sub: Subproblem) -> None:
    work, account = work_done(sub), dives.account
    if credit(account, work, account.seeking if sub.cutoff == math.inf else 0.0) > 0:
        rule = account.calls % RULE_COUNT
        rule = NEAREST if rule == GUIDED and not dives.diver.guided else rule
        dive(sub, dives.diver, rule, LEAST_DIVE_WORK + work // (20 if sub.cutoff < math.inf else 8))
        account.gains += sub.found
        record_turn(account, work_done(sub) - work, 1.0 if sub.found else 0.0)


@inline
def has_binary_candidate(sub: Subproblem) -> bool:
    for k in range(sub.fractional_count):
        if upper_of(sub.domain, sub.fractional_column[k]) - lower_of(sub.domain, sub.fractional_column[k]) <= 1:
            return True
    return False


@inline
def branch(tree: Tree) -> int:
    path, node, brancher = tree.path, tree.node, tree.brancher
    node.estimate, verdict = node.objective, BRANCHED
    if tree.sub.conditions.count > 0 and not has_binary_candidate(tree.sub):
        # General integers can be split almost for ever, while a disjunction is soon decided.
        read_values(tree.sub.lp, node.point)
        if split_disjunction(path, node, brancher.choice):
            return BRANCHED
    keep_highest_priority(brancher, tree.sub)
    if len(tree.chains.member) > 0 and len(brancher.priority) == 0:
        if split_chain(tree.chains, brancher.pseudocosts, path, node, brancher.choice):
            return BRANCHED
    if brancher.penalty_rule == IMPROVED:
        verdict = use_leaving_penalties(brancher, path, node, tree.audit)
    if verdict == BRANCHED and brancher.rule == RELIABILITY:
        pivots = strong_branching_pivots(tree.counts.iterations, tree.counts.solves)
        verdict = choose_by_reliability(brancher, path, node, pivots)
    elif verdict == BRANCHED:
        verdict = choose_by_penalty(brancher, path, node)
    audit_step(tree.audit, tree.sub, BY_PENALTIES, False)
    if verdict == BRANCHED:
        follow_hint(brancher)
        below = floor(brancher.choice.value)
        split_column(path, node, brancher.choice, below, below + 1)
    return verdict


@kernel
def examine(tree: Tree) -> int:
    """Go on from an optimal LP."""
    sub = tree.sub
    if list_fractional(sub) == 0:
        read_values(sub.lp, tree.node.point)
        return visit_leaf(tree.path, tree.node, tree.brancher.choice)
    size = sub.domain.size
    fix_by_reduced_cost(sub)
    if sub.domain.size > size or sub.domain.infeasible:
        tree.counts.fixings += sub.domain.size - size
        audit_step(tree.audit, sub, BY_REDUCED_COST, False)
        if not deduce_or_learn(sub, last_decision(tree.path)):
            return BY_PROPAGATION
        if lp_has_moved(sub):
            return AGAIN
    if tree.node.objective < tree.cutting.below:
        tree.cutting.below = -math.inf
        return NEEDS_CUTS
    if tree.sample.wanted:
        read_values(sub.lp, tree.sample.values)
        tree.sample.wanted, tree.sample.ready = False, True
    if tree.selection.plunge_start:
        tree.selection.plunge_start = False
        maybe_dive(tree.dives, sub)
    if sub.found:
        return HAS_SOLUTION
    if lp_has_moved(sub):
        return AGAIN
    list_fractional(sub)
    return branch(tree)


@kernel
def visit(tree: Tree) -> int:
    """Process tree.node, and return what became of it."""
    sub, nodes, path, node, costs = tree.sub, tree.nodes, tree.path, tree.node, tree.brancher.pseudocosts
    index = node.index
    record, distance = nodes.record[index], nodes.distance[index]
    tree.audit.in_node = tree.audit.active and records_hold(tree.audit, nodes, record)
    node.bound = node.proved = node.objective = node.estimate = nodes.bound[index]
    if node.bound == math.inf or exclude(sub, node.bound):
        return BY_BOUND
    feasible = move_to(path, record)
    inferred = sub.domain.size - last_decision(path) - 1
    if feasible:
        if len(tree.orbits.start) > 1:
            audit_step(tree.audit, sub, BY_PROPAGATION, False)
            fix_orbits(tree.orbits, path)
            audit_step(tree.audit, sub, BY_SYMMETRY, False)
        check_new_clauses(sub.clauses, sub.domain)
        feasible = deduce_or_learn(sub, last_decision(path)) and deduce_by_proofs(sub, last_decision(path))
    if not feasible:
        if distance > 0:
            record_try(costs, nodes.record_side[record], 0, True)
        return BY_PROPAGATION
    audit_step(tree.audit, sub, BY_PROPAGATION, False)
    if node.exact:
        return visit_leaf(path, node, tree.brancher.choice)
    if nodes.pivots[index] == 0 or 0 < nodes.pivots[index] < tree.counts.iterations - RELOAD_AFTER:
        unpack_basis(sub.lp, basis_of(nodes, index))
    verdict, last_solve = AGAIN, tree.counts.solves + 100 + sub.lp.columns
    while verdict == AGAIN:
        if tree.counts.solves > last_solve and has_room(path):
            # Forcing can go on for ever among columns without bounds, so the node rejoins the queue.
            add_child(path, node, tip(path), node.bound, 0.0, 0.0, False)
            move_to_heaps(nodes, 0)
            return BRANCHED
        if sub.found or not has_room(path):
            return HAS_SOLUTION if sub.found else NEEDS_ROOM
        outcome = solve_node(path, tree.counts, FINE if node.fine else ROUGH)
        node.pivots = tree.counts.iterations + 1
        if outcome == LIMIT or outcome == NO_ROOM:
            return AT_LIMIT if outcome == LIMIT else NEEDS_FACTORS
        solved = outcome == OPTIMAL or outcome == CUTOFF
        if solved:
            node.objective, node.proved = true_objective(sub.lp), sub.lp.proved
            node.bound = max(node.bound, node.proved)
            note_binding_cuts(tree.cutting, sub.lp)
        if distance > 0:
            side = nodes.record_side[record]
            record_try(costs, side, max(inferred, 0), outcome != OPTIMAL)
            if solved:
                record_gain(costs, side, node.objective - nodes.parent_objective[index], distance, 1.0)
            distance = 0.0
        if outcome == INFEASIBLE:
            return LP_INFEASIBLE
        if not solved:
            read_values(sub.lp, node.point)
            return NEEDS_EXACT_SOLVE
        if exclude(sub, node.bound):
            return BY_BOUND
        verdict = examine(tree)
    return verdict
