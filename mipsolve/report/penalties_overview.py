"""A long penalty table in brief: counts by family, and the settled and costly decisions."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mipsolve.core.families import families
from mipsolve.core.tolerances import INTEGRALITY
from mipsolve.penalty.table import TIE_DIGITS, PenaltyTable
from mipsolve.report.listing import listing
from mipsolve.report.penalties import (
    bound_text,
    cost_text,
    decision,
    has_no_solution,
    headlines,
    level_text,
    no_value_lines,
    wrapped,
)
from mipsolve.report.text import SHOWN_AS_ZERO

MOST_FAMILIES = 5
SETTLED_SHARE = 0.5  # of the lines, at most, while there are costly decisions to show
FAMILY_HEADINGS = ["Family", "Columns", "Fractional", "Settled", "Dearest"]
HEADINGS = ["Column", "Level", "Set", "Cost", "Bound"]
NO_INDEX = "(no index)"


class Dearer(NamedTuple):
    """The dearer of a column's two settings."""

    name: str
    side: int
    cost: float  # over the bound that holds for every solution
    settled: bool  # it is ruled out


def by_family(table: PenaltyTable, cutoff: float | None) -> dict[str, list[Dearer]]:
    """In each family the settled columns come first, then the costliest. The family with the costliest leads."""
    names, found = list(table.variables), defaultdict(list)
    floor = (table.objective or 0.0) if table.bound is None else table.bound
    for family in families(names):
        for name in (names[place] for place in family.members):
            column = table.variables[name]
            side = int(column.costs[1] > column.costs[0])
            cost = math.inf if math.isinf(column.bounds[side]) else abs(column.bounds[side] - floor)
            cost = 0.0 if cost <= SHOWN_AS_ZERO * (1 + abs(floor)) else round(cost, TIE_DIGITS)
            dearer = Dearer(name, side, cost, table.ruled_out(name, cutoff)[side])
            found[family.name if family.dimensions else NO_INDEX].append(dearer)
    for members in found.values():
        members.sort(key=lambda each: -each.cost)
    return dict(sorted(found.items(), key=lambda item: -item[1][0].cost))


def family_cells(table: PenaltyTable, name: str, members: list[Dearer]) -> list[str]:
    """A line under FAMILY_HEADINGS."""
    levels = (table.variables[each.name].value for each in members)
    counts = len(members), sum(abs(x - round(x)) > INTEGRALITY for x in levels), sum(each.settled for each in members)
    dearest = next((each.cost for each in members if not each.settled), None)
    return [name, *(f"{count:,}" for count in counts), "-" if dearest is None else cost_text(dearest)]


def cells(table: PenaltyTable, each: Dearer) -> list[str]:
    """A line under HEADINGS."""
    column, misses_cutoff = table.variables[each.name], each.settled and math.isfinite(each.cost)
    bound = "*" * misses_cutoff + bound_text(column.bounds[each.side], table.maximize)
    cost = cost_text(each.cost) if math.isfinite(each.cost) else "-"
    return [each.name, level_text(column), decision(column, each.side), cost, bound]


def legend(table: PenaltyTable, cutoff: float | None) -> str:
    """How to read the lines under HEADINGS."""
    floor = "the continuous optimum" if table.bound is None else "the bound on all solutions"
    text = f"No solution with a setting beats its bound. Its cost is measured from {floor}."
    miss = "" if cutoff is None else f", or cannot reach the cutoff {cutoff:.10g} (*)"
    return f"{text} A column is settled if a setting is infeasible{miss}."


def _chosen(groups: list[list[Dearer]], room: int) -> list[Dearer]:
    """The families take turns, so that each is seen."""

    def in_turns(settled: bool) -> list[Dearer]:
        kept = ([each for each in group if each.settled == settled and each.cost > 0][:room] for group in groups)
        return [each for turn in itertools.zip_longest(*kept) for each in turn if each]

    settled, costly = in_turns(True), in_turns(False)
    shown = set((settled[: max(int(SETTLED_SHARE * room), room - len(costly))] + costly)[:room])
    return sorted((each for group in groups for each in group if each in shown), key=lambda each: not each.settled)


def overview_lines(table: PenaltyTable, cutoff: float | None, room: int) -> Iterator[str]:
    """The text for a table that does not fit a screen. It lists at most `room` decisions."""
    yield from headlines(table)
    if has_no_solution(table):
        return
    groups = list(by_family(table, cutoff).items())
    if len(groups) > MOST_FAMILIES:
        rest = sorted((each for _, group in groups[MOST_FAMILIES - 1 :] for each in group), key=lambda each: -each.cost)
        groups[MOST_FAMILIES - 1 :] = [(f"({len(groups) - MOST_FAMILIES + 1:,} others)", rest)]
    yield from ("", *listing(FAMILY_HEADINGS, [family_cells(table, *group) for group in groups]))
    hint = "--all prints every column"
    if chosen := _chosen([group for _, group in groups], room):
        yield from ("", *listing(HEADINGS, [cells(table, each) for each in chosen]))
        yield f"... and {len(table.variables) - len(chosen):,} more; {hint}"
        yield from ("", *wrapped(legend(table, cutoff)))
    elif room:
        yield from ("", f"No setting is proved to cost anything; {hint}.")
    yield from no_value_lines(table, cutoff)
    if table.bound is None:
        yield "--tightened gives stronger bounds."
