"""Choose the reader or writer for a model file."""

import os
import re
from dataclasses import dataclass

from mipsolve.basis import Basis
from mipsolve.formats import lp_syntax
from mipsolve.formats.files import COMPRESSORS
from mipsolve.formats.lp_reader import read_lp
from mipsolve.formats.mps_reader import read_mps
from mipsolve.formats.source import DEFAULT_MAX_BYTES, FilePath, Source, load, quote
from mipsolve.jit import Floats
from mipsolve.model import Model

_SUFFIXES = {".mps": "mps", ".fmps": "mps", ".lp": "lp", ".deck": "deck", ".mfor": "deck"}
_FIRST_STATEMENT = re.compile(r"(?:\s*+[*\\].*+)*+\s*+(.*)")


@dataclass
class ModelFile:
    """A model, with the starting basis and the ACZER and ACONE cards that an MFOR deck may carry."""

    model: Model
    basis: Basis | None = None
    cards: tuple[Floats, Floats] | None = None


def read_input(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES) -> ModelFile:
    source = load(path, max_bytes)
    kind = _format_of(source)
    return ModelFile(read_mps(source) if kind == "mps" else read_lp(source))


def read_model(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES) -> Model:
    """Read an MPS file, an LP file or an MFOR deck, plain or compressed. `-` is standard input."""
    return read_input(path, max_bytes=max_bytes).model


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
        source.text.count("\n", 0, first.start(1)) + 1,
        f"this is not a model in a known format: it starts with {quote(first[1])}, "
        "not NAME or ROWS (MPS), Minimize or Maximize (LP), or BEGIN (MFOR deck)",
    )
