"""Write the answer to a question as JSON or as an HTML page."""

import os
from collections.abc import Callable
from typing import Any

from mipsolve.core.errors import InputError
from mipsolve.decisions.alternatives import Alternatives
from mipsolve.decisions.plans import Study
from mipsolve.decisions.repair import Repair
from mipsolve.decisions.what_if import WhatIf
from mipsolve.formats.files import write_atomically
from mipsolve.report import html
from mipsolve.report.decisions import alternatives, repair, what_if
from mipsolve.report.json import to_json

Record = Callable[[Any], dict[str, Any]]
Page = Callable[[Any], list[html.Markup]]

FORMATS = {".json": "json", ".html": "report", ".htm": "report"}
FORMS: dict[type, tuple[str, Record, Page]] = {
    Repair: ("repair", repair.record, repair.page),
    WhatIf: ("what-if", what_if.record, what_if.page),
    Alternatives: ("alternatives", alternatives.record, alternatives.page),
}


def write_as(
    found: object, form: tuple[str, Record, Page], source: str | None, path: str | os.PathLike[str], format: str | None
) -> None:
    """`form` is the command's name, and what makes the record and the page. `source` is the model's file."""
    command, record, page = form
    format = format or FORMATS.get(os.path.splitext(path)[1].lower())
    if format not in FORMATS.values():
        raise InputError(
            f"cannot tell what to write to {os.fspath(path)}: the formats are json (.json) and report (.html)"
        )
    write_atomically(
        path, to_json(record(found)) if format == "json" else html.whole_page(source or "Model", command, *page(found))
    )


def write(found: Study, path: str | os.PathLike[str], format: str | None) -> None:
    """What `Study.write` does."""
    write_as(found, FORMS[type(found)], found.source, path, format)
