"""The installed source: which modules hold kernels, and digests that tell one installation from another."""

import functools
import hashlib
import importlib
import re
from pathlib import Path

import mipsolve

PACKAGE = Path(mipsolve.__file__).parent


def digest(*parts: object) -> str:
    """A short name for values whose `repr` is the same in every process."""
    return hashlib.sha1(repr(parts).encode(), usedforsecurity=False).hexdigest()[:20]


@functools.cache
def file_digest(path: str | Path) -> str:
    """Line ends do not count, since Git on Windows may change them."""
    with open(path, "rb") as file:
        return hashlib.sha1(file.read().replace(b"\r\n", b"\n"), usedforsecurity=False).hexdigest()


@functools.cache
def _package_digest() -> str:
    files = sorted((path.relative_to(PACKAGE).as_posix(), file_digest(path)) for path in PACKAGE.rglob("*.py"))
    return digest(*files)[:12]


def installation() -> str:
    """The version and a digest of all source files, such as `1.1.0+5d41402abc4b`. A cluster must agree on it."""
    return f"{mipsolve.__version__}+{_package_digest()}"


def import_kernel_modules() -> None:
    """Import every module that has a kernel. Going by the source leaves alone those that need an optional package."""
    for path in sorted(PACKAGE.rglob("*.py")):
        if re.search(rb"^@kernel\b", path.read_bytes(), re.MULTILINE):
            parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
            importlib.import_module(".".join(parts).removesuffix(".__init__"))
