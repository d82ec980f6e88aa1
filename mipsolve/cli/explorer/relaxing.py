"""The commands that solve an LP."""

from dataclasses import replace

import numpy as np

from mipsolve.cli.explorer import words as read
from mipsolve.cli.explorer.display import MOST_SHOWN, brief, offer, range_text, say, say_table, with_inequality, worth
from mipsolve.cli.explorer.narrowing import with_settings
from mipsolve.cli.explorer.session import Session, failure
from mipsolve.core.errors import InputError
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.heuristics.local_search import local_search
from mipsolve.heuristics.repair import complete
from mipsolve.jit import Floats, Ints, as_ints
from mipsolve.logic.domain import Domain
from mipsolve.logic.propagation import propagate
from mipsolve.methods.enumeration.relaxation import add_cuts, slack_rows
from mipsolve.methods.enumeration.state import Guess, round_into, search_in_pairs, search_locally
from mipsolve.penalty.decisions import proved_objective, read_decisions
from mipsolve.penalty.group import group_penalties
from mipsolve.penalty.improved import improved_penalties
from mipsolve.penalty.table import PenaltyTable, tabulate
from mipsolve.report.penalties import table_lines
from mipsolve.report.text import counted
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram

HEAVIEST = 15
SEARCH_STEPS = 1000
PAIR_WORK = 2_000_000_000
POLISH_WORK = 50_000_000


def _describe(session: Session, what: str, lp: LinearProgram, outcome: Outcome) -> None:
    if outcome != Outcome.OPTIMAL:
        say(f"{what} {failure(outcome)}.")
        return
    values = lp.values()
    fractional = np.flatnonzero(session.problem.integer & (np.abs(values - np.round(values)) > INTEGRALITY))
    beyond = ", beyond the cutoff" if lp.bound > session.ceiling else ""
    say(
        f"{what} is worth {worth(session, lp.objective)}{beyond}, with {counted(len(fractional), 'fractional column')}."
    )
    rows = [(session.model.column_names[j], brief(values[j])) for j in fractional[:MOST_SHOWN]]
    say_table(("Column", "Level"), rows, len(fractional) - MOST_SHOWN)
    if not len(fractional):
        offer(session, values)


def solve_lp(session: Session, words: list[str]) -> None:
    """The command `lp`: solve the relaxation, and keep its Benders inequality."""
    lp, outcome = session.solve()
    _describe(session, "The LP", lp, outcome)
    position = with_inequality(session, session.position, session.inequality_of(lp, outcome))
    if position is not session.position:
        session.advance(position)


def _table(session: Session, columns: Ints) -> PenaltyTable:
    lp = session.optimal_lp()
    decisions = read_decisions(lp, columns)
    improved = decisions.trusted(improved_penalties(lp, session.problem, columns))
    table = tabulate(session.model, proved_objective(lp), decisions, improved, group=group_penalties(lp, decisions))
    session.check_interrupt()
    return table


def show_penalties(session: Session, words: list[str]) -> None:
    """The command `penalties`: show the least that each decision costs."""
    problem, cutoff = session.problem, session.position.cutoff
    free = np.flatnonzero(problem.integer & (problem.lower < problem.upper))
    columns = as_ints(read.integer_columns(session, words) if words else free)
    if not len(columns):
        say("No integer column is free, so there are no penalties.")
        return
    table = _table(session, columns)
    print(*table_lines(table, None if words else HEAVIEST, session.run.in_model_sense(cutoff)), sep="\n")


def propagate_by_hand(session: Session, words: list[str]) -> None:
    """Keep the LP's solution, and set aside the side that is dearest to enter."""
    problem, position, values = session.problem, session.position, session.optimal_lp().values()
    at_bound = np.minimum(values - problem.lower, problem.upper - values) <= INTEGRALITY
    columns = as_ints(np.flatnonzero(problem.integer & (problem.lower < problem.upper) & at_bound))
    if not len(columns):
        say("The LP leaves no free integer column at a bound.")
        return
    name, penalties = max(_table(session, columns).variables.items(), key=lambda item: max(item[1].costs))
    column, value = session.columns[name], float(round(penalties.value))
    up = int(value == problem.lower[column])
    other = with_settings(session, [(column, ">=" if up else "<=", penalties.decisions[up])])
    bound, text = session.model.sign * penalties.bounds[up], range_text(name, other.lower[column], other.upper[column])
    set_aside = position.set_aside + ((other, bound),) * (bound < np.inf)
    session.advance(replace(position, problem=with_settings(session, [(column, "=", value)]), set_aside=set_aside))
    fate = f"is set aside for finish, with the bound {worth(session, bound)}" if bound < np.inf else "is infeasible"
    say(f"Set: {range_text(name, value, value)}. The other side, {text}, {fate}.")


def cut(session: Session, words: list[str]) -> None:
    """The command `cuts`: add rounds of Gomory-Johnson cuts."""
    rounds, basis, rows = read.count(words, 1), session.optimal_lp().basis(), session.model.rows
    lp = LinearProgram(session.problem, session.run.control)
    lp.set_basis(basis)
    outcome, total = lp.solve(), 0
    for number in range(1, rounds + 1):
        if outcome != Outcome.OPTIMAL or not (added := add_cuts(lp)):
            break
        outcome, total = lp.solve(), total + added
        session.check_interrupt()
        result = f"is worth {worth(session, lp.objective)}" if outcome == Outcome.OPTIMAL else failure(outcome)
        say(f"Round {number}: with {counted(added, 'new cut')} the LP {result}.")
        if outcome == Outcome.OPTIMAL:
            lp.remove_rows(slack_rows(lp, rows))
            outcome = lp.solve()
    if not total:
        say("The LP's optimum gives no cut.")
    elif outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
        session.advance(replace(session.position, problem=lp.problem))
        say(f"The LP now holds {counted(lp.rows - rows, 'cut')}.")
    else:
        say("The cuts are not kept.")


def _rounded(session: Session, values: Floats) -> Floats:
    return np.clip(np.round(values), session.problem.lower, session.problem.upper)


def _extreme_guess(session: Session, high: bool) -> list[tuple[int, str, float]]:
    """The settings that strain the last inequality most."""
    problem = session.problem
    if not session.position.inequalities:
        raise InputError("there is no Benders inequality yet; lp gives one")
    coefficient, ends = session.position.inequalities[-1].coefficient, problem.upper if high else problem.lower
    chosen = (coefficient > 0 if high else coefficient < 0) & (problem.lower < problem.upper) & np.isfinite(ends)
    if not chosen.any():
        raise InputError(f"the last Benders inequality has no free column to set {'high' if high else 'low'}")
    return [(int(column), "=", float(ends[column])) for column in np.flatnonzero(chosen)]


def guess(session: Session, words: list[str]) -> None:
    """The command `guess`: solve the LP at given values, and keep its Benders inequality."""
    problem = session.problem
    if words in (["low"], ["high"]):
        settings = _extreme_guess(session, words == ["high"])
    elif words:
        settings = read.settings(session, words)
    else:
        state = _rounded(session, session.optimal_lp().values())
        settings = [(int(j), "=", float(state[j])) for j in np.flatnonzero(problem.integer)]
    for column, _, _ in settings:
        if not problem.integer[column]:
            raise InputError(f"{session.model.column_names[column]} is continuous; only integer columns can be guessed")
    guessed = with_settings(session, settings)
    lp, outcome = session.solve(guessed)
    _describe(session, "The guess's LP", lp, outcome)
    values = lp.values() if outcome != Outcome.FAILED else np.zeros(problem.columns)
    position = replace(session.position, guess=np.clip(values, guessed.lower, guessed.upper))
    session.advance(with_inequality(session, position, session.inequality_of(lp, outcome)))


def search(session: Session, words: list[str]) -> None:
    """The command `search`: look for a solution by local search."""
    if (depth := read.count(words, 1)) > 2:
        raise InputError(f"the depth of a search is 1 or 2, not {depth}")
    run, problem, start = session.run, session.problem, session.position.guess
    domain, before = Domain(session.logic()[0]), run.objective
    if not propagate(domain):
        say("Reduction leaves no solution to search for.")
        return
    state, point = Guess(domain), session.optimal_lp().values() if start is None else start
    round_into(state, domain, point)
    found, feasible = None, search_locally(state, domain, run.control, SEARCH_STEPS)
    if not feasible and depth == 2:
        round_into(state, domain, point)
        feasible = search_in_pairs(state, domain, run.control, PAIR_WORK)
    if feasible:
        outcome, values = complete(run, problem, np.where(problem.integer, state.value, point))
        found = values if outcome == Outcome.OPTIMAL else None
    if found is not None:
        offer(session, found)
        if (better := local_search(problem, run.control, found, work=POLISH_WORK)) is not None:
            offer(session, better)
    session.check_interrupt()
    if run.objective == before:
        kind = "solution" if found is None else "better solution"
        say(f"The search found no {kind} near the {'rounded LP' if start is None else 'last guess'}.")
