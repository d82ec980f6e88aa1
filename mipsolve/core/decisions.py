"""The linear program that is left once a point's discrete decisions are taken."""

from dataclasses import replace

import numpy as np

from mipsolve.core.feasibility import stray_members
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats


def with_decisions_of(problem: Problem, values: Floats) -> Problem:
    """The linear program that is left when every integer column and disjunction is decided as in `values`."""
    whole = np.clip(np.round(values), problem.lower, problem.upper)
    lower, upper = np.where(problem.integer, whole, problem.lower), np.where(problem.integer, whole, problem.upper)
    rules = problem.disjunctions
    semi = rules.semi_column
    inside = np.abs(values[semi]) > 0.5 * np.minimum(np.abs(rules.semi_lower), np.abs(rules.semi_upper))
    lower[semi[inside]] = np.maximum(lower[semi], rules.semi_lower)[inside]
    upper[semi[inside]] = np.minimum(upper[semi], rules.semi_upper)[inside]
    zero = [semi[~inside], rules.slack_column[whole[rules.switch_column] == rules.switch_value]]
    zero += [stray_members(members, kind, values) for members, kind in rules.ordered_sets()]
    columns = np.concatenate(zero)
    lower[columns], upper[columns] = np.maximum(lower[columns], 0), np.minimum(upper[columns], 0)
    return replace(problem.relaxed(), lower=lower, upper=upper)
