"""Each separator finds the textbook cut of its kind, and the loop keeps its promises."""

import math

import numpy as np
import pytest
from scipy.sparse import csc_array

from mipsolve.core.options import Options
from mipsolve.core.parts import SWITCHES
from mipsolve.core.problem import Problem, from_model
from mipsolve.core.run import Run
from mipsolve.core.sparse import (
    add_entry,
)
from mipsolve.cuts.gomory import gomory_cuts
from mipsolve.cuts.history import BoundHistory
from mipsolve.cuts.inequality import reset
from mipsolve.cuts.loop import strengthen
from mipsolve.cuts.manager import CutManager
from mipsolve.cuts.safeguards import offer
from mipsolve.cuts.scaling import integral_scale
from mipsolve.cuts.separators import SEPARATORS
from mipsolve.cuts.thinning import thin
from mipsolve.cuts.workspace import CutWorkspace
from mipsolve.jit import as_floats, as_ints
from mipsolve.logic.implications import Implications, no_implications
from mipsolve.simplex.outcome import Outcome
from mipsolve.simplex.program import LinearProgram
from scripts.judging import judge, random_model

INF = math.inf


def problem_of(rows, limits, upper, integer, *, cost=0.0, equal=False):
    """`rows @ x <= limits`, with equality where `equal` says so, and `0 <= x <= upper`."""
    matrix, limits = csc_array(as_floats(rows)), as_floats(limits)
    cost, lower, upper, integer = (as_floats(np.broadcast_to(v, matrix.shape[1])) for v in (cost, 0, upper, integer))
    return Problem(matrix, cost, lower, upper, np.where(equal, limits, -INF), limits, integer > 0)


def workspace(problem, point, implications=None):
    space = CutWorkspace(
        problem, problem.rows, implications or no_implications(problem.columns), Run.of(problem).control, 0
    )
    space.load(as_floats(point), problem.lower, problem.upper)
    return space


def pooled(space):
    """Each cut's coefficients followed by its limit."""
    rows, limits = space.pool.as_rows(space.lp.columns)
    return np.column_stack([rows.toarray(), limits])


def separate(name, problem, point, implications=None):
    space = workspace(problem, point, implications)
    next(separator for separator in SEPARATORS if separator.name == f"cuts/{name}").prepare(space)(None)
    return pooled(space)


def assert_among(expected, cuts):
    unit = as_floats(expected) / np.linalg.norm(expected)
    assert any(np.allclose(cut / np.linalg.norm(cut), unit, atol=1e-8) for cut in cuts), cuts


def strengthened(problem, *, cutoff=INF, after_round=lambda: False, watch=None, **options):
    run, lp = Run.of(problem, Options(**options)), LinearProgram(problem)
    assert lp.solve() == Outcome.OPTIMAL
    cuts = CutManager(run, problem, no_implications(problem.columns))
    cuts.watch = watch
    return run, lp, strengthen(cuts, lp, cutoff=lambda: cutoff, after_round=after_round)


def knapsack():
    return problem_of([[11, 6, 6, 5, 5, 4, 1]], [19], 1, True, cost=[-20, -10, -9, -8, -7, -5, -1])


def test_a_cover_is_lifted_exactly():
    assert_among([2, 1, 1, 1, 1, 1, 0, 3], separate("cover", knapsack(), [0, 0, 0.9, 0.9, 0.9, 0.9, 0]))


def test_a_flow_cover():
    capacities = np.diag([6, 5, 4])
    rows = np.vstack([[1, 1, 1, 0, 0, 0], np.hstack([np.eye(3), -capacities])])
    problem = problem_of(rows, [9, 0, 0, 0], [INF] * 3 + [1] * 3, [0, 0, 0, 1, 1, 1])
    assert_among([1, 1, 0, -4, -3, 0, 2], separate("flow-cover", problem, [6, 3, 0, 1, 0.6, 0]))


def test_mixed_integer_rounding():
    problem = problem_of([[-1, -10]], [-14], INF, [0, 1])
    assert_among([-1, -4, -8], separate("mir", problem, [0, 1.4]))


def test_a_path_gives_the_lot_sizing_inequality():
    # Columns: stock before each of two periods, production, set-ups. The demands are 3 and 4.
    rows = [[1, -1, 1, 0, 0, 0], [0, 1, 0, 1, 0, 0], [0, 0, 1, 0, -20, 0], [0, 0, 0, 1, 0, -20]]
    problem = problem_of(rows, [3, 4, 0, 0], [INF] * 4 + [1, 1], [0] * 4 + [1, 1], equal=[True, True, False, False])
    assert_among([-1, 0, 0, 0, -7, -4, -7], separate("mir", problem, [0, 2, 5, 2, 0.25, 0.1]))


def test_a_clique_is_extended_to_a_column_at_zero():
    pairs = [np.eye(4)[one] + np.eye(4)[other] for one in range(4) for other in range(one)]
    assert_among([1, 1, 1, 1, 1], separate("clique", problem_of(pairs, [1] * 6, 1, True), [0.5, 0.5, 0.5, 0]))


def test_zero_half_finds_an_odd_cycle():
    cycle = problem_of(np.eye(5) + np.roll(np.eye(5), 1, axis=1), [1] * 5, 1, True)
    assert_among([1, 1, 1, 1, 1, 2], separate("zero-half", cycle, [0.5] * 5))


def test_implied_bounds_come_from_rows_and_from_implications():
    problem = problem_of([[1, 1, -10]], [0], [5, 5, 1], [0, 0, 1])
    assert_among([1, 0, -5, 0], separate("implied-bound", problem, [5, 0, 0.5]))
    implications = Implications(3, as_ints([5]), as_ints([3]), as_floats([2]))
    assert_among([0, 1, 3, 5], separate("implied-bound", problem, [0, 4, 1], implications))


@pytest.mark.parametrize("lower", [0, -INF])
def test_gomory_cuts_of_the_classic_triangle(lower):
    problem = problem_of([[3, 2], [-3, 2]], [6, 0], INF, True, cost=[0, -1])
    problem.lower[:] = lower
    lp = LinearProgram(problem)
    lp.solve()
    rows, row_lower, row_upper = gomory_cuts(lp)
    assert_among([0, 1, 1], np.column_stack([rows.toarray(), row_upper]))
    assert (row_lower == -INF).all()


@pytest.mark.parametrize(("values", "scale"), [([4, -6], 0.5), ([0.25, 1 / 3], 12), ([1, math.pi], 0), ([], 0)])
def test_integral_scale(values, scale):
    assert integral_scale(as_floats(values), 1e-12) == pytest.approx(scale)


def offered(space, coefficients, limit):
    reset(space.cut, 0.0)
    for column, coefficient in enumerate(coefficients):
        add_entry(space.cut.terms, column, coefficient)
    space.cut.limit = limit
    return offer(space)


def test_a_tiny_coefficient_is_relaxed_through_its_bound_or_the_cut_is_refused():
    space = workspace(problem_of([[1, 1, 1]], [9], [5, 1000, INF], False), [5, 0, 0])
    assert not offered(space, [1, 0, -1e-8], 1)
    assert offered(space, [1, -1e-8, 0], 1)
    assert_among([1, 0, 0, 1 + 1e-5], pooled(space))


def test_the_pool_refuses_a_repeat_but_takes_a_stronger_parallel_cut():
    space = workspace(problem_of([[1, 1]], [9], 5, False), [4, 4])
    assert [offered(space, *cut) for cut in [([1, 2], 7), ([2, 4], 14), ([1, 2], 8), ([1, 2], 6)]] == [1, 0, 0, 1]


def test_the_loop_raises_the_bound_and_leaves_no_slack_cut():
    run, lp, outcome = strengthened(knapsack())
    assert outcome == Outcome.OPTIMAL
    assert lp.objective == pytest.approx(-31)
    assert lp.activities()[1:] == pytest.approx(lp.problem.row_upper[1:])
    assert sum(part.gains for part in run.parts.values()) >= lp.rows - 1 > 0


def test_the_loop_obeys_the_cutoff_the_callback_and_the_switches():
    assert strengthened(knapsack(), cutoff=-32)[2] in (Outcome.CUTOFF, Outcome.INFEASIBLE)
    assert strengthened(knapsack(), after_round=lambda: True)[0].parts["cuts/cover"].calls == 1
    assert strengthened(knapsack(), cuts=False)[1].rows == 1
    assert "cuts/gomory" not in strengthened(knapsack(), without=frozenset({"cuts/gomory"}))[0].parts


def test_the_watched_point_names_the_separator_that_excludes_it():
    relaxed = LinearProgram(knapsack())
    relaxed.solve()
    (warning,) = strengthened(knapsack(), watch=relaxed.values())[0].stats.warnings
    assert warning.startswith("cuts/cover ")


def test_a_cut_is_loosened_by_its_error():
    space = workspace(problem_of([[1, 1]], [9], 5, False), [4, 4])
    reset(space.cut, 3.0)
    add_entry(space.cut.terms, 0, 2.0)
    space.cut.error = 0.5
    assert offer(space)
    assert_among([2, 0, 3.5], pooled(space))


def test_the_pool_and_thinning_can_be_switched_off():
    problem = from_model(random_model(3, "knapsack", large=True))
    assert {"cuts/pool", "cuts/thinning"} <= strengthened(problem)[0].parts.keys() <= SWITCHES
    run = strengthened(problem, without=frozenset({"cuts/pool", "cuts/thinning"}))[0]
    assert run.parts["cuts"].gains and not {"cuts/pool", "cuts/thinning"} & run.parts.keys()


@pytest.mark.parametrize("family", ["knapsack", "fixed-charge"])
def test_a_second_loop_takes_over_an_lp_with_cuts(family):
    model = random_model(3, family, large=True)
    problem = from_model(model)
    run, lp, _ = strengthened(problem, after_round=lambda: True)
    assert lp.rows > problem.rows
    bound = lp.objective
    cuts = CutManager(run, problem, no_implications(problem.columns))
    assert strengthen(cuts, lp, cutoff=lambda: INF, after_round=lambda: False) == Outcome.OPTIMAL
    assert bound - 1e-6 <= lp.objective <= model.sign * judge(model).objective + 1e-6


def test_an_lp_that_fails_with_cuts_goes_on_without_them(monkeypatch):
    solve = LinearProgram.solve
    monkeypatch.setattr(
        LinearProgram,
        "solve",
        lambda lp, *limits, **accuracy: Outcome.FAILED if lp.rows > 1 else solve(lp, *limits, **accuracy),
    )
    _, lp, outcome = strengthened(knapsack())
    assert (outcome, lp.rows) == (Outcome.OPTIMAL, 1)


@pytest.mark.parametrize(("loss", "spared", "objective"), [(0.1, False, -9.5), (0.6, True, -10)])
def test_thinning_spares_a_long_cut_only_within_the_loss(loss, spared, objective):
    problem = problem_of([np.ones(12)], [10], 1, True, cost=-1)
    lp = LinearProgram(problem.with_rows(problem.matrix, as_floats([-INF]), as_floats([9.5])))
    lp.solve()
    assert thin(lp, problem, loss, weak=False).tolist() == [False, spared]
    assert lp.objective == pytest.approx(objective)


def test_weak_dense_cuts_go_whatever_the_loss():
    problem = problem_of([np.ones(40)], [10], 1, True, cost=-1)
    lp = LinearProgram(problem.with_rows(problem.matrix, as_floats([-INF]), as_floats([9.5])))
    lp.solve()
    assert thin(lp, problem, 0, weak=True).tolist() == [False, True]


def test_a_flat_bound_gets_more_rounds_only_while_they_are_cheap():
    def rounds(work):
        history = BoundHistory(5, 0, 1)
        return next(count for count in range(1, 40) if not history.pays(5, count * work, INF))

    assert (rounds(0), rounds(8_000_000)) == (8, 3)


def test_halving_gains_end_the_rounds_sooner_when_the_gap_is_wide():
    rounds = []
    for cutoff in 1000, INF, 2.02:
        history = BoundHistory(0, 0, 1)
        rounds.append(next(count for count in range(1, 40) if not history.pays(2 - 2 ** (1 - count), 0, cutoff)))
        assert history.is_weak(cutoff) == (cutoff == 1000)
    assert rounds[0] < rounds[1] < rounds[2]
