"""The solver for Pyomo's long-standing interface, `pyomo.environ.SolverFactory`."""

import itertools
import logging
import math
from typing import Any

import numpy as np
from pyomo.core import Constraint, Objective, SOSConstraint, SymbolMap, maximize, minimize
from pyomo.opt import (
    OptSolver,
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)

from mipsolve import __version__, api
from mipsolve.core.errors import InputError
from mipsolve.core.result import Result, Status
from mipsolve.integrations.pyomo.translation import VERSION, Translation, Translator, check_block, is_kernel
from mipsolve.integrations.settings import as_keywords

OUTCOMES = {
    Status.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded),
    Status.CUTOFF: (SolverStatus.aborted, TerminationCondition.minFunctionValue),
    Status.TARGET_REACHED: (SolverStatus.aborted, TerminationCondition.minFunctionValue),
    Status.SOLUTION_LIMIT: (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    Status.STALL_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    Status.WORK_LIMIT: (SolverStatus.aborted, TerminationCondition.maxIterations),
    Status.TIME_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    Status.NODE_LIMIT: (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    Status.MEMORY_LIMIT: (SolverStatus.aborted, TerminationCondition.resourceInterrupt),
    Status.INTERRUPTED: (SolverStatus.aborted, TerminationCondition.userInterrupt),
    Status.NUMERICAL_ERROR: (SolverStatus.error, TerminationCondition.error),
}
# Scripts pass these to any solver. They concern the files and the program of a solver that runs outside Python.
UNUSED = (
    "available column_order executable file_determinism io_options keepfiles labeler output_fixed_variable_bounds"
    " report_timing row_order save_results select skip_trivial_constraints solnfile solver_io suffixes"
    " symbolic_solver_labels validate warmstart_file"
)


def _translate(block: Any) -> Translation:
    check_block(block)
    objectives, constraints, sets = (
        list(block.component_data_objects(kind, active=True)) for kind in (Objective, Constraint, SOSConstraint)
    )
    if len(objectives) > 1:
        raise InputError(f"the model has {len(objectives)} active objectives, but only one can be optimised")
    return Translator().translate(block.name or "", objectives[0] if objectives else None, constraints, sets)


def _solution(translation: Translation, result: Result, symbols: Any) -> Any:
    """Enters each name that it uses in `symbols`."""
    solution = Solution()
    solution.status = SolutionStatus.optimal if result.status == Status.OPTIMAL else SolutionStatus.stoppedByLimit
    solution.gap = result.gap
    if translation.objective is not None:
        symbols.addSymbol(translation.objective, translation.model.objective_name)
        solution.objective[translation.model.objective_name] = {"Value": result.objective}
    for name, variable in translation.variables.items():
        if not variable.fixed:
            symbols.addSymbol(variable, name)
            reduced_cost = {"Rc": result.reduced_costs[name]} if result.reduced_costs else {}
            solution.variable[name] = {"Value": result.values[name]} | reduced_cost
    limited = np.isfinite(translation.model.row_lower) | np.isfinite(translation.model.row_upper)
    rows = zip(translation.constraints.items(), _slacks(translation, result), strict=True)
    for (name, constraint), slack in itertools.compress(rows, limited):  # Pyomo's writers leave out free rows
        symbols.addSymbol(constraint, name)
        solution.constraint[name] = {"Slack": slack} | ({"Dual": result.duals[name]} if result.duals else {})
    return solution


def _slacks(translation: Translation, result: Result) -> list[float]:
    """A side less the row's activity. Of two sides it is the farther, as with Pyomo's other solvers."""
    model, activities = translation.model, np.asarray(result.activities)
    below, above = (np.where(np.isinf(side), 0.0, side - activities) for side in (model.row_lower, model.row_upper))
    return np.where(-below > above, below, above).tolist()


def _results(translation: Translation, result: Result) -> Any:
    model, results = translation.model, SolverResults()
    results.solver.name = f"mipsolve {__version__}"
    results.solver.status, results.solver.termination_condition = OUTCOMES[result.status]
    results.solver.time = results.solver.wallclock_time = result.seconds["solve"]
    results.solver.statistics.branch_and_bound.number_of_created_subproblems = result.counts["nodes"]
    problem = results.problem
    problem.name, problem.sense = model.name, maximize if model.maximize else minimize
    problem.number_of_constraints, problem.number_of_variables = model.rows, model.columns
    lower, upper = (result.objective, result.bound) if model.maximize else (result.bound, result.objective)
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper
    if result.objective is not None and result.status != Status.NUMERICAL_ERROR:
        results._smap = SymbolMap()
        results.solution.insert(_solution(translation, result, results._smap))
    return results


@SolverFactory.register("mipsolve", doc="The mipsolve solver for linear and mixed-integer programs")
class Mipsolve(OptSolver):
    """`options` takes any keyword of `mipsolve.solve`. `result` holds the last full result."""

    def __init__(self, options: dict[str, Any] | None = None, **_: Any) -> None:
        super().__init__(type="mipsolve", options=options or {})
        self._capabilities.update(dict.fromkeys(("linear", "integer", "sos1", "sos2"), True))
        self.result: Result | None = None

    def available(self, exception_flag: bool = True) -> bool:
        """Always, since there is no program to find."""
        return True

    def warm_start_capable(self) -> bool:
        """With `warmstart=True`, the values that the variables hold are a start."""
        return True

    def version(self) -> tuple[int, ...]:
        """The version of mipsolve."""
        return VERSION

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        logfile: str | None = None,
        options: dict[str, Any] | None = None,
        options_string: str = "",
        **keywords: Any,
    ) -> Any:
        """Solve a model or a block, and return Pyomo's `SolverResults`."""
        translation = _translate(model)
        given = {"time_limit": timelimit, "log_file": logfile, "start": translation.start() if warmstart else None}
        settings = as_keywords(
            {"log": tee, "priorities": translation.priorities(model)},
            self.options,
            options or {},
            self._options_string_to_dict(options_string),
            {name: setting for name, setting in keywords.items() if name not in UNUSED.split()},
            {name: setting for name, setting in given.items() if setting is not None},
        )
        self.result = api.solve(translation.model, **settings)
        results = _results(translation, self.result)
        if is_kernel(model) and len(results.solution):
            results.solution(0).symbol_map = results._smap
        if load_solutions:
            _load(model, results)
        return results


def _load(model: Any, results: Any) -> None:
    if not len(results.solution):
        condition = results.solver.termination_condition
        logging.getLogger("pyomo.solvers").warning("No solution is available: the solve ended as %s", condition)
    elif is_kernel(model):
        model.load_solution(results.solution(0))
    else:
        # Only a whole model has `solutions`, and any one will load the values of a block's variables.
        (model if hasattr(model, "solutions") else model.model()).solutions.load_from(results)
        results.solution.clear()
