"""Turn Pyomo components into a model. Walking an expression is the dear part, so each one's linear form is kept."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from pyomo.core import Suffix, maximize, value
from pyomo.core.kernel.block import IBlock
from pyomo.repn import generate_standard_repn

from mipsolve import __version__
from mipsolve.core.arrays import checked
from mipsolve.core.builder import Builder
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model

VERSION = tuple(int(part) for part in __version__.split(".") if part.isdecimal())
# Components that constrain a model and must be transformed first: ignoring one would solve some other model.
NEED_TRANSFORMING = ("Disjunction", "Disjunct", "LogicalConstraint", "Complementarity", "Arc", "DerivativeVar")


def is_kernel(block: Any) -> bool:
    """Whether the block is of `pyomo.kernel`."""
    return isinstance(block, IBlock)


def check_block(block: Any) -> None:
    """Refuse what is no model, or could only be solved as some other model."""
    if not hasattr(block, "component_data_objects"):
        raise InputError(f"the model must be a Pyomo model or block, not {type(block).__name__}")
    if is_kernel(block):  # it is always built, and has nothing to transform
        return
    if not block.is_constructed():
        raise InputError(f"the model {block.name} is abstract or not yet built: solve the result of create_instance()")
    for component in block.component_objects(active=True):
        if component.ctype.__name__ in NEED_TRANSFORMING:
            raise InputError(f"{component.name} is a {component.ctype.__name__}: transform the model first")


class LinearForm(NamedTuple):
    """A linear expression. Where it is kept, its numbers may be expressions in parameters and fixed variables."""

    variables: tuple[Any, ...]
    coefficients: tuple[Any, ...]
    constant: Any


class Translator:
    """Translates a model, and can keep the linear forms for the next time."""

    def __init__(self, keep_forms: bool = False) -> None:
        self.forms: dict[int, LinearForm] = {}  # by the id of a constraint or objective; the caller drops the stale
        self._keep_forms = keep_forms
        self._labels: dict[int, tuple[Any, str]] = {}  # by id, with the component, so that its id stays its own

    def translate(
        self, name: str, objective: Any, constraints: Iterable[Any], sets: Iterable[Any], variables: Iterable[Any] = ()
    ) -> "Translation":
        """The columns are `variables`, and whichever others the expressions hold."""
        draft = _Assembler(name, self._labels)
        for variable in variables:
            draft.column(variable)
        if objective is not None:
            draft.set_objective(objective, self._form(objective, "expr"))
        for constraint in constraints:
            draft.add_row(constraint, self._form(constraint, "body"))
        for group in sets:
            draft.add_set(group)
        self._labels = draft.labels
        return Translation(checked(draft.builder.model()), draft.variables, draft.constraints, objective)

    def _form(self, owner: Any, part: str) -> LinearForm:
        if (form := self.forms.get(id(owner))) is None:
            found = generate_standard_repn(getattr(owner, part), quadratic=False, compute_values=not self._keep_forms)
            if not found.is_linear():
                raise InputError(f"{owner.name} is not linear")
            form = LinearForm(found.linear_vars, found.linear_coefs, found.constant)
            if self._keep_forms:
                self.forms[id(owner)] = form
        return form


class Translation(NamedTuple):
    """A model, with the components behind its names."""

    model: Model
    variables: dict[str, Any]
    constraints: dict[str, Any]
    objective: Any

    def start(self) -> dict[str, float] | None:
        """The values that the variables hold."""
        return {name: each.value for name, each in self.variables.items() if each.value is not None} or None

    def priorities(self, block: Any) -> dict[str, float] | None:
        """Branching priorities, from the export suffixes named `priority`. A member's own beats its container's."""
        given: dict[int, Any] = {}
        for suffix in reversed(list(block.component_objects(Suffix, active=True))):  # the outermost block decides
            if suffix.local_name == "priority" and _is_exported(suffix):
                given |= {id(component): priority for component, priority in suffix.items()}
        if not given:
            return None
        found = (
            (name, given.get(id(each), given.get(id(each.parent if is_kernel(block) else each.parent_component()))))
            for name, each in self.variables.items()
            if each.is_integer() and not each.fixed
        )
        return {name: value(priority) for name, priority in found if priority is not None} or None


def _is_exported(suffix: Any) -> bool:
    return bool(int(suffix.direction) & int(Suffix.EXPORT))


def _number(given: Any, missing: float = math.nan) -> float:
    return missing if given is None else given if type(given) in (int, float) else value(given)


class _Assembler:
    def __init__(self, name: str, earlier_labels: dict[int, tuple[Any, str]]) -> None:
        self.builder = Builder(name)
        self.variables: dict[str, Any] = {}
        self.constraints: dict[str, Any] = {}
        self.labels: dict[int, tuple[Any, str]] = {}
        self._earlier_labels = earlier_labels
        self._columns: dict[int, int] = {}

    def _label(self, component: Any, taken: dict[str, Any]) -> str:
        """Pyomo's own name, which takes long to work out. Components of different models may share one."""
        _, label = self._earlier_labels.get(id(component)) or (component, str(component.name))
        if label in taken:
            label = f"{label}#{len(taken)}"
        self.labels[id(component)], taken[label] = (component, label), component
        return label

    def column(self, variable: Any) -> int:
        if (column := self._columns.get(id(variable))) is None:
            label = self._label(variable, self.variables)
            if variable.fixed:
                lower = upper = value(variable)
            elif variable.is_continuous() or variable.is_integer():
                lower, upper = variable.bounds
            else:
                raise InputError(f"{label} is neither continuous nor integer")
            limits = _number(lower, -math.inf), _number(upper, math.inf)
            integer = variable.is_integer() and not variable.fixed
            column = self._columns[id(variable)] = self.builder.add_column(label, 0.0, *limits, integer)
        return column

    def _terms(self, form: LinearForm) -> list[tuple[int, float]]:
        return list(zip(map(self.column, form.variables), map(_number, form.coefficients), strict=True))

    def set_objective(self, objective: Any, form: LinearForm) -> None:
        builder = self.builder
        builder.objective_name, builder.maximize = str(objective.name), objective.sense == maximize
        builder.offset = _number(form.constant)
        for column, cost in self._terms(form):
            builder.cost[column] += cost

    def add_row(self, constraint: Any, form: LinearForm) -> None:
        constant = _number(form.constant)
        lower, upper = _number(constraint.lb, -math.inf) - constant, _number(constraint.ub, math.inf) - constant
        self.builder.add_row(self._label(constraint, self.constraints), lower, upper, self._terms(form))

    def add_set(self, group: Any) -> None:
        if group.level not in (1, 2):
            raise InputError(f"{group.name} is an ordered set of type {group.level}; only 1 and 2 are supported")
        members = group.get_items() if hasattr(group, "get_items") else group.items()
        weights = {self.column(variable): _number(weight) for variable, weight in members}
        self.builder.add_ordered_set(group.name, group.level, weights)
