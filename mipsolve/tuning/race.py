"""Choose among changes by successive halving, and then measure the winner on seeds that had no part in the choice.

The best of many noisy trials always looks better than it is. Only the second measurement is reported.
"""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from scipy.special import stdtrit

from mipsolve.tuning.candidates import Change, combined

FIRST_ROUND_ENDS, CHOICE_ENDS = 0.4, 0.65  # shares of the budget
FIRST_CASES = 2
CONFIDENCE = 0.95
DEFAULT: Change = ()


class Trials(Protocol):
    """A case is a number, which stands for a model and a seed. Successive cases go through all the models."""

    def spent(self) -> float:
        """The share of the budget that is gone."""

    def log_ratio(self, change: Change, case: int, capped: bool) -> float | None:
        """The logarithm of the default's cost over the change's, or None if the budget ended first."""


@dataclass(frozen=True)
class Gain:
    """How many times as much the default costs, as a geometric mean, with its confidence interval."""

    ratio: float
    low: float
    high: float
    runs: int  # of each of the two


def choose(
    trials: Trials, changes: Sequence[Change], most_cases: int, say: Callable[[str], None]
) -> tuple[Change, dict[Change, list[float]]]:
    """The best change, and the log ratios of all that were tried. Each round halves the field and doubles the cases."""
    scores: dict[Change, list[float]] = {}

    def extend(change: Change, cases: int, until: float) -> None:
        known = scores.setdefault(change, [])
        while len(known) < cases and trials.spent() < until:
            if (score := trials.log_ratio(change, len(known), capped=True)) is not None:
                known.append(score)

    def ranked(field: Sequence[Change]) -> list[Change]:
        """Those that beat the default, on the cases that all of them have run."""
        field = [change for change in field if scores[change]]
        shared = min((len(scores[change]) for change in field), default=0)
        means = {change: statistics.fmean(scores[change][:shared]) for change in field}
        return sorted((change for change in field if means[change] > 0), key=lambda change: -means[change])

    cases = min(FIRST_CASES, most_cases)
    for change in changes:
        extend(change, cases, FIRST_ROUND_ENDS)
    field = ranked([change for change in changes if len(scores[change]) == cases] or changes)
    field = field[: (len(changes) + 1) // 2]
    field = list(dict.fromkeys([*field, *(combined(field[:count]) for count in (2, 3) if len(field) >= count)]))
    while len(field) > 1 and trials.spent() < CHOICE_ENDS:
        before, cases = cases, min(2 * cases, most_cases)
        say(f"{len(field)} settings go on to {cases} runs each")
        for reached in range(before, cases + 1):
            for change in field:
                extend(change, reached, CHOICE_ENDS)
        field = ranked([change for change in field if len(scores[change]) >= before] or field)[: (len(field) + 1) // 2]
    return field[0] if field else DEFAULT, {change: known for change, known in scores.items() if known}


def measure(trials: Trials, change: Change, cases: range) -> Gain | None:
    """A paired t interval. None if the budget allowed fewer than two pairs of runs."""
    scores = []
    for case in cases:
        if (score := trials.log_ratio(change, case, capped=False)) is None:
            break
        scores.append(score)
    if len(scores) < 2:
        return None
    mean, error = statistics.fmean(scores), statistics.stdev(scores) / math.sqrt(len(scores))
    reach = float(stdtrit(len(scores) - 1, (1 + CONFIDENCE) / 2)) * error
    return Gain(math.exp(mean), math.exp(mean - reach), math.exp(mean + reach), len(scores))
