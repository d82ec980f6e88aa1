"""The table of separators.

`prepare` is called once with the workspace and returns a function that is called with the LP in each round. That
function reads the point in `space.lp`, builds each cut in `space.cut`, calls `safeguards.offer`, counts its work,
and returns when `workspace.exhausted` says so.
"""

from collections.abc import Callable
from typing import NamedTuple

from mipsolve.cuts import (
    cliques,
    covers,
    cut_sets,
    flow_covers,
    gomory,
    implied_bounds,
    paths,
    plant_location,
    sequencing,
    zero_half,
)
from mipsolve.cuts.workspace import CutWorkspace, Separate


class Separator(NamedTuple):
    name: str  # in the statistics, and its off switch
    prepare: Callable[[CutWorkspace], Separate]
    effort: float  # its budget of work, relative to the others'


SEPARATORS = (
    Separator("cuts/implied-bound", implied_bounds.prepare, 1.0),
    Separator("cuts/clique", cliques.prepare, 1.0),
    Separator("cuts/cover", covers.prepare, 1.0),
    Separator("cuts/flow-cover", flow_covers.prepare, 1.0),
    Separator("cuts/mir", paths.prepare, 3.0),
    Separator("cuts/zero-half", zero_half.prepare, 1.0),
    Separator("cuts/gomory", gomory.prepare, 3.0),
    Separator("cuts/plant-location", plant_location.prepare, 1.0),
    Separator("cuts/cut-set", cut_sets.prepare, 3.0),
    Separator("cuts/sequencing", sequencing.prepare, 1.0),
)
