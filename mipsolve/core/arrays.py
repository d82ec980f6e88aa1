"""Build a model from arrays, refusing whatever could only be solved as some other model."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike

from mipsolve.core.errors import InputError
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.problem import canonical
from mipsolve.jit import Flags, Floats, as_ints


def as_numbers(name: str, given: Any) -> Floats:
    """A caller's numbers as floats, or an error that names the argument."""
    try:
        if (values := np.asarray(given)).dtype.kind == "c":
            raise ValueError("it is complex")
        if values.dtype.kind == "O" and sparse.issparse(given):
            raise ValueError("it is sparse")
        return values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None


def as_vector(name: str, given: ArrayLike, length: int | None = None) -> Floats:
    """A fresh vector without NaN. Given a length, a single number is repeated."""
    values = np.atleast_1d(as_numbers(name, given))
    if length is not None and values.shape == (1,):
        values = np.full(length, values[0])
    if values.ndim != 1 or length not in (None, len(values)):
        wanted = "a vector" if length is None else f"a number or a vector of length {length}"
        raise InputError(f"{name} must be {wanted}, but its shape is {values.shape}")
    if np.isnan(values).any():
        raise InputError(f"{name}[{np.argmax(np.isnan(values))}] is NaN")
    return values


def as_costs(name: str, given: ArrayLike) -> Floats:
    """A caller's costs as a vector of finite floats."""
    costs = as_vector(name, given)
    if np.isinf(costs).any():
        raise InputError(f"{name}[{np.argmax(np.isinf(costs))}] is infinite")
    return costs


def _compressed(dense: Floats) -> sparse.csc_array:
    """By hand, since SciPy's own conversion takes a tenth of a small solve."""
    columns, rows = np.nonzero(dense.T)
    starts = np.searchsorted(columns, np.arange(dense.shape[1] + 1))
    matrix = sparse.csc_array((dense[rows, columns], as_ints(rows), as_ints(starts)), shape=dense.shape)
    matrix.has_canonical_format = True
    return matrix


def as_matrix(name: str, given: Any, columns: int) -> sparse.csc_array:
    """A fresh sparse matrix of finite entries. A vector is one row."""
    source = given if sparse.issparse(given) else as_numbers(name, given)
    if source.ndim == 1:
        source = source.reshape((1, -1) if source.shape[0] else (0, columns))
    if source.ndim != 2 or source.shape[1] != columns:
        raise InputError(f"{name} must be a matrix with {columns} columns, but its shape is {source.shape}")
    if np.iscomplexobj(source):
        raise InputError(f"{name} must hold real numbers")
    matrix = canonical(
        sparse.csc_array(source, dtype=np.float64, copy=True) if sparse.issparse(source) else _compressed(source)
    )
    if not np.isfinite(matrix.data).all():
        entries, place = matrix.tocoo(), np.argmin(np.isfinite(matrix.data))
        raise InputError(f"{name}[{entries.row[place]}, {entries.col[place]}] is {entries.data[place]}, not finite")
    return matrix


def _limits(name: str, given: ArrayLike, length: int) -> Floats:
    values = as_vector(name, given, length)
    return np.where(np.abs(values) >= INFINITE, np.copysign(np.inf, values), values)


def _marks(name: str, given: ArrayLike, length: int) -> Flags:
    values = as_vector(name, given, length)
    if ((values != 0) & (values != 1)).any():
        raise InputError(f"{name} must hold True or False for each column")
    return values.astype(bool)


def as_names(name: str, given: Sequence[str] | None, prefix: str, length: int) -> list[str]:
    """A caller's names, checked, or numbered ones if none are given."""
    names = [f"{prefix}{place}" for place in range(length)] if given is None else [str(each) for each in given]
    if len(names) != length:
        raise InputError(f"{name} must hold {length} names, not {len(names)}")
    if len(set(names)) < length:
        raise InputError(f"{name} holds {Counter(names).most_common(1)[0][0]!r} more than once")
    return names


def from_arrays(
    cost: ArrayLike,
    matrix: "ArrayLike | sparse.sparray | None" = None,
    row_lower: ArrayLike = -math.inf,
    row_upper: ArrayLike = math.inf,
    *,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = math.inf,
    integer: ArrayLike = False,
    semi: ArrayLike = False,
    maximize: bool = False,
    offset: float = 0.0,
    column_names: Sequence[str] | None = None,
    row_names: Sequence[str] | None = None,
    name: str = "",
) -> Model:
    """Optimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    The matrix is dense or sparse, and a single number stands for a whole vector. A column marked in `semi` may also
    be 0. Columns are named x0, x1, ... and rows r0, r1, ... unless names are given. The arrays are copied.
    """
    costs, constant = as_costs("cost", cost), float(as_vector("offset", offset, 1)[0])
    if math.isinf(constant):
        raise InputError("offset is infinite")
    columns = len(costs)
    coefficients = as_matrix("matrix", [] if matrix is None else matrix, columns)
    rows = coefficients.shape[0]
    return Model(
        coefficients,
        costs,
        _limits("lower", lower, columns),
        _limits("upper", upper, columns),
        _limits("row_lower", row_lower, rows),
        _limits("row_upper", row_upper, rows),
        _marks("integer", integer, columns),
        _marks("semi", semi, columns),
        as_names("column_names", column_names, "x", columns),
        as_names("row_names", row_names, "r", rows),
        constant,
        bool(maximize),
        name,
    )


def checked(model: Model) -> Model:
    """A model that was built from a caller's numbers, refused or tidied as `from_arrays` would."""
    vectors = {field: getattr(model, field) for field in ("lower", "upper", "column_names", "row_names", "offset")}
    tidy = from_arrays(model.cost, model.matrix, model.row_lower, model.row_upper, **vectors)
    fields = "matrix", "lower", "upper", "row_lower", "row_upper"
    return replace(model, **{field: getattr(tidy, field) for field in fields})
