"""The sections of an LP file that hold functions: Gurobi's General Constraints and PWLObj, and CPLEX's Pwl."""

import re

from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.draft import Draft
from mipsolve.formats.functions import Points, add_constraint, add_cost, curve_through, function_named
from mipsolve.formats.lp.cursor import Cursor, signed, value_of
from mipsolve.formats.numbers import parse_coefficient
from mipsolve.formats.source import LineError, quote

_NUMBER = rf"[-+\s]*+{syntax.NUMBER}"
_CALL = re.compile(rf"({syntax.NAME})\s*+=\s*+([A-Za-z][\w.]*+)\s*+")
_ORDER = re.compile(r"\(\s*+([\w.+]++)\s*+\)\s*+")
_SPACED = re.compile(r"\(\s++(\S++(?:\s++,\s++\S++)*+)\s++\)(?!\S)")
_OPENING, _COLON = re.compile(r"\("), re.compile(r"\s*+:")
_PUNCTUATION = re.compile(r"[(\[{}\]),]")
_POINT = re.compile(rf"\s*+\(({_NUMBER})\s*+,({_NUMBER})\s*+\)")
_SLOPED = re.compile(rf"({syntax.NAME})\s*+=\s*+({syntax.NAME})({_NUMBER})")
_SLOPE = re.compile(rf"{_NUMBER}(?!\S)")


def _labelled(cursor: Cursor, start: int, end: int) -> tuple[str, int]:
    """A statement's name, if it has one, and where it goes on."""
    cursor.position = start
    label = syntax.LABEL.match(cursor.text, start, end)
    return (label[1], cursor.skip_blanks(label.end())) if label else ("", start)


def _points(cursor: Cursor, start: int, end: int) -> tuple[Points, int]:
    points: Points = []
    while not points or cursor.text.startswith("(", cursor.skip_blanks(start), end):
        point = cursor.expect(_POINT, start, end, "a point such as (2, 5)")
        points.append((parse_coefficient(signed(point[1])), parse_coefficient(signed(point[2]))))
        start = point.end()
    return points, start


def _split(text: str, start: int, end: int) -> tuple[list[str], int]:
    """The texts between commas, up to the closing parenthesis. A name may hold commas within its own brackets."""
    words, depth = [], 0
    for mark in _PUNCTUATION.finditer(text, start, end):
        if depth == 0 and mark[0] in ",)":
            words.append(text[start : mark.start()].strip())
            start = mark.end()
            if mark[0] == ")":
                return words if words != [""] else [], start
        elif mark[0] != ",":
            depth += 1 if mark[0] in "([{" else -1
    raise LineError("the list of arguments has no closing parenthesis")


def _arguments(cursor: Cursor, draft: Draft, start: int, end: int) -> tuple[list[int], list[float], int]:
    """The columns and constants in parentheses. Set apart by spaces, as Gurobi writes it, a name may hold anything."""
    spaced = _SPACED.match(cursor.text, start, end)
    if spaced and all(word in draft.columns or syntax.VALUE.fullmatch(word) for word in spaced[1].split()[::2]):
        words, stop = spaced[1].split()[::2], spaced.end()
    else:
        words, stop = _split(cursor.text, cursor.expect(_OPENING, start, end, "arguments in parentheses").end(), end)
    columns, constants = [], []
    for word in words:
        if word not in draft.columns and syntax.VALUE.fullmatch(word):
            constants.append(value_of(word))
        elif syntax.WHOLE_NAME.fullmatch(word):
            columns.append(draft.column(word))
        else:
            raise LineError(f"the arguments must be variables or numbers with commas between them, not {quote(word)}")
    return columns, constants, stop


def read_general_constraints(cursor: Cursor, draft: Draft, start: int, end: int) -> None:
    """Such as `name: r = MAX ( x , y , 4 )`, `r = NORM ( 1 ) ( x , y )` and `r = PWL ( x ) : (0, 0) (4, 12)`."""
    while (start := cursor.skip_blanks(start)) < end:
        name, start = _labelled(cursor, start, end)
        call = cursor.expect(_CALL, start, end, "a general constraint such as r = MAX ( x , y )")
        order = _ORDER.match(cursor.text, call.end(), end) if call[2].upper() == "NORM" else None
        function, result = function_named(call[2], order[1] if order else ""), draft.column(call[1])
        operands, constants, start = _arguments(cursor, draft, (order or call).end(), end)
        curve = None
        if function == "PWL":
            points, start = _points(cursor, cursor.expect(_COLON, start, end, "':' and the points").end(), end)
            curve = curve_through(points)
        add_constraint(draft, name, function, result, operands, constants, curve)


def read_sloped_curves(cursor: Cursor, draft: Draft, start: int, end: int) -> None:
    """Such as `name: y = x 0.5 (0, 0) (2, 1) 1.5`, with a slope before the points and one after."""
    while (start := cursor.skip_blanks(start)) < end:
        name, start = _labelled(cursor, start, end)
        head = cursor.expect(_SLOPED, start, end, "a function such as y = x 0.5 (0, 0) (2, 1) 1.5")
        points, start = _points(cursor, head.end(), end)
        last = cursor.expect(_SLOPE, start, end, "the slope after the last point")
        curve = curve_through(points, parse_coefficient(signed(head[3])), parse_coefficient(signed(last[0])))
        add_constraint(draft, name, "PWL", draft.column(head[1]), [draft.column(head[2])], [], curve)
        start = last.end()


def read_costs(cursor: Cursor, draft: Draft, start: int, end: int) -> None:
    """Such as `x: (0, 0) (4, 12)`."""
    while (start := cursor.skip_blanks(start)) < end:
        cursor.position = start
        label = cursor.expect(syntax.LABEL, start, end, "a variable and its points, such as x: (0, 0) (4, 12)")
        points, start = _points(cursor, label.end(), end)
        add_cost(draft, draft.column(label[1]), curve_through(points))
