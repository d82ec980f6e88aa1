"""A module imports only from its own layer and those listed before it."""

import ast
import graphlib
from pathlib import Path

import mipsolve

PACKAGE = Path(mipsolve.__file__).parent
LAYERS = [
    "jit",
    "core events",
    "formats proof",
    "checkpoint",
    "simplex",
    "interior",
    "logic",
    "penalty",
    "presolve cuts heuristics",
    "lp",
    "tightened",
    "tree",
    "portfolio",
    "search",
    "methods analysis generators certificate",
    "solver",
    "extended",
    "decisions tuning",
    "report",
    "api incremental",
    "integrations cli",
    "__init__ __main__",
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}
OTHER_SOLVERS = ("highspy", "pyscipopt", "scipy.optimize")
SCIPYS_TYPES = {"scipy.optimize.OptimizeResult", "scipy.optimize.OptimizeWarning"}  # for `milp` and `linprog`


def imports(path):
    """Every dotted name that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_every_part_has_a_layer():
    assert {part_of(path) for path in PACKAGE.rglob("*.py")} <= RANK.keys()


def test_layers_import_in_one_direction():
    upward = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path in PACKAGE.rglob("*.py")
        for name in imports(path)
        if name.startswith("mipsolve.") and name != "mipsolve.__version__"
        if RANK.get(name.split(".")[1], len(LAYERS)) > RANK.get(part_of(path), len(LAYERS))
    ]
    assert upward == []


def module_of(path):
    return ".".join(("mipsolve", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(".__init__")


def test_no_modules_import_each_other():
    """Imports for types and imports inside functions count too."""
    paths = {module_of(path): path for path in PACKAGE.rglob("*.py")}
    needs = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports(path)} & paths.keys()
        for module, path in paths.items()
    }
    needs["mipsolve"] = set()  # it imports its public names only when they are asked for
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(paths)


def test_few_modules_lie_loose():
    assert len(list(PACKAGE.glob("*.py"))) <= 7


def test_no_other_solver_is_imported():
    found = {name for path in PACKAGE.rglob("*.py") for name in imports(path) if name.startswith(OTHER_SOLVERS)}
    assert found <= SCIPYS_TYPES


def test_no_folders_import_each_other():
    """Within every folder, its modules and subfolders can be put in an order in which each needs only earlier ones."""
    paths, needs = {module_of(path): path for path in PACKAGE.rglob("*.py")}, {}
    for module, path in paths.items():
        for name in imports(path) if module != "mipsolve" else ():
            target = name if name in paths else name.rpartition(".")[0]
            ours, theirs = module.split("."), target.split(".")
            fork = next((k for k, pair in enumerate(zip(ours, theirs, strict=False)) if pair[0] != pair[1]), None)
            if target in paths and fork:
                needs.setdefault(".".join(ours[: fork + 1]), set()).add(".".join(theirs[: fork + 1]))
    assert {"mipsolve.tree", "mipsolve.formats.mps"} <= set(graphlib.TopologicalSorter(needs).static_order())
