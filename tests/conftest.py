import os
import signal
import subprocess
import sys

import pytest

from tests.support.paths import ROOT


def pytest_configure():
    """Child processes import this checkout, and hear Ctrl-C even if the tests were started in the background."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ["MIPSOLVE_STRICT"] = "1"  # an exception in a heuristic or separator fails the test
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))


@pytest.fixture(scope="session")
def instances():
    return ROOT / "instances"


@pytest.fixture
def cli(tmp_path):
    """Run the command in the test's own folder. No run may end in a traceback."""

    def run(*arguments, env=None, **settings):
        command = [sys.executable, "-m", "mipsolve", *map(str, arguments)]
        environment = os.environ | {"COLUMNS": "80"} | (env or {})
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=environment, **settings)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def hard_model():
    """A market split problem: a first solution is easy to find, and the proof takes far longer than any test."""
    import numpy as np

    import mipsolve

    rows, columns = 6, 50
    weights = np.random.default_rng(0).integers(1, 100, (rows, columns))
    half = weights.sum(axis=1) // 2
    is_choice = np.arange(columns + rows) < columns
    matrix = np.hstack([weights, np.eye(rows)])
    return mipsolve.from_arrays(~is_choice, matrix, half, half, upper=np.where(is_choice, 1, np.inf), integer=is_choice)
