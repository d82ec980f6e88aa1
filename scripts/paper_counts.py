"""Print each method's counts on the papers' examples beside the published ones, as the table of docs/methods.md."""

import argparse
from pathlib import Path
from typing import Any

import mipsolve

INSTANCES = Path(__file__).resolve().parent.parent / "instances"
WORDS = {
    "iterations": "pivots",
    "lps": "LPs",
    "optimality_cuts": "optimality cuts",
    "feasibility_cuts": "feasibility cuts",
}
ENUMERATION, STOPS = ("lps", "iterations", "nodes"), ("stops", "problems", "iterations")
BENDERS = ("rounds", "optimality_cuts", "feasibility_cuts")
PLAIN: dict[str, Any] = {"presolve": False, "cuts": False, "heuristics": False}

# Model, method, further options with their description, the counts to show, and the paper's.
Case = tuple[str, str, dict[str, Any], str, tuple[str, ...], str]
EXAMPLES: list[Case] = [
    ("manne", "mipba", {}, "", ("free_solves", "forced_solves"), ""),
    ("bouvier6x12", "enumerate", {}, "", ENUMERATION, "2 LPs, 36 pivots"),
    (
        "bouvier6x12",
        "enumerate",
        {"cuts": False, "without": ["enumeration/probing"]},
        "no cuts or probing",
        ENUMERATION,
        "11 LPs, 57 pivots",
    ),
    ("bouvier6x12", "enumerate", {"without": ["enumeration/lp"]}, "probing alone", ENUMERATION, "0 LPs, 3 nodes"),
    ("knapsack74", "enumerate", {}, "", ENUMERATION, "2 LPs"),
    ("thompson", "stopped", {}, "", STOPS, "8 stops"),
    ("thompson", "stopped", {"special_cuts": False}, "no special cuts", STOPS, "12 stops, by Thompson's own method"),
    ("manne", "benders", {}, "", BENDERS, ""),
    ("plantgap23x30", "benders", {}, "", BENDERS, ""),
    ("plantgap23x30", "dual-ascent", {}, "", ("nodes",), ""),
    ("plantgap23x30", "branch", {}, "", ("nodes",), "closed by one facet"),
]
PETERSEN: list[Case] = [
    (
        "petersen[1-7]",
        "branch",
        PLAIN | {"branching": "penalty"},
        "Tomlin's rule",
        ("branches", "iterations"),
        "211 branches, 1,895 pivots",
    ),
    (
        "petersen[1-7]",
        "branch",
        PLAIN | {"branching": "cost"},
        "Wei and Hu's rule",
        ("branches", "iterations"),
        "272 branches, 1,382 pivots",
    ),
    ("petersen4", "enumerate", {}, "", ENUMERATION, "5 LPs, 83 pivots"),
    ("petersen5", "enumerate", {}, "", ENUMERATION, "21 LPs, 295 pivots"),
    ("petersen6", "enumerate", {}, "", ENUMERATION, "35 LPs, 811 pivots"),
    ("petersen7", "enumerate", {}, "", ENUMERATION, "106 LPs, 2,329 pivots"),
]


def print_rows(folder: Path, cases: list[Case]) -> None:
    for pattern, method, options, remark, names, paper in cases:
        paths = sorted(folder.glob(f"{pattern}.lp"))
        results = [mipsolve.solve(path, method=method, gap=0, threads=1, **options) for path in paths]
        if not results or any(result.status != "optimal" for result in results):
            raise SystemExit(f"{pattern} is missing from {folder}, or was not solved by {method}")
        totals = {name: sum(result.counts.get(name, 0) for result in results) for name in names}
        ours = ", ".join(f"{WORDS.get(name, name.replace('_', ' '))} {total:,}" for name, total in totals.items())
        print(f"| `{pattern}` | `{method}`{remark and ', '}{remark} | {ours} | {paper} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--petersen", type=Path, metavar="FOLDER", help="holds petersen1.lp to petersen7.lp")
    folder = parser.parse_args().petersen
    print("| Model | Method | mipsolve | Paper |\n|---|---|---|---|")
    print_rows(INSTANCES, EXAMPLES)
    if folder:
        print_rows(folder, PETERSEN)


if __name__ == "__main__":
    main()
