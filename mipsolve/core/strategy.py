"""The policy of a search, as one frozen set of values, and its presets. core/accounts.py explains the terms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mipsolve.core.accounts import Account, Terms

NEIGHBOURHOODS = "heuristics/neighbourhoods"
LONG_RUN = 1000  # a window for parts that take thousands of short turns
SEEKER = Terms(seeking=0.2, grant=-0.5)
ROUNDER = Terms(0.08, 0.1, grant=4)
LEARNER = Terms(0.02, 0.4, grant=0.2)
NEIGHBOURHOOD = Terms(0.1, 1.5)

# The first four keep their accounts in each worker, where kernels read them.
SHARED_PARTS = {
    "tree/strong-branching": Terms(0.1, 0.3, grant=3, prior=1, window=LONG_RUN),
    "tree/diving": Terms(0.04, 0.4, seeking=0.2, window=LONG_RUN),
    "conflicts": LEARNER,
    "conflicts/dual-proofs": LEARNER,
    "heuristics/local-search": Terms(),  # it runs once on each new incumbent
    "heuristics/rounding": ROUNDER,
    "heuristics/diving": Terms(0.15, 0.4, seeking=0.4, grant=1),
}
ALL_PARTS = {
    **SHARED_PARTS,
    "cuts/tree": Terms(0.005, 0.3),
    "heuristics/repair": ROUNDER,
    "heuristics/shifting": ROUNDER,
    "heuristics/feasibility-jump": SEEKER,
    "heuristics/elastic": SEEKER._replace(base=0.08, bonus=0.3),
    "heuristics/first-order": Terms(0.1),
    "heuristics/clause-search": Terms(bonus=0.3, grant=-0.5),
    "heuristics/flip-search": Terms(0.02, 0.6, grant=-0.5, prior=0.1),
    NEIGHBOURHOODS: Terms(0.04, 0.6, grant=-0.3, prior=0.1),
    # These divide the neighbourhoods' share among them.
    "heuristics/rins": NEIGHBOURHOOD._replace(base=0.25),
    **{f"heuristics/{name}": NEIGHBOURHOOD for name in ("rens", "core", "locality", "ruin", "crossover", "mutation")},
}
# A sub-MIP has about as much work as a grant, and its tree should get most of that.
SUB_MIP_PARTS = {
    **SHARED_PARTS,
    "tree/strong-branching": Terms(0.15),
    "heuristics/rounding": Terms(0.1),
    "heuristics/feasibility-jump": Terms(),  # only its first turn
}


@dataclass(frozen=True)
class Strategy:
    terms: Mapping[str, Terms] = field(default_factory=lambda: ALL_PARTS)  # a part without terms never runs
    ceiling: float = 0.8  # of all work, for the heuristics together
    unit: int = 10_000_000  # of work, about 10 ms: the shortest turn, and the measure of the values below
    # In units of work.
    set_up: float = 6  # before neighbourhoods at the root, and threads, cuts and orbits in the tree, repay theirs
    long_search: float = 60  # from here on the incumbent may well be all that the search ends with
    # Extra shares of all work.
    neighbourhoods: float = 0.2  # at the end of a costly root, and in a long search with no proof in sight
    clause_search: float = 0.25  # while the LP says little, and up to twice that as it says less
    held_nodes: float = math.inf  # in a worker's store, at most, whatever memory there is
    # The root.
    cut_effort: float = 1.0  # scales the rounds of cuts and their work
    restart_fixed: float = 0.2  # the share of the integer columns that must be fixed for a restart
    cut_rise: float = 0.2  # of the gap: if the root's cuts brought this much, a large tree goes back for more
    little_done: float = 0.25  # of the tree's weight: a tree that has closed less counts as large
    nodes_between_cuts: int = 50  # in the tree, at least. They show which cuts are idle
    # A sub-MIP does without the costly presolve rules, independent blocks, symmetry, every LP method but the dual
    # simplex, and the last rungs of the ladder.
    is_main: bool = True

    def account(self, part: str) -> Account:
        return Account(self.terms.get(part, Terms()), self.unit)

    def turn(self, nonzeros: int, spent: int = 0) -> int:
        """The work of a usual turn: a unit, 200 sweeps of the matrix, and a fortieth of the search so far."""
        return self.unit + 200 * nonzeros + spent // 40

    def has_reached(self, work: float, units: float) -> bool:
        return work >= units * self.unit


def _with_terms(changes: Mapping[str, Terms], **values: float) -> Strategy:
    return replace(Strategy(), terms={**ALL_PARTS, **changes}, **values)  # type: ignore[arg-type]


USUAL = Strategy()
SUB_MIP = Strategy(SUB_MIP_PARTS, cut_effort=0.2, cut_rise=math.inf, is_main=False)
EMPHASES = {
    "balanced": USUAL,
    "solutions": _with_terms(
        {
            NEIGHBOURHOODS: Terms(0.45, 0.7, grant=-0.3, prior=0.1),
            "heuristics/flip-search": Terms(0.03, 0.6, grant=-0.3, prior=0.3),
            "tree/strong-branching": Terms(0.05, 0.1, grant=1, prior=1, window=LONG_RUN),
        },
        ceiling=0.9,
        long_search=15,
        cut_effort=0.5,
        cut_rise=math.inf,
    ),
    "proof": _with_terms(
        {
            NEIGHBOURHOODS: Terms(0.02, 0.3, grant=-0.5, prior=0.1),
            "heuristics/flip-search": Terms(0.01, 0.3, grant=-0.5, prior=0.1),
            "tree/diving": Terms(0.01, 0.2, seeking=0.08, window=LONG_RUN),
        },
        neighbourhoods=0,
        cut_effort=2,
    ),
}
# For the soak and the tests: small models reach every part of a long search.
HASTY = _with_terms(
    {"cuts/tree": Terms(0.3)},
    unit=30_000,
    set_up=0,
    long_search=0,
    cut_rise=1e-3,
    little_done=1,
    nodes_between_cuts=2,
    held_nodes=8,
)
