"""Read the cards of an MFOR input deck, as Kendrick and Weitzman (1967) set it out for MIPBA."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from mipsolve.formats.numbers import number_or_none, parse_coefficient
from mipsolve.formats.source import LineError, Source, quote

# These steered MFOR's tapes, printing and arithmetic, and say nothing about the model.
_FOLLOWED_BY_ONE_CARD = {"EXTRA2", "PRMODE", "PRMCDE", "PPMCDE"}
_FOLLOWED_BY_A_LIST = {"TOLERA", "FREQUE"}
_ALONE = {"BEGIN", "ARTROW", "INVERT", "END"}
_OPEN_DATA = {"RHS", "MATRIX", "BASIS", "SOLVE", "GO"}


@dataclass
class Deck:
    """The expanded problem: every row is an equation, and every column is non-negative."""

    title: str = ""
    objective: str = ""
    right_sides: dict[str, float] = field(default_factory=dict)
    rows: dict[str, dict[str, float]] = field(default_factory=dict)
    columns: dict[str, dict[str, float]] = field(default_factory=dict)
    lines: dict[tuple[str, str], int] = field(default_factory=dict)  # by column and row
    basic: set[str] | None = None
    zero_one_count: int = 0
    count_line: int = 0
    restart_cards: list[tuple[int, str]] | None = None


def read_deck_cards(source: Source) -> Deck:
    """What the cards say, before any of it is interpreted."""
    reader = _DeckReader(source)
    try:
        return reader.read()
    except LineError as fault:
        raise source.error(reader.line, fault) from None


def _keyword(card: str) -> str:
    """MFOR looked at the first six columns only, so TOLERANCES is TOLERA."""
    return card.split()[0][:6].upper()


def _fields(card: str) -> list[str]:
    """Names are in columns 7-12 and 13-18 and the value in 19-30, where they may touch. Or spaces part them."""
    words = card.split()
    fixed = [card[6:12].strip(), card[12:18].strip(), card[18:30].strip()]
    aligned = not card[:6].strip() and not card[30:].strip() and fixed[1] and number_or_none(fixed[2]) is not None
    if aligned and (len(words) != 3 or number_or_none(words[2]) is None) and (fixed[0] or len(words) != 2):
        return [text for text in fixed if text]
    return words


class _DeckReader:
    def __init__(self, source: Source) -> None:
        self.deck = Deck()
        self.line = 0
        self.cards = self._cards(source)

    def _cards(self, source: Source) -> Iterator[str]:
        for self.line, card in source.lines():
            card = card[:72] if len(card.rstrip()) == 80 else card  # a punched card ends in a sequence number
            if card.strip() and not card.startswith("*"):
                yield card.rstrip()

    def _next(self, wanted: str) -> str:
        card = next(self.cards, None)
        if card is None:
            raise LineError(f"the deck ends before {wanted}, so it may be cut short")
        return card

    def _until_end(self, keyword: str) -> Iterator[str]:
        while (card := self._next(f"the END card of {keyword}")).strip().upper() != "END":
            if card.upper() in _OPEN_DATA:
                raise LineError(f"{keyword} needs an END card before {card}")
            yield card

    def read(self) -> Deck:
        while (card := self._next("SOLVE or GO")).strip().upper() not in ("SOLVE", "GO"):
            self._read_control(card)
        if not self.deck.columns or not self.deck.objective:
            raise LineError(f"the deck has no {'ROW card to name the objective' if self.deck.columns else 'MATRIX'}")
        self._read_count(self._next("the card that gives the number of zero-one variables"))
        return self.deck

    def _read_control(self, card: str) -> None:
        keyword, words = _keyword(card), card.split()
        if keyword == "ROW" and len(words) > 1 and len(card.strip()) <= 12:
            self.deck.objective = card.strip()[3:].strip()
        elif len(words) > 1 or keyword not in _FOLLOWED_BY_ONE_CARD | _FOLLOWED_BY_A_LIST | _ALONE | _OPEN_DATA:
            self._read_title(card)
        elif keyword in _FOLLOWED_BY_ONE_CARD:
            self._next(f"the card after {keyword}")
        elif keyword in _FOLLOWED_BY_A_LIST:
            list(self._until_end(keyword))
        elif keyword == "RHS":
            self._read_right_sides()
        elif keyword == "MATRIX":
            self._read_matrix()
        elif keyword == "BASIS":
            self._read_basis()

    def _read_title(self, card: str) -> None:
        if len(words := card.split()) == 2 and words[0].upper() == "ROW":
            self.deck.objective = words[1]
        elif self.deck.rows:
            raise LineError(f"unknown control card {quote(card.strip())}")
        else:
            self.deck.title = self.deck.title or " ".join(words)

    def _read_right_sides(self) -> None:
        deck = self.deck
        if deck.columns:
            raise LineError("RHS must come before MATRIX, because it sets the order of the rows")
        for card in self._until_end("RHS"):
            fields = _fields(card)
            if len(fields) not in (2, 3):
                raise LineError(f"expected a row and a value, found {quote(card.strip())}")
            if fields[-2] in deck.right_sides:
                raise LineError(f"row {quote(fields[-2])} is given a right-hand side twice")
            deck.right_sides[fields[-2]] = parse_coefficient(fields[-1])
            deck.rows[fields[-2]] = {}

    def _read_matrix(self) -> None:
        deck = self.deck
        for card in self._until_end("MATRIX"):
            fields = _fields(card)
            if len(fields) != 3:
                raise LineError(f"expected a column, a row and a value, found {quote(card.strip())}")
            column, row, value = fields[0], fields[1], parse_coefficient(fields[2])
            if (column, row) in deck.lines:
                raise LineError(f"duplicate entry: column {quote(column)} is in row {quote(row)} twice")
            deck.lines[column, row] = self.line
            in_column, in_row = deck.columns.setdefault(column, {}), deck.rows.setdefault(row, {})
            if value:
                in_column[row] = in_row[column] = value

    def _read_basis(self) -> None:
        self.deck.basic = set()
        for card in self._until_end("BASIS"):
            names = [name for name in (card.split()[0], card[6:12].strip()) if name in self.deck.columns]
            if not names:
                raise LineError(f"the BASIS card {quote(card.strip())} does not start with a column of MATRIX")
            self.deck.basic.add(names[0])

    def _read_count(self, card: str) -> None:
        """NI is in columns 1-2 and the restart flag in column 4."""
        words = [card[:2].strip(), card[2:].strip()] if len(card) == 4 and card[1] != " " else card.split()
        count, flag = [*words, "0"][:2]
        if len(words) > 2 or not (count.isdecimal() and len(count) < 9) or flag.lstrip("0") not in ("", "1"):
            raise LineError(
                "expected the number of zero-one variables in columns 1-2 and the restart flag, 0 or 1, in column 4; "
                f"found {quote(card)}"
            )
        self.deck.zero_one_count, self.deck.count_line = int(count), self.line
        restart = flag.endswith("1")
        rest = []
        for later in self.cards:
            if later.strip().upper() == "BEGIN":
                raise LineError("a second problem begins here; give each problem a file of its own")
            if later.strip().upper() not in ("END", "EOF", "STOP"):
                if not restart:
                    raise LineError("cards follow the problem, but the restart flag (a 1 in column 4) is not set")
                rest.append((self.line, later))
        self.deck.restart_cards = rest if restart else None
