"""Read the segments of an NL file, and make sure that none is missing: a damaged file must not pass for a model."""

import math
from array import array
from collections.abc import Callable

from mipsolve.formats.nl.cursors import Cursor
from mipsolve.formats.nl.expressions import Form, NotLinear, read_form
from mipsolve.formats.nl.header import Header
from mipsolve.formats.source import LineError, quote

OF_COLUMNS, OF_ROWS, OF_OBJECTIVES, OF_PROBLEM = range(4)  # what a suffix is of
REAL = 4  # added to that, for a suffix of real numbers
LINEAR_ONLY = "mipsolve solves only linear models"


class Segments:
    """All that the file holds. The names are for messages."""

    def __init__(self, cursor: Cursor, header: Header, row_names: list[str], objective_names: list[str]) -> None:
        self.bounds: list[tuple[float, float]] = []
        self.sides: list[tuple[float, float]] = []
        self.constants = [0.0] * header.rows
        self.entry_rows, self.entry_columns, self.entries = array("i"), array("i"), array("d")
        self.objectives = [Form() for _ in range(header.objectives)]
        self.maximize = [False] * header.objectives
        self.start: dict[int, float] = {}
        self.suffixes: dict[tuple[int, str], dict[int, float]] = {}
        self._cursor, self._header, self._row_names, self._objective_names = cursor, header, row_names, objective_names
        self._defined: dict[int, Form] = {}
        self._seen: set[tuple[str, int | None]] = set()
        self._entry_counts = {"J": 0, "G": 0}

    def read(self) -> None:
        """Raises `LineError`."""
        readers: dict[str, Callable[[], object]] = {
            "C": self._row_expression,
            "J": self._row_entries,
            "O": self._objective_expression,
            "G": self._costs,
            "V": self._defined_variable,
            "b": self._column_bounds,
            "r": self._row_sides,
            "x": self._start,
            "d": lambda: self._cursor.pairs(self._cursor.count(), "constraint", self._header.rows),  # unused duals
            "k": self._column_counts,
            "S": self._suffix,
            "F": lambda: (*(self._cursor.integer() for _ in range(3)), self._cursor.name()),  # only a call is refused
            "L": self._logical_row,
        }
        while not self._cursor.at_end():
            if (letter := self._cursor.letter()) not in readers:
                raise LineError(f"a segment cannot start with {quote(letter)}")
            readers[letter]()
        if lack := self._missing():
            raise LineError(f"the file is cut short (truncated) or damaged: {lack}")

    def _missing(self) -> str | None:
        header = self._header
        for letter, count in ("C", header.rows), ("O", header.objectives), ("L", header.logical_rows):
            for index in range(count):
                if (letter, index) not in self._seen:
                    return f"it has no segment {letter}{index}"
        for letter, count, what in ("b", header.columns, "variables"), ("r", header.rows, "constraints"):
            if count and (letter, None) not in self._seen:
                return f"it has no segment {letter}, with the bounds of the {what}"
        for letter, count in ("J", header.row_entries), ("G", header.cost_entries):
            if self._entry_counts[letter] != count:
                return f"its {letter} segments have {self._entry_counts[letter]} entries, but its header says {count}"
        return None

    def _once(self, letter: str, index: int | None = None) -> None:
        if (letter, index) in self._seen:
            raise LineError(f"the segment {letter}{'' if index is None else index} appears twice")
        self._seen.add((letter, index))

    def _form(self, owner: str) -> Form:
        try:
            form = read_form(self._cursor, self._header.columns, self._defined)
        except NotLinear as term:
            raise LineError(f"{owner} is nonlinear: it has {term}, and {LINEAR_ONLY}") from None
        if not math.isfinite(form.constant + sum(form.terms.values())):
            raise LineError(f"{owner} has an infinite number")
        return form

    def _terms(self, letter: str) -> dict[int, float]:
        terms = self._cursor.pairs(self._cursor.count(), "variable", self._header.columns)
        self._entry_counts[letter] += len(terms)
        return terms

    def _add_to_row(self, row: int, terms: dict[int, float]) -> None:
        self.entry_rows.extend([row] * len(terms))
        self.entry_columns.extend(terms)
        self.entries.extend(terms.values())

    def _row_expression(self) -> None:
        self._once("C", row := self._cursor.index("constraint", self._header.rows))
        form = self._form(f"constraint {self._row_names[row]}")
        self.constants[row] = form.constant
        self._add_to_row(row, form.terms)

    def _row_entries(self) -> None:
        self._once("J", row := self._cursor.index("constraint", self._header.rows))
        self._add_to_row(row, self._terms("J"))

    def _objective_expression(self) -> None:
        self._once("O", index := self._cursor.index("objective", self._header.objectives))
        if (sense := self._cursor.integer()) not in (0, 1):
            raise LineError(f"an objective's sense is 0 or 1, not {sense}")
        self.maximize[index] = bool(sense)
        self.objectives[index].add(self._form(f"objective {self._objective_names[index]}"))

    def _costs(self) -> None:
        self._once("G", index := self._cursor.index("objective", self._header.objectives))
        self.objectives[index].add(Form(0.0, self._terms("G")))

    def _defined_variable(self) -> None:
        index, count, _ = self._cursor.integer(), self._cursor.count(), self._cursor.integer()
        if index < self._header.columns:
            raise LineError(f"variable {index} cannot be a defined variable")
        self._once("V", index)
        linear = Form(0.0, self._cursor.pairs(count, "variable", self._header.columns))
        self._defined[index] = linear.add(self._form(f"the defined variable V{index}"))

    def _limits(self, row: str | None = None) -> tuple[float, float]:
        cursor = self._cursor
        match cursor.letter():
            case "0":
                return cursor.real(), cursor.real()
            case "1":
                return -math.inf, cursor.real()
            case "2":
                return cursor.real(), math.inf
            case "3":
                return -math.inf, math.inf
            case "4":
                return (value := cursor.real()), value
            case "5" if row:
                raise LineError(f"constraint {row} is a complementarity condition, and {LINEAR_ONLY}")
            case other:
                raise LineError(f"a bound's type is a digit from 0 to 4, not {quote(other)}")

    def _column_bounds(self) -> None:
        self._once("b")
        self.bounds = [self._limits() for _ in range(self._header.columns)]

    def _row_sides(self) -> None:
        self._once("r")
        self.sides = [self._limits(name) for name in self._row_names]

    def _start(self) -> None:
        self.start |= self._cursor.pairs(self._cursor.count(), "variable", self._header.columns)

    def _column_counts(self) -> None:
        """They let a reader in C place the entries at once. The J segments say the same."""
        for _ in range(self._cursor.count()):
            self._cursor.record()
            self._cursor.count()

    def _suffix(self) -> None:
        kind, count, name = self._cursor.count(), self._cursor.count(), self._cursor.name()
        header, owner = self._header, kind % REAL
        what = ("variable", header.columns), ("constraint", header.rows), ("objective", header.objectives), ("item", 1)
        self.suffixes[owner, name] = self._cursor.pairs(count, *what[owner], whole=not kind & REAL)

    def _logical_row(self) -> None:
        raise LineError(f"L{self._cursor.integer()} is a logical constraint, and {LINEAR_ONLY}")
