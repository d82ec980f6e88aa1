"""What an exploration has established. A step only ever narrows the problem, so all that was deduced stays true."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sparse

from mipsolve.core.errors import InputError
from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.problem import Problem, from_model
from mipsolve.core.run import Run
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.jit import Floats, floats
from mipsolve.methods.enumeration.inequalities import Benders, derive
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

ALIKE = 1e-9  # coefficients closer than this differ by round-off only


@dataclass(frozen=True)
class BendersInequality:
    """`constant + coefficient @ x` is at most the minimised objective if `feasible`, and else at most 0."""

    coefficient: Floats
    constant: float
    feasible: bool

    def repeats(self, other: "BendersInequality") -> bool:
        ours, theirs = (np.append(each.coefficient, each.constant) for each in (self, other))
        return self.feasible == other.feasible and np.allclose(ours, theirs, rtol=ALIKE, atol=ALIKE)


@dataclass(frozen=True)
class Position:
    """The problem as the steps so far have narrowed it."""

    problem: Problem  # with the present bounds, and the cuts after the model's rows
    inequalities: tuple[BendersInequality, ...] = ()
    cutoff: float = math.inf  # solutions worth just this much are kept
    guess: Floats | None = None
    restricted: bool = False  # whether a bound was set by hand, and may have excluded the optimum
    set_aside: tuple[tuple[Problem, float], ...] = ()  # the other sides of propagations, each with its bound
    step: str = ""  # the command that led here


class Session:
    """One exploration: its model, its positions and its best solution."""

    def __init__(self, model: Model, source: str) -> None:
        self.model, self.source = model, source
        self.columns = {name: column for column, name in enumerate(model.column_names)}
        self.positions = [Position(from_model(model).with_whole_bounds())]
        self.run = Run.of(self.problem, model=model)  # holds the best solution, which no undo takes back
        self.line = ""  # the command in hand
        self._solved: tuple[Problem, LinearProgram, Outcome] | None = None

    @property
    def position(self) -> Position:
        return self.positions[-1]

    @property
    def problem(self) -> Problem:
        return self.position.problem

    @property
    def ceiling(self) -> float:
        """The cutoff, with room for round-off."""
        cutoff = self.position.cutoff
        return cutoff + max(ABSOLUTE_GAP, 10 * FINEST_GAP * abs(cutoff))

    def begin(self, line: str) -> Watchdog:
        """Give a command a fresh stop flag."""
        self.line, self.run.watchdog = line, Watchdog()
        return self.run.watchdog

    def check_interrupt(self) -> None:
        if self.run.control.stop:
            raise KeyboardInterrupt

    def advance(self, position: Position) -> None:
        self.check_interrupt()
        self.positions.append(replace(position, step=self.line))

    def solve(self, problem: Problem | None = None) -> tuple[LinearProgram, Outcome]:
        """The LP of the present problem or of a variant, from the last basis. The caller must not change it."""
        problem = problem or self.problem
        if not self._solved or self._solved[0] is not problem:
            lp = LinearProgram(problem, self.run.control)
            if self._solved and self._solved[2] == Outcome.OPTIMAL and self._solved[1].rows == lp.rows:
                lp.set_basis(self._solved[1].basis())
            self.solve_from(lp)
        assert self._solved
        self._solved[1].state.control = self.run.control
        return self._solved[1:]

    def solve_from(self, lp: LinearProgram) -> Outcome:
        """Solve an LP from the basis that it has been given, and keep it for the commands that follow."""
        outcome = lp.solve()
        self.check_interrupt()
        self._solved = lp.problem, lp, outcome
        return outcome

    def optimal_lp(self) -> LinearProgram:
        lp, outcome = self.solve()
        if outcome != Outcome.OPTIMAL:
            raise InputError(f"this needs the LP's optimum, but the LP {failure(outcome)}")
        return lp

    def inequality_of(self, lp: LinearProgram, outcome: Outcome) -> BendersInequality | None:
        benders, feasible = Benders(self.problem.integer), outcome == Outcome.OPTIMAL
        if not (feasible or outcome == Outcome.INFEASIBLE) or not derive(benders, lp.state, feasible):
            return None
        largest = np.abs(benders.coefficient).max(initial=0)
        if largest < ALIKE:
            return None
        unit = 1.0 if feasible else largest
        return BendersInequality(benders.coefficient / unit, benders.constant / unit, feasible)

    def logic(self, position: Position | None = None) -> tuple[Problem, list[str]]:
        """What reduction works on, with the names of its rows: the model's, the cutoff and the Benders inequalities."""
        position = position or self.position
        problem, names = _without_cuts(position.problem, self.model), list(self.model.row_names)
        rows = {"cutoff": BendersInequality(problem.cost, problem.offset, True)}
        rows |= {f"B{number}": each for number, each in enumerate(position.inequalities, 1)}
        limits = np.array([(self.ceiling if each.feasible else 0.0) - each.constant for each in rows.values()])
        matrix = sparse.csr_array(np.array([each.coefficient for each in rows.values()]))
        return problem.with_rows(matrix, floats(len(rows), -math.inf), limits), [*names, *rows]

    def narrowed_model(self, problem: Problem, with_rows: bool) -> Model:
        """The model within a problem's bounds; `with_rows` adds the cuts and the cutoff."""
        model, first = self.model, self.positions[0].problem
        own = slice(model.columns)
        lower, upper = problem.lower[own], problem.upper[own]
        moved = (lower != first.lower[own]) | (upper != first.upper[own])
        # The bounds of a semi-continuous column mean something else, so it is held by a row.
        held, direct = np.flatnonzero(moved & model.semi), moved & ~model.semi
        model = replace(model, lower=np.where(direct, lower, model.lower), upper=np.where(direct, upper, model.upper))
        picked = sparse.eye_array(model.columns, format="csr")[held]
        model = _with_rows(model, "bound", picked, lower[held], upper[held])
        if with_rows:
            cuts, limits = problem.matrix.tocsr()[self.model.rows :], problem.row_upper[self.model.rows :]
            kept = np.flatnonzero(np.diff(cuts[:, model.columns :].indptr) == 0)  # an indicator's slack has no name
            model = _with_rows(model, "cut", cuts[kept][:, own], floats(len(kept), -math.inf), limits[kept])
        if with_rows and self.position.cutoff < math.inf:
            cost, limit = sparse.csr_array(problem.cost[None, own]), self.position.cutoff - problem.offset
            model = _with_rows(model, "cutoff", cost, floats(1, -math.inf), floats(1, limit))
        return replace(model, warnings=[])


def failure(outcome: Outcome) -> str:
    """What to say of an LP that has no optimum."""
    return {Outcome.INFEASIBLE: "is infeasible", Outcome.UNBOUNDED: "is unbounded"}.get(outcome, "could not be solved")


def _without_cuts(problem: Problem, model: Model) -> Problem:
    own = slice(model.rows)
    lower, upper = problem.row_lower[own], problem.row_upper[own]
    return replace(problem, matrix=problem.matrix[own, :], row_lower=lower, row_upper=upper)


def _with_rows(model: Model, stem: str, rows: "sparse.sparray", lower: Floats, upper: Floats) -> Model:
    taken = {*model.row_names, model.objective_name}
    candidates = (f"{stem}{number}" for number in range(1, len(lower) + len(taken) + 1))
    names = [name for name in candidates if name not in taken][: len(lower)]
    return replace(
        model,
        matrix=sparse.vstack([model.matrix, rows], format="csc"),
        row_lower=np.concatenate([model.row_lower, lower]),
        row_upper=np.concatenate([model.row_upper, upper]),
        row_names=model.row_names + names,
    )
