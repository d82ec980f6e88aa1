"""The best objective with each zero-one column at the setting that the best solution does not take.

Every setting keeps a bracket, and the searches share what they learn:

- a solution bounds from above every setting that it takes, and so gives later searches their cutoff;
- penalties and finished searches bound from below, and a search leaves out the settings that cannot beat its cutoff.

The dearest settings go first, since they leave most out of the others. With a cutoff in hand, most searches need
neither cuts nor heuristics, so they are tried without at first. Each thread takes one search of a batch, and their
findings are merged in order, so runs repeat.
"""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.patterns import matching
from mipsolve.core.problem import Problem
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.threads import thread_count
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Flags, Floats, Ints, as_ints
from mipsolve.lp.long_solves import on_second_thread
from mipsolve.methods import default
from mipsolve.penalty.table import PenaltyTable, SettingsSolved, TrueCost, TrueCosts
from mipsolve.search.solve import VERDICTS, branch_and_bound
from mipsolve.search.start import offer_start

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
    chosen, listed = set[str](), list(binary)
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str):
            raise InputError(f"solve must be True, False or the names of columns, and {name!r} is no name")
        if name in model.column_names and name not in binary:
            raise InputError(f"{name} is not zero-one, so it has no other setting to solve for")
        chosen.update([name] if name in binary else (listed[k] for k in matching(listed, name, "zero-one column")))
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
        self.searches, self.nodes, self.threads = 0, 0, thread_count(run.options.threads)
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

    def _restricted(self, setting: int, place: int) -> Problem:
        """The problem under one setting, less the other settings that cannot beat its best solution."""
        left_out = self.lower >= self.upper[setting, place]
        left_out[1 - setting, place] = True
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[self.columns[left_out[0]]], upper[self.columns[left_out[1]]] = 1.0, 0.0
        return replace(self.problem, lower=lower, upper=upper)

    def search(self, batch: list[tuple[int, int]], lean_nodes: int | None) -> int:
        """Narrow the brackets of these settings and places, and say how many that has closed."""
        run, options = self.run, {"pool": POOL, "threads": self.threads // len(batch) if lean_nodes is None else 1}
        if lean_nodes is not None:
            presolve = self.nodes + run.counts["nodes"] > PRESOLVE_NODES * (self.searches + 1)
            options |= {"cuts": False, "heuristics": False, "presolve": presolve, "node_limit": lean_nodes}

        def solve(child: Run) -> Status | None:
            if (child.problem.lower > child.problem.upper).any():
                return None
            return default.solve(child) if lean_nodes is None else branch_and_bound(child)

        with contextlib.ExitStack() as stack:
            runs = (run.child(self._restricted(*each), float(self.upper[each]), **options) for each in batch)
            children = [stack.enter_context(each) for each in runs]
            # The first search stays on this thread, which is the one that hears Ctrl-C.
            others = [stack.enter_context(on_second_thread(run, partial(solve, child))) for child in children[1:]]
            first = solve(children[0])
        for each, child, status in zip(batch, children, [first, *(other.result() for other in others)], strict=True):
            self.searches, self.nodes = self.searches + (status is not None), self.nodes + child.counts["nodes"]
            for objective, values in child.solutions:
                self.record(objective, values)
            bound = -math.inf if status == Status.NUMERICAL_ERROR else child.bound
            if proved := status is None or status in VERDICTS:
                bound = max(bound, child.cutoff()) if run.options.gap and status else child.objective
            self.lower[each], self.proved[each] = max(self.lower[each], bound), proved
        return sum(bool(self.proved[each]) for each in batch)

    def sweep(self, lean_nodes: int | None = None) -> None:
        """Search each open bracket once. With `lean_nodes`, stop after so many nodes, and use no cuts or heuristics."""
        tried, failures, total = np.zeros(self.lower.shape, bool), 0, int(self.wanted.sum())
        while (waiting := (unsolved := self.unsolved()) & ~tried).any():
            self.run.emit(SettingsSolved(total - int(unsolved.sum()), total))
            if self.run.limit() or (lean_nodes is not None and failures >= LEAN_FAILURES):
                return
            places = np.flatnonzero(waiting)
            dearest = places[np.argsort(-self.upper.flat[places], kind="stable")[: self.threads]]
            tried.flat[dearest] = True
            batch = [divmod(place, len(self.columns)) for place in dearest.tolist()]
            failures += len(batch) - 2 * self.search(batch, lean_nodes)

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


def true_costs(run: Run, model: Model, table: PenaltyTable, wanted: Ints, start: dict[int, float] | None) -> TrueCosts:
    """`table` is that of a relaxation with an optimum. `start` is a full or partial solution to begin from."""
    assert table.objective is not None
    if start is not None and (reason := offer_start(run, start)):
        run.warn(f"the start is not used: {reason}")
    floor = model.sign * (table.objective if table.bound is None else table.bound)
    if floor < math.inf:
        run.raise_bound(floor)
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
