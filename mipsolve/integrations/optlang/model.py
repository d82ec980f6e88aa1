"""optlang's model, on a `Solver`. optlang queues additions, removals and bounds, and hands them over in `update`."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from optlang import interface, symbolics
from optlang.container import Container

from mipsolve import api
from mipsolve.core.errors import InputError
from mipsolve.core.result import Result, Status
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.optlang.configuration import Configuration
from mipsolve.integrations.optlang.elements import Constraint, Objective, Terms, Variable, limits

STATUSES = {
    Status.OPTIMAL: interface.OPTIMAL,
    Status.INFEASIBLE: interface.INFEASIBLE,
    Status.UNBOUNDED: interface.UNBOUNDED,
    Status.CUTOFF: interface.CUTOFF,
    Status.TARGET_REACHED: interface.FEASIBLE,
    Status.SOLUTION_LIMIT: interface.SOLUTION_LIMIT,
    Status.STALL_LIMIT: interface.TIME_LIMIT,
    Status.WORK_LIMIT: interface.ITERATION_LIMIT,
    Status.TIME_LIMIT: interface.TIME_LIMIT,
    Status.NODE_LIMIT: interface.NODE_LIMIT,
    Status.MEMORY_LIMIT: interface.MEMORY_LIMIT,
    Status.INTERRUPTED: interface.INTERRUPTED,
    Status.NUMERICAL_ERROR: interface.NUMERIC,
}
FEW_REMOVALS = 8  # optlang's container renumbers itself after each, so for more it is built anew


class Model(interface.Model):
    """`problem` is the `Solver`, and `result` the last full result. `Model(problem=solver)` wraps a `Solver`."""

    _objective: Objective
    _variables: Any
    _constraints: Any

    def _initialize_problem(self, solver: Solver | None = None) -> None:
        self.problem = Solver() if solver is None else solver
        self.result: Result | None = None
        self._integers: set[Variable] = set()
        self._constraints_of: dict[Variable, set[Constraint]] = defaultdict(set)
        self._places: dict[Any, int] = {}  # of the variables and constraints in the last result
        self._has_moved = True  # whether any were added or removed since
        if solver is None:
            self.problem.set_sense(self._objective.direction == "max")

    def _initialize_model_from_problem(self, problem: Any) -> None:
        if not isinstance(problem, Solver):
            raise TypeError(f"problem must be a mipsolve.Solver, not {type(problem).__name__}")
        model = problem.model
        if model.sets or model.semi.any() or model.extensions:
            raise InputError("optlang has no ordered sets, semi-continuous columns or general constraints")
        self._initialize_problem(problem)
        kinds = np.select([model.binary, model.integer], ["binary", "integer"], "continuous").tolist()
        lower = np.where(model.integer, np.ceil(model.lower), model.lower)
        upper = np.where(model.integer, np.floor(model.upper), model.upper)
        variables = []
        for name, kind, *bounds in zip(model.column_names, kinds, _bounds(lower), _bounds(upper), strict=True):
            variables.append(variable := Variable(name, type=kind))
            variable._lb, variable._ub = bounds  # the constructor would reset those of a fixed binary
        super()._add_variables(variables)
        self._integers = {variable for variable in variables if variable.type != "continuous"}
        matrix, switches = model.matrix.tocsr(), {rule.row: rule for rule in model.indicators}
        for row, sides in enumerate(zip(_bounds(model.row_lower), _bounds(model.row_upper), strict=True)):
            switch = (variables[switches[row].column], switches[row].value) if row in switches else (None, 1)
            constraint = Constraint(symbolics.Zero, *sides, *switch, name=model.row_names[row], sloppy=True)
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            constraint._terms, constraint._expression = _terms(variables, matrix.indices[span], matrix.data[span]), None
            self._enter(constraint)
        objective = Objective(0, direction="max" if model.maximize else "min")
        objective._terms = _terms(variables, np.flatnonzero(model.cost), model.cost[model.cost != 0])
        objective._offset, objective._expression, objective.problem = model.offset, None, self
        self._objective = objective

    @property
    def objective(self) -> Objective:
        """Its variables join the model when it is assigned."""
        return self._objective

    @objective.setter
    def objective(self, value: Objective) -> None:
        if not isinstance(value, Objective):
            raise TypeError(f"the objective must be an Objective of {self.__module__}, not {type(value)}")
        self.update()
        terms = self._adopted(value._terms)
        self.problem.set_objective(_by_name(terms), value._offset, value.direction == "max")
        self._objective.problem = None
        self._objective, value._terms, value.problem = value, terms, self

    @property
    def is_integer(self) -> bool:
        """Whether some variable is integer or binary."""
        self.update()
        return bool(self._integers)

    def _set_integer(self, variable: Variable, integer: bool) -> None:
        self.problem.set_integer(variable.name, integer)
        (self._integers.add if integer else self._integers.discard)(variable)

    def _own(self, variable: Variable) -> Variable:
        """The model's variable of that name, as with GLPK: a copy of a model takes the original's variables."""
        if variable.problem is self:
            return variable
        if variable.name not in self._variables:
            raise InputError(f"the variable {variable.name} is not in the model")
        return self._variables[variable.name]

    def _adopted(self, terms: Terms) -> Terms:
        """The terms in the model's own variables. Those that it lacks join it, in an order that repeats."""
        strangers = (each for each in terms if each.problem is not self)
        missing = [each for each in strangers if each.problem is None or each.name not in self._variables]
        self._add_variables(sorted(missing, key=lambda variable: variable.name))
        return {self._own(variable): factor for variable, factor in terms.items()}

    def _add_variables(self, variables: Sequence[Variable]) -> None:
        for variable in variables:
            if variable.name not in self._variables:  # otherwise optlang raises its own error below
                self.problem.add_column(None, 0.0, *limits(variable), variable.type != "continuous", variable.name)
            super()._add_variables([variable])
            if variable.type != "continuous":
                self._integers.add(variable)
            self._has_moved = True

    def _add_constraints(self, constraints: Sequence[Constraint], sloppy: bool = False) -> None:
        for each in constraints:
            if each.name not in self._constraints:
                each._terms = self._adopted(each._terms)
                row = _by_name(each._terms), *limits(each, each._offset)
                if each.indicator_variable is None:
                    self.problem.add_row(*row, name=each.name)
                else:
                    (each._indicator_variable,) = self._adopted({each.indicator_variable: 1.0})
                    self.problem.add_indicator(
                        each.indicator_variable.name, *row, value=each.active_when, name=each.name
                    )
            self._enter(each)

    def _enter(self, constraint: Constraint) -> None:
        self._constraints.append(constraint)
        constraint.problem, self._has_moved = self, True
        for variable in constraint._terms:
            self._constraints_of[variable].add(constraint)

    def _set_variable_bounds_on_problem(self, var_lb: Sequence[Any], var_ub: Sequence[Any]) -> None:
        for variable in {variable for variable, _ in (*var_lb, *var_ub) if variable.problem is self}:
            self.problem.set_bounds(variable.name, *limits(variable))

    def _remove_variables(self, variables: Sequence[Variable]) -> None:
        # optlang removes variables first, but an indicator row must go before its switch.
        waiting = self._pending_modifications
        self._remove_constraints(waiting.rm_constr)
        waiting.rm_constr = []
        leaving = _members(self._variables, variables)
        self.problem.remove_columns(list(leaving))
        self._variables, self._has_moved = _without(self._variables, leaving), True
        for name, variable in leaving.items():
            del self._variables_to_constraints_mapping[name]
            self._integers.discard(variable)
            for owner in (*self._constraints_of.pop(variable, ()), self._objective):
                if owner._terms.pop(variable, None) is not None:
                    owner._expression = None

    def _remove_constraints(self, constraints: Sequence[Constraint]) -> None:
        leaving = _members(self._constraints, constraints)
        self.problem.remove_rows(list(leaving))
        self._constraints, self._has_moved = _without(self._constraints, leaving), True
        for constraint in leaving.values():
            for variable in constraint._terms:
                self._constraints_of[variable].discard(constraint)

    def optimize(self) -> str:
        """Solve, and return optlang's status. A verdict is checked, so there is no second try with presolve."""
        self.update()
        self.result = self.problem.solve(**self.configuration.keywords())
        if self._has_moved:
            self._places = {each: k for group in (self._variables, self._constraints) for k, each in enumerate(group)}
            self._has_moved = False
        self._status = STATUSES[self.result.status]
        if self.result.status == Status.INTERRUPTED and not self.configuration.options.keys() & {
            "callback",
            "listener",
        }:
            raise KeyboardInterrupt  # or a loop of thousands of solves would take it for one failure, and go on
        return self._status

    def _values(self, elements: Any, field: str) -> list[Any]:
        """From an array of the result, for one element or for all of a kind. NaN for one that has no value there."""
        if field.endswith("duals") and self._integers:
            raise ValueError("Dual values are not well-defined for integer problems")
        if self.result is None:
            return [None] * len(elements)
        numbers = getattr(self.result, field)
        if numbers is not None and len(elements) > 1 and not self._has_moved:
            return numbers.tolist()
        known = {} if numbers is None else self._places
        return [float(numbers[known[each]]) if each in known else math.nan for each in elements]

    def _value(self, element: Any, field: str) -> float | None:
        return self._values([element], field)[0]

    def _get_primal_values(self) -> list[float]:
        return self._values(self.variables, "x")

    def _get_reduced_costs(self) -> list[float]:
        return self._values(self.variables, "column_duals")

    def _get_shadow_prices(self) -> list[float]:
        return self._values(self.constraints, "row_duals")

    def to_lp(self) -> str:
        """The model in the LP format."""
        self.update()
        with tempfile.TemporaryDirectory() as folder:
            api.write(self.problem.model, path := Path(folder, "model.lp"))
            return path.read_text("utf-8")

    @classmethod
    def from_lp(cls, lp_form: str) -> "Model":
        """The model in this text of the LP format."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "model.lp")).write_text(lp_form, "utf-8")
            return cls(problem=Solver(path))

    def __getstate__(self) -> dict[str, Any]:
        """Arrays, which are far quicker to copy than expressions, and the basis, so that a copy starts warm."""
        self.update()
        is_solved = self.result is not None and self.result.status == Status.OPTIMAL and not self._has_moved
        return {
            "name": self.name,
            "model": self.problem.model,
            "general": [variable.name for variable in self._integers if variable.type == "integer"],
            "objective": self._objective.name,
            "configuration": self.configuration.__getstate__(),
            "basis": self.result.basis if self.result and is_solved and not self._integers else None,
        }

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        super().__init__(state["name"], problem=Solver(state["model"]))
        self.configuration, self._objective.name = Configuration(self, **state["configuration"]), state["objective"]
        for name in state["general"]:
            self._variables[name]._type = "integer"
        if state["basis"]:
            self.problem.set_basis(state["basis"])
            self.optimize()  # a copy has values to read, as with GLPK


def _bounds(values: Any) -> list[float | None]:
    return [None if math.isinf(value) else value for value in values.tolist()]


def _terms(variables: list[Variable], columns: Any, factors: Any) -> Terms:
    return dict(zip(map(variables.__getitem__, columns.tolist()), factors.tolist(), strict=True))


def _by_name(terms: Terms) -> dict[str, float]:
    return {variable.name: factor for variable, factor in terms.items()}


def _members(container: Any, elements: Sequence[Any]) -> dict[str, Any]:
    for element in elements:
        if element.name not in container:
            raise LookupError(f"{element.name} is not in the model")
    return {element.name: container[element.name] for element in elements}


def _without(container: Any, leaving: Mapping[str, Any]) -> Any:
    for element in leaving.values():
        element.problem = None
    if len(leaving) > FEW_REMOVALS:
        return Container(element for element in container if element.name not in leaving)
    for name in leaving:
        del container[name]
    return container
