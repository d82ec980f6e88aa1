"""One tree search, as bundles by concern. Only the loop and the visit of a node see them all."""

import math

from mipsolve.core.accounts import Account, Terms
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.core.strategy import Strategy
from mipsolve.heuristics.rounding_rules import Diver
from mipsolve.jit import Flags, Floats, State, floats
from mipsolve.logic.subproblem import Subproblem
from mipsolve.simplex.snapshots import packed_words
from mipsolve.tree.audit import Audit
from mipsolve.tree.brancher import RELIABILITY, Brancher
from mipsolve.tree.chains import Chains
from mipsolve.tree.cutting import Cutting
from mipsolve.tree.nodes import Nodes
from mipsolve.tree.orbits import Orbits
from mipsolve.tree.path import CurrentNode, Path
from mipsolve.tree.selection import Selection

TRACE_ROWS = 256
TRACE_FIELDS = 12


class Counts(State):
    visited: int
    solves: int  # of nodes' own LPs, with their pivots
    iterations: int
    fixings: int


class Dives(State):
    diver: Diver
    account: Account


class Sample(State):
    """A fractional LP solution from within the tree, for the heuristics that Python runs."""

    wanted: bool
    ready: bool
    values: Floats


class Trace(State):
    """A row for each visit up to the one numbered `until`."""

    until: int
    count: int
    rows: Floats


class Tree(State):
    sub: Subproblem
    nodes: Nodes
    path: Path
    node: CurrentNode
    selection: Selection
    brancher: Brancher
    dives: Dives
    sample: Sample
    cutting: Cutting
    orbits: Orbits
    chains: Chains
    counts: Counts
    trace: Trace
    audit: Audit
    lost_bound: float  # the least bound of the nodes that could not be solved

    def __init__(self, problem: Problem, sub: Subproblem, implied: Flags, options: Options, strategy: Strategy) -> None:
        self.sub, self.nodes = sub, Nodes(packed_words(sub.lp))
        self.path, self.node, self.selection = Path(sub, self.nodes), CurrentNode(problem.columns), Selection()
        self.brancher = Brancher(problem.cost, sub.domain, implied, options, strategy)
        self.selection.best_first = self.brancher.rule != RELIABILITY
        self.dives, self.sample, self.counts, self.trace, self.audit = Dives(), Sample(), Counts(), Trace(), Audit()
        self.dives.diver = Diver(problem, sub.domain)
        self.dives.account = strategy.account("tree/diving") if options.uses("heuristics/diving") else Account(Terms())
        self.sample.values, self.trace.rows = floats(problem.columns), floats(TRACE_ROWS * TRACE_FIELDS)
        self.cutting, self.orbits, self.lost_bound = Cutting(), Orbits(), math.inf
        self.chains = Chains(problem if self.brancher.rule == RELIABILITY and options.uses("tree/chains") else None)
        sub.set_members += len(self.chains.member)
        self.path.make_room()
