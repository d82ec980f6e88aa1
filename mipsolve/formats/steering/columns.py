"""A number for each of some columns: branching priorities and hints, from a file or a mapping.

A line is `pattern number`, parted by spaces, a tab, a comma or a semicolon. A later line overrides an earlier one.
"""

import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence

from mipsolve.core.errors import InputError
from mipsolve.core.patterns import matches, matching
from mipsolve.formats.numbers import number_or_none
from mipsolve.formats.source import FilePath, Source, load, quote

_SEPARATORS = " \t\xa0,;"
_LAST_FIELD = re.compile(f"(.*[^{_SEPARATORS}])[{_SEPARATORS}]+([^{_SEPARATORS}]+)")


class _Columns:
    """A column's own name stands for that column alone, even if it holds a `*` or a `?`."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.places = names, {name: place for place, name in enumerate(names)}

    def has(self, pattern: str) -> bool:
        return pattern in self.places or bool(matches(self.names, pattern))

    def find(self, pattern: str) -> list[int]:
        return [self.places[pattern]] if pattern in self.places else matching(self.names, pattern, "column")


def numbers_by_column(given: Mapping[str, float] | FilePath, names: Sequence[str], what: str) -> dict[int, float]:
    """The numbers by the places of the columns. `what` is "priority" or "hint", for the messages."""
    columns, found = _Columns(names), {}
    if not isinstance(given, Mapping):
        for places, value in _entries(load(given), columns, what):
            found.update(dict.fromkeys(places, value))
        return found
    for pattern, value in given.items():
        if not (isinstance(pattern, str) and isinstance(value, numbers.Real) and math.isfinite(value)):
            raise InputError(f"a {what} needs a name and a finite number, not {pattern!r} and {value!r}")
        try:
            found.update(dict.fromkeys(columns.find(pattern), float(value)))
        except InputError as error:
            raise InputError(f"for a {what}, {error}") from None
    return found


def _unquoted(field: str) -> str:
    return field[1:-1].replace('""', '"').strip() if len(field) > 1 and field[0] == field[-1] == '"' else field


def _split(line: str, columns: _Columns) -> tuple[str, str]:
    """The pattern and the number's text. The line is split at its last separator, since names may hold commas."""
    line = re.sub(r"\s#.*", "", line).replace(',""', ",").replace(';""', ";").strip(_SEPARATORS)
    if not (fields := _LAST_FIELD.fullmatch(line)) or line in columns.places:
        return _unquoted(line), ""
    return fields[1] if fields[1] in columns.places else _unquoted(fields[1]), _unquoted(fields[2])


def _names_a_column(text: str, columns: _Columns) -> bool:
    """Whether a line's first fields name a column, so that it is a faulty entry and no heading."""
    shorter, rest = _split(text, columns)
    return columns.has(text) or (bool(rest) and _names_a_column(shorter, columns))


def _entries(source: Source, columns: _Columns, what: str) -> Iterator[tuple[list[int], float]]:
    heading, begun = None, False
    for number, line in source.lines():
        pattern, text = _split(line, columns)
        if pattern not in columns.places and (pattern in ("", "=obj=") or pattern.startswith("#")):
            continue
        value = number_or_none(text.replace("\u2212", "-"))
        if not (begun or value is not None or re.search(r"\d", text) or _names_a_column(pattern, columns)):
            heading = number, line
            continue
        begun = True
        try:
            if value is None or not math.isfinite(value):
                raise InputError(_fault(line, pattern, text, columns, what))
            yield columns.find(pattern), value
        except InputError as error:
            unclear = value is not None and columns.has(_split(pattern, columns)[0]) and math.isfinite(value)
            raise source.error(number, _fault(line, pattern, text, columns, what) if unclear else error) from None
    if heading and not begun:
        raise source.error(heading[0], f"expected a pattern and a number, found {quote(heading[1].strip())}")


def _fault(line: str, pattern: str, text: str, columns: _Columns, what: str) -> str:
    if text and columns.has(pattern):
        return f"the {what} of {pattern} must be a finite number, not {quote(text)}"
    advice = " (write decimals with a point, and no thousands separator)" if re.search(r"\d,\d+\W*$", line) else ""
    return f"expected a pattern and one number, found {quote(line.strip())}{advice}"
