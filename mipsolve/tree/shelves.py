"""Open nodes that are not needed soon, packed away so that a search of hours keeps a small store.

Relatives have nearly the same basis, so each basis is stored as its difference from the one before, and compressed.
"""

import contextlib
import math
import tempfile
import weakref
import zlib
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mipsolve.jit import Longs, ints, longs
from mipsolve.simplex.snapshots import packed_words
from mipsolve.tree.cutting import renumber_piece
from mipsolve.tree.nodes import prune
from mipsolve.tree.pieces import Piece, copy_out, remove_nodes, take_in
from mipsolve.tree.worker import Worker

NODE_BYTES = 200  # in the store, beside its basis: its fields, its records, and the room that arrays keep for growth
FEWEST_HELD = 64
PARTS = 4  # into which the worse half of a full store is divided, by bound


@dataclass(eq=False)
class Shelf:
    """One packed piece."""

    count: int
    least: float  # of its nodes' bounds
    row_ids: Longs  # of the LP that its bases belong to
    layout: dict[str, tuple[np.dtype[Any], int]]
    size: int
    place: int | bytes  # in the file, or the data itself


class Shelves:
    """The shelves of one tree. They lie in a temporary file if that is wanted and can be written."""

    def __init__(self, store_bytes: float, on_disk: bool) -> None:
        """`store_bytes` is the most that one worker's open nodes should take."""
        self.store_bytes, self.on_disk = store_bytes, on_disk
        self.shelves: list[Shelf] = []
        self.count = self.stored = 0  # nodes now, and ever
        self._file: IO[bytes] | None = None

    def least_bound(self) -> float:
        """Of all the nodes here."""
        return min((shelf.least for shelf in self.shelves), default=math.inf)

    def relieve(self, worker: Worker) -> None:
        """If its store is full, take away the half with the worst bounds."""
        nodes, heap = worker.tree.nodes, worker.tree.nodes.by_bound
        most = max(FEWEST_HELD, self.store_bytes / (NODE_BYTES + 10 * nodes.words))
        if heap.size > min(most, worker.strategy.held_nodes):
            worse = heap.node[np.argsort(heap.key[: heap.size], kind="stable")[heap.size // 2 :]]
            for chosen in np.array_split(worse, PARTS):
                chosen = chosen[np.argsort(nodes.parent[chosen], kind="stable")]
                self._store(copy_out(nodes, chosen), worker)
                remove_nodes(nodes, chosen)

    def supply(self, worker: Worker, least: float) -> None:
        """Drop what the cutoff rules out, and give the worker the best shelf if its bound is below `least`."""
        sub = worker.sub
        for useless in [shelf for shelf in self.shelves if shelf.least > sub.cutoff]:
            sub.excluded = min(sub.excluded, useless.least)
            self._remove(useless)
        shelf = min(self.shelves, key=lambda shelf: shelf.least, default=None)
        if shelf and (shelf.least < least or least == math.inf):
            piece = self.load(shelf)
            renumber_piece(piece, worker.lp.state, np.isin(shelf.row_ids, worker.row_ids))
            take_in(worker.tree.path, piece)
            sub.excluded = min(sub.excluded, prune(worker.tree.nodes, sub.cutoff))
            self._remove(shelf)

    def load(self, shelf: Shelf, with_bases: bool = True) -> Piece:
        """A shelf's nodes. It stays as it is."""
        data, piece, place = zlib.decompress(self._read(shelf)), Piece(), 0
        for name, (kind, length) in shelf.layout.items():
            setattr(piece, name, np.frombuffer(data, kind, length, place).copy())
            place += length * kind.itemsize
        if with_bases and len(piece.with_basis):
            piece.basis = np.bitwise_xor.accumulate(piece.basis.reshape(len(piece.with_basis), -1)).ravel()
        else:
            piece.with_basis, piece.basis = ints(0), longs(0)
        return piece

    def _store(self, piece: Piece, worker: Worker) -> None:
        bases = piece.basis.reshape(-1, packed_words(worker.lp.state))
        bases[1:] ^= bases[:-1].copy()
        arrays: dict[str, NDArray[Any]] = piece.to_arrays()
        data = zlib.compress(b"".join(array.tobytes() for array in arrays.values()), level=1)
        layout = {name: (array.dtype, len(array)) for name, array in arrays.items()}
        self.shelves.append(Shelf(len(piece), piece.bound.min(), worker.row_ids, layout, len(data), self._write(data)))
        self.count, self.stored = self.count + len(piece), self.stored + len(piece)

    def _remove(self, shelf: Shelf) -> None:
        self.shelves.remove(shelf)
        self.count -= shelf.count

    def _write(self, data: bytes) -> int | bytes:
        """Into the first gap that is large enough, so that the file does not grow for ever."""
        if self.on_disk:
            place = 0
            for start, size in sorted((each.place, each.size) for each in self.shelves if isinstance(each.place, int)):
                if start - place >= len(data):
                    break
                place = start + size
            with contextlib.suppress(OSError):  # on a full disk the nodes stay in memory
                if not self._file:
                    self._file = tempfile.TemporaryFile(prefix="mipsolve-nodes-", buffering=0)  # noqa: SIM115
                    weakref.finalize(self, self._file.close)
                self._file.seek(place)
                if self._file.write(data) == len(data):
                    return place
        return data

    def _read(self, shelf: Shelf) -> bytes:
        if isinstance(shelf.place, bytes):
            return shelf.place
        assert self._file
        self._file.seek(shelf.place)
        return self._file.read(shelf.size)
