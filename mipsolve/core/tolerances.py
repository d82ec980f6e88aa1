"""The tolerances that more than one layer relies on."""

from typing import NamedTuple

FEASIBILITY = 1e-6  # what a reported solution may violate a row or bound by
INTEGRALITY = 1e-6  # how far from whole an integer column may be
ROUNDOFF = 1e-12  # a sum cannot be checked more finely than this share of its terms' size
ABSOLUTE_GAP = 1e-7  # objective values closer than this are equal, even under --gap 0
FINEST_GAP = 1e-10  # and so are those closer than this share of their size
KNOWN_SOLUTION_MARGIN = 1e-5  # a debug solution comes from a file, so only a wider miss counts as excluding it


class Tolerances(NamedTuple):
    """What the check of a point allows. The caller may set these; the search's deductions keep to the defaults."""

    feasibility: float = FEASIBILITY
    integrality: float = INTEGRALITY

    @property
    def are_loose(self) -> bool:
        """Whether the check accepts points that the search would discard."""
        return self.feasibility > FEASIBILITY or self.integrality > INTEGRALITY


DEFAULT_TOLERANCES = Tolerances()
