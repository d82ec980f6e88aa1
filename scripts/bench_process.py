"""Time the command as a whole process: each example with a cold cache, the compile, and each example after it."""

import os
import sys
import tempfile
from pathlib import Path

from bench_solvers import measure

EXAMPLES = sorted((Path(__file__).resolve().parent.parent / "instances").glob("*.lp"))
COMMAND = [sys.executable, "-m", "mipsolve"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MIPSOLVE_CACHE"] = folder
        first = [measure([*COMMAND, str(model)], 600)[1] for model in EXAMPLES]
        _, seconds, megabytes = measure([*COMMAND, "compile"], 1200)
        print(f"cold compile: {seconds:.1f} s, {megabytes:.0f} MB")
        print(f"{'example':28} {'first run':>9} {'compiled':>9}")
        for model, cold in zip(EXAMPLES, first, strict=True):
            warm = sorted(measure([*COMMAND, str(model)], 600)[1] for _ in range(3))[1]
            print(f"{model.name:28} {cold:9.2f} {warm:9.2f}")


if __name__ == "__main__":
    main()
