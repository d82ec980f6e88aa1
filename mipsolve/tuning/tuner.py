"""Run the trials of a tuning within its time, and sum up what they show."""

import math
import os
import random
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mipsolve import events
from mipsolve.core.errors import InputError
from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.options import BRANCH_ONLY, FILE_OPTIONS, Options
from mipsolve.core.result import Result, Status
from mipsolve.extended.solve import solve
from mipsolve.formats.files import write_atomically
from mipsolve.formats.source import FilePath
from mipsolve.formats.steering.options_file import options_text, spell_value
from mipsolve.solver import StoppingListener
from mipsolve.tuning.candidates import Change, candidates, changed
from mipsolve.tuning.race import CONFIDENCE, DEFAULT, FIRST_CASES, Gain, choose, measure

RUNS_PER_BUDGET = 40  # by default, one run may take this share of the budget
CAP = 2.0  # while choosing, a run stops at this many times the default's seconds
LEAST_CAP = 0.2  # seconds
SHIFT = 0.01  # seconds, added to every cost so that the noise of very short runs counts for little
COST_PER_GAP = 100  # each percent of gap that a limit leaves costs as much as the run itself
LEAST_GAIN = 1.03  # a smaller one is not worth an options file, however sure it is
FINISHED = Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.CUTOFF, Status.TARGET_REACHED


@dataclass(frozen=True)
class Tried:
    """A setting while choosing. Its ratio flatters the better ones, since they were picked by it."""

    changes: dict[str, Any]
    ratio: float
    runs: int


@dataclass
class Tuning:
    """What `tune` found."""

    options: Options  # to use from now on: with the changes if they `improved`, and otherwise as given
    improved: bool = False
    changes: dict[str, Any] = field(default_factory=dict)  # of the best setting, whether or not it held up
    gain: Gain | None = None  # of that setting, on fresh seeds
    tried: list[Tried] = field(default_factory=list)  # the best first
    runs: int = 0
    run_limit: float = math.inf
    seconds: float = 0.0
    interrupted: bool = False

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
        if not self.tried:
            return "The time did not allow a comparison, so the default stays"
        if not self.changes:
            return f"The default is as good: none of {len(self.tried)} other settings beat it"
        if self.gain is None:
            return f"The time did not allow a test of {spell(self.changes)} on fresh seeds, so the default stays"
        gain = self.gain
        measured = (
            f"{spell(self.changes)} gains a factor of {gain.ratio:.2f} ({CONFIDENCE:.0%} interval {gain.low:.2f} to"
            f" {gain.high:.2f}), over {gain.runs} pairs of runs on fresh seeds"
        )
        return measured if self.improved else f"The default is as good, as far as the runs show: {measured}"

    def write(self, path: FilePath) -> None:
        """Write a file for `--options`, with the verdict as a comment. Threads and seed are left out."""
        record = self.options.record(changed_only=True)
        kept = {name: value for name, value in record.items() if name not in ("threads", "seed")}
        kept |= {name: os.path.abspath(kept[name]) for name in FILE_OPTIONS if isinstance(kept.get(name), str)}
        write_atomically(path, options_text(kept, [self.verdict]))


def spell(changes: dict[str, Any]) -> str:
    """Changed options on one line."""
    return ", ".join(f"{name} = {spell_value(value)}" for name, value in changes.items())


def cost(result: Result) -> float:
    """The seconds of a finished solve. One that a limit ended also pays for its gap, which is 100% with no solution."""
    gap = 0.0 if result.status in FINISHED else 1.0 if result.gap is None else min(result.gap, 1.0)
    return (result.seconds["solve"] + SHIFT) * (1 + COST_PER_GAP * gap)


class _Trials:
    def __init__(
        self, models: Sequence[Model], options: Options, clock: Watchdog, listener: StoppingListener | None
    ) -> None:
        self.models = random.Random(options.seed).sample(list(models), len(models))
        self.options, self.clock, self.listener, self.runs = options, clock, listener, 0
        self._defaults: dict[int, Result | None] = {}

    def spent(self) -> float:
        return 1.0 if self.clock.reason else self.clock.elapsed() / self.clock.time_limit

    def run(self, change: Change, case: int, most_seconds: float = math.inf) -> Result | None:
        """None if the budget or the user ended the run, which then says nothing about the options."""
        seed, place = divmod(case, len(self.models))
        seconds, left = min(most_seconds, self.options.time_limit), self.clock.time_limit - self.clock.elapsed()
        if self.clock.reason:
            return None
        options = replace(self.options, seed=self.options.seed + seed, time_limit=max(0.0, min(seconds, left)))
        result = solve(self.models[place], changed(options, change), self._relay if self.listener else None)
        self.runs += 1
        if result.status == Status.INTERRUPTED or (result.status == Status.TIME_LIMIT and left < seconds):
            self.clock.stop(result.status)
            return None
        return result

    def _relay(self, event: events.Event) -> bool | None:
        return self.listener(event) if self.listener and isinstance(event, events.Compiling) else None

    def default(self, case: int) -> Result | None:
        if case not in self._defaults:
            self._defaults[case] = self.run(DEFAULT, case)
        return self._defaults[case]

    def log_ratio(self, change: Change, case: int, capped: bool) -> float | None:
        # When measuring, the two take turns to go first, so that a drift in the machine's speed favours neither.
        own = self.run(change, case) if not capped and case % 2 else None
        if (default := self.default(case)) is None:
            return None
        cap = max(LEAST_CAP, CAP * default.seconds["solve"]) if capped and default.status in FINISHED else math.inf
        own = own or self.run(change, case, cap)
        return None if own is None else math.log(cost(default) / cost(own))


def tune(
    models: Sequence[Model],
    options: Options,
    seconds: float,
    seeds: int,
    run_limit: float | None = None,
    listener: StoppingListener | None = None,
) -> Tuning:
    """Spend up to `seconds` on the models. Each is run with up to `seeds` seeds to choose, and as many to measure."""
    for name in *BRANCH_ONLY, "log_file":
        if getattr(options, name) is not None:
            raise InputError(f"tune cannot be combined with --{name.replace('_', '-')}")
    if options.method != "branch":
        raise InputError(f"tune tries the switches of --method branch, so it cannot be used with {options.method}")
    run_limit = run_limit or min(options.time_limit, seconds / RUNS_PER_BUDGET)
    found, clock, cases = Tuning(options, run_limit=run_limit), Watchdog(seconds), seeds * len(models)
    trials = _Trials(models, replace(options, time_limit=run_limit), clock, listener)

    def say(text: str) -> None:
        if listener and listener(events.Note(text)):
            clock.stop(Status.INTERRUPTED)

    def as_changes(change: Change) -> dict[str, Any]:
        after = changed(options, change).record()
        return {name: after[name] for name, _ in change}

    with clock.watching():
        trials.run(DEFAULT, 0, LEAST_CAP)  # the first solve of a process also loads code, so it does not count
        first = [result for case in range(min(FIRST_CASES, cases)) if (result := trials.default(case))]
        changes = candidates(options, first)
        say(f"Trying {len(changes)} settings, with at most {run_limit:.3g} s for a run")
        best, scores = choose(trials, changes, cases, say)
        if best != DEFAULT:
            found.changes = as_changes(best)
            say(f"Measuring {spell(found.changes)} against the default, on fresh seeds")
            found.gain = measure(trials, best, range(cases, 2 * cases))
    if found.gain and found.gain.low > 1 and found.gain.ratio >= LEAST_GAIN:
        found.improved, found.options = True, changed(options, best)
    tried = [Tried(as_changes(each), math.exp(statistics.fmean(logs)), len(logs)) for each, logs in scores.items()]
    found.tried = sorted(tried, key=lambda each: (-each.runs, -each.ratio))
    found.runs, found.seconds, found.interrupted = trials.runs, clock.elapsed(), clock.reason == Status.INTERRUPTED
    return found
