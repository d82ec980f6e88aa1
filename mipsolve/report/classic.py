"""The classic log: a fixed-width listing in the manner of MFOR and MIPBA."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TextIO

import numpy as np

from mipsolve import __version__, events
from mipsolve.core.model import Model
from mipsolve.core.result import Result
from mipsolve.methods.continuous import Priced
from mipsolve.methods.mipba import events as mipba
from mipsolve.penalty.table import RootPenalties
from mipsolve.report.console import open_console
from mipsolve.report.listing import fixed, listing, padded
from mipsolve.report.notices import Notices
from mipsolve.report.penalties import root_lines
from mipsolve.report.summary import verdict
from mipsolve.report.text import number, percent, visible
from mipsolve.report.views import VIEWS

Lines = Iterator[str]
MARGIN = 10
NAME_WIDTH = 22
FIELD = 16
NODES_PER_HEADING = 40
NODE_HEADING = f"{'NODE':>7}{'FROM':>8}{'DEPTH':>6}  {'DECISION':<17}{'BOUND':>13}  OUTCOME"


def _fields(*cells: str) -> str:
    return "".join(cell.rjust(FIELD) for cell in cells)


def _figure(label: str, value: object) -> str:
    return f"{label:<{MARGIN + NAME_WIDTH}}{value!s:>{FIELD}}"


def _named(name: str, *cells: str) -> str:
    return padded(" " * MARGIN + name, MARGIN + NAME_WIDTH) + _fields(*cells)


def _mode(mode: int) -> str:
    return f"NQQ = {mode}".ljust(MARGIN)


def _size(rows: int, columns: int, integers: int, nonzeros: int) -> str:
    return f"{rows} ROWS, {columns} COLUMNS ({integers} INTEGER), {nonzeros} MATRIX ENTRIES"


class ClassicLog(Notices):
    """The log of `--log classic`."""

    traces = True
    model: Model

    def __init__(self, stream: TextIO, source: str) -> None:
        super().__init__(stream, source)
        self._priced: Priced | None = None
        self._nodes_under_heading = 0
        self._shows_root_penalties = True
        self._views: dict[type, Callable[[Any], Lines]] = {
            events.Started: self._started,
            events.Presolved: self._presolved,
            events.Relaxed: self._relaxed,
            events.Note: self._note,
            events.NewSolution: self._new_solution,
            events.NodeVisited: self._node,
            RootPenalties: self._root_penalties,
            mipba.BoundingBegan: self._bounding_began,
            mipba.ModeSolved: self._mode_solved,
            mipba.ModeTables: self._mode_tables,
            mipba.LevelForced: self._level_forced,
        }

    def show(self, event: events.Event) -> None:
        if isinstance(event, Priced):
            self._priced = event
        elif view := self._views.get(type(event)):
            self._print(view(event))
        elif ordinary := VIEWS.get(type(event).__name__):
            for line in ordinary(event):
                open_console(self.stream).print(line)

    def _print(self, lines: Iterable[str]) -> None:
        self.stream.write("".join(f"{line.rstrip()}\n" for line in lines))

    def _started(self, event: events.Started) -> Lines:
        model = self.model = event.model
        self._shows_root_penalties = event.options.method != "mipba"  # which prints its own
        yield f"MIPSOLVE {__version__}, METHOD {event.options.method.upper()}"
        yield ""
        goal = "MAXIMIZE" if model.maximize else "MINIMIZE"
        yield visible(f"PROBLEM   {model.name or self.source}, {goal} {model.objective_name}")
        yield "SIZE      " + _size(model.rows, model.columns, int(model.integer.sum()), model.matrix.nnz)

    def _presolved(self, event: events.Presolved) -> Lines:
        self._nodes_under_heading = 0
        yield "REDUCED   " + _size(event.rows, event.columns, event.integers, event.nonzeros)

    def _relaxed(self, event: events.Relaxed) -> Lines:
        yield ""
        when = f"   AT ITERATION {event.iterations}" + ", AS REDUCED" * self.presolved
        yield _figure("CONTINUOUS SOLUTION", fixed(event.objective)) + when

    def _note(self, event: events.Note) -> Lines:
        yield visible(event.text)

    def _new_solution(self, event: events.NewSolution) -> Lines:
        if not self.model.is_continuous:
            yield _figure("INTEGER SOLUTION", fixed(event.objective)) + f"   BY {visible(event.source).upper()}"

    def _root_penalties(self, event: RootPenalties) -> Lines:
        if self._shows_root_penalties:
            shown = f"{len(event.table.variables)} OF {event.count}"
            yield from ("", f"PENALTIES AT THE CONTINUOUS SOLUTION {fixed(event.table.objective)}, AS READ ({shown})")
            heading, *rows = root_lines(event.table)
            yield from (heading.upper(), *rows)

    def _node(self, node: events.NodeVisited) -> Lines:
        if self._nodes_under_heading % NODES_PER_HEADING == 0:
            yield from ("", NODE_HEADING)
        self._nodes_under_heading += 1
        start = f"{node.number:>7}{node.parent or '-':>8}{node.depth:>6}  "
        outcome = f"BRANCHED {node.direction}" if node.variable else node.outcome
        bound = fixed(node.bound, 12, -self.model.sign)
        yield f"{padded(start + (node.decision or 'ROOT'), len(start) + 17)}{bound:>13}  {outcome.upper()}"
        if node.variable:
            down, up = (fixed(penalty, 10, -1) for penalty in node.penalties)
            choice = padded(f"{'':{len(start)}}ON {node.variable} = {fixed(node.value, 10)}", len(start) + 24)
            yield f"{choice} DOWN {down:>10}  UP {up:>10}"

    def _bounding_began(self, event: mipba.BoundingBegan) -> Lines:
        yield from ("", f"{f'NI = {event.count}':<{MARGIN + NAME_WIDTH}}NSTART = {int(event.restarted)}")

    def _mode_solved(self, event: mipba.ModeSolved) -> Lines:
        label = f"{_mode(event.mode)}{'FREE' if event.mode == mipba.FREE else 'FORCED'} SOLUTION"
        value = "INFEASIBLE" if event.objective is None else fixed(event.objective)
        yield from ("", f"{_figure(label, value)}   ITERATIONS {event.iterations}")

    def _mode_tables(self, event: mipba.ModeTables) -> Lines:
        names = [self.model.column_names[column] for column in event.columns]
        if not names:
            return
        yield ""
        yield from (_named(name, f"{abs(level):.3f}") for name, level in zip(names, event.levels, strict=True))
        for headings, sides, safe_side, infinite in (
            (("ZERP", "ONEP"), event.penalties, -1.0, "EXCLUDED"),
            (("ACZER", "ACONE"), event.bounds, -self.model.sign, "INFEASIBLE"),
        ):
            yield from ("", f"{_mode(event.mode)}{'VARIABLE':<{NAME_WIDTH}}{_fields(*headings)}")
            for name, pair in zip(names, sides.T, strict=True):
                yield _named(name, *(infinite if np.isinf(cell) else fixed(cell, 14, safe_side) for cell in pair))
        if event.mode != mipba.FREE:
            yield from ("", _figure(f"{_mode(event.mode)}MAXMIN", fixed(event.maxmin, 14, -1)))

    def _level_forced(self, event: mipba.LevelForced) -> Lines:
        """The paper forces a variable to 1 by setting its slack to zero, and calls the slack of X3 S3."""
        name = visible(self.model.column_names[event.column])
        if not event.level:
            message = f"{name} SET TO ZERO"
        elif re.fullmatch(r"X\d+", name) and f"S{name[1:]}" not in self.model.column_names:
            message = f"S{name[1:]} SET TO ZERO ({name} = 1)"
        else:
            message = f"SLACK OF {name} SET TO ZERO ({name} = 1)"
        yield from ("", _mode(event.mode) + message)

    def conclude(self, result: Result) -> None:
        self._print(_summary(result))
        if self._priced and result.values:
            self._print(_final_listing(self.model, self._priced))


def _summary(result: Result) -> Lines:
    yield from ("", verdict(result).upper())
    if result.objective is not None:
        yield _figure("OBJECTIVE", number(result.objective))
    if result.bound is not None:
        yield _figure("BOUND", number(result.bound)) + ("" if result.gap is None else f"   GAP {percent(result.gap)}")
    for name, count in result.counts.items():
        if count or name == "iterations":
            yield _figure(name.replace("_", " ").upper(), count)
    yield _figure("SECONDS", f"{result.seconds.get('solve', 0.0):.2f}")


def _final_listing(model: Model, priced: Priced) -> Lines:
    values = priced.values[: model.columns]
    if priced.duals is None:
        yield from ("", "NO PRICES: THE LP LEFT BY THE INTEGER DECISIONS WAS NOT SOLVED")
    elif not model.is_continuous:
        yield from ("", "PRICES ARE THOSE OF THE LP WITH THE INTEGER DECISIONS FIXED")
    columns = model.column_names, values, model.cost, model.lower, model.upper, priced.reduced_costs
    rows = model.row_names, model.matrix @ values, model.row_lower, model.row_upper, priced.duals
    for headings, (names, *figures) in (
        (["COLUMN", "LEVEL", "COST", "LOWER", "UPPER", "REDUCED COST"], columns),
        (["ROW", "ACTIVITY", "LOWER", "UPPER", "DUAL"], rows),
    ):
        cells = [[name, *("-" if each is None else fixed(each[k]) for each in figures)] for k, name in enumerate(names)]
        yield from ("", *listing(headings, cells))
