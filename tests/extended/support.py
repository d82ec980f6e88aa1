"""Seeded models with every extension, and a judge that enumerates their cases as linear programs for SciPy's HiGHS."""

from itertools import pairwise, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from mipsolve.core.builder import Builder
from mipsolve.core.constraints import Curve, GeneralConstraint, Objective, Rank
from mipsolve.core.model import Indicator
from mipsolve.core.scenarios import Scenario

BOX, UNBOUNDED = 1e6, 1e4  # the data are small, so a value past the second is due to the first
BINARIES, OTHERS = 3, 5


def random_curve(random):
    x = np.sort(random.integers(-4, 7, random.integers(2, 5)))
    y = random.integers(-5, 6, len(x))
    if random.random() < 0.4:  # convex or concave
        x = np.unique([*x, 8])
        y = np.cumsum([y[0], *(np.diff(x) * np.sort(random.integers(-2, 3, len(x) - 1)))]) * random.choice([-1, 1])
    slopes = random.integers(-2, 3, 2).tolist() if random.random() < 0.3 else []
    return Curve.through(zip(x.tolist(), y.tolist(), strict=True), *slopes)


def _random_constraint(random, builder, name):
    function = str(random.choice(["MIN", "MAX", "MAX", "ABS", "AND", "OR", "PWL", "PWL", "NORM1", "NORMINF"]))
    if function in ("AND", "OR"):
        result, *operands = random.permutation(BINARIES).tolist()
        return GeneralConstraint(name, function, result, tuple(operands))
    count = 1 if function in ("ABS", "PWL") else random.integers(1, 3)
    operands = random.integers(BINARIES - 1, len(builder.cost), count).tolist()
    if builder.general_constraints and random.random() < 0.4:
        operands[0] = builder.general_constraints[-1].result
    if random.random() < 0.8:
        bounds = random.choice([0, -np.inf, -np.inf, -3]), random.choice([np.inf, np.inf, 6])
        result = builder.add_column(f"{name}_value", random.integers(-3, 4), *bounds)
    else:
        result = int(random.integers(BINARIES, len(builder.cost)))
    constant = float(random.integers(-3, 5)) if function in ("MIN", "MAX") and random.random() < 0.5 else None
    curve = random_curve(random) if function == "PWL" else None
    return GeneralConstraint(name, function, result, tuple(operands), constant, curve)


def random_model(seed, scenarios=False):
    random = np.random.default_rng(seed)
    builder = Builder("random", maximize=bool(random.integers(2)))
    builder.offset = float(random.integers(-2, 3))
    for j in range(BINARIES):
        builder.add_column(f"b{j}", random.integers(-3, 4), 0, 1, True)
    for j in range(OTHERS):
        integer, free = random.random() < 0.3, 0.2 * (seed % 2)
        lower = -np.inf if random.random() < free and not integer else random.integers(-6, 2)
        upper = np.inf if random.random() < free and not integer else random.integers(2, 10)
        builder.add_column(f"x{j}", random.integers(-2, 3), lower, upper, integer)
    for k in range(random.integers(1, 4)):
        builder.general_constraints.append(_random_constraint(random, builder, f"g{k}"))
    columns = len(builder.cost)
    for i in range(random.integers(1, 5)):
        terms = [(int(j), random.choice([-2, -1, 1, 2, 0.5])) for j in random.choice(columns, 3, replace=False)]
        side = float(random.integers(-3, 4))
        lower, upper = [(-np.inf, side + 4), (side - 4, np.inf), (side, side), (side - 3, side + 3)][random.integers(4)]
        builder.add_row(f"r{i}", lower, upper, terms)
    if random.random() < 0.4:
        arrow = str(random.choice(["->", "<-", "<->", "<->"]))
        builder.indicators.append(Indicator(0, int(random.integers(BINARIES)), int(random.integers(2)), arrow))
    if random.random() < 0.3:
        builder.piecewise_costs[int(random.integers(BINARIES, columns))] = random_curve(random)
    if random.random() < 0.35:

        def rank():
            weight = random.choice([1, 1, 2, -1, 0.5])
            return Rank(random.integers(3), weight, random.choice([0, 0, 1.5]), random.choice([0, 0, 0.25]))

        builder.rank = rank()
        for k in range(random.integers(1, 3)):
            terms = {j: float(cost) for j, cost in enumerate(random.integers(-2, 3, columns)) if cost}
            builder.further_objectives.append(Objective(f"goal{k}", terms, float(random.integers(3)), rank()))
    if scenarios:
        sides = {"row_lower": {1: -7.0}} if len(builder.row_lower) > 1 and builder.row_lower[1] > -np.inf else {}
        builder.scenarios = [
            Scenario("usual"),
            Scenario("dear week", {3: 0.0, 4: -2.5}, {3: -np.inf, 5: 1.0}, {3: np.inf, 4: 1.5}, **sides),
        ]
    return builder.model()


def _lines(curve):
    """Each closed piece of a curve: its least and greatest x, its slope and its value at 0."""
    points = list(zip(curve.x, curve.y, strict=True))
    for (x0, y0), (x1, y1) in pairwise(points):
        if x0 == x1:
            yield from ((x0, x0, 0, y) for y in (y0, y1))
        else:
            yield x0, x1, (y1 - y0) / (x1 - x0), y0 - x0 * (y1 - y0) / (x1 - x0)
    if len(points) == 1:
        yield curve.x[0], curve.x[0], 0, curve.y[0]
    if curve.slope_before is not None:
        yield -np.inf, curve.x[0], curve.slope_before, curve.y[0] - curve.x[0] * curve.slope_before
    if curve.slope_after is not None:
        yield curve.x[-1], np.inf, curve.slope_after, curve.y[-1] - curve.x[-1] * curve.slope_after


def _curve_cases(curve, x, y):
    return [[(x, left, right), (y - slope * x, at_zero, at_zero)] for left, right, slope, at_zero in _lines(curve)]


def _constraint_cases(rule, unit):
    """A case is a list of rows, and a row is its coefficients and its sides."""
    result, operands = unit[rule.result], [unit[j] for j in rule.operands]
    if rule.curve:
        return _curve_cases(rule.curve, operands[0], result)
    if rule.function == "NORM1":
        signed = (np.array(signs)[:, None] * operands for signs in product([1, -1], repeat=len(operands)))
        return [[*((x, 0, np.inf) for x in each), (result - sum(each), 0, 0)] for each in signed]
    sign = -1 if rule.function in ("MIN", "AND") else 1
    pieces = [(x, 0) for x in operands] + [(-x, 0) for x in operands if rule.function in ("ABS", "NORMINF")]
    pieces += [] if rule.constant is None else [(0 * result, rule.constant)]
    above = [(sign * (result - x), sign * constant, np.inf) for x, constant in pieces]
    return [[*above, (result - x, constant, constant)] for x, constant in pieces]


def _indicator_cases(rule, unit, terms, lower, upper):
    on, off = ((unit[rule.column], value, value) for value in (rule.value, 1 - rule.value))
    cases = [[on] if rule.arrow == "<-" else [on, (terms, lower, upper)]]
    if rule.arrow == "->":
        return [*cases, [off]]
    cases += [[off, (terms, -np.inf, lower - 1e-3)]] if lower > -np.inf else []
    return cases + ([[off, (terms, upper + 1e-3, np.inf)]] if upper < np.inf else [])


def judge(model):
    """The status, and each stage's optimum. Every piecewise-linear cost gets a column of its own."""
    extra = len(model.piecewise_costs)
    unit = np.eye(model.columns + extra)
    matrix = model.matrix.toarray() @ unit[: model.columns]
    rows = dict(enumerate(zip(matrix, model.row_lower, model.row_upper, strict=True)))
    choices = [_constraint_cases(rule, unit) for rule in model.general_constraints]
    choices += [_indicator_cases(rule, unit, *rows.pop(rule.row)) for rule in model.indicators]
    for k, (column, curve) in enumerate(model.piecewise_costs.items()):
        choices.append(_curve_cases(curve, unit[column], unit[model.columns + k]))
    cases = [[row for part in case for row in part] for case in product(*choices)]
    lower, upper = np.append(model.lower, [-np.inf] * extra), np.append(model.upper, [np.inf] * extra)
    bounds, integer = Bounds(np.maximum(lower, -BOX), np.minimum(upper, BOX)), np.append(model.integer, [0] * extra)
    rows, optima = [*rows.values(), (0 * unit[0], 0, 0)], []
    for priority in sorted({each.rank.priority for each in model.objectives}, reverse=True):
        cost, constant, ranks = 0 * unit[0], 0, []
        for k, each in enumerate(model.objectives):
            if each.rank.priority == priority:
                terms = sum(value * unit[j] for j, value in each.terms.items()) + (k == 0) * sum(unit[model.columns :])
                cost = cost + model.sign * each.rank.weight * terms
                constant += model.sign * each.rank.weight * each.constant
                ranks.append(each.rank)
        answers = [
            milp(cost, constraints=LinearConstraint(*map(np.array, zip(*rows, *case, strict=True))), **settings)
            for case in cases
            for settings in [{"bounds": bounds, "integrality": integer, "options": {"mip_rel_gap": 0}}]
        ]
        cases = [case for case, answer in zip(cases, answers, strict=True) if answer.status == 0]
        if not cases:
            return "infeasible", optima
        if (best := min(answer.fun for answer in answers if answer.status == 0)) < -UNBOUNDED:
            return "unbounded", optima
        loss = max(max(rank.absolute_tolerance, rank.relative_tolerance * abs(best + constant)) for rank in ranks)
        optima.append((priority, best + constant, loss))
        rows.append((cost, -np.inf, best + loss + 2e-6))
    return "optimal", optima
