"""The simplex method's state.

Working form, after scaling: minimise c x subject to A x - r = 0, with bounds on x and on the row activities r.
Variable j < n is column j and variable n + i is r_i, whose column is -e_i. With y = c_B B^-1 the reduced costs are
d = c - y [A, -I], so the reduced cost of r_i is the dual of row i. A tableau row reads x_p + sum alpha_j x_j = 0.
A variable's true value is `scale[j]` times its working value; true costs are working ones over `cost_scale`.
"""

import numpy as np

from mipsolve.core.budget import UNLIMITED
from mipsolve.core.limits import Control, halted
from mipsolve.core.random import Random
from mipsolve.core.sparse import Compressed, Scattered
from mipsolve.jit import Bytes, Flags, Floats, Ints, State, floats, inline, ints
from mipsolve.proof.checks import Evidence
from mipsolve.simplex.arena import Arena
from mipsolve.simplex.factor import MOST_ROOM, Factor
from mipsolve.simplex.inverse import Inverse

# The way a nonbasic variable can move. Basic and fixed variables are STILL.
STILL = 0
UP = 1
DOWN = -1
EITHER = 2

SCATTERED = ("inverse_row", "column", "weight_column", "pending", "dense_vector")
WORKSPACE = (*SCATTERED, "factor", "sums", "candidates")
BY_VARIABLE = (
    *("scale", "true_cost", "cost", "lower", "upper", "spare_lower", "spare_upper", "primal_tolerance"),
    *("dual_tolerance", "value", "ray", "reduced", "last_weight", "primal_weight", "position", "move", "is_attractive"),
    "is_reference",
)
BY_POSITION = "basic_value", "basic_lower", "basic_upper", "basic_tolerance", "weight", "violation", "basic", "listed"
LISTS = "row_value", "row_variable", "attractive"
FEW_ENTRIES = 10_000  # any workspace holds factors of so many
SHORTLIST_ROOM = 400
FAR = 1e300  # as a stale value, says only which bound a nonbasic variable prefers


class ActiveRows(Arena):
    """The matrix by rows. The entries of *active* columns, the nonbasic ones that can move, come first in each row.

    Pricing then skips basic and fixed columns, which deep in a tree are nearly all of them.
    """

    start: Ints
    split: Ints
    index: Ints
    value: Floats
    place_of_entry: Ints  # from the place in the column-wise matrix to the place here
    entry_at_place: Ints
    count: int
    columns: Ints
    place_of_column: Ints  # -1 if inactive

    def __init__(self, rows: int, columns: int, nonzeros: int) -> None:
        by_entry, by_column = ("value", "index", "place_of_entry", "entry_at_place"), ("columns", "place_of_column")
        self.allocate((nonzeros, by_entry), (columns, by_column), (rows + 1, ("start",)), (rows, ("split",)))


class Candidates(State):
    """Workspace of the dual ratio test. On return the first `flips` variables are the ones to flip."""

    flips: int
    variable: Ints
    size: Floats
    slack: Floats

    def __init__(self, size: int) -> None:
        self.variable, self.size, self.slack = ints(size + 1), floats(size + 1), floats(size + 1)


class Ladder(State):
    """How often each remedy was needed. It outlives changes of the LP's rows."""

    refined: int
    refactorised: int
    tightened: int
    loosened: int  # the tolerances, to let a solve end at all; its verdict is checked like any other
    widened: int  # rows that disagreed in their last digits


class Shortlist(State):
    """The violated positions that leaving.py looks at first."""

    count: int
    positions: Ints
    holds: Flags
    least_merit: float

    def __init__(self, rows: int) -> None:
        self.positions, self.holds = ints(min(rows, SHORTLIST_ROOM) + 1), np.zeros(rows, bool)


class Simplex(Arena):
    """One LP in working units, with its basis and all that the loops keep up to date."""

    rows: int
    columns: int
    matrix: Compressed  # [A, -I] by column
    active: ActiveRows
    factor: Factor
    control: Control
    random: Random
    evidence: Evidence
    ladder: Ladder

    # By variable.
    scale: Floats
    true_cost: Floats
    cost: Floats  # differs from true_cost while `shifted`
    lower: Floats
    upper: Floats
    spare_lower: Floats  # hold the real bounds while a phase works with others
    spare_upper: Floats
    primal_tolerance: Floats
    dual_tolerance: Floats
    value: Floats  # of nonbasic variables; a check fills in the others
    ray: Floats  # after UNBOUNDED
    reduced: Floats  # stale for fixed columns
    move: Bytes
    position: Ints  # -1 if nonbasic
    last_weight: Floats  # edge weights remembered across changes of basis
    primal_weight: Floats  # see primal_weights.py
    is_reference: Flags
    attractive: Ints  # in the primal loop, holds every variable whose reduced cost invites it to move
    attractive_count: int
    is_attractive: Flags

    # By position in the basis.
    basic: Ints
    basic_value: Floats
    basic_lower: Floats
    basic_upper: Floats
    basic_tolerance: Floats
    weight: Floats  # dual steepest edge: the squared norm of the row of B^-1
    violation: Floats  # squared; zero when within tolerance
    listed: Flags
    violated: Ints  # holds every position with a violation, and perhaps some without
    violated_count: int
    shortlist: Shortlist

    inverse_row: Scattered  # after INFEASIBLE, the proof
    column: Scattered
    weight_column: Scattered
    pending: Scattered  # the change of -N x_N that the basic values do not reflect yet
    dense_vector: Scattered
    sums: Scattered  # by variable; zero between uses
    row_count: int  # the tableau row, packed
    row_variable: Ints
    row_value: Floats
    candidates: Candidates

    tolerance: float  # primal, in true units
    smallest_entry: float  # after the last scaling of the whole matrix
    cost_scale: float
    typical_cost: float
    offset: float
    objective: float  # in working units
    proved: float  # a true bound in true units, after a checked solve
    worth_proving: float
    primal_factor: float  # these two multiply the tolerances, for one solve
    dual_factor: float
    widened: float  # the most that any row has been widened by, in tolerances
    factored: bool
    stale: bool  # values and reduced costs must be computed afresh
    shifted: bool
    perturbed: bool
    dual_infeasible: bool
    primal_first: bool  # costs or columns have changed, so the basis may be primal feasible still
    careful: bool  # confirm the outcome on fresh factors
    probing: bool  # keep the factors if at all possible, so that the updates can be taken back
    dense: bool  # use an explicit inverse unless `careful`
    dense_failures: int
    overhead: int  # the work that updates have added to solves since the factorisation
    proof_sign: float  # of inverse_row, after INFEASIBLE
    iterations: int
    work: int
    last_work: int  # a solve pauses with LIMIT when `total_work` passes this, and can go on undisturbed

    def __init__(self, matrix: Compressed, rows: int, earlier: "Simplex | None") -> None:
        """Room for an LP with this matrix, which loading.py fills. An earlier state may give its workspace."""
        columns, entries = len(matrix.start) - 1, int(matrix.start[-1])
        total = columns + rows
        self.rows, self.columns, self.last_work = rows, columns, UNLIMITED
        self.matrix = Compressed(ints(total + 1), np.empty(entries + rows, np.int32), np.empty(entries + rows))
        self.allocate((total, BY_VARIABLE), (total + 1, LISTS), (rows, BY_POSITION), (rows + 1, ("violated",)))
        self.active, self.shortlist = ActiveRows(rows, columns, entries), Shortlist(rows)
        self.evidence = Evidence(self.matrix, self.scale, self.true_cost, self.lower, self.upper, self.value, rows)
        self.ladder = earlier.ladder if earlier else Ladder()
        if earlier and earlier._has_room_for(matrix, rows):
            self.share(earlier, WORKSPACE)
            self.factored = earlier.factored and not self.factor.inverse.in_use
            if self.factor.inverse.size:
                self.factor.inverse = Inverse(0)
        elif earlier:
            self._allocate_workspace(3 * rows // 2 + 50, 3 * total // 2 + 50, _heaviest_basis(matrix, rows))
        else:
            self._allocate_workspace(rows, total, _heaviest_basis(matrix, rows))

    def _has_room_for(self, matrix: Compressed, rows: int) -> bool:
        if rows > len(self.factor.row_slot) or len(matrix.start) - 1 + rows > len(self.sums.value):
            return False
        spare = (len(self.factor.etas.index) - 10 * rows) // 4
        return min(len(matrix.index) + rows, rows * rows) <= spare or _heaviest_basis(matrix, rows) <= spare

    def _allocate_workspace(self, rows: int, variables: int, heaviest: int) -> None:
        room = min(10 * heaviest + 20 * rows + 200_000, 6 * rows * rows + 200 * rows + 1000)
        self.factor = Factor(rows, min(room, MOST_ROOM))
        for name in SCATTERED:
            setattr(self, name, Scattered(rows))
        self.sums, self.candidates = Scattered(variables), Candidates(variables)


def _heaviest_basis(matrix: Compressed, rows: int) -> int:
    """A bound on the nonzeros of any basis."""
    surplus = len(matrix.start) - 1 - rows
    if surplus <= 0 or len(matrix.index) < FEW_ENTRIES:
        return len(matrix.index) + rows
    return int(np.partition(np.diff(matrix.start), surplus - 1)[surplus:].sum()) + rows


@inline
def total_work(lp: Simplex) -> int:
    return lp.work + lp.factor.work + lp.factor.inverse.work + lp.evidence.work


@inline
def must_stop(lp: Simplex, last_iteration: int) -> bool:
    return lp.iterations >= last_iteration or total_work(lp) > lp.last_work or halted(lp.control)


@inline
def true_objective(lp: Simplex) -> float:
    return lp.objective / lp.cost_scale + lp.offset


@inline
def true_value(lp: Simplex, variable: int) -> float:
    position = lp.position[variable]
    return lp.scale[variable] * (lp.value[variable] if position < 0 else lp.basic_value[position])


@inline
def true_reduced_cost(lp: Simplex, variable: int) -> float:
    """Valid for rows, and for columns that are not fixed."""
    return lp.reduced[variable] / (lp.scale[variable] * lp.cost_scale)
