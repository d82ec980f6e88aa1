"""Mix the knapsacks along a path into one cut, by sequential pairing (Guan, Ahmed and Nemhauser, 2007).

Write the knapsacks as `a @ z >= d` with rising demands `d`. Pairing the mixture `m @ z >= e` with the next one
gives `max(m, a) @ z >= d`, where an integer entry need rise by no more than `d - e`. On lot-sizing rows this yields
the (l, S) inequalities.
"""

from mipsolve.cuts.safeguards import offer
from mipsolve.cuts.substitution import NEAR, can_complement, complement, restore_term
from mipsolve.cuts.sums import Sum, add_term, clear
from mipsolve.cuts.workspace import Knapsack, Workspace
from mipsolve.jit import Bytes, Floats, State, floats, kernel, small_ints


class Mixture(State):
    terms: Sum  # its limit is the demand
    bound: Bytes  # by variable, as in the knapsacks
    value: Floats
    paired: int
    violation: float  # the greatest so far

    def __init__(self, variables: int) -> None:
        self.terms, self.bound, self.value = Sum(variables), small_ints(variables), floats(variables)


@kernel
def restart(mixture: Mixture) -> None:
    clear(mixture.terms)
    mixture.paired, mixture.violation = 0, 0.0


@kernel
def _align(mixture: Mixture, knapsack: Knapsack) -> bool:
    """Measure the knapsack's entries from the same bounds as the mixture's. False if that is not possible."""
    for k in range(knapsack.count):
        variable = knapsack.variable[k]
        flexible = k >= knapsack.first_integer and can_complement(knapsack, k)
        if not mixture.terms.listed[variable]:
            if flexible and knapsack.value[k] > NEAR and knapsack.weight[k] > 0.0:
                complement(knapsack, k)
            add_term(mixture.terms, variable, 0.0)
            mixture.bound[variable], mixture.value[variable] = knapsack.bound[k], knapsack.value[k]
        elif flexible and mixture.bound[variable] == -knapsack.bound[k]:
            complement(knapsack, k)
        elif mixture.bound[variable] != knapsack.bound[k]:
            return False
    return knapsack.free == 0


@kernel
def mix_in(space: Workspace, mixture: Mixture) -> None:
    """Pair the current knapsack with the mixture, and offer the result if it is the most violated so far."""
    knapsack, terms = space.knapsack, mixture.terms
    space.work += 3 * knapsack.count
    if not _align(mixture, knapsack) or -knapsack.capacity - terms.limit <= NEAR + 1e-8 * knapsack.size:
        return
    rise = -knapsack.capacity - terms.limit
    for k in range(knapsack.count):
        variable = knapsack.variable[k]
        change = max(0.0, -knapsack.weight[k] - terms.value[variable])
        terms.value[variable] += change if k < knapsack.first_integer else min(change, rise)
    terms.limit += rise
    mixture.paired += 1
    violation = terms.limit
    for place in range(terms.count):
        violation -= terms.value[terms.index[place]] * mixture.value[terms.index[place]]
    if mixture.paired > 1 and violation > mixture.violation + NEAR:
        clear(space.cut)
        space.cut.limit = -terms.limit
        for place in range(terms.count):
            variable = terms.index[place]
            if terms.value[variable] > 0.0:
                restore_term(space, variable, mixture.bound[variable], -terms.value[variable])
        offer(space)
    mixture.violation = max(mixture.violation, violation)
