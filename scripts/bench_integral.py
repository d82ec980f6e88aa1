"""Measure how early good solutions come: the primal integral (Berthold) beside HiGHS and SCIP.

The folder needs an expected.tsv with the columns file and objective. Each run is a process on one thread, timed
by the processor's clock from the end of reading, so that other work on the machine matters little. It needs POSIX.
"""

import argparse
import csv
import gzip
import json
import math
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import mean

Found = Callable[[float], None]


def prepare_mipsolve(path: str, found: Found) -> Callable[[], bool]:
    import mipsolve
    from mipsolve.events import NewSolution

    def listen(event: object) -> None:
        if isinstance(event, NewSolution):
            found(event.objective)

    model = mipsolve.read(path)
    return lambda: mipsolve.solve(model, threads=1, listener=listen).status == "optimal"


def prepare_highs(path: str, found: Found) -> Callable[[], bool]:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(path)
    highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.objective_function_value))

    def solve() -> bool:
        highs.run()
        return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    return solve


def prepare_scip(path: str, found: Found) -> Callable[[], bool]:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(path)
    scip.setParam("limits/gap", 1e-4)
    scip.attachEventHandlerCallback(
        lambda model, _: found(model.getSolObjVal(model.getBestSol())), [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND]
    )

    def solve() -> bool:
        scip.optimize()
        return scip.getStatus() in ("optimal", "gaplimit")

    return solve


SOLVERS = {"mipsolve": prepare_mipsolve, "highs": prepare_highs, "scip": prepare_scip}


def trace(solver: str, path: str, limit: float) -> None:
    """Print the time and the value of each solution, and last the time and `null` if it is proved optimal."""

    def found(objective: float | None) -> None:
        print(json.dumps([time.process_time() - start, objective]), flush=True)

    solve, start = SOLVERS[solver](path, found), time.process_time()
    signal.setitimer(signal.ITIMER_PROF, limit)  # this ends the process, whatever the solver is doing
    if solve():
        found(None)


def run(solver: str, path: Path, limit: float) -> list[tuple[float, float | None]]:
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, path.name.removesuffix(".gz"))
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        command = [sys.executable, __file__, "--trace", solver, str(plain), str(limit)]
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode > 0:
        sys.exit(f"{solver} could not run: {done.stderr.strip()}")
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("[")]


def gap_and_integral(solutions: list[tuple[float, float | None]], best: float, limit: float) -> tuple[float, float]:
    """The primal gap at the end, and its mean over the time allowed. It is 1 until there is a solution."""
    gap, since, area = 1.0, 0.0, 0.0
    for seconds, objective in solutions:
        if objective is not None and seconds < limit:
            area, since = area + gap * (seconds - since), seconds
            gap = 1.0 if objective * best < 0 else abs(objective - best) / max(abs(objective), abs(best), 1e-4)
    return gap, (area + gap * (limit - since)) / limit


def main() -> None:
    if sys.argv[1:2] == ["--trace"]:
        return trace(sys.argv[2], sys.argv[3], float(sys.argv[4]))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solvers", default=",".join(SOLVERS), help="comma-separated")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--record", type=Path, help="append each run's solutions, as a JSON line")
    args = parser.parse_args()
    with open(args.folder / "expected.tsv", encoding="utf-8") as table:
        cases = [
            case for case in csv.DictReader(table, delimiter="\t") if math.isfinite(float(case["objective"] or "inf"))
        ]
    for solver in args.solvers.split(","):
        scores = []
        for case in cases:
            solutions = run(solver, args.folder / case["file"], args.time_limit)
            scores.append(gap_and_integral(solutions, float(case["objective"]), args.time_limit))
            print(f"{solver:9} {case['file']:40} gap {scores[-1][0]:6.1%}  integral {scores[-1][1]:6.1%}", flush=True)
            if args.record:
                with open(args.record, "a", encoding="utf-8") as record:
                    print(json.dumps({"solver": solver, "file": case["file"], "solutions": solutions}), file=record)
        gaps, integrals = zip(*scores, strict=True)
        print(f"{solver}: {len(cases)} models, mean gap {mean(gaps):.1%}, mean integral {mean(integrals):.1%}")
    return None


if __name__ == "__main__":
    main()
