"""Change a model and solve it again."""

import copy
import functools
from dataclasses import replace
from typing import Any

import numpy as np

from mipsolve import api, solver
from mipsolve.core.arrays import from_arrays
from mipsolve.core.basis import Basis
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Result, Status
from mipsolve.core.run import Run
from mipsolve.extended.check import check
from mipsolve.formats import ModelFile
from mipsolve.incremental import quick
from mipsolve.incremental.extensions import ExtendedEditor
from mipsolve.incremental.layout import Layout, Snapshot
from mipsolve.incremental.warm_start import WarmStart
from mipsolve.jit import as_floats
from mipsolve.search.small import try_small

Given = Options | api.FilePath | None


class Solver(ExtendedEditor):
    """Holds a copy of a model, or of the model in a file, and whatever a change leaves valid of the last solve.

    It takes the keywords of `mipsolve.solve`. Those given here hold for every solve that does not give its own.
    """

    def __init__(self, model: Model | api.FilePath | None = None, options: Given = None, **keywords: Any) -> None:
        super().__init__(from_arrays([]) if model is None else api.as_model(model))
        api.Query.of(options, **keywords)  # refuses a bad keyword now
        self._options, self._keywords = options, keywords
        self._warm_start = WarmStart()
        self._quick_query: tuple[Given, dict[str, Any], api.Query] | None = None
        self._solution: dict[str, float] = {}

    @property
    def model(self) -> Model:
        """A copy of the model as it now stands. Assign another, and the next solve reuses what has the same names."""
        model = self._current()
        return replace(model, matrix=model.matrix.copy())

    @model.setter
    def model(self, model: Model) -> None:
        self._load(api.as_model(model))

    def set_basis(self, basis: Basis) -> None:
        """Start the next solve of the LP, or of the relaxation, from this basis, such as a result's."""
        model = self._current()
        if not isinstance(basis, Basis) or (len(basis.columns), len(basis.rows)) != (model.columns, model.rows):
            raise InputError(f"the basis must be a Basis of {model.columns} columns and {model.rows} rows")
        self._keep_basis(self._layout(), solver.relaxation(model), basis)

    def solve(self, options: Given = None, **keywords: Any) -> Result:
        """Solve the model as it now stands. The keywords override the solver's, for this solve alone."""
        query, is_quick = self._query(options or self._options, keywords)
        if is_quick and self._warm_start.last and not self._warnings and self._is_linear(query.options.relax):
            now = self._snapshot(query.options.maximize)
            if result := quick.solve_quickly(self._warm_start, now, query.options):
                return result
        found, layout = query.prepared(ModelFile(self._current())), self._layout()
        model, hints = found.model, query.hints(found)
        if not model.is_continuous and hints.start is None:
            hints = replace(hints, start=self._feasible_start(model))
        if query.is_plain:
            linear = functools.partial(self._solve_linear, layout)
            hints = replace(hints, shortcut=linear if model.is_continuous else try_small)
        result = query.solve(model, hints)
        self._warnings = []  # those of the file are told once, since a change may make them untrue
        if result.basis and self._warm_start.lp is None and model.is_continuous:
            self._keep_basis(layout, model, result.basis)
        if result.values and not model.is_continuous:
            self._solution = result.values.copy()
        return result

    def _query(self, options: Given, keywords: dict[str, Any]) -> tuple[api.Query, bool]:
        """Checking the keywords takes as long as a small re-solve, so the last query that was quick is kept."""
        if self._quick_query and self._quick_query[0] is options and self._quick_query[1] == keywords:
            return self._quick_query[2], True
        query = api.Query.of(options, **self._keywords | keywords)
        is_quick = quick.is_quick(query)
        if is_quick and isinstance(options, Options | None):  # a file of options may change
            self._quick_query = options, copy.deepcopy(keywords), query
        return query, is_quick

    def _keep_basis(self, layout: Layout, model: Model, basis: Basis) -> None:
        vectors = np.concatenate([model.lower, model.row_lower, model.upper, model.row_upper, model.cost])
        self._warm_start = WarmStart(Snapshot(layout, vectors, model.offset, model.maximize), basis)

    def _solve_linear(self, layout: Layout, run: Run) -> Status | None:
        return self._warm_start.solve(run, layout) or try_small(run)

    def _feasible_start(self, model: Model) -> dict[int, float] | None:
        """The last solution, with each new column as near 0 as its bounds allow, if that is still feasible."""
        if not self._solution:
            return None
        idle = as_floats(0.0).clip(model.lower, model.upper).tolist()
        values = [self._solution.get(name, level) for name, level in zip(model.column_names, idle, strict=True)]
        return dict(enumerate(values)) if check(model, as_floats(values)).feasible else None

    def __repr__(self) -> str:
        return f"<Solver of {self._current()!r}>"
