"""The command line. This module imports almost nothing, so that even an early Ctrl-C ends cleanly."""

import gc
import os
import signal
import sys

from mipsolve.cli.exits import BAD_INPUT, FAILED, INTERRUPTED

__all__ = ["BAD_INPUT", "FAILED", "INTERRUPTED", "main"]


def _limit_accelerate(arguments: list[str]) -> None:
    """Apple's BLAS takes a number of threads only from the environment, and only before NumPy is imported."""
    threads = os.environ.get("MIPSOLVE_THREADS", "")
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        flag, equals, value = word.partition("=")
        if flag == "--threads":
            threads = value if equals else following
    if threads.isdecimal() and int(threads):
        os.environ["VECLIB_MAXIMUM_THREADS"] = threads


def main() -> None:
    """Run the command with the process's arguments, and exit with its status."""
    # The solver makes no use of BLAS threads, and starting them is a tenth of a small solve.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "darwin":
        _limit_accelerate(sys.argv[1:])
    gc.set_threshold(50_000)  # imports make many objects and no garbage
    stops = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        stops.append(signal.SIGHUP)
    if sys.platform == "win32":
        stops.append(signal.SIGBREAK)
    for number in stops[1:]:
        signal.signal(number, signal.default_int_handler)
    try:
        from mipsolve.cli.app import run
        from mipsolve.cli.stop_requests import listen
        from mipsolve.core.signals import claim

        claim(*stops)
        listen()
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    for number in stops:
        signal.signal(number, signal.SIG_IGN)
    gc.freeze()  # spares the collections at exit
    sys.exit(status)
