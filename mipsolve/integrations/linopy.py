"""A linopy solver, and so one for PyPSA: `model.solve(solver_name="mipsolve")`, after this import.

linopy has no registry, so the import adds us to its own tables. That rests on its internals, which are known only for
the versions in `TESTED`.
"""

import enum
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import scipy.sparse as sparse
from linopy import constants, solvers

from mipsolve.core.arrays import from_arrays
from mipsolve.core.model import Indicator, Model, SpecialOrderedSet
from mipsolve.core.result import Result, Status
from mipsolve.formats.basis_file import read_basis, write_basis
from mipsolve.formats.solutions.files import read_solution, write_solution
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.settings import as_keywords
from mipsolve.jit import Floats, as_floats, as_ints, floats

TESTED = ("0.8", "0.9", "0.10")
if ".".join(linopy.__version__.split(".")[:2]) not in TESTED:
    raise ImportError(
        f"mipsolve works with linopy {', '.join(TESTED)}, not {linopy.__version__}: "
        f"run pip install 'linopy=={TESTED[-1]}.*', or write the model with to_file and give mipsolve the file"
    )

CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.CUTOFF: "terminated_by_limit",
    Status.TARGET_REACHED: "terminated_by_limit",
    Status.SOLUTION_LIMIT: "terminated_by_limit",
    Status.STALL_LIMIT: "terminated_by_limit",
    Status.WORK_LIMIT: "terminated_by_limit",
    Status.NODE_LIMIT: "terminated_by_limit",
    Status.MEMORY_LIMIT: "terminated_by_limit",
    Status.TIME_LIMIT: "time_limit",
    Status.INTERRUPTED: "user_interrupt",
    Status.NUMERICAL_ERROR: "internal_solver_error",
}
FEATURES = (
    "INTEGER_VARIABLES SEMI_CONTINUOUS_VARIABLES SOS_CONSTRAINTS INDICATOR_CONSTRAINTS DIRECT_API LP_FILE_NAMES"
    " READ_MODEL_FROM_FILE SOLUTION_FILE_NOT_NEEDED MIP_DUAL_BOUND_REPORT"
)


class Mipsolve(solvers.Solver):
    """Its options are the keywords of `mipsolve.solve`. `solver_model` is a `Solver`, and `result` the full result."""

    display_name = "mipsolve"
    features = frozenset(feature for feature in solvers.SolverFeature if feature.name in FEATURES.split())
    result: Result | None = None
    solver_model: Any

    @classmethod
    def is_available(cls) -> bool:
        """Always, since it is imported already."""
        return True

    def _build_direct(self, explicit_coordinate_names: bool = False, **_: Any) -> None:
        self.solver_model = Solver(_translate(self.model, explicit_coordinate_names))
        self.io_api, self.sense = "direct", self.model.sense
        self._cache_model_labels(self.model)

    def _rebuild(self, model: Any, reason: Any) -> None:
        """A `Solver` finds out for itself what a new model leaves valid of the last solve."""
        kept = self.solver_model
        super()._rebuild(model, reason)
        kept.model, self.solver_model = self.solver_model.model, kept

    def _run_file(self, **files: Any) -> Any:
        self.solver_model = Solver(self._problem_fn)
        return self._run_direct(**files)

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> Any:
        solver, keywords = self.solver_model, as_keywords({"log": True, "log_file": log_fn}, self.options)
        scaling = getattr(self.model.objective, "scaling", 1.0) if self.model is not None else 1.0
        keywords |= {name: keywords[name] * scaling for name in ("cutoff", "target") if keywords.get(name)}
        if warmstart_fn and Path(warmstart_fn).suffix in (".sol", ".mst"):
            keywords["start"] = read_solution(warmstart_fn, solver.model, skip_unknown=True).values
        elif warmstart_fn:
            solver.set_basis(read_basis(warmstart_fn, solver.model)[0])
        self.result = result = solver.solve(**keywords)
        model = result.model or solver.model
        if basis_fn and result.basis:
            write_basis(basis_fn, model, result.basis)
        if solution_fn and result.objective is not None:
            write_solution(solution_fn, result.objective, result.values)
        status, solution = constants.Status.from_termination_condition(CONDITIONS[result.status]), constants.Solution()
        status.legacy_status = str(result.status)
        if status.is_ok and result.objective is None:
            status.status = constants.SolverStatus.warning  # PyPSA takes "ok" to promise a solution
        elif status.is_ok:
            primal = self._by_label(result.x, model.column_names, self._vlabels, self._n_vars)
            dual = self._by_label(result.row_duals, model.row_names, self._clabels, self._n_cons)
            solution = constants.Solution(primal, dual, result.objective)
        bound = None if result.bound is None else result.bound / scaling
        report = constants.SolverReport(result.seconds["solve"], result.gap, bound, None, result.counts["iterations"])
        return self._make_result(status, solution, solver, report)

    def _by_label(self, numbers: Floats | None, names: list[str], labels: Any, size: int) -> Floats:
        if numbers is None:
            return floats(0)
        if self.io_api == "direct":
            return solvers._solution_from_labels(numbers[: len(labels)], labels, size)
        return solvers._solution_from_names(numbers, names, size)


def _translate(source: Any, explicit_names: bool) -> Model:
    """The names are those of linopy's files, so that a basis or a start serves under either `io_api`."""
    arrays = source.matrices
    name_columns, name_rows = linopy.io.get_printers_scalar(source, explicit_coordinate_names=explicit_names)
    blocks = [(arrays.A, arrays.b, arrays.sense), (arrays.indicator_A, arrays.indicator_b, arrays.indicator_sense)]
    matrices = [sparse.csr_array((0, len(arrays.vlabels))), *(block[0] for block in blocks if block[0] is not None)]
    sides, senses = (np.concatenate([block[part] for block in blocks]) for part in (1, 2))
    rows = list(name_rows(arrays.clabels)) if len(arrays.clabels) else []
    switches = zip(arrays.indicator_binvar.tolist(), arrays.indicator_binval.tolist(), strict=True)
    indicators = [Indicator(row, *switch) for row, switch in enumerate(switches, len(rows))]
    model = from_arrays(
        arrays.c,
        sparse.vstack(matrices),
        np.where(senses == "<", -math.inf, sides),
        np.where(senses == ">", math.inf, sides),
        lower=arrays.lb,
        upper=arrays.ub,
        integer=np.isin(arrays.vtypes, ("B", "I")),
        semi=arrays.vtypes == "S",
        maximize=source.objective.sense == "max",
        column_names=name_columns(arrays.vlabels),
        row_names=rows + [f"indicator{number}" for number in range(len(indicators))],
    )
    sets = [
        SpecialOrderedSet(f"s{number}", kind, as_ints(columns[np.argsort(weights)]), np.sort(as_floats(weights)))
        for number, (kind, columns, weights) in enumerate(solvers._iter_sos_sets(source))
    ]
    return replace(model, sets=sets, indicators=indicators)


def _register() -> None:
    """We come last in the order of preference, so the default solver stays what it was."""
    names = {member.name: member.value for member in solvers.SolverName} | {Mipsolve.__name__: "mipsolve"}
    solvers.SolverName = enum.Enum("SolverName", names, module=solvers.__name__)  # type: ignore[misc]
    solvers.Mipsolve = Mipsolve
    solvers._SOLVER_PROBE_ORDER = tuple(dict.fromkeys([*solvers._SOLVER_PROBE_ORDER, "mipsolve"]))
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()


_register()
