"""ACZER and ACONE cards: one for each zero-one variable.

They bound the objective, in the model's own sense, of any solution with that variable at 0 and at 1. A deck's cards,
and our format 1, are in the Fortran format (18X, 2F12.5). Format 2 has whole names, and white space between its fields.
"""

import json
import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from mipsolve.core.model import Model
from mipsolve.formats.draft import Warnings
from mipsolve.formats.files import write_text
from mipsolve.formats.fingerprint import fingerprint
from mipsolve.formats.numbers import number_or_none, parse_number
from mipsolve.formats.source import FilePath, LineError, Source, load, quote
from mipsolve.jit import Floats

VERSION = 2
TAKEN_ON_TRUST = (
    "the penalty cards carry no fingerprint, so they are taken on trust: "
    "cards from another model can cut off the optimum"
)
_LABEL_WIDTH = 18
_FIELD_WIDTH = 12
_DECIMALS = 5
_WIDEST_LABEL = 60  # a longer name only pushes its own numbers out of line
_LAST_LINE = "* end of cards"


def write_cards(path: FilePath, model: Model, at_zero: Floats, at_one: Floats) -> None:
    """Write the bounds, in the order of the model's zero-one columns, each rounded to its weaker side."""
    labels = [_whole_label(name) for name in _binary_names(model)]
    width = min(max([_LABEL_WIDTH - 2, *map(len, labels)]), _WIDEST_LABEL)
    lines = [
        f"* mipsolve penalty cards, format {VERSION}",
        f"* fingerprint {fingerprint(model)}",
        f"{'* variable':{width + 1}} {'ACZER':>{_FIELD_WIDTH}} {'ACONE':>{_FIELD_WIDTH}}",
    ]
    for label, zero, one in zip(labels, at_zero.tolist(), at_one.tolist(), strict=True):
        lines.append(f" {label:{width}} {_field(zero, model.sign)} {_field(one, model.sign)}")
    write_text(path, (line + "\n" for line in [*lines, _LAST_LINE]))


def read_cards(path: FilePath, model: Model) -> tuple[Floats, Floats, list[str]]:
    """ACZER, ACONE and the warnings."""
    source = load(path)
    lines = list(source.lines())
    comments = [(number, " ".join(line.lower().split())) for number, line in lines if line.startswith("*")]
    version = _check_header(source, comments, model)
    cards = [(number, line) for number, line in lines if not line.startswith("*")]
    at_zero, at_one, warnings = parse_cards(source, cards, model, version)
    return at_zero, at_one, warnings if version else [TAKEN_ON_TRUST, *warnings]


def parse_cards(
    source: Source, cards: list[tuple[int, str]], model: Model, version: int = 0
) -> tuple[Floats, Floats, list[str]]:
    """Read numbered lines, which must be one card for each zero-one variable. Version 0 is that of bare cards."""
    names = _binary_names(model)
    labels = [{_whole_label(name), _cut_label(name) if version < 2 else _whole_label(name)} for name in names]
    known = set().union(*labels)
    bounds = np.empty((2, len(labels)))
    warnings = Warnings()
    for place, ((number, card), expected) in enumerate(zip(cards, labels, strict=False)):
        try:
            label, *fields = _split_words(card) if version > 1 or _is_wide(card) else _split_card(card)
            if label not in expected and label in known:
                cause = f"this card is for {quote(label)}, but the next zero-one variable is {quote(names[place])}"
                raise LineError(cause)
            bounds[:, place] = [
                parse_number(text) if version > 1 else _bound(text, model.sign, warnings) for text in fields
            ]
        except LineError as fault:
            raise source.error(number, fault) from None
    if len(cards) != len(labels):
        line = cards[len(labels)][0] if len(cards) > len(labels) else source.last_line
        raise source.error(line, f"found {len(cards)} penalty cards for a model with {len(labels)} zero-one variables")
    return bounds[0], bounds[1], warnings.messages()


def _binary_names(model: Model) -> list[str]:
    return [model.column_names[column] for column in np.flatnonzero(model.binary)]


def _whole_label(name: str) -> str:
    """The name, or where white space or a quote would blur it, the name as a JSON string."""
    return name if name.isprintable() and name.split() == [name] and name[0] != '"' else json.dumps(name)


def _cut_label(name: str) -> str:
    """Plain ASCII, so that columns are bytes."""
    return re.sub(r"[^ -~]", "?", name)[: _LABEL_WIDTH - 2].strip()


def _field(value: float, sign: float) -> str:
    """The bound, weakened as little as the field allows: by fewer decimals first, then by an exponent."""
    if not math.isfinite(value):
        return f"{-sign * math.inf if math.isnan(value) else value:{_FIELD_WIDTH}}"
    rounding = ROUND_FLOOR if sign > 0 else ROUND_CEILING
    exact = Decimal(repr(value + 0.0))
    context = Context(prec=400, rounding=rounding)
    spellings = [f"{context.quantize(exact, Decimal(1).scaleb(-places)):f}" for places in range(_DECIMALS, -1, -1)]
    spellings[-1] += "."
    spellings += [f"{Context(prec=digits, rounding=rounding).plus(exact):.{digits - 1}E}" for digits in (7, 6, 5)]
    return next(text for text in spellings if len(text) <= _FIELD_WIDTH).rjust(_FIELD_WIDTH)


def _check_header(source: Source, comments: list[tuple[int, str]], model: Model) -> int:
    """The version in the header, or 0 if there is none. A header must be whole, and be this model's."""
    versions = [(n, m[1]) for n, text in comments if (m := re.match(r"\* mipsolve penalty cards, format (\S+)", text))]
    prints = [(n, m[1]) for n, text in comments if (m := re.match(r"\* fingerprint (\S+)", text))]
    if not versions and not prints:
        return 0
    for number, version in versions:
        if version not in map(str, range(1, VERSION + 1)):
            cause = f"these cards are in format {quote(version)}, and this mipsolve reads up to format {VERSION}"
            raise source.error(number, f"{cause}; a newer mipsolve may read them")
    if comments[-1][1] != _LAST_LINE:
        raise source.error(source.last_line, f"the file is cut short: its last line should be {_LAST_LINE!r}")
    if not versions or not prints:
        raise source.error(1, "the header is damaged: it needs both a format line and a fingerprint line")
    for number, stored in prints:
        if stored != fingerprint(model):
            cause = "these penalties were saved for another model, or before its data or sense changed"
            raise source.error(number, f"{cause} (the fingerprint differs), so they are not bounds for this one")
    return int(versions[0][1])


def _is_wide(card: str) -> bool:
    """Whether a card of format 2, whose header is lost, runs on where a punched card has its sequence number."""
    return len(card.rstrip()) > 72 and all("." in word or "inf" in word for word in card.split()[-2:])


def _split_words(card: str) -> list[str]:
    if len(fields := card.strip().rsplit(None, 2)) != 3:
        raise LineError(f"expected a name, ACZER and ACONE, found {quote(card.strip())}")
    return fields


def _split_card(card: str) -> tuple[str, str, str]:
    """Label, ACZER and ACONE. Two numbers that stand apart at the end need not keep to their columns."""
    first, second = _LABEL_WIDTH, _LABEL_WIDTH + _FIELD_WIDTH
    *label, zero, one = ["", *card[:72].rsplit(None, 2)] if card[:72].strip() else ["", ""]
    in_columns = len(card[:72].rstrip()) == second + _FIELD_WIDTH and " " not in card[second - 1]
    if not in_columns and all(number_or_none(text) is not None and not text.isdigit() for text in (zero, one)):
        return "".join(label).strip(), zero, one
    fields = card[first:second].strip(), card[second : second + _FIELD_WIDTH].strip()
    if not all(fields) or card[second + _FIELD_WIDTH : 72].strip():
        raise LineError(f"expected ACZER in columns 19-30 and ACONE in columns 31-42, found {quote(card.strip())}")
    return card[:first].strip(), *fields


def _bound(text: str, sign: float, warnings: Warnings) -> float:
    if text == "*" * _FIELD_WIDTH:
        warnings.add("overflow", "a penalty card has asterisks for a value that was too wide; it gives no bound")
        return -sign * math.inf
    value = parse_number(text)
    if text.lstrip("+-").isdigit() and value:
        value /= 10**_DECIMALS
        warnings.add("point", f"{quote(text)} on a penalty card has no decimal point, so F12.5 reads it as {value:g}")
    return value
