"""The path from the root to the node in hand, and moving the subproblem along it."""

from mipsolve.jit import Floats, Ints, State, floats, grown, inline, ints, kernel
from mipsolve.logic.domain import DECISION, tighten
from mipsolve.logic.subproblem import Subproblem, deduce_or_learn, retreat
from mipsolve.tree.nodes import Nodes, add_record, hold, let_go

SPARE_NODES = 256


class CurrentNode(State):
    """The node in hand. Its bound is proved; its estimate is a guess at the best solution below it."""

    index: int  # in Nodes
    number: int  # in the order of visits
    pivots: int  # the tree's count after its last LP, plus one
    decision_side: int
    decision_bound: float
    objective: float  # of its LP
    proved: float  # by the LP's duals, so reduced costs and penalties add to this
    bound: float
    estimate: float
    offered: bool  # its LP solution has been to Python
    accepted: bool  # and was as good as it looked
    fine: bool  # its LP is solved as accurately as floating point allows
    exact: bool  # and `point` and `bound` come from rational arithmetic
    point: Floats  # its LP solution, once that is to be split or offered as it stands

    def __init__(self, columns: int) -> None:
        self.point = floats(columns)


class Path(State):
    """The records that the subproblem's domain reflects, and where on its trail each begins."""

    sub: Subproblem
    nodes: Nodes
    size: int
    record: Ints
    trail: Ints
    chain: Ints  # scratch

    def __init__(self, sub: Subproblem, nodes: Nodes) -> None:
        self.sub, self.nodes = sub, nodes
        self.record, self.trail, self.chain = ints(0), ints(0), ints(0)
        self.make_room()

    def make_room(self) -> None:
        margin = 2 * room_for_one_step(self.sub)
        self.nodes.reserve(SPARE_NODES, margin)
        if (size := self.nodes.deepest_level + margin) > len(self.record):
            added = 2 * size - len(self.record)
            self.record, self.trail, self.chain = (grown(v, 2 * size) for v in (self.record, self.trail, self.chain))
            self.sub.domain.allow_more_decisions(added)
            self.sub.conflicts.blamed = grown(self.sub.conflicts.blamed, len(self.sub.domain.trail_side))


@inline
def room_for_one_step(sub: Subproblem) -> int:
    """A step forces each basic column at most once, or splits one set."""
    return min(sub.lp.rows, sub.lp.columns) + 4 * sub.set_members + 8


@inline
def has_room(path: Path) -> bool:
    nodes, margin = path.nodes, room_for_one_step(path.sub)
    records_fit = nodes.records_live + margin <= len(nodes.record_parent)
    return records_fit and nodes.live + 4 <= len(nodes.record) and nodes.deepest_level + margin < len(path.record)


@inline
def tip(path: Path) -> int:
    return path.record[path.size - 1] if path.size > 0 else -1


@inline
def last_decision(path: Path) -> int:
    return path.trail[path.size - 1] if path.size > 0 else 0


@kernel
def shorten_path(path: Path, size: int) -> None:
    if size < path.size:
        old = tip(path)
        retreat(path.sub, path.trail[size])
        path.size = size
        hold(path.nodes, tip(path))
        let_go(path.nodes, old)


@kernel
def descend(path: Path, record: int) -> bool:
    """Extend the path by a record, and propagate. After False the path must be shortened before it is used."""
    nodes, domain, old = path.nodes, path.sub.domain, tip(path)
    path.record[path.size], path.trail[path.size] = record, domain.size
    path.size += 1
    hold(nodes, record)
    let_go(nodes, old)
    tighten(domain, nodes.record_side[record], nodes.record_bound[record], DECISION, 0)
    return deduce_or_learn(path.sub, last_decision(path))


@inline
def force(path: Path, side: int, bound: float) -> bool:
    """Add a bound to the node in hand, for all its descendants."""
    return descend(path, add_record(path.nodes, tip(path), side, bound))


@kernel
def move_to(path: Path, record: int) -> bool:
    """Undo and apply only the records in which the new path differs. False if it proves infeasible."""
    nodes, count = path.nodes, 0
    # An infeasible tip is of no use to anyone, and would have to be analysed again.
    usable = path.size - int(path.sub.domain.infeasible)
    while record >= 0 and not (
        nodes.record_level[record] < usable and path.record[nodes.record_level[record]] == record
    ):
        path.chain[count] = record
        count += 1
        record = nodes.record_parent[record]
    shorten_path(path, 0 if record < 0 else nodes.record_level[record] + 1)
    path.sub.domain.work += 20 * count
    for k in range(count - 1, -1, -1):
        if not descend(path, path.chain[k]):
            return False
    return True
