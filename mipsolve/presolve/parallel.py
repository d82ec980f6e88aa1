"""Find rows, or columns, that are multiples of each other, by hashing."""

from mipsolve.jit import Floats, Ints, State, floats, inline, ints, kernel
from mipsolve.presolve.matrix import TwinLines, length
from mipsolve.presolve.tolerances import FEW_ROUNDINGS

PRIME = 2147483647
MAX_COMPARISONS = 8  # with earlier lines of the same hash
KEY_SCALE = 0.1234567  # far from any simple fraction, so that round-off seldom carries a key across a whole number


class HashChains(State):
    """Chains of lines with like hashes, the latest first. A link is a line's number plus one; 0 ends a chain."""

    first: Ints
    following: Ints
    key: Floats

    def __init__(self, lines: int) -> None:
        self.first, self.following, self.key = ints(2 * lines + 1), ints(lines), floats(lines)


def hash_rows(rows: int, _: int) -> HashChains:
    """Empty chains for a problem's rows."""
    return HashChains(rows)


def hash_columns(_: int, columns: int) -> HashChains:
    """Empty chains for a problem's columns."""
    return HashChains(columns)


@inline
def scrambled(index: int) -> int:
    """A pseudo-random weight for an index."""
    mixed = (int(index) + 12345) * 1540483477 % PRIME
    return mixed * mixed % PRIME


@kernel
def file_line(chains: HashChains, lines: TwinLines, line: int) -> None:
    """Put a line that is not empty at the head of its chain. The hash ignores its scale and its entries' order."""
    total, largest = 0.0, 0.0
    for k in range(lines.start[line], lines.end[line]):
        total += lines.value[k] * (PRIME + scrambled(lines.index[k]))
        largest = max(largest, abs(lines.value[k]))
    key = int(abs(total) / largest * KEY_SCALE)
    bucket = key % len(chains.first)
    chains.key[line], chains.following[line] = key, chains.first[bucket]
    chains.first[bucket] = line + 1


@kernel
def next_alike(chains: HashChains, lines: TwinLines, line: int, after: int) -> int:
    """The next living line down the chain from `after` with the hash and length of `line`, or -1."""
    other = chains.following[after] - 1
    for _ in range(4 * MAX_COMPARISONS):
        if other < 0:
            break
        if not lines.alive[other]:
            chains.following[after] = chains.following[other]
        elif chains.key[other] == chains.key[line] and length(lines, other) == length(lines, line):
            return other
        else:
            after = other
        other = chains.following[other] - 1
    return -1


@kernel
def ratio_of(lines: TwinLines, line: int, base: int, scatter: Floats) -> float:
    """The factor that turns `base` into `line`, which is as long, or 0 if there is none."""
    for k in range(lines.start[base], lines.end[base]):
        scatter[lines.index[k]] = lines.value[k]
    first = lines.start[line]
    ratio = 0.0 if scatter[lines.index[first]] == 0 else lines.value[first] / scatter[lines.index[first]]
    for k in range(first, lines.end[line]):
        if abs(lines.value[k] - ratio * scatter[lines.index[k]]) > FEW_ROUNDINGS * abs(lines.value[k]):
            ratio = 0.0
    for k in range(lines.start[base], lines.end[base]):
        scatter[lines.index[k]] = 0.0
    return ratio
