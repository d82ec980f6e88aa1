"""Read a command's words as names, numbers and settings."""

import difflib
import math
import re
from collections.abc import Iterable

from mipsolve.cli.explorer.session import Session
from mipsolve.core.errors import InputError
from mipsolve.core.patterns import matches

RELATIONS = "=", "<=", ">="
_WORD = re.compile(r'(?:"[^"]*"|[^\s"])+')
_SETTING = re.compile(r"(.*?)(<=|>=|=)([^=]*)")


def split(line: str) -> list[str]:
    """Only double quotes are special, since names may hold any other mark."""
    if line.count('"') % 2:
        raise InputError("a quotation mark is not closed")
    return [word.replace('"', "") for word in _WORD.findall(line)]


def unknown(kind: str, word: str, known: Iterable[str], otherwise: str = "") -> InputError:
    """The error for an unknown word, with the nearest known one."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_lower_case, 1)
    advice = f"; did you mean {by_lower_case[close[0]]}?" if close else otherwise and f"; {otherwise}"
    return InputError(f"there is no {kind} {word!r}{advice}")


def real(word: str) -> float:
    """A word as a number."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e20:
        raise InputError(f"expected a finite number, not {word!r}")
    return value


def count(words: list[str], default: int) -> int:
    """The first word as a whole number of at least 1, or the default if there is none."""
    if words and not (words[0].isdecimal() and len(words[0]) < 10 and int(words[0]) > 0):
        raise InputError(f"expected a whole number of at least 1, not {words[0]!r}")
    return int(words[0]) if words else default


def column(session: Session, word: str) -> int:
    """The place of the column with this name."""
    if word not in session.columns:
        raise unknown("column", word, session.columns)
    return session.columns[word]


def columns(session: Session, words: list[str]) -> list[int]:
    """A word is a name, or a pattern with * and ?."""
    found: list[int] = []
    for word in words:
        places = [] if word in session.columns else matches(session.model.column_names, word)
        found += places or [column(session, word)]
    return list(dict.fromkeys(found))


def integer_columns(session: Session, words: list[str]) -> list[int]:
    """The integer columns among those that the words name."""
    found = [each for each in columns(session, words) if session.model.integer[each]]
    if not found:
        raise InputError(f"no integer column is among {' '.join(words)}")
    return found


def settings(session: Session, words: list[str]) -> list[tuple[int, str, float]]:
    """`X=1 Y <= 2 Z 0` as columns, relations and values."""
    pieces: list[str] = []
    for word in words:
        parts = None if word in session.columns else _SETTING.fullmatch(word)
        pieces += filter(None, parts.groups()) if parts else [word]
    found = []
    while pieces:
        name = pieces.pop(0)
        chosen = columns(session, [name])
        relation = pieces.pop(0) if pieces and pieces[0] in RELATIONS else "="
        if not pieces:
            raise InputError(f"{name} needs a value, as in {name}=1")
        value = real(pieces.pop(0))
        found += [(each, relation, value) for each in chosen]
    return found
