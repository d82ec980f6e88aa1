"""Sets as rows of bits. A word holds 62, so that it stays positive in compiled and interpreted code alike."""

from mipsolve.jit import Longs, inline

WORD = 62


@inline
def words_for(members: int) -> int:
    return members // WORD + 1


@inline
def has_bit(words: Longs, member: int) -> bool:
    return (words[member // WORD] >> (member % WORD)) & 1 == 1


@inline
def set_bit(words: Longs, member: int) -> None:
    words[member // WORD] |= 1 << (member % WORD)
