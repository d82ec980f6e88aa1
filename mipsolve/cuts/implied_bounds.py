"""Implied bound cuts: the variable bounds that the point violates."""

from mipsolve.cuts.safeguards import offer
from mipsolve.cuts.substitution import NEAR, VARIABLE_LOWER, VARIABLE_UPPER, restore_term
from mipsolve.cuts.sums import clear
from mipsolve.cuts.workspace import Separate, Workspace
from mipsolve.jit import kernel


@kernel
def separate_implied_bounds(space: Workspace) -> None:
    bounds = space.bounds
    for side in range(len(bounds.switch)):
        if bounds.switch[side] >= 0 and bounds.gap[side] < -NEAR:
            clear(space.cut)
            restore_term(space, side >> 1, VARIABLE_UPPER if side & 1 else VARIABLE_LOWER, -1.0)
            offer(space)
    space.work += len(bounds.switch)


def prepare(space: Workspace) -> Separate:
    return lambda lp: separate_implied_bounds(space)
