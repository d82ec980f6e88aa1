"""The kernels that come with a wheel. They lie inside the package, and are trusted as far as its source is.

Each has machine code for the portable levels of the architecture, which llvmlite alone can load, and the LLVM bitcode
that it was made from, which llvmlite alone can compile for the host. Neither depends on Python's or NumPy's version.
"""

import functools
import sys
import zlib
from pathlib import Path

from mipsolve.jit import cache, targets
from mipsolve.jit.kernel import Kernel

HOME = Path(__file__).with_name("built")


def folder_name() -> str:
    """Names all that these kernels depend on besides their own source."""
    return f"{sys.platform}-{targets.architecture()}-{cache.compiler_digest()[:8]}"


def present() -> bool:
    """Whether the installation has any. They have no index checks, so `MIPSOLVE_JIT=checked` passes them over."""
    return HOME.is_dir() and not cache.checks_bounds()


@functools.cache
def _folder() -> Path | None:
    return HOME / folder_name() if present() else None


def _read(kernel: Kernel, suffix: str) -> bytes | None:
    folder = _folder()
    return cache.read_from(folder, f"{kernel.source_fingerprint}.{suffix}", trusted=True) if folder else None


def machine_code(kernel: Kernel) -> bytes | None:
    """None if it is missing or damaged, if its source has been edited, or if this processor is too old for it."""
    level = targets.host_level()
    return _read(kernel, level) if level else None


def bitcode(kernel: Kernel) -> bytes | None:
    """The kernel as Numba translated it, before any optimisation."""
    packed = _read(kernel, "bc")
    return packed and zlib.decompress(packed)


def write(folder: Path, kernel: Kernel, translated: bytes, codes: dict[str, bytes]) -> None:
    """Store a kernel's bitcode, and its machine code for each level, in the folder that a wheel will hold."""
    for suffix, contents in (codes | {"bc": zlib.compress(translated)}).items():
        cache.write(folder, f"{kernel.source_fingerprint}.{suffix}", contents)
