"""Read the CPLEX LP format. The reader walks a position through the text, since a row may break anywhere."""

import math
import re
from fractions import Fraction
from typing import cast

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.constraints import Objective, Rank
from mipsolve.core.model import INFINITE, Arrow, Model
from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.draft import Draft
from mipsolve.formats.exact import Numbers, literal
from mipsolve.formats.functions import rank_of
from mipsolve.formats.lp import functions
from mipsolve.formats.lp.bulk import Entries, read_plain_objective, read_plain_rows
from mipsolve.formats.lp.columns import ColumnSections, keep_side
from mipsolve.formats.lp.cursor import Cursor, signed, value_of
from mipsolve.formats.lp.scenarios import ScenarioReader
from mipsolve.formats.names import unused_name
from mipsolve.formats.numbers import check_sides, parse_coefficient
from mipsolve.formats.source import LineError, Source, quote

_LP_SOLVE = "this is lp_solve's LP format, not CPLEX LP; have lp_solve write it as MPS (its option -wfmps)"
_PROBLEM_NAME = re.compile(r"^\\[ \t]*Problem name:[ \t]*(.*)", re.MULTILINE)


def read_lp(source: Source) -> Model:
    """The model in an LP file."""
    reader = _LpReader(source)
    try:
        return reader.read()
    except LineError as fault:
        raise source.error(reader.line(), fault) from None


class _LpReader(Cursor):
    def __init__(self, source: Source) -> None:
        # Gurobi marks the place of a piecewise-linear cost in the objective by `__pwl(x)`.
        marked = "__pwl(" in source.text and "\nPWLObj" in source.text
        super().__init__(re.sub(r"__pwl\((\S+)\)", r"0 \1", source.text) if marked else source.text)
        self.draft = Draft(source)
        self.entries = Entries()
        self.has_objective = False
        self.columns = ColumnSections(self, self.draft)
        self.scenarios: ScenarioReader | None = None

    def read(self) -> Model:
        if syntax.LP_SOLVE.match(self.text):
            raise LineError(_LP_SOLVE)
        headers = list(syntax.headers(self.text))
        if not headers or self.text[: headers[0].start()].strip():
            raise self.fault(0, "an LP file starts with Minimize or Maximize, not {}")
        for header, end in zip(headers, [header.start() for header in headers[1:]] + [len(self.text)], strict=True):
            self.position = header.start()
            if header.lastgroup == "end":
                self._check_after_end(header.end())
                break
            self._read_section(header, end)
        else:
            self.draft.warnings.add("End", "the file has no End line, so it may be cut short")
        return self._finish()

    def _check_after_end(self, position: int) -> None:
        if self.skip_blanks(position) < len(self.text):
            self.position = position
            self.draft.warnings.add("End", f"the text after End, from line {self.line()} on, is ignored")

    def _read_section(self, header: re.Match[str], end: int) -> None:
        start, draft = header.end(), self.draft
        if header.lastgroup == "scenario" and not self.scenarios:
            self._name_rows()
            self.scenarios = ScenarioReader(self, draft)
        if self.scenarios:
            self.scenarios.read_section(header, end)
            return
        match header.lastgroup:
            case "minimize" | "maximize":
                self._read_objectives(start, end)
                draft.maximize = header.lastgroup == "maximize"
            case "rows":
                self._read_rows(start + self.text.startswith(":", start), end)
            case "bounds":
                self.columns.read_bounds(start, end)
            case "general" | "binary" | "semi" | "semi_integer" as kind:
                self.columns.read_types(kind, start, end)
            case "sets":
                self.columns.read_sets(start, end)
            case "functions":
                functions.read_general_constraints(self, draft, start, end)
            case "curves":
                functions.read_sloped_curves(self, draft, start, end)
            case "costs":
                functions.read_costs(self, draft, start, end)
            case _:
                raise LineError(f"the section {quote(header[0].strip())} is not supported")

    def _read_objectives(self, start: int, end: int) -> None:
        if self.has_objective:
            raise LineError("a second objective: several are listed under one heading, 'Minimize multi-objectives'")
        self.has_objective, draft = True, self.draft
        if not (ranked := syntax.RANKED.match(self.text, start, end)):
            if label := syntax.LABEL.match(self.text, start, end):
                draft.objective_name, start = label[1], label.end()
            self._read_first_objective(start, end)
            return
        start = ranked.end()
        names: set[str] = set()
        while (start := self.skip_blanks(start)) < end:
            self.position = start
            label = self.expect(syntax.LABEL, start, end, "an objective such as cost: Priority=2 Weight=1")
            if label[1] in names:
                raise LineError(f"two objectives are called {quote(label[1])}")
            rank, start = self._read_rank(label.end(), end)
            stop = following.start() if (following := syntax.NEXT_LABEL.search(self.text, start, end)) else end
            if names:
                constant = self._read_terms(start, stop)
                draft.further_objectives.append(Objective(label[1], self._take_terms(), constant, rank))
            else:
                draft.objective_name, draft.rank = label[1], rank
                self._read_first_objective(start, stop)
            names.add(label[1])
            start = stop

    def _read_rank(self, start: int, end: int) -> tuple[Rank, int]:
        given = {"priority": 0.0, "weight": 1.0, "abstol": 0.0, "reltol": 0.0}
        while found := syntax.RANK.match(self.text, start, end):
            given[found[1].lower()], start = value_of(found[2]), found.end()
        return rank_of(*given.values()), start

    def _take_terms(self) -> dict[int, float]:
        """Remove the terms read since the last row from the entries, and add them up by column."""
        first = self.entries.starts[-1]
        terms: dict[int, float] = {}
        for column, value in zip(self.entries.columns[first:], self.entries.values[first:], strict=True):
            terms[column] = terms.get(column, 0.0) + value
        del self.entries.columns[first:], self.entries.values[first:]
        return terms

    def _read_first_objective(self, start: int, end: int) -> None:
        while start < end:
            stop = self.block_end(syntax.TERM_END, start, end)
            if self.draft.written or not read_plain_objective(self.text[start:stop], self.draft):
                self.draft.offset += self._read_terms(start, stop)
            if written := self.draft.written:
                written.offset += self._keep_terms(written.cost, start, stop)
            start = stop
        for column, value in self._take_terms().items():
            self.draft.cost[column] += value

    def _read_terms(self, start: int, end: int) -> float:
        """Append the terms of `text[start:end]` to the entries, and return the sum of its constants."""
        add_column, add_value = self.entries.columns.append, self.entries.values.append
        constant, start = 0.0, self.skip_blanks(start)
        for term in syntax.TERM.finditer(self.text, start, end):
            signs, number, name = term.groups()
            value = float(number) if number else 1.0
            if signs:
                if signs != "+ " and signs.count("-") % 2:
                    value = -value
            elif term.start() != start:
                raise self._explain_term(start, term)
            if not -INFINITE < value < INFINITE:
                self.position = term.start(2)
                parse_coefficient(number)
            if name:
                add_column(self.draft.column(name))
                add_value(value)
            elif number:
                constant += value
            else:
                raise self._explain_term(start, term)
        return constant

    def _keep_terms(self, terms: Numbers, start: int, end: int) -> Fraction:
        """As `_read_terms`, which has been through this text already, but in fractions."""
        constant = Fraction(0)
        for term in syntax.TERM.finditer(self.text, self.skip_blanks(start), end):
            signs, number, name = term.groups()
            value = literal(signed((signs or "") + (number or "1")))
            if name:
                column = self.draft.column(name)
                terms[column] = terms[column] + value if column in terms else value
            else:
                constant += value
        return constant

    def _explain_term(self, start: int, term: re.Match[str]) -> LineError:
        """Say why a term has no sign before it, or nothing in it."""
        signs, number, name = term.groups()
        position = term.start() if number or name else term.end()
        position = self.skip_blanks(position)
        before = self.text[max(start, position - 200) : position]
        previous = (before.split() or [""])[-1]
        symbol = self.text[position : position + 1]
        if symbol in ("[", "^"):
            return self.fault(position, "quadratic terms are not supported: mipsolve solves linear models only")
        if symbol == "*":
            return self.fault(position, "'*' is not allowed: write 2 x for 2 * x; quadratic terms are not supported")
        if symbol in (",", ".") and before[-1:].isdigit():
            return self.fault(position - len(previous), "{} is not a number")
        if signs:
            return self.fault(term.start(1), "a sign must be followed by a number or a name")
        if symbol == ":" or syntax.LABEL.match(self.text, position):
            return self.fault(position, "a row starts at {}, but a comparison or Subject To is missing before it")
        if previous.lstrip("+-").lower() in ("nan", "inf", "infinity"):
            return self.fault(position, f"the coefficient {quote(previous)} is infinite or not a number")
        if number or name:
            return self.fault(position, "expected a sign or a comparison before {}, after " + quote(previous))
        return self.fault(position, "unexpected {}" + (" outside Subject To" if symbol in "<>=" else ""))

    def _read_rows(self, start: int, end: int) -> None:
        while start < end:
            stop = self.block_end(syntax.STATEMENT_END, start, end)
            if not self.draft.written and read_plain_rows(self.text[start:stop], self.draft, self.entries):
                start = stop
            while start < stop:
                start = self._read_row(start, end)

    def _read_row(self, start: int, end: int) -> int:
        """Read one row, if any is left, and return where the next may start."""
        name = ""
        self.position = start
        if label := syntax.LABEL.match(self.text, start, end):
            name, start = label[1], label.end()
        elif self.skip_blanks(start) >= end:
            return end
        comparison = self._comparison(start, end)
        if kind := syntax.SET_KIND.match(self.text, comparison.start(), end):  # Xpress lists its sets among the rows
            self._read_terms(start, comparison.start())
            self.draft.add_set(name, int(kind[1])).weights.update(self._take_terms())
            return kind.end()
        lower, upper, stop = self._read_relation(name, start, comparison, end)
        if arrow := syntax.ARROW.match(self.text, stop, end):
            self._make_indicator(lower, upper, cast(Arrow, arrow[1]))
            lower, upper, stop = self._read_relation(name, arrow.end(), self._comparison(arrow.end(), end), end)
        if not syntax.ROW_ENDS.match(self.text, stop, end):
            raise self.fault(stop, "found {} after the right-hand side, which must be a single number")
        self.draft.add_row(name, lower, upper)
        self.entries.starts.append(len(self.entries.columns))
        return stop

    def _make_indicator(self, lower: float, upper: float, arrow: Arrow) -> None:
        if len(self.entries.columns) != self.entries.starts[-1] + 1 or self.entries.values.pop() != 1 or lower != upper:
            raise LineError(f"an indicator is written 'b = 1 {arrow} row' or 'b = 0 {arrow} row'")
        if self.draft.written:
            self.draft.written.rows[len(self.draft.row_names)].clear()
        self.draft.add_indicator(len(self.draft.row_names), self.entries.columns.pop(), lower, arrow, self.line())

    def _comparison(self, start: int, end: int) -> re.Match[str]:
        comparison = syntax.COMPARISON.search(self.text, start, end)
        if comparison is None:
            self._read_terms(start, end)
            raise self.fault(start, "the row at {} has no comparison (<=, >= or =)")
        return comparison

    def _read_relation(self, name: str, start: int, comparison: re.Match[str], end: int) -> tuple[float, float, int]:
        """Terms, comparison and number, perhaps after a number and comparison. Returns the sides and the end."""
        text = self.text
        lower, upper = -math.inf, math.inf
        direction = syntax.DIRECTION[comparison[0]]
        left = syntax.VALUE.match(text, start, end)
        sides = []  # each number, and whether the terms are above it (1), below it (-1) or equal to it (0)
        if left and self._opens_range(left, comparison, end):
            sides.append((left[0], -direction))
            start = comparison.end()
            comparison = self._comparison(start, end)
            if direction == 0 or direction != syntax.DIRECTION[comparison[0]]:
                raise self.fault(comparison.start(), "the two comparisons of a ranged row must both be <= or both >=")
            lower, upper = (value_of(left[0]), upper) if direction < 0 else (lower, value_of(left[0]))
        constant = self._read_terms(start, comparison.start())
        right = syntax.VALUE.match(text, comparison.end(), end)
        if right is None:
            raise self.fault(comparison.end(), "the right-hand side must be a number, not {}")
        if direction >= 0:
            lower = value_of(right[0])
        if direction <= 0:
            upper = value_of(right[0])
        check_sides(name or "the row", lower, upper)
        if written := self.draft.written:
            row = len(self.draft.row_names)
            moved = self._keep_terms(written.rows[row], start, comparison.start())
            for number, side in [*sides, (right[0], direction)]:
                keep_side(written.row_lower, written.row_upper, row, side, number, moved)
        if constant:
            message = f"a constant among the terms on line {self.line()} is moved to the right-hand side"
            self.draft.warnings.add("constant", message)
        return lower - constant, upper - constant, right.end()

    def _opens_range(self, left: re.Match[str], comparison: re.Match[str], end: int) -> bool:
        """Tell `3 <= 2 x <= 8` from `0 <= 2`, a row without terms."""
        if self.skip_blanks(left.end()) != comparison.start():
            return False
        right = syntax.VALUE.match(self.text, comparison.end(), end)
        if right and value_of(left[0]) == 0 and self.text[right.end() : right.end() + 80].lstrip(" \t")[:1] == "\n":
            return False
        second = syntax.COMPARISON.search(self.text, comparison.end(), end)
        if second and self.text.find(":", comparison.end(), second.start()) < 0:
            return True
        if right is None or not syntax.ROW_ENDS.match(self.text, right.end(), end):
            raise self.fault(comparison.end(), "the right-hand side must be a number; move the variables to the left")
        return False

    def _name_rows(self) -> None:
        """Give every row a name of its own, as basis files need."""
        names = self.draft.row_names
        taken = set(names)
        if len(taken) == len(names) and "" not in taken:
            return
        seen = set()
        for row, name in enumerate(names):
            if not name or name in seen:
                fresh = names[row] = unused_name(f"{name}_{row + 1}" if name else f"R{row + 1}", taken)
                if name:
                    message = f"the row name {quote(name)} is repeated; the later row is called {quote(fresh)}"
                    self.draft.warnings.add("repeated", message)
            seen.add(name)

    def _finish(self) -> Model:
        draft = self.draft
        if title := _PROBLEM_NAME.search(draft.source.text, 0, 10_000):
            draft.name = title[1].strip()
        self.columns.apply_types()
        self._name_rows()
        parts = (
            np.frombuffer(self.entries.values),
            np.asarray(self.entries.columns),
            np.array(self.entries.starts, np.int32),
        )
        matrix = csr_array(parts, shape=(len(draft.row_names), len(draft.cost))).tocsc()
        unused = (np.diff(matrix.indptr) == 0) & (np.array(draft.cost) == 0)
        unused[list(draft.columns_outside_rows())] = False
        declared = [column for column in self.columns.declared_only if unused[column]]
        draft.warn_of_columns(declared, "variable", "appears only in a General, Binary or Semi-continuous section")
        return draft.finish(matrix)
