"""Write a result as any of the command's files. The methods of `Result` lead here."""

import os
from pathlib import Path

from mipsolve import events, solver
from mipsolve.api.saving import RestartWriter, write_solutions
from mipsolve.core.errors import InputError
from mipsolve.core.options import Options
from mipsolve.core.result import Result
from mipsolve.extended import solve as extended
from mipsolve.formats.basis_file import write_basis
from mipsolve.formats.files import check_writable, write_atomically
from mipsolve.formats.solutions.files import misleading_name
from mipsolve.formats.source import FilePath
from mipsolve.report.json import result_record, to_json

SUFFIXES = {".json": "json", ".html": "report", ".htm": "report", ".csv": "tables", ".xlsx": "tables"}
SUFFIXES |= {".bas": "basis", ".pen": "penalties"}


def write(result: Result, path: FilePath, format: str | None = None) -> list[str]:
    """See `Result.write`."""
    path = os.fspath(path)
    format = format or SUFFIXES.get(Path(path.lower().removesuffix(".gz")).suffix, "solution")
    if format == "solution":
        return write_solutions(result, path) or misleading_name(path)
    if format == "json":
        write_atomically(
            path, to_json(result_record(result, with_pool=bool(result.options and result.options.pool > 1)))
        )
    elif format == "report":
        from mipsolve.report.history import History
        from mipsolve.report.page import render_page

        write_atomically(path, render_page(result, result.history or History(result.model), result.source or ""))
    elif format == "tables":
        from mipsolve.report.tables import write_tables

        write_tables(result, path)
    elif format in ("basis", "penalties"):
        return _write_restart_file(result, path, format == "basis")
    else:
        raise InputError(f"the format must be solution, {', '.join(dict.fromkeys(SUFFIXES.values()))}, not {format!r}")
    return []


def _write_restart_file(result: Result, path: str, is_basis: bool) -> list[str]:
    """Both files speak of the relaxation as read, which a search does not keep. So it is solved now."""
    if result.model is None:
        raise InputError("this result has no model, so it has no basis or cards")
    if is_basis and result.basis and result.model.is_continuous:
        write_basis(path, result.model, result.basis)
        return []
    check_writable(path)
    warnings: list[str] = []
    failures: list[str] = []
    writer = RestartWriter(path if is_basis else None, None if is_basis else path, warnings.append, failures.append)

    def until_written(event: events.Event) -> bool:
        writer(event)
        return isinstance(event, events.RestartPoint) and event.cards is not None

    extended.solve(result.model, Options(), until_written, solver.Hints(restart_points=True))
    if not writer.finish(result):
        raise InputError(failures[-1])
    return warnings
