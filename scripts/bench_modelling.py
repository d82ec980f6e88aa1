"""Time what modellers do in loops: small calls beside SciPy, and re-solves and a tour beside highspy.

The times are those of the processor, so other work on the machine disturbs them little.
"""

import argparse
import functools
import itertools
import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import optimize, sparse

import mipsolve
from mipsolve.jit import Floats

Task = Callable[[], float]  # returns a sum of objectives, on which both solvers must agree
CHANGES = 10


def compare(title: str, ours: Task, theirs: Task, repeats: int) -> None:
    """The best of some runs of each, after one that loads whatever the solver needs."""
    (our_sum, our_time), (their_sum, their_time) = (_best_time(task, repeats) for task in (ours, theirs))
    verdict = "" if math.isclose(our_sum, their_sum, rel_tol=1e-4) else f"  DIFFERENT: {our_sum} and {their_sum}"
    print(f"{title:44} {our_time:9.3f} {their_time:9.3f} {our_time / their_time:6.2f}{verdict}", flush=True)


def _best_time(task: Task, repeats: int) -> tuple[float, float]:
    total, seconds = task(), []
    for _ in range(repeats):
        start = time.process_time()
        task()
        seconds.append(time.process_time() - start)
    return total, min(seconds)


def small_models(count: int, columns: int, upper: float, integrality: Any) -> list[dict[str, Any]]:
    """Knapsacks with half as many rows as columns, each half full."""
    random, models = np.random.default_rng(0), []
    for _ in range(count):
        weights, profits = random.integers(1, 20, (columns // 2, columns)), random.integers(1, 30, columns)
        rows = weights, -np.inf, upper * weights.sum(axis=1) // 2
        models.append({"c": -profits, "constraints": rows, "bounds": (0, upper), "integrality": integrality})
    return models


def solve_each(milp: Callable[..., Any], models: list[dict[str, Any]]) -> float:
    return sum(milp(**model).fun for model in models)


def new_highs() -> Any:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    return highs


def compare_resolves(path: Path) -> None:
    """Each change cuts a column's level by a tenth. One that makes the LP infeasible is taken back."""
    solver, highs = mipsolve.Solver(path), new_highs()
    model, last = solver.model, solver.solve()
    highs.passModel(_as_highs_lp(model))
    highs.run()
    cold = last.counts["iterations"], highs.getInfo().simplex_iteration_count
    levels = np.array(list(last.values.values()))
    seconds, pivots = np.zeros(2), np.zeros(2, int)
    for column in np.random.default_rng(0).choice(np.flatnonzero(levels > 1), CHANGES, replace=False).tolist():
        name = model.column_names[column]
        for upper in 0.9 * last.values[name], model.upper[column]:
            start = time.process_time()
            solver.set_bounds(name, upper=upper)
            result = solver.solve()
            middle = time.process_time()
            highs.changeColBounds(column, model.lower[column], upper)
            highs.run()
            highs.getSolution()
            seconds += middle - start, time.process_time() - middle
            pivots += result.counts["iterations"], highs.getInfo().simplex_iteration_count
            if result.objective is not None:
                assert math.isclose(result.objective, highs.getObjectiveValue(), rel_tol=1e-6)
                last = result
                break
    title = f"{CHANGES} bound changes on {model.name}"
    print(f"{title:44} {seconds[0]:9.3f} {seconds[1]:9.3f} {seconds[0] / seconds[1]:6.2f}")
    print(f"{'  their pivots':44} {pivots[0]:9} {pivots[1]:9}\n{'  pivots of a cold solve':44} {cold[0]:9} {cold[1]:9}")


class Packing:
    """A dense LP of 20 rows and 40 columns, and a thousand changes of one kind. Each solve's values are read."""

    ROWS, COLUMNS, SOLVES = 20, 40, 1000

    def __init__(self, kind: str) -> None:
        random, self.kind = np.random.default_rng(0), kind
        matrix, profit = random.integers(1, 20, (self.ROWS, self.COLUMNS)), random.integers(10, 30, self.COLUMNS)
        self.model = mipsolve.from_arrays(-profit, matrix, row_upper=1000, upper=10)
        count, low, high = {"bound": (self.COLUMNS, 0, 10), "cost": (self.COLUMNS, -30, -10)}.get(
            kind, (self.ROWS, 700, 1300)
        )
        places, values = random.integers(count, size=self.SOLVES), random.uniform(low, high, self.SOLVES)
        self.changes = list(zip(places.tolist(), values.tolist(), strict=True))

    def by_solver(self) -> float:
        solver, total = mipsolve.Solver(self.model), 0.0
        columns, rows = self.model.column_names, self.model.row_names
        for place, value in self.changes:
            if self.kind == "bound":
                solver.set_bounds(columns[place], upper=value)
            elif self.kind == "cost":
                solver.set_cost(columns[place], value)
            else:
                solver.set_row_bounds(rows[place], upper=value)
            result = solver.solve()
            total += (result.objective or math.nan) + len(result.values)
        return total

    def by_highs(self) -> float:
        highs, total = new_highs(), 0.0
        highs.passModel(_as_highs_lp(self.model))
        for place, value in self.changes:
            if self.kind == "bound":
                highs.changeColBounds(place, 0, value)
            elif self.kind == "cost":
                highs.changeColCost(place, value)
            else:
                highs.changeRowBounds(place, -math.inf, value)
            highs.run()
            total += highs.getObjectiveValue() + len(highs.getSolution().col_value)
        return total


class Patterns:
    """A covering LP of 50 rows that gains a column each round, or its transpose, which gains a row.

    The lines are those that pricing chose in a first run, so both solvers do the same rounds and only the LP is timed.
    Each round reads the duals, or the values.
    """

    ROWS, POOL, ROUNDS = 50, 5000, 300

    def __init__(self, transposed: bool) -> None:
        random, self.transposed = np.random.default_rng(0), transposed
        pool = random.integers(1, 5, (self.POOL, self.ROWS)) * (random.random((self.POOL, self.ROWS)) < 0.15)
        prices, demand = pool @ random.uniform(1, 2, self.ROWS) + 1, random.integers(10, 100, self.ROWS)
        self.model = mipsolve.from_arrays(np.full(self.ROWS, 50), np.eye(self.ROWS), demand)
        master, self.lines = mipsolve.Solver(self.model), []
        for _ in range(self.ROUNDS):
            best = int(np.argmin(prices - pool @ np.asarray(master.solve().row_duals)))
            places = np.flatnonzero(pool[best]).astype(np.int32)
            values = pool[best, places].astype(float)
            self.lines.append((float(prices[best]), places, values))
            master.add_columns(pool[best], prices[best])
            prices[best] = math.inf
        if transposed:
            self.model = mipsolve.from_arrays(-demand, np.eye(self.ROWS), row_upper=50)
        names = self.model.column_names if transposed else self.model.row_names
        self.terms = [{names[k]: value for k, value in zip(*line[1:], strict=True)} for line in self.lines]

    def by_solver(self) -> float:
        solver, total = mipsolve.Solver(self.model), 0.0
        for (price, _, _), terms in zip(self.lines, self.terms, strict=True):
            solver.add_row(terms, upper=price) if self.transposed else solver.add_column(terms, price)
            result = solver.solve()
            total += (result.objective or math.nan) + len(result.values if self.transposed else result.duals)
        return total

    def by_highs(self) -> float:
        highs, total = new_highs(), 0.0
        highs.passModel(_as_highs_lp(self.model))
        for price, places, values in self.lines:
            if self.transposed:
                highs.addRow(-math.inf, price, len(places), places, values)
            else:
                highs.addCol(price, 0, math.inf, len(places), places, values)
            highs.run()
            solution = highs.getSolution()
            total += highs.getObjectiveValue() + len(solution.col_value if self.transposed else solution.row_dual)
        return total


def _as_highs_lp(model: mipsolve.Model) -> Any:
    lp, matrix = highspy.HighsLp(), model.matrix
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.offset_, lp.col_lower_, lp.col_upper_ = model.cost, model.offset, model.lower, model.upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    lp.integrality_ = [highspy.HighsVarType(int(mark)) for mark in model.integer] if model.integer.any() else []
    return lp


class Tour:
    """The shortest round trip through random cities. A column is an edge; the rows against subtours are left out."""

    def __init__(self, cities: int, seed: int) -> None:
        places = np.random.default_rng(seed).random((cities, 2)) * 1000
        self.cities, self.ends = cities, np.array(list(itertools.combinations(range(cities), 2)))
        lengths = np.hypot(*(places[self.ends[:, 0]] - places[self.ends[:, 1]]).T).round()
        edges = np.arange(len(lengths)).repeat(2)
        degrees = sparse.csc_array((np.ones(len(edges)), (self.ends.ravel(), edges)))
        self.model = mipsolve.from_arrays(lengths, degrees, 2, 2, upper=1, integer=True)

    def subtours(self, values: Floats) -> Iterator[tuple[list[int], int]]:
        """For each piece of a disconnected point, the edges inside it and how many of them a tour may use."""
        used = self.ends[values > 1e-6]
        graph = sparse.coo_array((np.ones(len(used)), tuple(used.T)), (self.cities, self.cities))
        count, piece = sparse.csgraph.connected_components(graph, directed=False)
        for inside in (piece == label for label in range(count)):
            if 2 * inside.sum() <= self.cities:
                yield np.flatnonzero(inside[self.ends].all(axis=1)).tolist(), int(inside.sum()) - 1

    def _rows(self, values: dict[str, float]) -> Iterator[mipsolve.Row]:
        for edges, most in self.subtours(np.fromiter(values.values(), float)):
            yield mipsolve.Row({self.model.column_names[edge]: 1 for edge in edges}, upper=most)

    def by_lazy_rows(self, separate: bool) -> float:
        separator = self._rows if separate else None
        return mipsolve.solve(self.model, lazy=self._rows, separator=separator, gap=0, threads=1).objective or math.nan

    def by_highs(self) -> float:
        """HiGHS has no lazy rows, so it solves again after each set of them."""
        highs = new_highs()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.passModel(_as_highs_lp(self.model))
        while highs.run() is not None and (rows := list(self.subtours(np.round(highs.getSolution().col_value)))):
            for edges, most in rows:
                highs.addRow(-math.inf, most, len(edges), np.array(edges, np.int32), np.ones(len(edges)))
        return highs.getObjectiveValue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lp", nargs="?", type=Path, help="the LP for the re-solves, such as Netlib's 25fv47")
    parser.add_argument("--models", type=int, default=200, help="small models of each kind")
    parser.add_argument("--cities", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--only-resolves", action="store_true", help="leave out the small calls and the tour")
    arguments = parser.parse_args()
    print(f"{'seconds':44} {'mipsolve':>9} {'peer':>9} {'ratio':>6}")
    loops: dict[str, Packing | Patterns] = {
        **{f"1000 new {kind}s, 20 by 40": Packing(kind) for kind in ("bound", "side", "cost")},
        "300 rounds of column generation, 50 rows": Patterns(transposed=False),
        "300 rounds of row generation, 50 columns": Patterns(transposed=True),
    }
    for title, loop in loops.items():
        compare(title, loop.by_solver, loop.by_highs, arguments.repeats)
    if arguments.lp:
        compare_resolves(arguments.lp)
    if arguments.only_resolves:
        return
    for kind, shape in {
        "10 binary columns": (10, 1, 1),
        "10 general integer columns": (10, 10, 1),
        "10 mixed columns": (10, 10, np.arange(10) % 2),
        "10 continuous columns": (10, 1, 0),
        "2 binary columns": (2, 1, 1),
    }.items():
        models = small_models(arguments.models, *shape)
        ours, theirs = (functools.partial(solve_each, milp, models) for milp in (mipsolve.milp, optimize.milp))
        compare(f"{arguments.models} calls of milp, {kind}", ours, theirs, arguments.repeats)
    tour = Tour(arguments.cities, seed=0)
    for title, separate in ("lazy rows", False), ("lazy rows and a separator", True):
        ours = functools.partial(tour.by_lazy_rows, separate)
        compare(f"{arguments.cities} cities, {title}", ours, tour.by_highs, arguments.repeats)


if __name__ == "__main__":
    main()
