import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

import mipsolve
from scripts.judging import random_model
from scripts.judging.judge import judge

WRITE = "--write-basis", "saved.bas", "--write-penalties", "saved.pen"
READ = "--read-basis", "saved.bas", "--read-penalties", "saved.pen"


@pytest.fixture
def knapsack(tmp_path):
    random = np.random.default_rng(3)
    weights = random.integers(1, 100, (5, 30))
    values = weights.mean(axis=0) + 50 * random.random(30)
    model = mipsolve.from_arrays(values, weights, row_upper=600, upper=1, integer=True, maximize=True)
    mipsolve.write(model, tmp_path / "knapsack.mps")
    return model


def solved(cli, *arguments):
    done = cli(*arguments, "--gap", 1e-6, "--json", "-")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_linear_program_restarts_without_a_pivot_and_after_an_edit(cli, knapsack, tmp_path):
    cold = solved(cli, "knapsack.mps", "--relax", *WRITE)
    warm = solved(cli, "knapsack.mps", "--relax", *READ, *WRITE)
    assert (warm["iterations"], warm["objective"]) == (0, pytest.approx(cold["objective"]))
    knapsack.row_upper[0] += 1
    mipsolve.write(knapsack, tmp_path / "edited.mps")
    assert solved(cli, "edited.mps", "--relax", *READ[:2])["iterations"] < cold["iterations"]
    refused = cli("edited.mps", "--relax", *READ)
    assert refused.returncode == 2 and "fingerprint differs" in refused.stderr


def test_a_killed_mipba_run_restarts(cli, knapsack, tmp_path):
    command = [sys.executable, "-m", "mipsolve", "knapsack.mps", "--method", "mipba", "--log", "classic", *WRITE]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as child:
        free_solves = (line for line in child.stdout if "FREE SOLUTION" in line)
        assert next(free_solves) and next(free_solves)
        child.kill()
    done = cli("knapsack.mps", "--method", "mipba", "--log", "classic", *READ, "--gap", 0, "--json", "-")
    assert child.returncode != 0 and "NSTART = 1" in done.stderr and "AT ITERATION 0" in done.stderr
    assert json.loads(done.stdout)["objective"] == pytest.approx(judge(knapsack).objective)


@pytest.mark.parametrize("writer", ["mipba", "branch"])
def test_saved_penalties_shorten_branch_and_bound(cli, knapsack, writer):
    cold = solved(cli, "knapsack.mps")
    solved(cli, "knapsack.mps", "--method", writer, *WRITE)
    warm = solved(cli, "knapsack.mps", *READ[2:])
    assert warm["objective"] == pytest.approx(cold["objective"]) and warm["iterations"] < cold["iterations"]


def test_a_basis_of_a_model_with_indicators(cli, tmp_path):
    models = (random_model(seed, "indicator", large=False) for seed in range(50))
    model = next(model for model in models if mipsolve.penalties(model).variables and judge(model).status == "optimal")
    mipsolve.write(model, tmp_path / "model.mps")
    solved(cli, "model.mps", *WRITE)
    assert solved(cli, "model.mps", *READ)["objective"] == pytest.approx(judge(model).objective)


def cards(*pairs):
    return "".join(f"{'':18}{zero:12.5f}{one:12.5f}\n" for zero, one in pairs)


def test_the_restart_cards_of_a_deck(cli, instances, tmp_path):
    deck = (instances / "manne.deck").read_text().rstrip()
    (tmp_path / "again.deck").write_text(f"{deck} 1\n{cards((2.979, 3.1742), (3.119, 2.979))}")
    done = cli("again.deck", "--method", "mipba", "--log", "classic", "--json", "-")
    assert "NSTART = 1" in done.stderr and "taken on trust" in done.stderr
    assert json.loads(done.stdout)["objective"] == pytest.approx(2.979)
    assert mipsolve.solve(tmp_path / "again.deck").objective == pytest.approx(2.979)
    relaxed = mipsolve.solve(tmp_path / "again.deck", relax=True)
    assert relaxed.objective == pytest.approx(2.8862) and "not used" in relaxed.warnings[0]


@pytest.mark.parametrize("method", ["mipba", "branch"])
def test_cards_that_a_solution_refutes_are_dropped(cli, instances, tmp_path, method):
    (tmp_path / "wrong.pen").write_text(cards((50, 40), (50, 40)))
    arguments = "--method", method, "--read-penalties", "wrong.pen", "--write-penalties", "saved.pen"
    record = solved(cli, instances / "manne.lp", *arguments)
    assert record["objective"] == pytest.approx(2.979) and "they are wrong" in record["warnings"][-1]
    assert "40.0" not in (tmp_path / "saved.pen").read_text()


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs CBC")
def test_a_basis_goes_to_cbc_and_back(cli, knapsack, tmp_path):
    knapsack.maximize, knapsack.cost = False, -knapsack.cost
    mipsolve.write(knapsack, tmp_path / "model.mps")
    solved(cli, "model.mps", "--method", "mipba", *WRITE)
    steps = "cbc model.mps -presolve off -basisI saved.bas -dualS -basisO cbc.bas"
    assert " 0 iterations" in subprocess.run(steps.split(), cwd=tmp_path, capture_output=True, text=True).stdout
    assert solved(cli, "model.mps", "--relax", "--read-basis", "cbc.bas")["iterations"] == 0


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("--method enumerate --write-basis a", "only with --method branch or mipba"),
        ("--method mipba --checkpoint a", "--checkpoint works only with --method branch"),
        ("--method benders --resume a", "--resume works only with --method branch"),
        ("--method stopped --scheduler a", "--scheduler works only with --method branch"),
        ("--no-special-cuts", "only with --method stopped"),
        ("--checkpoint nowhere/a", "its folder does not exist"),
        ("--checkpoint-interval 5", "needs --checkpoint"),
        ("--read-basis a --write-penalties a", "would overwrite the input"),
        ("--read-basis missing.bas", "missing.bas"),
    ],
)
def test_bad_requests(cli, instances, arguments, message):
    done = cli(instances / "manne.lp", *arguments.split())
    assert done.returncode == 2 and message in done.stderr
