"""Read fixed and free MPS."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats.draft import Draft, SetDraft
from mipsolve.formats.mps.bounds import Bounds
from mipsolve.formats.mps.columns import Columns
from mipsolve.formats.mps.functions import Functions
from mipsolve.formats.mps.pulp_sense import obey_sense_comment
from mipsolve.formats.mps.rows import RowSection
from mipsolve.formats.mps.scenarios import HEADINGS, read_scenarios
from mipsolve.formats.mps.table import Table, tables
from mipsolve.formats.mps_layout import (
    DATA_SECTIONS,
    FUNCTION_SECTIONS,
    INDICATOR_TYPES,
    ROW_SECTIONS,
    UNSUPPORTED,
    Section,
    sections,
)
from mipsolve.formats.numbers import number_or_none, parse_bound, parse_coefficient
from mipsolve.formats.source import LineError, Source, quote

Records = Iterator[list[str]]

_ARROWS = {word: arrow for arrow, word in INDICATOR_TYPES.items()}
_MAXIMIZE = {sense + ending: sense == "MAX" for sense in ("MIN", "MAX") for ending in ("", "IMIZE", "IMISE", "IMUM")}


def read_mps(source: Source) -> Model:
    """Try free format and then fixed. If both fail, the reading that got further knows the real fault."""
    faults = []
    for fixed in (False, True):
        reader = _MpsReader(source, fixed)
        try:
            return reader.read()
        except LineError as fault:
            faults.append(_Fault(fault.line or reader.line, str(fault), fixed, reader.ended))
    furthest = max((_first_fault(source, fault) for fault in faults), key=lambda fault: (fault.at_end, fault.line))
    raise source.error(furthest.line, furthest.cause)


class _Fault(NamedTuple):
    line: int
    cause: str
    fixed: bool
    at_end: bool  # found only when every line had been read


def _first_fault(source: Source, fault: _Fault) -> _Fault:
    """A block of lines is checked for one kind of fault after another, so there may be one on an earlier line."""
    while not fault.at_end:
        rest = source.text.split("\n", fault.line - 1)[-1]
        try:
            _MpsReader(replace(source, text=source.text[: len(source.text) - len(rest)]), fault.fixed).read()
        except LineError as earlier:
            if earlier.line and earlier.line < fault.line:
                fault = fault._replace(line=earlier.line, cause=str(earlier))
                continue
        except InputError:  # only that ENDATA is missing
            pass
        break
    return fault


class _MpsReader:
    def __init__(self, source: Source, fixed: bool) -> None:
        self.source = source
        self.fixed = fixed
        self.line = 0
        self.draft = Draft(source)
        self.rows = RowSection(self.draft)
        self.columns = Columns(self.draft, self.rows)
        self.bounds = Bounds(self.draft)
        self.functions = Functions(self.draft)
        self.scenario_records: list[tuple[int, list[str]]] | None = None
        self.sense_given = self.ended = False

    def read(self) -> Model:
        for section in sections(self.source):
            self.line = section.line
            if section.keyword in UNSUPPORTED:
                cause = f"{section.keyword} holds {UNSUPPORTED[section.keyword]}, which is not supported"
                raise self.source.error(self.line, f"{cause}: mipsolve solves linear models only")
            if self.ended and section.keyword in DATA_SECTIONS:
                self.draft.warnings.add(
                    "after ENDATA", f"{section.keyword} on line {self.line} follows ENDATA: ignored"
                )
            self.ended = self.ended or section.keyword == "ENDATA"
            if not self.ended:
                self._read_section(section)
        if not self.ended:
            raise self._cut_short()
        return self._finish()

    def _cut_short(self) -> InputError:
        return self.source.error(self.source.last_line, "the file ends without ENDATA, so it may be cut short")

    def _read_section(self, section: Section) -> None:
        records = self._records(section)
        numbered = ((self.line, fields) for fields in records)
        match section.keyword:
            case "SCENARIOS":
                self.scenario_records = [*(self.scenario_records or []), *numbered]
            case keyword if self.scenario_records is not None and keyword in HEADINGS:  # its own, but not indented
                self.scenario_records += [(section.line, [keyword, *section.argument.split()]), *numbered]
            case keyword if keyword in FUNCTION_SECTIONS:
                self.functions.read(keyword, numbered)
            case "" | "NAME":
                self._read_name(section, records)
            case "OBJSENSE" | "OBJSEN":
                self._read_sense(self._only_word(section))
            case "OBJNAME":
                self._read_objective_name(self._only_word(section))
            case keyword if keyword in ROW_SECTIONS:
                for table in self._tables(section):
                    self.rows.declare(table)
            case "COLUMNS":
                for table in self._tables(section):
                    self.columns.read(table)
            case "RHS" | "RANGES":
                for table in self._tables(section):
                    self.rows.read_values(section.keyword, table)
            case "BOUNDS":
                for table in self._tables(section):
                    self.bounds.read(table)
            case "SOS" | "SETS":
                self._read_sets(records)
            case "INDICATORS":
                self._read_indicators(records)
            case _ if section.start > len(self.source.text):
                raise self._cut_short()
            case _:
                raise LineError(f"unknown section {quote(section.keyword)}")

    def _tables(self, section: Section) -> Iterator[Table]:
        in_columns = self.fixed and not section.keyword.startswith(("OBJ", "SOS", "SETS", "GENCONS", "PWL", "SCEN"))
        return tables(
            self.source, section, in_columns, lambda name: name in self.rows.names or name in self.draft.columns
        )

    def _records(self, section: Section) -> Records:
        for table in self._tables(section):
            for index, line in enumerate(table.lines.tolist()):
                self.line = line
                yield table.record(index)

    def _read_name(self, section: Section, records: Records) -> None:
        self.draft.name = section.argument.removesuffix(" FREE").rstrip() or self.draft.name
        for fields in records:
            raise LineError(f"expected a section header such as ROWS in column 1, found {quote(' '.join(fields))}")

    def _only_word(self, section: Section) -> str:
        lines = [section.argument] * bool(section.argument) + [" ".join(f) for f in self._records(section)]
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
        if self.rows.objective not in (None, name):
            raise LineError("OBJNAME must come once, before ROWS")
        self.rows.objective = name

    def _read_sets(self, records: Records) -> None:
        members = None
        for fields in records:
            if self.fixed and (member := " ".join(fields[:-1])) in self.draft.columns:
                fields = [member, fields[-1]]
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
            if len(fields) != 4 or fields[0].upper() not in _ARROWS:
                raise LineError(f"expected IF, OI or FF, a row, a column and 0 or 1, found {quote(' '.join(fields))}")
            row = self.rows.place(fields[1])
            if row < 0 or row in switched:
                raise LineError(
                    f"row {quote(fields[1])} "
                    + ("is not a declared L, G or E row" if row < 0 else "has two indicators")
                )
            if fields[2] not in self.draft.columns:
                raise LineError(f"column {quote(fields[2])} is not declared in COLUMNS")
            switched.add(row)
            column, arrow = self.draft.column(fields[2]), _ARROWS[fields[0].upper()]
            self.draft.add_indicator(row, column, parse_bound(fields[3]), arrow, self.line)

    def _finish(self) -> Model:
        draft = self.draft
        self.rows.finish()
        if not self.sense_given:
            obey_sense_comment(draft)
        self.bounds.fill_defaults()
        self.functions.finish()
        read_scenarios(draft, self.rows, self.scenario_records or [])
        used = draft.columns_outside_rows()
        late = range(len(self.columns.starts), len(draft.cost))
        draft.warn_of_columns([column for column in late if column not in used], "column", "appears only in BOUNDS")
        return draft.finish(self.columns.matrix())
