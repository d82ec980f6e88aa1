"""Gurobi's SCENARIOS section. Under each NAME, the headings COLUMNS, RHS and BOUNDS introduce changes to the base."""

import math
from collections.abc import Iterable

from mipsolve.core.scenarios import Scenario
from mipsolve.formats.draft import Draft
from mipsolve.formats.mps.rows import OBJECTIVE, RowSection
from mipsolve.formats.numbers import check_sides, parse_bound, parse_coefficient
from mipsolve.formats.source import LineError, quote

HEADINGS = ("NAME", "COLUMNS", "RHS", "BOUNDS")
_FIXED_BOUNDS = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf), "BV": (0.0, 1.0)}
_GIVEN_BOUNDS = {"LO": (1, 0), "LI": (1, 0), "UP": (0, 1), "UI": (0, 1), "SC": (0, 1), "SI": (0, 1), "FX": (1, 1)}


def read_scenarios(draft: Draft, rows: RowSection, records: Iterable[tuple[int, list[str]]]) -> None:
    """Read the records, each with its line, once the base model is complete."""
    heading = ""
    for line, fields in records:
        word = fields[0].upper()
        try:
            if word == "NAME" and not (len(fields) > 2 and fields[-2] in rows.names):
                draft.scenarios.append(Scenario(" ".join(fields[1:]) or str(len(draft.scenarios))))
                heading = ""
            elif draft.scenarios and len(fields) == 1 and word in HEADINGS:
                heading = word
            elif heading == "BOUNDS":
                _read_bound(draft, fields)
            elif heading and len(fields) in ((3, 5) if heading == "COLUMNS" else (2, 3, 4, 5)):
                for at in range(len(fields) % 2, len(fields), 2):
                    _read_entry(draft, rows, fields[0] if heading == "COLUMNS" else None, *fields[at : at + 2])
            else:
                raise LineError(
                    f"expected NAME, then COLUMNS, RHS or BOUNDS and lines, found {quote(' '.join(fields))}"
                )
        except LineError as fault:
            raise LineError(str(fault), line) from None


def _read_entry(draft: Draft, rows: RowSection, column: str | None, name: str, text: str) -> None:
    scenario, row = draft.scenarios[-1], rows.place(name)
    if row == OBJECTIVE and column is None:
        scenario.offset = 0.0 - parse_coefficient(text)
    elif row == OBJECTIVE and column is not None:
        scenario.cost[draft.known_column(column)] = parse_coefficient(text)
    elif column is not None:
        raise LineError(f"a scenario changes only costs, and {quote(name)} is not the objective")
    elif row < 0:
        raise LineError(f"row {quote(name)} is not a declared L, G or E row")
    else:
        lower, upper = rows.sides_with(row, parse_bound(text))
        check_sides(name, lower or 0.0, upper or 0.0)
        _change(scenario.row_lower, scenario.row_upper, row, lower, upper)


def _read_bound(draft: Draft, fields: list[str]) -> None:
    kind, scenario = fields[0].upper(), draft.scenarios[-1]
    if kind in _FIXED_BOUNDS and len(fields) in (2, 3):
        name, (lower, upper) = fields[-1], _FIXED_BOUNDS[kind]
    elif kind in _GIVEN_BOUNDS and len(fields) in (3, 4):
        name, (lower, upper) = fields[-2], (parse_bound(fields[-1]) if on else None for on in _GIVEN_BOUNDS[kind])
    else:
        raise LineError(f"expected a bound type, a set name, a column and a value, found {quote(' '.join(fields))}")
    check_sides(name, lower or 0.0, upper or 0.0)
    _change(scenario.lower, scenario.upper, draft.known_column(name), lower, upper)


def _change(
    lowers: dict[int, float], uppers: dict[int, float], place: int, lower: float | None, upper: float | None
) -> None:
    for changes, value in (lowers, lower), (uppers, upper):
        if value is not None:
            changes[place] = value
