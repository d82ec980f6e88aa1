"""The compiler process: reads kernel symbols from standard input, and puts their object code in a folder.

For the host, a kernel starts from the wheel's bitcode if there is any, so that Numba is not even imported.
"""

import functools
import importlib.util
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from mipsolve.jit import cache, native, prebuilt, targets
from mipsolve.jit.emission import object_code
from mipsolve.jit.kernel import Kernel
from mipsolve.jit.vectors import Floats
from mipsolve.jit.workers import FAULTY_KERNEL, FOR_WHEEL, check_numba


def _trial(values: Floats) -> float:
    return values[0] + len(values)


@functools.cache
def _translator() -> Callable[[Kernel], Any]:
    check_numba()
    from mipsolve.jit.translation import translate

    native.link_python()
    return translate


def _from_source(kernel: Kernel, machines: dict[str, Any]) -> tuple[bytes, dict[str, bytes]]:
    """The bitcode, and each machine's object code. A faulty kernel is told apart from a Numba that compiles nothing."""
    translate = _translator()
    try:
        bitcode = translate(kernel).as_bitcode()
        return bitcode, {name: object_code(llvm.parse_bitcode(bitcode), machine) for name, machine in machines.items()}
    except Exception:  # Numba has many kinds of error; this one is printed, unless the trial raises its own
        object_code(translate(Kernel(_trial, inlined=False)), native.target_machine(targets.host()))
        traceback.print_exc()
        sys.exit(FAULTY_KERNEL)


def _for_host(kernel: Kernel, machine: Any) -> bytes:
    if bitcode := prebuilt.bitcode(kernel):
        try:
            return object_code(llvm.parse_bitcode(bitcode), machine)
        except (RuntimeError, AttributeError):  # LLVM reads only the bitcode of its own and earlier versions
            if not importlib.util.find_spec("numba"):
                sys.exit(f"llvmlite {llvmlite.__version__} is too old to compile the wheel's kernels again: upgrade it")
    return _from_source(kernel, {"host": machine})[1]["host"]


def main(folder: Path, for_wheel: bool) -> None:
    """Answer each symbol with a line, once its files are in the folder."""
    host = native.target_machine(targets.host())
    portable = {name: native.target_machine(level) for name, level in targets.portable_levels().items()}
    for line in sys.stdin:
        module, _, name = line.strip().rpartition(".")
        kernel = getattr(importlib.import_module(module), name)
        if for_wheel:
            prebuilt.write(folder, kernel, *_from_source(kernel, portable))
        elif cache.read_from(folder, kernel.fingerprint) is None:
            cache.write(folder, kernel.fingerprint, _for_host(kernel, host))
        print(kernel.symbol, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), FOR_WHEEL in sys.argv[2:])
