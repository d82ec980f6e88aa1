"""Translate a kernel, with its inlined helpers, to LLVM IR. This is the one step that needs Numba."""

import functools
import types
from typing import Any

import llvmlite.binding as llvm
import numba

from mipsolve.jit import lowering
from mipsolve.jit.kernel import Kernel


def _replacement(value: Any) -> Any:
    value = getattr(value, "inlined_kernel", value)
    if isinstance(value, Kernel) and value.inlined:
        return _dispatcher(value)
    if isinstance(value, Kernel):
        # Numba links what it compiles, though it never runs here, so the symbol needs some address.
        llvm.add_symbol(value.symbol, 1)
        return lowering.external(value)
    return lowering.PRIMITIVES.get(value, value) if isinstance(value, types.FunctionType) else value


@functools.cache
def _dispatcher(kernel: Kernel) -> Any:
    scope = kernel.function.__globals__ | {name: _replacement(value) for name, value in kernel.references.items()}
    return numba.njit(
        lowering.numba_signature(kernel),
        error_model="numpy",
        forceinline=kernel.inlined,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        no_rewrites=True,
        _nrt=False,
    )(types.FunctionType(kernel.function.__code__, scope))


def translate(kernel: Kernel) -> Any:
    """An LLVM module, not yet optimised, that exports only the kernel's symbol."""
    (compiled,) = _dispatcher(kernel).overloads.values()
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == compiled.fndesc.mangled_name:
            symbol.name, symbol.linkage = kernel.symbol, "external"
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    return module
