"""The table of heuristics. Among those that are due, the earlier goes first."""

from mipsolve.heuristics.clause_search import ClauseTask
from mipsolve.heuristics.core_search import CoreSearch
from mipsolve.heuristics.crossover import Crossover, Mutation
from mipsolve.heuristics.diving import Diving
from mipsolve.heuristics.elastic import Elastic
from mipsolve.heuristics.feasibility_jump import FeasibilityJump
from mipsolve.heuristics.first_order import FirstOrder
from mipsolve.heuristics.flip_search import Flips
from mipsolve.heuristics.local_search import LocalSearch
from mipsolve.heuristics.locality import Locality
from mipsolve.heuristics.rens import Rens
from mipsolve.heuristics.repair import Repair
from mipsolve.heuristics.rins import Rins
from mipsolve.heuristics.rounding import Rounding
from mipsolve.heuristics.ruin import Ruin
from mipsolve.heuristics.shifting import Shifting
from mipsolve.heuristics.task import Task

HEURISTICS: tuple[type[Task], ...] = (
    Repair,
    LocalSearch,
    Shifting,
    Rounding,
    FeasibilityJump,
    Diving,
    FirstOrder,
    ClauseTask,
    Elastic,
    Flips,
    Rens,
    Rins,
    CoreSearch,
    Locality,
    Ruin,
    Crossover,
    Mutation,
)
