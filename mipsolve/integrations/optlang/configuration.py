"""optlang's settings, as keywords of a solve."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from optlang import interface

from mipsolve import api
from mipsolve.core.errors import InputError
from mipsolve.core.options import COARSEST_TOLERANCE, FINEST_TOLERANCE
from mipsolve.core.tolerances import FEASIBILITY, INTEGRALITY
from mipsolve.integrations.settings import as_keywords

# With the names of the other interfaces, since a model that changes its solver brings its settings along.
LP_METHODS = {"primal": "primal", "dual": "dual", "simplex": "dual"}
LP_METHODS |= dict.fromkeys(("interior", "interior point", "barrier"), "interior")
LP_METHODS |= dict.fromkeys(("auto", "network", "sifting", "concurrent", "deterministic_concurrent"), "auto")
CHOICES = {"presolve": (True, False, "auto"), "verbosity": (0, 1, 2, 3), "lp_method": tuple(LP_METHODS)}
LOGGING_VERBOSITY = 2  # optlang's "normal output"


def _setting(name: str, meaning: str) -> property:
    """optlang copies a configuration by its properties."""

    def assign(self: "Configuration", value: Any) -> None:
        if name in CHOICES and value not in CHOICES[name]:
            raise InputError(f"{name} must be one of {', '.join(map(repr, CHOICES[name]))}, not {value!r}")
        if name == "timeout":
            api.resolve_options(time_limit=value)
        self._values[name] = dict(value) if name == "options" else value

    return property(lambda self: self._values[name], assign, doc=meaning)


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`tolerances` has `feasibility` and `integrality`."""

    presolve = _setting("presolve", 'True, False or "auto".')
    verbosity = _setting("verbosity", "From 0 to 3. From 2 on, the log is printed.")
    timeout = _setting("timeout", "Seconds for each solve, or None.")
    lp_method = _setting("lp_method", '"auto", "primal", "dual" or "barrier".')
    options = _setting("options", "A dictionary of any further keywords of `mipsolve.solve`.")

    def __init__(
        self,
        problem: Any = None,
        *,
        presolve: bool | str = "auto",
        verbosity: int = 0,
        timeout: float | None = None,
        lp_method: str = "auto",
        options: Mapping[str, Any] | None = None,
        tolerances: Mapping[str, float] | None = None,
    ) -> None:
        self._values: dict[str, Any] = {}
        self._tolerances = {"feasibility": FEASIBILITY, "integrality": INTEGRALITY}
        super().__init__(problem)
        self.presolve, self.verbosity, self.timeout, self.lp_method = presolve, verbosity, timeout, lp_method
        self.options = options or {}
        for name, value in (tolerances or {}).items():  # another solver may have more of them, and wider ranges
            if name in self._tolerances:
                self._tolerances[name] = min(max(value, FINEST_TOLERANCE), COARSEST_TOLERANCE)

    def _tolerance_functions(self) -> dict[str, tuple[Callable[[], float], Callable[[float], None]]]:
        return {
            name: (functools.partial(self._tolerances.__getitem__, name), functools.partial(self._set_tolerance, name))
            for name in self._tolerances
        }

    def _set_tolerance(self, name: str, value: float) -> None:
        api.resolve_options(None, **{f"{name}_tolerance": value})
        self._tolerances[name] = value

    def keywords(self) -> dict[str, Any]:
        """The settings as `Solver.solve` takes them."""
        values = self._values
        return {
            "presolve": bool(values["presolve"]),
            "log": values["verbosity"] >= LOGGING_VERBOSITY,
            "time_limit": values["timeout"],
            "lp": LP_METHODS[values["lp_method"]],
            "feasibility_tolerance": self._tolerances["feasibility"],
            "integrality_tolerance": self._tolerances["integrality"],
            **as_keywords(values["options"]),
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._values | {"tolerances": self._tolerances}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)
