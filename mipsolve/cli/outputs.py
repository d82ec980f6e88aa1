"""Check output files before the work starts, and write them after it."""

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO

from mipsolve.core.errors import InputError
from mipsolve.core.signals import claimed
from mipsolve.report.notices import complain


def _same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_outputs(outputs: dict[str, str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse an output that cannot be written, or that would replace an input or another output.

    `outputs` maps each option's flag to its file.
    """
    from mipsolve.formats.files import check_writable  # late, so that a command may import this module for free

    sources = [path for path in inputs if path not in (None, "-")]
    taken: dict[str, str] = {}
    for flag, path in outputs.items():
        if path is None:
            continue
        for other_flag, other in taken.items():
            if path == other == "-" or ("-" not in (path, other) and _same_file(path, other)):
                raise InputError(f"{other_flag} and {flag} both write to {'standard output' if path == '-' else path}")
        taken[flag] = path
        if path != "-":
            if any(source and _same_file(path, source) for source in sources):
                raise InputError(f"{flag} would overwrite the input file {path}")
            check_writable(path)


def log_stream(outputs: dict[str, str | None]) -> TextIO:
    """Standard output, unless one of the outputs has claimed it."""
    return sys.stderr if "-" in outputs.values() else sys.stdout


@contextlib.contextmanager
def uninterrupted() -> Iterator[list[int]]:
    """Hold back the signals that stop a solve while results are saved. The list collects the signals that arrive."""
    caught: list[int] = []
    numbers = claimed()
    previous = [signal.signal(number, lambda received, _: caught.append(received)) for number in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, handler)


def write_each(writers: Iterable[tuple[str | None, Callable[[str], object]]]) -> bool:
    """Call each writer whose file was asked for. One failure does not cost the other files. True if all went well."""
    from mipsolve.api.saving import attempt

    outcomes = [attempt(path, writer, complain) for path, writer in writers]
    return all(outcomes)
