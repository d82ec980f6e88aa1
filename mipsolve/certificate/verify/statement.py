"""The problem that a certificate is about, and whether it is a given model."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from mipsolve.certificate.verify.rules import AT_LEAST, AT_MOST, EQUAL, Constraint, Terms
from mipsolve.certificate.verify.words import Number, Refusal
from mipsolve.core.model import Model
from mipsolve.formats.exact import exact_numbers

Inequality = tuple[frozenset[tuple[int, Number]], Number]  # terms and side, turned to read "at least"


@dataclass
class Statement:
    """Variables, objective and constraints, as a certificate lists them."""

    names: list[str] = field(default_factory=list)
    integers: set[int] = field(default_factory=set)
    maximize: bool = False
    objective: Terms = field(default_factory=dict)
    constraints: list[tuple[str, Constraint]] = field(default_factory=list)  # with their names


def _inequalities(statement: Statement) -> dict[Inequality, str]:
    return {
        (frozenset((j, sign * value) for j, value in constraint.terms.items()), sign * constraint.side): name
        for name, constraint in statement.constraints
        for sign in (AT_LEAST, AT_MOST)
        if constraint.sense in (sign, EQUAL)
    }


def _stated(model: Model, place: list[int]) -> tuple[Statement, Fraction]:
    """The model with its column j as variable `place[j]`, and its objective's constant."""
    numbers = exact_numbers(model)

    def moved(terms: dict[int, Fraction]) -> Terms:
        return {place[j]: Number(value) for j, value in terms.items()}

    def constraints() -> Iterator[tuple[str, Constraint]]:
        for word, sense, bounds, sides in (
            ("lower", AT_LEAST, numbers.lower, numbers.row_lower),
            ("upper", AT_MOST, numbers.upper, numbers.row_upper),
        ):
            for j, bound in bounds.items():
                name = f"the {word} bound of column {model.column_names[j]}"
                yield name, Constraint({place[j]: Number(1)}, sense, Number(bound))
            for i, side in sides.items():
                name = f"the {word} side of row {model.row_names[i]}"
                yield name, Constraint(moved(numbers.rows[i]), sense, Number(side))

    integers = {place[j] for j in range(model.columns) if model.integer[j]}
    return Statement([], integers, model.maximize, moved(numbers.cost), list(constraints())), numbers.offset


def compare(given: Statement, model: Model) -> Fraction:
    """Refuse a statement that is not the model. Return the objective's constant, which VIPR has no place for.

    Columns are matched by name if the names are the model's, and otherwise by order. Constraints may be in any order.
    """
    if model.sets or model.indicators or model.semi.any():
        raise Refusal("it has ordered sets, indicators or semi-continuous columns, which a certificate cannot state")
    if model.extensions:
        raise Refusal(f"it has {' and '.join(model.extensions)}, which a certificate cannot state")
    if len(given.names) != model.columns:
        raise Refusal(f"it has {model.columns} columns, and the certificate {len(given.names)}")
    place = list(range(model.columns))
    if set(given.names) == set(model.column_names):
        by_name = dict(zip(given.names, place, strict=True))
        place = [by_name[name] for name in model.column_names]
    wanted, offset = _stated(model, place)
    if given.maximize != wanted.maximize:
        raise Refusal("one maximises and the other minimises")
    for name, j in zip(model.column_names, place, strict=True):
        if (j in given.integers) != (j in wanted.integers):
            raise Refusal(f"column {name} is integer in only one of them")
        if given.objective.get(j) != wanted.objective.get(j):
            raise Refusal(f"the cost of column {name} differs")
    ours, theirs = _inequalities(wanted), _inequalities(given)
    for inequality, name in ours.items():
        if inequality not in theirs:
            raise Refusal(f"{name} is not in the certificate as the model has it")
    for inequality, name in theirs.items():
        if inequality not in ours and (inequality[0] or inequality[1] > 0):  # 0 >= 0 says nothing
            raise Refusal(f"the certificate's constraint {name} is not in the model")
    return offset
