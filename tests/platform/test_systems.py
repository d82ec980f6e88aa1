"""What differs on Windows and macOS. On other systems, the call that differs is replaced by one that acts alike."""

import contextlib
import errno
import os
import shutil
import subprocess
import sys
import types

import pytest
from click.testing import CliRunner

from mipsolve import cli as command_line
from mipsolve.cli import wildcards
from mipsolve.cli.app import application
from mipsolve.formats.files import write_atomically
from mipsolve.interior import blas
from mipsolve.jit import cache


@pytest.fixture
def held_open(monkeypatch):
    """Windows cannot replace a file that is open."""
    held, replace = set(), os.replace

    def refusing(source, target):
        if os.path.realpath(target) in held:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    if os.name != "nt":
        monkeypatch.setattr(os, "replace", refusing)

    @contextlib.contextmanager
    def hold(path):
        held.add(os.path.realpath(path))
        with open(path):
            yield
        held.clear()

    return hold


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_an_output_that_is_open_is_kept_nearby(held_open, tmp_path, caplog):
    plan = tmp_path / "plan.csv"
    plan.write_text("old")
    (tmp_path / "plan-2.csv").write_text("another's")
    with held_open(plan):
        write_atomically(plan, "first")
        write_atomically(plan, "second")
    assert contents(tmp_path) == {"plan.csv": "old", "plan-2.csv": "another's", "plan-3.csv": "second"}
    (warning,) = caplog.messages
    assert "plan.csv cannot be replaced" in warning and warning.endswith("plan-3.csv")
    write_atomically(plan, "third")
    assert plan.read_text() == "third"


@pytest.mark.skipif(os.name != "nt", reason="needs Windows' locks")
def test_the_command_says_where_it_kept_an_output(cli, instances, tmp_path):
    with open(tmp_path / "plan.sol", "w"):
        done = cli(instances / "manne.lp", "--solution", "plan.sol")
    assert done.returncode == 0 and done.stderr.startswith("warning: ") and "plan-2.sol" in done.stderr
    assert (tmp_path / "plan-2.sol").read_text().startswith("=obj=")


def test_a_cache_file_may_be_read_while_another_run_writes_it(held_open, tmp_path):
    cache.write(tmp_path, "kernel", b"code")
    with held_open(tmp_path / "kernel"):
        cache.write(tmp_path, "kernel", b"code")
    assert cache.read_from(tmp_path, "kernel") == b"code" and os.listdir(tmp_path) == ["kernel"]


def test_an_unwritable_cache_is_tried_once(tmp_path, monkeypatch):
    """On Windows, `tempfile` goes on trying names for as long as it is refused."""
    tried = []

    def refuse(path, *_):
        tried.append(path)
        assert len(tried) == 1
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        assert not cache._writable(tmp_path)
    assert tried and cache._writable(tmp_path) and not os.listdir(tmp_path)


def test_wildcards_expand_in_file_arguments(instances, tmp_path, monkeypatch):
    def run(*arguments):
        return CliRunner().invoke(application, arguments)

    monkeypatch.setattr(wildcards, "SHELL_EXPANDS", False)
    monkeypatch.chdir(tmp_path)
    for name in "a[1].json", "b[1].json", "c1.json":
        (tmp_path / name).write_text('{"status": "optimal"}')
    shutil.copy(instances / "manne.lp", tmp_path)
    listed = run("batch", "?[1].json", "none*.json", "--csv", "-", "--log", "none").stdout.splitlines()[1:]
    assert [line.split(",")[0] for line in listed] == ["a[1].json", "b[1].json", "none*.json"]
    assert run("convert", "man*.lp", "out.mps").exit_code == 0 and (tmp_path / "out.mps").exists()
    assert "*.json matches 3 files" in run("*.json").stderr


def test_a_reader_may_close_the_pipe(instances, tmp_path):
    """Windows reports that as EINVAL."""
    ours, theirs = os.pipe()
    os.close(ours)
    command = [sys.executable, "-m", "mipsolve", instances / "manne.lp", "--json", "-", "--log", "none"]
    done = subprocess.run(command, stdout=theirs, stderr=subprocess.PIPE, text=True)
    os.close(theirs)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [(["--threads", "3"], "3"), (["a.lp", "--threads=2"], "2"), ([], "5"), (["--threads"], None)],
)
def test_the_command_tells_accelerate_its_threads(monkeypatch, arguments, limit):
    environment = {"MIPSOLVE_THREADS": "5"}
    monkeypatch.setattr(command_line, "os", types.SimpleNamespace(environ=environment))
    command_line._limit_accelerate(arguments)
    assert environment.get("VECLIB_MAXIMUM_THREADS") == limit


@pytest.mark.parametrize(("threads", "settings"), [(1, [1, 0]), (2, [1, 0]), (3, []), (8, [])])
def test_accelerate_is_held_to_one_thread_and_put_back(monkeypatch, threads, settings):
    made = []
    library = types.SimpleNamespace(BLASGetThreading=lambda: 0, BLASSetThreading=made.append)
    monkeypatch.setattr(blas, "_accelerate", lambda: library)
    monkeypatch.setattr(blas, "usable_cores", lambda: 8)
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "3")
    with blas.blas_threads(threads):
        assert made == settings[:1]
    assert made == settings
