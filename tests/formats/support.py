"""What the tests of the file formats share."""

import numpy as np
from scipy.sparse import csc_array

from mipsolve.core.model import Indicator, Model, SpecialOrderedSet
from mipsolve.formats import read_model
from tests.support.paths import DATA

CASES = DATA / "formats"
ARRAYS = ("cost", "lower", "upper", "row_lower", "row_upper", "integer", "semi")
AWKWARD_NAMES = [
    *("1", "2e3", ".5", "a b", "ab", "a-b", "a_b", "x[0,a]", "[y]", "st", "End", "free", "inf", "info", "nanny", "e1"),
    *("RHS", "MARKER", "'MARKER'", "$x", "*x", "S1", "s2", "thé", "名前", "a:b", "a\\b", "", "obj", "x" * 300, "a\nb"),
    *("BOUND", "a/b", "a|b", "r0_upper", "_1", "max", "IF"),
]


def read_text(folder, text, name="model"):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return read_model(path)


def contents(model):
    """All that a round trip must keep, in a form that compares with ==."""
    return {
        **{name: getattr(model, name).tolist() for name in ARRAYS},
        "matrix": [part.tolist() for part in (model.matrix.indptr, model.matrix.indices, model.matrix.data)],
        "names": (model.name, model.objective_name, model.column_names, model.row_names),
        "objective": (model.maximize, model.offset),
        "sets": [(s.name, s.kind, s.columns.tolist(), s.weights.tolist()) for s in model.sets],
        "indicators": sorted((rule.row, rule.column, rule.value, rule.arrow) for rule in model.indicators),
        "extensions": (model.general_constraints, model.piecewise_costs, model.rank, model.further_objectives),
        "scenarios": model.scenarios,
    }


def _sides(random, count, boxed):
    lower = -random.uniform(0, 9, count) * 10.0 ** random.integers(-3 * (not boxed), 1, count)
    upper = random.uniform(1, 9, count)
    kind = random.integers(7, size=count)
    lower[kind == 0] = 0
    if not boxed:
        lower[np.isin(kind, (1, 2))], upper[np.isin(kind, (2, 3))] = -np.inf, np.inf
        upper[kind == 4] = lower[kind == 4]
        upper[kind == 5] -= 9
    return lower, upper


def random_model(seed, *, solvable=False, disjunctive=True):
    """A solvable model is bounded and has 0 as a solution. Any other has every oddity that a file can hold."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(2 if solvable else 0, 9), random.integers(3, 9)
    lower, upper = _sides(random, columns, solvable)
    row_lower, row_upper = _sides(random, rows, solvable)
    row_lower[random.random(rows) < 0.3], row_upper[random.random(rows) < 0.3] = -np.inf, np.inf
    integer = random.random(columns) < 0.4
    if solvable:
        lower[integer], upper[integer] = np.floor(lower[integer]), np.ceil(upper[integer])
    lower[0], upper[0], integer[0] = 0, 1, True
    names = [AWKWARD_NAMES[i] for i in random.permutation(len(AWKWARD_NAMES))] if seed % 2 else None
    model = Model(
        matrix=csc_array(random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 0.5)),
        cost=random.normal(size=columns) * (random.random(columns) < 0.7),
        lower=lower,
        upper=upper,
        row_lower=row_lower,
        row_upper=row_upper,
        integer=integer,
        semi=np.zeros(columns, dtype=bool),
        column_names=names[:columns] if names else [f"x{j}" for j in range(columns)],
        row_names=names[columns - 2 : columns - 2 + rows] if names else [f"r{i}" for i in range(rows)],
        name="a model",
    )
    if disjunctive:
        model.offset, model.maximize = float(random.normal()), bool(random.integers(2))
        if not solvable or lower[-1] == 0:
            model.semi[-1] = True
        members = random.permutation(columns)[:3].astype(np.int32)
        model.sets = [SpecialOrderedSet(model.column_names[1], seed % 3 % 2 + 1, members, np.sort(random.random(3)))]
        switched = np.flatnonzero((random.random(rows) < 0.3) & (np.isfinite(row_lower) | np.isfinite(row_upper)))
        if solvable:  # other solvers take an indicator only on a row that has one side
            switched = switched[np.isinf(row_lower[switched]) | np.isinf(row_upper[switched])]
        model.indicators = [Indicator(int(row), 0, int(random.integers(2))) for row in switched]
    return model
