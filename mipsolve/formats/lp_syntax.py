"""The words and patterns of the CPLEX LP format. Quantifiers are possessive, so that no input makes them backtrack."""

import functools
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
ARROW = re.compile(r"\s*+(->|<->|<-)")
ROW_ENDS = re.compile(rf"[^\S\n]*+(?:\n|\Z)|[^\S\n]++(?:{_NAME_PART}++\s*+:|(?![-+<>=])[^\n<>=:]*+[<>=])")
BOUND = re.compile(
    rf"(?:({_VALUE})\s*+({_COMPARISON}))?\s*+({NAME})"
    rf"(?:\s*+({_COMPARISON})({_VALUE})|\s++((?i:free))(?!\S|\s*+[<>=])|(?(1)|(?!)))\s*+"
)
WORD = re.compile(r"\S+")
WHOLE_NAME = re.compile(NAME)
SET_HEAD = re.compile(rf"(?:({_NAME_PART}++)\s*+:\s*+)?[sS]([12])\s*+::\s*+")
SET_MEMBER = re.compile(rf"({NAME})(?:\s*+:({_VALUE}))?\s*+")
SET_KIND = re.compile(r"=[ \t]*+[sS]([12])[ \t]*+(?=\n|\Z)")
THRESHOLD = re.compile(rf"({NAME})(?:\s*+>=?+({_VALUE}))?\s*+")
RANKED = re.compile(rf"\s*+multi-?objectives?(?!{_NAME_PART})|(?=\s*+{_NAME_PART}++\s*+:\s*+priority\s*+=)", re.I)
RANK = re.compile(rf"\s*+(priority|weight|abstol|reltol)\s*+=({_VALUE})", re.IGNORECASE)
NEXT_LABEL = re.compile(rf"(?<!\S){_NAME_PART}++\s*+:")
LP_SOLVE = re.compile(r"\s*+(?:/\*|//|(?:max|min)(?:imi[sz]e)?\s*+:)", re.IGNORECASE)
_LINE_ENDS = r"(?=[^\S\n]*+(?:\n|\Z))"
_LEVEL = rf"(?:[ \t]++[0-9]++(?:{_LINE_ENDS}|(?=[ \t]++{_NAME_PART}++:)))?"

KEYWORDS = {
    "functions": rf"general[ \t]+constraints?|gencons|(?:gen[ \t]+cons|g\.c\.){_LINE_ENDS}",
    "costs": r"pwlobj",
    "curves": rf"pwl{_LINE_ENDS}",
    "scenario": rf"scenario(?:[ \t]++(?![-+<>=:])[^\n<>=]*+)?{_LINE_ENDS}",
    "unsupported": rf"(?:partial[ \t]+integers?|p\.i\.|(?:nonlinear|quadratic)[ \t]+constraints?){_LINE_ENDS}",
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "rows": rf"subject\s+to|such\s+that|st\.?|s\.t\.?|lazy\s+constraints{_LEVEL}|user\s+cuts"
    rf"|(?:delayed[ \t]+rows|model[ \t]+cuts){_LINE_ENDS}",
    "bounds": r"bounds?",
    "general": rf"gen|generals?|integers?|(?:gens|ints?){_LINE_ENDS}",
    "binary": rf"bin|binary|binaries|bins{_LINE_ENDS}",
    "semi_integer": rf"(?:semi[- ]integers?|s\.i\.){_LINE_ENDS}",
    "semi": rf"semi[- ]continuous|semis?|s\.c\.{_LINE_ENDS}",
    "sets": r"sos",
    "end": rf"end{_LINE_ENDS}",
}
# Few writers know these headings, so the others may use their words as names.
_RARE = re.compile(r"\s*+(?:scenario|pwl|gens|ints?|bins|delayed|model|partial|nonlinear|quadratic|\w\.[ci]\.)\s", re.I)
_ANY_KEYWORD = "|".join(f"(?P<{section}>{words})" for section, words in KEYWORDS.items())
KEYWORD = re.compile(_ANY_KEYWORD, re.IGNORECASE)
_HEADER = re.compile(rf"\n[^\S\n]*+(?=[mslubgiepdnq])(?:{_ANY_KEYWORD})(?!{_NAME_PART})", re.IGNORECASE)
_USED_AS_NAME = re.compile(r"\s*+[:<>=]|[ \t]++free[ \t]*+\n", re.IGNORECASE)
_SIGN_FOLLOWS = re.compile(r"[ \t]*+[-+]")


def _follows_sign(text: str, position: int) -> bool:
    while position > 0 and text[position].isspace():
        position -= 1
    return text[position] in "+-"


def _is_a_name(word: str, text: str, headings: list[re.Match[str]]) -> bool:
    """Whether the word stands as a variable anywhere but in these headings."""
    use = re.compile(rf"{re.escape(word)}(?!{_NAME_PART}|\s*+[:(])(?<![^\s+\-:0-9]{re.escape(word)})")
    starts, ends = [0, *(each.end() for each in headings)], [*(each.start() for each in headings), len(text)]
    return any(use.search(text, start, end) for start, end in zip(starts, ends, strict=True))


def headers(text: str) -> Iterator[re.Match[str]]:
    """The section keywords, each first on its line and not used as a name. `lastgroup` tells the section."""
    section = None
    matches = list(_HEADER.finditer(text))
    rare = {match.start(): match for match in matches if _RARE.match(match[0] + " ")}
    is_a_name = functools.cache(lambda word: _is_a_name(word, text, list(rare.values())))
    for match in matches:
        if match.start() in rare and all(map(is_a_name, match[0].split())):
            continue
        several_words = len(match[0].split()) > 1
        if not several_words:
            if _USED_AS_NAME.match(text, match.end()) or _follows_sign(text, match.start()):
                continue
            if section == "rows" and match.lastgroup != "bounds" and _SIGN_FOLLOWS.match(text, match.end()):
                continue
        section = match.lastgroup
        yield match
