"""Certify the models in a folder, verify each certificate, and compare the cost with an ordinary solve.

Times are processor seconds on one thread, reading included and compiling left out. The limit is in seconds of the
clock. The exit status is 1 if a certificate is refused or disagrees with the folder's expected.tsv.
"""

import argparse
import csv
import math
import statistics
import sys
import tempfile
import time
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import mipsolve
from mipsolve.certificate.verify.sections import verify
from mipsolve.certificate.verify.words import Refusal
from mipsolve.formats import read_input
from mipsolve.jit import runtime
from mipsolve.jit.sources import import_kernel_modules

AGREEMENT = 1e-6  # published optima have few digits
SHIFT = 0.1  # seconds, added to each time before their geometric mean is taken


@dataclass
class Record:
    model: str
    outcome: str  # certified, a limit, not-covered, REFUSED or DISAGREES
    seconds: float = math.nan
    ordinary: float = math.nan
    verifying: float = math.nan
    nodes: int = 0
    megabytes: float = math.nan


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--models", default="", help="comma-separated names without suffixes; default: all")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--no-verify", action="store_true")
    parser.add_argument("--csv", type=Path, help="write the table here too")
    return parser.parse_args()


def agrees(result: mipsolve.Result, expected: dict[str, str]) -> bool:
    if expected["status"] == "feasible":  # only a best known value
        return result.objective is not None
    if result.objective is None or result.status != expected["status"]:
        return result.status == expected["status"]
    return math.isclose(result.objective, float(expected["objective"]), rel_tol=AGREEMENT, abs_tol=AGREEMENT)


def measure(path: Path, expected: dict[str, str], arguments: argparse.Namespace, proof: Path) -> Record:
    name, start = path.name.split(".")[0], time.process_time()
    try:
        result = mipsolve.solve(path, certificate=proof, time_limit=arguments.time_limit, threads=1)
    except mipsolve.InputError:
        return Record(name, "not-covered")
    record = Record(name, str(result.status), time.process_time() - start, nodes=result.counts["nodes"])
    if result.status not in ("optimal", "infeasible"):
        return record
    record.outcome = "certified" if agrees(result, expected) else "DISAGREES"
    record.megabytes, start = proof.stat().st_size / 1e6, time.process_time()
    mipsolve.solve(path, time_limit=arguments.time_limit, threads=1)
    record.ordinary, start = time.process_time() - start, time.process_time()
    if not arguments.no_verify:
        try:
            verify(proof, read_input(path, exact=True).model)
        except Refusal as fault:
            print(fault)
            record.outcome = "REFUSED"
        record.verifying = time.process_time() - start
    return record


def print_summary(records: list[Record]) -> None:
    done = [record for record in records if record.outcome == "certified"]
    print(f"\nCertified {len(done)} of {len(records)}. Over those:")
    for name in ("seconds", "ordinary", "verifying", "megabytes") if done else ():
        values = [getattr(record, name) for record in done]
        mean = math.exp(statistics.fmean(math.log(value + SHIFT) for value in values)) - SHIFT
        print(f"{name:10} median {statistics.median(values):7.2f}  shifted mean {mean:7.2f}  most {max(values):7.2f}")


def main() -> int:
    arguments = parse_arguments()
    with open(arguments.folder / "expected.tsv", encoding="utf-8") as table:
        cases = {case["file"].split(".")[0]: case for case in csv.DictReader(table, delimiter="\t")}
    names = arguments.models.split(",") if arguments.models else list(cases)
    if unknown := set(names) - cases.keys():
        sys.exit(f"not in expected.tsv: {', '.join(sorted(unknown))}")
    import_kernel_modules()
    runtime.compile_missing()
    heading, records = [field.name for field in fields(Record)], []
    print(f"{heading[0]:30}", *(f"{word:>11}" for word in heading[1:]))
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            record = measure(arguments.folder / cases[name]["file"], cases[name], arguments, Path(folder, "c.vipr.gz"))
            cells = (f"{cell:11.2f}" if isinstance(cell, float) else f"{cell:>11}" for cell in astuple(record)[1:])
            print(f"{name:30}", *cells, flush=True)
            records.append(record)
    print_summary(records)
    if arguments.csv:
        with open(arguments.csv, "w", newline="", encoding="utf-8") as table:
            csv.writer(table).writerows([heading, *map(astuple, records)])
    return int(any(record.outcome.isupper() for record in records))


if __name__ == "__main__":
    sys.exit(main())
