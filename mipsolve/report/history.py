"""Collect from a solve's events what the HTML page draws."""

from dataclasses import dataclass, field, replace

from mipsolve import events
from mipsolve.core.model import Model
from mipsolve.penalty.table import PenaltyTable, RootPenalties

MOST_SAMPLES = 600
MOST_NODES = 64


@dataclass
class History:
    """A listener that keeps a bounded record of a solve."""

    model: Model | None = None
    samples: list[events.Progress] = field(default_factory=list)
    solutions: list[tuple[events.Progress, str]] = field(default_factory=list)  # each with what found it
    nodes: dict[int, events.NodeVisited] = field(default_factory=dict)
    penalties: PenaltyTable | None = None  # the heaviest few of the relaxation as read
    _spacing: float = 0.0
    _latest: float = 0.0

    def __call__(self, event: events.Event) -> None:
        if isinstance(event, events.Started):
            self.model = event.model
        elif isinstance(event, events.NewSolution):
            self._keep_in_order(event.progress.seconds)
            self.solutions.append((event.progress, event.source))
        elif isinstance(event, events.Progress):
            self._keep_in_order(event.seconds)
            self._sample(event)
        elif isinstance(event, RootPenalties):
            self.penalties = event.table
        elif isinstance(event, events.NodeVisited) and len(self.nodes) < MOST_NODES:
            self.nodes[event.number] = event

    def _keep_in_order(self, seconds: float) -> None:
        """The clock steps back when time spent interpreting is booked as compiling, so what came before shrinks."""
        if seconds < self._latest:
            scale = seconds / self._latest
            self.samples = [replace(point, seconds=scale * point.seconds) for point in self.samples]
            self.solutions = [(replace(point, seconds=scale * point.seconds), by) for point, by in self.solutions]
        self._latest = seconds

    def _sample(self, progress: events.Progress) -> None:
        """However long the run, keep a bounded number of samples spread over it."""
        if self.samples and progress.seconds - self.samples[-1].seconds < self._spacing:
            return
        self.samples.append(progress)
        if len(self.samples) > MOST_SAMPLES:
            self.samples = self.samples[::2]
            self._spacing = 2 * progress.seconds / MOST_SAMPLES
