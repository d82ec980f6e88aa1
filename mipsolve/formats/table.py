"""The model formats: how each is recognised, read and written. A new format is one entry here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from mipsolve.core.model import Model
from mipsolve.formats import lp_syntax, notes
from mipsolve.formats.deck import ModelFile, read_deck
from mipsolve.formats.lp import writer as lp_writer
from mipsolve.formats.lp.reader import read_lp
from mipsolve.formats.mps import writer as mps_writer
from mipsolve.formats.mps.reader import read_mps
from mipsolve.formats.names import LP_SPELLING, MPS_SPELLING, Spelling
from mipsolve.formats.nl.header import FIRST_LINES
from mipsolve.formats.nl.reader import parse_nl
from mipsolve.formats.source import Source
from mipsolve.jit import Flags


@dataclass(frozen=True)
class Writer:
    """`misreadings` says what another solver would take for a different model without a word."""

    lines: Callable[[Model], Iterator[str]]
    rows_to_split: Callable[[Model], Flags]
    misreadings: Callable[[Model], list[str]]
    spelling: Spelling
    comment: str


@dataclass(frozen=True)
class Format:
    """`opening` matches a file's first statement, and `signature` is found near its start."""

    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], ModelFile]
    opening: str = "(?!)"
    signature: str = "(?!)"
    writer: Writer | None = None


def _with_notes(read: Callable[[Source], Model]) -> Callable[[Source], ModelFile]:
    return lambda source: ModelFile(notes.restore(read(source), source))


def _refusal(what: str, advice: str) -> Callable[[Source], ModelFile]:
    def refuse(source: Source) -> ModelFile:
        raise source.error(None, f"this is {what}, which mipsolve does not read; {advice}")

    return refuse


LP = Format(
    "lp",
    (".lp", ".rlp"),
    _with_notes(read_lp),
    opening=rf"(?i:{lp_syntax.KEYWORDS['minimize']}|{lp_syntax.KEYWORDS['maximize']})(?!\S)",
    writer=Writer(lp_writer.lines, lp_writer.rows_to_split, lp_writer.misreadings, LP_SPELLING, "\\"),
)
FORMATS = (
    Format(
        "mps",
        (".mps", ".fmps", ".rew"),
        _with_notes(read_mps),
        opening=r"(?i:NAME|ROWS|OBJSENSE|OBJSEN|OBJNAME)(?!\S)",
        writer=Writer(mps_writer.lines, mps_writer.rows_to_split, mps_writer.misreadings, MPS_SPELLING, "*"),
    ),
    LP,
    Format("deck", (".deck", ".mfor"), read_deck, opening=r"(?i:BEGIN|EXTRA2)(?!\S)"),
    Format(
        "nl",
        (".nl",),
        lambda source: ModelFile(parse_nl(source.name, source.text.encode()).model),
        signature=rf"\A{FIRST_LINES.pattern.decode()}",
    ),
    Format(
        "opb",
        (".opb", ".wbo"),
        _refusal("a pseudo-Boolean model (OPB)", "convert it with: scip -c 'read M.opb write problem M.lp quit'"),
        signature=r"\A\s*+\* *#variable=|^(?:[+-]?\d++ ++~?x\d++ ++)++>?= *+[+-]?\d++ *+;",
    ),
    Format(
        "flatzinc",
        (".fzn", ".mzn"),
        _refusal(
            "a FlatZinc or MiniZinc model",
            "run 'mipsolve minizinc --install', then 'minizinc --solver mipsolve M.mzn', which converts it",
        ),
        signature=r"^(?:var (?:bool|int|float|-?[\d.]++-?[\d.]*+) *:|array *\[[^\]\n]*+\] of |predicate \w++\()",
    ),
    Format(
        "mathprog",
        (".mod", ".gmpl"),
        _refusal("a MathProg (GMPL) or AMPL model", "convert it with: glpsol --check -m M.mod [-d M.dat] --wlp M.lp"),
        signature=r"^[ \t]*+(?:var|param|set)[ \t]++[A-Za-z_][^;]{0,500};",
    ),
)
WRITABLE = {each.name: each.writer for each in FORMATS if each.writer}
