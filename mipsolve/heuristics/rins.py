"""RINS (Danna, Rothberg and Le Pape): fix what an LP solution and the best solution agree on, and search the rest."""

from collections.abc import Iterator
from dataclasses import replace

from mipsolve.heuristics.context import Attempt, Call, Context
from mipsolve.heuristics.neighbourhoods import LEAST_FIXED, around, fixed_at, free_columns, near_lp, search, share_fixed

AGREEMENT = 0.1  # two values this close agree
PLAIN_SEARCHES = 3  # after these, the size of the neighbourhood follows its success
MANY_UNFIXED = 2000  # columns; a larger neighbourhood is cut down from the start


def plan(context: Context, call: Call) -> Iterator[Attempt]:
    if (best := context.best()) is None:
        return
    problem = context.bounded()
    free = free_columns(problem, context.implied)
    lower, upper = fixed_at(best, problem.integer & (abs(call.point - best) < AGREEMENT), problem.lower, problem.upper)
    natural = share_fixed((lower, upper), free)
    is_plain = context.history.sub_searches <= PLAIN_SEARCHES and natural >= LEAST_FIXED
    if is_plain and (1 - natural) * free.sum() <= MANY_UNFIXED:
        call.record.unfixed_share = 0.5 * (call.record.unfixed_share + 1 - natural)
        yield from search(context, call, replace(problem, lower=lower, upper=upper))
    else:
        yield from search(context, call, around(context, call.record, best, near_lp(context, call, best)))
