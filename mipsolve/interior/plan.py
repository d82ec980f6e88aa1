"""Choose the columns to keep and the order of elimination, and predict what the method will cost.

Each further choice is tried only if trying it costs little beside the best so far. All costs are in counted work.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mipsolve.core.limits import Control
from mipsolve.interior.dissection import dissect
from mipsolve.interior.elimination_tree import elimination_tree
from mipsolve.interior.form import Form
from mipsolve.interior.graph import Graph, reduced_graph
from mipsolve.interior.minimum_degree import ALWAYS_DENSE, minimum_degree
from mipsolve.interior.supernodes import STORED_WORK, SUPERNODE_WORK, Supernodes, find_supernodes
from mipsolve.jit import Flags, Ints, flags, ints

BY_FILL, BY_DEGREE, BY_DISSECTION = "minimum fill", "minimum degree", "nested dissection"

TYPICAL_ITERATIONS = 30
SOLVES = 4  # in a typical iteration, the work between them counted as one
TRIAL_SHARE = 0.1  # of the best plan's predicted work, that trying other columns may cost
DEGREE_SHARE, DISSECTION_SHARE = 0.04, 0.2  # of its factorisations' work, that trying each other order may cost
LONG_COLUMN = 30  # entries; no shorter one counts as dense
LONG_MULTIPLE = 5  # nor one of less than this many times the mean length
MOST_ENTRIES = 1 << 30  # of a graph, whose places have 32 bits

# Work for each of these in one solve, with the passes over the vectors that go with it.
ENTRY_WORK = 1.5
COLUMN_WORK = 12.0
ASSEMBLY_WORK = 1.0  # for each pair of entries in an eliminated column
# Work for each entry of a graph, as a forecast.
ORDERING_WORK = 30.0
DISSECTION_WORK = 150.0
TREE_WORK = 8
MOST_GUESSED = 4  # entries of a graph for each of the matrix, since long columns mostly overlap
NODE_ENTRIES = 10  # a node costs them as much as this many entries

# Bytes, at the peak.
GRAPH_BYTES = 16  # for each entry of a graph while it is ordered
DISSECTION_BYTES = 60
ENTRY_BYTES = 64  # for each entry of the matrix while the reduced system is set up
COLUMN_BYTES = 300  # the vectors, for each column


@dataclass(frozen=True)
class FactorPlan:
    """One choice of kept columns and of an ordering, with its predicted costs."""

    form: Form
    kept: Flags
    graph: Graph
    supernodes: Supernodes
    ordering: str
    ordering_work: int

    @property
    def solve_work(self) -> float:
        """Of one solve with the factor, and of the vectors' updates that go with it."""
        triangles = (STORED_WORK * self.supernodes.stored + SUPERNODE_WORK * len(self.supernodes.height)) / (SOLVES + 2)
        return _vector_work(self.form) + triangles

    @property
    def factor_work(self) -> float:
        """Of assembling and factorising the system once."""
        return self.supernodes.work + ASSEMBLY_WORK * _pairs(self.form, self.kept)

    @property
    def work(self) -> float:
        """Of a whole typical run."""
        return TYPICAL_ITERATIONS * (self.factor_work + SOLVES * self.solve_work)

    @property
    def bytes(self) -> float:
        """The memory that a run takes at its peak."""
        factor = 8 * self.supernodes.stored + 4 * int(self.supernodes.height.sum(dtype=np.int64))
        return factor + ENTRY_BYTES * len(self.form.columns.index) + COLUMN_BYTES * len(self.kept)


def _vector_work(form: Form) -> float:
    return ENTRY_WORK * len(form.columns.index) + COLUMN_WORK * len(form.cost)


def _pairs(form: Form, kept: Flags) -> float:
    """The entries that assembling the reduced system adds up, below its diagonal."""
    lengths = np.diff(form.columns.start).astype(float)
    return float(np.where(kept, lengths, lengths * (lengths + 1) / 2).sum())


def _most_entries(form: Form, kept: Flags) -> float:
    rows = len(form.rhs)
    return min(2 * _pairs(form, kept), rows * (rows + 2.0 * int(kept.sum())))


def _choices_of_kept(form: Form) -> Iterator[Flags]:
    """The dense columns; none; and all but the singletons, if that could give the smaller system."""
    lengths, row_lengths = np.diff(form.columns.start), np.diff(form.rows.start).astype(float)
    long = lengths > 1
    dense = lengths > max(LONG_COLUMN, LONG_MULTIPLE * lengths.mean())
    rows_are_shorter = np.square(row_lengths).sum() < np.square(lengths.astype(float)).sum()
    if (long.sum() < len(form.rhs) or rows_are_shorter) and long.sum() > dense.sum():
        yield long
    if dense.any():
        yield dense
    yield flags(len(lengths))


class Planner:
    """Tries orderings, the cheapest first, and keeps the best plan."""

    def __init__(
        self, form: Form, grant: Callable[[float], float], uses: Callable[[str], bool], control: Control
    ) -> None:
        """`grant` says how many of the bytes wanted may be had, and `uses` whether a part is switched on."""
        self.form, self.grant, self.uses, self.control = form, grant, uses, control
        self.work = 0.0
        self.best: FactorPlan | None = None

    @functools.cached_property
    def choices(self) -> list[Flags]:
        """The sets of kept columns that are worth a trial, the most promising first."""
        kept = _choices_of_kept(self.form) if self.uses("lp/dense-columns") else [flags(len(self.form.cost))]
        return sorted(kept, key=lambda columns: _pairs(self.form, columns))

    def trial_work(self, kept: Flags) -> float:
        """A forecast of the work of ordering the system with these columns kept."""
        nodes = len(self.form.rhs) + int(kept.sum())
        # A node's list of neighbours is scanned once for each of them, unless it is dense and is simply put last.
        lengths = np.diff(self.form.columns.start)
        ordered = kept & (lengths < ALWAYS_DENSE * math.sqrt(nodes))
        degrees = np.append(lengths[ordered], np.bincount(self.form.columns.index[np.repeat(ordered, lengths)]))
        rescans = np.square(degrees.astype(float)).sum()
        entries = min(_most_entries(self.form, kept), MOST_GUESSED * len(self.form.columns.index))
        return float(2 * _pairs(self.form, kept) + rescans + ORDERING_WORK * (entries + NODE_ENTRIES * nodes))

    def forecast(self) -> float:
        """The work of the best plan so far, or before any ordering the least that one could take."""
        if self.best:
            return self.best.work
        iteration = ASSEMBLY_WORK * _pairs(self.form, self.choices[0]) + SOLVES * _vector_work(self.form)
        return TYPICAL_ITERATIONS * iteration

    def trials(self) -> Iterator[float]:
        """Improve `best` a trial at a time. Each trial's expected work is yielded before it is made."""
        for kept in self.choices:
            work = self.trial_work(kept)
            if self.best is None or work < TRIAL_SHARE * self.best.work:
                yield work
                self.work += 2 * _pairs(self.form, kept)
                room = int(self.grant(GRAPH_BYTES * min(_most_entries(self.form, kept), MOST_ENTRIES)) / GRAPH_BYTES)
                if graph := reduced_graph(self.form.columns, self.form.rows, kept, room, self.control):
                    self._try(kept, graph, ints(graph.size), BY_FILL)
        if (plan := self.best) and plan.ordering_work < DEGREE_SHARE * TYPICAL_ITERATIONS * plan.supernodes.work:
            yield plan.ordering_work
            self._try(plan.kept, plan.graph, ints(plan.graph.size), BY_DEGREE)
        if (plan := self.best) and self.uses("lp/nested-dissection"):
            work = plan.ordering_work + DISSECTION_WORK * (plan.graph.entries + NODE_ENTRIES * plan.graph.size)
            if work < DISSECTION_SHARE * TYPICAL_ITERATIONS * plan.supernodes.work:
                yield work
                self._dissect(plan)

    def best_plan(self) -> FactorPlan | None:
        """Of the trials made. None if halted, or if no factor fits in the memory."""
        return self.best if self.best and self._fits(self.best.bytes) and not self.control.stop else None

    def _fits(self, wanted: float) -> bool:
        return self.grant(wanted) >= wanted

    def _dissect(self, plan: FactorPlan) -> None:
        if self._fits(DISSECTION_BYTES * plan.graph.entries):
            stage, work = dissect(plan.graph, plan.supernodes.operations, self.control)
            self.work += work
            if stage is not None:
                self._try(plan.kept, plan.graph, stage, BY_DISSECTION)

    def _try(self, kept: Flags, graph: Graph, stage: Ints, ordering: str) -> None:
        order, work = minimum_degree(graph, stage, ordering != BY_DEGREE, self.control)
        work += TREE_WORK * (graph.entries + 2 * NODE_ENTRIES * graph.size)
        self.work += work
        if not self.control.stop:
            plan = FactorPlan(self.form, kept, graph, find_supernodes(elimination_tree(graph, order)), ordering, work)
            self.best = min(self.best or plan, plan, key=lambda plan: (not self._fits(plan.bytes), plan.work))
