"""The kernels of a wheel. Here that is a folder with one small kernel; `.ci/run` builds and installs a real one."""

import os
import shutil
import subprocess
import sys

import pytest

from mipsolve.jit import runtime, targets

pytestmark = pytest.mark.skipif(not runtime.enabled(), reason="needs the compiler")

KERNEL = """
from mipsolve.jit import Floats, floor, kernel

@kernel
def total(values: Floats) -> float:
    return floor(values[0]) + values[1]
"""
PROLOGUE = """
import pathlib, sys, tempfile
import numpy as np
from mipsolve.jit import cache, prebuilt, runtime, targets
from small import total

prebuilt.HOME = pathlib.Path("built")
"""
BUILD = "runtime.import_kernel_modules = lambda: None; runtime.compile_for_wheel(prebuilt.HOME.absolute())"
USE = "print(total(np.array([1.5, 0.25])), 'interpreted' if total.native in (None, total.function) else 'compiled')"


def run(folder, *lines):
    settings = {"MIPSOLVE_CACHE": str(folder / "cache"), "MIPSOLVE_JIT": "1"}
    command = [sys.executable, "-B", "-c", "\n".join([PROLOGUE, *lines])]
    return subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True, text=True, check=True)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (folder / "small.py").write_text(KERNEL)
    run(folder, BUILD)
    return folder


@pytest.fixture
def installed(built, tmp_path):
    """A copy in which Numba cannot be imported, and in which the compiler process finds the wheel's kernels too."""
    folder = shutil.copytree(built, tmp_path / "moved", copy_function=shutil.copy)  # Wine 8 cannot run copy2
    (folder / "numba.py").write_text("raise ImportError('there is no Numba')")
    home = "import pathlib; from mipsolve.jit import prebuilt; prebuilt.HOME = pathlib.Path('built')"
    (folder / "sitecustomize.py").write_text(home)
    return folder


def cached(folder):
    return list(folder.glob("cache/*/*"))


def test_they_load_without_numba_and_with_nowhere_to_write(installed):
    (installed / "cache").write_text("a file, so that no folder can be made")
    done = run(installed, "tempfile.tempdir = 'cache'", USE)
    assert (done.stdout, done.stderr) == ("1.25 compiled\n", "")


def test_they_are_tuned_to_the_host_without_numba(installed):
    done = run(installed, "print(runtime.compile_missing())", "prebuilt.machine_code = None", USE)
    assert (done.stdout, len(cached(installed))) == ("1\n1.25 compiled\n", 1)


def test_an_older_processor_takes_the_baseline(installed):
    for faster in installed.glob("built/*/*.avx2"):
        faster.unlink()
    done = run(
        installed,
        "targets.host = lambda was=targets.host(): was._replace(features=was.features.replace('+avx2', '-avx2'))",
        USE,
    )
    assert (done.stdout, cached(installed)) == ("1.25 compiled\n", [])


def test_a_processor_below_the_baseline_compiles_its_own(installed):
    done = run(installed, "targets.portable_levels = lambda: {'baseline': targets.Target('', '+unheard-of')}", USE)
    assert (done.stdout, len(cached(installed))) == ("1.25 compiled\n", 1)


def test_a_damaged_file_is_compiled_again(installed):
    (code,) = installed.glob(f"built/*/*.{targets.host_level()}")
    code.write_bytes(code.read_bytes()[:-1])
    assert (run(installed, USE).stdout, len(cached(installed))) == ("1.25 compiled\n", 1)


def test_an_edited_kernel_never_runs_the_old_code(installed):
    (installed / "small.py").write_text(KERNEL.replace(" + ", " - "))
    done = run(installed, USE)
    assert done.stdout == "0.75 interpreted\n" and "hundred times slower" in done.stderr
