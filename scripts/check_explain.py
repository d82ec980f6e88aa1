"""Run `mipsolve explain` on a folder of infeasible models, and have HiGHS judge each set that it writes.

python scripts/check_explain.py FOLDER
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import highspy
import numpy as np

SECONDS = 60
SMALL = 300  # in a set of up to this many members, each is dropped in turn
LINE = "{:<18} {:>5} {:>6} {:>8}  {:<12} {:<11} {}"


def verdict(highs: Any) -> str:
    highs.clearSolver()
    highs.run()
    return str(highs.modelStatusToString(highs.getModelStatus())).lower()


def verdicts_without_each(highs: Any) -> Counter[str]:
    """Drop the sides and bounds one at a time."""
    lp, verdicts = highs.getLp(), Counter[str]()
    kinds = (highs.changeRowBounds, lp.row_lower_, lp.row_upper_), (highs.changeColBounds, lp.col_lower_, lp.col_upper_)
    for change, lowers, uppers in kinds:
        for index, limits in enumerate(zip(lowers, uppers, strict=True)):
            for loosened in {(-np.inf, limits[1]), (limits[0], np.inf)} - {limits}:
                change(index, *loosened)
                verdicts[verdict(highs)] += 1
            change(index, *limits)
    return verdicts


def check(model: Path, folder: Path) -> bool:
    output, began = folder / f"{model.name}.set.mps", time.perf_counter()
    command = [sys.executable, "-m", "mipsolve", "explain", str(model), "--output", str(output), "--json", "-"]
    done = subprocess.run([*command, "--time-limit", str(SECONDS)], capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode or not output.exists():
        print(f"{model.name:<18} no set was written: {done.stderr.strip().splitlines()[-1:]}")
        return False
    found = json.loads(done.stdout)["infeasible_set"]
    kinds = [member["kind"] for member in found["members"]]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(output))
    judged = verdict(highs)
    rest = verdicts_without_each(highs) if len(kinds) <= SMALL else Counter()
    tally = ", ".join(f"{count} {word}" for word, count in rest.most_common()).replace("optimal", "feasible")
    sizes, claim = (kinds.count("row"), kinds.count("bound")), "irreducible" if found["irreducible"] else "unfinished"
    print(LINE.format(model.name, *sizes, f"{seconds:.1f}", claim, judged, tally or "-"), flush=True)
    return judged == "infeasible" and not rest["infeasible"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--match", default="*.mps*", help="a pattern for the files' names")
    arguments = parser.parse_args()
    print(LINE.format("Model", "Rows", "Bounds", "Seconds", "mipsolve", "HiGHS", "Less one member"))
    with tempfile.TemporaryDirectory() as folder:
        passed = [check(model, Path(folder)) for model in sorted(arguments.folder.glob(arguments.match))]
    print(f"{sum(passed)} of {len(passed)} confirmed")
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
