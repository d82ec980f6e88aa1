"""The folder of compiled kernels: one checksummed object file each, named by fingerprint.

What is read from it is run as machine code, so nobody but the user, or the system's administrator, may be able to
write there. On Windows that is left to the access list of the user's local application data.
"""

import atexit
import contextlib
import functools
import os
import shutil
import stat
import sys
import tempfile
import time
import zlib
from pathlib import Path

from mipsolve.jit import targets
from mipsolve.jit.sources import digest, file_digest

OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH
COMPILER_FILES = ("emission.py", "lowering.py", "primitives.py", "state.py", "translation.py")
REPLACE_PAUSES = (0.01, 0.05, 0.25, 1.0)  # seconds to wait for a reader to close a file, on Windows


def checks_bounds() -> bool:
    """Whether kernels are compiled with index checks."""
    return os.environ.get("MIPSOLVE_JIT") == "checked"


def compiler_digest() -> str:
    """Names the code that turns a kernel into machine code."""
    return digest(*(file_digest(Path(__file__).with_name(name)) for name in COMPILER_FILES))


@functools.cache
def _flavour() -> str:
    """Names all that the machine code depends on besides the kernels, so one folder can serve many machines."""
    import llvmlite
    import llvmlite.binding as llvm

    versions = sys.version_info[:2], llvmlite.__version__
    return digest(compiler_digest(), versions, llvm.get_process_triple(), *targets.host(), checks_bounds())[:16]


def _exposure(status: os.stat_result) -> str | None:
    """How someone else could change this file or folder, if they could."""
    if not hasattr(os, "geteuid"):
        return None
    if status.st_uid not in (os.geteuid(), 0):
        return "belongs to another user"
    return "can be written by others" if status.st_mode & OTHERS_WRITE else None


def _fault(folder: Path) -> str | None:
    """Why a flavour's folder cannot be trusted. It is made first, so that nobody else can make it afterwards."""
    for each in folder.parent, folder:
        with contextlib.suppress(OSError):
            each.mkdir(mode=0o777 & ~OTHERS_WRITE, parents=True, exist_ok=True)
        with contextlib.suppress(OSError):
            if exposure := _exposure(each.stat()):
                return f"{each} {exposure}"
    return None


def _writable(folder: Path) -> bool:
    """`tempfile` cannot be asked: on Windows it takes a refusal for a clash of names, and tries billions of others."""
    trial = folder / f"{os.urandom(6).hex()}.part"
    try:
        trial.touch(exist_ok=False)
    except OSError:
        return False
    with contextlib.suppress(OSError):
        trial.unlink()
    return True


@functools.cache
def _preferred_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("MIPSOLVE_CACHE") or Path(home, "mipsolve"), _flavour())


@functools.cache
def refusal() -> str | None:
    """The warning to give if the cache that the user would expect is not used."""
    fault = _fault(_preferred_folder())
    return fault and f"the cache is not used, as {fault}; make it yours alone, or set MIPSOLVE_CACHE to such a folder"


@functools.cache
def writable_folder() -> Path:
    """The cache, or else a private temporary folder. It raises OSError if there is neither."""
    if not refusal() and _writable(_preferred_folder()):
        return _preferred_folder()
    if hasattr(os, "geteuid"):
        private = Path(tempfile.gettempdir(), f"mipsolve-{os.geteuid()}", _flavour())
        if not private.parent.is_symlink() and not _fault(private) and _writable(private):
            return private
    folder = tempfile.mkdtemp(prefix="mipsolve-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@functools.cache
def _readable_folders() -> list[Path]:
    folders = [] if refusal() else [_preferred_folder()]
    with contextlib.suppress(OSError):  # with nowhere to write, what is already compiled still serves
        folders.append(writable_folder())
    return list(dict.fromkeys(folders))


def _checksum(name: str, code: bytes) -> bytes:
    """It covers the name too, so that one kernel's file cannot stand in for another's."""
    return zlib.crc32(code, zlib.crc32(name.encode())).to_bytes(4)


def read_from(folder: Path, name: str, trusted: bool = False) -> bytes | None:
    """What `write` stored, or None if it is missing, damaged, or open to others and not `trusted`."""
    try:
        with open(os.path.join(folder, name), "rb") as file:
            if not trusted and _exposure(os.fstat(file.fileno())):
                return None
            checksum, code = file.read(4), file.read()
    except OSError:
        return None
    return code if code and checksum == _checksum(name, code) else None


def read(fingerprint: str) -> bytes | None:
    """A kernel's object code for this processor, if the cache has a sound copy."""
    return next(filter(None, (read_from(folder, fingerprint) for folder in _readable_folders())), None)


def write(folder: Path, name: str, code: bytes) -> None:
    """Store the code in one step, so that no reader sees a part of it."""
    partial = folder / f"{name}.{os.urandom(6).hex()}.part"  # containers that share a folder have the same process ids
    try:
        with open(partial, "wb", opener=lambda path, flags: os.open(path, flags, 0o666 & ~OTHERS_WRITE)) as file:
            file.write(_checksum(name, code) + code)
        for pause in REPLACE_PAUSES:
            try:
                return os.replace(partial, folder / name)
            except PermissionError:  # Windows cannot replace a file that is open
                if read_from(folder, name):
                    return  # another run has compiled the same kernel
                time.sleep(pause)
        os.replace(partial, folder / name)
    finally:
        partial.unlink(missing_ok=True)
