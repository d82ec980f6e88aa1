"""The solver configuration by which MiniZinc finds us."""

import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

from mipsolve import __version__
from mipsolve.formats.files import reporting, write_atomically

FLAGS = [  # each with its description, type and default
    ("--gap", "Relative gap at which to stop", "float", "0"),
    ("--absolute-gap", "Absolute gap at which to stop", "float", "0"),
    ("--cutoff", "Only solutions at least as good count", "float", ""),
    ("--target", "Stop at a solution at least as good", "float", ""),
    ("--solution-limit", "Stop at this many improving solutions", "int", ""),
    ("--node-limit", "Stop after this many nodes", "int", ""),
    ("--stall-limit", "Stop after this many seconds without a better solution", "float", ""),
    ("--work-limit", "A limit that repeats, in units of roughly a second", "float", ""),
    ("--feasibility-tolerance", "By how much a constraint may be broken", "float", "1e-6"),
    ("--integrality-tolerance", "How far an integer may be from a whole number", "float", "1e-6"),
    ("--emphasis", "What the search favours", "opt:balanced:solutions:proof", "balanced"),
    ("--options", "A TOML file of options", "string", ""),
]


def configuration() -> dict[str, Any]:
    """MiniZinc prefers FlatZinc. By NL it would pass no time limit, and drop the solution of a stopped run."""
    return {
        "id": "org.mipsolve.mipsolve",
        "name": "mipsolve",
        "description": "A mixed-integer linear solver",
        "version": __version__,
        "executable": shutil.which("mipsolve", path=sysconfig.get_path("scripts"))
        or [sys.executable, "-m", "mipsolve"],
        "mznlib": "-Glinear",
        "tags": ["mip", "float", "int"],
        "supportsFzn": True,
        "supportsNL": True,
        "needsSolns2Out": True,
        "needsMznExecutable": True,  # for the flag that comes with it, by which the command knows its caller
        "stdFlags": ["-f", "-i", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": FLAGS,
    }


def install(folder: str | os.PathLike[str] | None = None) -> Path:
    """Write the configuration, by default where MiniZinc looks for the user's solvers. Return its path."""
    if folder is None:
        appdata = os.environ.get("APPDATA") if sys.platform == "win32" else None
        folder = Path(appdata, "MiniZinc", "solvers") if appdata else Path.home() / ".minizinc" / "solvers"
    with reporting(path := Path(folder, "mipsolve.msc")):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, json.dumps(configuration(), indent=2) + "\n")
    return path
