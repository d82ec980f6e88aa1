"""Run one solver on one model in a process of its own, for scripts/bench.py."""

from __future__ import annotations

import importlib.util
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

GAP = 1e-4
VERDICTS = ("optimal", "infeasible", "unbounded")
PEERS = ("highs", "scip", "cbc", "glpk")


@dataclass
class Run:
    seconds: float
    solved: bool
    objective: float | None = None
    pivots: int | None = None
    nodes: int | None = None
    megabytes: float = 0.0


def installed(peer: str) -> bool:
    if peer in ("highs", "scip"):
        return importlib.util.find_spec({"highs": "highspy", "scip": "pyscipopt"}[peer]) is not None
    return shutil.which({"cbc": "cbc", "glpk": "glpsol"}[peer]) is not None


def measure(command: list[str], timeout: float) -> tuple[str, float, float]:
    """Return the output, wall seconds and peak megabytes of a command."""
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        watchdog = threading.Timer(timeout, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        watchdog.cancel()
        output.seek(0)
        return output.read(), seconds, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def run(solver: str, path: Path, limit: float, options: list[str]) -> Run:
    if solver == "cbc":
        return _run_cbc(path, limit)
    if solver == "glpk":
        return _run_glpk(path, limit)
    if solver in PEERS:
        output, _, megabytes = measure([sys.executable, __file__, solver, str(path), str(limit)], limit + 60)
        fields = json.loads(output.splitlines()[-1]) if output.strip() else {"seconds": limit, "solved": False}
        return Run(**fields, megabytes=megabytes)
    command = [sys.executable, "-m", "mipsolve", str(path), "--json", "-", "--log", "none", "--threads", "1"]
    output, _, megabytes = measure([*command, "--time-limit", str(limit), *options], limit + 300)
    if not output.strip():
        return Run(limit, False, megabytes=megabytes)
    result = json.loads(output)
    seconds, solved = result["seconds"]["solve"], result["status"] in VERDICTS
    return Run(seconds, solved, result["objective"], result["iterations"], result["nodes"], megabytes)


def _last_number(pattern: str, output: str) -> float | None:
    found = re.findall(pattern, output, re.MULTILINE)
    return float(found[-1]) if found else None


def _last_count(pattern: str, output: str) -> int:
    return int(_last_number(pattern, output) or 0)


def _run_cbc(path: Path, limit: float) -> Run:
    output, seconds, megabytes = measure(
        ["cbc", str(path), "-sec", str(limit), "-ratio", str(GAP), "-solve"], limit + 5
    )
    solved = bool(re.search("Optimal solution found|Optimal objective|proven infeasible|Problem is infeasible", output))
    objective = _last_number(r"(?:Objective value:|Optimal objective)\s+(\S+)", output)
    pivots = _last_count(r"Total iterations:\s+(\d+)", output) or _last_count(r"- (\d+) iterations", output)
    return Run(seconds, solved, objective, pivots, _last_count(r"Enumerated nodes:\s+(\d+)", output), megabytes)


def _run_glpk(path: Path, limit: float) -> Run:
    # glpsol must be told whether a file is fixed or free MPS, so HiGHS rewrites it as free.
    plain = path.with_name("glpk.mps")
    subprocess.run([sys.executable, __file__, "rewrite", str(path), str(plain)], check=True)
    command = ["glpsol", "--freemps", str(plain), "--tmlim", str(math.ceil(limit)), "--mipgap", str(GAP)]
    output, seconds, megabytes = measure(command, limit + 5)
    solved = bool(re.search(r"(?s)INTEGER OPTIMAL|GAP TOLERANCE|HAS NO|\A(?!.*Integer Optimizer).*OPTIMAL", output))
    objective = _last_number(r"(?:mip|obj) =\s+(-?\d\S*)", output)
    pivots, nodes = _last_count(r"^[+* ]\s*(\d+):", output), _last_count(r"; (\d+)\)$", output)
    return Run(seconds, solved, objective, pivots, nodes, megabytes)


def _in_process(task: str, path: str, argument: str) -> dict[str, object] | None:
    if task == "scip":
        import pyscipopt

        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(path)
        scip.setParams({"limits/time": float(argument), "limits/gap": GAP})
        start = time.perf_counter()
        scip.optimize()
        return {
            "seconds": time.perf_counter() - start,
            "solved": scip.getStatus() in (*VERDICTS, "gaplimit"),
            "objective": scip.getObjVal() if scip.getNSols() else None,
            "pivots": scip.getNLPIterations(),
            "nodes": scip.getNTotalNodes(),
        }
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(path)
    if task == "rewrite":
        highs.writeModel(argument)
        return None
    highs.setOptionValue("time_limit", float(argument))
    start = time.perf_counter()
    highs.run()
    info = highs.getInfo()
    return {
        "seconds": time.perf_counter() - start,
        "solved": highs.modelStatusToString(highs.getModelStatus()).lower() in VERDICTS,
        "objective": info.objective_function_value if info.primal_solution_status == 2 else None,
        "pivots": info.simplex_iteration_count,
        "nodes": max(info.mip_node_count, 0),
    }


if __name__ == "__main__":
    if answer := _in_process(*sys.argv[1:]):
        print(json.dumps(answer))
