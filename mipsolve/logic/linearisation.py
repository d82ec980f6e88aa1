"""The added columns of checkpoints from before presolve recorded them in its journal."""

from dataclasses import dataclass

from mipsolve.jit import Ints, ints


@dataclass(frozen=True)
class Switches:
    first: Ints
    before: Ints
    second: Ints

    def __len__(self) -> int:
        return len(self.first)


NO_SWITCHES = Switches(ints(0), ints(0), ints(0))
