"""Named variants of a model, as its file lists them."""

from dataclasses import dataclass, field

COLUMN_FIELDS, ROW_FIELDS = ("cost", "lower", "upper"), ("row_lower", "row_upper")


@dataclass
class Scenario:
    """The entries of the model's arrays that differ, by column or row. `Model.in_scenario` applies them."""

    name: str
    cost: dict[int, float] = field(default_factory=dict)
    lower: dict[int, float] = field(default_factory=dict)
    upper: dict[int, float] = field(default_factory=dict)
    row_lower: dict[int, float] = field(default_factory=dict)
    row_upper: dict[int, float] = field(default_factory=dict)
    offset: float | None = None
