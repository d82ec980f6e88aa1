"""Answer an NL file with a SOL file, as AMPL, JuMP and Pyomo expect of a solver."""

import os
import re
from collections.abc import Iterable
from typing import Any

from mipsolve import __version__, api
from mipsolve.core.errors import InputError
from mipsolve.core.result import Result
from mipsolve.formats.files import check_writable
from mipsolve.formats.nl.reader import read_nl
from mipsolve.formats.nl.sol import write_sol
from mipsolve.incremental.solver import Solver
from mipsolve.integrations.settings import as_keywords, from_text

OPTIONS_VARIABLE = "mipsolve_options"
PROTOCOL_OPTIONS = {  # whole numbers, each with its default and its meaning
    "objno": (1, "the objective to optimise, from 1; 0 for none"),
    "multiobj": (0, "1 optimises all objectives, by the suffixes objpriority, objweight, objabstol and objreltol"),
    "warmstart": (1, "0 ignores the initial values and the basis"),
    "binary_sol": (0, "1 writes STUB.sol in binary"),
    "wantsol": (1, "accepted and unused: STUB.sol is always written"),
}
_PHRASE = re.compile(r"""([^\s=]+)\s*=?\s*("[^"]*"|'[^']*'|[^\s=]+(?![^\s=]|\s*=))?""")


def parse_options(texts: Iterable[str]) -> dict[str, str]:
    """Phrases such as `gap=0`, `gap 0` and `log_file="my run.log"`. Of two for one name the later holds."""
    found: dict[str, str] = {}
    for name, value in _PHRASE.findall(" ".join(texts)):
        if not value:
            raise InputError(f"the option {name} needs a value, as in {name}=1")
        found.pop(name, None)
        found[name] = value[1:-1] if value[0] == value[-1] in "\"'" else value
    return found


def solve_stub(stub: api.FilePath, **options: Any) -> Result:
    """Read STUB.nl and write STUB.sol. The options are those of `mipsolve.solve`, and `PROTOCOL_OPTIONS`."""
    base = os.fspath(stub)
    base = base if os.path.isfile(f"{base}.nl") else base.removesuffix(".nl")
    own = {name: _whole(name, options.pop(name, default)) for name, (default, _) in PROTOCOL_OPTIONS.items()}
    keywords = as_keywords(options)
    api.Query.of(**keywords)  # refuses a bad option before a long read
    found = read_nl(f"{base}.nl", None if own["multiobj"] else own["objno"])
    check_writable(f"{base}.sol")
    keywords.setdefault("priorities", found.priorities or None)
    if own["warmstart"] and not found.model.is_continuous:
        keywords.setdefault("start", found.start or None)
    if own["warmstart"] and found.basis and found.model.is_continuous:
        solver = Solver(found.model)
        solver.set_basis(found.basis)
        result = solver.solve(**keywords)
    else:
        result = api.solve(found.model, **keywords)
    objective = 0 if own["multiobj"] else max(own["objno"] - 1, 0)
    model = result.model or found.model
    write_sol(f"{base}.sol", found.header, model, result, message(result), objective, bool(own["binary_sol"]))
    return result


def message(result: Result) -> str:
    """What AMPL shows after a solve, and keeps as `solve_message`."""
    facts = [f"mipsolve {__version__}: {result.status.replace('_', ' ')}"]
    if result.objective is not None:
        facts.append(f"objective {result.objective:.15g}")
    if result.bound is not None and result.gap != 0:
        facts.append(f"bound {result.bound:.15g}")
    work = f"{result.counts.get('iterations', 0)} simplex iterations, {result.counts.get('nodes', 0)} branching nodes"
    return "\n".join(["; ".join(facts), work, *(f"warning: {text}" for text in result.warnings)])


def _whole(name: str, value: Any) -> int:
    if not isinstance(number := from_text(str(value)), int):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(number)
