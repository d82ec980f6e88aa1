"""mipsolve compile"""

import compileall
import time

from mipsolve.cli.help import subcommand
from mipsolve.report.notices import CompileLine, warn
from mipsolve.report.text import counted, visible

EXAMPLES = """
mipsolve compile
MIPSOLVE_CACHE=/opt/mipsolve-cache mipsolve compile
"""


@subcommand("compile", EXAMPLES)
def command() -> None:
    """Compile the solver for this processor, so that no solve has to wait."""
    from mipsolve.jit import cache, runtime
    from mipsolve.jit.sources import PACKAGE, import_kernel_modules

    compileall.compile_dir(PACKAGE, quiet=2)  # as an installer would; a checkout may have no bytecode yet
    if not runtime.enabled():
        cause = "MIPSOLVE_JIT is 0" if runtime.switched_off() else f"{runtime.missing_package()} is not installed"
        print(f"Nothing to compile: {cause}, so the solver runs uncompiled.")
        return
    runtime.check_loader()
    if refusal := cache.refusal():
        warn(refusal)
    began, line = time.perf_counter(), CompileLine()
    import_kernel_modules()
    try:
        count = runtime.compile_missing(line.show)
    finally:
        line.close()
    if count:
        folder = visible(str(cache.writable_folder()))
        print(f"Compiled {counted(count, 'kernel')} in {time.perf_counter() - began:.0f} s into {folder}")
    else:
        print("The solver is already compiled.")
