"""What a solve tells its listener. Objective values are in the model's own sense; no solver code prints.

A method may define further events of its own, beside its code, as subclasses of Event.
"""

from collections.abc import Callable
from dataclasses import dataclass

from mipsolve.core.basis import Basis
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.jit import Floats


class Event:
    """The base of all that a listener hears."""


Listener = Callable[[Event], None]


@dataclass(frozen=True)
class Started(Event):
    """The first event of a solve."""

    model: Model  # with the options' sense and relaxation applied
    options: Options


@dataclass(frozen=True)
class Compiling(Event):
    """The solve waits for the compiler, which has finished so many kernels."""

    done: int
    total: int


@dataclass(frozen=True)
class Note(Event):
    """One line for the log."""

    text: str


@dataclass(frozen=True)
class Warned(Event):
    """One line for standard error. It also goes into the result."""

    text: str


@dataclass(frozen=True)
class Presolved(Event):
    """The size of the problem that presolve has left."""

    rows: int
    columns: int
    integers: int
    nonzeros: int


@dataclass(frozen=True)
class InteriorStarted(Event):
    """The Cholesky factor that each iteration of the interior-point method computes."""

    nonzeros: int
    operations: float
    ordering: str
    kept_columns: int  # that stay in the linear system, so as not to fill the factor


@dataclass(frozen=True)
class InteriorIteration(Event):
    """One step of the interior-point method."""

    number: int
    primal_objective: float
    dual_objective: float
    primal_error: float  # these three are relative
    dual_error: float
    gap: float
    seconds: float


@dataclass(frozen=True)
class LpSolved(Event):
    """Which method got there first, once the interior-point method has been in question."""

    method: str  # "dual" or "interior"
    iterations: int  # of the interior-point method
    pivots: int


@dataclass(frozen=True)
class Relaxed(Event):
    """The continuous optimum, before any cut."""

    objective: float
    iterations: int


@dataclass(frozen=True)
class Progress(Event):
    """The state of the search. It comes often, so a log should thin it out."""

    nodes: int
    open_nodes: int
    objective: float | None
    bound: float | None
    iterations: int
    seconds: float


@dataclass(frozen=True)
class NewSolution(Event):
    """A better solution, already checked, and the part that found it."""

    objective: float
    values: Floats  # in the model's column order; indicators' slacks may follow
    source: str
    progress: Progress


@dataclass(frozen=True)
class RestartPoint(Event):
    """What the restart files hold, as of now. The basis is the problem's; the cards are in the model's sense."""

    basis: Basis
    cards: Floats | None  # None while the relaxation is unsolved, and the basis not yet optimal


@dataclass(frozen=True)
class NodeVisited(Event):
    """One node of the tree, sent only under Options.trace. `outcome` says how it was split or why it was dropped."""

    number: int
    parent: int  # 0 for a root
    depth: int
    decision: str  # the bound change that made it, such as "X3 <= 0"; empty for a root
    bound: float | None
    outcome: str
    variable: str = ""  # the one branched on, with its level and its down and up penalties
    value: float = 0.0
    penalties: tuple[float, float] = (0.0, 0.0)
    direction: str = ""  # "down" or "up": the child taken first
