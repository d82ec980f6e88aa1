"""The processor that machine code is made for: this very one, or the baseline of its architecture."""

import functools
from typing import NamedTuple


class Target(NamedTuple):
    """A processor and its features, in LLVM's words."""

    processor: str
    features: str


def architecture() -> str:
    """Such as `x86_64`, `aarch64` or, on macOS, `arm64`."""
    import llvmlite.binding as llvm

    return llvm.get_process_triple().partition("-")[0]


@functools.cache
def host() -> Target:
    """The processor that this process runs on."""
    import llvmlite.binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # on some systems LLVM cannot ask, and goes by the processor's name
        features = ""
    return Target(llvm.get_host_cpu_name(), features)


def baseline() -> Target:
    """What a wheel may assume. On x86-64 that is SSE 4.2, as for NumPy: it rounds without a call to the C library."""
    return Target("x86-64", "+sse4.2,+popcnt") if architecture() == "x86_64" else Target("generic", "")


def host_meets_baseline() -> bool:
    """False on a processor from before about 2011, or a virtual machine that poses as one."""
    return set(filter(None, baseline().features.split(","))) <= set(host().features.split(","))
