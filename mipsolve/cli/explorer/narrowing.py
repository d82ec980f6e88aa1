"""The commands that narrow the problem by hand or by logic, and those that show its logic."""

from dataclasses import replace

import numpy as np

from mipsolve.cli.explorer import words as read
from mipsolve.cli.explorer.display import MOST_SHOWN, moved_bounds, range_text, say, say_items, worth
from mipsolve.cli.explorer.session import Position, Session
from mipsolve.core.errors import InputError
from mipsolve.core.problem import Problem
from mipsolve.formats.numbers import spell
from mipsolve.jit import Floats
from mipsolve.logic.domain import DECISION, Domain, backtrack, make_permanent, tighten
from mipsolve.logic.preferred import NO_DEGREE, Preferred, find_preferred, row_degree
from mipsolve.logic.probing import probe
from mipsolve.logic.propagation import propagate
from mipsolve.report.text import counted, number

MOST_INEQUALITIES = 1000
PROBING_WORK = 500_000_000  # in one pass


def with_settings(session: Session, settings: list[tuple[int, str, float]]) -> Problem:
    """The problem under the bounds that the words set."""
    problem = session.problem
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for column, relation, value in settings:
        name, now = session.model.column_names[column], (lower[column], upper[column])
        if problem.integer[column] and value != round(value):
            raise InputError(f"{name} is an integer column, and {number(value)} is not whole")
        if relation != "<=":
            lower[column] = max(lower[column], value)
        if relation != ">=":
            upper[column] = min(upper[column], value)
        if lower[column] > upper[column]:
            raise InputError(f"{name} {relation} {number(value)} contradicts {range_text(name, *now)}")
    return replace(problem, lower=lower, upper=upper)


def fix(session: Session, words: list[str]) -> None:
    """The command `fix`: fix or bound columns."""
    old, new = session.problem, with_settings(session, read.settings(session, words))
    if moved := moved_bounds(session, (old.lower, old.upper), new.lower, new.upper):
        session.advance(replace(session.position, problem=new, restricted=True))
        say_items("Set:", moved)
    else:
        say("That holds already.")


def set_cutoff(session: Session, words: list[str]) -> None:
    """The command `cutoff`: keep only solutions at least this good."""
    if words[0] == "best" and session.run.values is None:
        raise InputError("there is no solution yet; try search or guess")
    cutoff = session.run.objective if words[0] == "best" else session.model.sign * read.real(words[0])
    if cutoff > session.position.cutoff:
        present = worth(session, session.position.cutoff)
        raise InputError(f"later steps may rest on the cutoff {present}; undo it before you loosen it")
    session.line = f"cutoff {spell(session.model.sign * cutoff)}"  # a saved script has no best solution to refer to
    session.advance(replace(session.position, cutoff=cutoff))
    say(f"Only solutions worth {worth(session, cutoff)} or {'more' if session.model.maximize else 'less'} count now.")


def say_empty(session: Session, finder: str) -> None:
    """Say that no solution is left under the present bounds."""
    position = session.position
    causes = ["your settings"] * position.restricted + ["the cutoff"] * (position.cutoff < np.inf)
    causes += ["the propagation"] * bool(position.set_aside)
    say(f"{finder} shows that " + (f"no solution meets {' and '.join(causes)}." if causes else "there is no solution."))


def _integer_bounds(session: Session, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Deduced bounds of continuous columns are not kept: they would only make the LP degenerate."""
    problem = session.problem
    return np.where(problem.integer, lower, problem.lower) + 0.0, np.where(problem.integer, upper, problem.upper) + 0.0


def _keep_bounds(session: Session, finder: str, lower: Floats, upper: Floats) -> None:
    problem, (lower, upper) = session.problem, _integer_bounds(session, lower, upper)
    session.check_interrupt()
    if moved := moved_bounds(session, (problem.lower, problem.upper), lower, upper):
        session.advance(replace(session.position, problem=replace(problem, lower=lower, upper=upper)))
        say_items(f"{finder} gives", moved)
    else:
        say(f"{finder} moves no bound.")
    say(f"Free: {counted(int((problem.integer & (lower < upper)).sum()), 'integer column')}.")


def reduced(session: Session, position: Position) -> tuple[Floats, Floats] | None:
    """The bounds that reduction leaves, if it leaves any point."""
    domain = Domain(session.logic(position)[0])
    return _integer_bounds(session, domain.lower, domain.upper) if propagate(domain) else None


def reduce(session: Session, words: list[str]) -> None:
    """The command `reduce`: tighten the integer columns' bounds."""
    if bounds := reduced(session, session.position):
        _keep_bounds(session, "Reduction", *bounds)
    else:
        say_empty(session, "Reduction")


def _step_text(session: Session, domain: Domain, side: int, bound: float) -> str:
    relation = "=" if bound + domain.bound[side ^ 1] == 0 else "<=" if side & 1 else ">="
    return f"{session.model.column_names[side >> 1]} {relation} {number(-bound if side & 1 else bound)}"


def _probe_column(session: Session, domain: Domain, column: int) -> bool:
    """Show what each half of the column's range implies, and drop a half that fails. False if both do."""
    lower, upper = domain.lower[column], domain.upper[column]
    if lower == upper:
        say(f"{range_text(session.model.column_names[column], lower, upper)} already.")
        return True
    split = np.floor((lower + upper) / 2) if np.isfinite(upper - lower) else np.clip(0, lower, upper - 1)
    for side, bound in (2 * column + 1, -float(split)), (2 * column, float(split) + 1):
        start, step = domain.size, _step_text(session, domain, side, bound)
        tighten(domain, side, bound, DECISION, 0)
        before = _integer_bounds(session, domain.lower, domain.upper)
        feasible = propagate(domain)
        implied = moved_bounds(session, before, *_integer_bounds(session, domain.lower, domain.upper))
        backtrack(domain, start)
        if not feasible:
            say(f"{step} leaves no solution.")
            tighten(domain, side ^ 1, 1 - bound, DECISION, 0)
            make_permanent(domain)
            return propagate(domain)
        say_items(f"{step} implies", implied or ["nothing"])
    return True


def _probe_all(session: Session, problem: Problem) -> Problem | None:
    while True:
        found = probe(problem, session.run.control, PROBING_WORK, PROBING_WORK)
        session.check_interrupt()
        if found.infeasible:
            return None
        fixed_more = (problem.integer & (problem.lower < problem.upper) & (found.lower == found.upper)).any()
        problem = replace(problem, lower=found.lower, upper=found.upper)
        if not fixed_more:
            return problem


def run_probes(session: Session, words: list[str]) -> None:
    """The command `probe`: try each value, and drop one that fails."""
    problem = session.logic()[0]
    if words:
        columns, domain = read.integer_columns(session, words), Domain(problem)
        alive = propagate(domain)
        for column in columns:
            session.check_interrupt()
            alive = alive and _probe_column(session, domain, column)
        left: Problem | Domain | None = domain if alive else None
    else:
        left = _probe_all(session, problem)
    if left is None:
        say_empty(session, "Probing")
    else:
        _keep_bounds(session, "Probing", left.lower, left.upper)


def _row_degrees(preferred: Preferred, domain: Domain, names: list[str]) -> dict[str, int]:
    """The lowest first. An equation has the lower of its two sides' degrees."""
    rows, degrees = domain.rows, []
    for row, origin in enumerate(domain.origin.tolist()):
        entries = slice(rows.start[row], rows.start[row + 1])
        degree = row_degree(preferred, domain, rows.index[entries], rows.value[entries], domain.limit[row], NO_DEGREE)
        degrees.append((degree, origin))
    lowest: dict[str, int] = {}
    for degree, origin in sorted(degrees):
        if degree < NO_DEGREE:
            lowest.setdefault(names[origin], degree)
    return lowest


def show_preferred(session: Session, words: list[str]) -> None:
    """The command `preferred`: show the preferred inequalities and their degree."""
    problem, names = session.logic()
    domain, preferred = Domain(problem), Preferred(problem.columns, MOST_INEQUALITIES)
    find_preferred(preferred, domain)
    if preferred.degree == NO_DEGREE:
        say("No row limits the integer columns by itself, so there is no degree. A guess or a cutoff may give one.")
        return
    if preferred.degree == 0:
        say_empty(session, f"Degree 0: row {names[domain.origin[preferred.origin[0]]]}")
        return
    found = preferred.inequalities()
    size = counted(len(found), "minimal preferred inequality", "minimal preferred inequalities")
    say(f"Degree {preferred.degree}, with {'' if preferred.complete else 'at least '}{size}:")
    for sides, row in list(found.items())[:MOST_SHOWN]:
        choices = [_step_text(session, domain, side, domain.bound[side] + 1) for side in sides]
        say_items(f"  {names[domain.origin[row]]}:", choices, " or")
    if len(found) > MOST_SHOWN:
        say(f"... and {len(found) - MOST_SHOWN:,} more")
    say_items(
        "Degrees by row:", [f"{name} {degree}" for name, degree in _row_degrees(preferred, domain, names).items()]
    )
