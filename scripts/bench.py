"""Time mipsolve on a folder of models beside the other solvers that are installed.

Every run is a process of its own on one thread. A model left unsolved counts as the time limit.
"""

from __future__ import annotations

import argparse
import csv
import fnmatch
import gzip
import json
import math
import shlex
import shutil
import tempfile
from dataclasses import asdict
from pathlib import Path

from bench_solvers import PEERS, Run, installed, run


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--match", default="*", help="comma-separated file patterns")
    parser.add_argument("--quick", action="store_true", help="only the models that expected.tsv marks as quick")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--shift", type=float, default=1, help="of the geometric mean, in seconds")
    parser.add_argument("--solvers", default=",".join(["mipsolve", *filter(installed, PEERS)]))
    parser.add_argument("--variant", action="append", default=[], help="also run mipsolve with these options")
    parser.add_argument("--keep", type=Path, help="a file of runs: those in it are reused, new ones are added")
    return parser.parse_args()


def list_models(arguments: argparse.Namespace) -> list[Path]:
    models = sorted(p for p in arguments.folder.iterdir() if {".mps", ".lp"} & set(p.suffixes))
    models = [p for p in models if any(fnmatch.fnmatch(p.name, pattern) for pattern in arguments.match.split(","))]
    if arguments.quick:
        with open(arguments.folder / "expected.tsv", encoding="utf-8") as table:
            quick = {case["file"] for case in csv.DictReader(table, delimiter="\t") if case.get("quick") == "yes"}
        models = [p for p in models if p.name in quick]
    return models


def run_unpacked(solver: str, model: Path, limit: float) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        if model.suffix == ".gz":
            path = Path(folder, model.stem)
            path.write_bytes(gzip.decompress(model.read_bytes()))
        else:
            path = Path(shutil.copy(model, folder))
        name, *options = shlex.split(solver)
        return run(name, path, limit, options)


def shifted_mean(values: list[float], shift: float) -> float:
    return math.exp(sum(math.log(value + shift) for value in values) / len(values)) - shift


def print_summary(runs: dict[str, list[Run]], limit: float, shift: float) -> None:
    width = max(map(len, runs))
    print(f"\n{'':{width}} {'solved':>7} {'seconds':>8} {'ratio':>6} {'pivots':>9} {'nodes':>8} {'peak MB':>8}")
    first = None
    for solver, results in runs.items():
        mean = shifted_mean([min(r.seconds, limit) if r.solved else limit for r in results], shift)
        first = first or mean
        pivots = shifted_mean([max(r.pivots or 0, 0) for r in results], 100)
        nodes = shifted_mean([r.nodes or 0 for r in results], 10)
        solved = f"{sum(r.solved for r in results)}/{len(results)}"
        peak = max(r.megabytes for r in results)
        print(f"{solver:{width}} {solved:>7} {mean:8.3f} {mean / first:6.2f} {pivots:9.0f} {nodes:8.0f} {peak:8.0f}")


def main() -> None:
    arguments = parse_arguments()
    solvers = arguments.solvers.split(",") + [f"mipsolve {options}" for options in arguments.variant]
    kept = {}
    if arguments.keep and arguments.keep.exists():
        kept = {tuple(entry["key"]): Run(**entry["run"]) for entry in map(json.loads, arguments.keep.open())}
    runs: dict[str, list[Run]] = {solver: [] for solver in solvers}
    models = list_models(arguments)
    if not models:
        raise SystemExit(f"no model in {arguments.folder} matches")
    print(f"{'model':24} {'seconds':>8}  {'objective':>15} {'pivots':>9} {'nodes':>8} {'MB':>5}  solver (* unsolved)")
    for model in models:
        for solver in solvers:
            key = (model.name, solver, arguments.time_limit)
            result = kept.get(key) or run_unpacked(solver, model, arguments.time_limit)
            if arguments.keep and key not in kept:
                with arguments.keep.open("a") as file:
                    print(json.dumps({"key": key, "run": asdict(result)}), file=file)
            runs[solver].append(result)
            objective = "-" if result.objective is None else f"{result.objective:.9g}"
            print(
                f"{model.name[:24]:24} {result.seconds:8.3f}{' ' if result.solved else '*'} {objective:>15} "
                f"{result.pivots or 0:9} {result.nodes or 0:8} {result.megabytes:5.0f}  {solver}",
                flush=True,
            )
    print_summary(runs, arguments.time_limit, arguments.shift)


if __name__ == "__main__":
    main()
