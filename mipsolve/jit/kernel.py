"""What the compiler knows of a kernel: its signature, its callees, and the fingerprint that names its machine code."""

import functools
import inspect
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

from mipsolve.jit.sources import digest, file_digest
from mipsolve.jit.state import State, is_state
from mipsolve.jit.vectors import ELEMENT_TYPES

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _describe(kind: Any) -> str:
    if kind in ELEMENT_TYPES:
        return ELEMENT_TYPES[kind].name  # the annotation's own text changes with the version of NumPy
    if not is_state(kind):
        return str(kind)
    fields = ",".join(f"{name}:{_describe(field.kind)}" for name, field in cast(type[State], kind).layout.items())
    return digest(kind.__name__, fields)


class Kernel:
    """A function that is compiled on its own, or into its callers if it is `inlined`."""

    def __init__(self, function: Any, inlined: bool) -> None:
        self.function = function
        self.inlined = inlined
        self.symbol = f"{function.__module__}.{function.__name__}"

    @functools.cached_property
    def signature(self) -> tuple[dict[str, Any], Any]:
        """The parameters' kinds by name, and the result's kind."""
        kinds = dict(inspect.get_annotations(self.function, eval_str=True))
        result = kinds.pop("return")
        return kinds, result

    @functools.cached_property
    def interface(self) -> str:
        """All that a caller's machine code depends on, unless the kernel is inlined."""
        parameters, result = self.signature
        return f"{self.symbol}({','.join(map(_describe, parameters.values()))}){_describe(result)}"

    @functools.cached_property
    def references(self) -> dict[str, Any]:
        """The module-level names that the body may read."""
        scope = self.function.__globals__
        return {name: scope[name] for name in sorted(self.function.__code__.co_names) if name in scope}

    @functools.cached_property
    def callees(self) -> list["Kernel"]:
        """The kernels and inlined helpers that the body names."""
        found = (getattr(value, "inlined_kernel", value) for value in self.references.values())
        return [value for value in found if isinstance(value, Kernel)]

    @functools.cached_property
    def fingerprint(self) -> str:
        """Covers all that enters this kernel's machine code, so that an edit recompiles only what it touches."""
        code: types.CodeType = self.function.__code__
        inlined = [callee.fingerprint for callee in self.callees if callee.inlined]
        return digest(self._surroundings, code.co_code, code.co_consts, code.co_names, inlined)

    @functools.cached_property
    def source_fingerprint(self) -> str:
        """As `fingerprint`, with the whole source file in place of the bytecode, so that it holds for every Python."""
        source = file_digest(self.function.__globals__["__file__"])
        inlined = [callee.source_fingerprint for callee in self.callees if callee.inlined]
        return digest(self._surroundings, source, inlined)

    @functools.cached_property
    def _surroundings(self) -> str:
        constants = [(name, value) for name, value in self.references.items() if isinstance(value, int | float | tuple)]
        return repr((self.interface, constants, [callee.interface for callee in self.callees]))


def inline(function: Function) -> Function:
    """Compile a small, fully annotated function into each kernel that calls it. From Python it runs uncompiled."""
    function.inlined_kernel = Kernel(function, inlined=True)  # type: ignore[attr-defined]
    return function
