"""What a search carries from one stage to the next."""

import math
from dataclasses import dataclass


@dataclass
class Totals:
    restarts: int = 0
    dropped: float = math.inf  # the least bound of what earlier stages, or other machines, have dropped
    lost: float = math.inf  # and of what could be neither accepted nor refuted
    as_read: bool = False  # the ladder has asked for the model's own rows: no presolve, cuts or restarts
    patience: int = 0  # the work that a root's cuts may take, once a tree has proved long
    cut_rise: float = 0.0  # what the roots' cuts have added to the bound since that was last granted

    def note_dropped(self, dropped: float, lost: float) -> None:
        self.dropped, self.lost = min(self.dropped, dropped, lost), min(self.lost, lost)
