"""Variables, constraints and objectives. Each one's `problem` is its `Model`, whose own `problem` is the `Solver`."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Self

from optlang import interface, symbolics

from mipsolve.core.errors import InputError

Terms = dict["Variable", float]


def limits(element: Any, offset: float = 0.0) -> tuple[float, float]:
    """The bounds of a variable or a constraint, where optlang has None for an infinity."""
    lower, upper = element.lb, element.ub
    return -math.inf if lower is None else float(lower) - offset, math.inf if upper is None else float(upper) - offset


class Variable(interface.Variable):
    """A column. After a solve without a solution, its `primal` and `dual` are NaN."""

    @property
    def name(self) -> str:
        """No other variable of the model may have it."""
        return self._name

    @name.setter
    def name(self, value: str) -> None:
        if (model := getattr(self, "problem", None)) is not None and value != self._name:
            interface.Variable(value)  # refuses a bad name before anything has changed
            model.problem.rename_column(self._name, value)
        interface.Variable.name.fset(self, value)

    @property
    def type(self) -> str:
        """One of "continuous", "integer" and "binary"."""
        return self._type

    @type.setter
    def type(self, value: str) -> None:
        if self.problem is not None and value in ("continuous", "integer", "binary"):
            self.problem._set_integer(self, value != "continuous")
        interface.Variable.type.fset(self, value)
        if self.problem is not None:
            self.problem.problem.set_bounds(self._name, *limits(self))

    def _get_primal(self) -> float | None:
        return self.problem._value(self, "x")

    @property
    def dual(self) -> float | None:
        """The reduced cost."""
        return None if self.problem is None else self.problem._value(self, "column_duals")


def _linear_form(expression: Any) -> tuple[Terms, float]:
    """Expanding is slow, so it is tried only on what is not a plain sum already."""
    given = symbolics.sympify(expression)
    for expand in False, True:
        parts = (given.expand().evalf() if expand else given).as_coefficients_dict()
        if all(isinstance(part, interface.Variable) or part.is_Number for part in parts):
            constant = math.fsum(float(part) * float(factor) for part, factor in parts.items() if part.is_Number)
            return {part: float(factor) for part, factor in parts.items() if not part.is_Number}, constant
    raise InputError(f"mipsolve solves only linear models, and {expression} is not linear in the variables")


class _Linear(interface.OptimizationExpression):
    """The coefficients are the truth. The symbolic expression is dear, so it is rebuilt only when it is asked for."""

    _expression: Any
    _terms: Terms
    _offset = 0.0

    def _get_expression(self) -> Any:
        if self.problem is not None:
            self.problem.update()
        if self._expression is None:
            products = [symbolics.mul((symbolics.Real(factor), each)) for each, factor in self._terms.items() if factor]
            self._expression = symbolics.add(products) + (self._offset or 0)
        return self._expression

    @property
    def variables(self) -> set[Variable]:
        """Those with a coefficient."""
        if self.problem is not None:
            self.problem.update()
        return {variable for variable, factor in self._terms.items() if factor}

    def _model(self) -> Any:
        if self.problem is None:
            raise InputError(f"{self.name} is in no model: add it to one, and call update")
        self.problem.update()
        return self.problem

    def get_linear_coefficients(self, variables: Iterable[Variable]) -> Terms:
        """The coefficient of each of these variables, which may be 0."""
        self._model()
        return {variable: self._terms.get(variable, 0.0) for variable in variables}

    def set_linear_coefficients(self, coefficients: Mapping[Variable, Any]) -> None:
        """Change these coefficients, and keep the others."""
        model, self._expression = self._model(), None
        for given, coefficient in coefficients.items():
            variable, factor = model._own(given), float(coefficient)
            self._send(variable, factor)
            if factor:
                self._terms[variable] = factor
            else:
                self._terms.pop(variable, None)

    def _send(self, variable: Variable, factor: float) -> None:
        raise NotImplementedError

    def _send_offset(self) -> None:
        raise NotImplementedError

    def _become(self, expression: Any) -> Self:
        terms, self._offset = _linear_form(expression)
        if self.problem is None:
            self._terms = terms
        else:
            self.set_linear_coefficients(dict.fromkeys(self._terms, 0.0) | self.problem._adopted(terms))
            self._send_offset()
        self._expression = None
        return self

    def __iadd__(self, other: Any) -> Self:
        return self._become(self.expression + other)

    def __isub__(self, other: Any) -> Self:
        return self._become(self.expression - other)

    def __imul__(self, other: Any) -> Self:
        return self._become(self.expression * other)

    def __itruediv__(self, other: Any) -> Self:
        return self._become(self.expression / other)


def _side(base: Any) -> property:
    def assign(self: "Constraint", value: Any) -> None:
        base.fset(self, value)
        if self.problem is not None:
            self._send_offset()

    return property(base.fget, assign, doc=base.__doc__)


class Constraint(_Linear, interface.Constraint):
    """A row, perhaps with an indicator variable."""

    lb, ub = _side(interface.Constraint.lb), _side(interface.Constraint.ub)

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        self._terms, self._offset = _linear_form(self._expression)

    @property
    def name(self) -> str:
        """No other constraint of the model may have it."""
        return self._name

    @name.setter
    def name(self, value: str) -> None:
        if self.problem is not None and value != self._name:
            self._validate_optimization_expression_name(value)
            self.problem.problem.rename_row(self._name, value)
        interface.Constraint.name.fset(self, value)

    @property
    def primal(self) -> float | None:
        """The value of the expression."""
        activity = None if self.problem is None else self.problem._value(self, "activities")
        return None if activity is None else activity + self._offset

    @property
    def dual(self) -> float | None:
        """The shadow price."""
        return None if self.problem is None else self.problem._value(self, "row_duals")

    def _send(self, variable: Variable, factor: float) -> None:
        self.problem.problem.set_coefficient(self._name, variable.name, factor)
        self.problem._constraints_of[variable].add(self)

    def _send_offset(self) -> None:
        self.problem.problem.set_row_bounds(self._name, *limits(self, self._offset))


class Objective(_Linear, interface.Objective):
    """A linear objective."""

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        self._terms, self._offset = _linear_form(self._expression)
        self.direction = self._direction

    @property
    def value(self) -> float | None:
        """That of the last solve, or None if it found no solution."""
        return None if self.problem is None or self.problem.result is None else self.problem.result.objective

    @property
    def direction(self) -> str:
        """Either "min" or "max"."""
        return self._direction

    @direction.setter
    def direction(self, value: str) -> None:
        interface.Objective.direction.fset(self, value)
        if self.problem is not None:
            self.problem.problem.set_sense(value == "max")

    def _send(self, variable: Variable, factor: float) -> None:
        self.problem.problem.set_cost(variable.name, factor)

    def _send_offset(self) -> None:
        self.problem.objective = self
