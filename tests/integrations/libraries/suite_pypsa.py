"""PyPSA, with HiGHS as the judge."""

import numpy as np
import pypsa
import pytest

import mipsolve.integrations.linopy  # noqa: F401


def network(committed):
    """Three buses in a ring, with wind and a battery to size, a cap on emissions, and perhaps units to commit."""
    random, grid, hours = np.random.default_rng(0), pypsa.Network(), 24
    grid.set_snapshots(range(hours))
    grid.add("Carrier", ["AC", "gas", "wind"], co2_emissions=[0, 0.4, 0])
    for bus in range(3):
        grid.add("Bus", f"b{bus}")
        grid.add("Load", f"load{bus}", bus=f"b{bus}", p_set=60 + 50 * random.random(hours))
        unit = {"committable": True, "p_min_pu": 0.3, "start_up_cost": 200, "min_up_time": 3} if committed else {}
        grid.add("Generator", f"gas{bus}", bus=f"b{bus}", carrier="gas", p_nom=130, marginal_cost=40 + 9 * bus, **unit)
    for bus in range(3):
        grid.add("Line", f"line{bus}", bus0=f"b{bus}", bus1=f"b{(bus + 1) % 3}", x=0.1, r=0.01, s_nom=55, carrier="AC")
    sized = {"p_nom_extendable": True, "carrier": "wind"}
    grid.add("Generator", "wind", bus="b2", capital_cost=600, p_max_pu=random.random(hours), **sized)
    grid.add("StorageUnit", "battery", bus="b1", capital_cost=60, max_hours=4, efficiency_store=0.9, **sized)
    grid.add("GlobalConstraint", "cap", carrier_attribute="co2_emissions", sense="<=", constant=1900)
    return grid


@pytest.mark.parametrize("io_api", [None, "direct"])
@pytest.mark.parametrize("committed", [False, True])
def test_the_plan_is_that_of_highs(committed, io_api):
    ours, theirs, options = network(committed), network(committed), {"mip_rel_gap": 1e-7, "log_to_console": False}
    assert theirs.optimize(solver_name="highs", solver_options=options) == ("ok", "optimal")
    assert ours.optimize(solver_name="mipsolve", solver_options=options, io_api=io_api) == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective)
    np.testing.assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, rtol=1e-4)
    if not committed:
        np.testing.assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-5)
        assert ours.global_constraints.mu["cap"] == pytest.approx(theirs.global_constraints.mu["cap"])


def test_a_run_without_a_solution_assigns_none():
    grid = network(True)
    assert grid.optimize(solver_name="mipsolve", time_limit=0) == ("warning", "time_limit")
    grid.loads_t.p_set *= 100
    assert grid.optimize(solver_name="mipsolve") == ("warning", "infeasible")
