"""Restate a model with extensions as a plain one, whose helper columns and rows come last."""

from dataclasses import dataclass, field, replace

import numpy as np

from mipsolve.core.constraints import GeneralConstraint
from mipsolve.core.errors import InputError
from mipsolve.core.limits import Control
from mipsolve.core.model import Model
from mipsolve.extended import forms
from mipsolve.extended.convexity import AT_LEAST, EXACT, evaluation_order, narrow_results, sufficient_halves
from mipsolve.extended.curves import add_curve
from mipsolve.extended.functions import as_maximum, linear_part, values_of
from mipsolve.extended.helpers import Completion, Helpers, Origin
from mipsolve.extended.ranges import propagated, stated_bounds
from mipsolve.jit import Floats, floats
from mipsolve.proof.rational import polled

__all__ = ["Origin", "Restated", "restate"]


@dataclass
class Restated:
    """`model` has no extension but the several objectives of `original`. The origins are those of its helpers."""

    model: Model
    original: Model
    column_origin: list[Origin] = field(default_factory=list)
    row_origin: list[Origin] = field(default_factory=list)
    completions: list[Completion] = field(default_factory=list)
    halved: list[tuple[GeneralConstraint, int]] = field(default_factory=list)  # operands first, each with its half

    def extend(self, values: Floats) -> Floats:
        """A point of the original as a point of the plain model, which is feasible if that is."""
        point = np.concatenate([values, floats(len(self.column_origin))])
        for complete in self.completions:
            complete(point)
        return point

    def restrict(self, point: Floats) -> Floats:
        """A solution of the plain model as one of the original, which is no worse in any objective."""
        values = point[: self.original.columns].copy()
        for rule, half in self.halved:
            values[rule.result] = (min if half == AT_LEAST else max)(values_of(rule, values))
        return values

    def label(self, origin: Origin) -> str:
        """What a helper stands for, in the model's words."""
        model = self.original
        if origin.kind == "general":
            rule = model.general_constraints[origin.index]
            return f"{rule.name}: {rule.text(model.column_names)}"
        if origin.kind == "cost":
            return f"the piecewise-linear cost of {model.column_names[origin.index]}"
        return f"the converse of indicator row {model.row_names[model.indicators[origin.index].row]}"


def restate(
    model: Model, convex: bool = True, bounds: bool = True, *, implied: bool = False, control: Control | None = None
) -> Restated:
    """The plain model with the same optimum. A long restatement raises `Stopped` once `control` says so.

    With `convex`, the forms rest on the model's rows and costs: they use the bounds that the rows imply, and leave out
    the half of a constraint that no optimum needs. Without it they have the same solutions under any rows and costs,
    or with `implied` under any costs and further rows. Without `bounds` they hold under any bounds as well, but for
    those of zero-one columns.
    """
    if not model.extensions:
        return Restated(model, model)
    rules, order = model.general_constraints, evaluation_order(model.general_constraints)
    convex, control = convex and bounds, control or Control()
    halves = sufficient_halves(model, order, control) if convex else [EXACT] * len(rules)
    lower, upper = stated_bounds(model)
    if not bounds:
        lower[:], upper[:] = -np.inf, np.inf
    for _ in range(2 if bounds and (convex or implied) else 0):
        lower, upper = propagated(model, lower, upper)
        narrow_results(rules, polled(order, control), lower, upper)
    helpers = Helpers(linear_part(model), lower, upper)
    for k, rule in polled(enumerate(rules), control):
        helpers.begin(Origin("general", k), rule.name)
        _add_constraint(helpers, model, rule, halves[k])
    for column, curve in polled(model.piecewise_costs.items(), control):
        helpers.begin(Origin("cost", column), model.column_names[column])
        add_curve(helpers, curve, column, None, int(model.first_sign) if convex else EXACT, model.first_sign)
    by_row = model.matrix.tocsr()
    for k, indicator in polled(enumerate(model.indicators), control):
        if indicator.arrow != "->":
            helpers.begin(Origin("indicator", k), model.row_names[indicator.row])
            forms.add_converse(helpers, model, by_row, indicator)
    kept = {name: getattr(model, name) for name in ("warnings", "rank", "further_objectives")}
    plain = replace(helpers.builder.model(), **kept, scenarios=[])
    halved = [(rules[k], halves[k]) for k in order if halves[k] != EXACT]
    return Restated(plain, model, helpers.column_origin, helpers.row_origin, helpers.completions, halved)


def _add_constraint(helpers: Helpers, model: Model, rule: GeneralConstraint, half: int) -> None:
    if rule.curve:
        add_curve(helpers, rule.curve, rule.operands[0], rule.result, half)
    elif rule.function == "NORM1":
        forms.add_sum_of_sizes(helpers, rule, half == EXACT)
    elif rule.function in ("AND", "OR"):
        for column in rule.columns:
            if model.lower[column] < 0 or model.upper[column] > 1:
                raise InputError(f"{rule.name} is an {rule.function}, so {model.column_names[column]} must be binary")
        forms.add_logic(helpers, rule)
    else:
        forms.add_maximum(helpers, rule.result, *as_maximum(rule), half == EXACT)
