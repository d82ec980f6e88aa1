"""Whatever happens to the log or the terminal, the result files are written."""

import json
import os
import re
import subprocess
import time

import numpy as np
import pytest
from scipy import sparse

import mipsolve
from tests.support.processes import COMMAND, needs_full_device

FILES = ["--solution", "out.sol", "--json", "out.json", "--report", "out.html"]


def saved_status(folder):
    assert (folder / "out.sol").read_text().startswith("=obj=") and (folder / "out.html").stat().st_size
    return json.loads((folder / "out.json").read_text())["status"]


@needs_full_device
def test_a_full_disk_under_the_log(instances, tmp_path):
    def run(*arguments):
        with open("/dev/full", "w") as full:
            command = [*COMMAND, instances / "manne.lp", *arguments]
            return subprocess.run(command, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)

    done = run(*FILES, "--log-file", "/dev/full", "--stats")
    assert (done.returncode, saved_status(tmp_path)) == (0, "optimal")
    assert done.stderr.count("warning: the log is incomplete") == 2
    lost = run("--json", "-", "--log", "none")
    assert lost.returncode == 2 and "cannot write to standard output: No space" in lost.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_a_terminal_that_hangs_up(tmp_path, hard_model):
    import fcntl
    import signal
    import termios

    def take_terminal():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may be running under nohup
        fcntl.ioctl(0, termios.TIOCSCTTY, 0)

    mipsolve.write(hard_model, tmp_path / "hard.mps")
    ours, theirs = os.openpty()
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    command = [*COMMAND, "hard.mps", *FILES, "--time-limit", "60"]
    process = subprocess.Popen(command, cwd=tmp_path, start_new_session=True, preexec_fn=take_terminal, **streams)
    os.close(theirs)
    shown = b""
    while not re.search(rb"\ds [a-z]", shown):  # a row of the log that names who found a solution
        shown += os.read(ours, 4096)
    os.close(ours)
    assert (process.wait(), saved_status(tmp_path)) == (130, "interrupted")


def test_a_kill_during_a_long_relaxation_leaves_a_basis(cli, tmp_path):
    size, random = 5000, np.random.default_rng(0)  # far too large to be solved within this test
    entries = random.random(8 * size), random.integers(size, size=(2, 8 * size))
    rows = sparse.coo_array(entries, shape=(size, size)) + sparse.eye_array(size)
    model = mipsolve.from_arrays(random.uniform(1, 2, size), rows, row_lower=1, integer=True)
    mipsolve.write(model, tmp_path / "long.mps")
    flags = ["--lp", "dual", "--log", "none", "--write-basis", "long.bas"]
    with subprocess.Popen([*COMMAND, "long.mps", *flags, "--checkpoint-interval", "0"], cwd=tmp_path) as process:
        while process.poll() is None and not (tmp_path / "long.bas").exists():
            time.sleep(0.02)
        process.kill()
    assert (tmp_path / "long.bas").read_text().count("\n X") > 100
    done = cli("long.mps", *flags, "--relax", "--read-basis", "long.bas", "--time-limit", "1")
    assert "long.bas holds the last basis" in done.stderr
