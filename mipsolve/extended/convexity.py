"""Find the general constraints of which one half is enough.

`r = f(x)` is `r >= f(x)` and `r <= f(x)`. If lowering r breaks nothing and worsens no objective, the second half can
go: a solution of what remains becomes one of the model, and no worse, once r is lowered to f(x). For a convex f the
first half needs no integer column. The test is that of dual fixing in presolve: r has no down-lock. The same holds
for raising r and a concave f.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from mipsolve.core.constraints import Curve, GeneralConstraint
from mipsolve.core.limits import Control
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.extended.functions import range_of
from mipsolve.extended.ranges import propagated, stated_bounds
from mipsolve.jit import Flags, Floats
from mipsolve.proof.rational import polled

AT_LEAST, EXACT, AT_MOST = 1, 0, -1  # what the restated rows say of the result, against the function's value


def evaluation_order(rules: Sequence[GeneralConstraint]) -> list[int]:
    """The constraints in topological order, operands first. Those in or behind a cycle are left out."""
    unsettled = Counter(rule.result for rule in rules)
    users: dict[int, list[int]] = {}
    waiting = [0] * len(rules)
    for k, rule in enumerate(rules):
        for column in unsettled.keys() & rule.operands:
            users.setdefault(column, []).append(k)
            waiting[k] += 1
    order = [k for k, count in enumerate(waiting) if not count]
    for k in order:
        unsettled[rules[k].result] -= 1
        for user in () if unsettled[rules[k].result] else users.get(rules[k].result, ()):
            waiting[user] -= 1
            if not waiting[user]:
                order.append(user)
    return order


def narrow_results(
    rules: Sequence[GeneralConstraint], order: Iterable[int], lower: Floats, upper: Floats
) -> dict[int, tuple[float, float]]:
    """Narrow each result's bounds to the range of its function, and return those ranges by constraint."""
    ranges = {}
    for k in order:
        result, (least, most) = rules[k].result, range_of(rules[k], lower, upper)
        ranges[k] = least, most
        if (least := max(least, lower[result])) <= (most := min(most, upper[result])):
            lower[result], upper[result] = least, most
    return ranges


def _locks(model: Model) -> dict[int, Flags]:
    """By half, the columns that a row, a cost or a set keeps from moving: down for AT_LEAST, and up for AT_MOST."""
    entries = model.matrix.tocoo()
    has_lower, has_upper = model.row_lower > -INFINITE, model.row_upper < INFINITE
    two_way = [rule.row for rule in model.indicators if rule.arrow != "->"]
    has_lower[two_way] = has_upper[two_way] = True
    pinned = model.semi.copy()
    pinned[[*(rule.column for rule in model.indicators), *model.piecewise_costs]] = True
    for members in model.sets:
        pinned[members.columns] = True
    locks = {AT_LEAST: pinned, AT_MOST: pinned.copy()}
    for half, locked in locks.items():
        locked[entries.col[np.where(half * entries.data > 0, has_lower[entries.row], has_upper[entries.row])]] = True
        for objective in model.objectives:
            factor = half * model.sign * objective.rank.weight
            locked[[column for column, cost in objective.terms.items() if factor * cost < 0]] = True
    return locks


def _trend(rule: GeneralConstraint) -> int:
    """1 if the function never falls as an operand rises, -1 if it never rises, and else 0."""
    if rule.curve is None:
        return int(rule.function in ("MIN", "MAX"))
    if rule.curve.slope_before is None or rule.curve.slope_after is None:
        return 0
    rises = [rule.curve.slope_before, rule.curve.slope_after, *(b - a for a, b in pairwise(rule.curve.y))]
    return 1 if min(rises) >= 0 else -1 if max(rises) <= 0 else 0


def _bends_down(curve: Curve) -> bool:
    return (curve.slope_before or 0.0) > (curve.slope_after or 0.0)


def _useful_halves(rule: GeneralConstraint, integer: Flags) -> tuple[int, ...]:
    """The halves that take fewer integer columns than the whole, the likelier first."""
    whole = not rule.curve and integer[list(rule.operands)].all() and not (rule.constant or 0.0) % 1
    if rule.function in ("AND", "OR") or (integer[rule.result] and not whole):
        return ()
    if rule.curve:
        return (AT_MOST, AT_LEAST) if _bends_down(rule.curve) else (AT_LEAST, AT_MOST)
    return (AT_MOST,) if rule.function == "MIN" else (AT_LEAST,)


def sufficient_halves(model: Model, order: list[int], control: Control) -> list[int]:
    """AT_LEAST, AT_MOST or EXACT for each general constraint. `order` is their `evaluation_order`."""
    rules, locks = model.general_constraints, _locks(model)
    own_lower, own_upper = stated_bounds(model)
    lower, upper = propagated(model, own_lower, own_upper)
    results = [rule.result for rule in rules]
    lower[results], upper[results] = own_lower[results], own_upper[results]  # a result may yet move within these
    ranges = narrow_results(rules, polled(order, control), lower, upper)
    definitions, halves = Counter(results), [EXACT] * len(rules)
    for k in polled([*(k for k in range(len(rules)) if k not in ranges), *reversed(order)], control):
        rule, result = rules[k], rules[k].result
        if k in ranges and definitions[result] == 1:
            least, most = ranges[k]
            slack = {AT_LEAST: _at_most(own_lower[result], least), AT_MOST: _at_most(most, own_upper[result])}
            free = (half for half in _useful_halves(rule, model.integer) if slack[half] and not locks[half][result])
            halves[k] = next(free, EXACT)
        for half, locked in locks.items():
            if halves[k] * _trend(rule) != half:
                locked[list(rule.operands)] = True
    return halves


def _at_most(left: float, right: float) -> bool:
    return bool(left <= right or left - right <= ROUNDOFF)
