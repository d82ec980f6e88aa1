"""Read the plain parts of an LP file, which is most of any large one, by whole arrays.

Each token becomes one letter (v name, n number, s sign, c comparison, colon, / end of line), and a pattern over these
letters decides whether the text is plain: spaces between its terms, and no ranged rows, indicators or stray constants.
If it is not, or is faulty, nothing is changed and False is returned: the
general reader then takes that text, and is the one to explain any fault.
"""

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from mipsolve.core.model import INFINITE
from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.draft import Draft
from mipsolve.formats.tokens import Places, as_words, look_up, plain_numbers, with_infinities
from mipsolve.jit import Flags, Floats

_NAME, _NUMBER, _SIGN, _COMPARISON, _COLON, _LINE_END, _FREE = b"vnsc:/f"
_ODD = ord("?")


def _table(characters: str) -> Flags:
    return np.isin(np.arange(256), list(characters.encode()))


_INITIALS = {_NUMBER: "0123456789.", _SIGN: "+-", _COMPARISON: "<>=", _COLON: ":", _LINE_END: "\0", _ODD: "*^[,"}
_LETTERS = np.select([_table(initials) for initials in _INITIALS.values()], list(_INITIALS), _NAME).astype(np.uint8)
_BLANK = _table(" \t\v\f\x1c\x1d\x1e\x1f")
_OPERATOR = _table("+-*^<>=")
_BOUND_WORDS = {
    spelt: letter
    for word, letter in {"inf": _NUMBER, "infinity": _NUMBER, "free": _FREE}.items()
    for spelt in (word, word.upper(), word.title())
}

_TERMS = rb"s?+n?+v(?:sn?+v)*+"
_ROWS = re.compile(rb"/(?:(?:v:)?+" + _TERMS + rb"cs?+n/++)++")
_OBJECTIVE = re.compile(rb"/" + _TERMS + rb"(?:sn)?+/")
_BOUNDS = re.compile(rb"/*+(?:(?:s?+ncv(?:cs?+n)?+|vcs?+n|vf)/++)++")


@dataclass
class Entries:
    """The matrix by rows."""

    starts: "array[int]" = field(default_factory=lambda: array("q", [0]))
    columns: "array[int]" = field(default_factory=lambda: array("i"))
    values: "array[float]" = field(default_factory=lambda: array("d"))


class _Tokens:
    def __init__(self, text: str) -> None:
        if not text.isascii():
            text = re.sub(r"[^\S\n]", " ", text)
        text = f"\n{text}\n".replace("\n", " \0 ").replace(":", " : ").replace(" +", " + ").replace(" -", " - ")
        codes = np.frombuffer(text.encode("ascii", "replace"), dtype=np.uint8)
        filled = ~_BLANK.take(codes)
        starts = np.flatnonzero(filled[1:] & ~filled[:-1]) + 1
        self.words = as_words(text.split())
        self.minus = codes[starts] == ord("-")
        self.letters = _LETTERS.take(codes[starts])
        self.letters[(self.letters == _SIGN) & filled[starts + 1]] = _ODD
        operators = np.flatnonzero(_OPERATOR.take(codes[1:]) & filled[:-1])
        run_together = np.searchsorted(starts, operators, "right") - 1
        self.letters[run_together[self.letters[run_together] == _NAME]] = _ODD
        self.values = np.ones(0)

    def accept(self, pattern: re.Pattern[bytes]) -> bool:
        """If the tokens fit, give each number and sign its value, so that a name's coefficient is just before it."""
        if not pattern.fullmatch(self.letters.tobytes()):
            return False
        places = self.places(_NUMBER)
        numbers = plain_numbers(self.words[places])
        if numbers is None or not syntax.DIRECTION.keys() >= set(self.words[self.places(_COMPARISON)].tolist()):
            return False
        self.values = np.where(self.minus, -1.0, 1.0)
        self.values[places] = np.where(self.minus[places - 1], 0.0 - numbers, numbers)
        return True

    def join_lines(self) -> None:
        """Drop every line end but the first, the last, and those after a right-hand side."""
        inside = np.flatnonzero(self.letters != _LINE_END)
        letters = np.pad(self.letters[inside], (0, 2))
        after = np.flatnonzero(letters == _COMPARISON) + 1
        after += letters[after] == _SIGN
        kept = self.letters != _LINE_END
        kept[inside[after[after < len(inside)]] + 1] = kept[[0, -1]] = True
        self.words, self.minus, self.letters = self.words[kept], self.minus[kept], self.letters[kept]

    def places(self, letter: int) -> Places:
        return np.flatnonzero(self.letters == letter)

    def number_after(self, comparisons: Places) -> Floats:
        return with_infinities(self.values[comparisons + 1 + (self.letters[comparisons + 1] == _SIGN)])

    def directions(self, comparisons: Places) -> Places:
        return look_up(syntax.DIRECTION, self.words[comparisons])


def read_plain_objective(text: str, draft: Draft) -> bool:
    """Add the terms to the costs, if the text is plain."""
    tokens = _Tokens(text)
    tokens.join_lines()
    if not tokens.accept(_OBJECTIVE) or (np.abs(tokens.values) >= INFINITE).any():
        return False
    names = tokens.places(_NAME)
    columns = draft.find_columns(tokens.words[names])
    np.add.at(np.frombuffer(draft.cost), columns, tokens.values[names - 1])
    draft.offset += float(tokens.values[-2]) if tokens.letters[-2] == _NUMBER else 0.0
    return True


def read_plain_rows(text: str, draft: Draft, entries: Entries) -> bool:
    """Append the rows, if the text is plain."""
    tokens = _Tokens(text)
    tokens.join_lines()
    if not tokens.accept(_ROWS):
        return False
    labels = tokens.places(_COLON) - 1
    tokens.letters[labels] = _COLON
    names, comparisons = tokens.places(_NAME), tokens.places(_COMPARISON)
    values, sides, directions = (
        tokens.values[names - 1],
        tokens.number_after(comparisons),
        tokens.directions(comparisons),
    )
    lower, upper = np.where(directions >= 0, sides, -np.inf), np.where(directions <= 0, sides, np.inf)
    if (np.abs(values) >= INFINITE).any() or (lower == np.inf).any() or (upper == -np.inf).any():
        return False
    row_names = np.full(len(comparisons), "", dtype=object)
    row_names[np.searchsorted(comparisons, labels)] = tokens.words[labels]
    draft.row_names += row_names.tolist()
    draft.row_lower.frombytes(lower.tobytes())
    draft.row_upper.frombytes(upper.tobytes())
    entries.starts.frombytes((len(entries.columns) + np.searchsorted(names, comparisons)).astype(np.int64).tobytes())
    entries.columns.frombytes(draft.find_columns(tokens.words[names]).astype(np.int32).tobytes())
    entries.values.frombytes(values.tobytes())
    return True


def read_plain_bounds(text: str, draft: Draft) -> bool:
    """Set the bounds, if the text is plain."""
    tokens = _Tokens(text)
    letters, names = tokens.letters, tokens.places(_NAME)
    letters[names] = look_up(_BOUND_WORDS, tokens.words[names], _NAME)
    if not tokens.accept(_BOUNDS):
        return False
    names = tokens.places(_NAME)
    left, right, free = (
        letters[names - 1] == _COMPARISON,
        letters[names + 1] == _COMPARISON,
        letters[names + 1] == _FREE,
    )
    before, after = np.full((2, len(names)), np.nan)  # the direction of the comparison on each side
    before[left], after[right] = tokens.directions(names[left] - 1), tokens.directions(names[right] + 1)
    first, last = with_infinities(tokens.values[names - 2]), np.zeros(len(names))
    last[right] = tokens.number_after(names[right] + 1)
    lower = np.select([free, after >= 0, before <= 0], [-np.inf, last, first], np.nan)
    upper = np.select([free, after <= 0, before >= 0], [np.inf, last, first], np.nan)
    if (before * after <= 0).any() or (lower == np.inf).any() or (upper == -np.inf).any():
        return False
    draft.set_bounds(draft.find_columns(tokens.words[names]), lower, upper)
    return True
