"""Optimise a translated kernel for one processor, and emit its object file."""

from typing import Any

import llvmlite.binding as llvm

# What an object file may call besides kernels. Anything else would need Numba's runtime, which is not loaded.
C_LIBRARY = {"sqrt", "fabs", "exp", "log", "log2", "log10", "pow", "fmod", "printf", "fflush", "abort"}


def object_code(module: Any, machine: Any) -> bytes:
    """This changes the module. No option here may reorder or fuse arithmetic: every target must give the same bits."""
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    for symbol in module.functions:
        if symbol.is_declaration and "." not in symbol.name and symbol.name not in C_LIBRARY:
            raise TypeError(f"the kernel needs {symbol.name}; see docs/kernels.md for what a kernel may use")
    return bytes(machine.emit_object(module))
