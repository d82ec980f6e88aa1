"""The commands for the papers' side routes: decompositions, triangular bases, row combination and zero-one pivots."""

import itertools
import math
from dataclasses import replace

import numpy as np

from mipsolve.cli.explorer import words as read
from mipsolve.cli.explorer.display import brief, moved_bounds, offer, say, say_items, with_inequality, worth
from mipsolve.cli.explorer.narrowing import reduced, say_empty
from mipsolve.cli.explorer.session import BendersInequality, Position, Session, failure
from mipsolve.core.errors import InputError
from mipsolve.core.problem import Problem
from mipsolve.core.tolerances import ABSOLUTE_GAP, FINEST_GAP
from mipsolve.jit import Floats
from mipsolve.logic.preferred import NO_DEGREE
from mipsolve.methods.dual_ascent.simple.sites import Sites
from mipsolve.methods.dual_ascent.tree import CLOSED, OPEN
from mipsolve.methods.structure import plants
from mipsolve.methods.structure.objections import Misfit
from mipsolve.methods.study import combination, decomposition
from mipsolve.methods.study.pivots import ZeroOneTableau
from mipsolve.methods.study.triangular import triangular_basis
from mipsolve.methods.verdicts import Unsolved
from mipsolve.report.text import counted, number
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

DECOMPOSITIONS = {"prices": decomposition.by_prices, "reverse": decomposition.in_reverse}
USUAL_ROUNDS = 100
USUAL_PIVOTS = 100
COMBINING_WORK = 20_000_000  # in one pass over the pairs
MOST_PASSES = 5
MOST_KEPT = 10  # sums from one pass


def _sites(session: Session) -> Sites:
    if session.problem.rows > session.model.rows:
        raise InputError("this works on the model's own rows; undo the cuts first")
    try:
        return Sites(plants.recognise(session.problem, session.model), session.problem.offset)
    except Misfit as misfit:
        raise InputError(f"this needs simple plant location, but {misfit}") from None


def decompose(session: Session, words: list[str]) -> None:
    """The command `decompose`: bound simple plant location by a decomposition."""
    if words[0] not in DECOMPOSITIONS:
        raise read.unknown("decomposition", words[0], DECOMPOSITIONS, "they are prices and reverse")
    rounds, sites = read.count(words[1:], USUAL_ROUNDS), _sites(session)
    lower, upper, prices, ending = -math.inf, math.inf, None, f"The bounds have not met after {rounds:,} rounds."
    try:
        for count, found in enumerate(itertools.islice(DECOMPOSITIONS[words[0]](session.run, sites), rounds), 1):
            session.check_interrupt()
            if found.lower >= lower:
                lower, prices = found.lower, found.prices
            upper = min(upper, found.upper)
            least, most = sorted(session.model.sign * bound for bound in (lower, upper))
            say(f"Round {count}: the LP lies between {brief(least)} and {brief(most)}.")
            if upper - lower <= max(ABSOLUTE_GAP, FINEST_GAP * abs(upper)):
                ending = f"The LP is worth {worth(session, upper)}."
                break
    except Unsolved:
        session.check_interrupt()
        ending = "The master could not be solved."
    if prices is None:
        say("The first master has no solution: some customer has no route.")
        return
    say(ending)
    inequality = BendersInequality(*decomposition.inequality(sites, prices, session.problem.columns), True)
    _advance(session, with_inequality(session, session.position, inequality))


def _advance(session: Session, position: Position) -> None:
    if position is not session.position:
        session.advance(position)


def start_triangular(session: Session, words: list[str]) -> None:
    """The command `triangular`: solve the LP from a triangular basis."""
    problem, sites, best = session.problem, _sites(session), session.run.values
    if not words and best is None:
        raise InputError("there is no solution yet; name the plants to open, or try search")
    named = read.integer_columns(session, words) if words else np.flatnonzero(np.asarray(best) > 0.5).tolist()
    if words and (foreign := set(named) - set(sites.location.plant_column.tolist())):
        raise InputError(f"{session.model.column_names[min(foreign)]} opens no plant")
    wanted = np.append(np.isin(sites.location.plant_column, named), False)
    opened = (sites.root_status == OPEN) | (wanted & (sites.root_status != CLOSED))
    if not sites.serves_all(opened):
        raise InputError("those plants leave a customer without a route")
    plan, lp = sites.point(opened, problem.columns), LinearProgram(problem, session.run.control)
    lp.set_basis(triangular_basis(problem, sites.location, plan))
    rates, names = lp.reduced_costs(), session.model.column_names
    gains = np.flatnonzero((problem.lower < problem.upper) & (np.where(plan > 0, rates, -rates) > ABSOLUTE_GAP))
    say(f"The plan is worth {worth(session, problem.objective(plan))}.")
    offer(session, plan)
    promising = [f"{names[column]} {brief(session.model.sign * rates[column])}" for column in gains]
    say_items("Reduced costs that promise a gain:", promising or ["none"])
    outcome = session.solve_from(lp)
    result = f"is worth {worth(session, lp.objective)}" if outcome == Outcome.OPTIMAL else failure(outcome)
    say(f"After {counted(lp.iterations, 'pivot')} from this basis, the LP {result}.")


def _named_sum(problem: Problem, names: list[str], words: list[str]) -> combination.Sums:
    """A row counts in its <= form: a >= row is negated, and a negative weight takes a row's other side."""
    if len(words) % 2 == 0:
        raise InputError("usage: combine ROW WEIGHT ROW..., with a weight before each row but the first")
    rows = combination.dense_rows(problem)
    weights = np.zeros((1, len(rows.limit)))
    for name, weight in zip(words[::2], [1.0, *map(read.real, words[1::2])], strict=True):
        if name not in names:
            raise read.unknown("row", name, names)
        sides = np.flatnonzero(rows.origin == names.index(name))
        if len(sides) <= (weight < 0):
            raise InputError(
                f"{name} has one side, so its weight cannot be negative" if len(sides) else f"{name} limits nothing"
            )
        weights[0, sides[int(weight < 0)]] += abs(weight)
    return combination.sums(problem, rows.matrix, rows.limit, weights)


def _with_sum(session: Session, position: Position, coefficient: Floats, limit: float) -> Position:
    if not (coefficient.any() and math.isfinite(limit)):
        return position
    return with_inequality(session, position, BendersInequality(coefficient, -limit, False))


def _combine_named(session: Session, words: list[str]) -> Position | None:
    problem, names = session.logic()
    found, position = _named_sum(problem, names, words), session.position
    degree = int(found.degree[0])
    say("The sum does not limit the integer columns." if degree == NO_DEGREE else f"The sum has degree {degree}.")
    position = _with_sum(session, position, found.coefficient[0], float(found.limit[0]))
    return _within(position, *combination.reduced_bounds(problem, found))


def _within(position: Position, lower: Floats, upper: Floats) -> Position | None:
    old = position.problem
    if (lower == old.lower).all() and (upper == old.upper).all():
        return position
    return None if (lower > upper).any() else replace(position, problem=replace(old, lower=lower, upper=upper))


def _combine_pairs(session: Session) -> Position | None:
    """The sums that one pass keeps take part in the next."""
    position = session.position
    for _ in range(MOST_PASSES):
        if not (bounds := reduced(session, position)) or not (before := _within(position, *bounds)):
            return None
        problem, names = session.logic(before)
        rows = combination.dense_rows(problem)
        lower, upper, kept = combination.search_pairs(problem, rows, session.run.control, COMBINING_WORK)
        session.check_interrupt()
        if not (narrowed := _within(before, lower, upper)):
            return None
        position = narrowed
        for each in kept[:MOST_KEPT]:
            first, second = (names[rows.origin[side]] for side in (each.first, each.second))
            if not any(map(BendersInequality(each.coefficient, -each.limit, False).repeats, position.inequalities)):
                say(f"{first} + {number(each.multiplier, 6)} {second} has degree {each.degree}.")
                position = _with_sum(session, position, each.coefficient, each.limit)
        if position is before:
            break
    return position


def combine(session: Session, words: list[str]) -> None:
    """The command `combine`: look for a sum of rows that says more than either."""
    old, position = session.problem, _combine_named(session, words) if words else _combine_pairs(session)
    if position is None:
        say_empty(session, "Combination")
        return
    _advance(session, position)
    if moved := moved_bounds(session, (old.lower, old.upper), position.problem.lower, position.problem.upper):
        say_items("Combination gives", moved)
    else:
        say("Combination moves no bound.")


def pivot(session: Session, words: list[str]) -> None:
    """The command `pivots`: make all-integer zero-one pivots."""
    most, position = read.count(words, USUAL_PIVOTS), session.position
    if not session.problem.binary.all():
        raise InputError("zero-one pivots need a model of zero-one columns alone")
    tableau, count = ZeroOneTableau(session.logic()[0]), 0
    say(f"The first bound is {worth(session, tableau.bound)}.")
    while count < most and (members := tableau.choose()) is not None:
        session.check_interrupt()
        if not len(members):
            say_empty(session, f"Pivot {count + 1}")
            break
        (terms, constant), count = tableau.pivot(members), count + 1
        say(f"Pivot {count}: the bound is {worth(session, tableau.bound)}.")
        position = _with_sum(session, position, 0.0 - terms, constant)
    else:
        if tableau.feasible:
            offer(session, tableau.point)
            say("The tableau's point keeps every row, so nothing within the present bounds is better.")
        elif count < most:
            say("No row gives a safe pivot.")
    _advance(session, position)
