"""Load machine code and call it. Only llvmlite is needed for this, which starts far sooner than Numba."""

import ctypes
import functools
import struct
import threading
import typing
from collections.abc import Callable, Iterable
from typing import Any

import llvmlite.binding as llvm

from mipsolve.jit import targets
from mipsolve.jit.kernel import Kernel
from mipsolve.jit.state import address_of_state, is_state
from mipsolve.jit.vectors import ELEMENT_TYPES, address_of

_SCALAR_TYPES = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}
_RESULT_CODES = {int: "q", float: "d", bool: "?"}
_PYTHON_CALLS = ("PyGILState_Ensure", "PyGILState_Release", "PyErr_CheckSignals", "PyErr_Fetch")
_raised = (ctypes.c_void_p * 3)()  # the type, value and traceback that a signal handler raised inside a kernel


def link_python() -> None:
    """Give addresses to the symbols that `run_signal_handlers` uses."""
    for name in _PYTHON_CALLS:
        llvm.add_symbol(f"python.{name}", ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    llvm.add_symbol("python.raised", ctypes.addressof(_raised))


def _raise_from_handler() -> None:
    parts = [ctypes.c_void_p(part) for part in _raised]
    _raised[0] = None
    ctypes.pythonapi.PyErr_Restore(*parts)


def target_machine(target: targets.Target) -> Any:
    """LLVM's code generator for a processor of this architecture and system."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    system = llvm.Target.from_triple(llvm.get_process_triple())
    return system.create_target_machine(cpu=target.processor, features=target.features, opt=3, jit=True)


@functools.cache
def _engine() -> Any:
    link_python()
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(targets.host()))


def load(objects: Iterable[bytes]) -> None:
    """Link object files into the process. Every kernel they call must be among them or loaded before."""
    for code in objects:
        _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
    _engine().finalize_object()


def bind(kernel: Kernel) -> Callable[..., Any]:
    """Wrap a loaded kernel. Numba's convention is (result address, exception address, flattened arguments)."""
    parameters, result = kernel.signature
    c_types: list[Any] = [ctypes.c_void_p, ctypes.c_void_p]
    plan = []
    for name, kind in parameters.items():
        element = ELEMENT_TYPES.get(kind)
        plan.append((f"{kernel.symbol}: {name}", element, kind if is_state(kind) else None))
        if element is None:
            c_types.append(_SCALAR_TYPES.get(kind, ctypes.c_void_p))
        else:
            c_types += [ctypes.c_void_p, ctypes.c_int64]
    function = ctypes.CFUNCTYPE(ctypes.c_int32, *c_types)(_engine().get_function_address(kernel.symbol))
    members = typing.get_args(result)
    unpack = struct.Struct("".join(_RESULT_CODES.get(kind, "q") for kind in members or (result,))).unpack_from
    make_buffer = ctypes.c_int64 * (len(members) + 2)

    def call(*arguments: Any) -> Any:
        flat: list[Any] = []
        for value, (name, element, state) in zip(arguments, plan, strict=True):
            if element is not None:
                flat += address_of(value, element, name), len(value)
            else:
                flat.append(address_of_state(value, state, name) if state else value)
        output = make_buffer()
        if function(output, make_buffer(), *flat) > 0:
            raise RuntimeError(f"{kernel.symbol} raised an exception; run with MIPSOLVE_JIT=0 to see it")
        if _raised[0] and threading.current_thread() is threading.main_thread():
            _raise_from_handler()
        return None if result is None else unpack(output) if members else unpack(output)[0]

    return call
