"""What a solution file says, whichever program wrote it."""

import functools
import math
from dataclasses import dataclass, field, replace

from mipsolve.core.model import Model
from mipsolve.formats.names import LP_SPELLING, MPS_SPELLING, column_spellings
from mipsolve.formats.numbers import parse_number
from mipsolve.formats.source import LineError, quote


@dataclass
class SolutionFile:
    """`values` holds only the columns that the file gives a value, and `unknown` the names that were passed over."""

    objective: float | None = None
    values: dict[str, float] = field(default_factory=dict)
    infeasible: bool = False
    unknown: list[str] = field(default_factory=list)


def finite(text: str, line: int | None) -> float:
    """The number in a text, which must be finite."""
    try:
        value = parse_number(text)
    except LineError as fault:
        raise LineError(str(fault), line) from None
    if math.isinf(value):
        raise LineError(f"the value {quote(text)} is infinite", line)
    return value


class ColumnNames:
    """A model's column names, and the stand-ins by which another solver knows them from a file that we wrote."""

    def __init__(self, model: Model, skip_unknown: bool = False) -> None:
        self.model, self.skip_unknown = model, skip_unknown
        self.names = set(model.column_names)

    @functools.cached_property
    def _stand_ins(self) -> dict[str, str]:
        spellings = (column_spellings(self.model, spelling) for spelling in (MPS_SPELLING, LP_SPELLING))
        return {new: old for spelt in spellings for new, old in zip(spelt, self.model.column_names, strict=True)}

    def __contains__(self, name: str) -> bool:
        return name in self.names or name in self._stand_ins

    def give(self, solution: SolutionFile, name: str, text: str, line: int | None) -> None:
        """Record a value for the column of this name."""
        if name not in self:
            if self.skip_unknown:
                finite(text, line)
                solution.unknown.append(name)
                return
            raise LineError(f"the model has no variable {quote(name)}", line)
        column = name if name in self.names else self._stand_ins[name]
        if column in solution.values:
            raise LineError(f"{quote(name)} is given a value twice", line)
        solution.values[column] = finite(text, line)

    def with_zeros(self, solution: SolutionFile) -> SolutionFile:
        """For a writer that leaves out the zeros of a whole solution."""
        if solution.unknown and not solution.values:
            return solution
        return replace(solution, values=dict.fromkeys(self.model.column_names, 0.0) | solution.values)
