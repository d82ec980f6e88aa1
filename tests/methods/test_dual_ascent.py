"""Recognising plant location and networks, and solving simple plant location by dual ascent."""

import contextlib
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from mipsolve import events
from mipsolve.core.errors import InputError
from mipsolve.core.options import Options
from mipsolve.core.problem import from_model
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.formats import read_model
from mipsolve.generators import knapsack, maintenance, plant_gap, plant_location
from mipsolve.methods.dual_ascent import solve
from scripts.judging import disagreement, judge
from scripts.judging.structured import damaged, random_location, random_network
from scripts.judging.trial import claim_of
from tests.support.paths import INSTANCES

EXACT = Options(gap=0)
families = pytest.mark.parametrize(("family", "count"), [(random_location, 300), (random_network, 120)])


def solved(model, listener=None, **options):
    run = Run.of(from_model(model), Options(**options), model=model, listener=listener)
    return solve(run), run


@pytest.mark.parametrize(("name", "relaxed", "optimum"), [("plant3x3", 4.5, 5), ("plantgap23x30", 6930, 13230)])
def test_the_papers_figures(name, relaxed, optimum):
    model = read_model(str(INSTANCES / f"{name}.lp"))
    assert judge(replace(model, integer=np.zeros(model.columns, bool))).objective == pytest.approx(relaxed)
    status, run = solved(model)
    assert (status, run.objective, run.bound, run.counts["iterations"]) == (Status.OPTIMAL, optimum, optimum, 0)


def test_the_generated_gap_model_is_the_papers():
    paper, generated = read_model(str(INSTANCES / "plantgap23x30.lp")), plant_gap()
    assert (paper.column_names, paper.cost.tolist()) == (generated.column_names, generated.cost.tolist())
    assert (paper.matrix != generated.matrix).nnz == 0


@families
def test_disguised_models_are_recognised_and_agree_with_the_judge(family, count):
    statuses = Counter()
    for seed in range(count):
        model = family(seed)
        claim = claim_of(solve, model, EXACT)
        assert disagreement(model, claim) is None, seed
        statuses[claim.status] += 1
    assert min(statuses["optimal"], statuses["infeasible"]) > count // 15


@families
def test_a_damaged_model_is_refused_or_solved_correctly(family, count):
    accepted = 0
    for seed in range(count):
        model = damaged(family(seed), seed // 2)
        with contextlib.suppress(InputError):
            assert disagreement(model, claim_of(solve, model, EXACT)) is None, seed
            accepted += 1
    assert count / 8 < accepted < 7 * count / 8


@pytest.mark.parametrize("seed", range(4))
def test_models_that_need_enumeration(seed):
    model = plant_location(plants=20, customers=40, costs="random", fixed_cost=1500, seed=seed)
    model.cost *= 1 if seed % 2 else 0.013
    optimum = judge(model).objective
    status, run = solved(model, gap=0)
    assert (status, run.objective, run.bound) == (Status.OPTIMAL, pytest.approx(optimum), pytest.approx(optimum))
    _, rough = solved(model, gap=0.1)
    assert 0.9 * rough.objective <= rough.bound <= optimum + 1e-6


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (knapsack(), "no row states a customer's demand"),
        (maintenance(), "column reserve may be negative"),
        (maintenance(fractions=True), "special ordered sets"),
    ],
)
def test_other_models_are_refused_with_the_reason(model, reason):
    with pytest.raises(InputError, match=reason):
        solved(model)


def test_a_node_limit_keeps_the_solution_and_a_true_bound():
    status, run = solved(plant_gap(), node_limit=2)
    assert (status, run.counts["nodes"], run.objective) == (Status.NODE_LIMIT, 2, 13230)
    assert 0 < run.bound <= 6930


def test_an_interrupt_stops_the_search():
    run = Run.of(from_model(plant_gap()))
    run = run.varied(
        listener=lambda event: isinstance(event, events.NewSolution) and run.watchdog.stop(Status.INTERRUPTED)
    )
    assert (solve(run), run.counts["nodes"], run.objective) == (Status.INTERRUPTED, 1, 13230)


def test_the_trace_has_an_aligned_line_for_each_node():
    heard = []
    _, run = solved(plant_gap(plants=5), heard.append, trace=True)
    _, heading, *lines = (event.text for event in heard if isinstance(event, events.Note))
    assert len(lines) == run.counts["nodes"] > 1
    assert all(
        line[heading.index("OUTCOME") :].startswith(("BRANCH ON y", "BOUNDED", "ALL FIXED", "INFEASIBLE"))
        for line in lines
    )
