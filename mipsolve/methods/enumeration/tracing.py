"""The classic log of an enumeration: a line of at most 80 columns for each node."""

import math

from mipsolve.core.run import Run
from mipsolve.logic.preferred import Preferred

LINE = "{:>7} {:>5} {:<18} {:>12} {:>12} {:>6} {:>3} {}"
STEP_WIDTH = 18


def name_of(run: Run, column: int) -> str:
    """A column's name, or its number in a problem without names."""
    return run.model.column_names[column] if run.model else f"column {column + 1}"


def step_text(run: Run, side: int, level: float) -> str:
    """A step as an inequality. The root has none."""
    if side < 0:
        return ""
    relation = f" <= {0.0 - level:.0f}" if side & 1 else f" >= {level:.0f}"
    return name_of(run, side >> 1)[: max(1, STEP_WIDTH - len(relation))] + relation


def note_headings(run: Run) -> None:
    """Log the headings of the columns."""
    run.note(LINE.format("NODE", "LEVEL", "STEP", "BOUND", "BEST", "LPS", "DEG", "OUTCOME"))


def note_node(run: Run, depth: int, step: str, bound: float, preferred: Preferred, ending: str) -> None:
    """Log one node."""
    values = (f"{run.sign * value + 0.0:.6g}" if math.isfinite(value) else "-" for value in (bound, run.objective))
    degree = preferred.degree if preferred.count else "-"
    run.note(LINE.format(run.counts["nodes"], depth, step, *values, run.counts["lps"], degree, ending))
