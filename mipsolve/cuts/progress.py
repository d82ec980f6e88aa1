"""When to stop separating, and how much of the bound a sparser LP is worth."""

import math

WINDOW = 3  # rounds over which the bound's rise is measured
LEAST_SHARE = 0.02  # of the rise since the first round
SHARE_OF_GAP = 0.1  # a rise of this share of what is left to the cutoff always pays
NEGLIGIBLE = 1e-6  # relative to the bound
LOSS_SHARE = 0.01  # of the whole rise
FREE_WORK = 30_000_000
FREE_SOLVES = 3.0  # and so many times the work that came before the first round


class Progress:
    """The bound after each round. The more work the rounds have cost, the more the next ones must promise."""

    def __init__(self, bound: float, work: int, effort: float) -> None:
        self.bounds = [bound]
        self._work_before = work
        self._allowance = effort * (FREE_WORK + FREE_SOLVES * work)

    def pays(self, bound: float, work: int, cutoff: float) -> bool:
        """Record a round, and say whether to run another."""
        self.bounds.append(bound)
        spent = (work - self._work_before) / self._allowance
        window = WINDOW if spent < 1 else WINDOW - 1
        if len(self.bounds) <= window:
            return True
        rise = bound - self.bounds[-1 - window]
        if rise <= NEGLIGIBLE * abs(bound) + 1e-9:
            return False
        # The first round's rise is left out, because it often dwarfs a slow gain that is worth having.
        return rise > (1 + math.sqrt(spent)) * min(
            LEAST_SHARE * (bound - self.bounds[1]), SHARE_OF_GAP * (cutoff - bound)
        )

    def affordable_loss(self, cutoff: float) -> float:
        """No more than the last rounds brought, and little beside the whole rise and the gap that is left."""
        bound = self.bounds[-1]
        recent = bound - self.bounds[max(0, len(self.bounds) - 1 - WINDOW)]
        loss = min(recent, LOSS_SHARE * (bound - self.bounds[0]), SHARE_OF_GAP * (cutoff - bound))
        return max(0.0, loss) + 1e-9 * (1 + abs(bound))
