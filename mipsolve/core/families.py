"""Families of columns or rows: those that share the name before their indices.

| Writer | Names |
|---|---|
| Gurobi, AMPL | `make[a,b]` |
| Pyomo | `make[a,b]`, and in its files `make(a_b)`, `plant(a)_make(b)` and the row `c_u_hours(a_b)_` |
| linopy | `make(a,b)#17` |
| PuLP | `make_a_b`, and `make_('a',_'b')` for keys that are tuples |
| All of them, unnamed | `x17` |

A name that fits none of these is a family of its own, with no index.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mipsolve.core.model import Model
from mipsolve.core.tolerances import FEASIBILITY
from mipsolve.jit import Floats

Index = tuple[str, ...]
Member = tuple[int, Index]  # a place among the names, and its labels

CONSTANT = "(constant)"  # the objective's offset, among the costs of families

_PYOMO_ROW = re.compile(r"(?:c_[elu]|r_([lu]))_(.+)_", re.DOTALL)
_BRACKETED = re.compile(r"([^\[(]+)([\[(].*[\])])([._][^\[\]()]+)?(?:#\d+)?", re.DOTALL)
_BLOCK_STEP = re.compile(r"[\])]([._][^\[\](),]+)[\[(]")
_LABEL = re.compile(r"""[\s(]*_?(?:'([^']*)'|"([^"]*)"|([^,]*?))[\s)]*(?:,|$)""", re.DOTALL)
_PUNCTUATED = re.compile(r"""['"()\s]|,_""")
_SIDES = {"l": " (lower)", "u": " (upper)", None: ""}


@dataclass(frozen=True)
class Family:
    """`members` are places among the names, in order. Their `indices` are distinct, and equally long."""

    name: str
    members: list[int]
    indices: list[Index]

    @property
    def dimensions(self) -> int:
        """The number of indices in each name."""
        return len(self.indices[0])


def _labels(text: str) -> Index:
    if not _PUNCTUATED.search(text):
        return tuple(text.split(","))
    labels = (match[match.lastindex or 0] for match in _LABEL.finditer(text) if match[0])
    return tuple(label + ")" * (label.count("(") - label.count(")")) for label in labels)


def _aligned(members: list[Member]) -> list[Member]:
    """Rejoin labels that hold an underscore, as in `ship_New_York_3` beside `ship_Rome_3`.

    The shortest members show which labels each position takes. The surplus words go where those stop matching.
    """
    size = min(len(words) for _, words in members)
    known = [set(labels) for labels in zip(*(words for _, words in members if len(words) == size), strict=True)]

    def rejoined(words: Index) -> Index:
        first = next((k for k in range(size - 1) if words[k] not in known[k]), size - 1)
        last = first + len(words) - size + 1
        return (*words[:first], "_".join(words[first:last]), *words[last:])

    return [(place, words if len(words) == size else rejoined(words)) for place, words in members]


def _by_words(stem: str, members: list[Member]) -> Iterator[tuple[str, list[Member]]]:
    """Decide where the family's name ends, in names that underscores divide into `stem` and further words."""
    while min(len(words) for _, words in members) > 1 and len({words[0] for _, words in members}) == 1:
        if not members[0][1][0].isalpha():
            break
        stem, members = f"{stem}_{members[0][1][0]}", [(place, words[1:]) for place, words in members]
    branches = defaultdict(list)
    for place, words in members:
        branches[words[0]].append((place, words[1:]))
    # `max_lot_a_1` and `max_hours_1` are two families: the words are no labels, since what follows differs in shape.
    lengths = {min(len(words) for _, words in branch) for branch in branches.values()}
    sizes = {len(branch) for branch in branches.values()}
    if len(lengths) > 1 and len(sizes) > 1 and all(word.isalpha() and word.islower() for word in branches):
        for word, branch in branches.items():
            if indexed := [member for member in branch if member[1]]:
                yield from _by_words(f"{stem}_{word}", indexed)
    else:
        yield stem, _aligned(members)


def _grouped(names: Sequence[str]) -> Iterator[tuple[str, list[Member]]]:
    """The families that have indices. A name that is in none of them has none."""
    bracketed, round_bracketed, worded, numbered = (defaultdict[str, list[Member]](list) for _ in range(4))
    for place, name in enumerate(names):
        side = ""
        if name.endswith("_") and (row := _PYOMO_ROW.fullmatch(name)):
            name, side = row[2], _SIDES[row[1]]
        if match := _BRACKETED.fullmatch(name):
            inside = match[2][1:-1]
            steps = _BLOCK_STEP.findall(inside)
            stem = match[1].removesuffix("_") + "".join(steps) + (match[3] or "") + side
            from_pyomo = match[2][0] == "(" and "," not in inside and "#" not in name and match[1][-1] != "_"
            labels = _labels(_BLOCK_STEP.sub(",", inside) if steps else inside)
            (round_bracketed if from_pyomo else bracketed)[stem].append((place, labels))
        elif (cut := name.find("_", 1)) > 0:
            worded[name[:cut] + side].append((place, tuple(name[cut + 1 :].split("_"))))
        elif (stem := name.rstrip("0123456789")) not in ("", name):
            numbered[stem + side].append((place, (name[len(stem) :],)))
    yield from bracketed.items()
    for stem, members in round_bracketed.items():
        yield stem, _aligned([(place, tuple("_".join(labels).split("_"))) for place, labels in members])
    guessed = [family for stem, members in worded.items() for family in _by_words(stem, members)]
    # Without brackets, only a second member shows that the end of a name is an index.
    yield from (family for family in (*guessed, *numbered.items()) if len(family[1]) > 1)


def families(names: Sequence[str]) -> list[Family]:
    """The families of these columns or rows, in the order of their first members. Their names are distinct."""
    found, indexed = defaultdict[str, list[Member]](list), set[int]()
    for stem, members in _grouped(names):
        found[stem] += members
        indexed.update(place for place, _ in members)
    for place, name in enumerate(names):
        if place not in indexed:
            found[name].append((place, ()))
    result = []
    for stem, members in found.items():
        members.sort()
        size = max(len(labels) for _, labels in members)
        indices = [labels + ("",) * (size - len(labels)) for _, labels in members]
        if len(set(indices)) < len(indices):  # such as x[1] beside x_1; rows may even share a name
            indices = [(names[place], str(place + 1)) for place, _ in members]
        result.append(Family(stem, [place for place, _ in members], indices))
    return sorted(result, key=lambda family: family.members[0])


def family_names(names: Sequence[str]) -> list[str]:
    """The name of each one's family."""
    stems = list(names)
    for family in families(names):
        for place in family.members:
            stems[place] = family.name
    return stems


def count_by_family(names: Sequence[str], places: Iterable[int]) -> dict[str, int]:
    """How many of the chosen `places` among all the `names` lie in each family, the most first."""
    stems = family_names(names)
    return dict(Counter(stems[place] for place in places).most_common())


def cost_terms(model: Model, values: Floats) -> Floats:
    """What each column adds to the first objective."""
    terms = model.cost * np.asarray(values)[: model.columns] + 0.0
    for column, curve in model.piecewise_costs.items():
        terms[column] += (min if model.first_sign > 0 else max)(curve.values_at(values[column], FEASIBILITY))
    return terms


def cost_by_family(model: Model, values: Floats, columns: Sequence[Family] | None = None) -> dict[str, float]:
    """What each family with a cost adds to the objective, in the model's order. The offset comes last, as CONSTANT.

    A caller that has the families of the columns already passes them as `columns`.
    """
    terms, costly = cost_terms(model, values), model.cost != 0
    costly[list(model.piecewise_costs)] = True
    columns = families(model.column_names) if columns is None else columns
    costs = {each.name: float(terms[each.members].sum()) + 0.0 for each in columns if costly[each.members].any()}
    return costs | ({CONSTANT: float(model.offset)} if model.offset else {})
