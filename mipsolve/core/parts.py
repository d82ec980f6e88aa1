"""The parts that can be switched off, by their names in the statistics. A family's name stands for all its members."""

FAMILIES = {
    "presolve": (
        "redundant-rows forcing-rows singleton-rows doubleton-equations dual-fixing substitution slack-columns"
        " parallel-rows parallel-columns dual-bounds dominated-columns bound-tightening coefficient-tightening"
        " integer-rows implied-integers cliques sparsify probing strengthening lattice row-differences symmetry"
        " linearisation clique-activity clique-remainders shared-sums dependent-columns"
    ),
    "cuts": "implied-bound clique cover flow-cover mir zero-half gomory plant-location cut-set pool thinning tree"
    " sequencing",
    "heuristics": (
        "rounding roundings diving local-search feasibility-jump rens rins schedule repair"
        " locality crossover mutation clause-search flip-search shifting core ruin elastic first-order"
        # Earlier names stay accepted. The first is now clause-search, and the others are gone.
        " fix-and-propagate local-branching proximity plateau feasibility-pump no-objective"
    ),
    "tree": "strong-branching penalties propagation dense-inverse free-branching orbital-fixing chains roundable"
    " shelves",
    "enumeration": "lp probing state",
    "benders": "disaggregation",
    "dual-ascent": "fixing",
    "certificate": "first-solve propagation lattice gomory mir strong-branching",
    "lp": "nested-dissection dense-columns correctors crash sifting",
    "ladder": "rescale no-presolve exact",
    "separator": "",
    "components": "",
    "patterns": "",
    "conflicts": "dual-proofs",
    "restarts": "",
    "small-models": "",
    "penalty-table": "",
}
SWITCHES = frozenset(FAMILIES) | {f"{family}/{name}" for family, names in FAMILIES.items() for name in names.split()}

# The statistics also have rows for the solve itself. --without takes these names too, and warns that they stay on.
_ESSENTIAL = (
    "lp/ordering lp/interior lp/crossover "
    "simplex root/lp cuts/lp completion fixed-duals checkpoint cluster mipba benders/master benders/subproblems"
    " start lazy ladder/refine ladder/refactorise ladder/tighten ladder/loosen ladder/widen-rows"
    " certificate/cut-proofs certificate/exact-simplex certificate/tree certificate/writing"
)
ESSENTIAL = frozenset(_ESSENTIAL.split())
