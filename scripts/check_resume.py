"""Check checkpoints on real models: what a stop at half the nodes costs, and that a kill at any moment is safe."""

import argparse
import math
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mipsolve

MOST_NODES = 1.15  # times those of an unbroken run


def same_optimum(result: mipsolve.Result, unbroken: mipsolve.Result) -> bool:
    if result.objective is None or unbroken.objective is None:
        return False
    return result.status == "optimal" and math.isclose(result.objective, unbroken.objective, rel_tol=1e-4, abs_tol=1e-6)


def stop_halfway(path: Path, unbroken: mipsolve.Result, folder: Path) -> bool:
    nodes, saved = unbroken.counts["nodes"], folder / "half.ckpt"
    mipsolve.solve(path, threads=1, node_limit=nodes // 2, checkpoint=saved)
    resumed = mipsolve.solve(path, threads=1, resume=saved)
    ratio, right = resumed.counts["nodes"] / nodes, same_optimum(resumed, unbroken)
    print(
        f"{path.name:20} {nodes:9,} nodes unbroken, {resumed.counts['nodes']:9,} resumed ({ratio:.2f});"
        f" {saved.stat().st_size / 2**20:.1f} MB; {'same optimum' if right else 'WRONG'}",
        flush=True,
    )
    return right and ratio <= MOST_NODES


def kill_at_random(path: Path, unbroken: mipsolve.Result, folder: Path, kills: int) -> bool:
    """Checkpoints are written without a pause, and every other kill waits for a write to begin."""
    chance, right, during_write = random.Random(0), 0, 0
    for trial in range(kills):
        saved = Path(tempfile.mkdtemp(dir=folder), "killed.ckpt")
        options = ["--checkpoint", str(saved), "--checkpoint-interval", "0", "--threads", "1", "--log", "none"]
        process = subprocess.Popen([sys.executable, "-m", "mipsolve", str(path), *options])
        while not saved.exists() and process.poll() is None:
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.8 * unbroken.seconds["solve"]))
        while trial % 2 and process.poll() is None and len(list(saved.parent.iterdir())) < 2:
            pass
        process.kill()
        process.wait()
        during_write += len(list(saved.parent.iterdir())) > 1
        right += same_optimum(mipsolve.solve(path, threads=1, resume=saved), unbroken)
    print(f"{path.name:20} {right} of {kills} kills resumed to the optimum; {during_write} fell within a write")
    return right == kills


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--kills", type=int, default=20, help="on the first model (default: %(default)s)")
    arguments = parser.parse_args()
    runs = {path: mipsolve.solve(path, threads=1) for path in arguments.models}
    with tempfile.TemporaryDirectory() as folder:
        passed = [stop_halfway(path, unbroken, Path(folder)) for path, unbroken in runs.items()]
        passed.append(kill_at_random(*next(iter(runs.items())), Path(folder), arguments.kills))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
