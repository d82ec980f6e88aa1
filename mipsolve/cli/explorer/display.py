"""Print bounds, inequalities and solutions in the model's names and sense."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mipsolve.cli.explorer.session import BendersInequality, Position, Session
from mipsolve.jit import Floats
from mipsolve.report.listing import LINE_WIDTH, listing
from mipsolve.report.text import SHOWN_AS_ZERO, counted, number, visible

MOST_SHOWN = 40
DIGITS = 6


def say(text: str) -> None:
    """Print a paragraph, wrapped."""
    lines = textwrap.wrap(visible(text), LINE_WIDTH, break_long_words=False, break_on_hyphens=False)
    print(*lines, sep="\n")


def say_items(opening: str, items: Sequence[str], joint: str = ",") -> None:
    """A list that wraps between its items."""
    shown = [item + joint for item in items[:MOST_SHOWN]]
    if len(items) > MOST_SHOWN:
        shown.append(f"... and {len(items) - MOST_SHOWN:,} more")
    elif shown:
        shown[-1] = items[-1]
    _flow(opening, shown)


def _flow(opening: str, pieces: Iterable[str]) -> None:
    line = visible(opening)
    for piece in map(visible, pieces):
        if len(line) + 1 + len(piece) > LINE_WIDTH:
            print(line)
            line = "   "
        line += f" {piece}"
    print(line)


def say_table(headings: Sequence[str], rows: Sequence[Sequence[str]], hidden: int = 0) -> None:
    """Print a table, and how many rows were left out."""
    if rows:
        print(*listing(headings, rows), sep="\n")
    if hidden > 0:
        print(f"... and {hidden:,} more; show takes names and patterns such as x*")


def brief(value: float) -> str:
    """A number to eight digits, with round-off shown as 0."""
    return number(0.0 if abs(value) < SHOWN_AS_ZERO else value, 8)


def worth(session: Session, objective: float) -> str:
    """A value of the minimising problem, in the model's sense."""
    return number(session.model.sign * objective)


def range_text(name: str, lower: float, upper: float) -> str:
    """A column's bounds as an equation or a double inequality."""
    return f"{name} = {number(lower)}" if lower == upper else f"{number(lower)} <= {name} <= {number(upper)}"


def moved_bounds(session: Session, before: tuple[Floats, Floats], lower: Floats, upper: Floats) -> list[str]:
    """The ranges of the columns whose bounds differ from those before."""
    moved = np.flatnonzero(((lower != before[0]) | (upper != before[1]))[: session.model.columns])
    return [range_text(session.model.column_names[j], lower[j], upper[j]) for j in moved]


def say_inequality(session: Session, label: str, inequality: BendersInequality) -> None:
    """Print a Benders inequality in the model's names."""
    sign, names = session.model.sign if inequality.feasible else 1.0, session.model.column_names
    used = np.flatnonzero(inequality.coefficient)
    terms = [
        f"{'-' if value < 0 else '+'} {number(abs(value), DIGITS)} {names[j]}"
        for j, value in zip(used[:MOST_SHOWN], sign * inequality.coefficient[used], strict=False)
    ]
    if len(used) > MOST_SHOWN:
        terms.append(f"+ {counted(len(used) - MOST_SHOWN, 'more term')}")
    if inequality.feasible:
        relation = "<=" if session.model.maximize else ">="
        _flow(f"{label}: objective {relation} {brief(sign * inequality.constant)}", terms)
    else:
        _flow(f"{label}:", [terms[0].removeprefix("+ "), *terms[1:], f"<= {brief(-inequality.constant)}"])


def with_inequality(session: Session, position: Position, inequality: BendersInequality | None) -> Position:
    """Show the inequality, and keep it if it is new."""
    if inequality is None:
        return position
    held = position.inequalities
    place = next((place for place, other in enumerate(held) if inequality.repeats(other)), len(held))
    say_inequality(session, f"B{place + 1}", inequality)
    return position if place < len(held) else replace(position, inequalities=(*held, inequality))


def offer(session: Session, values: Floats) -> bool:
    """Announce the point if it is the new best solution."""
    if better := session.run.offer(values, "explorer"):
        say(f"New best solution: {worth(session, session.run.objective)}.")
    return better
