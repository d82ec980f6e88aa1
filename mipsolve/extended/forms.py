"""Rows for maxima, for AND and OR, and for the converse of an indicator."""

import math

from scipy.sparse import csr_array

from mipsolve.core.constraints import GeneralConstraint
from mipsolve.core.model import Indicator, Model
from mipsolve.extended.functions import LARGEST_M, Piece, absolute, broken_sides
from mipsolve.extended.helpers import Helpers
from mipsolve.jit import Floats


def add_maximum(helpers: Helpers, result: int, sign: float, pieces: list[Piece], exact: bool) -> None:
    """`r >= each piece`, for r = sign * result. If `exact`, a switch z also picks the piece that r equals:

        r <= piece_i + M_i (1 - z_i),    sum z = 1,    r <= sum U_i z_i,

    where piece i lies in [L_i, U_i] and M_i is the greatest U of the others, less L_i. For two pieces, as in ABS
    or the maximum of a column and a constant, this is the convex hull.
    """
    ends = [piece.ends(helpers.lower, helpers.upper) for piece in pieces]
    floor = max(range(len(pieces)), key=ends.__getitem__)
    rivals = [k for k, (_, most) in enumerate(ends) if k == floor or most > ends[floor][0]]
    for k, piece in enumerate(pieces):  # even one that is no rival, since the bounds may rest on its row
        terms = [(result, sign), (piece.column, -piece.slope)]
        helpers.row(terms, piece.constant, piece.constant if rivals == [k] else math.inf)
    if exact and len(rivals) > 1:
        _pick_a_piece(helpers, result, sign, [pieces[k] for k in rivals], [ends[k] for k in rivals])


def _pick_a_piece(
    helpers: Helpers, result: int, sign: float, pieces: list[Piece], ends: list[tuple[float, float]]
) -> None:
    switches = [helpers.switch() for _ in pieces]
    helpers.row([(switch, 1.0) for switch in switches], 1.0, 1.0)
    *_, second, first = sorted(most for _, most in ends)
    for piece, switch, (least, most) in zip(pieces, switches, ends, strict=True):
        excess = (second if most == first else first) - least
        helpers.row_if(switch, 1, [(result, sign), (piece.column, -piece.slope)], piece.constant, excess)
    lowest, floor = min(least for least, _ in ends), max(least for least, _ in ends)
    if first - lowest <= LARGEST_M:
        shortfalls = [(switch, first - most) for switch, (_, most) in zip(switches, ends, strict=True)]
        helpers.row([(result, sign), *shortfalls], upper=first)
    elif -lowest <= LARGEST_M:
        # With no M, `r <= max L + sum (piece_i - L_i)` still keeps the relaxation from raising r for nothing.
        side = floor + sum(piece.constant - least for piece, (least, _) in zip(pieces, ends, strict=True))
        helpers.row([(result, sign), *((piece.column, -piece.slope) for piece in pieces)], upper=side)

    def complete(point: Floats) -> None:
        point[switches[max(range(len(pieces)), key=lambda k: pieces[k].value(point))]] = 1.0

    helpers.completions.append(complete)


def add_sum_of_sizes(helpers: Helpers, rule: GeneralConstraint, exact: bool) -> None:
    """The 1-norm, through a column for each operand's absolute value."""
    sizes = [helpers.column() for _ in rule.operands]
    for size, column in zip(sizes, rule.operands, strict=True):
        add_maximum(helpers, size, 1.0, absolute(column), exact)
    helpers.row([(rule.result, 1.0), *((size, -1.0) for size in sizes)], 0.0, 0.0)

    def complete(point: Floats) -> None:
        point[sizes] = abs(point[list(rule.operands)])

    helpers.completions.append(complete)


def add_logic(helpers: Helpers, rule: GeneralConstraint) -> None:
    """The convex hull of OR: `each x <= r <= sum x`. That of AND is the same on the complements."""
    sign, operands = 1.0 if rule.function == "OR" else -1.0, list(dict.fromkeys(rule.operands))
    for column in operands:
        helpers.row([(rule.result, sign), (column, -sign)], lower=0.0)
    side = 0.0 if rule.function == "OR" else len(operands) - 1.0
    helpers.row([(rule.result, sign), *((column, -sign) for column in operands)], upper=side)


def add_converse(helpers: Helpers, model: Model, by_row: csr_array, rule: Indicator) -> None:
    """Unless the switch has its value, the row is broken. A row with two sides takes a switch for each."""
    entries = slice(*by_row.indptr[rule.row : rule.row + 2])
    columns, values = by_row.indices[entries], by_row.data[entries]
    whole = bool(model.integer[columns].all() and not (values % 1).any())
    below, above = broken_sides(model.row_lower[rule.row], model.row_upper[rule.row], whole)
    ways = [(sign, side) for sign, side in ((1.0, below), (-1.0, -above)) if side > -math.inf]
    if len(ways) == 1:
        triggers = [(rule.column, 1 - rule.value)]
    else:
        triggers = [(helpers.switch(), 1) for _ in ways]
        sides = [(switch, 1.0) for switch, _ in triggers]
        helpers.row([*sides, (rule.column, 2.0 * rule.value - 1)], rule.value, rule.value)
    for (sign, side), (switch, value) in zip(ways, triggers, strict=True):
        helpers.row_if(switch, value, list(zip(columns.tolist(), (sign * values).tolist(), strict=True)), side)

    def complete(point: Floats) -> None:
        if round(point[rule.column]) != rule.value:
            point[triggers[int(values @ point[columns] > (below + above) / 2)][0]] = 1.0

    if len(ways) == 2:
        helpers.completions.append(complete)
