"""The one rule by which a search shares out its work.

Every optional part has an account. It may take a turn while it is in credit:

    credit = grant + (base + bonus * success + extra) * (all work so far) - (its own work so far)

`success` is an exponential moving average of its turns' rewards, each between 0 and 1. `extra` is what the state of
the search adds, as when there is no solution yet. The terms come from the Strategy; kernels and Python use one rule.
"""

from typing import NamedTuple

from mipsolve.jit import State, inline

PRIOR_TURNS = 4  # that the prior success counts for


class Terms(NamedTuple):
    """`base`, `bonus` and `seeking` are shares of all work."""

    base: float = 0.0
    bonus: float = 0.0
    seeking: float = 0.0  # the extra share while there is no solution
    grant: float = 0.0  # in turns. A negative grant puts off the first turn
    prior: float = 0.0  # the success before any turn
    window: int = 5  # the turns over which success is averaged


class Account(State):
    base: float
    bonus: float
    seeking: float
    grant: float  # in work
    window: int
    success: float
    work: int
    calls: int
    gains: int  # for the statistics

    def __init__(self, terms: Terms, turn: int = 0) -> None:
        """`turn` is the work of one turn."""
        self.base, self.bonus, self.seeking, self.grant = terms.base, terms.bonus, terms.seeking, terms.grant * turn
        self.success, self.window = terms.prior, terms.window


@inline
def share_of(account: Account) -> float:
    return account.base + account.bonus * account.success


@inline
def credit(account: Account, total: int, extra: float) -> float:
    return account.grant + (share_of(account) + extra) * total - account.work


@inline
def record_turn(account: Account, work: int, reward: float) -> None:
    account.calls += 1
    account.work += work
    account.success += (reward - account.success) / min(account.calls + PRIOR_TURNS, account.window)
