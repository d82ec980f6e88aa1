"""Time flux variability analysis through COBRApy, with mipsolve and with GLPK. It needs `pip install cobra`."""

import argparse
import time
from typing import Any

import cobra  # type: ignore[import-not-found,import-untyped,unused-ignore]

from mipsolve.integrations import optlang


def timed(model: Any, solver: Any, step: int, fraction: float) -> tuple[float, Any]:
    """The processor time, which includes the first solve, and the range of each flux."""
    model = model.copy()
    model.solver = solver
    began = time.process_time()
    ranges = cobra.flux_analysis.flux_variability_analysis(
        model, model.reactions[::step], fraction_of_optimum=fraction, processes=1
    )
    return time.process_time() - began, ranges


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="iJO1366", help="one that comes with COBRApy")
    parser.add_argument("--step", type=int, default=1, help="take only every so many reactions")
    parser.add_argument("--fraction", type=float, default=1.0, help="of the best growth, which must be kept")
    arguments = parser.parse_args()
    timed(cobra.io.load_model("textbook"), optlang, 10, 1.0)  # loads the kernels
    model = cobra.io.load_model(arguments.model)
    (ours, found), (theirs, expected) = (
        timed(model, each, arguments.step, arguments.fraction) for each in (optlang, "glpk")
    )
    times = f"mipsolve {ours:.2f} s, GLPK {theirs:.2f} s, ratio {ours / theirs:.2f}"
    print(f"{arguments.model}, {2 * len(found)} solves: {times}")
    print(f"The ranges differ by at most {(found - expected).abs().to_numpy().max():.1e}")


if __name__ == "__main__":
    main()
