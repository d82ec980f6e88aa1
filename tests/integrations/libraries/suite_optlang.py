"""optlang's abstract test cases, with our versions of the tests that they leave to each interface."""

import copy
import json
import pickle

import cobra
import pytest
from optlang import glpk_interface
from optlang.tests import abstract_test_cases as theirs

from mipsolve.integrations import optlang as ours

GROWTH = 0.8739215069684305
BIOMASS = "R_Biomass_Ecoli_core_w_GAM"


def core_model():
    """COBRApy's textbook model, with one variable to a reaction, and the names and order that the tests expect."""
    source, model = cobra.io.load_model("textbook"), glpk_interface.Model()
    reactions = sorted(source.reactions, key=lambda each: (not each.objective_coefficient, each.id != "PGK"))
    fluxes = {each: glpk_interface.Variable(f"R_{each.id}", lb=each.bounds[0], ub=each.bounds[1]) for each in reactions}
    fluxes[reactions[0]].name = BIOMASS
    model.add(list(fluxes.values()))
    for each in source.metabolites:
        balance = sum(reaction.metabolites[each] * fluxes[reaction] for reaction in each.reactions)
        model.add(glpk_interface.Constraint(balance, lb=0, ub=0, name=f"M_{each.id.replace('__', '_')}"))
    model.objective = glpk_interface.Objective(fluxes[reactions[0]])
    return model


def integer_model():
    """Its optimum is the 122.5 that the test expects."""
    x, y = glpk_interface.Variable("x", lb=0, ub=2.5), glpk_interface.Variable("y", lb=0, type="integer")
    row = glpk_interface.Constraint(x + 7 * y, ub=29)
    return glpk_interface.Model(constraints=[row], objective=glpk_interface.Objective(2.5 * x + 30 * y))


@pytest.fixture(scope="module", autouse=True)
def data_files(tmp_path_factory):
    """optlang's package lacks the two models that its tests read."""
    folder = tmp_path_factory.mktemp("optlang")
    for constant, model in ("TESTMODELPATH", core_model()), ("TESTMILPMODELPATH", integer_model()):
        (folder / constant).write_text(json.dumps(model.to_json()))
        setattr(theirs, constant, folder / constant)


def load():
    return ours.Model.from_json(json.loads(theirs.TESTMODELPATH.read_text()))


def solver_row(model, name):
    held = model.problem.model
    entries = held.matrix.toarray()[held.row_names.index(name)]
    return {column: entry for column, entry in zip(held.column_names, entries, strict=True) if entry}


def solver_costs(model):
    held = model.problem.model
    return {column: cost for column, cost in zip(held.column_names, held.cost, strict=True) if cost}


class TestVariable(theirs.AbstractVariableTestCase):
    __test__, interface = True, ours

    def test_magic(self):
        x = ours.Variable("x", lb=1, ub=2)
        assert str(x) == "1 <= x <= 2" and pickle.loads(pickle.dumps(x)).ub == 2

    def test_get_primal(self):
        assert self.var.primal is None
        (model := load()).optimize()
        assert model.variables[BIOMASS].primal == pytest.approx(GROWTH)

    def test_changing_variable_names_is_reflected_in_the_solver(self):
        (model := load()).optimize()
        for place, variable in enumerate(model.variables):
            variable.name = f"v{place}"
        assert model.problem.model.column_names == [f"v{place}" for place in range(len(model.variables))]
        assert model.variables["v0"].primal == pytest.approx(GROWTH)


class TestConstraint(theirs.AbstractConstraintTestCase):
    __test__, interface = True, ours

    def test_get_primal(self):
        assert self.constraint.primal is None
        self.model.add(row := ours.Constraint(2 * self.model.variables[BIOMASS], ub=9))
        self.model.optimize()
        assert row.primal == pytest.approx(2 * GROWTH)


class TestObjective(theirs.AbstractObjectiveTestCase):
    __test__, interface = True, ours

    def setUp(self):
        self.model = load()

    def test_change_direction(self):
        for direction in "min", "max":
            self.model.objective.direction = direction
            assert self.model.problem.model.maximize == (direction == "max")


class TestConfiguration(theirs.AbstractConfigurationTestCase):
    __test__, interface = True, ours


class TestModel(theirs.AbstractModelTestCase):
    __test__, interface = True, ours

    def test_pickle_ability(self):
        self.model.optimize()
        restored = pickle.loads(pickle.dumps(self.model))
        assert restored.objective.value == pytest.approx(GROWTH) and restored.result.counts["iterations"] == 0
        assert [each.to_json() for each in restored.variables] == [each.to_json() for each in self.model.variables]

    def test_config_gets_copied_too(self):
        self.model.configuration.verbosity, self.model.configuration.tolerances.feasibility = 3, 1e-8
        copied = copy.copy(self.model).configuration
        assert (copied.verbosity, copied.tolerances.feasibility) == (3, 1e-8)

    def test_init_from_existing_problem(self):
        wrapped = ours.Model(problem=self.model.problem)
        assert wrapped.variables.keys() == self.model.variables.keys()
        assert wrapped.optimize() == "optimal" and wrapped.objective.value == pytest.approx(GROWTH)

    def test_add_non_cplex_conform_variable(self):
        self.model.add(ours.Variable("12x!!@#5_3", lb=-666, ub=666))
        assert ours.Model.clone(self.model, use_lp=True).variables["12x!!@#5_3"].lb == -666

    def test_change_of_constraint_is_reflected_in_low_level_solver(self):
        x, y = ours.Variable("x"), ours.Variable("y")
        self.model.add(row := ours.Constraint(0.3 * x, lb=-100, name="test"))
        self.model.update()
        row += 77 * y + 5
        assert solver_row(self.model, "test") == {"x": 0.3, "y": 77}
        assert self.model.problem.model.row_lower[-1] == -105

    def test_constraint_set_problem_to_None_caches_the_latest_expression_from_solver_instance(self):
        row, x = self.model.constraints[0], self.model.variables[0]
        row.set_linear_coefficients({x: 7})
        self.model.remove(row)
        self.model.update()
        assert row.problem is None and float(row.expression.coeff(x)) == 7

    def test_change_of_objective_is_reflected_in_low_level_solver(self):
        self.model.objective = ours.Objective(0.3 * ours.Variable("x"), direction="min")
        assert solver_costs(self.model) == {"x": 0.3} and not self.model.problem.model.maximize

    def test_change_variable_bounds(self):
        for variable in self.model.variables:
            variable.set_bounds(None, 42)
        self.model.update()
        assert set(self.model.problem.model.upper) == {42} and max(self.model.problem.model.lower) < -1e30

    def test_change_constraint_bounds(self):
        for row in self.model.constraints:
            row.ub, row.lb = 43, 42
        assert (set(self.model.problem.model.row_lower), set(self.model.problem.model.row_upper)) == ({42}, {43})

    def test_iadd_objective(self):
        self.model.objective += 2 * self.model.variables["R_PGK"]
        assert solver_costs(self.model) == {BIOMASS: 1, "R_PGK": 2}

    def test_imul_objective(self):
        self.model.objective *= 2
        assert solver_costs(self.model) == {BIOMASS: 2}

    def test_set_copied_objective(self):
        self.model.objective = copy.copy(self.model.objective)
        assert solver_costs(self.model) == {BIOMASS: 1}

    def test_timeout(self):
        self.model.configuration.timeout = 0
        assert self.model.optimize() == "time_limit"

    def test_set_linear_coefficients_objective(self):
        self.model.objective.set_linear_coefficients({self.model.variables["R_TPI"]: 666})
        assert solver_costs(self.model) == {BIOMASS: 1, "R_TPI": 666}

    def test_set_linear_coefficients_constraint(self):
        self.model.constraints["M_atp_c"].set_linear_coefficients({self.model.variables[BIOMASS]: 666})
        assert solver_row(self.model, "M_atp_c")[BIOMASS] == 666
