"""The files that are kept up to date during a solve: the solution, the basis and the penalty cards.

Each writer is a listener. It is given a function for warnings, and one for a file that cannot be written.
"""

import contextlib
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from mipsolve import events
from mipsolve.core.basis import BASIC, Basis
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.core.result import Result, Status, by_name
from mipsolve.events import RestartPoint
from mipsolve.formats.basis_file import write_basis
from mipsolve.formats.penalty_cards import write_cards
from mipsolve.formats.solutions.files import misleading_name, write_infeasible, write_solution
from mipsolve.formats.source import FilePath

Say = Callable[[str], None]
WAIT_PER_WRITE = 30  # the pause after a write, in multiples of its duration, so that writing takes 3% at most


def attempt(path: FilePath | None, write: Callable[[str], object], complain: Say) -> bool:
    """Write a file if one was asked for. False, after a complaint, if that fails."""
    try:
        if path is not None:
            write(os.fspath(path))
    except (InputError, OSError) as error:
        complain(str(error) if isinstance(error, InputError) else f"{path}: {error.strerror}")
        return False
    return True


def pool_file(solution_file: str, rank: int | str) -> str:
    """The best solution goes to plan.sol, the second to plan.2.sol."""
    if rank == 1 or solution_file == "-":
        return solution_file
    path = Path(solution_file)
    return str(path.with_name(f"{path.stem}.{rank}{path.suffix}"))


def write_solutions(result: Result, path: str) -> list[str]:
    """Write the pool, or the claim that the model is infeasible. Return the warnings."""
    if result.status == Status.INFEASIBLE:
        write_infeasible(path)
    elif not result.pool:
        return [f"there is no solution, so nothing was written to {path}"]
    for rank, solution in enumerate(result.pool, 1):
        write_solution(pool_file(path, rank), solution.objective, solution.values)
    return []


class SolutionWriter:
    """Rewrites the file at each better solution, so that a kill loses no plan.

    Of a burst of solutions only the last is written, by a timer, since the solve may then be silent for long.
    """

    def __init__(self, path: str, warn: Say, complain: Say) -> None:
        self.path, self.warn, self.complain = path, warn, complain
        self._names: list[str] = []
        self._waiting: events.NewSolution | None = None
        self._timer: threading.Timer | None = None
        self._lock, self._free_at, self._written = threading.Lock(), 0.0, False
        # A pipe or a terminal would show every version.
        self._rewrites = not (path == "-" or path.startswith("/dev/") or (os.path.exists(path) > os.path.isfile(path)))

    def __call__(self, event: events.Event) -> None:
        if isinstance(event, events.Started):
            self._names = event.model.column_names
            for text in misleading_name(self.path):
                self.warn(text)
        elif isinstance(event, events.NewSolution) and self._rewrites:
            with self._lock:
                self._waiting, wait = event, self._free_at - time.perf_counter()
                if wait > 0 and self._timer is None:
                    self._timer = threading.Timer(wait, self._write_waiting)
                    self._timer.daemon = True
                    self._timer.start()
            if wait <= 0:
                self._write_waiting()

    def _write_waiting(self) -> None:
        with self._lock, contextlib.suppress(InputError, OSError):  # the last write reports a fault
            event, self._waiting, self._timer, began = self._waiting, None, None, time.perf_counter()
            if event is not None:
                write_solution(self.path, event.objective, by_name(self._names, event.values))
                self._written = True
                self._free_at = began + (1 + WAIT_PER_WRITE) * (time.perf_counter() - began)

    def finish(self, result: Result) -> bool:
        """Write the final solutions. True if all went well."""

        def write(path: str) -> None:
            for text in write_solutions(result, path):
                self.warn(f"the result has no solution; {path} holds the last one found" if self._written else text)

        with self._lock:
            if self._timer:
                self._timer.cancel()
            self._waiting = None
            return attempt(self.path, write, self.complain)


def _model_basis(model: Model, basis: Basis) -> Basis:
    """The basis in the model's terms. An indicator row stands in for its slack column, which only the problem has."""
    rows = basis.rows.copy()
    switched = np.array([indicator.row for indicator in model.indicators], dtype=int)
    rows[switched[basis.columns[model.columns :] == BASIC]] = BASIC
    return Basis(basis.columns[: model.columns], rows)


class RestartWriter:
    """Rewrites the basis and the cards. A file that cannot be written is reported once, and the solve goes on."""

    model: Model

    def __init__(self, basis_file: FilePath | None, cards_file: FilePath | None, warn: Say, complain: Say) -> None:
        self.files, self.warn, self.complain = (basis_file, cards_file), warn, complain
        self._latest: RestartPoint | None = None
        self._failed = False

    def __call__(self, event: events.Event) -> None:
        if isinstance(event, events.Started):
            self.model = event.model
        elif isinstance(event, RestartPoint) and (event.cards is not None or not self._is_optimal):
            self._latest = event
            if not self._failed:
                self._failed = not self._write(event, *(None if path == "-" else path for path in self.files))

    @property
    def _is_optimal(self) -> bool:
        return self._latest is not None and self._latest.cards is not None

    def finish(self, result: Result) -> bool:
        """Write the files a last time, with every card at least as strong as the final bound. True if all went well."""
        if not self._is_optimal:
            basis_file, cards_file = self.files
            if basis_file and self._latest:
                self.warn(f"no optimum of the relaxation was found; {basis_file} holds the last basis, to go on from")
            for path in filter(None, [None if self._latest else basis_file, cards_file]):
                self.warn(f"no optimum of the relaxation was found, so nothing was written to {path}")
        if self._latest is None:
            return True
        cards = self._latest.cards
        if cards is not None and result.bound is not None:
            cards = (np.minimum if self.model.maximize else np.maximum)(cards, result.bound)
        return self._write(replace(self._latest, cards=cards), *self.files)

    def _write(self, point: RestartPoint, basis_file: FilePath | None, cards_file: FilePath | None) -> bool:
        model, cards, complain = self.model, point.cards, self.complain
        saved = attempt(basis_file, lambda path: write_basis(path, model, _model_basis(model, point.basis)), complain)
        return saved & (cards is None or attempt(cards_file, lambda path: write_cards(path, model, *cards), complain))
