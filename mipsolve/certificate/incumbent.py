"""The best exact solution, and what a node's bound must reach for the node to be dropped."""

import math

import numpy as np

from mipsolve.certificate.problem import ExactProblem
from mipsolve.core.run import Run
from mipsolve.proof.rational import Rational

TIE = 1e-9  # relative to the objective: floating point cannot tell a nearer bound from the solution's value
TIES_PER_TOLERANCE = 100  # the LP's own tolerances are so much coarser


class Incumbent:
    """Keeps the best exact solution, and offers its floats to the run."""

    def __init__(self, run: Run, problem: ExactProblem) -> None:
        self.run, self.problem, self.step = run, problem, problem.objective_step()
        self.point: list[Rational] | None = None
        self.objective: Rational | None = None
        # In floats: the value that a bound must pass, how near counts as a tie, and where an LP may stop.
        self.threshold, self.tie, self.cutoff = math.inf, 0.0, math.inf

    def offer(self, point: list[Rational], source: str) -> None:
        """The point must be a solution."""
        objective = self.problem.objective(point)
        if self.objective is None or objective < self.objective:
            self.point, self.objective = point, objective
            self.threshold = float(objective - (self.step or 0))
            self.tie = TIE * max(1.0, abs(self.threshold))
            self.cutoff = self.threshold + TIES_PER_TOLERANCE * self.tie
            self.run.offer(np.array(point[: self.run.problem.columns], float), source)

    def is_reached_by(self, bound: Rational | None) -> bool:
        """Whether no solution with an objective of at least `bound` is better. None is infinity."""
        if bound is None or self.objective is None:
            return bound is None
        return bound > self.objective - self.step if self.step else bound >= self.objective

    def is_beaten_by(self, objective: float) -> bool:
        """By more than the LP's tolerances could account for."""
        return self.objective is None or objective < float(self.objective) - TIES_PER_TOLERANCE * self.tie
