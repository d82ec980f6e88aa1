"""Patterns of names: `*` stands for any text and `?` for one character. Brackets are ordinary characters."""

import difflib
import re
from collections.abc import Sequence

from mipsolve.core.errors import InputError

MOST_COMPARED = 20_000  # names, when the nearest are looked for


def _expression(pattern: str) -> re.Pattern[str]:
    """Each piece between stars takes its first match for good, so that many stars cannot cause backtracking."""
    first, *rest = (re.escape(piece).replace(r"\?", ".") for piece in pattern.split("*"))
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL)


def matches(names: Sequence[str], pattern: str) -> list[int]:
    """The places of the names that fit the pattern, perhaps none."""
    fits = _expression(pattern).fullmatch
    return [place for place, name in enumerate(names) if fits(name)]


def matching(names: Sequence[str], pattern: str, kind: str) -> list[int]:
    """As `matches`, but no match is an error that offers the nearest names. `kind` is "row", "column" or the like."""
    if found := matches(names, pattern):
        return found
    sample = names[:: 1 + len(names) // MOST_COMPARED]
    nearest = difflib.get_close_matches(pattern.replace("*", ""), sample, cutoff=0.3)
    raise InputError(f"no {kind} matches {pattern!r}" + (f"; the nearest are {', '.join(nearest)}" if nearest else ""))
