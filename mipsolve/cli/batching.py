"""Solve many models in child processes, so that a crash costs one model only."""

import json
import os
import re
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from mipsolve.cli import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.outputs import uninterrupted
from mipsolve.cli.stop_requests import StoppableChild
from mipsolve.core.errors import InputError
from mipsolve.core.result import Status
from mipsolve.formats.files import check_writable, write_atomically
from mipsolve.report.batch import CRASHED, ERROR, NOT_RUN, BatchLine
from mipsolve.report.json import to_json

MODEL_NAME = re.compile(r"[^.].*\.(mps|lp)(\.(gz|bz2|xz))?", re.IGNORECASE | re.DOTALL)
POLL_SECONDS = 0.05


def find_models(paths: Iterable[str]) -> list[str]:
    """Files stand for themselves, even missing ones, which get their row in the summary."""
    models = []
    for path in paths:
        if not os.path.isdir(path):
            models.append(path)
            continue
        found = [os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names]
        if not (found := [file for file in found if MODEL_NAME.fullmatch(os.path.basename(file))]):
            raise InputError(f"{path}: this folder holds no .mps or .lp file")
        models += sorted(found)
    return list(dict.fromkeys(models))


def is_stored(path: str) -> bool:
    """Whether this is the result of an earlier batch, which is listed and not solved."""
    return path.endswith(".json")


def exit_status(rows: list[BatchLine]) -> int:
    """A crash counts before a model that could not be read. A limit is no failure."""
    statuses = {row.status for row in rows}
    if statuses & {CRASHED, Status.NUMERICAL_ERROR}:
        return FAILED
    return BAD_INPUT if ERROR in statuses else 0


def failure(status: str, message: str) -> dict[str, Any]:
    """The record of a model that has no result."""
    return {"status": status, "objective": None, "message": message}


def _stored_row(path: str) -> BatchLine:
    try:
        return BatchLine.from_record({"model": path} | json.loads(Path(path).read_bytes()))
    except OSError as error:
        return BatchLine(path, ERROR, message=f"{path}: {error.strerror}")
    except (ValueError, TypeError, KeyError, AttributeError):
        return BatchLine(path, ERROR, message=f"{path}: not a result file of mipsolve")


class Batch:
    """Solves each model with the same command-line `arguments`, and keeps its JSON in the folder `results`."""

    def __init__(self, models: list[str], arguments: list[str], results: str | None) -> None:
        self.models, self.arguments, self.results = models, arguments, results
        self.interrupted = False
        self._children: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        if results is not None:
            name, count = Counter(map(os.path.basename, models)).most_common(1)[0]
            if count > 1:
                raise InputError(f"{count} models are named {name}, so --results cannot keep them apart")
            os.makedirs(results, exist_ok=True)
            try:
                check_writable(os.path.join(results, ".trial"))  # on Windows, os.access passes every folder
            except InputError:
                raise InputError(f"{results}: this folder cannot be written to") from None

    def run(self, jobs: int, finished: Callable[[BatchLine], None]) -> list[BatchLine]:
        """A row for every model, in order. Ctrl-C stops the running solves, which still report, and starts no more."""
        with uninterrupted() as signals, ThreadPoolExecutor(jobs) as pool:
            futures = [pool.submit(self._row, model) for model in self.models]
            pending = set(futures)
            while pending:
                done, pending = wait(pending, POLL_SECONDS, FIRST_COMPLETED)
                self.poll()
                if signals:
                    self.stop(force=self.interrupted)
                    signals.clear()
                for future in done:
                    finished(future.result())
        return [future.result() for future in futures]

    def poll(self) -> None:
        """Called many times a second while the models are solved."""

    def stop(self, force: bool) -> None:
        """Start no more solves, and ask the running ones to report; or with `force`, kill them."""
        with self._lock:
            self.interrupted = True
            for child in self._children:
                (child.kill if force else child.terminate)()

    def _row(self, model: str) -> BatchLine:
        if is_stored(model):
            return _stored_row(model)
        try:
            record = self.solve(model) | {"model": model}
            if self.results is not None and record["status"] not in (NOT_RUN, Status.INTERRUPTED):
                write_atomically(os.path.join(self.results, f"{os.path.basename(model)}.json"), to_json(record))
        except (InputError, OSError) as error:
            return BatchLine(model, ERROR, message=str(error))
        return BatchLine.from_record(record)

    def solve(self, model: str, data: bytes = b"") -> dict[str, Any]:
        """`data` is the child's standard input."""
        command = [sys.executable, "-P", "-m", "mipsolve", "solve", "--json=-", "--log=none"]
        command += [*self.arguments, "--", model]
        search_path = os.pathsep.join(path or "." for path in sys.path)
        environment = os.environ | {"PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8"}
        with self._lock:
            if self.interrupted:
                return failure(NOT_RUN, "")
            pipe = subprocess.PIPE
            child = StoppableChild(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
            self._children.add(child)
        output, errors = child.communicate(data)
        with self._lock:
            self._children.remove(child)
        try:
            return json.loads(output)
        except ValueError:
            return self._explain(child.returncode, errors.decode(errors="replace").strip())

    def _explain(self, status: int, errors: str) -> dict[str, Any]:
        message = errors.rpartition("\n")[2].removeprefix("error: ")
        if status == BAD_INPUT:
            return failure(ERROR, message)
        if self.interrupted or status == INTERRUPTED:
            return failure(Status.INTERRUPTED, "")
        if status < 0:
            return failure(CRASHED, f"ended by signal {-status}")
        return failure(CRASHED, message or f"ended with status {status:#x}")  # as Windows names a fault
