"""The commands that show, take back, finish and save an exploration."""

import sys
from collections import Counter
from dataclasses import replace

import numpy as np

from mipsolve import api
from mipsolve.cli.explorer import words as read
from mipsolve.cli.explorer.display import (
    MOST_SHOWN,
    brief,
    moved_bounds,
    say,
    say_inequality,
    say_items,
    say_table,
    worth,
)
from mipsolve.cli.explorer.session import Session
from mipsolve.cli.outputs import check_outputs
from mipsolve.core.errors import InputError
from mipsolve.core.feasibility import is_feasible
from mipsolve.core.problem import Problem, extend_point
from mipsolve.core.result import Result, Status
from mipsolve.formats.files import write_text
from mipsolve.formats.solutions.files import write_solution
from mipsolve.report import open_log
from mipsolve.report.notices import warn
from mipsolve.report.summary import result_facts, verdict
from mipsolve.report.text import SHOWN_AS_ZERO, counted, visible
from mipsolve.search.solve import VERDICTS
from mipsolve.simplex.outcome import Outcome
from mipsolve.solver import METHODS

SAVED = "solution", "model", "script"


def _best_by_name(session: Session) -> dict[str, float]:
    if session.run.values is None:
        raise InputError("there is no solution yet; try search, guess or finish")
    return dict(zip(session.model.column_names, session.run.values.tolist(), strict=False))


def _show_position(session: Session) -> None:
    position, problem, first = session.position, session.problem, session.positions[0].problem
    free = int((problem.integer & (problem.lower < problem.upper)).sum())
    inequalities = counted(len(position.inequalities), "Benders inequality", "Benders inequalities")
    cuts = counted(problem.rows - first.rows, "cut")
    say(f"{free:,} of {counted(int(problem.integer.sum()), 'integer column')} free, {cuts}, {inequalities}.")
    if moved := moved_bounds(session, (first.lower, first.upper), problem.lower, problem.upper):
        say_items("Bounds:", moved)
    if position.set_aside:
        least = worth(session, min(bound for _, bound in position.set_aside))
        say(f"Set aside for finish: {counted(len(position.set_aside), 'side')}, with the bound {least}.")
    for label, value in ("Cutoff", position.cutoff), ("Best solution", session.run.objective):
        say(f"{label}: {worth(session, value) if value < np.inf else 'none'}.")


def show(session: Session, words: list[str]) -> None:
    """The command `show`: print what the exploration has established."""
    if not words:
        _show_position(session)
        return
    columns, (lp, outcome), problem = read.columns(session, words), session.solve(), session.problem
    fields = {"Lower": problem.lower, "Upper": problem.upper, "Cost": session.model.cost}
    if outcome == Outcome.OPTIMAL:
        fields |= {"LP": lp.values(), "Reduced cost": session.model.sign * lp.reduced_costs()}
    if session.run.values is not None:
        fields["Best"] = session.run.values
    rows = [[session.model.column_names[j], *(brief(field[j]) for field in fields.values())] for j in columns]
    say_table(["Column", *fields], rows)


def show_solution(session: Session, words: list[str]) -> None:
    """Print the best solution."""
    nonzero = [(name, brief(value)) for name, value in _best_by_name(session).items() if abs(value) > SHOWN_AS_ZERO]
    say(f"The best solution is worth {worth(session, session.run.objective)}, with {len(nonzero):,} nonzero.")
    say_table(("Column", "Value"), nonzero[:MOST_SHOWN], len(nonzero) - MOST_SHOWN)


def show_inequalities(session: Session, words: list[str]) -> None:
    """Print the Benders inequalities that are kept."""
    for number, inequality in enumerate(session.position.inequalities, 1):
        say_inequality(session, f"B{number}", inequality)
    if not session.position.inequalities:
        say("There is no Benders inequality yet; lp and guess each give one.")


def show_history(session: Session, words: list[str]) -> None:
    """Print the steps so far."""
    for number, position in enumerate(session.positions[1:], 1):
        print(f"{number:>3}  {visible(position.step)}")
    if len(session.positions) == 1:
        say("No step has been taken.")


def undo(session: Session, words: list[str]) -> None:
    """The command `undo`: take steps back."""
    taken = len(session.positions) - 1
    steps = taken if words == ["all"] else read.count(words, 1)
    if not 0 < steps <= taken:
        raise InputError(f"there {'is' if taken == 1 else 'are'} {counted(taken, 'step')} to undo")
    say_items("Undone:", [session.positions.pop().step for _ in range(steps)], ";")


def _facts(session: Session, result: Result) -> dict[str, str]:
    """Deductions from the cutoff may have removed solutions beyond it, so nothing is proved about those."""
    position, status = session.position, verdict(result)
    if position.cutoff < np.inf and _least(session, result) > session.ceiling:
        status = f"no solution reaches the cutoff {worth(session, position.cutoff)}"
        result = replace(result, bound=None)
    return {"Status": status + " under your settings" * position.restricted, **result_facts(result)}


def _solve_part(session: Session, problem: Problem, method: str, seconds: float | None) -> Result:
    run, notices = session.run, open_log("none")
    fits = run.values is not None and is_feasible(problem, run.values)
    start, model = _best_by_name(session) if fits else None, session.narrowed_model(problem, with_rows=False)
    result = api.solve(model, start=start, listener=notices, method=method, time_limit=seconds)
    notices.finish(result)
    if result.values:
        run.offer(extend_point(session.model, np.array(list(result.values.values()))), method)
    return result


def _value(session: Session, result: Result) -> float:
    return np.inf if result.objective is None else session.model.sign * result.objective


def _least(session: Session, result: Result) -> float:
    """The result's bound, for the minimising problem."""
    if result.bound is None:
        return np.inf if result.status == Status.INFEASIBLE else -np.inf
    return session.model.sign * result.bound


def _joined(session: Session, first: Result, second: Result) -> Result:
    """The result for two parts of the problem together."""
    run, best = session.run, min(_value(session, first), _value(session, second))
    status = next((each.status for each in (first, second) if each.status not in VERDICTS), None)
    return replace(
        first,
        status=status or (Status.OPTIMAL if best < np.inf else Status.INFEASIBLE),
        objective=run.in_model_sense(best),
        bound=run.in_model_sense(min(_least(session, first), _least(session, second), best)),
        counts=dict(Counter(first.counts) + Counter(second.counts)),
        seconds={phase: spent + second.seconds.get(phase, 0.0) for phase, spent in first.seconds.items()},
    )


def finish(session: Session, words: list[str]) -> None:
    """The command `finish`: solve what is left."""
    method, run = words[0] if words else "branch", session.run
    if method not in METHODS:
        raise read.unknown("method", method, METHODS, f"the methods are {', '.join(METHODS)}")
    seconds = read.real(words[1]) if len(words) > 1 else None
    result = _solve_part(session, session.problem, method, seconds)
    for problem, bound in sorted(session.position.set_aside, key=lambda side: side[1]):
        if bound < min(_value(session, result), session.ceiling) and result.status in VERDICTS:
            left = None if seconds is None else max(0.0, seconds - result.seconds["solve"])
            other = _solve_part(session, problem, method, left)
        else:  # the best solution is as good as that side allows, or the solve has been stopped
            other = Result(Status.INFEASIBLE, method, bound=run.in_model_sense(bound))
        result = _joined(session, result, other)
    print(*(f"{label:<11} {text}" for label, text in _facts(session, result).items()), sep="\n")
    if result.status == Status.INTERRUPTED and not sys.stdin.isatty():
        raise KeyboardInterrupt


def save(session: Session, words: list[str]) -> None:
    """The command `save`: write to a file."""
    kind, path = words
    if kind not in SAVED:
        raise InputError(f"save takes one of {', '.join(SAVED)}, and then the file")
    check_outputs({"save": path}, [session.source])
    if kind == "solution":
        write_solution(path, session.model.sign * session.run.objective, _best_by_name(session))
    elif kind == "model":
        for text in api.write(session.narrowed_model(session.problem, with_rows=True), path):
            warn(text)
    else:
        write_text(path, (f"{position.step}\n" for position in session.positions[1:]))
    say(f"Saved the {kind} in {path}.")
