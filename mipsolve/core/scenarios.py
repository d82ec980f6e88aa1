"""Named variants of a model, as its file lists them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

COLUMN_FIELDS, ROW_FIELDS = ("cost", "lower", "upper"), ("row_lower", "row_upper")


@dataclass(frozen=True)
class Scenario:
    """The entries of the model's arrays that differ, by column or row. `Model.in_scenario` applies them."""

    name: str
    cost: Mapping[int, float] = field(default_factory=dict)
    lower: Mapping[int, float] = field(default_factory=dict)
    upper: Mapping[int, float] = field(default_factory=dict)
    row_lower: Mapping[int, float] = field(default_factory=dict)
    row_upper: Mapping[int, float] = field(default_factory=dict)
    offset: float | None = None
