"""Blocks of rows, read from their names: the families, and the rows that share a label such as a week or a plant."""

from collections import defaultdict

import numpy as np

from mipsolve.analysis.conditions import ModelConditions
from mipsolve.core.families import families, family_names
from mipsolve.jit import Ints, as_ints

SAME_SET = 0.6  # two index positions run over one set when this share of all their labels is common to both


def dimensions(names: list[str]) -> list[list[Ints]]:
    """For each set that indices run over, the rows of each label in the model's order. The families come last."""
    found: list[dict[str, list[int]]] = []
    every = families(names)
    for family in every:
        taken: set[int] = set()
        for position in range(family.dimensions):
            rows = defaultdict(list)
            for row, labels in zip(family.members, family.indices, strict=True):
                rows[labels[position]].append(row)
            shares = {
                k: len(rows.keys() & known.keys()) / len(rows.keys() | known.keys()) for k, known in enumerate(found)
            }
            best = max(sorted(shares.keys() - taken), key=shares.__getitem__, default=None)
            if best is None or shares[best] < SAME_SET:
                best = len(found)
                found.append({})
            taken.add(best)
            for label, members in rows.items():
                found[best].setdefault(label, []).extend(members)
    labelled = [[as_ints(rows) for rows in blocks.values()] for blocks in found if len(blocks) > 1]
    return [*labelled, [as_ints(family.members) for family in every]]


def member_kinds(conditions: ModelConditions) -> Ints:
    """A number for each condition, equal for those that are likely to be needed alike: the same side of one family.

    Names that have no families are told apart by the signs of their entries.
    """
    model, matrix, kinds = conditions.model, conditions.model.matrix, []
    for names, axis in (model.column_names, 0), (model.row_names, 1):
        stems = family_names(names)
        if not 1 < len(set(stems)) <= len(names) / 2:
            stems = [f"{up} {down}" for up, down in zip((matrix > 0).sum(axis), (matrix < 0).sum(axis), strict=True)]
        kinds.append(np.unique(stems, return_inverse=True)[1])
    lines = np.concatenate(kinds)
    listed = np.concatenate([2 * lines, 2 * lines + 1, kinds[0], kinds[0]])
    return as_ints(np.append(listed, np.zeros(len(conditions.all) - len(listed))))
