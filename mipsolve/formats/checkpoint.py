"""The checkpoint container: a JSON header, named arrays and a checksum. docs/checkpoints.md describes it."""

import hashlib
import itertools
import json
import os
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.core.errors import InputError
from mipsolve.formats.files import replacing

MAGIC = b"mipsolve checkpoint\n"
VERSION = 3
PREFIX = struct.Struct("<IQ")  # the version and the header's length
ELEMENT_TYPES = ("<f8", "<i8", "<i4", "|i1", "|b1")
DIGEST_BYTES = 32


@dataclass
class Checkpoint:
    """Plain data: `facts` holds what JSON can, and everything else is a one-dimensional array."""

    facts: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    # Groups that may not fit in memory together. Each is fetched only while it is written.
    later: dict[str, Callable[[], dict[str, NDArray[Any]]]] = field(default_factory=dict)

    def group(self, name: str) -> dict[str, NDArray[Any]]:
        """The arrays called `name/...`, by the rest of their names."""
        return {key[len(name) + 1 :]: array for key, array in self.arrays.items() if key.startswith(name + "/")}

    def add_group(self, name: str, arrays: dict[str, NDArray[Any]]) -> None:
        self.arrays |= {f"{name}/{key}": array for key, array in arrays.items()}


def _stored_arrays(checkpoint: Checkpoint) -> Iterator[tuple[str, NDArray[Any]]]:
    later = ((f"{name}/{key}", array) for name, fetch in checkpoint.later.items() for key, array in fetch().items())
    for name, array in itertools.chain(checkpoint.arrays.items(), later):
        yield name, np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel()


def write_checkpoint(path: str | os.PathLike[str], fingerprint: str, checkpoint: Checkpoint) -> None:
    """Replace the file in one step, so that a kill leaves the old checkpoint or the new one."""
    index = [[name, array.dtype.str, len(array)] for name, array in _stored_arrays(checkpoint)]
    contents = {"model": fingerprint, "facts": checkpoint.facts, "arrays": index}
    header = json.dumps(contents, allow_nan=False, default=np.generic.item).encode()  # a count may be NumPy's
    start, digest = MAGIC + PREFIX.pack(VERSION, len(header)) + header, hashlib.sha256()
    with replacing(path) as stream:
        for part in itertools.chain([start], (array.tobytes() for _, array in _stored_arrays(checkpoint))):
            digest.update(part)
            stream.write(part)
        stream.write(digest.digest())


def _contents(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            start = file.read(len(MAGIC))
            if start != MAGIC:
                raise InputError(f"{path}: this is {'not a mipsolve checkpoint' if start else 'an empty file'}")
            return start + file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot read the checkpoint: {error.strerror}") from error


def read_checkpoint(path: str | os.PathLike[str], fingerprint: str) -> Checkpoint:
    """The checkpoint in a file, which must be whole and belong to the model with this fingerprint."""
    model, checkpoint = _read(path)
    if model != fingerprint:
        raise InputError(f"{path}: the checkpoint belongs to another model, or to this one with other data or sense")
    return checkpoint


def stored_fingerprint(path: str | os.PathLike[str]) -> str:
    """That of the model to which a checkpoint belongs."""
    return _read(path)[0]


def _read(path: str | os.PathLike[str]) -> tuple[str, Checkpoint]:
    data, place = memoryview(_contents(path)), len(MAGIC) + PREFIX.size
    damaged = InputError(f"{path}: the checkpoint is damaged or cut short (its checksum does not match)")
    if len(data) < place + DIGEST_BYTES:
        raise damaged
    version, length = PREFIX.unpack_from(data, len(MAGIC))
    if version > VERSION:
        raise InputError(
            f"{path}: the checkpoint has format version {version}, from a newer mipsolve; this one reads {VERSION}"
        )
    if hashlib.sha256(data[:-DIGEST_BYTES]).digest() != data[-DIGEST_BYTES:]:
        raise damaged
    try:
        header = json.loads(bytes(data[place : place + length]))
        place, arrays = place + length, {}
        for name, element, count in header["arrays"]:
            if not 0 <= count <= len(data):
                raise ValueError(name)
            stored = np.frombuffer(data, ELEMENT_TYPES[ELEMENT_TYPES.index(element)], count, place)
            arrays[name] = stored.astype(stored.dtype.newbyteorder("="))
            place += stored.nbytes
        model, facts = header["model"], header["facts"]
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{path}: the checkpoint's header is damaged") from error
    return str(model), Checkpoint(facts, arrays)
