"""COBRApy on its own models, with GLPK as the judge."""

import cobra
import numpy as np
import pytest
from cobra import flux_analysis

from mipsolve.integrations import optlang


@pytest.fixture
def models():
    ours, theirs = cobra.io.load_model("textbook"), cobra.io.load_model("textbook")
    ours.solver, theirs.solver = optlang, "glpk"
    return ours, theirs


def knocked_out(model):
    with model:
        model.genes.b4025.knock_out()
        model.medium = model.medium | {"EX_o2_e": 2}
        changed = model.slim_optimize()
    return changed, model.slim_optimize()


def edited(model):
    with model:
        model.remove_reactions([model.reactions.PGI, model.reactions.FUM])
        model.add_boundary(model.metabolites.pyr_c, type="sink", lb=-3)
        model.reactions.ATPM.add_metabolites({model.metabolites.nadh_c: -0.1})
        changed = model.slim_optimize()
    model.reactions.PFK.id, model.metabolites.atp_c.id = "renamed", "fuel"
    return changed, model.slim_optimize(), model.copy().optimize().objective_value


def gap_filled(model):
    universal = cobra.Model()
    universal.add_reactions([model.reactions.GLCpts.copy(), model.reactions.FUM.copy()])
    model.remove_reactions([model.reactions.GLCpts, model.reactions.FUM])
    return [each.id == "GLCpts" for each in flux_analysis.gapfill(model, universal, demand_reactions=False)[0]]


def loopless(model):
    flux_analysis.add_loopless(model)
    return model.slim_optimize()


def moma(model):
    reference = cobra.flux_analysis.pfba(cobra.io.load_model("textbook"))
    model.reactions.PGI.knock_out()
    return flux_analysis.moma(model, reference, linear=True).objective_value


def deletions(model):
    table = flux_analysis.single_gene_deletion(model, processes=1)
    return table.set_index(table.ids.map(min)).sort_index().growth


ANALYSES = {
    "balance": lambda model: model.optimize().fluxes[["Biomass_Ecoli_core", "EX_o2_e", "PGI"]],
    "prices": lambda model: model.optimize().shadow_prices[["glc__D_e", "o2_e", "ac_e"]],
    "reduced costs": lambda model: model.optimize().reduced_costs[["EX_glc__D_e", "ATPM"]],
    "variability": lambda model: flux_analysis.flux_variability_analysis(model, fraction_of_optimum=0.9, processes=1),
    "in processes": lambda model: flux_analysis.flux_variability_analysis(model, model.reactions[:6], processes=2),
    "parsimony": lambda model: flux_analysis.pfba(model).objective_value,
    "least medium": lambda model: len(cobra.medium.minimal_medium(model, 0.5, minimize_components=True)),
    "blocked": lambda model: len(flux_analysis.find_blocked_reactions(model, processes=1)),
} | {each.__name__: each for each in (knocked_out, edited, gap_filled, loopless, moma, deletions)}


@pytest.mark.parametrize("name", ANALYSES)
def test_the_answer_is_glpks(models, name):
    ours, theirs = (np.array(ANALYSES[name](model), float) for model in models)
    np.testing.assert_allclose(ours, theirs, atol=1e-5)


def test_an_infeasible_model(models):
    model = models[0]
    model.reactions.ATPM.lower_bound = 500
    with pytest.warns(UserWarning, match="infeasible"):
        assert model.optimize().status == "infeasible"
    assert np.isnan(model.slim_optimize())


def test_a_genome_scale_model_by_name():
    model = cobra.io.load_model("iJO1366")
    some = model.reactions[::100]
    expected = flux_analysis.flux_variability_analysis(model, some, fraction_of_optimum=0.9, processes=1)
    model.solver = "mipsolve"
    found = flux_analysis.flux_variability_analysis(model, some, fraction_of_optimum=0.9, processes=1)
    assert model.problem is optlang
    np.testing.assert_allclose(found, expected, atol=1e-5)
