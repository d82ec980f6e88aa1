"""Recover the natural model from the expanded problem in an MFOR deck.

With NI zero-one variables, the deck's first NI columns are those variables and the next NI their slacks. Its first NI
rows are the bounding rows, and NI more tie each variable to its slack. The objective is one column, W, defined by a row
`cost @ x - W = gamma`. All of this is taken out again, and slack columns turn back into inequalities.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC, Basis
from mipsolve.core.errors import InputError
from mipsolve.core.model import Model
from mipsolve.formats.basis_file import at_existing_bounds
from mipsolve.formats.deck_cards import Deck, read_deck_cards
from mipsolve.formats.draft import Draft
from mipsolve.formats.exact import Numbers, shortest
from mipsolve.formats.penalty_cards import TAKEN_ON_TRUST, parse_cards
from mipsolve.formats.source import Source, quote
from mipsolve.formats.tokens import as_words
from mipsolve.jit import Floats


@dataclass
class ModelFile:
    """A model, with the starting basis and the ACZER and ACONE cards that an MFOR deck may carry."""

    model: Model
    basis: Basis | None = None
    cards: tuple[Floats, Floats] | None = None


def read_deck(source: Source) -> ModelFile:
    """The model behind a deck's expanded problem, with the basis and restart cards that the deck may hold."""
    deck = read_deck_cards(source)
    recovery = _Recovery(source, deck)
    model = recovery.model()
    found = ModelFile(model, None if deck.basic is None else recovery.basis(model, deck.basic))
    if deck.restart_cards is not None:
        at_zero, at_one, warnings = parse_cards(source, deck.restart_cards, model)
        found.cards = (at_zero + recovery.gamma, at_one + recovery.gamma)  # the cards bound W
        model.warnings += [TAKEN_ON_TRUST, *warnings]
    return found


class _Recovery:
    def __init__(self, source: Source, deck: Deck) -> None:
        self.source = source
        self.deck = deck
        count = deck.zero_one_count
        columns, rows = list(deck.columns), [row for row in deck.rows if row != deck.objective]
        if len(columns) <= 2 * count or len(rows) <= 2 * count:
            raise source.error(deck.count_line, f"the deck has too few rows or columns for {count} zero-one variables")
        self.zero_one = columns[:count]
        self.variable_of = dict(zip(columns[count : 2 * count], self.zero_one, strict=True))  # by slack
        self.total = self._find_total(columns[2 * count :])
        scaffolding = self._bounding_slacks(rows[:count]) | {self.total, *self.variable_of}
        self.identity = self._find_identity(rows[count:])
        self.scale = -deck.rows[self.identity][self.total]
        self.gamma = deck.right_sides.get(self.identity, 0.0) / self.scale
        dropped = {self.identity, *(self._find_tie(slack) for slack in self.variable_of)}
        self.rows = [row for row in rows[count:] if row not in dropped]
        self.slack_of = self._row_slacks(columns[2 * count :])
        scaffolding.update(self.slack_of.values())
        self.columns = [column for column in columns if column not in scaffolding]

    def _error(self, column: str, row: str, cause: str) -> InputError:
        return self.source.error(self.deck.lines.get((column, row), self.deck.count_line), cause)

    def _find_total(self, candidates: list[str]) -> str:
        """The column W."""
        objective = self.deck.objective
        entries = self.deck.rows.get(objective, {})
        total = next((column for column in candidates if entries.get(column) == 1), None)
        if total is None or len(entries) > 1 or self.deck.right_sides.get(objective):
            other = next((column for column in entries if column != total), "")
            cause = f"the objective row {quote(objective)} must hold one column, W, with coefficient 1, and else zeros"
            raise self._error(other, objective, cause)
        return total

    def _bounding_slacks(self, bounding_rows: list[str]) -> set[str]:
        deck, slacks = self.deck, set()
        for row in bounding_rows:
            others = [column for column in deck.rows[row] if column != self.total]
            slack = others[0] if len(others) == 1 else ""
            if (
                deck.rows[row].get(self.total) != -1
                or deck.columns.get(slack) != {row: 1}
                or slack in self.zero_one
                or deck.right_sides.get(row)
            ):
                cause = f"row {quote(row)} is among the first {len(bounding_rows)}, so it must be a bounding row"
                raise self._error(others[0] if others else "", row, f"{cause}: zeros, -{self.total} and a slack")
            slacks.add(slack)
        return slacks

    def _find_identity(self, rows: list[str]) -> str:
        found = [row for row in rows if self.total in self.deck.rows[row]]
        if len(found) != 1:
            cause = f"exactly one row after the bounding rows must define {quote(self.total)}, but {len(found)} hold it"
            raise self._error(self.total, found[-1] if found else "", cause)
        return found[0]

    def _find_tie(self, slack: str) -> str:
        variable = self.variable_of[slack]
        for row in self.deck.columns[slack]:
            if self.deck.rows[row] == {variable: 1, slack: 1} and self.deck.right_sides.get(row) == 1:
                return row
        cause = f"no row says {variable} + {slack} = 1; the zero-one variables come first, then their slacks in order"
        raise self.source.error(self.deck.count_line, cause)

    def _row_slacks(self, candidates: list[str]) -> dict[str, str]:
        """For each row, the last column that has no other entry than 1 or -1 there."""
        kept = set(self.rows)
        lone = (column for column in candidates if len(self.deck.columns[column]) == 1)
        entries = ((column, row, value) for column in lone for row, value in self.deck.columns[column].items())
        return {row: column for column, row, value in entries if row in kept and abs(value) == 1}

    def _terms(self, row: str, draft: Draft) -> tuple[Numbers, Fraction]:
        """A row in the model's columns, and its constant: a zero-one variable's slack is 1 less that variable."""
        terms: Numbers = {}
        constant = Fraction(0)
        for name, number in self.deck.rows[row].items():
            value = shortest(number)
            if name in self.variable_of:
                name, value, constant = self.variable_of[name], -value, constant + value
            if name in draft.columns:
                terms[draft.column(name)] = terms.get(draft.column(name), 0) + value
        return terms, constant

    def model(self) -> Model:
        deck, draft = self.deck, Draft(self.source)
        draft.name, draft.objective_name = deck.title, self.total
        draft.add_columns(as_words(self.columns))
        for column in range(len(self.zero_one)):
            draft.integer[column], draft.upper[column] = True, 1.0
        self._set_objective(draft)
        entries: list[tuple[int, int, float]] = []
        for row, name in enumerate(self.rows):
            terms, constant = self._terms(name, draft)
            entries += [(row, column, float(value)) for column, value in terms.items()]
            side = shortest(deck.right_sides.get(name, 0.0)) - constant
            slack = deck.rows[name].get(self.slack_of.get(name, ""), 0.0)
            draft.add_row(name, -math.inf if slack > 0 else float(side), math.inf if slack < 0 else float(side))
            if written := draft.written:
                written.rows[row], written.row_lower[row], written.row_upper[row] = terms, side, side
        table = np.array(entries).reshape(-1, 3).T
        shape = (len(self.rows), len(self.columns))
        return draft.finish(coo_array((table[2], tuple(table[:2].astype(np.int32))), shape=shape).tocsc())

    def _set_objective(self, draft: Draft) -> None:
        terms, constant = self._terms(self.identity, draft)
        scale = shortest(self.scale)
        cost = {column: value / scale for column, value in terms.items()}
        for column, value in cost.items():
            draft.cost[column] = float(value)
        draft.offset = float(constant / scale)
        if written := draft.written:
            written.cost, written.offset = cost, constant / scale
        if self.scale < 0 and max(draft.cost, default=0) <= 0 and draft.offset <= self.gamma:
            cause = (
                f"by row {quote(self.identity)}, {self.total} can never be positive; has this card lost a minus sign?"
            )
            raise self._error(self.total, self.identity, cause)

    def basis(self, model: Model, basic: set[str]) -> Basis:
        """A zero-one variable whose slack is nonbasic is at 1."""
        at_one = {variable for slack, variable in self.variable_of.items() if slack not in basic}
        columns = [(AT_UPPER if name in at_one else BASIC) if name in basic else AT_LOWER for name in self.columns]
        rows = np.array([BASIC if self.slack_of.get(row) in basic else AT_LOWER for row in self.rows], dtype=np.int8)
        return Basis(np.array(columns, dtype=np.int8), at_existing_bounds(rows, model.row_lower, model.row_upper))
