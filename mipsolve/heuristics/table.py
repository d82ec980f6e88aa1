"""The table of heuristics. At each moment they are asked in this order, but only one at a SUB_SEARCH."""

from collections.abc import Callable
from typing import NamedTuple

from mipsolve.heuristics import (
    core_search,
    crossover,
    diving,
    feasibility_jump,
    fix_and_propagate,
    flip_search,
    local_branching,
    local_search,
    locality,
    mutation,
    no_objective,
    proximity,
    pump,
    rens,
    repair,
    rins,
    rounding,
    shifting,
)
from mipsolve.heuristics.context import Context, Moment, Plan, Record


class Heuristic(NamedTuple):
    name: str  # in the statistics, and its off switch
    source: str  # in the log, beside a solution that it found
    plan: Plan
    moments: tuple[Moment, ...]
    rough: bool = False  # its continuous values are not optimal for its integer ones
    share: Callable[[Context, Record], float] | None = None  # of all work, for turns of its own


ON_EVERY_LP = Moment.AFTER_LP, Moment.CUT_ROUND, Moment.AFTER_CUTS
WITHOUT_LP = Moment.BEFORE_LP, Moment.AFTER_LP, Moment.OWN_TURN

HEURISTICS = (
    Heuristic("heuristics/shifting", "shifting", shifting.plan, (Moment.INTERIOR_POINT, *ON_EVERY_LP)),
    Heuristic("heuristics/rounding", "rounding", rounding.plan, ON_EVERY_LP),
    Heuristic("heuristics/diving", "diving", diving.plan, (Moment.BEFORE_CUTS, Moment.END_OF_ROOT)),
    Heuristic(
        "heuristics/feasibility-jump",
        "feasibility jump",
        feasibility_jump.plan,
        WITHOUT_LP,
        True,
        feasibility_jump.share,
    ),
    Heuristic(
        fix_and_propagate.NAME,
        "fix and propagate",
        fix_and_propagate.plan,
        (Moment.INTERIOR_POINT, Moment.OWN_TURN),
        True,
        fix_and_propagate.share,
    ),
    Heuristic(pump.NAME, "feasibility pump", pump.plan, (Moment.OWN_TURN,), True, pump.share),
    Heuristic(flip_search.NAME, "flip search", flip_search.plan, (Moment.OWN_TURN,), share=flip_search.share),
    Heuristic("heuristics/no-objective", "no objective", no_objective.plan, (Moment.IN_TREE,)),
    Heuristic("heuristics/rens", "RENS", rens.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/rins", "RINS", rins.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/core", "core search", core_search.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/locality", "locality", locality.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/crossover", "crossover", crossover.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/mutation", "mutation", mutation.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/local-branching", "local branching", local_branching.plan, (Moment.SUB_SEARCH,)),
    Heuristic("heuristics/proximity", "proximity", proximity.plan, (Moment.SUB_SEARCH,), rough=True),
    Heuristic("heuristics/local-search", "local search", local_search.plan, (Moment.NEW_SOLUTION,)),
    Heuristic("heuristics/repair", "repair", repair.plan, (Moment.ROUGH_POINT,)),
)
