"""Stall detection for the root's cuts: when to stop separating, and what a sparser LP is worth.

The gap to the cutoff overstates what is left to close when the best solution is poor, so no rule rests on it alone.
"""

import math

WINDOW = 3  # rounds over which the bound's rise is measured
FLAT_ROUNDS = 8  # among many optima, the bound may move only after so many rounds have cut some off
FLAT_SHARE = 0.5  # of the allowance, for those rounds
LEAST_SHARE = 0.02  # of the rise since the first round
AMPLE_SHARE = 0.5  # of the same: this much pays however wide the gap
LEAST_OF_GAP = 0.03
AMPLE_OF_GAP = 0.1  # this much pays however large the earlier rise
WEAK_OF_GAP = 0.12  # for the whole rise
NEGLIGIBLE = 1e-6  # relative to the bound
LEAST_RISE = 1e-9  # a smaller change of the bound is round-off
LOSS_SHARE = 0.01  # of the whole rise
ROUND_WORK = 1_200_000  # what changing the LP's rows costs, however small it is
FREE_WORK = 30_000_000
FREE_SOLVES = 3.0  # and so many times the work that came before the first round
STRONG_SHARE = 0.025  # of the bound: after such a rise, costly rounds do not heed the gap
MOST_ROUNDS = 40
COSTLY = 150_000_000  # of work in the rounds
# For a root that a long search has come back to.
GRANTED_ROUNDS, GRANTED_WINDOW = 200, 10
GRANTED_SHARE = 0.01  # of the gap, or of the bound if there is none


class BoundHistory:
    """The bound after each round. The more work the rounds have cost, the more the next ones must promise."""

    def __init__(self, bound: float, work: int, effort: float, granted: float = 0) -> None:
        """`granted` is work that a long search grants: within it, any steady rise pays."""
        self._most_rounds, self._granted = math.ceil(MOST_ROUNDS * effort), granted
        self.bounds = [bound]
        self.is_costly = False  # each round is, on average
        self._work_before = work
        self._allowance = effort * (FREE_WORK + FREE_SOLVES * work)

    def pays(self, bound: float, work: int, cutoff: float) -> bool:
        """Record a round, and say whether to run another."""
        used = work - self._work_before + ROUND_WORK * len(self.bounds)
        self.is_costly = used > COSTLY * len(self.bounds)
        self.bounds.append(bound)
        if used < self._granted and len(self.bounds) < GRANTED_ROUNDS:
            rise = bound - self.bounds[-1 - GRANTED_WINDOW] if len(self.bounds) > GRANTED_WINDOW else math.inf
            return rise > GRANTED_SHARE * min(cutoff - bound, 1 + abs(bound))
        if self._granted or len(self.bounds) > self._most_rounds:
            return False
        spent = used / self._allowance
        window = WINDOW if spent < 1 else WINDOW - 1
        is_flat = bound - self.bounds[0] <= NEGLIGIBLE * abs(bound) + LEAST_RISE
        if is_flat and used > COSTLY:
            return False
        if len(self.bounds) <= (FLAT_ROUNDS if is_flat and spent < FLAT_SHARE else window):
            return True
        rise, gap = bound - self.bounds[-1 - window], cutoff - bound
        if rise <= NEGLIGIBLE * abs(bound) + LEAST_RISE:
            return False
        # The first round's rise is left out, because it often dwarfs a slow gain that is worth having.
        total = bound - self.bounds[1]
        needed = min(LEAST_SHARE * total, AMPLE_OF_GAP * gap)
        if gap < math.inf and (used < COSTLY or total < STRONG_SHARE * abs(bound)):
            needed = max(needed, min(LEAST_OF_GAP * gap, AMPLE_SHARE * total))
        return rise > (1 + math.sqrt(spent)) * needed

    def is_weak(self, cutoff: float) -> bool:
        """Whether the cuts have closed so little of a known gap that the search will need many cheap nodes."""
        return self.bounds[-1] - self.bounds[0] < WEAK_OF_GAP * (cutoff - self.bounds[0]) < math.inf

    def affordable_loss(self, cutoff: float) -> float:
        """No more than the last rounds brought, and little beside the whole rise and the gap that is left."""
        bound = self.bounds[-1]
        recent = bound - self.bounds[max(0, len(self.bounds) - 1 - WINDOW)]
        loss = min(recent, LOSS_SHARE * (bound - self.bounds[0]), AMPLE_OF_GAP * (cutoff - bound))
        return max(0.0, loss) + LEAST_RISE * (1 + abs(bound))
