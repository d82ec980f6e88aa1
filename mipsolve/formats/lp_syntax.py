"""The words and patterns of the CPLEX LP format. Quantifiers are possessive, so that no input makes them backtrack."""

import re
from collections.abc import Iterator

_NAME_PART = r"[^\s+\-*^<>=:\\]"
NAME = rf"(?![0-9.\[]|(?<=[0-9]),){_NAME_PART}++"
NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
_VALUE = rf"[-+\s]*+(?:{NUMBER}|(?i:infinity|inf))(?!{_NAME_PART})"
_COMPARISON = r"<=?+|>=?+|=[<>=]?+"

DIRECTION = {"<": -1, "<=": -1, "=<": -1, ">": 1, ">=": 1, "=>": 1, "=": 0, "==": 0}
TERM_END = re.compile(r"[^-+\s](?=\s++[-+])")
STATEMENT_END = re.compile(r"(?:[<>=][-+ ]*+[0-9][-+.0-9eE]*+| (?i:free)|[-+](?i:inf))[ \t]*+\n(?!\s*+(?:->|[<>=]))")
TERM = re.compile(rf"(?=\S)([-+][-+\s]*+)?+({NUMBER})?+\s*+({NAME})?+\s*+")
LABEL = re.compile(rf"\s*+({_NAME_PART}++)\s*+:")
COMPARISON = re.compile(_COMPARISON)
VALUE = re.compile(_VALUE)
BLANK = re.compile(r"\s*+")
ARROW = re.compile(r"\s*+->")
ROW_ENDS = re.compile(rf"[^\S\n]*+(?:\n|\Z)|[^\S\n]++(?:{_NAME_PART}++\s*+:|(?![-+<>=])[^\n<>=:]*+[<>=])")
BOUND = re.compile(
    rf"(?:({_VALUE})\s*+({_COMPARISON}))?\s*+({NAME})"
    rf"(?:\s*+({_COMPARISON})({_VALUE})|\s++((?i:free))(?!\S|\s*+[<>=]))?\s*+"
)
WORD = re.compile(r"\S+")
WHOLE_NAME = re.compile(NAME)
SET_HEAD = re.compile(rf"(?:({_NAME_PART}++)\s*+:\s*+)?[sS]([12])\s*+::\s*+")
SET_MEMBER = re.compile(rf"({NAME})(?:\s*+:({_VALUE}))?\s*+")
LP_SOLVE = re.compile(r"\s*+(?:/\*|//|(?:max|min)(?:imi[sz]e)?\s*+:)", re.IGNORECASE)

KEYWORDS = {
    "unsupported": r"general[ \t]+constraints?|gencons|pwlobj|pwl(?=[ \t]*\n)",
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|st\.?|s\.t\.?|lazy\s+constraints|user\s+cuts",
    "bounds": r"bounds?",
    "general": r"gen|generals?|integers?",
    "binary": r"bin|binary|binaries",
    "semi": r"semi[- ]continuous|semis?",
    "sets": r"sos",
    "end": r"end(?=[^\S\n]*+(?:\n|\Z))",
}
_ANY_KEYWORD = "|".join(f"(?P<{section}>{words})" for section, words in KEYWORDS.items())
KEYWORD = re.compile(_ANY_KEYWORD, re.IGNORECASE)
_HEADER = re.compile(rf"\n[^\S\n]*+(?=[mslubgiep])(?:{_ANY_KEYWORD})(?!{_NAME_PART})", re.IGNORECASE)
_USED_AS_NAME = re.compile(r"\s*+[:<>=]|[ \t]++free[ \t]*+\n", re.IGNORECASE)
_SIGN_FOLLOWS = re.compile(r"[ \t]*+[-+]")


def _follows_sign(text: str, position: int) -> bool:
    while position > 0 and text[position].isspace():
        position -= 1
    return text[position] in "+-"


def headers(text: str) -> Iterator[re.Match[str]]:
    """The section keywords, each first on its line and not used as a name. `lastgroup` tells the section."""
    section = None
    for match in _HEADER.finditer(text):
        several_words = len(match[0].split()) > 1
        if not several_words:
            if _USED_AS_NAME.match(text, match.end()) or _follows_sign(text, match.start()):
                continue
            if section == "rows" and match.lastgroup != "bounds" and _SIGN_FOLLOWS.match(text, match.end()):
                continue
        section = match.lastgroup
        yield match
