"""Gurobi's Scenario sections, in which the usual headings introduce changes to the base model."""

import re

from mipsolve.core.scenarios import Scenario
from mipsolve.formats import lp_syntax as syntax
from mipsolve.formats.draft import Draft
from mipsolve.formats.lp.cursor import Cursor, signed, value_of
from mipsolve.formats.numbers import check_sides, parse_coefficient
from mipsolve.formats.source import LineError, quote

_COST = re.compile(rf"(?:({syntax.NAME})\s++)?([-+]?+[ \t]*+{syntax.NUMBER})(?=[^\S\n]*+(?:\n|\Z))")
_SIDE = re.compile(rf"{syntax.LABEL.pattern}\s*+({syntax.COMPARISON.pattern})({syntax.VALUE.pattern})")


class ScenarioReader:
    """Adds to the draft's last scenario. The base model is complete by now, and its rows have their names."""

    def __init__(self, cursor: Cursor, draft: Draft) -> None:
        self.cursor, self.draft = cursor, draft
        self.rows = {name: row for row, name in enumerate(draft.row_names)}

    def read_section(self, header: re.Match[str], end: int) -> None:
        """Read from one heading to the next."""
        kind, start, scenarios = header.lastgroup, header.end(), self.draft.scenarios
        if kind == "scenario":
            scenarios.append(Scenario("".join(header[0].split(None, 1)[1:]).strip() or str(len(scenarios))))
            if self.cursor.skip_blanks(start) < end:
                raise self.cursor.fault(start, "expected Minimize, Maximize, Subject To or Bounds, found {}")
            return
        if kind not in ("maximize" if self.draft.maximize else "minimize", "rows", "bounds"):
            cause = "a scenario changes only costs, right-hand sides and bounds, and keeps the sense"
            raise LineError(f"{quote(header[0].strip())} cannot follow Scenario: {cause}")
        read = {"rows": self._read_side, "bounds": self._read_bound}.get(kind, self._read_cost)
        while (start := self.cursor.skip_blanks(start)) < end:
            self.cursor.position = start
            start = read(scenarios[-1], start, end)

    def _read_cost(self, scenario: Scenario, start: int, end: int) -> int:
        """A number alone on its line is the objective's constant."""
        found = self.cursor.expect(_COST, start, end, "a variable and its cost in this scenario, such as x 2.5")
        if found[1]:
            scenario.cost[self.draft.known_column(found[1])] = parse_coefficient(signed(found[2]))
        else:
            scenario.offset = parse_coefficient(signed(found[2]))
        return found.end()

    def _read_side(self, scenario: Scenario, start: int, end: int) -> int:
        found = self.cursor.expect(_SIDE, start, end, "a row and its side in this scenario, such as need: >= 14")
        if found[1] not in self.rows:
            raise LineError(f"the model has no row {quote(found[1])}")
        side = syntax.DIRECTION[found[2]], found[3]
        _set_sides(scenario.row_lower, scenario.row_upper, self.rows[found[1]], found[1], [side])
        return found.end()

    def _read_bound(self, scenario: Scenario, start: int, end: int) -> int:
        name, sides, stop = self.cursor.bound(start, end)
        _set_sides(scenario.lower, scenario.upper, self.draft.known_column(name), name, sides)
        return stop


def _set_sides(
    lower: dict[int, float], upper: dict[int, float], place: int, name: str, sides: list[tuple[int, str]]
) -> None:
    for direction, text in sides:
        if direction >= 0:
            lower[place] = value_of(text)
        if direction <= 0:
            upper[place] = value_of(text)
    check_sides(name, lower.get(place, 0.0), upper.get(place, 0.0))
