"""Bounds that every solution keeps. They are the only source of the coefficients that tie a row to a switch."""

import numpy as np

from mipsolve.core.model import Model
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.formats.tokens import with_infinities
from mipsolve.jit import Flags, Floats

ROUNDS = 4
LARGEST_TERM = 1e9  # a larger term counts as infinite, since taking it out of a sum again would leave only round-off
SUM_ROUNDOFF = 1e-14  # of the size of a sum's terms


def stated_bounds(model: Model) -> tuple[Floats, Floats]:
    """The columns' own bounds, widened to take in 0 for a semi-continuous column."""
    lower, upper = with_infinities(model.lower), with_infinities(model.upper)
    return np.where(model.semi, np.minimum(lower, 0), lower), np.where(model.semi, np.maximum(upper, 0), upper)


def propagated(model: Model, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds after a few rounds of propagation over the rows that always hold, or as given if they cross."""
    entries = model.matrix.tocoo()
    always = np.ones(model.rows, bool)
    always[[rule.row for rule in model.indicators]] = False
    kept = always[entries.row] & (entries.data != 0)
    # Each row becomes two of the form `terms <= side`.
    row = np.concatenate([entries.row[kept], entries.row[kept] + model.rows])
    column, value = np.tile(entries.col[kept], 2), np.concatenate([entries.data[kept], -entries.data[kept]])
    side = with_infinities(np.concatenate([model.row_upper, -model.row_lower]))[row]
    new_lower, new_upper = lower.copy(), upper.copy()
    with np.errstate(invalid="ignore", over="ignore"):
        for _ in range(ROUNDS):
            least = value * np.where(value > 0, new_lower[column], new_upper[column])
            unlimited = ~(np.abs(least) <= LARGEST_TERM)
            least[unlimited] = 0.0
            count, total, size = (np.bincount(row, part)[row] for part in (unlimited, least, np.abs(least)))
            bound = (side - (total - least)) / value
            bound += np.where(bound == np.round(bound), 0.0, SUM_ROUNDOFF * (size + np.abs(side)) / value)
            known = (count == unlimited) & (np.abs(bound) <= LARGEST_TERM)
            np.minimum.at(new_upper, column[known & (value > 0)], bound[known & (value > 0)])
            np.maximum.at(new_lower, column[known & (value < 0)], bound[known & (value < 0)])
            _round_inward(new_lower, new_upper, model.integer)
    return (new_lower, new_upper) if (new_lower <= new_upper).all() else (lower.copy(), upper.copy())


def _round_inward(lower: Floats, upper: Floats, integer: Flags) -> None:
    lower[integer], upper[integer] = np.ceil(lower[integer] - INTEGRALITY), np.floor(upper[integer] + INTEGRALITY)
