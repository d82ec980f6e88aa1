"""The best objective with each zero-one column at the setting that the best solution does not take.

Every setting keeps a bracket, and the searches share what they learn:

- a solution bounds from above every setting that it takes, and so gives later searches their cutoff;
- penalties and finished searches bound from below, and a search leaves out the settings that cannot beat its cutoff.

The dearest settings go first, since they leave most out of the others. With a cutoff in hand, most searches need
neither cuts nor heuristics, so they are tried without at first.
"""

import fnmatch
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, as_ints
from mipsolve.methods import default
from mipsolve.penalty.table import PenaltyTable, SettingsSolved, TrueCost, TrueCosts
from mipsolve.search.solve import VERDICTS, branch_and_bound

POOL = 8  # solutions to keep from each search
LEAN_NODES, LEAN_SHARE = 2000, 20  # a search without cuts gets so many nodes, and so many for each of the first solve's
MOST_LEAN_NODES = 50_000
PRESOLVE_NODES = 100  # and presolve, once the searches take more nodes than this on average
LEAN_FAILURES = 3  # such searches end once they have failed this much more often than not


def binary_columns(model: Model, names: bool | Sequence[str]) -> Ints:
    """All of them for True. A name may be a pattern with * and ?."""
    binary = {model.column_names[column]: column for column in np.flatnonzero(model.binary).tolist()}
    if isinstance(names, bool):
        return as_ints(list(binary.values()))
    chosen = set()
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str):
            raise InputError(f"solve must be True, False or the names of columns, and {name!r} is no name")
        if not (found := [name] if name in binary else fnmatch.filter(binary, name.replace("[", "[[]"))):
            fault = "is not zero-one" if name in model.column_names else "names no zero-one column of the model"
            raise InputError(f"{name} {fault}, so it has no other setting to solve for")
        chosen.update(found)
    return as_ints(sorted(binary[name] for name in chosen))


class Brackets:
    """For the minimising problem. Arrays of two rows are by setting, 0 or 1, and by place among the binary columns."""

    def __init__(self, run: Run, model: Model, table: PenaltyTable, wanted: Ints) -> None:
        assert run.values is not None
        self.run, self.model, self.problem = run, model, run.problem.with_whole_bounds()
        self.columns = binary_columns(model, True)
        self.wanted = np.isin(self.columns, wanted)
        penalised = [table.variables[model.column_names[column]].bounds for column in self.columns]
        barred = np.array([self.problem.lower[self.columns] > 0, self.problem.upper[self.columns] < 1])
        self.lower = np.where(barred, math.inf, np.maximum(run.bound, model.sign * np.reshape(penalised, (-1, 2)).T))
        self.upper, self.proved = np.full(self.lower.shape, math.inf), np.zeros(self.lower.shape, bool)
        # The solution behind each upper bound, as its differences from the first one.
        self.reference, self.differences = run.values, list[tuple[Ints, Floats]]()
        self.witness = np.zeros(self.lower.shape, int)
        self.searches, self.nodes = 0, 0
        for objective, values in run.solutions:
            self.record(objective, values)

    def _taken(self, values: Floats) -> Flags:
        at_one = values[self.columns] > 0.5
        return np.array([~at_one, at_one])

    def record(self, objective: float, values: Floats) -> None:
        if (better := self._taken(values) & (objective < self.upper)).any():
            changed = as_ints(np.flatnonzero(values != self.reference))
            self.upper[better], self.witness[better] = objective, len(self.differences)
            self.differences.append((changed, values[changed]))
            self.run.offer(values, "penalties")

    def unsolved(self) -> Flags:
        assert self.run.values is not None
        self.proved |= self.lower >= self.upper
        return np.asarray(self.wanted & ~self._taken(self.run.values) & ~self.proved)

    def search(self, setting: int, place: int, lean_nodes: int | None) -> bool:
        """Narrow one bracket, and say whether that has closed it."""
        run, ceiling = self.run, float(self.upper[setting, place])
        left_out = self.lower >= ceiling
        left_out[1 - setting, place] = True
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[self.columns[left_out[0]]], upper[self.columns[left_out[1]]] = 1.0, 0.0
        bound, proved, options = ceiling, True, {}
        if lean_nodes is not None:
            presolve = self.nodes + run.counts["nodes"] > PRESOLVE_NODES * (self.searches + 1)
            options = {"cuts": False, "heuristics": False, "presolve": presolve, "node_limit": lean_nodes}
        if (lower <= upper).all():
            with run.child(replace(self.problem, lower=lower, upper=upper), ceiling, pool=POOL, **options) as child:
                status = branch_and_bound(child) if options else default.solve(child)
            self.searches, self.nodes = self.searches + 1, self.nodes + child.counts["nodes"]
            for objective, values in child.solutions:
                self.record(objective, values)
            proved, bound = status in VERDICTS, -math.inf if status == Status.NUMERICAL_ERROR else child.bound
            if proved:
                bound = max(bound, child.cutoff()) if run.options.gap else child.objective
        self.lower[setting, place], self.proved[setting, place] = max(self.lower[setting, place], bound), proved
        return proved

    def sweep(self, lean_nodes: int | None = None) -> None:
        """Search each open bracket once. With `lean_nodes`, stop after so many nodes, and use no cuts or heuristics."""
        tried, failures, total = np.zeros(self.lower.shape, bool), 0, int(self.wanted.sum())
        while (waiting := (unsolved := self.unsolved()) & ~tried).any():
            self.run.emit(SettingsSolved(total - int(unsolved.sum()), total))
            if self.run.limit() or (lean_nodes is not None and failures >= LEAN_FAILURES):
                return
            setting, place = divmod(int(np.where(waiting, self.upper, -math.inf).argmax()), len(self.columns))
            tried[setting, place] = True
            failures += -1 if self.search(setting, place, lean_nodes) else 1

    def true_cost(self, place: int) -> TrueCost:
        run, model, best, column = self.run, self.model, self.run.values, self.columns[place]
        assert best is not None
        other = int(best[column] < 0.5)
        upper = float(self.upper[other, place])
        lower, changes = min(float(self.lower[other, place]), upper), {}
        if upper < math.inf:
            values, (changed, levels) = self.reference.copy(), self.differences[self.witness[other, place]]
            values[changed] = levels
            moved = np.flatnonzero(np.abs(values - best)[: model.columns] > FEASIBILITY)
            moved = moved[np.argsort(~model.integer[moved], kind="stable")]
            changes = {model.column_names[j]: float(values[j]) + 0.0 for j in moved if j != column}
        cost = max(0.0, lower - run.objective), upper - run.bound
        proved = bool(self.proved[other, place])
        return TrueCost(other, proved, run.in_model_sense(upper), model.sign * lower + 0.0, cost, changes)


def true_costs(run: Run, model: Model, table: PenaltyTable, wanted: Ints) -> TrueCosts:
    """`table` is that of a relaxation with an optimum."""
    assert table.objective is not None
    run.raise_bound(model.sign * table.objective)
    status = default.solve(run)
    if run.values is None:
        return TrueCosts(status, bound=None if status in VERDICTS else run.in_model_sense(run.bound))
    if status == Status.OPTIMAL:
        run.raise_bound(run.cutoff() if run.options.gap else run.objective)
    brackets = Brackets(run, model, table, wanted)
    if run.stats.answered_by == "branch":  # a special method is quicker still
        brackets.sweep(min(MOST_LEAN_NODES, LEAN_NODES + LEAN_SHARE * run.counts["nodes"]))
    brackets.sweep()
    if status == Status.OPTIMAL and brackets.unsolved().any():
        status = run.limit() or Status.NUMERICAL_ERROR
    places = np.flatnonzero(brackets.wanted).tolist()
    costs = {model.column_names[brackets.columns[place]]: brackets.true_cost(place) for place in places}
    dearest_first = dict(sorted(costs.items(), key=lambda item: -item[1].cost[0]))
    solution = dict(zip(model.column_names, (run.values + 0.0).tolist(), strict=False))
    values = run.in_model_sense(run.objective), run.in_model_sense(run.bound)
    return TrueCosts(status, *values, solution, dearest_first, brackets.searches)
