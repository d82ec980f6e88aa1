"""Decide, at a kernel's first call, whether it is loaded, compiled or interpreted, and account for the time.

Machine code comes from the cache, which is tuned to this processor, or else from the wheel, or else from the compiler.
"""

import contextlib
import functools
import importlib
import importlib.util
import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast

from mipsolve.jit import cache, prebuilt, targets
from mipsolve.jit.kernel import Function, Kernel
from mipsolve.jit.sources import import_kernel_modules
from mipsolve.jit.workers import CompilerUnusable, Progress, compile_in_workers

# With no set-up, Python shows these on standard error. The command mutes them, since its own log has the same.
_notices = logging.getLogger("mipsolve.jit")
_kernels: list[Kernel] = []
_loaded: set[str] = set()


class _Policy(NamedTuple):
    grace: float = 0.0
    progress: Progress | None = None
    warn: Callable[[str], None] | None = None
    thread: int = 0


_policies: dict[object, _Policy] = {}  # of the solves in hand, the earliest first. On threads they end in any order.


def _policy() -> _Policy:
    """This thread's latest. A thread that only helps a solve has none of its own, and takes the latest of all."""
    in_hand = list(_policies.values())
    own = [each for each in in_hand if each.thread == threading.get_ident()]
    return (own or in_hand or [_Policy()])[-1]


class _Ledger:
    seconds = 0.0
    busy_since: float | None = None
    interpreting_since: float | None = None
    interpreted_before = 0.0  # in earlier solves, so that a loop of small ones is compiled in the end
    given_up = False
    told_of_interpreting = False

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.unlock()

    def unlock(self) -> None:
        self.lock, self.busy_since = threading.RLock(), None


_ledger = _Ledger()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_ledger.unlock)  # the thread that was compiling does not exist in a child


@functools.cache
def switched_off() -> bool:
    """Whether the user asked for every kernel to be interpreted."""
    return os.environ.get("MIPSOLVE_JIT") == "0"


@functools.cache
def missing_package() -> str | None:
    """The package for lack of which no kernel can run compiled. A wheel's kernels need no Numba."""
    needed = ("llvmlite",) if prebuilt.present() else ("numba", "llvmlite")
    return next((name for name in needed if not importlib.util.find_spec(name)), None)


def enabled() -> bool:
    """Whether kernels run compiled, as far as is known yet."""
    return not (switched_off() or missing_package() or _ledger.given_up)


def interpreting() -> bool:
    """Whether the latest kernel ran uncompiled. This may shape what is shown, never what is solved."""
    return not enabled() or _ledger.interpreting_since is not None


class CallableKernel(Kernel):
    """A kernel that Python can call. `native` is the way it is run, once that is settled."""

    def __init__(self, function: Any) -> None:
        super().__init__(function, inlined=False)
        self.native: Callable[..., Any] | None = None
        self.__doc__ = function.__doc__

    def __call__(self, *arguments: Any) -> Any:
        return (self.native or _resolve(self))(*arguments)


def kernel(function: Function) -> Function:
    """Compile a fully annotated function on its own. Python and other kernels call it by position."""
    _kernels.append(wrapped := CallableKernel(function))
    return cast(Function, wrapped)


def is_compiling() -> bool:
    """Whether some thread is compiling or loading kernels now."""
    return _ledger.busy_since is not None


def compile_seconds() -> float:
    """Wall time that this process has spent compiling and loading, the work in hand included."""
    since = _ledger.busy_since
    return _ledger.seconds + (0.0 if since is None else time.perf_counter() - since)


@contextlib.contextmanager
def policy(grace: float, progress: Progress | None, warn: Callable[[str], None] | None = None) -> Iterator[None]:
    """Interpret uncached kernels until the process has spent `grace` seconds so, and tell `progress` of any compile.

    Both forms of a kernel do the same arithmetic on the same memory, so a run may change over at any call.
    `warn` hears of a compiler or a cache that cannot be used.
    """
    _policies[key := object()] = _Policy(grace, progress, warn, threading.get_ident())
    try:
        if warn:
            for text in _ledger.warnings:
                warn(text)
        yield
    finally:
        del _policies[key]
        if (since := _ledger.interpreting_since) is not None:
            _ledger.interpreted_before += time.perf_counter() - since
        _ledger.interpreting_since = None


@contextlib.contextmanager
def _accounted(since: float) -> Iterator[None]:
    _ledger.busy_since = since
    try:
        yield
    finally:
        _ledger.busy_since = None
        _ledger.seconds += time.perf_counter() - since


def _unloaded_closure(roots: Iterable[Kernel]) -> list[Kernel]:
    seen: dict[str, Kernel] = {}
    pending = list(roots)
    while pending:
        kernel = pending.pop()
        if kernel.symbol not in seen and kernel.symbol not in _loaded:
            seen[kernel.symbol] = kernel
            pending += kernel.callees
    return [kernel for kernel in seen.values() if not kernel.inlined]


def _warn(text: str) -> None:
    if text not in _ledger.warnings:
        _ledger.warnings.append(text)
        if warn := _policy().warn:
            warn(text)
        (_notices if warn else logging.getLogger("mipsolve")).warning(text)


def _warn_uncompiled(cause: str) -> None:
    _warn(f"the solver cannot be compiled, so it runs about a hundred times slower: {cause}")


def check_loader() -> None:
    """Raise CompilerUnusable unless llvmlite works."""
    try:
        importlib.import_module("mipsolve.jit.native").target_machine(targets.host())
    except Exception as error:  # a broken installation may raise anything, and it is passed on
        raise CompilerUnusable(f"llvmlite does not work: {' '.join(str(error).split())}") from error


def _machine_code(kernel: Kernel) -> bytes | None:
    return cache.read(kernel.fingerprint) or prebuilt.machine_code(kernel)


def _load(kernel: CallableKernel) -> bool:
    if not _loaded:
        check_loader()
        if refusal := cache.refusal():
            _warn(refusal)
    from mipsolve.jit import native

    needed = _unloaded_closure([kernel])
    objects = [code for member in needed if (code := _machine_code(member))]
    if len(objects) < len(needed):
        return False
    native.load(objects)
    _loaded.update(member.symbol for member in needed)
    kernel.native = native.bind(kernel)
    return True


def compile_missing(progress: Progress | None = None) -> int:
    """Compile for this processor every imported kernel that the cache lacks, and return how many those were."""
    missing = [kernel.symbol for kernel in _unloaded_closure(_kernels) if cache.read(kernel.fingerprint) is None]
    if missing:
        compile_in_workers(missing, cache.writable_folder(), progress)
    return len(missing)


def compile_for_wheel(home: Path) -> None:
    """Compile every kernel of the package into `home`, which a wheel holds as `prebuilt.HOME`."""
    import_kernel_modules()
    folder = home / prebuilt.folder_name()
    folder.mkdir(parents=True)
    compile_in_workers([kernel.symbol for kernel in _kernels], folder, None, for_wheel=True)


def _resolve(kernel: CallableKernel) -> Callable[..., Any]:
    """The function to run for this call of a kernel that is not bound yet."""
    if not enabled():
        if missing_package() and not switched_off():
            _warn_uncompiled(f"the package {missing_package()} is not installed")
        kernel.native = kernel.function
        return kernel.function
    since = _ledger.interpreting_since
    if since is not None and _ledger.interpreted_before + time.perf_counter() - since < _policy().grace:
        return kernel.function
    with _ledger.lock:
        try:
            _load_or_compile(kernel)
        except (CompilerUnusable, OSError) as error:
            _ledger.given_up = True
            _warn_uncompiled(str(error).strip().rpartition("\n")[2])
    return kernel.native or kernel.function


def _load_or_compile(kernel: CallableKernel) -> None:
    # Time spent interpreting in vain is part of the one-off cost of compiling.
    with _accounted(_ledger.interpreting_since or time.perf_counter()):
        if kernel.native is None and enabled() and not _load(kernel):
            if _ledger.interpreted_before < _policy().grace and _ledger.interpreting_since is None:
                _ledger.interpreting_since = time.perf_counter()
                _tell_of_interpreting()
                return
            _compile_while_waiting()
            _load(kernel)
        _ledger.interpreting_since = None


def _tell_of_interpreting() -> None:
    if not _ledger.told_of_interpreting:
        _ledger.told_of_interpreting = True
        _notices.warning("mipsolve is not compiled yet, so small models run interpreted: run `mipsolve compile` once")


def _compile_while_waiting() -> None:
    """Compile only what cannot be loaded, and so leave the wheel's kernels as they are."""
    if missing := [kernel.symbol for kernel in _unloaded_closure(_kernels) if _machine_code(kernel) is None]:
        folder = cache.writable_folder()
        if any(symbol.startswith("mipsolve.") for symbol in missing):
            _notices.warning("mipsolve is compiling its kernels into %s: this happens once, in about a minute", folder)
        compile_in_workers(missing, folder, _policy().progress)
