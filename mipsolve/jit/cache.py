"""The folder of compiled kernels: one checksummed object file each, named by fingerprint."""

import atexit
import functools
import hashlib
import os
import shutil
import sys
import tempfile
import zlib
from pathlib import Path


def checks_bounds() -> bool:
    return os.environ.get("MIPSOLVE_JIT") == "checked"


@functools.cache
def _flavour() -> str:
    """Names all that the machine code depends on besides the kernels, so one folder can serve many machines."""
    import llvmlite
    import llvmlite.binding as llvm

    digest = hashlib.sha1(usedforsecurity=False)
    for name in ("lowering.py", "compiler.py", "primitives.py", "state.py"):
        digest.update(Path(__file__).with_name(name).read_bytes())
    host = (llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    digest.update(repr((sys.version_info[:2], llvmlite.__version__, host, checks_bounds())).encode())
    return digest.hexdigest()[:16]


def _private_temporary_folder() -> Path | None:
    """Machine code is loaded from here, so the folder must be ours alone."""
    if not hasattr(os, "getuid"):
        return None
    folder = Path(tempfile.gettempdir(), f"mipsolve-{os.getuid()}")
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False


@functools.cache
def preferred_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("MIPSOLVE_CACHE") or Path(home, "mipsolve"), _flavour())


@functools.cache
def writable_folder() -> Path:
    if _usable(preferred_folder()):
        return preferred_folder()
    private = _private_temporary_folder()
    if private and _usable(private / _flavour()):
        return private / _flavour()
    folder = tempfile.mkdtemp(prefix="mipsolve-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _read_from(folder: Path, fingerprint: str) -> bytes | None:
    try:
        with open(os.path.join(folder, fingerprint), "rb") as file:
            checksum, code = file.read(4), file.read()
    except OSError:
        return None
    return code if code and checksum == zlib.crc32(code).to_bytes(4) else None


def read(fingerprint: str) -> bytes | None:
    """The object code, or None if it is missing or damaged."""
    return _read_from(preferred_folder(), fingerprint) or _read_from(writable_folder(), fingerprint)


def write(folder: Path, fingerprint: str, code: bytes) -> None:
    partial = folder / f"{fingerprint}.{os.getpid()}.part"
    partial.write_bytes(zlib.crc32(code).to_bytes(4) + code)
    partial.replace(folder / fingerprint)
