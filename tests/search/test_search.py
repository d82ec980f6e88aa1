import itertools
import json
import math

import numpy as np
import pytest

import mipsolve
from mipsolve.core.errors import InputError
from mipsolve.core.objective import Grid, objective_grid
from mipsolve.core.options import Options
from mipsolve.core.parts import SWITCHES
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.cuts.separators import SEPARATORS
from mipsolve.events import NodeVisited
from mipsolve.heuristics.table import HEURISTICS
from mipsolve.logic.domain import Domain, backtrack, set_lower
from mipsolve.logic.propagation import propagate
from mipsolve.presolve.rules import NAMES
from mipsolve.search import driver
from mipsolve.search.solve import branch_and_bound
from mipsolve.tree import nodes
from mipsolve.tree.worker import Worker
from scripts.judging import random_model
from scripts.judging.trial import fault_of
from tests.support.paths import SHARED
from tests.support.search_models import market_split

PLAIN = {"presolve": False, "cuts": False, "heuristics": False, "gap": 0, "threads": 1}
PETERSEN = SHARED / "instances/petersen"


@pytest.mark.parametrize("branching", ["reliability", "penalty", "cost"])
@pytest.mark.parametrize("penalties", ["none", "beale-small", "tomlin", "gomory", "improved"])
def test_every_rule_agrees_with_the_judge(branching, penalties):
    options = Options(branching=branching, penalties=penalties, **PLAIN)
    faults = {seed: fault_of(branch_and_bound, random_model(seed), options) for seed in range(1000, 1042)}
    assert not any(faults.values()), faults


@pytest.mark.skipif(not PETERSEN.exists(), reason="needs the public models")
def test_petersen_counts():
    results = [mipsolve.solve(path, branching="penalty", **PLAIN) for path in sorted(PETERSEN.glob("*.lp"))]
    assert [result.objective for result in results] == pytest.approx([3800, 8706.1, 4015, 6120, 12400, 10618, 16537])
    assert sum(result.counts["branches"] for result in results) <= 200
    assert sum(result.counts["iterations"] for result in results) <= 600


def test_a_run_repeats_whether_or_not_it_is_traced():
    model, visits = market_split(3, 20), []
    quiet = mipsolve.solve(model, threads=1)
    traced = mipsolve.solve(model, trace=True, listener=lambda e: visits.append(e) if type(e) is NodeVisited else None)
    assert (quiet.counts, quiet.values) == (traced.counts, traced.values)
    assert [visit.number for visit in visits] == list(range(1, quiet.counts["nodes"] + 1))
    assert sum(visit.outcome == "branched" for visit in visits) == quiet.counts["branches"]


@pytest.mark.parametrize("model", [market_split(3, 16), *(random_model(seed, large=True) for seed in (44, 45, 50))])
def test_an_uncompiled_run_is_the_same_run(model, cli, tmp_path):
    mipsolve.write(model, tmp_path / "model.mps")
    runs = [cli("model.mps", "--node-limit", 60, "--json", "-", env={"MIPSOLVE_JIT": jit}) for jit in "01"]
    uncompiled, compiled = (json.loads(run.stdout) | {"seconds": None, "stats": None} for run in runs)
    assert uncompiled == compiled


def test_a_long_lp_reports_its_pivots_and_runs_as_it_would_unheard(monkeypatch):
    monkeypatch.setattr("mipsolve.lp.long_solves.REPORT_SECONDS", 1e-4)
    random, updates = np.random.default_rng(0), []
    model = mipsolve.from_arrays(random.random(1000), random.random((400, 1000)) - 0.4, row_lower=1)
    assert mipsolve.solve(model, lp="dual", callback=updates.append).counts == mipsolve.solve(model, lp="dual").counts
    assert any(update.objective is None and update.iterations > 0 for update in updates)


@pytest.mark.parametrize("limit", [1, 2, 77, 1500])
def test_the_node_limit_is_exact(limit):
    result = mipsolve.solve(market_split(4, 30), node_limit=limit, threads=1)
    assert (result.status, result.counts["nodes"]) == ("node_limit", limit)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_stays_true_under_a_wide_gap(seed):
    model = random_model(seed, "knapsack", large=True)
    exact, rough = mipsolve.solve(model, gap=0), mipsolve.solve(model, gap=0.05)
    assert model.sign * rough.bound <= model.sign * exact.objective + 1e-6
    assert rough.gap <= 0.05


def test_a_search_that_learns_clauses_finds_the_brute_force_optimum():
    model = market_split(3, 16)
    run = Run.of(from_model(model), Options(**PLAIN))
    search = driver.Search(run)
    assert search.solve() == "optimal"
    choices = np.array(list(itertools.product([0, 1], repeat=16)))
    missed = model.row_upper - choices @ model.matrix.toarray()[:, :16].T
    points = np.hstack([choices, np.maximum(missed, 0), np.maximum(-missed, 0)])
    assert run.objective == pytest.approx((points @ model.cost).min())
    assert search.portfolio.worker.sub.clauses.learnt > 0


def test_the_audit_names_the_step_that_loses_the_known_solution(monkeypatch):
    random = np.random.default_rng(0)
    model = mipsolve.from_arrays(-random.random(20), random.random((3, 20)), -np.inf, 4, upper=1, integer=True)
    best = mipsolve.solve(model, **PLAIN)
    assert mipsolve.solve(model, debug_solution=best.values, **PLAIN).warnings == []
    add_root = Worker.add_root

    def add_root_with_a_false_cut(worker, bound):
        chosen = list(best.values.values()).index(1)
        worker.sub.tracked[chosen] = False
        worker.lp.set_bounds(chosen, 0, 0)
        add_root(worker, bound)

    monkeypatch.setattr(Worker, "add_root", add_root_with_a_false_cut)
    (warning,) = mipsolve.solve(model, debug_solution=best.values, **PLAIN).warnings
    assert "excludes the known solution" in warning


def test_an_infeasible_model_with_an_endless_tree_is_settled():
    assert mipsolve.solve(random_model(10998), cuts=False, node_limit=200_000).status == "infeasible"


def test_every_rule_separator_and_heuristic_has_a_switch_and_others_are_refused():
    assert {f"presolve/{name}" for name in NAMES} | {part.name for part in (*SEPARATORS, *HEURISTICS)} <= SWITCHES
    with pytest.raises(InputError, match="try cuts/gomory"):
        Options(without=frozenset({"cuts/gomry"}))


def test_propagation_is_taken_back_exactly():
    rows = [[3, 2, 0], [0, -1, 4]]
    model = mipsolve.from_arrays([0, 0, 0], rows, [-np.inf, -np.inf], [7, 0], upper=[5, 5, 5], integer=[1, 1, 0])
    domain = Domain(from_model(model))
    assert propagate(domain) and domain.upper.tolist() == [2, 3, pytest.approx(0.75, abs=1e-11)]
    size, upper, least = domain.size, domain.upper.tolist(), domain.least.copy()
    assert upper[2] >= 0.75
    set_lower(domain, 0, 2.0)
    assert propagate(domain) and domain.upper.tolist() == [2, 0, 0]
    set_lower(domain, 2, 0.5)
    assert not propagate(domain)
    backtrack(domain, size)
    assert (domain.upper.tolist(), domain.least.tolist()) == (upper, least.tolist())


def test_pruning_leaves_exactly_the_nodes_below_the_cutoff():
    store, bounds = nodes.Nodes(1), np.random.default_rng(0).random(500)
    store.reserve(500, 500)
    for bound in bounds:
        nodes.add_node(store, nodes.add_record(store, -1, 0, 1.0), 1, bound, 1 - bound)
    nodes.move_to_heaps(store, 0)
    assert nodes.prune(store, 0.4) == bounds[bounds > 0.4].min()
    assert sorted(store.bound[store.by_estimate.node[: store.live]]) == sorted(bounds[bounds <= 0.4])
    assert (nodes.least_bound(store), store.records_live) == (bounds.min(), store.live)


@pytest.mark.parametrize(
    "cost, integer, step",
    [([4, 6], [1, 1], 2), ([0.25, 1.5], [1, 1], 0.25), ([1, math.pi], [1, 1], 0), ([1, 1], [1, 0], 0)],
)
def test_objective_grid(cost, integer, step):
    assert objective_grid(from_model(mipsolve.from_arrays(cost, [[1, 1]], [0], [9], integer=integer))).step == step


def test_a_solution_just_above_a_grid_point_does_not_cut_that_point_off():
    assert Grid(-69.644514, 1.0).cutoff_below(-69.644505) > -69.644514
