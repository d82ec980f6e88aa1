"""Solve seeded random models under varied options, and put each answer before an independent judge."""

import argparse
import contextlib
import multiprocessing
import os
import sys
import time
from pathlib import Path
from typing import Any

from judging import FAMILIES, random_model
from judging.awkward import AWKWARD, awkward_model
from judging.haste import in_haste, is_hasty
from judging.structured import STRUCTURED, structured_model
from judging.trial import awkward_fault, awkward_options, fault_of, varied_options

from mipsolve.core.model import Model

ALL_FAMILIES = [*FAMILIES, *AWKWARD, *STRUCTURED]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="how many models (default: %(default)s)")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--family", choices=ALL_FAMILIES, help="only this family (default: each in turn)")
    parser.add_argument("--awkward", action="store_true", help="only the families with awkward numbers")
    parser.add_argument("--large", action="store_const", const=True, help="only models large enough for a real search")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write each failing model there as MPS")
    arguments = parser.parse_args()
    if arguments.count < 1 or arguments.jobs < 1 or arguments.first < 0:
        parser.error("--count and --jobs must be at least 1, and --first at least 0")
    return arguments


def family_of(seed: int, arguments: argparse.Namespace) -> str:
    families = list(AWKWARD) if arguments.awkward else ALL_FAMILIES
    return arguments.family or families[seed % len(families)]


def model_of(seed: int, family: str, large: bool | None) -> Model:
    if family in STRUCTURED:
        return structured_model(seed, family)
    return awkward_model(seed, family, large=large)[0] if family in AWKWARD else random_model(seed, family, large=large)


def report(seed: int, fault: str, arguments: argparse.Namespace) -> None:
    family = family_of(seed, arguments)
    model = model_of(seed, family, arguments.large)
    options = awkward_options(seed, family) if family in AWKWARD else varied_options(seed)
    switches = "".join(f" --no-{part}" for part in ("presolve", "cuts", "heuristics") if not getattr(options, part))
    switches += f" --lp {options.lp} --threads {options.threads}"
    switches += "".join(f" --without {part}" for part in sorted(options.without))
    switches += ", in haste" * is_hasty(seed)
    choice = f" --family {family}" + (" --large" if arguments.large else "")
    print(
        f"{model.name} ({model.rows} x {model.columns}): {fault}\n"
        f"  options: --gap 0 --seed {seed} --branching {options.branching} --penalties {options.penalties}{switches}\n"
        f"  rerun:   python scripts/soak.py --first {seed} --count 1{choice}",
        flush=True,
    )
    if arguments.save:
        from mipsolve.formats import write_model

        arguments.save.mkdir(parents=True, exist_ok=True)
        write_model(model, arguments.save / f"{model.name}.mps")


def work(seeds: range, arguments: argparse.Namespace, current: Any, failures: Any) -> None:
    from mipsolve.methods.default import solve

    os.environ["MIPSOLVE_STRICT"] = "1"  # an exception in a heuristic or a separator is a failure

    for seed in seeds:
        current.value = seed
        family = family_of(seed, arguments)
        with in_haste() if is_hasty(seed) else contextlib.nullcontext():
            if family in AWKWARD:
                fault = awkward_fault(solve, seed, family, arguments.large)
            else:
                fault = fault_of(solve, model_of(seed, family, arguments.large), varied_options(seed))
        if fault:
            report(seed, fault, arguments)
            failures.value += 1


class Job:
    """A share of the seeds in a child process, so that a crash in compiled code names its seed and the rest go on."""

    def __init__(self, seeds: range, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.current, self.failures = multiprocessing.RawValue("q"), multiprocessing.RawValue("q")
        self.start(seeds)

    def start(self, seeds: range) -> None:
        self.seeds, self.current.value = seeds, -1
        self.process = multiprocessing.Process(target=work, args=(seeds, self.arguments, self.current, self.failures))
        self.process.start()

    def finish(self) -> int:
        """Wait, and return the number of failures."""
        self.process.join()
        while self.process.exitcode:
            seed = self.current.value
            if seed < 0:
                sys.exit("a worker could not start")
            report(seed, f"the process ended with status {self.process.exitcode}", self.arguments)
            self.failures.value += 1
            self.start(self.seeds[self.seeds.index(seed) + 1 :])
            self.process.join()
        return int(self.failures.value)


def main() -> int:
    arguments, start = parse_arguments(), time.perf_counter()
    seeds = range(arguments.first, arguments.first + arguments.count)
    jobs = [Job(seeds[job :: arguments.jobs], arguments) for job in range(arguments.jobs)]
    failures = sum(job.finish() for job in jobs)
    print(f"{arguments.count} models, {failures} failed, {time.perf_counter() - start:.0f} s")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
