"""PuLP marks a maximisation only by a comment. PuLP 4 negates the costs as well, and spells its numbers otherwise."""

import re

import numpy as np

from mipsolve.formats.draft import Draft
from mipsolve.formats.source import quote

_COMMENT = re.compile(r"^\*[ \t]*SENSE:[ \t]*Maximi[sz]e", re.IGNORECASE | re.MULTILINE)
_COLUMNS = re.compile(r"^COLUMNS", re.IGNORECASE | re.MULTILINE)
_PULP_3_NUMBER = re.compile(r"\s-?\d\.\d{12}e(?:\+\d|-0)\d+\s")  # 1.000000000000e+00
_PULP_4_NUMBER = re.compile(r"\s-?\d\.\d{12}e(?:\d+|-\d)\s")  # 1.000000000000e0
COMMENT_WITHIN = 10_000  # characters from the start
NUMBERS_WITHIN = 1_000_000  # characters from COLUMNS


def obey_sense_comment(draft: Draft) -> None:
    """Maximise if the comment says so, with a warning, and restore the costs that PuLP 4 negated."""
    text = draft.source.text
    if not (comment := _COMMENT.search(text, 0, COMMENT_WITHIN)):
        return
    start = columns.end() if (columns := _COLUMNS.search(text)) else 0
    is_3, is_4 = (bool(each.search(text, start, start + NUMBERS_WITHIN)) for each in (_PULP_3_NUMBER, _PULP_4_NUMBER))
    advice = "use --minimize to override it"
    if is_3 == is_4:
        advice = "that is what PuLP 3 means by it, but PuLP 4 also negates the costs, and its files need --minimize"
    draft.maximize = True
    draft.warnings.add("sense", f"maximising because of the comment {quote(comment[0])}; {advice}")
    if is_4 and not is_3:
        draft.warnings.add("negated", "PuLP 4 wrote this file and negated its costs, so their signs are restored")
        cost = np.frombuffer(draft.cost)
        cost[:], draft.offset = 0.0 - cost, 0.0 - draft.offset
        if written := draft.written:
            written.cost, written.offset = {j: -value for j, value in written.cost.items()}, -written.offset
