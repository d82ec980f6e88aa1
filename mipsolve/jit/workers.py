"""Run the compiler in child processes: they use every core, stop at once on Ctrl-C, and take their memory with them."""

import contextlib
import importlib.util
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path
from typing import IO, Any

from mipsolve.jit.machine import group_spare_bytes, usable_cores

Progress = Callable[[int, int], None]
"""Called ten times a second with the kernels done and their total. It may raise to abandon the compile."""

MOST_WORKERS = 8
KERNELS_PER_WORKER = 4  # a worker takes a second to start
WORKER_BYTES = 400 << 20  # about the most that one holds
TESTED_NUMBA = (
    "0.62",
    "0.68",
)  # lowering.py uses Numba's internals, which change between releases; as in pyproject.toml
FAULTY_KERNEL = 3  # the compiler's exit status
FOR_WHEEL = "--for-wheel"  # its flag


class CompileError(RuntimeError):
    """A kernel could not be compiled."""


class CompilerUnusable(CompileError):
    """The fault is in the installation, not in a kernel."""


def check_numba() -> None:
    """End the compiler process, with advice, unless a tested Numba can be imported."""
    advice = f"pip install numba=={TESTED_NUMBA[-1]}.*"
    if not importlib.util.find_spec("numba"):
        sys.exit(f"Numba is needed to compile this kernel here, and is not installed: {advice}")
    version = importlib.import_module("numba").__version__
    if ".".join(version.split(".")[:2]) not in TESTED_NUMBA:
        sys.exit(f"Numba is at {version}, and mipsolve is tested with {' and '.join(TESTED_NUMBA)}: {advice}")


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Arguments of Popen. The parent decides what Ctrl-C means, and a worker that died of it would look broken."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _start(arguments: list[str], errors: IO[str]) -> "subprocess.Popen[str]":
    # The optimiser runs once, in emission.py, so Numba's own pass is switched off.
    settings = {"NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0", "PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "mipsolve.jit.compiler", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        text=True,
        env=os.environ | settings,
        **_deaf_to_ctrl_c(),
    )


def _feed(worker: "subprocess.Popen[str]", pending: list[str], done: list[str], errors: IO[str]) -> None:
    assert worker.stdin and worker.stdout
    while True:
        try:
            symbol = pending.pop()
        except IndexError:
            return
        with contextlib.suppress(OSError):  # EPIPE, or EINVAL on Windows: a dead worker is noticed by its silence
            print(symbol, file=worker.stdin, flush=True)
        if not worker.stdout.readline():
            status = worker.wait()
            errors.seek(0)
            kind = CompileError if status == FAULTY_KERNEL else CompilerUnusable
            cause = errors.read() or f"the compiler ended with status {status}"
            raise kind(f"could not compile {symbol} (MIPSOLVE_JIT=0 runs without compiling):\n{cause}")
        done.append(symbol)


def compile_in_workers(symbols: list[str], folder: Path, progress: Progress | None, for_wheel: bool = False) -> None:
    """Compile the kernels into the folder: for this processor, or in the portable form that a wheel holds."""
    if not symbols:
        return
    # Shuffled, so that several runs which start together share the work through the cache.
    pending = random.Random().sample(symbols, len(symbols))
    done: list[str] = []
    count = min(usable_cores(), MOST_WORKERS, 1 + len(symbols) // KERNELS_PER_WORKER)
    count = max(1, int(min(count, group_spare_bytes() / WORKER_BYTES)))
    arguments = [str(folder), FOR_WHEEL] if for_wheel else [str(folder)]
    with tempfile.TemporaryFile("w+", errors="replace", dir=folder) as errors, ThreadPoolExecutor(count) as pool:
        workers = [_start(arguments, errors) for _ in range(count)]
        try:
            running = {pool.submit(_feed, worker, pending, done, errors) for worker in workers}
            while running:
                finished, running = wait(running, 0.1, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                if progress:
                    progress(len(done), len(symbols))
        finally:
            pending.clear()
            for worker in workers:
                worker.kill()
            pool.shutdown()
            for worker in workers:
                worker.communicate()
