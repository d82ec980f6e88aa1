"""What a changing model may gain beyond linear rows: sets, indicators, general constraints and further objectives."""

import math
from collections.abc import Iterable, Mapping, Sequence

from mipsolve.core.constraints import Curve, Function, GeneralConstraint, Objective, Rank
from mipsolve.core.errors import InputError
from mipsolve.core.model import Indicator
from mipsolve.core.named_rows import Row, as_finite, as_mark
from mipsolve.incremental.editor import Editor
from mipsolve.incremental.names import Names, Selection


class ExtendedEditor(Editor):
    """Each call checks all that it is given before it changes anything."""

    def add_set(self, columns: Iterable[str] | Mapping[str, float], kind: int = 1, name: str | None = None) -> str:
        """Add a special ordered set: at most `kind` neighbouring members are nonzero. Return its name.

        The members are listed in their order, or mapped to weights that give it.
        """
        if kind not in (1, 2):
            raise InputError(f"the kind of a set must be 1 or 2, not {kind!r}")
        places = self._columns.selected(columns).tolist()
        given = columns.values() if isinstance(columns, Mapping) else range(1, len(places) + 1)
        weights = dict(zip(places, (as_finite("a set's weight", weight) for weight in given), strict=True))
        if not places or len(set(weights.values())) < len(places):
            raise InputError("a set needs one member or more, each listed once and with a weight of its own")
        name = _unused("set", [members.name for members in self._builder.ordered_sets], name)
        self._builder.add_ordered_set(name, int(kind), weights)
        return name

    def add_indicator(
        self,
        switch: str,
        terms: Mapping[str, float] | Row,
        lower: float = -math.inf,
        upper: float = math.inf,
        *,
        value: int = 1,
        two_way: bool = False,
        name: str | None = None,
    ) -> str:
        """Add a row that holds only when the zero-one column `switch` equals `value`. Return the row's name.

        If `two_way`, the switch also takes that value whenever the row holds.
        """
        column, value = self._columns.place(switch), as_mark("value", value)
        self._require_binary([column], "the switch of an indicator row")
        name = self.add_row(terms, lower, upper, name)
        self._builder.indicators.append(
            Indicator(self._rows.places[name], column, int(value), "<->" if two_way else "->")
        )
        return name

    def add_general(
        self,
        function: Function,
        result: str,
        columns: Selection,
        constant: float | None = None,
        name: str | None = None,
    ) -> str:
        """Make the column `result` equal MIN, MAX, ABS, AND, OR, NORM1 or NORMINF of others. Return a name.

        MIN and MAX may take a constant as well.
        """
        target, operands = self._columns.place(result), tuple(self._columns.selected(columns).tolist())
        rule = GeneralConstraint(self._constraint_name(name), function, target, operands, constant)
        if function in ("AND", "OR"):
            self._require_binary(rule.columns, f"each column of {function}")
        self._builder.general_constraints.append(rule)
        return rule.name

    def add_piecewise(
        self,
        column: str,
        points: Iterable[Sequence[float]],
        result: str | None = None,
        *,
        slope_before: float | None = None,
        slope_after: float | None = None,
        name: str | None = None,
    ) -> str | None:
        """Make `result` equal the function of `column` through the points (x, y), and return the constraint's name.

        Without `result` the function is added to the objective, in place of any earlier one of that column. Two points
        with the same x make a jump. Beyond its ends the function goes on with the given slopes, or as its last segment.
        """
        place, curve = self._columns.place(column), Curve.through(points, slope_before, slope_after)
        if result is None:
            self._builder.piecewise_costs[place] = curve
            return None
        rule = GeneralConstraint(self._constraint_name(name), "PWL", self._columns.place(result), (place,), curve=curve)
        self._builder.general_constraints.append(rule)
        return rule.name

    def remove_general(self, name: str) -> None:
        """Remove a constraint that `add_general` or `add_piecewise` made, or that came with the model."""
        rules = self._builder.general_constraints
        del rules[Names("constraint", [rule.name for rule in rules], 0).place(name)]

    def add_objective(
        self,
        terms: Mapping[str, float],
        priority: int = 0,
        weight: float = 1.0,
        *,
        offset: float = 0.0,
        absolute_tolerance: float = 0.0,
        relative_tolerance: float = 0.0,
        name: str | None = None,
    ) -> str:
        """Add one of several objectives, or the first if the model has none. Return its name.

        Higher priorities are optimised first, and equal ones are added by weight. Later stages may worsen this one by
        the greater of its tolerances.
        """
        builder, rank = self._builder, Rank(priority, weight, absolute_tolerance, relative_tolerance)
        costs = {place: cost for place, cost in zip(*self._columns.numbered(terms), strict=True) if cost}
        is_first = not (any(builder.cost) or builder.offset or builder.piecewise_costs or builder.rank != Rank())
        others = [objective.name for objective in builder.further_objectives]
        name = _unused("objective", [builder.objective_name, *others] if others or not is_first else [], name)
        builder.add_objective(Objective(name, costs, as_finite("the offset", offset), rank))
        return name

    def _constraint_name(self, name: str | None) -> str:
        return _unused("constraint", [rule.name for rule in self._builder.general_constraints], name)

    def _require_binary(self, columns: Iterable[int], what: str) -> None:
        builder = self._builder
        for column in columns:
            if not (builder.integer[column] and builder.lower[column] >= 0 and builder.upper[column] <= 1):
                raise InputError(f"{what} must be a zero-one column, and {builder.column_names[column]} is not")


def _unused(kind: str, taken: list[str], name: str | None) -> str:
    return Names(kind, taken, len(taken)).unused(name)
