"""Reduce an NL expression, which is in prefix order, to a linear form, or name the term that is not linear."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from mipsolve.formats.nl.cursors import Cursor
from mipsolve.formats.source import LineError, quote

PLUS, MINUS, TIMES, DIVIDE, POWER, NEGATE, SUM = 0, 1, 2, 3, 5, 16, 54
OPERANDS = {PLUS: 2, MINUS: 2, TIMES: 2, DIVIDE: 2, POWER: 2, NEGATE: 1}
_RUNS = {  # the other operators, in runs of consecutive codes
    4: "mod",
    6: "less",
    11: "min max floor ceil abs",
    20: "or and < <= ==",
    28: ">= > !=",
    34: "not if-then-else",
    37: "tanh tan sqrt sinh sin log10 log exp cosh cos atanh atan2 atan asinh asin acosh acos",
    55: "div precision round trunc count numberof numberof atleast atmost piecewise-linear if-then-else exactly",
    67: "!atleast !atmost !exactly forall exists ==> <==> alldiff !alldiff ^ ^ ^",
}
NONLINEAR = {code: name for first, names in _RUNS.items() for code, name in enumerate(names.split(), first)}


class NotLinear(Exception):
    """Its text names the term."""


@dataclass
class Form:
    """A constant and coefficients by column."""

    constant: float = 0.0
    terms: dict[int, float] = field(default_factory=dict)

    def add(self, other: "Form") -> "Form":
        """Add in place."""
        self.constant += other.constant
        for column, coefficient in other.terms.items():
            self.terms[column] = self.terms.get(column, 0.0) + coefficient
        return self

    def times(self, factor: float) -> "Form":
        """A new form."""
        return Form(self.constant * factor, {column: value * factor for column, value in self.terms.items()})


def read_form(cursor: Cursor, columns: int, defined: Mapping[int, Form]) -> Form:
    """`defined` holds the defined variables, which are numbered after the columns. Nesting costs no recursion."""
    waiting: list[tuple[int, int, list[Form]]] = []  # each open operator, with its count of operands and those so far
    while True:
        if (letter := cursor.letter()) == "o":
            waiting.append((*_operator(cursor), []))
        elif waiting:
            waiting[-1][2].append(_leaf(cursor, letter, columns, defined))
        else:
            return _leaf(cursor, letter, columns, defined)
        while len(waiting[-1][2]) == waiting[-1][1]:
            code, _, operands = waiting.pop()
            if not waiting:
                return _apply(code, operands)
            waiting[-1][2].append(_apply(code, operands))


def _operator(cursor: Cursor) -> tuple[int, int]:
    if (code := cursor.integer()) == SUM:
        cursor.record()
        return code, cursor.count()
    if code in OPERANDS:
        return code, OPERANDS[code]
    if code in NONLINEAR:
        raise NotLinear(f"the operator {NONLINEAR[code]!r}")
    raise LineError(f"there is no operator o{code}")


def _leaf(cursor: Cursor, letter: str, columns: int, defined: Mapping[int, Form]) -> Form:
    if letter == "n":
        return Form(cursor.real())
    if letter in ("s", "l"):
        return Form(float(cursor.integer(short=letter == "s")))
    if letter == "f":
        raise NotLinear("a call of an imported function")
    if letter != "v":
        raise LineError(f"a term of an expression starts with n, v or o, not {quote(letter)}")
    if 0 <= (index := cursor.integer()) < columns:
        return Form(0.0, {index: 1.0})
    if index not in defined:
        raise LineError(f"there is no variable {index}")
    return defined[index].times(1.0)


def _apply(code: int, operands: list[Form]) -> Form:
    if code in (MINUS, NEGATE):
        operands[-1] = operands[-1].times(-1.0)
    if code in (PLUS, MINUS, NEGATE, SUM):
        total = max(operands, key=lambda form: len(form.terms), default=Form())  # so a long chain is not copied often
        for form in operands:
            if form is not total:
                total.add(form)
        return total
    left, right = operands
    if code == TIMES:
        if left.terms and right.terms:
            raise NotLinear("a product of variables")
        return right.times(left.constant) if right.terms else left.times(right.constant)
    if right.terms or (code == POWER and left.terms and right.constant != 1):
        raise NotLinear("a division by a variable" if code == DIVIDE else "a power with a variable in it")
    try:
        if code == DIVIDE:
            return Form(left.constant / right.constant, {j: value / right.constant for j, value in left.terms.items()})
        return left if right.constant == 1 else Form(math.pow(left.constant, right.constant))
    except (ArithmeticError, ValueError):
        raise LineError("a quotient or a power of constants has no value") from None
