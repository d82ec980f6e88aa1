"""The checks refuse what is false, whatever the multipliers, and the ladder settles what they refuse."""

import csv
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csc_array, eye_array, hstack

import mipsolve
from mipsolve.core.problem import canonical, from_model
from mipsolve.jit import floats
from mipsolve.lp import ladder
from mipsolve.proof.checks import dual_bound, is_ray
from mipsolve.proof.sums import add_exactly
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from mipsolve.simplex.verdicts import tableau_row_error
from tests.support.paths import DATA

AWKWARD = DATA / "numerics"
with open(AWKWARD / "expected.tsv", encoding="utf-8") as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))


def program(*arguments, **keywords):
    return LinearProgram(from_model(mipsolve.from_arrays(*arguments, **keywords)))


def test_a_compensated_sum_keeps_what_rounding_drops():
    total = lost = 0.0
    for term in (1e17, 3.0, -1e17, 0.25):
        total, lost = add_exactly(total, lost, term)
    assert (total, total + lost) == (0.25, 3.25)


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_never_passes_its_exact_value(seed):
    random = np.random.default_rng(seed)
    sizes = 10.0 ** random.integers(-3, 9, (5, 8))
    lp = program(
        random.normal(size=8) * sizes[0], random.normal(size=(5, 8)) * sizes, -sizes[:, 0], sizes[:, 1], upper=7
    )
    state, evidence = lp.state, lp.state.evidence
    state.value[:] = 0.0
    evidence.multiplier[:] = random.normal(size=5) * sizes[:, 2]
    bound = dual_bound(evidence, 1.0, 1.0, floats(0))
    matrix = csc_array((state.matrix.value, state.matrix.index, state.matrix.start)).toarray()
    exact = Fraction(0)
    for variable, entries in enumerate(matrix.T):
        rate = Fraction(state.true_cost[variable])
        rate -= sum(Fraction(a) * Fraction(y) for a, y in zip(entries, evidence.multiplier, strict=True))
        exact += min(rate * Fraction(state.lower[variable]), rate * Fraction(state.upper[variable]))
    assert exact - abs(exact) / 10**10 < bound <= exact


def test_a_direction_that_a_tiny_entry_blocks_is_no_ray():
    for entry, expected in (0.0, True), (1e-11, False):
        lp = program([-1, 0], [[entry, 1]], row_upper=1)
        assert is_ray(lp.state.evidence, np.array([1.0, 0.0, 0.0]), floats(1)) == expected


def test_a_tiny_entry_bounds_the_lp():
    result = mipsolve.solve(
        mipsolve.from_arrays([-1, 0], [[1e-11, 1], [1, 1]], [-np.inf, 0], [1, np.inf]), presolve=False
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(-1e11))


def test_a_model_whose_only_points_are_huge_is_not_called_infeasible():
    model = mipsolve.from_arrays([1, 1], [[1, -1], [1, -1.0000000001]], [1, -np.inf], [np.inf, 0])
    result = mipsolve.solve(model, presolve=False)
    assert (result.status, result.objective) == ("optimal", pytest.approx(2e10, rel=1e-4))


def test_a_wrong_tableau_row_shows_its_error():
    lp = program([-3, -2], [[2, 1], [1, 3]], row_upper=[4, 6], upper=10)
    assert lp.solve() == Outcome.OPTIMAL
    lp.tableau_row(int(lp.state.position[0]))
    assert tableau_row_error(lp.state, 0, 0.0) < 1e-12
    lp.state.inverse_row.value[0] += 1e-3
    assert tableau_row_error(lp.state, 0, 0.0) > 1e-3


def test_drifted_reduced_costs_cannot_cut_off_a_node():
    lp = program([-3, -2], [[2, 1], [1, 3]], row_upper=[4, 6], upper=10)
    assert (lp.solve(), lp.bound) == (Outcome.OPTIMAL, pytest.approx(-6.8))
    lp.state.objective += 5 * lp.state.cost_scale
    assert (lp.solve(cutoff=-6), lp.bound) == (Outcome.OPTIMAL, pytest.approx(-6.8))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
@pytest.mark.parametrize("options", [{}, {"cuts": False}, {"presolve": False}], ids=str)
def test_awkward_numbers(case, options):
    """Equations in unbounded integers need both presolve and cuts. Without them only the bound is judged."""
    needs_all = case["file"].startswith(("endless-remainders", "whole-packs")) and options
    result = mipsolve.solve(AWKWARD / case["file"], gap=0, node_limit=200 if needs_all else 2000, **options)
    if needs_all and result.status == "node_limit":
        assert result.bound <= float(case["objective"] or "inf")
    else:
        assert result.status == case["status"]
        assert result.objective == (pytest.approx(float(case["objective"]), rel=1e-8) if case["objective"] else None)


def test_the_result_says_how_good_it_is(instances):
    ordinary = mipsolve.solve(instances / "manne.lp", relax=True).quality
    assert (ordinary.ladder, ordinary.integrality, max(ordinary.primal, ordinary.dual) < 1e-12) == ([], None, True)
    assert mipsolve.solve(instances / "manne.lp").quality.integrality == 0
    assert "exact" in mipsolve.solve(AWKWARD / "two-units-error-lp.lp", presolve=False).quality.ladder


def test_a_verdict_that_cannot_be_settled_is_not_given():
    result = mipsolve.solve(AWKWARD / "two-units-error-lp.lp", presolve=False, without="ladder")
    assert (result.status, "failed its check" in result.warnings[0]) == ("numerical_error", True)
    assert result.bound <= 3396


def test_sizes_past_32_bit_indices_are_refused():
    with pytest.raises(mipsolve.InputError, match="too large for 32-bit"):
        canonical(csc_array((2**31 + 5, 1)))


def near_exact_fit(points):
    """Least absolute error, for data that follow a line but for their last digits and three outliers."""
    random = np.random.default_rng(0)
    data = np.column_stack([np.ones(points), random.uniform(0, 300, (points, 3)).round(3)])
    sides = data @ (np.array([1500, 37.5, 12.25, 4.8]) / 1.19) + 4 * (np.arange(points) < 3)
    free = np.arange(4 + 2 * points) < 4
    matrix = hstack([data, eye_array(points), -eye_array(points)])
    return mipsolve.from_arrays(~free, matrix, sides, sides, lower=np.where(free, -np.inf, 0))


def test_long_columns_need_no_exact_arithmetic():
    result = mipsolve.solve(near_exact_fit(2000), without="ladder/exact")
    assert (result.status, result.objective) == ("optimal", pytest.approx(12))


@pytest.fixture
def never_accurate(monkeypatch):
    monkeypatch.setattr(LinearProgram, "is_accurate", lambda *_: False)


def test_the_exact_rung_ends_with_its_budget(never_accurate, monkeypatch):
    monkeypatch.setattr(ladder, "EXACT_WORK", 1)
    monkeypatch.setattr(ladder, "EXACT_WORK_WITHIN_GAP", 1)
    for gap, status in (1e-4, "optimal"), (0, "numerical_error"):
        result = mipsolve.solve(near_exact_fit(300), gap=gap)
        assert (result.status, "exact" in result.quality.ladder) == (status, True)
        assert 12 - 1e-6 < result.bound <= result.objective == pytest.approx(12)


def test_a_callback_stops_the_exact_rung(never_accurate):
    result = mipsolve.solve(near_exact_fit(1000), gap=0, callback=lambda _: True)
    assert (result.status, result.objective) == ("interrupted", pytest.approx(12))
