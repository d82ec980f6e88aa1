"""Which conditions does a proof of infeasibility by branching use?

Presolve and cuts forget where their deductions came from, so this searches the relaxation as written. Each infeasible
leaf has a Farkas proof, which names limits and branches. A branch that no leaf below it needed is jumped over, and
columns whose branches were needed lately are branched on first, so the search stays where the trouble is. Even the
leaves of an unfinished search thus point at it. The result is a guess, for a real search to confirm.
"""

import math

import numpy as np

from mipsolve.analysis.conditions import ModelConditions
from mipsolve.analysis.linear_conflict import Subsystem
from mipsolve.core.run import Run
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.jit import Flags, Floats, floats
from mipsolve.simplex.outcome import Outcome

ACTIVITY_DECAY = 0.95  # at each leaf
MOST_DEPTH = 300  # well within Python's limit on recursion

Proof = Flags | None  # None: the subtree has an integer point, or was not finished


class ProofTree:
    """Depth-first searches of one subset, which share the activity of its columns."""

    def __init__(self, run: Run, conditions: ModelConditions, subset: Flags) -> None:
        self.run, self.conditions, self.subset = run, conditions, subset
        self.system = Subsystem(run, conditions, conditions.linear(subset), 0.0)
        self.columns = self.system.variables[: self.system.lp.columns]
        self.integer = conditions.parts(subset)[2][self.columns]
        self.lower, self.upper = self.system.lower.copy(), self.system.upper.copy()
        self.activity = floats(len(self.columns))
        self.usage = floats(len(subset))  # how many leaves used each condition, with short proofs counting more
        self._nodes, self._guide = 0, floats(0)

    def search(self, nodes: int, guide: Floats | None = None) -> Proof:
        """What the proof uses, if it is found within these nodes. Branches lean toward the point `guide`."""
        self._nodes = nodes
        self._guide = floats(len(self.columns), np.nan) if guide is None else guide[self.columns]
        proof = self._refute(0)
        return None if proof is None else proof & self.subset

    def _refute(self, depth: int) -> Proof:
        lp, self._nodes = self.system.lp, self._nodes - 1
        if self._nodes < 0 or depth > MOST_DEPTH or self.run.limit():
            return None
        if (outcome := lp.solve()) == Outcome.INFEASIBLE:
            return self._leaf()
        values = lp.values()
        distance = np.where(self.integer, np.abs(values - np.round(values)), 0.0)
        if outcome != Outcome.OPTIMAL or distance.max(initial=0) <= INTEGRALITY:
            return None
        k = int(np.argmax(np.where(distance > INTEGRALITY, self.activity + distance * 1e-3, -1.0)))
        column, down = self.columns[k], math.floor(values[k])
        proofs = self.conditions.none()
        for is_down in (True, False) if self._guide[k] <= down or math.isnan(self._guide[k]) else (False, True):
            limits, before = (self.upper if is_down else self.lower), (self.lower[k], self.upper[k])
            limits[k] = down if is_down else down + 1
            lp.set_bounds(k, self.lower[k], self.upper[k])
            proof = self._refute(depth + 1) if self.lower[k] <= self.upper[k] else self._crossed(column)
            self.lower[k], self.upper[k] = before
            lp.set_bounds(k, *before)
            if proof is None or not (branch := self.conditions.parts(proof)[is_down])[column]:
                return proof
            branch[column] = False
            proofs |= proof
        self.conditions.parts(proofs)[2][column] = True
        return proofs

    def _crossed(self, column: int) -> Flags:
        proof = self.conditions.none()
        for part in self.conditions.parts(proof)[:2]:
            part[column] = True
        return proof

    def _leaf(self) -> Flags:
        proof = self.system.proof()
        lower, upper, *_ = self.conditions.parts(proof)
        count = len(self.columns)
        raised, lowered = (self.lower > self.system.lower)[:count], (self.upper < self.system.upper)[:count]
        self.activity *= ACTIVITY_DECAY
        self.activity[(lower[self.columns] & raised) | (upper[self.columns] & lowered)] += 1.0
        self.usage += proof / max(1, proof.sum()) ** 2
        return proof
