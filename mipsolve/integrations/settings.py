"""Options as users of modelling libraries write them: under other solvers' names, in any case, and often as text."""

import contextlib
import dataclasses
import re
from collections.abc import Mapping
from typing import Any, get_args

from mipsolve import api

# The names of PuLP, SciPy, HiGHS, Gurobi, CPLEX, CBC and AMPL's drivers, where they mean what ours does.
SYNONYMS = {
    "time_limit": "timelim lim:time maxtime seconds sec tilim",
    "node_limit": "nodelim lim:nodes maxNodes mip_max_nodes",
    "memory_limit": "maxMemory",
    "work_limit": "worklim lim:work",
    "solution_limit": "sollimit lim:sol maxSolutions mip_max_improving_sols",
    "cutoff": "objective_bound alg:cutoff",
    "target": "objective_target BestObjStop mip:bestobjstop",
    "gap": "gapRel mip_rel_gap MIPGap mip:gap ratioGap",
    "absolute_gap": "gapAbs mip_abs_gap MIPGapAbs mip:gapabs allowableGap",
    "feasibility_tolerance": "primal_feasibility_tolerance FeasibilityTol feastol alg:feastol primalTolerance",
    "integrality_tolerance": "mip_feasibility_tolerance IntFeasTol inttol mip:inttol integerTolerance",
    "emphasis": "MIPFocus mip:focus mipemphasis",
    "seed": "random_seed",
    "threads": "tech:threads",
    "log": "disp outlev tech:outlev log_to_console output_flag",
    "log_file": "logPath tech:logfile",
}
EMPHASES = {"0": "balanced", "1": "solutions", "2": "proof", "3": "proof"}  # as Gurobi and CPLEX number them
SWITCHES = dict.fromkeys(("on", "true", "yes"), True) | dict.fromkeys(("off", "false", "no"), False)


def _folded(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "")


_OWN = [*api.OPTION_TYPES, *(field.name for field in dataclasses.fields(api.Query))]
_NAMES = {_folded(other): own for own in _OWN for other in (own, *SYNONYMS.get(own, "").split())}


def own_name(name: str) -> str:
    """The keyword of `mipsolve.solve` that this name stands for. An unknown name is returned as it is."""
    return _NAMES.get(_folded(str(name)), name)


def own_value(keyword: str, value: Any) -> Any:
    """The value as that keyword takes it. One that cannot be converted is left for the solve to refuse."""
    kind = bool if keyword == "log" else api.OPTION_TYPES.get(keyword)
    if isinstance(value, str) and {bool, int, float} & {kind, *get_args(kind)}:
        value = from_text(value)
    if keyword == "emphasis":
        return EMPHASES.get(str(value), value)
    if keyword == "without" and isinstance(value, str):
        return re.findall(r"[\w/-]+", value)
    return None if keyword == "threads" and value == 0 else value  # 0 leaves the choice to the solver


def from_text(text: str) -> bool | int | float | str:
    """A switch or a number, if the text is one."""
    for convert in int, float:
        with contextlib.suppress(ValueError):
            return convert(text)
    return SWITCHES.get(text.strip().lower(), text)


def as_keywords(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords for `mipsolve.solve`. Of two names for one option the later holds."""
    named = ((own_name(name), value) for layer in layers for name, value in layer.items())
    return {keyword: own_value(keyword, value) for keyword, value in named}
