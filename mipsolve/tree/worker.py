"""One tree with its LP, as Python drives it. A worker knows nothing of the run, so several can share a search."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.accounts import Account
from mipsolve.core.budget import UNLIMITED
from mipsolve.core.callbacks import Rows
from mipsolve.core.objective import objective_grid
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.core.strategy import Strategy
from mipsolve.jit import Flags, Floats, Ints, as_floats, as_ints, flags, kernel
from mipsolve.logic.domain import DECISION, set_cutoff, tighten
from mipsolve.logic.subproblem import Subproblem, commit, retreat, work_done
from mipsolve.presolve.stage import Stage
from mipsolve.simplex.exact_rung import solve_rationally
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.snapshots import packed_words
from mipsolve.tree.children import least_whole_column
from mipsolve.tree.cutting import follow_rows
from mipsolve.tree.loop import search_tree
from mipsolve.tree.nodes import add_node, least_bound, prune
from mipsolve.tree.outcomes import NEEDS_CUTS, NEEDS_EXACT_SOLVE, NEEDS_FACTORS, NEEDS_ROOM, TRACE_IS_FULL
from mipsolve.tree.path import Path, shorten_path
from mipsolve.tree.pseudocosts import Pseudocosts
from mipsolve.tree.state import Tree

LEAST_EXACT_WORK = 200_000_000  # for a node that could be split instead, beside a tenth of the work so far


@kernel
def tighten_everywhere(path: Path, sides: Ints, bounds: Floats) -> bool:
    """Return to the root and apply bounds that hold in the whole tree, with those that conflicts have found."""
    sub, conflicts = path.sub, path.sub.conflicts
    shorten_path(path, 0)
    retreat(sub, 0)
    for k in range(len(sides)):
        tighten(sub.domain, sides[k], bounds[k], DECISION, 0)
    for k in range(conflicts.unit_count):
        tighten(sub.domain, conflicts.unit_side[k], conflicts.unit_bound[k], DECISION, 0)
    conflicts.unit_count = 0
    set_cutoff(sub.domain, sub.domain.limit[sub.domain.objective_row])
    return commit(sub)


class Cutter(Protocol):
    def arm(self) -> None:
        """Perhaps ask the tree to stop at a node."""

    def cut(self) -> None:
        """Change the LP's rows at that node."""


class Worker:
    def __init__(self, stage: Stage, lp: LinearProgram, options: Options, strategy: Strategy) -> None:
        """The LP holds the stage's rows, then any cuts."""
        self.stage, self.lp, self.strategy = stage, lp, strategy
        self.sub = Subproblem(
            stage.problem,
            lp.state,
            stage.implications,
            options.uses("conflicts"),
            options.uses("conflicts/dual-proofs"),
        )
        self.sub.conflict_account, self.sub.proof_account = map(
            strategy.account, ("conflicts", "conflicts/dual-proofs")
        )
        self.sub.domain.checking_only = not options.uses("tree/propagation")
        self.sub.uses_slack = options.uses("tree/roundable") and options.branching == "reliability"
        self.tree = Tree(stage.problem, self.sub, stage.implied, options, strategy)
        self.cut_account = strategy.account("cuts/tree")
        self.dense = options.uses("tree/dense-inverse")
        self.grid = objective_grid(stage.problem)
        self.lower, self.upper = stage.problem.lower, stage.problem.upper  # those that hold in the whole tree
        self.exhausted = False  # the global bounds alone have proved that nothing better is left
        self.drain: Callable[[], None] | None = None  # empties the trace when it is full
        self.cutter: Cutter | None = None
        self.row_ids = np.arange(lp.rows)  # rising, and never used again, so that workers can compare their rows
        self.may_solve_exactly = strategy.is_main and options.uses("ladder/exact")
        self.exact_solves = self._next_id = 0
        self._counted: Counter[str] = Counter()

    @property
    def work(self) -> int:
        return work_done(self.sub)

    @property
    def accounts(self) -> dict[str, Account]:
        """Of the parts that run within the tree. They measure their shares by this worker's work."""
        return {
            "tree/strong-branching": self.tree.brancher.strong_account,
            "tree/diving": self.tree.dives.account,
            "cuts/tree": self.cut_account,
            "conflicts": self.sub.conflict_account,
            "conflicts/dual-proofs": self.sub.proof_account,
        }

    @property
    def open_nodes(self) -> int:
        return 0 if self.exhausted else self.tree.nodes.live

    def open_bound(self) -> float:
        return math.inf if self.exhausted else self.grid.round_up(least_bound(self.tree.nodes))

    def closed_bound(self) -> float:
        """No solution in what has been dropped is better than this, unless the cutoff's own solution is."""
        return self.grid.round_up(min(self.sub.excluded, self.tree.lost_bound))

    def declare_empty(self, cutoff: float = math.inf) -> None:
        """No solution is worth `cutoff` or less."""
        self.sub.excluded = min(self.sub.excluded, cutoff)
        self.exhausted = True

    def follow_lp(self) -> None:
        """Call after the root's cuts have changed the LP's rows."""
        if self.sub.lp is not self.lp.state:
            self.sub.attach(self.lp.state)

    def begin_tree(self) -> None:
        """Prepare for nodes, now that the root's cuts are final."""
        self.lp.state.last_work = UNLIMITED
        if self.dense:
            self.lp.prefer_speed()
        self.sub.attach(self.lp.state)
        self.tree.nodes.set_basis_size(packed_words(self.lp.state))
        self.tree.path.make_room()
        self.row_ids, self._next_id = np.arange(self.lp.rows), self.lp.rows

    def add_rows(self, rows: Rows) -> None:
        """Rows that hold in the whole tree, which may already have nodes."""
        kept = ~flags(self.lp.rows)
        self.lp.add_rows(*rows)
        self.follow_rows(kept)

    def take_rows_of(self, other: "Worker") -> None:
        """Catch up with the cuts that have come and gone in another worker's LP."""
        if not np.array_equal(self.row_ids, other.row_ids):
            kept = np.isin(self.row_ids, other.row_ids)
            self.lp.remove_rows(~kept)
            self.lp.add_rows(*other.lp.problem.rows_from(self.lp.rows))
            self.follow_rows(kept)
            self.row_ids = other.row_ids

    def follow_rows(self, kept: Flags) -> None:
        """Call when the LP has been left with the rows that are `kept`, and perhaps given new ones after them."""
        added = self.lp.rows - int(kept.sum())
        self.row_ids = np.append(self.row_ids[kept], self._next_id + np.arange(added))
        self._next_id += added
        if self.dense:
            self.lp.prefer_speed()
        self.sub.attach(self.lp.state)
        self.lp.state.work += follow_rows(self.tree.nodes, self.lp.state, kept)
        node = self.tree.node
        node.offered = node.fine = node.exact = False

    def add_root(self, bound: float) -> None:
        add_node(self.tree.nodes, -1, 0, bound, bound)
        self.tree.nodes.follow_stack = True

    def learn_from(self, costs: Pseudocosts, clauses: dict[str, NDArray[Any]], visited: int) -> None:
        """Take over what another worker has learnt about this stage."""
        self.tree.brancher.pseudocosts = costs
        self.sub.clauses.load(**clauses)
        self.add_experience(visited)

    def add_experience(self, nodes: int) -> None:
        """Behave as if this many more nodes had been visited here, without counting them again."""
        self.tree.counts.visited += nodes
        self._counted["nodes"] += nodes

    def set_work(self, work: int) -> None:
        """Go on from a checkpoint's count of work, once its accounts have been restored."""
        self.sub.conflicts.work, self.sub.proofs.work = self.sub.conflict_account.work, self.sub.proof_account.work
        self.lp.state.work += max(0, work - self.work)

    def take_counts(self) -> Counter[str]:
        """The counts since the last call."""
        totals = Counter(
            nodes=self.tree.counts.visited, branches=self.tree.nodes.branches, iterations=self.lp.iterations
        )
        news, self._counted = totals - self._counted, totals
        return news

    def bounded_problem(self) -> Problem:
        """The stage's problem within the global bounds of its integer columns."""
        return self.stage.problem.within(self.lower, self.upper)

    def with_cuts(self) -> Problem:
        """The stage's problem, followed by the LP's cuts."""
        return replace(self.lp.problem, lower=self.stage.problem.lower, upper=self.stage.problem.upper)

    def fixed_share(self) -> float:
        problem = self.stage.problem
        integer = problem.integer & (problem.lower < problem.upper)
        return float((self.lower == self.upper)[integer].mean()) if integer.any() else 0.0

    def cutoff_for(self, objective: float, cutoff: float) -> float:
        return min(self.grid.cutoff_below(cutoff), self.grid.cutoff_below(objective))

    def set_cutoff(self, objective: float, cutoff: float, best: Floats | None) -> None:
        """Look only below `objective`, and drop what cannot go below `cutoff`."""
        if best is not None:
            self.tree.dives.diver.guide[:], self.tree.dives.diver.guided = best, True
        sub = self.sub
        sub.strict_cutoff = self.grid.cutoff_below(objective)
        sub.cutoff = self.cutoff_for(objective, cutoff)
        set_cutoff(sub.domain, sub.strict_cutoff - self.stage.problem.offset)
        sub.excluded = min(sub.excluded, prune(self.tree.nodes, sub.cutoff))

    def tighten(self, lower: Floats, upper: Floats) -> None:
        """Narrow the global bounds. This is also how pending deductions reach the root."""
        if self.exhausted:
            return
        raised, lowered = np.flatnonzero(lower > self.lower), np.flatnonzero(upper < self.upper)
        sides, bounds = np.concatenate([2 * raised, 2 * lowered + 1]), np.concatenate([lower[raised], -upper[lowered]])
        root_has_failed = self.sub.domain.infeasible and not self.tree.path.size
        self.exhausted = root_has_failed or not tighten_everywhere(self.tree.path, as_ints(sides), as_floats(bounds))
        if not self.exhausted:
            self.lower, self.upper = self.sub.domain.lower, self.sub.domain.upper

    def advance(self, last_work: int, last_node: int) -> None:
        """Search until either counter is reached, or sooner if a solution is waiting."""
        tree, sub = self.tree, self.sub
        if sub.found:
            return
        if sub.conflicts.unit_count:
            self.tighten(self.lower, self.upper)
        while not self.exhausted:
            tree.path.make_room()
            if self.cutter:
                self.cutter.arm()
            reason = search_tree(tree, last_work, last_node)
            if reason == NEEDS_FACTORS:
                self.lp.enlarge_factors()
            elif reason == NEEDS_CUTS and self.cutter:
                self.cutter.cut()
            elif reason == NEEDS_EXACT_SOLVE:
                self._solve_exactly()
            elif reason == TRACE_IS_FULL and self.drain:
                self.drain()
            elif reason != NEEDS_ROOM:
                return

    def _solve_exactly(self) -> None:
        """Solve the LP of the node that waits on top of the stack in rational arithmetic."""
        node, nodes, sub, lp = self.tree.node, self.tree.nodes, self.sub, self.lp
        node.offered, node.exact = False, True
        node.point[:] = np.clip(np.nan_to_num(node.point), lp.lower, lp.upper)
        if not self.may_solve_exactly:
            return
        as_read = not self.stage.postsolves and lp.rows == self.stage.problem.rows
        can_split = least_whole_column(sub.domain, node.point)[0] >= 0
        work = LEAST_EXACT_WORK + self.work // 10 if can_split or not as_read else None
        problem = replace(lp.problem, lower=lp.lower, upper=lp.upper)
        answer = solve_rationally(problem, lp.basis(), node.point, lp.state.control, as_read=as_read, work=work)
        lp.state.work += answer.work
        self.exact_solves += 1
        waiting = nodes.stack[nodes.stack_size - 1]
        nodes.bound[waiting] = max(nodes.bound[waiting], answer.bound)
        if answer.values is not None:
            node.point[:] = answer.values
        node.exact = answer.outcome != Outcome.LIMIT or not lp.state.control.stop
