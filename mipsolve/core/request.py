"""What a method is asked to do. Nothing here changes during a solve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mipsolve.core.basis import Basis
from mipsolve.core.callbacks import RowCallback
from mipsolve.core.events import Listener
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.problem import Problem
from mipsolve.jit import Floats


@dataclass(frozen=True)
class Request:
    """The problem, the options, and what the caller brings to them."""

    problem: Problem
    options: Options = field(default_factory=Options)
    model: Model | None = None  # gives names and sense; a sub-problem has none
    listener: Listener | None = None
    lazy: RowCallback | None = None
    separator: RowCallback | None = None
    start_basis: Basis | None = None  # a warm start for the relaxation
    start_values: Mapping[int, float] = field(default_factory=dict)  # the caller's start by column, feasible or not
    offer_basis: Callable[[Callable[[], Basis]], None] | None = None  # is called now and then in a long LP
    priorities: Floats | None = None  # by column of the problem: the tree branches on higher ones first
    hint: Floats | None = None  # by column of the problem: values to lean toward, and NaN where there is none
