"""The table of commands, and carrying out one line."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mipsolve.cli.explorer import narrowing, records, relaxing, studying
from mipsolve.cli.explorer import words as read
from mipsolve.cli.explorer.display import say
from mipsolve.cli.explorer.session import Session
from mipsolve.core.errors import InputError
from mipsolve.jit import runtime
from mipsolve.report.notices import CompileLine
from mipsolve.solver import METHODS, MOST_INTERPRETED_SECONDS, SMALL_NONZEROS


class Command(NamedTuple):
    """One command of the explorer, with its help."""

    action: Callable[[Session, list[str]], None]
    arguments: str  # those in brackets may be left out, and "..." allows any number
    summary: str
    details: str = ""
    choices: tuple[str, ...] = ()  # for its first argument

    def accepts(self, count: int) -> bool:
        forms = self.arguments.split()
        most = math.inf if "..." in self.arguments else len(forms)
        return sum(not form.startswith("[") for form in forms) <= count <= most


def _help(session: Session, words: list[str]) -> None:
    if words:
        name = _full_name(words[0])
        command = COMMANDS[name]
        print(f"{name} {command.arguments}".rstrip())
        say(f"{command.summary}. {command.details}")
        return
    for name, command in COMMANDS.items():
        print(f"  {name + ' ' + command.arguments:<32} {command.summary}")
    say("Tab completes commands and names. A name may be a pattern with * and ?, or stand in double quotes.")


def _quit(session: Session, words: list[str]) -> None:
    raise EOFError


COMMANDS = {
    "lp": Command(
        relaxing.solve_lp, "", "Solve the LP", "Lists the fractional columns and keeps its Benders inequality."
    ),
    "penalties": Command(
        relaxing.show_penalties, "[NAME...]", "Show the least that each decision costs", "The heaviest come first."
    ),
    "preferred": Command(
        narrowing.show_preferred,
        "",
        "Show preferred inequalities and the degree",
        "Each line lists choices of which at least one must hold. Degree 1 moves a bound, and 2 is an implication.",
    ),
    "reduce": Command(
        narrowing.reduce, "", "Tighten the integer columns' bounds", "Uses the rows, the cutoff and the inequalities."
    ),
    "probe": Command(
        narrowing.run_probes,
        "[NAME...]",
        "Try each value, and drop one that fails",
        "With names, shows what each value implies. Without, probes all zero-one columns until no more are fixed.",
    ),
    "cuts": Command(relaxing.cut, "[ROUNDS]", "Add Gomory-Johnson cuts to the LP", "Those that go slack are dropped."),
    "fix": Command(narrowing.fix, "NAME=VALUE...", "Fix or bound columns", "Example: fix X=1 Y<=3 Z>=2"),
    "guess": Command(
        relaxing.guess,
        "[NAME=VALUE...]",
        "Try values, and see their Benders inequality",
        "Solves the LP with these values and keeps only the inequality. Without values, guesses the rounded LP."
        " guess low sets the columns that are negative in the last inequality to their lower bounds, and guess high"
        " sets the positive ones to their upper bounds.",
    ),
    "cutoff": Command(
        narrowing.set_cutoff,
        "VALUE",
        "Keep only solutions at least this good",
        "The value may be the word best.",
        ("best",),
    ),
    "search": Command(
        relaxing.search,
        "[DEPTH]",
        "Search locally for a solution",
        "Starts at the last guess or the rounded LP. At depth 2, tries all pairs of moves if single ones fail.",
        ("1", "2"),
    ),
    "propagate": Command(
        relaxing.propagate_by_hand,
        "",
        "Fix the column that is dearest to move",
        "It stays where the LP has it. The other side is set aside with its bound, and finish comes back to it.",
    ),
    "combine": Command(
        studying.combine,
        "[ROW] [WEIGHT] [ROW...]",
        "Add up rows, and reduce by the sum",
        "Example: combine r1 7 r3. Rows count in their <= form; cutoff and B1, B2 and so on are rows too."
        " Without rows, searches all pairs.",
    ),
    "pivots": Command(
        studying.pivot, "[COUNT]", "Take all-integer zero-one pivots", "Each gives a bound, and an inequality to keep."
    ),
    "decompose": Command(
        studying.decompose,
        "HOW [ROUNDS]",
        "Bracket the LP of simple plant location",
        "HOW is prices, for Dantzig and Wolfe's decomposition, or reverse, for reverse partitioning.",
        tuple(studying.DECOMPOSITIONS),
    ),
    "triangular": Command(
        studying.start_triangular,
        "[NAME...]",
        "Start the LP from a plan's triangular basis",
        "For simple plant location. The plan opens the plants named, or those of the best solution.",
    ),
    "finish": Command(
        records.finish,
        "[METHOD] [SECONDS]",
        "Solve what is left",
        f"The methods are {', '.join(METHODS)}. Ctrl-C stops it and keeps the best solution.",
        tuple(METHODS),
    ),
    "show": Command(records.show, "[NAME...]", "Show where things stand, or some columns"),
    "solution": Command(records.show_solution, "", "Show the best solution"),
    "inequalities": Command(records.show_inequalities, "", "List the Benders inequalities"),
    "history": Command(records.show_history, "", "List the steps that undo can take back"),
    "undo": Command(records.undo, "[STEPS]", "Take back steps, or all", "The best solution stays.", ("all",)),
    "save": Command(
        records.save,
        "WHAT FILE",
        "Save the solution, the model or the script",
        "The model has the present bounds, cuts and cutoff. The script repeats the steps.",
        records.SAVED,
    ),
    "help": Command(_help, "[COMMAND]", "List the commands, or explain one"),
    "quit": Command(_quit, "", "Leave; so does Ctrl-D"),
}
ALIASES = {"exit": "quit", "?": "help"}


def _full_name(word: str) -> str:
    name = ALIASES.get(word.lower(), word.lower())
    if name not in COMMANDS:
        raise read.unknown("command", word, COMMANDS, "help lists them")
    return name


@contextlib.contextmanager
def _interruptible(session: Session, line: str) -> Iterator[None]:
    compile_line = CompileLine()

    def compiling(done: int, total: int) -> None:
        session.check_interrupt()
        compile_line.show(done, total)

    interpreted = MOST_INTERPRETED_SECONDS if session.model.matrix.nnz <= SMALL_NONZEROS else 0.0
    watching, policy = session.begin(line).watching(), runtime.policy(interpreted, compiling)
    with watching, policy, contextlib.closing(compile_line), np.errstate(all="ignore"):
        yield


def carry_out(session: Session, line: str) -> None:
    """Raises InputError for a mistake, KeyboardInterrupt after Ctrl-C, and EOFError to leave."""
    first, *words = read.split(line)
    name = _full_name(first)
    command = COMMANDS[name]
    if not command.accepts(len(words)):
        raise InputError(f"usage: {name} {command.arguments}".rstrip())
    with _interruptible(session, line):
        command.action(session, words)
