"""Stand-ins for names that a format, or another solver's reader of it, cannot hold."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mipsolve.core.model import Model
from mipsolve.formats.mps_layout import KEYWORDS


@dataclass(frozen=True)
class Spelling:
    """A name is kept if it matches `allowed`. A stand-in has `filler` in place of each `forbidden` character."""

    allowed: re.Pattern[str]
    forbidden: re.Pattern[str]
    filler: str


_LONGEST = 99  # CBC's limit in LP files is the lowest
_LP_CHARACTERS = r"A-Za-z0-9_!\"#$%&(),.;?@'`{}~"
_LP_RESERVED = "|".join(
    [
        r"min(?:imi[sz]e|imum)?|max(?:imi[sz]e|imum)?|st\.?|s\.t\.?|subject|such|lazy|user|bounds?|free|inf.*|nan.*",
        r"gen|generals?|integers?|ints?|bin|binary|binaries|semis?|sos|s[12]|gencons|pwl|pwlobj|__pwl.*|scenario|end",
    ]
)
LP_SPELLING = Spelling(
    re.compile(rf"(?![0-9.,;]|(?i:{_LP_RESERVED})\Z)[{_LP_CHARACTERS}]{{1,{_LONGEST}}}"),
    re.compile(rf"[^{_LP_CHARACTERS}]"),
    "_",
)
# Spaces are dropped, not replaced, because that is what CBC does with them in a fixed-format file.
_MPS_FORBIDDEN = r"\s\x00-\x1f\x7f\ud800-\udfff\ufeff"
_MPS_RESERVED = "|".join(sorted(KEYWORDS)) + "|['\"]*MARKER['\"]*"
MPS_SPELLING = Spelling(
    re.compile(rf"(?![$*]|(?i:{_MPS_RESERVED})\Z)[^{_MPS_FORBIDDEN}]{{1,255}}"), re.compile(f"[{_MPS_FORBIDDEN}]"), ""
)

_SCENARIO_FORBIDDEN = rf"{_MPS_FORBIDDEN}\\:<>=$+-"  # such a name may be a number, as Gurobi's are by default
SCENARIO_SPELLING = Spelling(
    re.compile(rf"[^{_SCENARIO_FORBIDDEN}][^{_SCENARIO_FORBIDDEN[:-2]}]{{0,254}}"),
    re.compile(f"[{_SCENARIO_FORBIDDEN}]"),
    "_",
)


def unused_name(name: str, taken: set[str]) -> str:
    """`name`, numbered if need be, which is then added to `taken`."""
    fresh, number = name, len(taken)
    while fresh in taken:
        number += 1
        fresh = f"{name}_{number}"
    taken.add(fresh)
    return fresh


def spell_names(names: list[str], spelling: Spelling, reserved: Iterable[str] = ()) -> list[str]:
    """Distinct names that the format can hold, each unchanged where possible."""
    barred = set(reserved)
    taken = barred.union(names)
    spelt = []
    for name in names:
        if name in barred or not spelling.allowed.fullmatch(name):
            stand_in = spelling.forbidden.sub(spelling.filler, name)[: _LONGEST - 12]
            spelt.append(unused_name(stand_in if spelling.allowed.fullmatch(stand_in) else "_" + stand_in, taken))
        else:
            barred.add(name)
            spelt.append(name)
    return spelt


def column_spellings(model: Model, spelling: Spelling) -> list[str]:
    """The columns as the format names them."""
    # In an SOS section, a member called S1 would open a new set.
    return spell_names(model.column_names, spelling, ("S1", "S2", "s1", "s2") if model.sets else ())


def row_spellings(model: Model, spelling: Spelling) -> list[str]:
    """The rows, and last the objective, which shares their names in MPS."""
    return spell_names([*model.row_names, model.objective_name], spelling)
