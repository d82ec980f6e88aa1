"""optlang, with its GLPK interface as the judge. `make library-tests` runs optlang's own tests and COBRApy."""

import copy

import numpy as np
import pytest

import mipsolve

glpk = pytest.importorskip("optlang.glpk_interface")
ours = pytest.importorskip("mipsolve.integrations.optlang")


def changing(interface, seed):
    """The status and the value after each of many random changes."""
    random, model = np.random.default_rng(seed), interface.Model()
    model.add([interface.Variable(f"x{j}", lb=0, ub=5) for j in range(8)])

    def some(container):
        return container[int(random.integers(len(container)))]

    def number():
        return int(random.integers(1, 9))

    def form():
        return sum(number() * some(model.variables) for _ in range(3))

    for step in range(60):
        change = random.integers(10) if len(model.constraints) > 2 and len(model.variables) > 3 else step % 2
        if change == 0:
            model.add(interface.Constraint(form(), ub=4 * number(), name=f"r{step}"))
        elif change == 1:
            model.add(interface.Variable(f"y{step}", lb=0, ub=number()))
        elif change == 2:
            model.objective = interface.Objective(form() + number())
        elif change == 3:
            model.objective.set_linear_coefficients({some(model.variables): number() - 3})
        elif change == 4:
            some(model.constraints).set_linear_coefficients({some(model.variables): number() - 3})
        elif change == 5:
            some(model.variables).set_bounds(-number(), number())
        elif change == 6:
            some(model.constraints).ub = 3 * number()
        elif change == 7:
            model.remove(some(model.constraints))
        elif change == 8:
            model.objective = interface.Objective(form())
            model.remove(next(each for each in model.variables if each not in model.objective.variables))
        else:
            some(model.variables).type = "integer" if step > 40 else "continuous"
        yield model.optimize(), pytest.approx(model.objective.value, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_random_changes_give_glpks_answers(seed):
    assert list(changing(ours, seed)) == [(status, value.expected) for status, value in changing(glpk, seed)]


def test_an_indicator_survives_a_copy_and_leaves_with_its_switch():
    x, on = ours.Variable("x", ub=9), ours.Variable("on", type="binary")
    rule = ours.Constraint(x, ub=2, indicator_variable=on, name="rule")
    model = ours.Model(constraints=[rule], objective=ours.Objective(x + 8 * on))
    for each in model, copy.deepcopy(model), ours.Model.clone(model):
        assert (each.optimize(), each.objective.value) == ("optimal", pytest.approx(10))
    model.remove([on, rule])
    assert (model.optimize(), model.objective.value, model.is_integer) == ("optimal", 9, False)


def test_settings_reach_the_solve():
    assert ours.model.STATUSES.keys() == set(mipsolve.Status)
    x = ours.Variable("x", ub=9, type="integer")
    model = ours.Model(objective=ours.Objective(x))
    model.configuration.tolerances.integrality, model.configuration.options["cutoff"] = 1e-8, 10
    assert (model.optimize(), model.objective.value, np.isnan(x.primal)) == ("cutoff", None, True)
    assert model.result.options.integrality_tolerance == 1e-8
    with pytest.raises(ValueError, match="feasibility_tolerance"):
        model.configuration.tolerances.feasibility = 1
