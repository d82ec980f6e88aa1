"""Presolve on public models, where they are at hand."""

import pytest

from mipsolve.core.feasibility import violations
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.formats import read_model
from mipsolve.jit import runtime
from mipsolve.presolve import presolve
from tests.presolve.test_presolve import assert_optimal_basis, judge
from tests.support.paths import SHARED

INSTANCES = SHARED / "instances"
pytestmark = pytest.mark.skipif(not (INSTANCES.exists() and runtime.enabled()), reason="needs the models, compiled")


def reduced(name):
    problem = from_model(read_model(INSTANCES / f"{name}.mps.gz"))
    return problem, presolve(Run.of(problem), problem)


@pytest.mark.parametrize("name", ["bore3d", "capri", "finnis", "recipe", "seba", "standgub", "tuff", "vtpbase"])
def test_linear_programs_come_back_with_an_optimal_basis(name):
    problem, reduction = reduced(f"netlib/{name}")
    assert reduction.problem.rows < problem.rows
    solution = reduction.postsolve.linear(judge(reduction.problem)[1])
    assert not violations(problem, solution.values)
    assert_optimal_basis(problem, solution)


@pytest.mark.parametrize(("name", "optimum"), [("egout", 568.1007), ("p0033", 3089), ("p0548", 8691), ("vpm1", 20)])
def test_integer_programs_keep_their_optimum(name, optimum):
    problem, reduction = reduced(f"miplib3/{name}")
    values = reduction.postsolve.values(judge(reduction.problem)[1].values)
    assert not violations(problem, values)
    assert problem.objective(values) == pytest.approx(optimum)


def test_a_contradiction_that_substitution_brings_to_light_is_not_lost():
    assert reduced("infeasible/gosh")[1].infeasible
