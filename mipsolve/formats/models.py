"""Read and write model files, in the format that their content or their name shows."""

import os
import re
from dataclasses import replace
from itertools import chain

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats import lp_syntax, notes
from mipsolve.formats.deck import ModelFile
from mipsolve.formats.files import COMPRESSORS, write_text
from mipsolve.formats.functions import with_costs_in_curves
from mipsolve.formats.nl.reader import is_nl_file, read_nl
from mipsolve.formats.source import DEFAULT_MAX_BYTES, FilePath, Source, load, quote
from mipsolve.formats.table import FORMATS, LP, WRITABLE, Format

_FIRST_STATEMENT = re.compile(r"(?:\s*+[*\\].*+)*+\s*+(.*)")
SIGNATURE_WITHIN = 20_000  # characters from the start


def read_input(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES, exact: bool = False) -> ModelFile:
    """With `exact` the model is an `ExactModel`, which takes a few times as long to read."""
    if is_nl_file(path):  # it may be binary, so it cannot wait to be decoded
        return ModelFile(read_nl(path, max_bytes=max_bytes).model)
    source = replace(load(path, max_bytes), exact=exact)
    try:
        found = _format_of(source).read(source)
    except MemoryError:
        raise source.error(None, "the model does not fit in memory") from None
    if (escape := source.text.find("\x1b[")) >= 0:
        line = source.line_at(escape)
        found.model.warnings.append(f"line {line} holds a terminal's colour code, which is read as text")
    return found


def read_model(path: FilePath, *, max_bytes: int = DEFAULT_MAX_BYTES) -> Model:
    """Read a model in any of the formats, plain or compressed. `-` is standard input."""
    return read_input(path, max_bytes=max_bytes).model


def write_model(model: Model, path: FilePath, format: str | None = None) -> list[str]:
    """Write "mps" or "lp", by default as the name says, and return warnings. `-` is standard output, in MPS."""
    named = _format_by_name(path)
    kind = format or ("mps" if os.fspath(path) == "-" else named.name if named else "")
    if kind not in WRITABLE:
        if format:
            raise InputError(f"cannot write the format {format!r}: the formats are {' and '.join(WRITABLE)}")
        raise InputError(f"cannot tell the format of {os.fspath(path)}: end its name in .{' or .'.join(WRITABLE)}")
    writer = WRITABLE[kind]
    portable = notes.make_portable(with_costs_in_curves(model), writer.spelling, writer.rows_to_split(model))
    write_text(path, chain(writer.lines(portable.model), portable.comments(writer.comment)))
    return portable.warnings(kind.upper()) + writer.misreadings(model)


def _format_by_name(path: FilePath) -> Format | None:
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    suffix = os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix
    return next((each for each in FORMATS if suffix in each.suffixes), None)


def _format_of(source: Source) -> Format:
    """The content decides where it can, since a name may mislead."""
    first, head = _FIRST_STATEMENT.match(source.text), source.text[:SIGNATURE_WITHIN]
    if first is None or not first[1]:
        raise source.error(None, "the file is empty but for comments")
    by_opening = (each for each in FORMATS if re.match(each.opening, first[1]))
    by_signature = (each for each in FORMATS if re.search(each.signature, head, re.MULTILINE))
    if found := next(chain(by_opening, by_signature), None) or _format_by_name(source.name):
        return found
    if lp_syntax.KEYWORD.match(first[1]) or lp_syntax.LP_SOLVE.match(first[1]):
        return LP
    raise source.error(
        source.line_at(first.start(1)),
        f"this is not a model in a known format: it starts with {quote(first[1])}, "
        "not NAME or ROWS (MPS), Minimize or Maximize (LP), or BEGIN (MFOR deck)",
    )
