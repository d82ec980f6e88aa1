import math
import os
import pickle
import subprocess
import sys
import types

import numpy as np
import pytest

from mipsolve.core.random import Random, random_fraction
from mipsolve.core.sorting import sort_by_key
from mipsolve.jit import Flags, Floats, Ints, State, ceil, floor, highest_bit, inline, kernel, lowest_bit, runtime


class Tally(State):
    calls: int
    total: float
    seen: bool
    values: Floats
    random: Random


@inline
def doubled(value: float) -> float:
    return 2 * value


@kernel
def split(value: float) -> tuple[int, float]:
    return int(floor(value)), ceil(value) - value


@kernel
def accumulate(tally: Tally, picks: Ints, used: Flags, twice: bool) -> bool:
    tally.values[:2] = 1.5
    tally.values[2:4] = tally.values[4:]
    for k in range(len(picks)):
        if used[k]:
            whole, rest = split(tally.values[picks[k]])
            tally.total += max(doubled(rest), math.sqrt(whole)) if twice else rest
            tally.calls += lowest_bit(picks[k] + 1) + highest_bit(picks[k] + 1)
    tally.total += random_fraction(tally.random)
    tally.seen = True
    return tally.total < math.inf


def make_tally():
    tally = Tally()
    tally.values, tally.random = np.arange(6) + 0.25, Random(1)
    return tally


def test_compiled_and_interpreted_kernels_agree_to_the_bit():
    compiled, interpreted = make_tally(), make_tally()
    arguments = np.array([0, 3, 5], np.int32), np.array([True, True, False]), True
    assert accumulate(compiled, *arguments)
    assert accumulate.function(interpreted, *arguments)
    assert (compiled.calls, compiled.total, compiled.seen) == (4, interpreted.total, True)
    assert compiled.values.tolist() == [1.5, 1.5, 4.25, 5.25, 4.25, 5.25]
    assert split(2.75) == (2, 0.25)


def test_a_large_counter_takes_a_narrow_integer():
    tally = make_tally()
    tally.calls = 2**31 - 1
    tally.calls += np.int32(2)
    tally.calls += np.int32(2)
    assert tally.calls == 2**31 + 3


def test_a_state_refuses_the_wrong_array():
    with pytest.raises(TypeError, match="float64"):
        make_tally().values = np.arange(3)
    with pytest.raises(TypeError, match="contiguous"):
        make_tally().values = np.arange(6.0)[::2]


def test_copies_of_a_state_are_independent():
    tally = make_tally()
    for other in tally.clone(), pickle.loads(pickle.dumps(tally)):
        accumulate(other, np.zeros(1, np.int32), np.ones(1, bool), False)
        assert (other.values[0], tally.values[0], tally.seen) == (1.5, 0.25, False)


@pytest.mark.parametrize("count", [0, 1, 2, 5, 17, 1000])
def test_sort_by_key(count):
    original = np.random.default_rng(count).random(count)
    keys, items = original.copy(), np.arange(count, dtype=np.int32)
    sort_by_key(keys, items, count)
    assert items.tolist() == np.argsort(original).tolist()


@pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")
def test_a_small_model_does_not_wait_for_the_compiler(cli, instances, tmp_path):
    done = cli(instances / "manne.lp", env={"MIPSOLVE_CACHE": str(tmp_path / "cold")})
    assert ("2.979" in done.stdout, done.stderr, list((tmp_path / "cold").glob("*/*"))) == (True, "", [])


def python_says(script, instances, **environment):
    command = [sys.executable, "-W", "error", "-c", f"import sys, mipsolve\n{script}", instances / "manne.lp"]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr.splitlines()


SOLVE_TWICE = "for _ in range(2): assert mipsolve.solve(mipsolve.read(sys.argv[1])).status == 'optimal'"


@pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")
def test_python_says_once_that_a_solve_runs_interpreted(instances, tmp_path):
    (notice,) = python_says(SOLVE_TWICE, instances, MIPSOLVE_CACHE=str(tmp_path))
    assert "interpreted" in notice and "mipsolve compile" in notice


@pytest.mark.parametrize(("setting", "notices"), [("1", 1), ("0", 0)])
def test_python_says_that_the_compiler_is_missing_unless_none_is_wanted(instances, setting, notices):
    said = python_says(f"sys.modules['numba'] = None\n{SOLVE_TWICE}", instances, MIPSOLVE_JIT=setting)
    assert len(said) == notices and all("numba is not installed" in line for line in said)


@pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")
def test_python_says_that_it_waits_for_the_compiler(instances, tmp_path):
    script = "import numpy as n, mipsolve.core.sorting as s; s.sort_by_key(n.ones(1), n.zeros(1, n.int32), 1)"
    (notice,) = python_says(script, instances, MIPSOLVE_CACHE=str(tmp_path))
    assert notice.startswith("mipsolve is compiling")


@pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")
def test_a_loop_of_short_solves_is_compiled_in_the_end(monkeypatch):
    """Each takes one second by a mock clock, and the grace is two and a half."""
    now, compiled = [0.0], []
    monkeypatch.setattr(runtime, "time", types.SimpleNamespace(perf_counter=lambda: now[0]))
    monkeypatch.setattr(runtime, "_ledger", runtime._Ledger())
    monkeypatch.setattr(runtime, "_load", lambda _: False)
    monkeypatch.setattr(runtime, "_compile_while_waiting", lambda: compiled.append(now[0]))
    uncached = runtime.CallableKernel(split.function)
    for _ in range(4):
        with runtime.policy(2.5, None):
            assert uncached(2.75) == (2, 0.25)
            now[0] += 1
    assert compiled == [3]


def test_solves_that_end_out_of_order_leave_no_policy_behind():
    """As on two threads. A finished solve's listener would abandon the next compile."""
    first, second = runtime.policy(1, print), runtime.policy(2, print)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert runtime._policy().grace == 2
    second.__exit__(None, None, None)
    assert runtime._policy().progress is None
