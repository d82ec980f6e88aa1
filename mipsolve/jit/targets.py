"""The processor that machine code is made for: this very one, or a portable level of its architecture."""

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


def portable_levels() -> dict[str, Target]:
    """What a wheel is compiled for, by name, the fastest first.

    The baseline of x86-64 is SSE 4.2, as for NumPy, since it rounds without a call to the C library. The dense basis
    inverse of a small LP gains over a tenth from AVX2, which nearly every processor since 2015 has.
    """
    if architecture() != "x86_64":
        return {"baseline": Target("generic", "")}
    return {
        "avx2": Target("x86-64", "+avx2,+bmi,+bmi2,+lzcnt,+popcnt"),
        "baseline": Target("x86-64", "+sse4.2,+popcnt"),
    }


@functools.cache
def host_level() -> str | None:
    """The fastest level that this processor can run. One from before about 2011 can run none."""
    has = {"", *host().features.split(",")}
    return next((name for name, level in portable_levels().items() if has.issuperset(level.features.split(","))), None)
