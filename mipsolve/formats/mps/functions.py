"""The sections of an MPS file that hold functions: Gurobi's GENCONS and PWLOBJ, and CPLEX's PWLNAM and PWLCON."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from mipsolve.core.constraints import Function
from mipsolve.formats.draft import Draft
from mipsolve.formats.functions import Points, add_constraint, add_cost, curve_through, function_named
from mipsolve.formats.numbers import number_or_none, parse_bound, parse_coefficient
from mipsolve.formats.source import LineError, quote

Records = Iterator[tuple[int, list[str]]]  # each with its line


@dataclass
class _Entry:
    """A function while its lines are read. A constraint's first column is its result, and a cost has only its own."""

    line: int
    name: str
    function: Function = "PWL"
    columns: list[int] = field(default_factory=list)
    constants: list[float] = field(default_factory=list)
    points: Points = field(default_factory=list)
    slopes: tuple[float, ...] = ()


def _expect(sound: bool, fields: list[str], shape: str) -> None:
    if not sound:
        raise LineError(f"expected {shape}, found {quote(' '.join(fields))}")


def _point(fields: list[str]) -> tuple[float, float]:
    return parse_coefficient(fields[-2]), parse_coefficient(fields[-1])


class Functions:
    """Gathers the four sections. A function is whole only when the file ends."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.constraints: list[_Entry] = []
        self.costs: dict[int, _Entry] = {}
        self.sloped: dict[str, _Entry] = {}

    def read(self, keyword: str, records: Records) -> None:
        """Read one section."""
        entry = None
        for line, fields in records:
            if keyword == "GENCONS":
                entry = self._read_general(entry, line, fields)
            elif keyword == "PWLOBJ":
                _expect(len(fields) == 3, fields, "a column and the x and y of a point")
                column = self.draft.known_column(fields[0])
                self.costs.setdefault(column, _Entry(line, fields[0])).points.append(_point(fields))
            elif keyword == "PWLNAM":
                self._read_sloped(line, fields)
            else:
                _expect(len(fields) == 3 and fields[0] in self.sloped, fields, "a name from PWLNAM, then x and y")
                self.sloped[fields[0]].points.append(_point(fields))

    def _read_sloped(self, line: int, fields: list[str]) -> None:
        _expect(len(fields) == 5, fields, "a name, the columns y and x, and the slopes before and after")
        if fields[0] in self.sloped:
            raise LineError(f"{quote(fields[0])} is declared twice in PWLNAM")
        columns = [self.draft.known_column(name) for name in fields[1:3]]
        self.sloped[fields[0]] = _Entry(line, fields[0], columns=columns, slopes=_point(fields))
        self.constraints.append(self.sloped[fields[0]])

    def _read_general(self, entry: _Entry | None, line: int, fields: list[str]) -> _Entry:
        """A heading has the function and a name. PWL then has `x y` and its points, and the others a column a line."""
        is_column, is_number = fields[0] in self.draft.columns, number_or_none(fields[0]) is not None
        if entry and entry.function == "PWL" and not entry.columns:
            _expect(len(fields) == 2, fields, "the columns x and y")
            entry.columns = [self.draft.known_column(name) for name in reversed(fields)]
        elif entry and entry.function == "PWL" and is_number:
            _expect(len(fields) == 2, fields, "the x and y of a point")
            entry.points.append(_point(fields))
        elif entry and entry.function != "PWL" and len(fields) == 1 and (is_column or not _is_function(fields[0])):
            if is_number and not is_column and entry.columns:
                entry.constants.append(parse_bound(fields[0]))
            else:
                entry.columns.append(self.draft.known_column(fields[0]))
        else:
            _expect(_is_function(fields[0]) or not (is_column or is_number), fields, "a function, or one column a line")
            is_norm = fields[0].upper() == "NORM"
            function = function_named(fields[0], "".join(fields[1:2]) if is_norm else "")
            self.constraints.append(entry := _Entry(line, " ".join(fields[1 + is_norm :]), function))
        return entry

    def finish(self) -> None:
        """Add all to the draft."""
        for entry in self.constraints:
            with _blaming(entry):
                if not entry.columns:
                    raise LineError(f"{entry.function} needs a column for its result")
                curve = curve_through(entry.points, *entry.slopes) if entry.function == "PWL" else None
                result, *operands = entry.columns
                add_constraint(self.draft, entry.name, entry.function, result, operands, entry.constants, curve)
        for column, entry in self.costs.items():
            with _blaming(entry):
                add_cost(self.draft, column, curve_through(entry.points))


def _is_function(word: str) -> bool:
    return word.upper() in ("MIN", "MAX", "ABS", "AND", "OR", "PWL", "NORM")


@contextlib.contextmanager
def _blaming(entry: _Entry) -> Iterator[None]:
    try:
        yield
    except LineError as fault:
        raise LineError(f"{quote(entry.name)}: {fault}", entry.line) from None
