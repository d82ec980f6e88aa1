"""Hatchling, with the kernels compiled into each wheel for any processor of its architecture.

Such a wheel needs only llvmlite. An editable install has no kernels, nor has a wheel for which they could not be built
or MIPSOLVE_JIT was 0. Those ask for Numba as well, and compile at first use.

The hooks that prepare metadata are left out on purpose: what a wheel needs is known only once it is built.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from typing import Any

from hatchling import build
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging import tags

build_editable, build_sdist, build_wheel = build.build_editable, build.build_sdist, build.build_wheel
get_requires_for_build_editable = build.get_requires_for_build_editable
get_requires_for_build_sdist = build.get_requires_for_build_sdist

COMPILE = "import sys, pathlib, mipsolve.jit.runtime as runtime; runtime.compile_for_wheel(pathlib.Path(sys.argv[1]))"


def _project() -> dict[str, Any]:
    with open("pyproject.toml", "rb") as file:
        return tomllib.load(file)["project"]


def _compiler_requirements() -> list[str]:
    return _project()["optional-dependencies"]["compile"]


def _kernels_wanted() -> bool:
    return os.environ.get("MIPSOLVE_JIT") != "0"


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    """Compiling imports the package, so it needs all that the package does."""
    compiling = [*_project()["dependencies"], *_compiler_requirements()] if _kernels_wanted() else []
    return [*build.get_requires_for_build_wheel(config_settings), *compiling]


def _compiled(root: str, home: str) -> bool:
    """Whether every kernel could be compiled into `home`. If not, the cause has been printed."""
    environment = {name: value for name, value in os.environ.items() if name not in ("MIPSOLVE_JIT", "PYTHONSAFEPATH")}
    return subprocess.run([sys.executable, "-B", "-c", COMPILE, home], cwd=root, env=environment).returncode == 0


def _platform_tag() -> str:
    """Only an audit may claim one of the tags for many kinds of Linux."""
    return next(tag for tag in tags.platform_tags() if not tag.startswith(("manylinux", "musllinux")))


class KernelHook(BuildHookInterface[Any]):
    """Adds either the kernels or the need for Numba."""

    home: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Called before the wheel is filled. `version` is `standard` or `editable`."""
        if version == "standard" and _kernels_wanted():
            self.home = tempfile.mkdtemp(prefix="mipsolve-build-")
            if _compiled(self.root, self.home):
                build_data["force_include"][self.home] = "mipsolve/jit/built"
                build_data["pure_python"], build_data["tag"] = False, f"py3-none-{_platform_tag()}"
                return
            self.app.display_warning("The kernels could not be built, so this wheel will compile them at first use.")
        build_data["dependencies"] += _compiler_requirements()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Called when the wheel is complete."""
        if self.home:
            shutil.rmtree(self.home, ignore_errors=True)
