"""Branch and bound in floating point, in which a node is dropped only once its proof is written.

A branching makes two assumptions. When both children have a conclusion, one step joins them into their parent's, and
the subtree is forgotten. A child whose proof did not use its assumption concludes its parent alone.

The first nodes are taken by best bound, and their bounds are proved at once, so that a limit finds a range ready.
Each subtree then left is searched depth first, so memory does not grow with the proof.
"""

import heapq
import math
from dataclasses import dataclass, field

from mipsolve.certificate.branching import ProofBrancher, choose_column, learn_gain
from mipsolve.certificate.domain import Bound
from mipsolve.certificate.incumbent import Incumbent
from mipsolve.certificate.leaves import Conclusion, Proof, Prover
from mipsolve.certificate.propagation import Propagator, propagate
from mipsolve.certificate.relaxation import GuidingLp
from mipsolve.certificate.rounding import round_down
from mipsolve.jit import Longs, longs
from mipsolve.proof.exact_simplex import ExactResult, Verdict
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.snapshots import pack_basis, packed_words, unpack_basis

MOST_BEST_FIRST = 1000  # branchings
BEST_FIRST_NONZEROS = 2_000_000  # in the matrix, times those branchings: each costs a proof
MOST_NEAR_TIES = 40
NEAR_TIE_SHARE = 0.25  # of all branchings
NODES_BETWEEN_REPORTS = 16
NO_BASIS = longs(0)
BOUNDED = (Outcome.OPTIMAL, Outcome.CUTOFF)


class Unbounded(Exception):
    """The relaxation has a ray, which `result` holds."""

    def __init__(self, result: ExactResult) -> None:
        self.result = result


class NearTies(Exception):
    """Rounded cuts have left many nodes a hair below the best solution, where only the exact simplex can see them."""


@dataclass(slots=True, eq=False)
class Node:
    """A node, kept until both its children are concluded."""

    parent: "Node | None"
    depth: int
    bounds: list[Bound]  # the branching, and then what follows from it
    known: Conclusion | None  # the best bound that is proved for it or for an ancestor
    objective: float = -math.inf  # of its LP, or until then of its parent's
    distance: float = 0.0  # by which the branching moves its column
    basis: Longs = field(default_factory=lambda: NO_BASIS)  # once it has been branched on
    finished: list[tuple[Conclusion, Bound]] = field(default_factory=list)  # of the first child, with its branching
    concluded: bool = False


class ProofTree:
    """Branch and bound in which a node is dropped only once its proof is written."""

    def __init__(
        self, relaxation: GuidingLp, incumbent: Incumbent, propagator: Propagator | None, known: Conclusion | None
    ) -> None:
        self.run, self.domain, self.lp = relaxation.run, relaxation.domain, relaxation.lp
        self.relaxation, self.incumbent, self.propagator = relaxation, incumbent, propagator
        self.prover = Prover(relaxation)
        if relaxation.integer.any():
            self.lp.prefer_speed()
        self.brancher = ProofBrancher(self.lp.state, self.domain, self.run.uses("certificate/strong-branching"))
        self.stack = [Node(None, 0, [], known)]
        self.heap: list[tuple[float, int, Node]] = []
        self.path: list[tuple[Node, int]] = []  # the nodes whose bounds are in the domain, and the trail before each
        self.best_first = min(MOST_BEST_FIRST, 1 + BEST_FIRST_NONZEROS // (self.lp.problem.matrix.nnz + 1))
        self.lowest = -math.inf  # the objective above the subtree being searched
        self.near_ties = 0  # branchings that needed the exact simplex
        self.conclusion: Conclusion | None = None
        self.root_result: ExactResult | None = None

    def search(self) -> Conclusion | None:
        """What is proved of the root, when the search is over or a limit has ended it."""
        run = self.run
        while (self.stack or self.heap) and not run.limit():
            if not self.stack:
                self.lowest, _, node = heapq.heappop(self.heap)
                self.stack.append(node)
            if self._enter(node := self.stack.pop()):
                run.counts["nodes"] += 1
                self._visit(node)
                if run.counts["nodes"] % NODES_BETWEEN_REPORTS == 1:
                    run.stats.open_nodes = len(self.stack) + len(self.heap)
                    run.raise_bound(self.lowest + float(self.relaxation.problem.offset))
                    run.report_progress()
        run.parts["certificate/strong-branching"].calls += self.brancher.strong_calls
        for node in [*self.stack, *(node for _, _, node in self.heap)]:
            if node.known:
                self._conclude(node, node.known)
        return self.conclusion

    def _enter(self, node: Node) -> bool:
        """Give the domain the node's bounds, and the LP its parent's basis. False if the node is no longer needed."""
        path, missing, above = self.path, [node], node.parent
        while above and not (above.depth < len(path) and path[above.depth][0] is above):
            missing.append(above)
            above = above.parent
        kept = above.depth + 1 if above else 0
        if any(each.concluded for each in missing) or (above and above.concluded):
            return False
        if node.parent and path[-1][0] is not node.parent:
            unpack_basis(self.lp.state, node.parent.basis)
        if kept < len(path):
            self.domain.undo(path[kept][1])
            del path[kept:]
        for each in reversed(missing):
            path.append((each, len(self.domain.trail)))
            for bound in each.bounds:
                self.domain.tighten(bound)
        if node.bounds and self.propagator:
            part = self.run.parts["certificate/propagation"]
            part.calls += 1
            part.gains += propagate(self.propagator, self.domain, self.relaxation.rows, node.bounds[0].column)
            node.bounds = self.domain.trail[path[-1][1] :]
        return True

    def _visit(self, node: Node) -> None:
        """Each way to settle the node is slower and surer than the one before."""
        relaxation, cutoff = self.relaxation, self.incumbent.cutoff
        if node.parent:
            outcome = relaxation.solve(cutoff, careful=False)
            if outcome in BOUNDED:
                gain, branching = min(self.lp.objective, cutoff) - node.objective, node.bounds[0]
                learn_gain(self.brancher.costs, branching.column, branching.is_upper, gain, node.distance)
            if self._solve_in_floats(node, outcome):
                return
        outcome = relaxation.solve()
        if self._solve_in_floats(node, outcome):
            return
        if outcome == Outcome.OPTIMAL and relaxation.integer.any() and self.incumbent.is_beaten_by(node.objective):
            if point := relaxation.best_completion(self.lp.values(), self.run.control, None):
                self.incumbent.offer(point, "tree")
                if self._drop_by_duals(node):
                    return
        self._solve_exactly(node)

    def _solve_in_floats(self, node: Node, outcome: Outcome) -> bool:
        """Drop the node or branch on it, if the LP's answer allows that."""
        if outcome not in BOUNDED:
            return outcome == Outcome.INFEASIBLE and self._drop(node, self.prover.emptiness())
        incumbent, node.objective = self.incumbent, self.lp.objective
        # A bound must pass the threshold if the objective moves in steps, and otherwise only reach it.
        too_low = node.objective < incumbent.threshold + (incumbent.tie if incumbent.step else -incumbent.tie)
        return (too_low and self._branch_in_floats(node)) or self._drop_by_duals(node)

    def _drop(self, node: Node, proof: Proof | None) -> bool:
        if proof is None or not self.incumbent.is_reached_by(proof.bound):
            return False
        self._conclude(node, self.prover.write(proof))
        return True

    def _drop_by_duals(self, node: Node) -> bool:
        room, tie = node.objective - self.incumbent.threshold, self.incumbent.tie
        if room > tie and self._drop(node, self.prover.near_bound(room)):
            return True
        return room >= -tie and self._drop(node, self.prover.guessed_bound())

    def _branch_in_floats(self, node: Node) -> bool:
        brancher, state = self.brancher, self.lp.state
        if not choose_column(brancher, state, self.incumbent.cutoff):
            return False
        if self.best_first > 0 and self.relaxation.problem.cost:
            node.known = self.prover.improved(node.known)
        below = math.floor(brancher.value)
        self._branch(node, brancher.column, below, brancher.value - below, brancher.down_gain, brancher.up_gain)
        return True

    def _solve_exactly(self, node: Node) -> None:
        """Floating point has neither dropped the node nor found a column to branch on."""
        result = None if self.run.control.stop else self.relaxation.solve_exactly()
        if result is None or result.verdict == Verdict.STOPPED:
            self.stack.append(node)
            return
        if result.verdict == Verdict.UNBOUNDED:
            raise Unbounded(result)
        integer = self.relaxation.problem.integer
        parts = {j: value % 1 for j, value in enumerate(result.values) if integer[j] and value.denominator != 1}
        if result.verdict == Verdict.OPTIMAL and not parts:
            self.incumbent.offer(result.values, "tree")
        if node.parent is None:
            self.root_result = result
        if not self._drop(node, self.prover.from_exact(result)):
            self._count_near_tie()
            column = max(parts, key=lambda j: min(parts[j], 1 - parts[j]))
            part = float(parts[column])
            self._branch(node, column, round_down(result.values[column]), part, part, 1 - part)

    def _count_near_tie(self) -> None:
        self.near_ties += 1
        has_cuts = len(self.relaxation.rows) > len(self.relaxation.problem.rows)
        if has_cuts and self.near_ties > max(MOST_NEAR_TIES, NEAR_TIE_SHARE * self.run.counts["branches"]):
            self.domain.undo(self.path[0][1])
            raise NearTies

    def _branch(self, node: Node, column: int, below: int, part: float, down_gain: float, up_gain: float) -> None:
        self.run.counts["branches"] += 1
        node.basis = longs(packed_words(self.lp.state))
        pack_basis(self.lp.state, node.basis)
        depth = node.depth + 1
        sides = [(down_gain, True, below, part), (up_gain, False, below + 1, 1 - part)]
        # The last goes first: a side that is cut off, as it may conclude the node alone, and otherwise the cheaper.
        for gain, is_upper, value, distance in sorted(sides, key=lambda side: (side[0] == math.inf, -side[0])):
            bound = Bound(column, is_upper, value, assumes=1 << depth)
            child = Node(node, depth, [bound], node.known, node.objective, distance)
            if self.best_first > 0 and gain < math.inf:
                heapq.heappush(self.heap, (node.objective, -2 * self.run.counts["branches"] - is_upper, child))
            else:
                self.stack.append(child)
        self.best_first -= 1

    def _conclude(self, node: Node, conclusion: Conclusion) -> None:
        writer = self.domain.writer
        while not node.concluded:
            node.concluded = True
            if (parent := node.parent) is None:
                self.conclusion = conclusion
                return
            branching = node.bounds[0]
            if conclusion.assumes & branching.assumes:
                if parent.concluded or not parent.finished:
                    parent.finished.append((conclusion, branching))
                    return
                other, other_branching = parent.finished[0]
                bound = min((each.bound for each in (conclusion, other) if each.bound is not None), default=None)
                cases = other.step, other_branching.index, conclusion.step, branching.index
                step = writer.unsplit(writer.objective_at_least(bound), *cases)
                conclusion = Conclusion(bound, step, (conclusion.assumes | other.assumes) & ~branching.assumes)
            node = parent
