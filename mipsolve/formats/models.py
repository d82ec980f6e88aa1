"""Choose the reader or writer for a model file."""

import os
import re
from dataclasses import replace
from itertools import chain

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats import lp_syntax, notes
from mipsolve.formats.deck import ModelFile, read_deck
from mipsolve.formats.files import COMPRESSORS, write_text
from mipsolve.formats.lp import writer as lp_writer
from mipsolve.formats.lp.reader import read_lp
from mipsolve.formats.mps import writer as mps_writer
from mipsolve.formats.mps.reader import read_mps
from mipsolve.formats.names import LP_SPELLING, MPS_SPELLING
from mipsolve.formats.source import DEFAULT_MAX_BYTES, FilePath, Source, load, quote

_SUFFIXES = {".mps": "mps", ".fmps": "mps", ".lp": "lp", ".deck": "deck", ".mfor": "deck"}
_FIRST_STATEMENT = re.compile(r"(?:\s*+[*\\].*+)*+\s*+(.*)")


def read_input(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES, exact: bool = False) -> ModelFile:
    """With `exact` the model is an `ExactModel`, which takes a few times as long to read."""
    source = replace(load(path, max_bytes), exact=exact)
    kind = _format_of(source)
    try:
        if kind == "deck":
            return read_deck(source)
        model = notes.restore(read_mps(source) if kind == "mps" else read_lp(source), source)
    except MemoryError:
        raise source.error(None, "the model does not fit in memory") from None
    if (escape := source.text.find("\x1b[")) >= 0:
        model.warnings.append(f"line {source.line_at(escape)} holds a terminal's colour code, which is read as text")
    return ModelFile(model)


def read_model(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES) -> Model:
    """Read an MPS file, an LP file or an MFOR deck, plain or compressed. `-` is standard input."""
    return read_input(path, max_bytes=max_bytes).model


def write_model(model: Model, path: FilePath, format: str | None = None) -> list[str]:
    """Write "mps" or "lp", by default as the name says, and return warnings. `-` is standard output, in MPS."""
    kind = format or ("mps" if os.fspath(path) == "-" else _format_by_name(path))
    if kind == "mps":
        portable = notes.make_portable(model, MPS_SPELLING, mps_writer.rows_to_split(model))
        lines = chain(mps_writer.lines(portable.model), portable.comments("*"))
    elif kind == "lp":
        portable = notes.make_portable(model, LP_SPELLING, lp_writer.rows_to_split(model))
        lines = chain(lp_writer.lines(portable.model), portable.comments("\\"))
    elif format:
        raise InputError(f"cannot write the format {format!r}: the formats are mps and lp")
    else:
        raise InputError(f"cannot tell the format of {os.fspath(path)}: end its name in .mps or .lp")
    write_text(path, lines)
    return portable.warnings(kind.upper()) + _misreadings(model, kind)


def _misreadings(model: Model, kind: str) -> list[str]:
    """What another solver would take for a different model without a word."""
    if kind == "mps":
        risks: dict[str, object] = {
            "CBC ignores the OBJSENSE that makes this a maximisation, and GLPK refuses it;"
            " give CBC -max, or write an LP file": model.maximize,
            "GLPK reads the objective's constant from MPS with the opposite sign": model.offset,
        }
    else:
        risks = {
            "CBC drops the objective's constant from an LP file, and GLPK refuses it": model.offset,
            "CBC misreads indicator rows in an LP file, and HiGHS and GLPK refuse them": model.indicators,
        }
    return [text for text, present in risks.items() if present]


def _format_by_name(path: FilePath) -> str | None:
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return _SUFFIXES.get(os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix)


def _format_of(source: Source) -> str:
    """The first word decides where it can, since a name may mislead."""
    first = _FIRST_STATEMENT.match(source.text)
    if first is None or not first[1]:
        raise source.error(None, "the file is empty but for comments")
    word = first[1][:80].split()[0].upper()
    if word in ("NAME", "ROWS", "OBJSENSE", "OBJSEN", "OBJNAME"):
        return "mps"
    if word in ("BEGIN", "EXTRA2"):
        return "deck"
    if lp_syntax.KEYWORD.fullmatch(word) and word.startswith("M"):
        return "lp"
    if named := _format_by_name(source.name):
        return named
    if lp_syntax.KEYWORD.match(first[1]) or lp_syntax.LP_SOLVE.match(first[1]):
        return "lp"
    raise source.error(
        source.line_at(first.start(1)),
        f"this is not a model in a known format: it starts with {quote(first[1])}, "
        "not NAME or ROWS (MPS), Minimize or Maximize (LP), or BEGIN (MFOR deck)",
    )
