"""Narrow an infeasible set whose relaxation is feasible, so that each test is a search.

Proving a large set infeasible is dear, and finding a point of a small one is cheap. So small sets are tried first: a
few blocks of rows, or the rows that a proof by branching uses. Then whole blocks and families are dropped, and at last
single members. Every point that a test finds is kept, and rotated into witnesses that spare further tests.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mipsolve.analysis.blocks import dimensions, member_kinds
from mipsolve.analysis.conflict import Conflict
from mipsolve.analysis.proof_tree import ProofTree
from mipsolve.analysis.witnesses import Witnesses, without_escapes
from mipsolve.core.decisions import with_decisions_of
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.decisions.engine import Engine
from mipsolve.decisions.plans import problem_of
from mipsolve.decisions.variants import with_row
from mipsolve.jit import Flags, Ints, as_ints, floats

NODE_BUDGETS = (2000, 40_000, 500_000)  # for one test; what a pass leaves undecided gets the next budget
MOST_WINDOWS = 16  # of one width along one dimension
PROOF_NODES, RESTARTS = 150, 3  # of each search for a proof, and the searches between two guesses
NODES_PER_MEMBER, MOST_PROOF_NODES = 25, 10_000  # a test costs about as much as 100 nodes of a proof
FIRST_GUESS = 64  # rows
WORTH_A_TEST = 0.6  # a guess is tested only if it keeps at most this share of the rows


class SearchFilter:
    """Narrows a conflict in place, so that whatever stops it leaves the smallest set so far."""

    def __init__(self, engine: Engine, run: Run, conflict: Conflict, report: Callable[[], None]) -> None:
        self.engine, self.run, self.conflict, self.report = engine, run, conflict, report
        self.conditions, self.witnesses = conflict.conditions, Witnesses(conflict.conditions)
        self.nodes, self.usage = NODE_BUDGETS[0], floats(len(conflict.subset))
        self.point = floats(self.conditions.model.columns)  # each column as in the last solution that had it

    def narrow(self) -> None:
        """Go on until the set is irreducible, a limit is reached, or the largest budget leaves a test undecided."""
        conflict, blocks = self.conflict, dimensions(self.conditions.model.row_names)
        self._adopt(conflict.subset)
        while any(self._test(trial) == Status.INFEASIBLE for trial in self._windows(blocks[:-1])):
            pass
        self._follow_proof()
        for dimension in blocks:
            if len(groups := self._groups(dimension)) > 1 and 2 * len(groups) <= self._size(conflict.subset):
                conflict.delete(groups[::-1], self._test, self.run.limit)
        kinds, rows = member_kinds(self.conditions), self.conditions.of_rows(slice(None))
        for self.nodes in NODE_BUDGETS:
            for pending in conflict.candidates():
                if len(pending) > 1 and self.nodes == NODE_BUDGETS[0]:
                    # Once the rows are settled the proof is at its shortest, and can spare a test for each member.
                    settled = not (conflict.subset & rows & ~conflict.needed).any()
                    self._keep_to_proof(min(NODES_PER_MEMBER * len(pending) * settled, MOST_PROOF_NODES))
                pending = pending[::-1][np.argsort(self.usage[pending[::-1]], kind="stable")]  # the least used first
                alike = [pending[kinds[pending] == kind] for kind in np.unique(kinds[pending])]
                for members in alike:
                    conflict.delete([members[~conflict.needed[members]]], self._test, self.run.limit)
                for members in alike:
                    before = conflict.subset.sum()
                    conflict.delete(members, self._test, self.run.limit)
                    if conflict.subset.sum() < WORTH_A_TEST * before:
                        self._keep_to_proof()

    def _size(self, subset: Flags) -> int:
        return int(self.conditions.rows(subset & ~self.conflict.protected).sum())

    def _groups(self, dimension: list[Ints]) -> list[Ints]:
        """The members that each block still has, for the blocks that have any."""
        conflict, count = self.conflict, self.conditions.model.columns
        lines, open_ = len(self.conditions.lower), conflict.subset & ~conflict.protected
        sides = (as_ints(np.concatenate([count + rows, lines + count + rows])) for rows in dimension)
        return [members[open_[members]] for members in sides if open_[members].any()]

    def _windows(self, blocks: list[list[Ints]]) -> Iterator[Flags]:
        """Subsets with only a few neighbouring blocks of one dimension, the smallest widths first."""
        subset, found = self.conflict.subset, []
        for groups in map(self._groups, blocks):
            width = -(-len(groups) // MOST_WINDOWS)
            while 0 < width <= len(groups) // 2:
                found.append((width / len(groups), width, groups))
                width *= 2
        trials = []
        for share, width, groups in found:
            outside = subset.copy()
            outside[np.concatenate(groups)] = False
            # Trouble tends to lie at the start, where nothing earlier can help, so first blocks are tried sooner.
            trials += [
                (share * (4 if first else 1), outside, groups[first : first + width])
                for first in range(0, len(groups), width)
            ]
        for _, outside, window in sorted(trials, key=lambda trial: trial[0]):
            trial = outside.copy()
            trial[np.concatenate(window)] = True
            if self._size(trial) <= WORTH_A_TEST * self._size(subset) and not self.run.limit():
                yield trial

    def _follow_proof(self) -> None:
        """Test the rows that proofs use most. While they have a solution, search near it, and take more rows."""
        conflict, conditions = self.conflict, self.conditions
        tree, open_rows = (
            ProofTree(self.run, conditions, conflict.subset),
            conditions.of_rows(slice(None)) & ~conflict.protected,
        )
        wanted = FIRST_GUESS
        while wanted <= WORTH_A_TEST * self._size(conflict.subset) and not self.run.limit():
            for _ in range(RESTARTS):
                if (used := tree.search(PROOF_NODES, self.point if self.witnesses.points else None)) is not None:
                    if self._test(used | conflict.held()) == Status.INFEASIBLE:
                        return
            self.usage = np.where(open_rows, tree.usage, 0.0)
            guess, ranked = conflict.subset & ~open_rows, np.argsort(-self.usage, kind="stable")[:wanted]
            guess[ranked] |= self.usage[ranked] > 0
            if self._test(guess) != Status.OPTIMAL:
                return
            wanted += wanted // 2

    def _keep_to_proof(self, extra_nodes: int = 0) -> None:
        """Drop at once all that a whole proof does not use, if a short search finds one."""
        conflict = self.conflict
        used = ProofTree(self.run, self.conditions, conflict.subset).search(RESTARTS * 2 * PROOF_NODES + extra_nodes)
        if used is not None and (conflict.subset & ~(trial := used | conflict.held())).any():
            self._test(trial)

    def _adopt(self, subset: Flags) -> None:
        self.conflict.subset = subset
        self.conflict.subset = without_escapes(self.conditions, subset) | self.conflict.held()

    def _breaking(self, problem: Problem, columns: Ints, dropped: Flags) -> Problem:
        """If just one limit is dropped, any solution must break it. Saying so spares the search the known proof."""
        conditions, members = self.conditions, np.flatnonzero(dropped)
        is_upper, line = divmod(int(members[0]), len(conditions.lower)) if len(members) == 1 else (2, 0)
        model, row = conditions.model, line - conditions.model.columns
        if is_upper > 1 or (conditions.switched[row] if row >= 0 else model.semi[line]):
            return problem
        terms = self.witnesses.by_row[[row]].toarray()[0] if row >= 0 else (np.arange(model.columns) == line) * 1.0
        if np.count_nonzero(terms[columns]) < np.count_nonzero(terms):
            return problem
        terms, limit = (
            (terms[columns], conditions.upper[line]) if is_upper else (-terms[columns], -conditions.lower[line])
        )
        is_whole = problem.integer[: len(columns)][terms != 0].all() and (terms == np.round(terms)).all()
        return with_row(problem, terms, lower=np.floor(limit + FEASIBILITY) + 1 if is_whole else limit)

    def _test(self, trial: Flags) -> Status:
        conflict = self.conflict
        if self.witnesses.satisfy(trial):
            return Status.OPTIMAL
        self.report()
        self.run.counts["tests"] += 1
        columns = self.conditions.rows_and_columns(trial)[1]
        problem = problem_of(self.conditions.as_model(trial), self.engine.options)
        problem = self._breaking(replace(problem, cost=floats(problem.columns)), columns, conflict.subset & ~trial)
        answer = None
        if problem.columns == len(columns) and not problem.is_continuous and self.witnesses.points:
            answer = self.engine.solve(with_decisions_of(problem, self.point[columns]))
        if answer is None or answer.point is None:
            answer = self.engine.solve(problem, node_limit=self.nodes)
        if answer.point is not None:
            self.point = self.point.copy()
            self.point[columns] = answer.point[: len(columns)]
            self.witnesses.add(self.point, trial, conflict.subset, conflict.needed)
            return Status.OPTIMAL
        if answer.status == Status.INFEASIBLE:
            self._adopt(trial)
        return answer.status
