"""Probe the rows that differ only in their zero-one columns, with a new column in the place of the sum that they share.

`x - y >= 1 - 7 a` and `x - y <= 7 b - 1` cannot both hold with `a = b = 0`. The bounds of `x` and `y` do not show that,
but those of `d = x - y` do. The new columns exist only while this rule probes.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from mipsolve.core.problem import Problem
from mipsolve.jit import Floats, Ints, as_floats, as_ints, floats
from mipsolve.logic.probing import probe
from mipsolve.presolve.probing import take_findings
from mipsolve.presolve.working import WorkingProblem

SHORT_ROW = 3  # rows of at most so many zero-one columns, and no others, are probed along


def _shared(sums: csr_array, rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Those of the rows that equal another, up to sign; the first row that each equals; and the sign."""
    hashes = (sums @ np.random.default_rng(0).uniform(1, 2, sums.shape[1]))[rows]
    _, first, group, count = np.unique(np.abs(hashes), return_index=True, return_inverse=True, return_counts=True)
    kept = count[group] > 1
    rows, base, sign = rows[kept], rows[first[group]][kept], np.where(hashes == hashes[first[group]], 1.0, -1.0)[kept]
    exact = np.diff(csr_array(sums[rows] - sums[base].multiply(sign[:, None])).indptr) == 0
    return as_ints(rows[exact]), as_ints(base[exact]), as_floats(sign[exact])


def probe_shared_sums(work: WorkingProblem) -> None:
    """The probed problem is a relaxation: the sums are free, and most other rows are left out."""
    binary = (work.integer & (work.lower == 0) & (work.upper == 1))[work.columns.alive]
    if binary.all() or not binary.any():
        return
    problem, _, original = work.extract()
    matrix = problem.matrix
    is_switch = np.repeat(binary, np.diff(matrix.indptr))
    switches, others = (np.bincount(matrix.indices[each], minlength=problem.rows) for each in (is_switch, ~is_switch))
    candidates = as_ints(np.flatnonzero((others > 1) & (switches > 0) & (switches <= SHORT_ROW)))
    if len(candidates) < 2 or work.control.stop:
        return
    sums = matrix[:, ~binary].tocsr()
    rows, base, sign = _shared(sums, candidates)
    if not len(rows) or work.control.stop:
        return
    bases, number = np.unique(base, return_inverse=True)
    terms, count = sums[bases], len(bases)
    terms.data = terms.data % 1 + ~problem.integer[~binary][terms.indices]
    is_whole = terms.sum(axis=1) == 0
    rows = np.concatenate([rows, np.flatnonzero((others == 0) & (switches <= SHORT_ROW))])
    new = csr_array((sign, (np.arange(len(sign)), number)), (len(rows), count))
    relaxed = Problem(
        hstack([matrix[:, binary].tocsr()[rows], new], format="csc"),
        floats(binary.sum() + count),
        np.append(problem.lower[binary], floats(count, -np.inf)),
        np.append(problem.upper[binary], floats(count, np.inf)),
        problem.row_lower[rows],
        problem.row_upper[rows],
        np.append(binary[binary], is_whole),
    )
    budget = work.effort_limit - work.effort
    take_findings(work, probe(relaxed, work.control, budget, budget), original[binary])
