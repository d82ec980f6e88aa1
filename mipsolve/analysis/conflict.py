"""An irreducible infeasible set: conditions that cannot all hold, though any fewer of them can.

A deletion filter drops conditions for as long as the rest stay infeasible. When the relaxation is infeasible, its proof
names a small set to start from and each test is a few pivots. That case is here; `decisions/infeasible_set.py` has the
other, in which each test is a search.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mipsolve.analysis.conditions import ModelConditions
from mipsolve.analysis.linear_conflict import Subsystem, crossed_limits, unreachable_side
from mipsolve.core.model import Model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.jit import Flags, Ints, as_ints
from mipsolve.simplex.outcome import Outcome

MARGINS = (1e-3, 1e-4, 1e-5, 1e-6, 0.0)  # a set that fails by a hair would be feasible to another solver
STARTS = 4  # proofs from different pivot paths, of which the shortest is taken
VERDICTS = {Outcome.OPTIMAL: Status.OPTIMAL, Outcome.INFEASIBLE: Status.INFEASIBLE}

Test = Callable[[Flags], Status]
"""Decides a subset. On INFEASIBLE it makes that subset, or a smaller one, the conflict's."""


@dataclass
class Conflict:
    """`subset` is always known to be infeasible. Without any one of the `needed`, the rest of it is feasible.

    The `protected` conditions are taken as given: no other row is blamed where they could stand in for it.
    """

    conditions: ModelConditions
    subset: Flags
    protected: Flags
    needed: Flags = field(init=False)
    relaxation_feasible: bool = False

    def __post_init__(self) -> None:
        self.needed, self._rows = self.conditions.none(), self.conditions.of_rows(slice(None))

    @property
    def irreducible(self) -> bool:
        """Whether every member is known to be needed."""
        return not (self.subset & ~self.needed).any()

    def as_model(self) -> Model:
        """The set alone."""
        return self.conditions.as_model(self.subset)

    def held(self) -> Flags:
        """What may not be dropped yet. With protected rows, that is all else until the other rows are decided."""
        open_rows = self._rows & ~self.protected
        waits = self.protected.any() and (self.subset & open_rows & ~self.needed).any()
        return self.subset & ~open_rows if waits else self.conditions.none()

    def candidates(self) -> list[Ints]:
        """What is still in doubt, in the order of trial.

        Rows go first, since a set with few rows reads best. Bounds go last, since they keep the searches finite.
        """
        rows, bounds = self._rows, self.conditions.bounds()
        whole = self.conditions.none()
        for part in self.conditions.parts(whole)[:2]:
            part[: self.conditions.model.columns] = self.conditions.model.integer
        kinds = rows & ~self.protected, self.protected, ~(rows | bounds), bounds & ~whole, bounds & whole
        return [as_ints(np.flatnonzero(self.subset & ~self.needed & kind)) for kind in kinds]

    def delete(self, groups: Sequence[Ints] | Ints, test: Test, stopped: Callable[[], object]) -> None:
        """Try to drop runs of the groups: a longer run after each success, and a shorter one after each failure.

        Once a run is left undecided they go one by one, since that makes the tests easier.
        """
        place, length, growth = 0, 1, 2
        while place < len(groups) and not stopped():
            trial = self.subset.copy()
            trial[np.hstack(list(groups[place : place + length]))] = False
            if not len(dropped := np.flatnonzero(self.subset & ~trial)):
                place += length
                continue
            status = Status.OPTIMAL if self.needed[dropped].any() else test(trial)
            if status == Status.INFEASIBLE:
                place, length = place + length, growth * length
            elif length > 1:
                length, growth = (length // 2, growth) if status == Status.OPTIMAL else (1, 1)
            else:
                self.needed[dropped] |= status == Status.OPTIMAL and len(dropped) == 1
                place += 1


class LinearFilter:
    """Narrows a conflict in place, so that whatever stops it leaves the smallest set so far."""

    def __init__(self, run: Run, conflict: Conflict, report: Callable[[], None]) -> None:
        self.run, self.conflict, self.conditions, self.report = run, conflict, conflict.conditions, report
        self.margin = 0.0

    def narrow(self) -> bool:
        """Return False if the relaxation is not infeasible, so that searches must do the work."""
        conflict = self.conflict
        if (crossed := crossed_limits(self.conditions)) is not None:
            conflict.subset = crossed
        if not self._relaxation_is_infeasible():
            return False
        self._start_from_proof()
        self._filter()
        if self.margin:
            self.margin, conflict.needed = 0.0, self.conditions.none()
            self._filter()
        return True

    def _subsystem(self, subset: Flags, seed: int = 0) -> Subsystem:
        return Subsystem(self.run, self.conditions, subset, self.margin, seed)

    def _relaxation_is_infeasible(self) -> bool:
        """If it is, keep to its conditions, and to the widest margin by which they are infeasible."""
        linear = self.conditions.linear(self.conflict.subset)
        for margin in MARGINS:
            self.margin = margin
            if (outcome := self._subsystem(linear).test(linear)) == Outcome.INFEASIBLE:
                self.conflict.subset = linear
                return True
        self.conflict.relaxation_feasible = outcome == Outcome.OPTIMAL and bool((linear != self.conflict.subset).any())
        return False

    def _start_from_proof(self) -> None:
        """Take the shortest of several proofs that bears checking."""
        whole = self.conflict.subset
        if (short := unreachable_side(self.conditions)) is not None:
            self._adopt_if_infeasible(short)
        for seed in range(STARTS):
            system = self._subsystem(whole, seed)
            if system.test(whole) == Outcome.INFEASIBLE:
                self._adopt_if_infeasible(system.proof() & whole)

    def _adopt_if_infeasible(self, subset: Flags) -> None:
        subset = subset | self.conflict.held()
        blames_more = self.conflict.protected.any() and (subset & ~self.conflict.subset).any()
        if 0 < subset.sum() < self.conflict.subset.sum() and not blames_more:
            if self._subsystem(subset).strict_test(subset) == Outcome.INFEASIBLE:
                self.conflict.subset = subset

    def _filter(self) -> None:
        system = self._subsystem(self.conflict.subset)

        def test(trial: Flags) -> Status:
            nonlocal system
            self.report()
            if (outcome := system.test(trial)) != Outcome.OPTIMAL:
                # A condition is dropped only on the word of a fresh LP, free of the errors of earlier pivots.
                fresh = self._subsystem(trial)
                if (outcome := fresh.strict_test(trial)) == Outcome.INFEASIBLE:
                    system, self.conflict.subset = fresh, trial
                    self._adopt_if_infeasible(fresh.proof())
            return VERDICTS.get(outcome, Status.NUMERICAL_ERROR)

        for pending in self.conflict.candidates():
            self.conflict.delete(pending, test, self.run.limit)
