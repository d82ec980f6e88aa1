"""A PuLP solver, for PuLP 3 and 4: `problem.solve(MIPSOLVE(timeLimit=60))`."""

import math
import operator
from collections.abc import Iterable, Iterator
from typing import Any

import pulp

from mipsolve import api
from mipsolve.core.arrays import checked
from mipsolve.core.builder import Builder
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.settings import as_keywords, from_text

IS_PULP_3 = not hasattr(pulp, "LpSolveStatus")
UNUSED = ("path", "timeMode")  # there is no program to find, and the limit is always on elapsed time
# The names of `pulp.LpSolveStatus`. PuLP 3 has constants for the first three alone.
STATUS_NAMES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.CUTOFF: "GapLimit",
    Status.TARGET_REACHED: "GapLimit",
    Status.SOLUTION_LIMIT: "SolutionLimit",
    Status.STALL_LIMIT: "Stopped",
    Status.WORK_LIMIT: "TimeLimit",
    Status.TIME_LIMIT: "TimeLimit",
    Status.NODE_LIMIT: "NodeLimit",
    Status.MEMORY_LIMIT: "MemoryLimit",
    Status.INTERRUPTED: "Interrupted",
    Status.NUMERICAL_ERROR: "NumericalError",
}


class MIPSOLVE(pulp.LpSolver):
    """Takes PuLP's usual settings, and any keyword of `mipsolve.solve`. `result` holds the last full result."""

    name = "MIPSOLVE"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        warmStart: bool = False,
        *,
        keepFiles: bool = False,
        options: list[str] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(mip, msg, options, timeLimit, gapRel=gapRel, warmStart=warmStart, **more)
        self.keepFiles = keepFiles
        self.result: Result | None = None
        self._solver: Solver | None = None

    def available(self) -> bool:
        """Always, since there is no program to find."""
        return True

    def copy(self) -> "MIPSOLVE":
        """A solver with the same settings, and no memory of earlier solves."""
        own: dict[str, Any] = {"keepFiles": self.keepFiles, "options": list(self.options)}
        return type(self)(self.mip, self.msg, self.timeLimit, **own, **self.optionsDict)

    def actualSolve(self, lp: Any, **keywords: Any) -> Any:
        """Solve afresh."""
        self._solver = None
        return self.actualResolve(lp, **keywords)

    def actualResolve(self, lp: Any, **keywords: Any) -> Any:
        """Solve from the basis or the solution that our last solve of this problem left."""
        began = None if IS_PULP_3 else pulp.apis.core.clocks()
        model, settings = _translate(lp), self._settings(keywords)
        if from_text(str(settings.pop("warmStart", False))):
            columns = zip(model.column_names, lp.variables(), strict=True)
            settings["start"] = {name: each.varValue for name, each in columns if each.varValue is not None} or None
        if self.keepFiles:
            api.write(model, f"{lp.name}-pulp.mps")
        kept = self._solver if self._solver is getattr(lp, "solverModel", None) else None
        if kept:
            kept.model = model
        self._solver = lp.solverModel = solver = kept or Solver(model)
        self.result = result = solver.solve(**settings)
        _assign(lp, model, result)
        if IS_PULP_3:
            lp.assignStatus(*_statuses_in_pulp_3(result))
            lp.resolveOK = True
            return lp.status
        lp.solver = self
        status, bound = pulp.LpSolveStatus[STATUS_NAMES[result.status]], result.bound if lp.isMIP() else None
        return self.buildStats(lp, status, result.objective is not None, start=began, best_bound=bound)

    def _settings(self, keywords: dict[str, Any]) -> dict[str, Any]:
        usual = {"log": bool(self.msg), "relax": not self.mip, "time_limit": self.timeLimit}
        given = {name: value for name, value in self.optionsDict.items() if name not in UNUSED}
        return as_keywords(usual, given, dict(map(_parsed, self.options)), keywords)


def _parsed(option: str) -> tuple[str, str]:
    """An entry of PuLP's `options`, such as "seed=3", "cuts false" or "--node-limit 100"."""
    words = option.replace("=", " ", 1).split(None, 1)
    if len(words) != 2:
        raise InputError(f"each entry of options must be a name and a value, such as 'seed=3', not {option!r}")
    return words[0].lstrip("-"), words[1].strip()


def _constraints(lp: Any) -> list[tuple[str, Any]]:
    if not IS_PULP_3:
        return [(constraint.name, constraint) for constraint in lp.constraints()]
    # PuLP 3.3 deprecates `constraints` as a mapping, and its replacement leaves out the generated names.
    return list((lp._constraints if hasattr(lp, "_constraints") else lp.constraints).items())


def _ordered_sets(lp: Any) -> Iterator[tuple[str, int, Any]]:
    for kind, groups in enumerate((lp.sos1, lp.sos2) if IS_PULP_3 else lp._sos_dicts_for_xpress(), 1):
        yield from ((str(name), kind, weights) for name, weights in groups.items())


def _limits(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _translate(lp: Any) -> Model:
    builder = Builder(lp.name, maximize=lp.sense == pulp.LpMaximize)
    if IS_PULP_3:
        for _, _, weights in _ordered_sets(lp):
            lp.addVariables(weights)
    key = id if IS_PULP_3 else operator.attrgetter("id")  # names may repeat
    columns: dict[int, int] = {}
    names: set[str] = set()
    for each in lp.variables():
        names.add(name := f"{each.name}#{len(names)}" if each.name in names else each.name)
        columns[key(each)] = builder.add_column(name, 0.0, *_limits(each.lowBound, each.upBound), each.cat == "Integer")

    def terms(expression: Any) -> Iterable[tuple[int, float]]:
        return ((columns[key(variable)], coefficient) for variable, coefficient in expression.items())

    for name, constraint in _constraints(lp):
        builder.add_row(name, *_limits(constraint.getLb(), constraint.getUb()), terms(constraint))
    for name, kind, weights in _ordered_sets(lp):
        builder.add_ordered_set(name, kind, dict(terms(weights)))
    if lp.objective is not None:
        builder.offset = float(lp.objective.constant)
        for column, cost in terms(lp.objective):
            builder.cost[column] = cost
    return checked(builder.model())


def _assign(lp: Any, model: Model, result: Result) -> None:
    """Whatever this solve did not find is cleared, as far as PuLP allows, so that an earlier one leaves nothing."""
    for name, variable in zip(model.column_names, lp.variables(), strict=True):
        variable.varValue, variable.dj = result.values.get(name), result.reduced_costs.get(name)
    activities = [None] * model.rows if result.activities is None else result.activities.tolist()
    for (name, constraint), activity in zip(_constraints(lp), activities, strict=True):
        constraint.pi = result.duals.get(name)
        constraint.slack = None if activity is None else 0.0 - (activity + float(constraint.constant))


def _statuses_in_pulp_3(result: Result) -> tuple[int, int]:
    name = STATUS_NAMES[result.status]
    if hasattr(pulp, f"LpStatus{name}"):
        return getattr(pulp, f"LpStatus{name}"), getattr(pulp, f"LpSolution{name}")
    if result.status == Status.NUMERICAL_ERROR:
        return pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound
    # For a run stopped by a limit, only the second status tells a feasible solution from a proved one.
    if result.objective is None:
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
    return pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible


# For `getSolver` and `getSolverFromDict`. Only later versions of PuLP have a public way to say so.
getattr(pulp.apis, "addSolver", pulp.apis._all_solvers.append)(MIPSOLVE)
