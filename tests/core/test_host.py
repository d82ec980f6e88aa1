"""A solve inside another program: each test runs a small host as a process of its own."""

import os
import subprocess
import sys
import textwrap

import pytest

import mipsolve
from tests.support.processes import needs_full_device

needs_unix = pytest.mark.skipif(os.name != "posix", reason="needs the signals, limits or fork of Unix")

PROLOGUE = """
import os, signal, sys, time
import mipsolve

model = mipsolve.read("hard.mps")

def once(action):
    pending = [action]
    return lambda update: pending and pending.pop()() and None
"""


@pytest.fixture
def host(tmp_path, hard_model):
    mipsolve.write(hard_model, tmp_path / "hard.mps")

    def run(script):
        command = [sys.executable, "-c", PROLOGUE + textwrap.dedent(script)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert "Traceback" not in done.stderr, done.stderr
        return done.stdout.split()

    return run


@needs_unix
def test_a_pool_can_terminate_its_solves(host):
    script = """
    import multiprocessing
    context = multiprocessing.get_context("fork")
    solving = context.Event()

    def work(_):
        mipsolve.solve(model, callback=once(solving.set))
        os._exit(7)

    pool = context.Pool(1)
    (worker,) = multiprocessing.active_children()
    pool.map_async(work, [0])
    solving.wait()
    pool.terminate()
    print(worker.exitcode == -signal.SIGTERM)
    """
    assert host(script) == ["True"]


@needs_unix
def test_an_event_loop_keeps_its_signals(host):
    script = """
    import asyncio

    async def main():
        for number in signal.SIGUSR1, signal.SIGTERM:
            asyncio.get_running_loop().add_signal_handler(number, print, number.name)
        send = once(lambda: [signal.raise_signal(number) for number in (signal.SIGUSR1, signal.SIGTERM)])
        print(mipsolve.solve(model, callback=send, node_limit=200).status)
        await asyncio.sleep(0.1)

    asyncio.run(main())
    """
    assert host(script) == ["node_limit", "SIGUSR1", "SIGTERM"]


def test_a_second_ctrl_c_leaves_a_loop_of_solves(host):
    script = """
    mipsolve.solve(model, node_limit=200)  # so that no compile comes between the presses
    try:
        for _ in range(3):
            print(mipsolve.solve(model, callback=once(lambda: signal.raise_signal(signal.SIGINT))).status)
    except KeyboardInterrupt:
        print("left", signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(mipsolve.solve(model, callback=once(lambda: signal.raise_signal(signal.SIGINT)), node_limit=200).status)
    """
    assert host(script) == ["interrupted", "left", "True", "node_limit"]


@needs_unix
def test_limits_hold_with_many_files_open(host):
    script = """
    import resource
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 2048), most))
    files = [open(os.devnull) for _ in range(min(most - 50, 1100))]
    print(mipsolve.solve(model, time_limit=0.2, node_limit=2_000_000).status)
    """
    assert host(script) == ["time_limit"]


@needs_unix
def test_a_fork_neither_holds_up_the_solve_nor_inherits_it(host):
    script = """
    hold, release = os.pipe()

    def fork():
        if os.fork() == 0:
            restored = signal.getsignal(signal.SIGINT) is signal.default_int_handler
            os.close(release)
            signal.alarm(60)
            os.read(hold, 1)  # until the parent's solve has returned
            print(restored, mipsolve.solve(model, time_limit=0.1).status, flush=True)
            os._exit(0)

    print(mipsolve.solve(model, callback=once(fork), node_limit=200).status, flush=True)
    os.close(release)
    os.wait()
    """
    assert host(script) == ["node_limit", "True", "time_limit"]


@needs_full_device
def test_a_log_that_fails_costs_only_a_warning(host):
    script = """
    real, sys.stdout = sys.stdout, open("/dev/full", "w")
    result = mipsolve.solve(model, log=True, node_limit=200)
    print(result.status, bool(result.values), "No space" in result.warnings[0], file=real, flush=True)
    os._exit(0)
    """
    assert host(script) == ["node_limit", "True", "True"]
