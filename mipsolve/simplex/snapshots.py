"""Return to an earlier state: exactly, after a trial, or from a packed basis, after a jump in the tree."""

from mipsolve.core.sparse import clear
from mipsolve.jit import Bytes, Floats, Ints, Longs, inline, kernel
from mipsolve.simplex.arena import Arena
from mipsolve.simplex.inverse import Inverse, copy_inverse
from mipsolve.simplex.pricing import set_move
from mipsolve.simplex.solves import take_back_updates
from mipsolve.simplex.state import DOWN, FAR, Simplex
from mipsolve.simplex.values import list_violations, refactor

VARIABLES_PER_WORD = 30  # two bits each: basic, and at the upper bound


class Snapshot(Arena):
    """An optimal state. Only variables that can change are saved, so until it is restored bounds may only tighten."""

    count: int
    variable: Ints
    lower: Floats
    upper: Floats
    value: Floats
    reduced: Floats
    move: Bytes
    basic: Ints
    basic_value: Floats
    weight: Floats
    objective: float
    proved: float
    generation: int
    updates: int
    overhead: int
    inverse: Inverse

    def __init__(self, lp: Simplex) -> None:
        total = lp.rows + lp.columns
        by_variable = "lower", "upper", "value", "reduced", "variable", "move"
        self.allocate((total, by_variable), (lp.rows, ("basic_value", "weight", "basic")))
        self.inverse = Inverse(lp.factor.inverse.size)


@inline
def save_variable(lp: Simplex, snapshot: Snapshot, variable: int) -> None:
    k = snapshot.count
    snapshot.variable[k], snapshot.move[k] = variable, lp.move[variable]
    snapshot.lower[k], snapshot.upper[k] = lp.lower[variable], lp.upper[variable]
    snapshot.value[k], snapshot.reduced[k] = lp.value[variable], lp.reduced[variable]
    snapshot.count = k + 1


@kernel
def take_snapshot(lp: Simplex, snapshot: Snapshot) -> None:
    """Save the state, at the cost of the variables that are not fixed."""
    snapshot.count = 0
    for k in range(lp.active.count):
        save_variable(lp, snapshot, lp.active.columns[k])
    for row in range(lp.rows):
        save_variable(lp, snapshot, lp.columns + row)
        if lp.basic[row] < lp.columns:
            save_variable(lp, snapshot, lp.basic[row])
    snapshot.basic[:] = lp.basic
    snapshot.basic_value[:] = lp.basic_value
    snapshot.weight[:] = lp.weight
    snapshot.objective, snapshot.proved, snapshot.overhead = lp.objective, lp.proved, lp.overhead
    snapshot.generation, snapshot.updates = lp.factor.generation, lp.factor.updates
    copy_inverse(lp.factor.inverse, snapshot.inverse)
    lp.work += 3 * snapshot.count


@kernel
def restore_snapshot(lp: Simplex, snapshot: Snapshot) -> None:
    """Return to it, by taking updates back if the factors are the same, and else by factorising."""
    for k in range(snapshot.count):
        variable = snapshot.variable[k]
        lp.lower[variable], lp.upper[variable] = snapshot.lower[k], snapshot.upper[k]
        lp.value[variable], lp.reduced[variable] = snapshot.value[k], snapshot.reduced[k]
        set_move(lp, variable, snapshot.move[k])
    for position in range(lp.rows):
        lp.position[lp.basic[position]] = -1
    lp.basic[:] = snapshot.basic
    lp.basic_value[:] = snapshot.basic_value
    lp.weight[:] = snapshot.weight
    for position in range(lp.rows):
        lp.position[lp.basic[position]] = position
    if lp.shifted:
        lp.cost[:] = lp.true_cost
    clear(lp.pending)
    list_violations(lp)
    lp.shifted = lp.perturbed = lp.dual_infeasible = False
    lp.objective, lp.proved = snapshot.objective, snapshot.proved
    lp.work += 4 * snapshot.count
    if snapshot.inverse.in_use:
        copy_inverse(snapshot.inverse, lp.factor.inverse)
        lp.factored, lp.factor.updates = True, snapshot.updates
    elif snapshot.generation == lp.factor.generation:
        take_back_updates(lp.factor, snapshot.updates)
        lp.factored, lp.overhead = True, snapshot.overhead
    elif refactor(lp) and not lp.stale:
        snapshot.generation, snapshot.updates, snapshot.overhead = lp.factor.generation, 0, 0
        copy_inverse(lp.factor.inverse, snapshot.inverse)


@inline
def packed_words(lp: Simplex) -> int:
    return (lp.rows + lp.columns) // VARIABLES_PER_WORD + 1


@kernel
def pack_basis(lp: Simplex, words: Longs) -> None:
    """Write two bits for each variable into `packed_words(lp)` words."""
    total = lp.rows + lp.columns
    for word in range(packed_words(lp)):
        first, bits = word * VARIABLES_PER_WORD, 0
        for k in range(min(VARIABLES_PER_WORD, total - first)):
            bits |= (int(lp.position[first + k] >= 0) + 2 * int(lp.move[first + k] == DOWN)) << (2 * k)
        words[word] = bits
    lp.work += total


@kernel
def unpack_basis(lp: Simplex, words: Longs) -> None:
    """Call this before setting the new bounds, which is then cheaper."""
    for position in range(lp.rows):
        lp.last_weight[lp.basic[position]] = lp.weight[position]
    total, filled = lp.rows + lp.columns, 0
    for word in range(packed_words(lp)):
        first, bits = word * VARIABLES_PER_WORD, words[word]
        for variable in range(first, min(first + VARIABLES_PER_WORD, total)):
            if bits & 1:
                lp.basic[filled], lp.position[variable] = variable, filled
                lp.weight[filled] = lp.last_weight[variable]
                filled += 1
            else:
                lp.position[variable] = -1
                lp.value[variable] = FAR if bits & 2 else -FAR
            bits >>= 2
    lp.factored, lp.stale = False, True
    lp.work += 2 * total
