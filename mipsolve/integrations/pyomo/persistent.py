"""The solver for Pyomo's current interface, `pyomo.contrib.solver`.

Pyomo finds out what changed between two solves and calls the hooks below, which only note it. The solve then hands
the model as it stands to a `Solver`, which keeps whatever the changes leave valid.
"""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.tee import TeeStream
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.persistent import PersistentSolverMixin, PersistentSolverUtils
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader

from mipsolve.core.result import Result, Status
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.pyomo.translation import VERSION, Translation, Translator, check_block
from mipsolve.integrations.settings import as_keywords

CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.CUTOFF: TerminationCondition.objectiveLimit,
    Status.TARGET_REACHED: TerminationCondition.objectiveLimit,
    Status.SOLUTION_LIMIT: TerminationCondition.iterationLimit,
    Status.STALL_LIMIT: TerminationCondition.maxTimeLimit,
    Status.WORK_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.NODE_LIMIT: TerminationCondition.iterationLimit,
    Status.MEMORY_LIMIT: TerminationCondition.interrupted,
    Status.INTERRUPTED: TerminationCondition.interrupted,
    Status.NUMERICAL_ERROR: TerminationCondition.error,
}


class Config(PersistentBranchAndBoundConfig):
    """Pyomo's standard configuration, with the start that its Gurobi interface has."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        description = "If True, the values that the integer variables hold are a start."
        self.declare("warmstart_discrete_vars", ConfigValue(False, Bool, description))


class Loader(SolutionLoader):
    """Holds its own result, so it stays valid after later solves. Solution 0 is the best of the pool."""

    def __init__(self, block: Any, translation: Translation, result: Result) -> None:
        self._pyomo_model, self._translation, self._result, self._chosen = block, translation, result, None

    def invalidate(self) -> None:
        """Pyomo calls this before the next solve."""

    def get_number_of_solutions(self) -> int:
        """The size of the pool."""
        return len(self._result.pool)

    def get_solution_ids(self) -> list[int]:
        """The places in the pool."""
        return list(range(len(self._result.pool)))

    def _set_solution_id(self, solution_id: Any) -> Any:
        if solution_id is not None and solution_id not in self.get_solution_ids():
            raise util.NoSolutionError()
        previous, self._chosen = self._chosen, solution_id
        return previous

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        """The values of the chosen solution, by variable."""
        if not self._result.pool:
            raise util.NoSolutionError()
        return _by_component(self._translation.variables, self._result.pool[self._chosen or 0].values, vars_to_load)

    def _is_priced(self) -> bool:
        return bool(self._result.duals or self._result.reduced_costs) and not self._chosen

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        """The duals, by constraint."""
        if not self._is_priced():
            raise util.NoDualsError()
        return dict(_by_component(self._translation.constraints, self._result.duals, cons_to_load))

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        """The reduced costs, by variable."""
        if not self._is_priced():
            raise util.NoReducedCostsError()
        return _by_component(self._translation.variables, self._result.reduced_costs, vars_to_load)

    def load_import_suffixes(self) -> None:
        """Fill `dual` and `rc`, or clear them if this solution has none."""
        if self._is_priced():
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()


def _by_component(components: Mapping[str, Any], numbers: Mapping[str, float], wanted: Sequence[Any] | None) -> Any:
    found = ComponentMap((component, numbers[name]) for name, component in components.items())
    return found if wanted is None else ComponentMap((component, found[component]) for component in wanted)


@SolverFactory.register("mipsolve", legacy_name="mipsolve_v2", doc="The mipsolve solver, kept between solves")
class MipsolvePersistent(PersistentSolverMixin, PersistentSolverUtils, PersistentSolverBase):
    """`solver_options` takes any keyword of `mipsolve.solve`. `result` holds the last full result."""

    CONFIG = Config()
    _model: Any

    def __init__(self, **keywords: Any) -> None:
        PersistentSolverBase.__init__(self, **keywords)
        PersistentSolverUtils.__init__(self)
        self.result: Result | None = None
        self._last_results_object = None
        self._solver, self._translator = Solver(), Translator(keep_forms=True)
        self._constraints: dict[Any, None] = {}
        self._sets: dict[Any, None] = {}
        self._fixed: set[int] = set()

    def available(self) -> Any:
        """Always, since there is no program to find."""
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """The version of mipsolve."""
        return VERSION

    def set_instance(self, model: Any) -> None:
        """Take up a new model."""
        check_block(model)
        try:
            super().set_instance(model)
        except BaseException:
            self._model = None  # or the next solve would take half a model for the whole
            raise

    def _add_constraints(self, cons: list[Any]) -> None:
        self._constraints |= dict.fromkeys(cons)

    def _remove_constraints(self, cons: list[Any]) -> None:
        for constraint in cons:
            self._constraints.pop(constraint, None)
            self._translator.forms.pop(id(constraint), None)

    def _add_sos_constraints(self, cons: list[Any]) -> None:
        self._sets |= dict.fromkeys(cons)

    def _remove_sos_constraints(self, cons: list[Any]) -> None:
        for group in cons:
            self._sets.pop(group, None)

    def set_objective(self, obj: Any) -> None:
        """Replace the objective."""
        self._translator.forms.pop(id(self._objective), None)
        super().set_objective(obj)

    def _add_variables(self, variables: list[Any]) -> None:
        self._fixed.update(id(variable) for variable in variables if variable.fixed)

    def _remove_variables(self, variables: list[Any]) -> None:
        self._fixed.difference_update(map(id, variables))

    def _update_variables(self, variables: list[Any]) -> None:
        """A form counts a fixed variable among its numbers, so it is stale once that variable is free."""
        for variable in variables:
            if id(variable) in self._fixed and not variable.fixed:
                constraints, _, objective = self._referenced_variables[id(variable)]
                for owner in (*constraints, objective):
                    self._translator.forms.pop(id(owner), None)
        self._remove_variables(variables)
        self._add_variables(variables)

    def _needs_no_note(self, *_: Any) -> None:
        """The objective and the parameters are read at each solve."""

    _set_objective = _add_parameters = _remove_parameters = update_parameters = _needs_no_note

    def _solve(self) -> Any:
        config = self._active_config
        check_block(self._model)
        variables = (entry[0] for entry in self._vars.values())
        translation = self._translator.translate(
            self._model.name, self._objective, self._constraints, self._sets, variables
        )
        self._solver.model = translation.model
        settings = {
            "threads": config.threads,
            "time_limit": config.time_limit,
            "gap": config.rel_gap,
            "absolute_gap": config.abs_gap,
            "priorities": translation.priorities(self._model),
        }
        if config.warmstart_discrete_vars:
            start = (translation.start() or {}).items()
            settings["start"] = {
                name: level for name, level in start if translation.variables[name].is_integer()
            } or None
        settings = as_keywords(settings, config.solver_options.value())
        log = io.StringIO()
        if config.tee:
            with TeeStream(log, *config.tee) as streams:
                self.result = self._solver.solve(**settings | {"log": streams.STDOUT})
        else:
            self.result = self._solver.solve(**settings)
        return self._results(translation, self.result, log.getvalue())

    def _results(self, translation: Translation, result: Result, log: str) -> Any:
        config, results = self._active_config, Results()
        results.solution_loader = Loader(self._model, translation, result)
        results.solver_name, results.solver_version, results.solver_config = self.name, VERSION, config
        results.solver_log = log or "\n".join([repr(result), *result.warnings])
        results.termination_condition = CONDITIONS[result.status]
        optimal = result.status == Status.OPTIMAL
        if result.pool:
            results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
        if translation.objective is not None:
            results.incumbent_objective = result.objective
            results.objective_bound = -translation.model.sign * math.inf if result.bound is None else result.bound
        results.timing_info.mipsolve_time = result.seconds["solve"]
        results.extra_info.set_value(result.counts)
        if config.raise_exception_on_nonoptimal_result and not optimal:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if not result.pool:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results
