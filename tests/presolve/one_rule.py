"""Apply a single presolve rule."""

from mipsolve.core.limits import Control
from mipsolve.jit import flags
from mipsolve.presolve.working import WorkingProblem


def after_rule(rule, problem, control=None):
    """The problem as a rule that removes nothing leaves it."""
    work = WorkingProblem(problem, control or Control(), flags(1, True))
    rule(work)
    return work.extract()[0]
