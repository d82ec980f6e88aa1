"""Scheduling cuts, against every order of the jobs."""

import itertools

import numpy as np
import pytest

import mipsolve
from mipsolve.core.problem import from_model
from mipsolve.cuts import manager
from tests.cuts.test_cuts_validity import all_cuts


def one_machine(lags, release, deadline, weights):
    """The starts come first. A switch at 1 puts the first job of its pair first."""
    jobs, big = len(release), 1000.3
    first, second = np.triu_indices(jobs, 1)
    gaps, order, none = np.eye(jobs)[second] - np.eye(jobs)[first], big * np.eye(len(first)), np.zeros(len(first))
    sides = np.r_[lags[first, second] - big, lags[second, first]]
    bounds = {
        "lower": np.r_[release, none],
        "upper": np.r_[deadline, none + 1],
        "integer": np.r_[0 * release, none + 1] > 0,
    }
    return mipsolve.from_arrays(np.r_[weights, none], np.block([[gaps, -order], [-gaps, order]]), sides, **bounds)


def test_no_schedule_is_cut_off(monkeypatch):
    monkeypatch.setattr(manager, "SEPARATORS", [each for each in manager.SEPARATORS if each.name == "cuts/sequencing"])
    found = 0
    for seed in range(25):
        random, jobs = np.random.default_rng(seed), 5
        lags = random.integers(2, 9, (jobs, 1)) + random.random((jobs, jobs)) * (seed % 2)
        release, deadline = random.integers(-3, 6, jobs) * 1.0, random.integers(45, 55, jobs) * 1.0
        model = one_machine(lags, release, deadline, random.integers(1, 9, jobs) * (-1) ** (seed // 2))
        cuts = all_cuts(from_model(model), seed)
        cuts = cuts[~cuts[:, jobs:-1].any(axis=1)]
        for order in map(list, itertools.permutations(range(jobs))):
            early, late = release.copy(), deadline.copy()
            for place in range(1, jobs):
                job, before = order[place], order[:place]
                early[job] = max(early[job], (early[before] + lags[before, job]).max())
                job, after = order[-1 - place], order[-place:]
                late[job] = min(late[job], (late[after] - lags[job, after]).min())
            assert (cuts[:, :jobs] @ np.array([early, late]).T <= cuts[:, -1:] + 1e-9).all()
        found += len(cuts)
    assert found > 100


def test_the_root_bound_is_that_of_smiths_rule():
    random, jobs = np.random.default_rng(0), 9
    lengths, weights = random.integers(2, 20, jobs), random.integers(1, 9, jobs)
    model = one_machine(np.tile(lengths[:, None], jobs), np.zeros(jobs), np.full(jobs, 500), weights)
    order = np.argsort(lengths / weights)
    best = weights[order] @ (np.cumsum(lengths[order]) - lengths[order])
    used, unused = (
        mipsolve.solve(model, node_limit=1, threads=1, without=parts) for parts in ([], ["cuts/sequencing"])
    )
    assert used.bound == pytest.approx(best, rel=0.02) and unused.bound < 0.9 * best
