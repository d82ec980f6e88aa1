"""What a model may hold beyond linear rows and one linear objective. `mipsolve.extended` restates all of it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, get_args

from mipsolve.core.errors import InputError
from mipsolve.jit import Floats

INFINITE = 1e20  # a bound or right-hand side of this size or more means "none"
Function = Literal["MIN", "MAX", "ABS", "AND", "OR", "NORM1", "NORMINF", "PWL"]


def _finite(value: float, what: str) -> float:
    try:
        if abs(number := float(value)) < INFINITE:
            return number + 0.0
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be a finite number, not {value!r}")


@dataclass(frozen=True)
class Curve:
    """A piecewise-linear function through the points (x, y), which goes on beyond them with the two slopes.

    Two points with the same x make a jump. Where a slope is None the function ends, and its argument with it.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    slope_before: float | None
    slope_after: float | None

    @classmethod
    def through(
        cls, points: Iterable[Sequence[float]], slope_before: float | None = None, slope_after: float | None = None
    ) -> "Curve":
        """A slope that is not given is that of the segment at that end. If that is a jump, the function ends there."""
        try:
            pairs = [(x, y) for x, y in points]
        except (TypeError, ValueError):
            raise InputError("the points of a piecewise-linear function must be pairs (x, y)") from None
        x, y = (tuple(_finite(pair[k], "a point's coordinate") for pair in pairs) for k in (0, 1))
        if len(x) < (2 if slope_before is None or slope_after is None else 1):
            raise InputError("a piecewise-linear function needs two points, or one point and both slopes")
        for left, right in pairwise(x):
            if left > right:
                raise InputError(f"the points must be in order of x, but {right:.10g} follows {left:.10g}")

        def slope(given: float | None, k: int) -> float | None:
            if given is not None:
                return _finite(given, "a slope")
            return None if x[k] == x[k + 1] else _finite((y[k + 1] - y[k]) / (x[k + 1] - x[k]), "a slope")

        return cls(x, y, slope(slope_before, 0), slope(slope_after, -2))

    @property
    def domain(self) -> tuple[float, float]:
        """The least and the greatest argument."""
        return (
            self.x[0] if self.slope_before is None else -math.inf,
            self.x[-1] if self.slope_after is None else math.inf,
        )

    def _slope(self, k: int) -> float:
        """Of the piece that ends at point k, or 0 for a jump or beyond the domain."""
        if not 0 < k < len(self.x):
            return (self.slope_after if k else self.slope_before) or 0.0
        length = self.x[k] - self.x[k - 1]
        return (self.y[k] - self.y[k - 1]) / length if length else 0.0

    def values_at(self, x: float, tolerance: float = 0.0) -> list[float]:
        """The value at x, and both values of any jump within the tolerance of it."""
        first, last = bisect_left(self.x, x - tolerance), bisect_right(self.x, x + tolerance)
        jumps = [y for k in range(first, last - 1) if self.x[k] == self.x[k + 1] for y in self.y[k : k + 2]]
        k = bisect_right(self.x, x)
        start = max(k - 1, 0)
        return [self.y[start] + self._slope(k) * (x - self.x[start]), *jumps]

    def steepest_near(self, x: float, tolerance: float) -> float:
        """The greatest size of a slope within the tolerance of x."""
        pieces = range(bisect_left(self.x, x - tolerance), bisect_right(self.x, x + tolerance) + 1)
        return max(abs(self._slope(k)) for k in pieces)


@dataclass(frozen=True)
class GeneralConstraint:
    """Column `result` equals `function` of the columns `operands`.

    MIN and MAX may take a constant as well. AND and OR are of zero-one columns. PWL is the value of `curve`.
    NORM1 is the sum of the operands' absolute values, and NORMINF the greatest of them.
    """

    name: str
    function: Function
    result: int
    operands: tuple[int, ...]
    constant: float | None = None
    curve: Curve | None = None

    def __post_init__(self) -> None:
        if self.function not in get_args(Function):
            raise InputError(f"the function must be one of {', '.join(get_args(Function))}, not {self.function!r}")
        if self.function in ("ABS", "PWL") and len(self.operands) != 1:
            raise InputError(f"{self.function} takes one column, not {len(self.operands)}")
        if self.constant is not None:
            if self.function not in ("MIN", "MAX"):
                raise InputError(f"{self.function} takes no constant")
            object.__setattr__(self, "constant", _finite(self.constant, f"the constant of {self.function}"))
        elif self.function in ("MIN", "MAX") and not self.operands:
            raise InputError(f"{self.function} needs a column or a constant")
        if (self.function == "PWL") != (self.curve is not None):
            raise InputError("PWL needs a curve, and no other function takes one")

    @property
    def columns(self) -> tuple[int, ...]:
        """The result, then the operands."""
        return (self.result, *self.operands)

    def text(self, names: Sequence[str]) -> str:
        """The constraint in the model's names, such as `peak = MAX(fig, yam, 4)`."""
        arguments = [names[column] for column in self.operands]
        arguments += [] if self.constant is None else [f"{self.constant:.10g}"]
        return f"{names[self.result]} = {self.function}({', '.join(arguments)})"


@dataclass(frozen=True)
class Rank:
    """An objective's place among several. Higher priorities are optimised first, and equal ones are added by weight.

    Later stages may worsen a stage's value by the greater of its two tolerances. A negative weight reverses the sense.
    """

    priority: int = 0
    weight: float = 1.0
    absolute_tolerance: float = 0.0
    relative_tolerance: float = 0.0

    def __post_init__(self) -> None:
        if _finite(self.priority, "a priority") % 1:
            raise InputError(f"a priority must be a whole number, not {self.priority}")
        object.__setattr__(self, "priority", int(self.priority))
        object.__setattr__(self, "weight", _finite(self.weight, "a weight"))
        for name in ("absolute_tolerance", "relative_tolerance"):
            object.__setattr__(self, name, _finite(getattr(self, name), "an objective's tolerance"))
            if getattr(self, name) < 0:
                raise InputError(f"an objective's tolerance must be at least 0, not {getattr(self, name):g}")


NO_RANK = Rank()  # that of a model's only objective


@dataclass(frozen=True)
class Objective:
    """One of several objectives, in the model's sense. `terms` is by column."""

    name: str
    terms: dict[int, float]
    constant: float = 0.0
    rank: Rank = NO_RANK

    def value(self, values: Floats) -> float:
        """Its value at a point, without its weight."""
        return math.fsum([self.constant, *(cost * values[column] for column, cost in self.terms.items())]) + 0.0
