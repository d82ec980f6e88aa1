"""The solution files of other solvers, and our own JSON. Each is known by how it starts."""

import json
import re
from collections.abc import Callable, Iterator
from xml.parsers import expat

from mipsolve.formats.solutions.values import ColumnNames, SolutionFile, finite
from mipsolve.formats.source import LineError, Source, quote

Lines = Iterator[tuple[int, str]]

_NO_SOLUTION = "the file holds no solution"
_CBC_HEADING = re.compile(r"\s*(.+?) - objective value +(\S+)")
_CBC_LINE = re.compile(r"(?:\*\*)?\s*(\d{1,10})\s+(.+?)\s+(\S+)\s+\S+")  # ** marks a value outside its bounds
_SCIP_LINE = re.compile(r"(.+?)\s+(\S+)(?:\s+\(obj:\S*\))?")
_GLPK_COLUMN = re.compile(r"^ *\d+ (\S+)\s+(?:(?:\*|B|N[LUFS]) +)?(\S+)", re.MULTILINE)  # a long name ends its line
_HIGHS_COLUMN = re.compile(r"\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s.*?(\S+)")


def _lines(source: Source) -> Lines:
    return ((number, line.strip()) for number, line in source.lines())


def _fields(pattern: re.Pattern[str], line: str, number: int) -> tuple[str, ...]:
    if not (match := pattern.fullmatch(line)):
        raise LineError(f"expected a variable and its value, found {quote(line)}", number)
    return match.groups()


def _objective(pattern: str, source: Source) -> float | None:
    match = re.search(pattern, source.text, re.MULTILINE)
    return finite(match[1], source.line_at(match.start(1))) if match else None


def _cut_short(source: Source) -> LineError:
    return LineError("the file ends before its last variable, so it may be cut short", source.last_line)


def _read_cbc(source: Source, columns: ColumnNames) -> SolutionFile:
    """`solu FILE`. Some printing options put the rows first; the numbering then starts again."""
    (number, heading), *lines = _lines(source)
    status, objective = _fields(_CBC_HEADING, heading, number)
    if "infeasible" in status.lower():
        return SolutionFile(infeasible=True)
    if "no integer solution" in status or "unbounded" in status.lower():
        raise LineError(f"{_NO_SOLUTION}: it says {quote(status)}")
    solution = SolutionFile(finite(objective, number))
    records = [(number, _fields(_CBC_LINE, line, number)) for number, line in lines]
    places = [int(fields[0]) for _, fields in records]
    first = next((k for k in range(1, len(places)) if places[k] <= places[k - 1]), 0)
    for number, (_, name, value) in records[first:]:
        columns.give(solution, name, value, number)
    return columns.with_zeros(solution)


def _read_scip(source: Source, columns: ColumnNames) -> SolutionFile:
    solution = SolutionFile(_objective(r"^\s*objective value:\s*(\S+)", source))
    for number, line in _lines(source):
        if line.split() == ["solution", "status:", "infeasible"]:
            return SolutionFile(infeasible=True)
        if line == "no solution available":
            raise LineError(_NO_SOLUTION)
        if not line.startswith(("solution status:", "objective value:")):
            name, value = _fields(_SCIP_LINE, line, number)
            columns.give(solution, name, value, number)
    return columns.with_zeros(solution)


def _read_highs(source: Source, columns: ColumnNames) -> SolutionFile:
    """The raw style. A negative count of columns marks the sparse one, whose lines end in the column's number."""
    primal = source.text.partition("# Dual solution values")[0]
    if not (heading := re.search(r"^\s*# Columns +(-?)(\d{1,10})\b", primal, re.MULTILINE)):
        if re.match(r"\s*Model status\s+Infeasible", primal):
            return SolutionFile(infeasible=True)
        raise LineError(_NO_SOLUTION)
    solution = SolutionFile(_objective(r"^\s*Objective +(\S+)\s*$", source))
    after, count, sparse = source.line_at(heading.end()), int(heading[2]), bool(heading[1])
    for number, line in _lines(source):
        if number > after and len(solution.values) + len(solution.unknown) < count:
            name, value = [*line.rsplit(None, 1 + sparse), ""][:2]
            columns.give(solution, name, value, number)
    if len(solution.values) + len(solution.unknown) < count:
        raise _cut_short(source)
    return columns.with_zeros(solution) if sparse else solution


def _read_highs_table(source: Source, columns: ColumnNames) -> SolutionFile:
    """The pretty style."""
    if re.search(r"^Model status: Infeasible", source.text, re.MULTILINE):
        return SolutionFile(infeasible=True)
    solution = SolutionFile(_objective(r"^Objective value: *(\S+)", source))
    for number, line in list(_lines(source))[2:]:
        if line == "Rows":
            return solution
        value, name = _fields(_HIGHS_COLUMN, line, number)
        columns.give(solution, name, value, number)
    raise _cut_short(source)


def _glpk_says_infeasible(source: Source) -> bool:
    status = re.search(r"^(?:c )?Status: +(.*)", source.text, re.MULTILINE)
    if status and re.search("UNDEFINED|UNBOUNDED", status[1]):
        raise LineError(f"{_NO_SOLUTION}: it says {quote(status[1].strip())}")
    return bool(status and re.search(r"EMPTY|INFEASIBLE \(FINAL\)", status[1]))


def _read_glpk(source: Source, columns: ColumnNames) -> SolutionFile:
    """`glpsol -w`, which numbers the columns in the order in which the model's file first names them."""
    if _glpk_says_infeasible(source):
        return SolutionFile(infeasible=True)
    names, solution, place = columns.model.column_names, SolutionFile(), 2
    for number, line in _lines(source):
        fields = line.split()
        if fields[0] == "s" and len(fields) > 5:
            if fields[3] != str(len(names)):
                raise LineError(f"the file numbers {quote(fields[3])} columns, but the model has {len(names)}", number)
            solution.objective, place = finite(fields[-1], number), 3 if fields[1] == "bas" else 2
        elif fields[0] == "j":
            if len(fields) <= place or fields[1] != str(len(solution.values) + 1) or len(solution.values) == len(names):
                raise LineError(f"expected the next column's number and value, found {quote(line)}", number)
            columns.give(solution, names[len(solution.values)], fields[place], number)
    if len(solution.values) < len(names):
        raise _cut_short(source)
    return solution


def _read_glpk_table(source: Source, columns: ColumnNames) -> SolutionFile:
    """`glpsol -o`, which keeps six digits of each value."""
    if _glpk_says_infeasible(source):
        return SolutionFile(infeasible=True)
    if not (table := re.search(r"No\. Column name.*\n((?:.+\n)*)\s*\n", source.text)):
        raise _cut_short(source)
    solution = SolutionFile(_objective(r"^Objective:.*?(\S+) \(M", source))
    number, counted = source.line_at(table.start(1)), 0
    for match in _GLPK_COLUMN.finditer(table[1]):
        number, counted = number + table[1].count("\n", counted, match.start()), match.start()
        columns.give(solution, match[1], match[2], number)
    return solution


def _read_json(source: Source, columns: ColumnNames) -> SolutionFile:
    """What `--json` writes, or a bare object of names and values."""
    try:
        record = json.loads(source.text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise LineError(f"this JSON is damaged: {error.msg}", error.lineno) from None
    except RecursionError:
        raise LineError("this JSON is nested too deeply") from None
    if not isinstance(record.get("solution"), dict):
        record = {"solution": record}
    if record.get("status") == "infeasible":
        return SolutionFile(infeasible=True)
    if not record["solution"]:
        raise LineError(_NO_SOLUTION)
    solution = SolutionFile(None if record.get("objective") is None else finite(str(record["objective"]), None))
    for name, value in record["solution"].items():
        columns.give(solution, name, str(value), None)
    return solution


def _read_cplex(source: Source, columns: ColumnNames) -> SolutionFile:
    """The XML of a `.sol` or `.mst` file. Of several solutions or starts, the first is read."""
    parser, elements = expat.ParserCreate(), []

    def refuse_doctype(*_: object) -> None:
        raise LineError("a CPLEX solution file has no DOCTYPE", parser.CurrentLineNumber)

    parser.StartDoctypeDeclHandler = refuse_doctype  # and so no entity can be declared
    parser.StartElementHandler = lambda tag, fields: elements.append((tag, fields, parser.CurrentLineNumber))
    text = source.text.lstrip()
    blank_lines = source.line_at(len(source.text) - len(text)) - 1
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"this XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise LineError(cause, error.lineno + blank_lines) from None
    starts = [k for k, (tag, _, _) in enumerate(elements) if tag == "CPLEXSolution"]
    if not starts:
        raise LineError(f"{_NO_SOLUTION}: it is XML, but has no CPLEXSolution")
    solution = SolutionFile()
    for tag, fields, line in elements[starts[0] : [*starts, None][1]]:
        if tag == "header" and fields.get("solutionStatusString") in ("infeasible", "integer infeasible"):
            return SolutionFile(infeasible=True)
        if tag == "header" and "objectiveValue" in fields:
            solution.objective = finite(fields["objectiveValue"], line + blank_lines)
        if tag == "variable":
            if not fields.keys() >= {"name", "value"}:
                raise LineError("a variable needs a name and a value", line + blank_lines)
            columns.give(solution, fields["name"], fields["value"], line + blank_lines)
    if not solution.values and not solution.unknown:
        raise LineError(_NO_SOLUTION)
    return solution


DIALECTS: dict[str, Callable[[Source, ColumnNames], SolutionFile]] = {
    r".{1,80} - objective value ": _read_cbc,
    r"solution status:|objective value:|no solution available": _read_scip,
    r"Model status\s": _read_highs,
    r"Columns\s+Index +Status": _read_highs_table,
    r"c Problem:|s (?:mip|bas|ipt) \d": _read_glpk,
    r"Problem:.*\s+Rows:": _read_glpk_table,
    r"\{\s*[\"}]": _read_json,
    r"<\?xml|<CPLEXSolution": _read_cplex,
}
