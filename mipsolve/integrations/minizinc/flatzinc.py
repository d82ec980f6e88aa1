"""The FlatZinc that MiniZinc writes under `-Glinear`: an item to a line, ranges as domains, and linear constraints."""

import math
import re
from typing import NamedTuple

from mipsolve.core.arrays import checked
from mipsolve.core.builder import Builder
from mipsolve.core.model import Model
from mipsolve.formats.source import FilePath, LineError, load, quote
from mipsolve.jit import Floats

Value = int | float  # an int is a column, and a float a constant

DECLARATION = re.compile(r"(array *\[[^\]]*\] *of +)?(var +)?([^:]+?) *: *(\w+) *(::.*?)?(?:= *([^=\"]*?))? *;")
CONSTRAINT = re.compile(r"constraint +(\w+) *\(([^()]*)\).*;")
GOAL = re.compile(r"solve\b.*?(?:satisfy|(minimize|maximize) +(\S+?)) *;")
ARGUMENT = re.compile(r"\[[^\]]*\]|[^,\s]+")
OUTPUT = re.compile(r"\boutput_(?:var\b|array\(\[([^\]]*)\]\))")
LINEAR = re.compile(r"(?:int|float|bool)_(lin_)?(eq|le)|int2float|bool2int")


class Output(NamedTuple):
    """A variable or an array that each solution must show."""

    name: str
    kind: str  # bool, int or float
    index_sets: list[str] | None
    values: list[Value]


class FlatZinc:
    """The model in a file, and the way to print its solutions."""

    def __init__(self, path: FilePath) -> None:
        source, self._builder = load(path), Builder()
        self._known: dict[str, list[Value]] = {"false": [0.0], "true": [1.0]}
        self._outputs: list[Output] = []
        self.optimises: bool | None = None
        for number, line in source.lines():
            try:
                self._read_item(line.strip())
            except LineError as fault:
                raise source.error(number, fault) from None
        if self.optimises is None:
            raise source.error(None, "the file has no solve item, so it may be cut short")
        self.model: Model = checked(self._builder.model())

    def text(self, point: Floats) -> str:
        """A solution as MiniZinc reads it, with the line that ends it."""
        lines = []
        for name, kind, index_sets, values in self._outputs:
            words = ", ".join(_word(kind, point[each] if isinstance(each, int) else each) for each in values)
            shown = f"array{len(index_sets)}d({', '.join(index_sets)}, [{words}])" if index_sets else words
            lines.append(f"{name} = {shown};")
        return "\n".join([*lines, "-" * 10])

    def _read_item(self, line: str) -> None:
        if found := CONSTRAINT.fullmatch(line):
            self._constrain(found[1], ARGUMENT.findall(found[2]))
        elif found := GOAL.fullmatch(line):
            self.optimises, self._builder.maximize = bool(found[1]), found[1] == "maximize"
            for value in self._values(found[2] or "[]"):
                if isinstance(value, int):
                    self._builder.cost[value] = 1.0
                else:
                    self._builder.offset = value
        elif line.startswith(("%", "predicate ")):
            return
        elif found := DECLARATION.fullmatch(line):
            self._declare(*found.groups(""))
        else:
            raise LineError(f"cannot read {quote(line)} as FlatZinc")

    def _values(self, text: str) -> list[Value]:
        """Those of a name, a number, or a list of either."""
        words = text.strip("[]").replace(",", " ").split()
        return [value for word in words for value in (self._known[word] if word in self._known else [_number(word)])]

    def _declare(self, array: str, variable: str, domain: str, name: str, annotations: str, assigned: str) -> None:
        if "set of" in domain and not variable:
            return  # only an annotation can use it
        kind = domain if domain in ("bool", "int", "float") else "float" if re.search(r"\d\.\d|\de", domain) else "int"
        if array or not variable:
            self._known[name] = self._values(assigned)
        else:
            self._known[name] = [self._builder.add_column(name, 0.0, *_range(domain), kind != "float")]
            if assigned:
                self._constrain("float_eq", [name, assigned])
        if output := OUTPUT.search(annotations):
            self._outputs.append(Output(name, kind, output[1].split(",") if output[1] else None, self._known[name]))

    def _constrain(self, predicate: str, arguments: list[str]) -> None:
        if not (found := LINEAR.fullmatch(predicate)):
            raise LineError(f"the constraint {predicate} is not linear, and mipsolve solves only linear models")
        parts = [self._values(argument) for argument in arguments]
        factors, *operands = parts if found[1] and parts else [[1.0], *parts]
        if [len(each) for each in operands] != [len(factors), 1] or any(isinstance(each, int) for each in factors):
            raise LineError(f"the arguments of {predicate} do not fit it")
        pairs = list(zip([*operands[0], *operands[1]], [*factors, -1.0], strict=True))
        side = -math.fsum(factor * value for value, factor in pairs if not isinstance(value, int))
        terms = [(value, factor) for value, factor in pairs if isinstance(value, int)]
        self._builder.add_row(f"r{len(self._builder.row_names)}", -math.inf if found[2] == "le" else side, side, terms)


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise LineError(f"{quote(word)} is neither a number nor a declared name") from None


def _range(domain: str) -> tuple[float, float]:
    if domain in ("bool", "int", "float"):
        return (0.0, 1.0) if domain == "bool" else (-math.inf, math.inf)
    if len(ends := domain.split("..")) == 2 and "set of" not in domain:
        return _number(ends[0]), _number(ends[1])
    if domain.startswith("{") and (members := sorted({*map(_number, domain.strip("{}").replace(",", " ").split())})):
        if members[-1] - members[0] == len(members) - 1 and ("." not in domain or len(members) == 1):
            return members[0], members[-1]
    raise LineError(f"the domain {quote(domain)} is not a range: flatten the model with -Glinear")


def _word(kind: str, value: float) -> str:
    if kind == "float":
        return repr(float(value) + 0.0)
    return str(round(value)) if kind == "int" else "true" if round(value) else "false"
