"""Cut an MPS file into sections, and its lines into fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mipsolve.core.model import Arrow
from mipsolve.formats.source import LineError, Source, quote

UNSUPPORTED = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QSECTION": "quadratic terms",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "NLCONS": "nonlinear constraints",
    "SLPDATA": "nonlinear constraints",
}
INDICATOR_TYPES: dict[Arrow, str] = {"->": "IF", "<-": "OI", "<->": "FF"}
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS")
FUNCTION_SECTIONS = ("GENCONS", "PWLOBJ", "PWLNAM", "PWLCON")
DATA_SECTIONS = (*ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "SETS", "INDICATORS", *FUNCTION_SECTIONS)
_TAKE_ARGUMENTS = {"NAME", "OBJSENSE", "OBJSEN", "OBJNAME", *UNSUPPORTED}
_TAKE_ONE_LINE = {"OBJSENSE", "OBJSEN", "OBJNAME"}
_STAND_ALONE = {*DATA_SECTIONS, "SCENARIOS", "ENDATA"}
KEYWORDS = _TAKE_ARGUMENTS | _STAND_ALONE
_UNINDENTED = re.compile(r"\n([^\s*].*)")
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}\S*) +")
_CARD_WIDTH = 72  # a punched card kept its last eight columns for a sequence number


@dataclass
class Section:
    """A header's words and line, and where its data lie in the text."""

    keyword: str
    argument: str
    line: int
    start: int
    end: int


def _is_header(words: list[str], previous: Section) -> bool:
    """Some writers leave data unindented too, so a line in column 1 is a header only if it looks like one."""
    keyword = words[0].upper()
    if keyword in _TAKE_ARGUMENTS:
        return True
    if keyword in _STAND_ALONE:
        return len(words) < 3
    return len(words) == 1 and (previous.keyword not in _TAKE_ONE_LINE or bool(previous.argument))


def sections(source: Source) -> Iterator[Section]:
    """The first section has no keyword: it is whatever precedes the first header."""
    text = source.text
    section = Section("", "", 0, 0, len(text))
    line, counted = 1, 0
    first = re.match(r"([^\s*].*)", text)
    for matches in ([first] if first else [], _UNINDENTED.finditer(text)):
        for match in matches:
            words = match[1].split()
            if _is_header(words, section):
                section.end = match.start(1)
                yield section
                line += text.count("\n", counted, section.end)
                counted = section.end
                argument = match[1][len(words[0]) :].strip()
                section = Section(words[0].upper(), argument, line, match.end() + 1, len(text))
    yield section


def fixed_fields(line: str) -> list[str]:
    """The fields in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61 that are not blank."""
    if not line.strip():
        return []
    if "'MARKER'" in line:
        words = line[:_CARD_WIDTH].split()
        return words if len(words) <= 3 or line[1:3].strip() else words[-3:]
    for comment in (14, 39):
        if line[comment - 1 : comment + 1] == " $" and not line[comment + 1 : comment + 2].strip():
            line = line[:comment]
    match = _FIXED_FIELDS.fullmatch(line[:_CARD_WIDTH].ljust(_CARD_WIDTH))
    if match is None:
        raise LineError(f"{quote(line.strip())} does not keep to the fixed columns that the lines before it need")
    return [field for field in map(str.strip, match.groups()) if field]
