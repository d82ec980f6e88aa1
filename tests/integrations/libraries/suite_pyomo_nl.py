"""Pyomo through the command and an NL file, as it calls any AMPL solver, with HiGHS as the judge."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError

import mipsolve


def random_model(seed, integer):
    random, model = np.random.default_rng(seed), pyo.ConcreteModel()
    kinds = [pyo.Reals, pyo.Integers, pyo.Binary] if integer else [pyo.Reals]
    model.x = pyo.Var(range(9), domain=lambda _, j: kinds[j % len(kinds)], bounds=(-3, 4))

    def form():
        return sum(float(a) * x for a, x in zip(random.normal(size=9), model.x.values(), strict=True)) + random.random()

    model.shared = pyo.Expression(expr=form())
    model.rows = pyo.ConstraintList()
    for row in form() <= 3, form() + model.shared >= -2, form() == 1, (-1, form() - 2 * model.shared, 2):
        model.rows.add(row)
    model.goal = pyo.Objective(expr=form() + model.shared, sense=[pyo.minimize, pyo.maximize][seed % 2])
    if not integer:
        model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return model


def solve(model, **keywords):
    return pyo.SolverFactory("asl:mipsolve").solve(model, **keywords).solver.termination_condition


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_answer_is_that_of_highs(seed, integer):
    model, judged = random_model(seed, integer), random_model(seed, integer)
    pyo.SolverFactory("highs").solve(judged, options={"mip_rel_gap": 0})
    assert solve(model, options={"mipgap": 0}, symbolic_solver_labels=bool(seed)) == "optimal"
    assert pyo.value(model.goal) == pytest.approx(pyo.value(judged.goal), abs=1e-5)
    for suffix, component in () if integer else (("dual", "rows"), ("rc", "x")):
        ours, theirs = (
            [each.component(suffix)[k] for k in each.component(component).values()] for each in (model, judged)
        )
        assert ours == pytest.approx(theirs, abs=1e-7)


def test_sets_and_priorities():
    model = pyo.ConcreteModel()
    model.x, model.n = pyo.Var(range(4), bounds=(0, 1)), pyo.Var(domain=pyo.Integers, bounds=(0, 1.5))
    model.goal = pyo.Objective(expr=5 * model.x[0] + model.x[1] + 2 * model.x[2] + 3 * model.x[3] + model.n, sense=-1)
    model.curve = pyo.SOSConstraint(var=model.x, sos=2, weights={0: 1, 1: 4, 2: 2, 3: 3})
    model.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=pyo.Suffix.INT)
    model.priority[model.n] = 3
    assert solve(model) == "optimal" and pyo.value(model.goal) == pytest.approx(8)


def test_failures(caplog):
    assert ".".join(map(str, pyo.SolverFactory("asl:mipsolve").version())).startswith(mipsolve.__version__)
    model = random_model(0, True)
    model.rows.add(sum(model.x.values()) >= 99)
    assert solve(model) == "infeasible"
    model.wave = pyo.Constraint(expr=pyo.sin(model.x[0]) <= 0)
    with pytest.raises(ApplicationError):
        solve(model, symbolic_solver_labels=True)
    assert "constraint wave is nonlinear: it has the operator 'sin'" in caplog.text
