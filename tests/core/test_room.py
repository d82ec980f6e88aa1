"""The memory limit is looked at before a large allocation."""

import pytest
import scipy.sparse as sparse

from mipsolve.core import room
from mipsolve.core.options import Options
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.search.solve import branch_and_bound
from tests.interior.models import problem_of


@pytest.mark.parametrize("integer", [False, True])
def test_a_problem_that_would_pass_the_memory_limit_is_not_set_up(integer, monkeypatch):
    monkeypatch.setattr(room, "resident_megabytes", lambda: 99.0)
    problem = problem_of(sparse.eye(5000), 1, 0, 2, 1, 2)
    problem.integer[:] = integer
    run = Run.of(problem, Options(memory_limit=100))
    assert (branch_and_bound(run), "presolve" in run.parts) == (Status.MEMORY_LIMIT, False)
    assert branch_and_bound(Run.of(problem, Options(memory_limit=110))) == Status.OPTIMAL
