"""Solution files. Ours are in MIPLIB's format: `=obj= value`, then `name value` lines; or the one line `=infeas=`."""

import contextlib
import os
import re
from itertools import chain

from mipsolve.core.model import Model
from mipsolve.formats.files import write_text
from mipsolve.formats.numbers import spell
from mipsolve.formats.solutions.dialects import DIALECTS
from mipsolve.formats.solutions.sheet import delimiter_of, read_sheet
from mipsolve.formats.solutions.values import ColumnNames, SolutionFile, finite
from mipsolve.formats.source import FilePath, LineError, Source, load, quote

_OTHER_FORMATS = dict.fromkeys((".csv", ".tsv", ".xlsx", ".xls", ".ods"), "--tables writes CSV or a workbook")
_OTHER_FORMATS[".json"] = "--json writes JSON"


def write_solution(path: FilePath, objective: float, values: dict[str, float]) -> list[str]:
    """Write a solution, and return a warning if the file's name promises another format."""
    lines = (f"{name} {spell(value)}\n" for name, value in values.items())
    write_text(path, chain([f"=obj= {spell(objective)}\n"], lines))
    return misleading_name(path)


def misleading_name(path: FilePath) -> list[str]:
    """A warning for a solution file that is named like a table or like JSON, or else none."""
    name = os.fspath(path)
    for suffix, option in _OTHER_FORMATS.items():
        if name.lower().endswith(suffix):
            return [f"{name} is written as MIPLIB's solution text, whatever its name says; {option}"]
    return []


def write_infeasible(path: FilePath) -> None:
    """Write the file that says that there is no solution."""
    write_text(path, ["=infeas=\n"])


def read_solution(path: FilePath, model: Model, skip_unknown: bool = False) -> SolutionFile:
    """Read any solver's solution file. `skip_unknown` passes over names that the model lacks, unless it lacks all."""
    source = load(path)
    try:
        solution = _read_any(source, ColumnNames(model), ColumnNames(model, skip_unknown))
    except LineError as fault:
        raise source.error(fault.line, fault) from None
    if solution.unknown and not solution.values:
        raise source.error(None, f"the model has no variable {quote(solution.unknown[0])}, nor any other of this file")
    return solution


def _read_any(source: Source, strict: ColumnNames, columns: ColumnNames) -> SolutionFile:
    """MIPLIB's format is tried first, since a variable may be called anything that marks another."""
    with contextlib.suppress(LineError):
        return _read_miplib(source, strict)
    for start, read in DIALECTS.items():
        if re.match(rf"\s*+(?:{start})", source.text):
            return read(source, columns)
    if "=obj=" not in source.text and (delimiter := delimiter_of(source, columns)):
        return read_sheet(source, columns, delimiter)
    return _read_miplib(source, columns)


def _read_miplib(source: Source, columns: ColumnNames) -> SolutionFile:
    solution = SolutionFile()
    for number, line in source.lines():
        _read_line(line.strip(), number, columns, solution)
    if solution == SolutionFile():
        raise LineError("the file is empty but for comments")
    return solution


def _read_line(line: str, number: int, columns: ColumnNames, solution: SolutionFile) -> None:
    name, text = [*line.rsplit(None, 1), ""][:2]
    if name.lower() == "=obj=" and text and name not in columns.names:
        if solution.objective is not None:
            raise LineError("=obj= is given twice", number)
        solution.objective = finite(text, number)
    elif line.lower() == "=infeas=":
        solution.infeasible = True
    elif name in columns.names or not line.startswith("#"):
        if not text or (line in columns.names and name not in columns.names):
            raise LineError(f"expected a name and a value, found {quote(line)}", number)
        columns.give(solution, name, text, number)
    if solution.infeasible and (solution.values or solution.objective is not None):
        raise LineError("the file holds both =infeas= and a solution", number)
