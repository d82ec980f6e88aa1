"""The table of presolve rules. docs/presolve.md says how to add one."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from mipsolve.jit import State
from mipsolve.presolve.clique_activity import use_clique_activities
from mipsolve.presolve.clique_remainders import match_clique_remainders
from mipsolve.presolve.cliques import merge_cliques
from mipsolve.presolve.dominated_columns import Signatures, fix_dominated_columns
from mipsolve.presolve.dual_bounds import DualBounds, use_dual_bounds
from mipsolve.presolve.free_columns import substitute_free_columns
from mipsolve.presolve.implied_integers import find_implied_integers
from mipsolve.presolve.lattice import match_remainders
from mipsolve.presolve.linearisation import linearise
from mipsolve.presolve.local_numbers import LOCAL_RULES
from mipsolve.presolve.packing_rows import PackingRows
from mipsolve.presolve.parallel import hash_columns, hash_rows
from mipsolve.presolve.parallel_columns import reduce_parallel_columns
from mipsolve.presolve.parallel_rows import merge_parallel_rows
from mipsolve.presolve.probing import probe_columns, strengthen_coefficients
from mipsolve.presolve.row_differences import add_row_differences
from mipsolve.presolve.shared_sums import probe_shared_sums
from mipsolve.presolve.slack_columns import remove_slack_columns
from mipsolve.presolve.sparsify import sparsify
from mipsolve.presolve.symmetry import order_symmetric_columns


class Timing(Enum):
    """When a rule runs."""

    START = auto()  # once, on the problem as it was given
    LOCAL = auto()  # on each row or column that changes; local_rules.py calls it
    CHEAP = auto()  # in every round
    COSTLY = auto()  # in every round, after the cheap ones
    DELAYED = auto()  # only once the others have no more to do, since it would hide their reductions
    INTEGRALITY = auto()  # after all those, and after each probing
    PROBING = auto()  # in a few rounds of their own
    LAST = auto()  # once, at the end


class Rule(NamedTuple):
    """`apply` is a function of the working problem, and of the `scratch` state if there is one."""

    name: str  # in the statistics and as an off switch, after "presolve/"
    apply: Callable[..., None] | None
    timing: Timing
    budget: int = 20  # of counted work, as a multiple of the problem's size
    scratch: Callable[[int, int], State] | None = None  # from the numbers of rows and columns
    linear: bool = False  # duals and a basis can be carried back through it
    dual: bool = False  # it may exclude feasible points, and even some optima, though never all
    quick: bool = True  # a sub-MIP uses it too
    restarts: bool = True  # it runs in every presolve of a search, and not only in the first
    memory: int = 0  # bytes that it takes for each entry, row and column. It is left out if they pass the memory limit


RULES = (
    *(Rule(name, None, Timing.LOCAL, dual=name == "dual-fixing") for name in LOCAL_RULES),
    Rule("row-differences", add_row_differences, Timing.START, quick=False, restarts=False, memory=40),
    Rule("linearisation", linearise, Timing.START, restarts=False, memory=500),
    Rule("parallel-rows", merge_parallel_rows, Timing.CHEAP, 20, hash_rows, linear=True),
    Rule("parallel-columns", reduce_parallel_columns, Timing.CHEAP, 20, hash_columns, linear=True, dual=True),
    Rule("substitution", substitute_free_columns, Timing.CHEAP, linear=True, dual=True),
    Rule("dual-bounds", use_dual_bounds, Timing.CHEAP, 20, DualBounds, linear=True, dual=True),
    Rule("sparsify", sparsify, Timing.COSTLY, 10, quick=False),
    Rule("dominated-columns", fix_dominated_columns, Timing.COSTLY, 4, Signatures, linear=True, dual=True, quick=False),
    Rule("cliques", merge_cliques, Timing.COSTLY, 10, PackingRows, quick=False, memory=30),
    Rule("clique-remainders", match_clique_remainders, Timing.COSTLY, 10, PackingRows, quick=False),
    Rule("slack-columns", remove_slack_columns, Timing.DELAYED, linear=True, dual=True),
    Rule("shared-sums", probe_shared_sums, Timing.INTEGRALITY, 10, quick=False, memory=100),
    Rule("implied-integers", find_implied_integers, Timing.INTEGRALITY, dual=True),
    Rule("probing", probe_columns, Timing.PROBING, 40, memory=100),
    Rule("strengthening", strengthen_coefficients, Timing.PROBING),
    Rule("clique-activity", use_clique_activities, Timing.PROBING, 10, PackingRows, quick=False),
    Rule("lattice", match_remainders, Timing.LAST, 100, quick=False),
    Rule("symmetry", order_symmetric_columns, Timing.LAST, dual=True, quick=False, restarts=False, memory=80),
)
NAMES = tuple(dict.fromkeys(rule.name for rule in RULES))
"""Every rule, in the order of their numbers. `substitution` is both a local rule and a sweep."""
DUAL_RULES = frozenset(rule.name for rule in RULES if rule.dual)
