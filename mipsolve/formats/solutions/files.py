"""Solution files. Ours are in MIPLIB's format: `=obj= value`, then `name value` lines; or the one line `=infeas=`."""

import re
from itertools import chain

from mipsolve.core.model import Model
from mipsolve.formats.files import write_text
from mipsolve.formats.numbers import spell
from mipsolve.formats.solutions.dialects import DIALECTS
from mipsolve.formats.solutions.sheet import delimiter_of, read_sheet
from mipsolve.formats.solutions.values import ColumnNames, SolutionFile, finite
from mipsolve.formats.source import FilePath, LineError, Source, load, quote


def write_solution(path: FilePath, objective: float, values: dict[str, float]) -> None:
    lines = (f"{name} {spell(value)}\n" for name, value in values.items())
    write_text(path, chain([f"=obj= {spell(objective)}\n"], lines))


def write_infeasible(path: FilePath) -> None:
    write_text(path, ["=infeas=\n"])


def read_solution(path: FilePath, model: Model) -> SolutionFile:
    source = load(path)
    try:
        return _read_any(source, ColumnNames(model))
    except LineError as fault:
        raise source.error(fault.line, fault) from None


def _read_any(source: Source, columns: ColumnNames) -> SolutionFile:
    """MIPLIB's format is tried first, since a variable may be called anything that marks another."""
    try:
        return _read_miplib(source, columns)
    except LineError:
        for start, read in DIALECTS.items():
            if re.match(rf"\s*+(?:{start})", source.text):
                return read(source, columns)
        if "=obj=" not in source.text and (delimiter := delimiter_of(source, columns)):
            return read_sheet(source, columns, delimiter)
        raise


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
