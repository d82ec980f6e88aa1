"""Read fixed and free MPS."""

import math
import re
from array import array
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np
from scipy.sparse import csc_array

from mipsolve.errors import InputError
from mipsolve.formats.draft import Draft, SetDraft
from mipsolve.formats.mps_bounds import Bounds
from mipsolve.formats.mps_layout import UNSUPPORTED, Section, fixed_fields, sections
from mipsolve.formats.numbers import EXACT_RANGE_WIDTH, check_sides, number_or_none, parse_bound, parse_coefficient
from mipsolve.formats.source import LineError, Source, quote
from mipsolve.model import INFINITE, Model

Records = Iterator[list[str]]

_OBJECTIVE = -1
_DROPPED = -2  # an N row other than the objective
_SIDES = {"L": (-math.inf, 0.0), "G": (0.0, math.inf), "E": (0.0, 0.0)}
_MAXIMIZE = {sense + ending: sense == "MAX" for sense in ("MIN", "MAX") for ending in ("", "IMIZE", "IMISE", "IMUM")}
_SENSE_COMMENT = re.compile(r"^\*[ \t]*SENSE:[ \t]*Maximi[sz]e", re.IGNORECASE | re.MULTILINE)


def read_mps(source: Source) -> Model:
    """Try free format and then fixed. If both fail, the attempt that got further knows the real fault."""
    failures: list[tuple[int, str]] = []
    for split in (str.split, fixed_fields):
        reader = _Reader(source, split)
        try:
            return reader.read()
        except LineError as fault:
            failures.append((reader.line, str(fault)))
    raise source.error(*max(failures, key=lambda failure: failure[0]))


class _Reader:
    def __init__(self, source: Source, split: Callable[[str], list[str]]) -> None:
        self.source = source
        self.split = split
        self.line = 0
        self.draft = Draft(source)
        self.bounds = Bounds(self.draft)
        self.rows: dict[str, int] = {}
        self.row_types: list[str] = []
        self.objective: str | None = None
        self.sense_given = False
        self.starts = array("q")
        self.entry_rows = array("i")
        self.entry_values = array("d")
        self.marked_integer = False
        self.marked_set: SetDraft | None = None
        self.right_sides: dict[int, float] = {}
        self.ranges: dict[int, float | Fraction] = {}
        self.first_set: dict[str, str] = {}
        self.current_set: dict[str, str] = {}

    def read(self) -> Model:
        ended = False
        for section in sections(self.source):
            self.line = section.line
            if section.keyword in UNSUPPORTED:
                cause = f"{section.keyword} holds {UNSUPPORTED[section.keyword]}, which is not supported"
                raise self.source.error(self.line, f"{cause}: mipsolve solves linear models only")
            if ended and section.keyword in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "INDICATORS"):
                self.draft.warnings.add(
                    "after ENDATA", f"{section.keyword} on line {self.line} follows ENDATA: ignored"
                )
            ended = ended or section.keyword == "ENDATA"
            if not ended:
                self._read_section(section)
        if not ended:
            raise self._cut_short()
        return self._finish()

    def _cut_short(self) -> InputError:
        return self.source.error(self.source.last_line, "the file ends without ENDATA, so it may be cut short")

    def _read_section(self, section: Section) -> None:
        records = self._records(section)
        match section.keyword:
            case "" | "NAME":
                self._read_name(section, records)
            case "OBJSENSE" | "OBJSEN":
                self._read_sense(self._only_word(section))
            case "OBJNAME":
                self._read_objective_name(self._only_word(section))
            case "ROWS" | "LAZYCONS" | "USERCUTS":
                self._read_rows(records)
            case "COLUMNS":
                self._read_columns(records)
            case "RHS":
                self._read_right_sides(records)
            case "RANGES":
                self._read_ranges(records)
            case "BOUNDS":
                self._read_bounds(records)
            case "SOS":
                self._read_sets(records)
            case "INDICATORS":
                self._read_indicators(records)
            case _ if section.start > len(self.source.text):
                raise self._cut_short()
            case _:
                raise LineError(f"unknown section {quote(section.keyword)}")

    def _records(self, section: Section, split: Callable[[str], list[str]] | None = None) -> Records:
        split = split or self.split
        for block in self.source.blocks(section.start, section.end):
            for line in block:
                self.line += 1
                if line and line[0] != "*" and (fields := split(line)):
                    yield self._without_comment(fields) if "$" in line else fields

    def _without_comment(self, fields: list[str]) -> list[str]:
        for place in range(2, len(fields)):
            field = fields[place]
            if field[0] == "$" and field not in self.rows and field not in self.draft.columns:
                return fields[:place]
        return fields

    def _read_name(self, section: Section, records: Records) -> None:
        self.draft.name = re.sub(r"(^|\s+)FREE$", "", section.argument) or self.draft.name
        for fields in records:
            raise LineError(f"expected a section header such as ROWS in column 1, found {quote(' '.join(fields))}")

    def _only_word(self, section: Section) -> str:
        lines = [section.argument] * bool(section.argument) + [" ".join(f) for f in self._records(section, str.split)]
        if len(lines) != 1:
            self.line = section.line
            raise LineError(f"{section.keyword} takes one word, on its own line or the next")
        return lines[0]

    def _read_sense(self, word: str) -> None:
        if word.upper() not in _MAXIMIZE:
            raise LineError(f"OBJSENSE must be MAX or MIN, not {quote(word)}")
        if self.sense_given and self.draft.maximize != _MAXIMIZE[word.upper()]:
            raise LineError("OBJSENSE is given twice, as MAX and as MIN")
        self.draft.maximize = _MAXIMIZE[word.upper()]
        self.sense_given = True

    def _read_objective_name(self, name: str) -> None:
        if self.objective not in (None, name):
            raise LineError("OBJNAME must come once, before ROWS")
        self.objective = name

    def _read_rows(self, records: Records) -> None:
        for fields in records:
            kind = fields[0].upper()
            if kind == "N" and len(fields) == 6:
                raise LineError("an N row with priority, weight and tolerances: multi-objective is not supported")
            if len(fields) != 2 or (kind not in _SIDES and kind != "N"):
                raise LineError(f"expected a row type (N, L, G or E) and a name, found {quote(' '.join(fields))}")
            name = fields[1]
            if name in self.rows:
                raise LineError(f"duplicate row: {quote(name)} is declared twice")
            if kind == "N":
                self.objective = self.objective or name
                self.rows[name] = _OBJECTIVE if name == self.objective else _DROPPED
            else:
                self.rows[name] = len(self.row_types)
                self.row_types.append(kind)
                self.draft.add_row(name, *_SIDES[kind])

    def _row(self, name: str) -> int:
        if name not in self.rows:
            raise LineError(f"row {quote(name)} is not declared in ROWS")
        return self.rows[name]

    def _read_columns(self, records: Records) -> None:
        """The hot loop of the reader, which is why it looks up rows and converts numbers in line."""
        rows, cost = self.rows, self.draft.cost
        add_row, add_value = self.entry_rows.append, self.entry_values.append
        last_column = [-1] * (len(self.row_types) + 2)  # the two at the end serve _DROPPED and _OBJECTIVE
        name, column = "", -1
        for fields in records:
            count = len(fields)
            if (count != 3 and count != 5) or fields[1] not in rows:
                self._read_marker(fields)
                continue
            if fields[0] != name:
                name = fields[0]
                column = self._start_column(name)
            for place in (1,) if count == 3 else (1, 3):
                text = fields[place + 1]
                try:
                    row, value = rows[fields[place]], float(text)
                except (KeyError, ValueError):
                    row, value = self._row(fields[place]), parse_coefficient(text)
                if not -INFINITE < value < INFINITE or "_" in text:
                    parse_coefficient(text)
                if last_column[row] == column and row != _DROPPED:
                    raise LineError(f"duplicate entry: column {quote(name)} is in row {quote(fields[place])} twice")
                last_column[row] = column
                if row >= 0:
                    add_row(row)
                    add_value(value)
                elif row == _OBJECTIVE:
                    cost[column] = value

    def _start_column(self, name: str) -> int:
        if name in self.draft.columns:
            raise LineError(f"column {quote(name)} appears twice: its entries must be together, before its bounds")
        if len(self.starts) < len(self.draft.cost):
            raise LineError("COLUMNS must come before BOUNDS and SOS")
        self.starts.append(len(self.entry_rows))
        column = self.draft.add_column(name, self.marked_integer)
        if self.marked_set:
            self.marked_set.add(name, column, None)
        return column

    def _read_marker(self, fields: list[str]) -> None:
        """Any line of COLUMNS that is not a list of entries comes here."""
        words = [field.upper().strip("'\"") for field in fields]
        if len(fields) not in (2, 3, 4) or words[-2] != "MARKER" or number_or_none(words[-1]) is not None:
            if len(fields) in (3, 5):
                self._row(fields[1])
            raise LineError(f"expected a column and one or two pairs of row and value, found {quote(' '.join(fields))}")
        if words[-1] in ("INTORG", "INTEND"):
            self.marked_integer = words[-1] == "INTORG"
        elif words[-1] == "SOSORG":
            self.marked_set = self.draft.add_set(fields[-3] if len(fields) > 2 else None, 2 if words[0] == "S2" else 1)
        elif words[-1] == "SOSEND":
            self.marked_set = None
        else:
            raise LineError(f"unknown marker {quote(fields[-1])}")

    def _in_first_set(self, keyword: str, name: str) -> bool:
        """A line without a set name continues the set of the line before."""
        name = self.current_set[keyword] = name or self.current_set.get(keyword, "")
        first = self.first_set.setdefault(keyword, name)
        if name != first:
            message = f"only the first {keyword} set, {quote(first)}, is used; the line for {quote(name)} is ignored"
            self.draft.warnings.add(keyword, message)
        return name == first

    def _row_values(self, keyword: str, records: Records) -> Iterator[tuple[str, int, str]]:
        for fields in records:
            count = len(fields)
            if not 2 <= count <= 5:
                raise LineError(
                    f"expected a set and one or two pairs of row and value, found {quote(' '.join(fields))}"
                )
            wanted = self._in_first_set(keyword, fields[0] if count % 2 else "")
            for place in range(count % 2, count, 2):
                row = self._row(fields[place])
                if wanted and row != _DROPPED:
                    yield fields[place], row, fields[place + 1]
                else:
                    parse_bound(fields[place + 1])

    def _read_right_sides(self, records: Records) -> None:
        draft = self.draft
        for name, row, text in self._row_values("RHS", records):
            if row in self.right_sides:
                raise LineError(f"duplicate right-hand side: row {quote(name)} is given one twice")
            value = self.right_sides[row] = parse_bound(text)
            if row == _OBJECTIVE:
                draft.offset = -parse_coefficient(text)
                continue
            if self.row_types[row] != "L":
                draft.row_lower[row] = value
            if self.row_types[row] != "G":
                draft.row_upper[row] = value
            check_sides(name, draft.row_lower[row], draft.row_upper[row])

    def _read_ranges(self, records: Records) -> None:
        for name, row, text in self._row_values("RANGES", records):
            if row in self.ranges:
                raise LineError(f"duplicate range: row {quote(name)} is given one twice")
            width = parse_bound(text)
            exact = len(text) >= EXACT_RANGE_WIDTH and re.fullmatch(r"\d\.\d{,40}e[+-]\d{,3}", text)
            if row != _OBJECTIVE:
                self.ranges[row] = Fraction(text) if exact and math.isfinite(width) else width

    def _apply_ranges(self) -> None:
        for row, width in self.ranges.items():
            side = self.right_sides.get(row, 0.0)
            if math.isinf(side):
                raise self.source.error(
                    None, f"row {quote(self.draft.row_names[row])} has a range but an infinite right-hand side"
                )
            upward = self.row_types[row] == "G" or (self.row_types[row] == "E" and width > 0)
            step = width if upward == (width > 0) else -width
            other_side = float(Fraction(side) + step) if isinstance(step, Fraction) else side + step
            (self.draft.row_upper if upward else self.draft.row_lower)[row] = other_side

    def _read_bounds(self, records: Records) -> None:
        for fields in records:
            kind, set_name, name, text = self.bounds.split(fields)
            if self._in_first_set("BOUNDS", set_name):
                self.bounds.apply(kind, name, text)

    def _read_sets(self, records: Records) -> None:
        members = None
        for fields in records:
            if self._opens_set(fields, members):
                names = fields[2:] if len(fields) > 2 and fields[1].upper() == "SOS" else fields[1:]
                members = self.draft.add_set(names[0] if names else None, int(fields[0][1]))
                continue
            if len(fields) == 3 and members and fields[0] == members.name:
                fields = fields[1:]
            if fields[-1] not in self.draft.columns and ":" in fields[-1]:
                fields = fields[-1].rsplit(":", 1)
            if members is None or len(fields) > 2:
                raise LineError(f"expected S1 or S2, then lines of column and weight, found {quote(' '.join(fields))}")
            if fields[0] not in self.draft.columns:
                self.draft.warnings.add("SOS", f"set member {quote(fields[0])} is in neither COLUMNS nor BOUNDS")
            weight = parse_coefficient(fields[1]) if len(fields) == 2 else None
            members.add(fields[0], self.draft.column(fields[0]), weight)

    def _opens_set(self, fields: list[str], members: SetDraft | None) -> bool:
        """A column or a set may itself be called S1."""
        if fields[0].upper() not in ("S1", "S2"):
            return False
        if members is None or number_or_none(fields[-1]) is None:
            return True
        if len(fields) == 2:
            return fields[0] not in self.draft.columns
        return not (len(fields) == 3 and fields[0] == members.name and fields[1] in self.draft.columns)

    def _read_indicators(self, records: Records) -> None:
        switched = {indicator.row for indicator in self.draft.indicators}
        for fields in records:
            if len(fields) != 4 or fields[0].upper() != "IF":
                raise LineError(f"expected IF, a row, a column and 0 or 1, found {quote(' '.join(fields))}")
            row = self._row(fields[1])
            if row < 0 or row in switched:
                raise LineError(f"row {quote(fields[1])} " + ("is an N row" if row < 0 else "has two indicators"))
            if fields[2] not in self.draft.columns:
                raise LineError(f"column {quote(fields[2])} is not declared in COLUMNS")
            switched.add(row)
            self.draft.add_indicator(row, self.draft.columns[fields[2]], parse_bound(fields[3]), self.line)

    def _finish(self) -> Model:
        draft = self.draft
        if self.objective and self.rows.get(self.objective) != _OBJECTIVE:
            raise self.source.error(None, f"OBJNAME names {quote(self.objective)}, which is not an N row")
        draft.objective_name = self.objective or draft.objective_name
        if not self.sense_given and (comment := _SENSE_COMMENT.search(self.source.text, 0, 10_000)):
            draft.maximize = True
            message = f"maximising because of the comment {quote(comment[0])}; use --minimize to override it"
            draft.warnings.add("sense", message)
        self._apply_ranges()
        self.bounds.fill_defaults()
        used = {column for members in draft.sets for column in members.weights}
        used.update(indicator.column for indicator in draft.indicators)
        late = range(len(self.starts), len(draft.cost))
        draft.warn_of_columns([column for column in late if column not in used], "column", "appears only in BOUNDS")
        self.starts.extend([len(self.entry_rows)] * (len(late) + 1))
        parts = (np.frombuffer(self.entry_values), np.asarray(self.entry_rows), np.array(self.starts, dtype=np.int32))
        return draft.finish(csc_array(parts, shape=(len(self.row_types), len(draft.cost))))
