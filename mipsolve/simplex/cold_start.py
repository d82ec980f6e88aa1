"""Find a first basis for an LP that has none. The methods are imported when needed, so a small LP compiles neither."""

from collections.abc import Callable, Iterator

from mipsolve.simplex.program import LinearProgram

CRASH_FROM = 1000  # rows; on fewer it gains nothing
SIFTING_FROM = 10_000  # columns,
SIFTING_WIDTH = 15  # and so many for each row


def start_cold(lp: LinearProgram, uses: Callable[[str], bool]) -> Iterator[None]:
    """Sift a wide LP, yielding at each of its pauses, or crash a basis for a tall one."""
    if lp.is_cold and lp.columns >= max(SIFTING_FROM, SIFTING_WIDTH * lp.rows) and uses("lp/sifting"):
        from mipsolve.simplex.sifting import sift

        yield from sift(lp)
    elif lp.is_cold and lp.rows >= CRASH_FROM and uses("lp/crash"):
        from mipsolve.simplex.crash import crash

        crash(lp)
