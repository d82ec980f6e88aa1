"""A hash of a model. It is stored in users' files, so what goes into it must never change."""

import hashlib
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from mipsolve.core.model import Model


@dataclass(repr=False)
class LabelledModel(Model):
    """A model whose fingerprint ends with a slash and its label, so that a checkpoint can say what it belongs to."""

    label: str = ""


def fingerprint(model: Model) -> str:
    """Covers the sense, every number, and the order of rows and columns. Names play no part.

    Of the extensions it covers only several objectives, since the others are restated before anything is stored.
    """
    matrix = model.matrix.tocsc(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    parts: list[ArrayLike] = [
        [model.maximize, model.offset, len(model.sets)],
        *(model.cost, model.lower, model.upper, model.integer, model.semi, model.row_lower, model.row_upper),
        *(matrix.indptr, matrix.indices, matrix.data),
        *(np.append(members.columns, members.kind) for members in model.sets),
        sorted((rule.row, rule.column, rule.value) for rule in model.indicators),
    ]
    for objective in model.objectives if model.has_ranked_objectives else ():
        parts += [(*astuple(objective.rank), objective.constant), sorted(objective.terms.items())]
    digest = hashlib.sha256()
    for part in parts:
        numbers = np.asarray(part, dtype=np.float64) + 0.0  # the addition turns -0.0 into 0.0
        digest.update(numbers.size.to_bytes(8, "little"))
        digest.update(numbers.astype("<f8").tobytes())
    return digest.hexdigest()[:32] + (f"/{model.label}" if isinstance(model, LabelledModel) else "")
