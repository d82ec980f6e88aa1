"""A Numba that is broken or untested, and a cache that is damaged or open to others."""

import json
import os
import subprocess
import sys
import tomllib

import numpy as np
import pytest

import mipsolve
from mipsolve.jit import runtime
from tests.support.paths import ROOT

pytestmark = pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")

KERNEL = """
from mipsolve.jit import kernel

@kernel
def double(value: float) -> float:
    return {}
"""
USE = "from small import double as d; print(d(2.0), 'interpreted' if d.native in (None, d.function) else 'compiled')"
NEWER_NUMBA = "import sys; del sys.modules['numba']; sys.path.remove({!r}); import numba; numba.__version__ = '0.999.0'"


def search_path(*folders):
    return os.pathsep.join([*map(str, folders), os.environ["PYTHONPATH"]])


@pytest.fixture
def use_kernel(tmp_path):
    (tmp_path / "small.py").write_text(KERNEL.format("2 * value"))

    def run(cache):
        settings = {"MIPSOLVE_CACHE": str(cache), "TMPDIR": str(tmp_path), "PYTHONPATH": search_path(tmp_path)}
        return subprocess.run([sys.executable, "-c", USE], env=os.environ | settings, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    ("module", "text", "cause"),
    [
        ("numba", "raise ImportError('no LLVM here')", "no LLVM here"),
        ("llvmlite", "raise OSError('libLLVM is missing')", "libLLVM is missing"),
        ("numba", NEWER_NUMBA, "0.999.0"),
    ],
    ids=["numba", "llvmlite", "untested"],
)
def test_a_broken_compiler_gives_a_warning_and_the_answer(cli, tmp_path, module, text, cause):
    broken = tmp_path / "broken"
    broken.mkdir()
    (broken / f"{module}.py").write_text(text.format(str(broken)))
    large = mipsolve.from_arrays(np.ones(600), np.ones((9, 600)), row_lower=1)  # too large to start interpreted
    mipsolve.write(large, tmp_path / "large.mps")
    environment = {"MIPSOLVE_CACHE": str(tmp_path / "cold"), "PYTHONPATH": search_path(broken)}
    done = cli("large.mps", "--no-presolve", "--log", "none", "--json", "-", env=environment)
    record = json.loads(done.stdout)
    assert (done.returncode, record["objective"]) == (0, pytest.approx(1))
    assert cause in done.stderr and cause in record["warnings"][0]


def test_a_fault_in_a_kernel_is_not_blamed_on_numba(use_kernel, tmp_path):
    (tmp_path / "small.py").write_text(KERNEL.format("value.no_such_field"))
    assert "CompileError: could not compile small.double" in use_kernel(tmp_path / "cache").stderr


def test_the_tested_numba_is_the_one_that_is_required():
    from mipsolve.jit.workers import TESTED_NUMBA

    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["compile"]
    tested = {f"numba>=0.{minor},<0.{minor + 1}" for minor in (int(version[2:]) for version in TESTED_NUMBA)}
    assert {line.partition(";")[0] for line in required} == tested


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_only_a_sound_and_private_cache_is_used(use_kernel, tmp_path):
    cache, works = tmp_path / "cache", "4.0 compiled\n"
    first = use_kernel(cache)
    assert (first.stdout, first.stderr) == (works, "")
    (stored,) = cache.glob("*/*")
    code = stored.read_bytes()

    stored.parent.chmod(0o777)
    exposed = use_kernel(cache)
    assert exposed.stdout == works and "can be written by others" in exposed.stderr
    assert [path.name for path in tmp_path.glob("mipsolve-*/*/*")] == [stored.name]

    stored.parent.chmod(0o755)
    stored.write_bytes(code[:100])
    assert use_kernel(cache).stdout == use_kernel(stored / "below-a-file").stdout == works


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_a_file_that_others_can_change_is_not_read(tmp_path):
    from mipsolve.jit import cache

    cache.write(tmp_path, "kernel", b"code")
    assert cache.read_from(tmp_path, "kernel") == b"code"
    (tmp_path / "kernel").chmod(0o664)
    assert cache.read_from(tmp_path, "kernel") is None
    theirs = os.stat_result((0o100644, 0, 0, 1, os.geteuid() + 1, 0, 0, 0, 0, 0))
    assert cache._exposure(theirs) == "belongs to another user"
