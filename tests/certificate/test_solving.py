"""An exact solve agrees with enumeration, and the checker accepts its certificate."""

import gzip
import math
import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import mipsolve
from mipsolve import InputError, Status
from mipsolve.certificate import tree
from mipsolve.certificate.verify.sections import verify
from mipsolve.core.model import Indicator, SpecialOrderedSet
from mipsolve.core.parts import FAMILIES
from mipsolve.formats import read_input
from tests.certificate.support import enumerated, knapsacks, model_of, seeded
from tests.support.paths import INSTANCES

INF = math.inf
PARTS = [f"certificate/{name}" for name in FAMILIES["certificate"].split()]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.vipr"


def certified(model, path, **options):
    """The result, once the checker has found the same claim in the file."""
    result = mipsolve.solve(model, certificate=path, **options)
    proved = verify(path, read_input(model, exact=True).model if isinstance(model, os.PathLike) else model)
    assert proved.infeasible == (result.status == Status.INFEASIBLE)
    assert {proved.lower, proved.upper} == {result.certificate.objective, result.certificate.bound}
    assert (proved.lower is not None and proved.lower == proved.upper) == (result.status == Status.OPTIMAL)
    assert (proved.steps, path.stat().st_size) == (result.certificate.steps, result.certificate.size)
    return result


def test_seeded_models_agree_with_enumeration(path):
    statuses = Counter()
    for seed in range(int(os.environ.get("CERTIFIED_SEEDS", "120"))):
        model = seeded(seed)
        optimum, rng = enumerated(model), np.random.default_rng(seed)
        without = [part for part in PARTS if rng.random() < 0.5]
        if optimum in (INF, -INF):
            result = mipsolve.solve(model, certificate=path, without=without)
            assert result.status == Status.UNBOUNDED, seed
        else:
            result = certified(model, path, without=without)
            assert result.status == (Status.INFEASIBLE if optimum is None else Status.OPTIMAL), seed
            assert result.certificate.objective == optimum, seed
        statuses[result.status] += 1
    assert len(statuses) == 3


@pytest.mark.parametrize("name", ["maintenance.lp", "manne.deck", "bouvier6x12.mps", "thompson.lp"])
def test_examples_agree_with_an_ordinary_solve(name, path):
    assert certified(INSTANCES / name, path).objective == pytest.approx(mipsolve.solve(INSTANCES / name).objective)


def test_each_part_takes_its_share_and_can_be_switched_off(path):
    model = knapsacks(1)
    whole = certified(model, path)
    assert all(whole.parts[f"certificate/{name}"].gains for name in ("gomory", "mir", "propagation"))
    bare = certified(model, path, without=["certificate"])
    assert bare.objective == whole.objective and bare.counts["nodes"] > whole.counts["nodes"]
    assert not any(bare.parts[part].calls for part in PARTS if part in bare.parts)


@pytest.mark.parametrize("best_first", [0, 5, 1000])
def test_a_limit_leaves_a_proved_range(best_first, path, monkeypatch):
    monkeypatch.setattr(tree, "MOST_BEST_FIRST", best_first)
    model = knapsacks(1)
    optimum, bounds = mipsolve.solve(model, gap=0).objective, []
    for nodes in (0, 1, 2, 7, 30, 60):
        result = certified(model, path, node_limit=nodes, cuts=False)
        assert result.status == Status.NODE_LIMIT
        assert (result.objective or 0) <= optimum <= result.bound
        bounds.append(result.bound)
    assert bounds == sorted(bounds, reverse=True)


def test_a_stop_at_any_event_leaves_a_true_certificate(path):
    for patience in range(1, 12, 2):
        events = iter(range(patience, -1, -1))
        result = certified(knapsacks(2), path, listener=lambda _, events=events: next(events, 0) == 0)
        assert result.status in (Status.INTERRUPTED, Status.OPTIMAL)


def test_a_run_that_fails_leaves_the_old_file_and_no_other(path):
    def fail(update):
        if update.nodes:
            raise ZeroDivisionError

    path.write_text("old")
    with pytest.raises(ZeroDivisionError):
        mipsolve.solve(knapsacks(1), certificate=path, callback=fail)
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "old"


def test_a_linear_program_has_its_duals_and_exact_values(path):
    model = model_of([[0.1, 0.2], [3, 1]], [1, 1], [0, 0], [INF, INF], [-INF, -INF], [0.4, 5], [0, 0], maximize=True)
    result = certified(model, path)
    assert result.certificate.values == {"x0": Fraction(6, 5), "x1": Fraction(7, 5)}
    assert result.duals == {"r0": 4.0, "r1": 0.2} and result.basis


def test_the_numbers_are_those_of_the_file(tmp_path, path):
    file = tmp_path / "model.lp"
    file.write_text("Maximize\n x\nSubject To\n 0.1 x + 0.2 x <= 0.89999999999999999999\nGeneral\n x\nEnd\n")
    assert certified(file, path).objective == 2
    file.write_text("Maximize\n x\nSubject To\n 0.1 x + 0.2 x <= 0.9\nGeneral\n x\nEnd\n")
    assert certified(file, path).objective == 3


@pytest.mark.parametrize(
    ("model", "optimum"),
    [
        (model_of([], [], [], [], [], [], [], offset=1.5), 1.5),
        (model_of([], [1, -1], [0.5, 0], [2, 2.5], [], [], [1, 1]), -1),
        (model_of([[0]], [1], [0], [1], [1], [2], [1]), None),
        (model_of([[1]], [1], [0.2], [0.8], [0], [2], [1]), None),
        (model_of([[1]], [1], [2], [1], [0], [2], [0]), None),
        (model_of([[1]], [1], [0], [5], [2], [1], [0]), None),
        (model_of([[2, -2, 0]], [0, 0, -1], [-INF] * 3, [INF] * 3, [1], [1], [1, 1, 0]), None),
        (model_of([[1, 1]], [0, 0], [0, 0], [3, 3], [1.5], [2.5], [1, 1], maximize=True), 0),
        (model_of([[1e-300, 1.234567890123e19]], [-1e-250, -1], [0, 0], [5, 5], [-INF], [3e19], [1, 1]), -2),
    ],
)
def test_odd_models(model, optimum, path):
    result = certified(model, path)
    assert (result.status, result.objective) == (Status.INFEASIBLE if optimum is None else Status.OPTIMAL, optimum)


@pytest.mark.parametrize("integer", [False, True])
def test_an_unbounded_model_has_a_point_and_a_ray(integer, path):
    model = model_of([[0.2, -0.3]], [-1, 0], [0, 0], [INF, INF], [0.1], [0.1], [integer] * 2)
    result = mipsolve.solve(model, certificate=path)
    (x, y), ray = result.certificate.values.values(), result.certificate.ray
    assert result.status == Status.UNBOUNDED and not path.exists() and result.certificate.path is None
    assert 2 * x - 3 * y == 1 and ray == {"x0": 3, "x1": 2} and (not integer or x.denominator == y.denominator == 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"sets": [SpecialOrderedSet("pair", 1, np.array([0, 1]), np.array([1.0, 2.0]))]},
            "ordered sets .such as pair",
        ),
        ({"semi": np.arange(18) == 1}, "semi-continuous columns .such as x1"),
        ({"indicators": [Indicator(2, 0, 1)]}, "indicators .such as r2"),
        ({"row_lower": np.array([0, INF, 0])}, "r1 lies between inf"),
    ],
)
def test_what_the_format_cannot_state_is_refused_by_name(change, words, path):
    with pytest.raises(InputError, match=words):
        mipsolve.solve(replace(knapsacks(1), **change), certificate=path)
    assert not path.exists()


def test_names_with_spaces_stay_one_word(path):
    model = knapsacks(3, columns=3)
    certified(replace(model, column_names=["a b", "%c", "a_b"], row_names=["", "x y", "OBJ"], name="two\nlines"), path)


def test_a_compressed_certificate_holds_the_same_text(tmp_path, path):
    for suffix in ("", ".gz", ".bz2", ".xz"):
        certified(knapsacks(1, columns=10), tmp_path / f"proof.vipr{suffix}")
    assert gzip.decompress((tmp_path / "proof.vipr.gz").read_bytes()) == path.read_bytes()


def test_without_gmpy2_the_certificate_is_the_same_and_may_hold_very_long_numbers(tmp_path, path):
    long = tmp_path / "long.lp"
    long.write_text(f"Maximize\n x\nSubject To\n 0.{'7' * 5000} x <= 1\nEnd\n")
    program = (
        "import sys; sys.modules['gmpy2'] = None; import mipsolve\n"
        "from mipsolve.certificate.verify.sections import verify\n"
        "for model, path in zip(sys.argv[1::2], sys.argv[2::2]): mipsolve.solve(model, certificate=path); verify(path)"
    )
    pairs = [(long, tmp_path / "long.vipr"), (INSTANCES / "maintenance.lp", tmp_path / "plant.vipr")]
    subprocess.run([sys.executable, "-c", program, *(name for pair in pairs for name in pair)], check=True)
    for model, other in pairs:
        certified(model, path)
        assert path.read_bytes() == other.read_bytes()


@pytest.mark.parametrize("seed", range(6))
def test_wide_integers_in_an_equation_take_few_nodes(seed, path):
    a, b, c = sorted(np.random.default_rng(seed).integers(10_000, 30_000, 3).tolist())
    model = model_of([[a, -b, -c]], [1, 0, 0], [1, 0, 0], [INF] * 3, [0], [0], [1, 1, 1])
    x = next(x for x in range(1, 10**6) if (np.arange(a * x, -1, -c) % b == 0).any())
    result = certified(model, path, node_limit=200, without=["certificate/first-solve"])
    assert result.status == Status.OPTIMAL and result.objective == x
    assert result.parts["certificate/lattice"].gains == 3 and len(result.certificate.values) == 3


def test_the_tree_starts_again_without_cuts_that_leave_near_ties(path, monkeypatch):
    """With floating point unable to branch, every branching looks like a near tie."""
    monkeypatch.setattr(tree.ProofTree, "_branch_in_floats", lambda *_: False)
    monkeypatch.setattr(tree, "MOST_NEAR_TIES", 1)
    model, heard = knapsacks(1, columns=12), []
    result = certified(model, path, listener=heard.append)
    assert result.objective == mipsolve.solve(model, gap=0).objective
    assert any("without cuts" in getattr(event, "text", "") for event in heard)


def test_a_start_is_used_only_if_it_is_exactly_feasible(path):
    model = model_of([[1, 1]], [1, 1], [0, 0], [5, 5], [-INF], [2.9999999], [1, 1], maximize=True)
    options = {"node_limit": 0, "without": ["certificate/first-solve"]}
    assert certified(model, path, start={"x0": 1, "x1": 1}, **options).objective == 2
    assert certified(model, path, start={"x0": 1, "x1": 2}, **options).objective is None


def test_remainders_that_cannot_match_end_the_search(path):
    matrix, upper = [[1, -12, 0, 0, 0], [1, 0, -6, -2, 0], [1, 0, 0, 0, -7]], [INF, INF, INF, 1, INF]
    model = model_of(matrix, [1, 0, 0, 0, 0], [0] * 5, upper, [1, 3, 4], [1, 3, 4], [1] * 5)
    assert certified(model, path, node_limit=50, cuts=False).status == Status.INFEASIBLE


def test_a_limit_ends_the_set_up_of_a_large_problem(tmp_path):
    model = mipsolve.from_arrays(np.ones(2000), upper=1, integer=True)
    result = mipsolve.solve(model, certificate=tmp_path / "c.vipr", listener=lambda event: True)
    assert (result.status, list(tmp_path.iterdir())) == ("interrupted", [])
    assert "stopped before it could write" in result.warnings[0]
