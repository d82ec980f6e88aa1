"""What `repair`, `what-if`, `alternatives` and `explain` share: their options, and saving and showing an answer."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TextIO

from mipsolve.cli import BAD_INPUT, FAILED, INTERRUPTED
from mipsolve.cli.help import option
from mipsolve.cli.options import (
    absolute_gap_option,
    combined,
    file_option,
    gap_option,
    json_option,
    max_size_option,
    memory_limit_option,
    relax_option,
    seed_option,
    sense_option,
    threads_option,
    time_limit_option,
    work_limit_option,
)
from mipsolve.core.errors import InputError
from mipsolve.report.notices import warn

if TYPE_CHECKING:
    from mipsolve.core.result import Status
    from mipsolve.decisions.plans import Study

MODEL_NAME = re.compile(r"\.(lp|f?mps)(\.(gz|bz2|xz))?$", re.IGNORECASE)

Writer = tuple[str | None, Callable[[str], None]]

question_options = combined(
    relax_option,
    sense_option,
    max_size_option,
    time_limit_option,
    work_limit_option,
    option("Limits", "--node-limit", type=int, metavar="N", help="Stop each search after N nodes."),
    memory_limit_option,
    gap_option,
    absolute_gap_option,
    threads_option,
    seed_option,
    json_option,
    file_option("Output", "--report", "Write the answer as an HTML page."),
    option("Output", "--all", "everything", is_flag=True, help="Print long lists and tables in full."),
)
start_option = file_option("Starting points", "--start", "A plan to begin from. It is kept if it is optimal.")
effort_option = option(
    "Limits", "--effort", type=float, default=1.0, metavar="X", help="Multiply the budgets of refining searches (1)."
)


def check_files(outputs: dict[str, str | None], inputs: list[str | None]) -> None:
    """Refuse before the work, which may be long, what could not be read or saved."""
    from mipsolve.cli.outputs import check_outputs

    if inputs.count("-") > 1:
        raise InputError("only one input can come from standard input")
    check_outputs(outputs, inputs)
    if (path := outputs.get("--output")) not in (None, "-") and not MODEL_NAME.search(path or ""):
        raise InputError(f"cannot tell the format of {path}: end its name in .mps or .lp")


def warn_each(texts: Iterable[str]) -> None:
    """Print the warnings of a writer."""
    for text in texts:
        warn(text)


def study_writers(found: "Study", source: str, outputs: dict[str, str | None]) -> list[Writer]:
    """The writers of `--json` and `--report`."""
    found.source = source
    return [
        (outputs["--json"], lambda path: found.write(path, "json")),
        (outputs["--report"], found.report),
    ]


def conclude(
    writers: list[Writer], show: Callable[[TextIO], None], outputs: dict[str, str | None], *ends: "Status | None"
) -> int:
    """Save the files, print the answer, and return the exit status for how the work and its solves ended."""
    from mipsolve.cli.outputs import log_stream, uninterrupted, write_each
    from mipsolve.core.result import Status

    with uninterrupted() as signals:
        saved = write_each(writers)
    show(log_stream(outputs))
    if signals or Status.INTERRUPTED in ends:
        return INTERRUPTED
    return BAD_INPUT if not saved else FAILED if Status.NUMERICAL_ERROR in ends else 0
