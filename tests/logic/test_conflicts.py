"""Every learnt clause and dual proof against enumeration, in the tree and in the clause search."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import mipsolve
from mipsolve.core.limits import Control
from mipsolve.core.problem import Disjunctions, from_model
from mipsolve.jit import as_ints, runtime
from mipsolve.logic import clause_search
from mipsolve.logic.clause_search import LEAF, PAUSED, ClauseSearch, run_search, search_work
from mipsolve.logic.clauses import add_clauses, check_new_clauses
from mipsolve.logic.domain import BY_PROOF, DECISION, Domain, set_cutoff, set_lower, tighten
from mipsolve.logic.implications import no_implications
from mipsolve.logic.propagation import propagate
from mipsolve.logic.subproblem import (
    Subproblem,
    deduce_by_proofs,
    deduce_or_learn,
    list_fractional,
    retreat,
    solve_or_learn,
)
from mipsolve.simplex.ladder import ROUGH
from mipsolve.simplex.outcome import OPTIMAL
from mipsolve.simplex.program import LinearProgram

SEEDS = range(60 if runtime.enabled() else 4)
COLUMNS = 11


def knapsacks(seed):
    """A few dense rows of mixed signs, one perhaps an equation. Two columns run from -1 to 2."""
    random = np.random.default_rng(seed)
    matrix = random.integers(-4, 12, (4, COLUMNS)) * (random.random((4, COLUMNS)) < 0.8)
    wide, upper = np.arange(COLUMNS) < 2, matrix.sum(axis=1) // 2
    lower = upper - np.array([random.choice([0, 2, np.inf]), 6, np.inf, np.inf])
    cost = random.integers(-20, 6, COLUMNS)
    return from_model(mipsolve.from_arrays(cost, matrix, lower, upper, lower=-1.0 * wide, upper=1 + wide, integer=True))


def points_of(problem):
    points = np.indices((problem.upper - problem.lower + 1).astype(int)).reshape(problem.columns, -1).T + problem.lower
    activity = points @ problem.matrix.toarray().T
    points = points[((activity >= problem.row_lower) & (activity <= problem.row_upper)).all(axis=1)]
    for members, kind in problem.disjunctions.ordered_sets():
        nonzero, place = points[:, members] != 0, np.arange(len(members))
        points = points[np.where(nonzero, place, -1).max(axis=1) - np.where(nonzero, place, 99).min(axis=1) < kind]
    return points


def signed(points):
    """By point and side."""
    return np.stack([points, -points], axis=2).reshape(len(points), 2 * points.shape[1])


def assert_clauses_keep(clauses, points):
    stored = clauses.to_arrays()
    holds = signed(points)[:, stored["side"]] >= stored["bound"]
    assert not (clauses.count and np.logical_and.reduceat(holds, stored["start"][:-1], axis=1).any())


def assert_proofs_keep(sub, points):
    proofs = sub.proofs
    taken = (signed(points) - sub.domain.root) @ proofs.size.reshape(-1, proofs.capacity)
    assert (taken <= proofs.room).all()


class Tree:
    """Depth first, and after each node everything learnt is checked against all the better points."""

    def __init__(self, problem):
        self.problem, self.points, self.best, self.seen = problem, points_of(problem), np.inf, Counter()
        self.lp = LinearProgram(problem, Control())
        self.sub = Subproblem(problem, self.lp.state, no_implications(problem.columns), True, True)
        self.sub.proof_account.grant = self.sub.conflict_account.grant = np.inf

    def search(self, level=0):
        sub, domain = self.sub, self.sub.domain
        check_new_clauses(sub.clauses, domain)
        is_open = deduce_or_learn(sub, level) and deduce_by_proofs(sub, level)
        self.seen["by proof"] += (domain.trail_reason[: domain.size] == BY_PROOF).sum()
        is_open = is_open and solve_or_learn(sub, level, 1000, ROUGH) == OPTIMAL and sub.lp.proved <= sub.cutoff
        self.check()
        if is_open and list_fractional(sub) == 0:
            self.best = round(sub.lp.proved)
            sub.cutoff = sub.strict_cutoff = self.best - 0.5
            set_cutoff(domain, sub.cutoff)
        elif is_open:
            column, below, size = int(sub.fractional_column[0]), np.floor(sub.fractional_value[0]), domain.size
            for side, bound in (2 * column + 1, -below), (2 * column, below + 1):
                tighten(domain, side, bound, DECISION, 0)
                self.search(size)
                retreat(sub, size)

    def check(self):
        better, conflicts = self.points[self.points @ self.problem.cost < self.best], self.sub.conflicts
        assert_clauses_keep(self.sub.clauses, better)
        assert_proofs_keep(self.sub, better)
        units = slice(conflicts.unit_count)
        assert (signed(better)[:, conflicts.unit_side[units]] >= conflicts.unit_bound[units]).all()


def new_search(problem, point=None):
    search = ClauseSearch(problem, no_implications(problem.columns))
    search.aim_at(problem.upper if point is None else point, np.zeros(problem.columns))
    return search


def minimise(search, problem):
    """Check the clauses after every few steps."""
    points, best = points_of(problem), np.inf
    while (outcome := run_search(search, Control(), 3000)) in (LEAF, PAUSED):
        assert_clauses_keep(search.clauses, points[points @ problem.cost < best])
        if outcome == LEAF:
            best = problem.objective(search.domain.lower)
            search.narrow(problem.lower, problem.upper, best - 0.5)
    assert best == min(points @ problem.cost, default=np.inf)


def test_what_the_tree_learns_keeps_every_better_point():
    seen = Counter()
    for seed in SEEDS:
        tree = Tree(knapsacks(seed))
        tree.search()
        assert tree.best == min(tree.points @ tree.problem.cost, default=np.inf), seed
        seen += tree.seen + Counter(clauses=tree.sub.clauses.learnt, proofs=tree.sub.proofs.kept)
    assert min(seen[name] for name in ("by proof", "clauses", "proofs")) >= len(SEEDS) // 2 or not runtime.enabled()


@pytest.mark.parametrize("with_sets", [False, True])
def test_what_the_clause_search_learns_keeps_every_better_point(with_sets):
    learnt = 0
    for seed in SEEDS:
        problem = knapsacks(seed)
        if with_sets:
            members = as_ints([0, 2, 3, 4, 1, 5, 6, 7])
            problem.disjunctions = Disjunctions(
                set_start=as_ints([0, 3, 8]), set_column=members, set_kind=as_ints([1, 2])
            )
        minimise(search := new_search(problem), problem)
        learnt += search.clauses.learnt
    assert learnt > len(SEEDS)


def test_clauses_from_long_rows_keep_every_better_point():
    """Fixed columns make the rows long enough for one explanation to serve several deductions."""
    for seed in SEEDS:
        problem, count = knapsacks(seed), 20
        ends = {name: np.append(getattr(problem, name), np.zeros(count)) for name in ("cost", "lower", "upper")}
        matrix = sparse.hstack([problem.matrix, np.ones((problem.rows, count))], format="csc")
        problem = replace(problem, matrix=matrix, integer=np.ones(COLUMNS + count, bool), **ends)
        minimise(new_search(problem), problem)


def share_clauses(source, target):
    if batch := source.export():
        add_clauses(target, batch)


def test_clauses_pass_both_ways_once():
    passed = Counter()
    for seed in SEEDS:
        problem = replace(knapsacks(seed), cost=np.zeros(COLUMNS))
        search, tree = new_search(problem), Tree(problem)
        run_search(search, Control(), 10**6)
        share_clauses(search.clauses, tree.sub.clauses)
        passed["to the tree"] += tree.sub.clauses.count
        tree.search()
        assert tree.best == (0 if len(tree.points) else np.inf)
        own = search.clauses.count
        share_clauses(tree.sub.clauses, search.clauses)
        passed["back"] += search.clauses.count - own
        known = tree.sub.clauses.count
        share_clauses(search.clauses, tree.sub.clauses)
        assert tree.sub.clauses.count == known
        assert_clauses_keep(search.clauses, tree.points)
    assert min(passed.values()) > 0 or not runtime.enabled()


def one_open(count):
    """A continuous column may be used only if its switch is on, and one switch may be. No point is feasible."""
    levels, identity = np.array([np.ones(count), np.arange(count)]), sparse.eye(count)
    matrix = sparse.bmat([[levels, None], [identity, -identity], [None, np.ones((1, count))]])
    lower, upper = np.r_[1, 4.3, np.full(count + 1, -np.inf)], np.r_[1, 4.4, np.zeros(count), 1]
    integer = np.repeat([False, True], count)
    return from_model(mipsolve.from_arrays(np.zeros(2 * count), matrix, lower, upper, upper=1, integer=integer))


def test_a_turn_ends_within_its_work_although_every_step_fails():
    problem = one_open(1000)
    search = new_search(problem)
    before = search_work(search)
    assert run_search(search, Control(), 100_000) == PAUSED
    assert search.conflicts.attempts > 0
    assert search_work(search) - before < 100_000 + 100 * problem.matrix.nnz


def chain(count, width):
    """Each column is at least the one before."""
    steps = sparse.diags_array([1.0, -1.0], offsets=[0, 1], shape=(count - 1, count))
    return from_model(mipsolve.from_arrays(np.zeros(count), steps, row_upper=0, upper=width, integer=True))


@pytest.mark.skipif(not runtime.enabled(), reason="the trail is long")
@pytest.mark.parametrize("longest", [0, clause_search.LONGEST_TRAIL])
def test_a_full_trail_does_not_stop_the_search(longest, monkeypatch):
    """Each decision raises the lower bounds of all the later columns."""
    monkeypatch.setattr(clause_search, "LONGEST_TRAIL", longest)
    search = new_search(chain(300, 1000))
    search.aim_at(np.arange(300.0), np.linspace(1, 0, 300), steadfast=True)
    assert run_search(search, Control(), 10**8) == LEAF
    assert search.domain.lower.tolist() == list(range(300))


@pytest.mark.skipif(not runtime.enabled(), reason="the budget is large")
def test_propagation_does_not_read_a_long_row_for_each_link_of_a_chain():
    count = 20_000
    problem = chain(count, 1)
    problem = replace(problem, upper=np.append(np.ones(count - 1), 1e6))
    problem = problem.with_rows(sparse.csr_array(np.ones((1, count))), np.array([-np.inf]), np.array([1e6]))
    domain = Domain(problem)
    set_lower(domain, 0, 1.0)
    assert propagate(domain) and domain.work < 2 * domain.budget < count * count // 10
