"""Solve a batch on a Dask cluster. A worker pipes the file's bytes to a child process, and so stores no model."""

import contextlib
import importlib
import os
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mipsolve.cli.batching import POLL_SECONDS, Batch, failure
from mipsolve.core.errors import InputError
from mipsolve.core.result import Status
from mipsolve.jit.sources import installation
from mipsolve.report.batch import CRASHED, ERROR, NOT_RUN
from mipsolve.report.notices import warn

WATCH_SECONDS = 0.5
REJOIN_SECONDS = 15  # for a worker to join a cluster that has lost all of its own


Attachments = dict[str, tuple[str, bytes]]
"""The name and contents of each small file that an option names, by its flag. A worker cannot see the client's."""


def _contents(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def attach(files: dict[str, str | Path]) -> Attachments:
    """Read the file of each flag."""
    return {flag: (os.path.basename(path), _contents(path)) for flag, path in files.items()}


@contextlib.contextmanager
def _unpacked(attachments: Attachments) -> Iterator[list[str]]:
    """The arguments that name temporary copies of the files."""
    with contextlib.ExitStack() as stack:
        arguments = []
        for flag, (name, contents) in attachments.items():
            path = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="mipsolve-")), name)
            path.write_bytes(contents)
            arguments.append(f"{flag}={path}")
        yield arguments


def solve_on_worker(
    model: str, data: bytes, arguments: list[str], attachments: Attachments, stop_name: str, version: str
) -> dict[str, Any]:
    """The task. When the client sets the event `stop_name`, the solve stops and reports what it has."""
    from distributed import Event, get_client, get_worker

    if version != installation():  # it joined after the batch began
        return failure(ERROR, f"a worker has mipsolve {installation()}, not {version}")
    stop, finished = Event(stop_name, get_client()), threading.Event()
    if stop.is_set():
        return failure(NOT_RUN, "")
    batch, worker = Batch([], arguments, None), get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not finished.wait(WATCH_SECONDS):
            if task.state == "cancelled":  # the client has gone, so nobody would get the answer
                batch.stop(force=True)
            elif not batch.interrupted and stop.is_set():
                batch.stop(force=False)

    threading.Thread(target=watch, daemon=True).start()
    try:
        with _unpacked(attachments) as files:
            batch.arguments = [*arguments, *files]  # of two values of a flag, the last counts
            record = batch.solve("-", data)
    finally:
        finished.set()
    if "message" in record:
        record["message"] = record["message"].replace("standard input", model, 1)
    return record


def check_workers(client: Any) -> int:
    """Their threads, once it is known that there are some and that each has the same source as the client."""
    if not (threads := sum(client.nthreads().values())):
        raise InputError(f"the Dask scheduler at {client.scheduler.address} has no workers")

    def installed() -> str:
        """A local function travels by value, so even a worker with an older mipsolve, or none, can run it."""
        version = importlib.import_module("mipsolve").__version__
        with contextlib.suppress(ImportError):
            version = importlib.import_module("mipsolve.jit.sources").installation()
        return version

    for address, version in client.run(installed, on_error="return").items():
        if isinstance(version, ImportError):
            raise InputError(f"the worker at {address} cannot import mipsolve: {version}")
        if isinstance(version, str) and version != installation():
            raise InputError(f"the worker at {address} has mipsolve {version}, not {installation()}")
    return threads


class ClusterBatch(Batch):
    """A batch whose models are solved by the workers of a Dask client."""

    def __init__(
        self, models: list[str], arguments: list[str], results: str | None, client: Any, attachments: Attachments
    ) -> None:
        super().__init__(models, arguments, results)
        self.client, self.attachments = client, attachments
        self._stop_name = f"mipsolve-stop-{uuid.uuid4()}"
        self._abandoned = False
        self._lost: str | None = None  # why no more answers can come
        self._looked = self._had_workers = time.monotonic()
        self._waiting = False

    @contextlib.contextmanager
    def tidying(self) -> Iterator[None]:
        """The scheduler keeps an event that is set until someone clears it."""
        try:
            yield
        finally:
            if self.interrupted:
                self._tell_workers(stop=False)

    def _tell_workers(self, stop: bool) -> None:
        from distributed import Event

        if self.client.status == "running":
            with contextlib.suppress(OSError):
                event = Event(self._stop_name, self.client)
                event.set() if stop else event.clear()

    def stop(self, force: bool) -> None:
        self.interrupted, self._abandoned = True, force
        if not force:
            self._tell_workers(stop=True)

    def poll(self) -> None:
        now = time.monotonic()
        if self._lost or now - self._looked < WATCH_SECONDS:
            return
        self._looked = now
        if self.client.status != "running":
            self._lost = "the connection to the cluster was lost"
        elif self._has_workers():
            self._had_workers, self._waiting = now, False
        elif self.interrupted or now - self._had_workers > REJOIN_SECONDS:
            self._lost = "the cluster has no workers"
        elif not self._waiting:
            self._waiting = True
            warn(f"the cluster has no workers; waiting {REJOIN_SECONDS} s for one to join")

    def _has_workers(self) -> bool:
        try:
            return bool(self.client.nthreads())
        except (OSError, RuntimeError):
            return False

    def solve(self, model: str, data: bytes = b"") -> dict[str, Any]:
        if self.interrupted:
            return failure(NOT_RUN, "")
        data = _contents(model)
        try:
            return failure(CRASHED, self._lost) if self._lost else self._answer(model, data)
        except Exception as error:  # a worker may raise anything; that costs this model only, and is shown in its row
            cause = str(error).partition("\n")[0] or type(error).__name__
            return failure(CRASHED, f"the cluster failed: {cause}")

    def _answer(self, model: str, data: bytes) -> dict[str, Any]:
        task = solve_on_worker, model, data, self.arguments, self.attachments, self._stop_name, installation()
        future = self.client.submit(*task, pure=False)
        try:
            while not future.done():
                if self._abandoned:
                    return failure(Status.INTERRUPTED, "")
                if self._lost:
                    return failure(CRASHED, self._lost)
                time.sleep(POLL_SECONDS)
            return future.result(REJOIN_SECONDS)
        finally:
            future.release()
