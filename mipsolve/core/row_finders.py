"""A caller's `lazy` or `separator` works with names and `Row`s, and the solver's with arrays."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy.sparse import csr_array

from mipsolve.core.callbacks import RowCallback, Rows
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.named_rows import Row, numbered, sides_of
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats, as_floats, as_ints

RowFinder = Callable[[dict[str, float]], Iterable[Row] | Row | None]


def in_arrays(keyword: str, find: RowFinder | None, model: Model) -> RowCallback | None:
    """The caller's function as the solver calls it. `keyword` names it in errors."""
    if find is None:
        return None
    places = {name: place for place, name in enumerate(model.column_names)}

    def find_rows(values: Floats) -> Rows | None:
        found = find(dict(zip(model.column_names, (values + 0.0).tolist(), strict=True)))
        rows = [] if found is None else list(found) if isinstance(found, Iterable) else [found]
        return _stacked(keyword, rows, places) if rows else None

    return find_rows


def _stacked(keyword: str, rows: list[Row], places: dict[str, int]) -> Rows:
    starts, terms, sides = [0], [], []
    for row in rows:
        if not isinstance(row, Row):
            raise InputError(f"{keyword} must return Rows, or None if there are none, but gave {row!r:.80}")
        try:
            own, (lower, upper) = sorted(numbered(row.terms, "column", places)), sides_of(row)
        except InputError as error:
            raise InputError(f"in {f'the row {row.name}' if row.name else 'a row'} from {keyword}, {error}") from None
        if lower > upper + FEASIBILITY or lower == math.inf or upper == -math.inf:
            own, lower, upper = [], 1.0, math.inf  # no point satisfies it, and the simplex understands 0 >= 1
        terms += own
        sides.append((min(lower, upper), upper))
        starts.append(len(terms))
    parts = as_floats([value for _, value in terms]), as_ints([column for column, _ in terms]), as_ints(starts)
    return Rows(csr_array(parts, shape=(len(rows), len(places))), *np.array(sides).T.copy())
