"""Solve a model exactly, and write the proof: the method behind `--certificate`."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mipsolve.certificate.cut_loop import rounds_of_cuts
from mipsolve.certificate.domain import ProvedDomain
from mipsolve.certificate.incumbent import Incumbent
from mipsolve.certificate.lattice import with_forms
from mipsolve.certificate.leaves import Conclusion, Prover
from mipsolve.certificate.problem import ExactProblem, over_common_denominator, state_problem
from mipsolve.certificate.propagation import Propagator, propagate
from mipsolve.certificate.relaxation import GuidingLp
from mipsolve.certificate.rounding import round_up
from mipsolve.certificate.tree import NearTies, ProofTree, Unbounded
from mipsolve.certificate.writer import Exact, Writer, inequality, open_writer
from mipsolve.core.basis import LinearSolution
from mipsolve.core.errors import InputError
from mipsolve.core.limits import Control
from mipsolve.core.model import INFINITE, Model
from mipsolve.core.result import Certificate, Status
from mipsolve.core.run import Run
from mipsolve.events import Relaxed
from mipsolve.proof.exact_simplex import ExactResult, Verdict
from mipsolve.proof.rational import Rational, Stopped
from mipsolve.search.solve import branch_and_bound
from mipsolve.simplex.outcome import Outcome

FIRST_SOLVE_NODES = 30_000  # a model that needs more is beyond the proof's simpler tree, and gets a range at best
SPARE_WORK = 2_000_000  # of the exact simplex, for what only a range needs: about a second


def check_covered(model: Model) -> None:
    """Refuse what VIPR cannot state."""
    semi = np.flatnonzero(model.semi)
    kinds = {
        "ordered sets": [members.name for members in model.sets[:1]],
        "semi-continuous columns": [model.column_names[j] for j in semi[:1]],
        "indicators": [model.row_names[indicator.row] for indicator in model.indicators[:1]],
    }
    if found := [f"{kind} (such as {names[0]})" for kind, names in kinds.items() if names]:
        raise InputError(f"a certificate covers linear rows and integer columns only, not {' or '.join(found)}")
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    for k in np.flatnonzero(~((lower < INFINITE) & (upper > -INFINITE))):
        name = [*model.column_names, *model.row_names][k]
        raise InputError(f"a certificate cannot state that {name} lies between {lower[k]:g} and {upper[k]:g}")


def _solve_in_floats(run: Run, relaxation: GuidingLp, incumbent: Incumbent) -> None:
    """The ordinary solver gives a linear program its basis, and an integer one its first solution."""
    values = run.values  # the caller's start
    if values is not None:
        forms = relaxation.problem.forms.values()
        values = np.append(values, [sum(weight * values[j] for j, weight in form.items()) for form in forms])
    if run.uses("certificate/first-solve") and not run.control.stop:
        options, linear = run.options, relaxation.original.is_continuous
        nodes = FIRST_SOLVE_NODES if options.node_limit is None else min(FIRST_SOLVE_NODES, options.node_limit)
        changes = {
            "certificate": None,
            "gap": 0.0,
            "absolute_gap": 0.0,
            "node_limit": nodes,
            "threads": options.threads,
        }
        run.note("Solving in floating point first")
        with run.timed("certificate/first-solve"), run.child(relaxation.original, math.inf, **changes) as child:
            if values is not None:
                child.offer(values, "start")
            branch_and_bound(child)
        values = child.values
        if linear and child.store.linear:
            relaxation.lp.set_basis(child.store.linear.basis)
    run.store.discard_solutions()  # from here on, only exact solutions count
    if values is not None and relaxation.integer.any():
        control, work = (Control(), SPARE_WORK) if run.control.stop else (run.control, None)
        if point := relaxation.best_completion(values, control, work):
            incumbent.offer(point, "first-solve")


def _root_bound(relaxation: GuidingLp) -> Conclusion | None:
    """Of an optimal LP, in case a limit comes before anything better is proved."""
    prover = Prover(relaxation)
    known = prover.improved(None)
    if known is None and (result := relaxation.solve_exactly(SPARE_WORK)).verdict == Verdict.OPTIMAL:
        return prover.write(prover.from_exact(result))
    return known


def _search(run: Run, problem: ExactProblem, writer: Writer, incumbent: Incumbent) -> Conclusion | None:
    domain = ProvedDomain(problem, writer, run.control)
    relaxation = GuidingLp(run, problem, domain)
    prover = Prover(relaxation)
    if proof := prover.crossing():
        return prover.write(proof)
    known = propagator = None
    if integer := any(problem.integer):
        if run.uses("certificate/propagation"):
            propagator = Propagator(relaxation.original, domain)
            with run.timed("certificate/propagation") as part:
                part.gains += propagate(propagator, domain, problem.rows)
        if relaxation.solve() == Outcome.OPTIMAL and problem.cost:
            objective = relaxation.lp.objective + float(problem.offset)
            run.emit(Relaxed(run.sign * objective, relaxation.lp.iterations))
            known = _root_bound(relaxation)
    _solve_in_floats(run, relaxation, incumbent)
    run.note("Proving in exact arithmetic")
    if integer:
        for _ in rounds_of_cuts(relaxation, incumbent.cutoff):
            known = Prover(relaxation).improved(known) if problem.cost else None
    with run.timed("certificate/tree") as part:
        try:
            conclusion = (tree := ProofTree(relaxation, incumbent, propagator, known)).search()
        except NearTies:
            run.note("Starting the proof's tree again without cuts")
            relaxation.remove_all_cuts()
            conclusion = (tree := ProofTree(relaxation, incumbent, propagator, known)).search()
        part.gains += run.counts["nodes"]
    if not integer and conclusion and incumbent.point is not None:
        run.store.linear = _linear_solution(problem, tree.root_result)
    return conclusion


def _linear_solution(problem: ExactProblem, result: ExactResult | None) -> LinearSolution:
    assert result
    duals = [dual * row.scale / problem.cost_scale for dual, row in zip(result.duals, problem.rows, strict=True)]
    reduced_costs = [cost / problem.cost_scale for cost in result.reduced_costs]
    values = np.array(result.values, float)
    return LinearSolution(values, np.array(duals, float), np.array(reduced_costs, float), result.basis)


def _last_step(problem: ExactProblem, writer: Writer, conclusion: Conclusion) -> Rational | None:
    """Round the root's bound up to a value that the objective can take, and end the proof with it."""
    bound, index, step = conclusion.bound, conclusion.step, problem.objective_step()
    multiplier: Exact = 1 if bound is None else writer.sign  # turns that step into an "at least"
    if bound is not None and step and problem.cost and (bound / step).denominator != 1:
        whole = {j: Rational(value, problem.cost_scale) / step for j, value in problem.cost.items()}
        units = round_up(bound / step)
        index = writer.derive(inequality(whole, "G", units), "rnd", [(index, multiplier / step)])
        bound, multiplier = units * step, step
    writer.derive(writer.objective_at_least(bound), "lin", [(index, multiplier)])
    return bound


def _fraction(value: Exact) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def _by_name(model: Model, values: list[Rational]) -> dict[str, Fraction]:
    return dict(zip(model.column_names, map(_fraction, values[: model.columns]), strict=True))


def _checked_ray(problem: ExactProblem, direction: list[Rational]) -> list[Rational]:
    """In whole numbers, so that every whole multiple keeps the integer columns whole."""
    ray = [Rational(value) for value in over_common_denominator(dict(enumerate(direction)))[0].values()]
    sound = problem.objective(ray) < 0
    for row in problem.columns + problem.rows:
        rate = sum(coefficient * ray[j] for j, coefficient in row.terms.items())
        sound &= (row.lower is None or rate >= 0) and (row.upper is None or rate <= 0)
    if not sound:
        raise AssertionError("the rational simplex has given a false ray")
    return ray


def certify(run: Run) -> Status:
    """Leaves `run.store.certificate`, whose numbers are the exact ones behind the run's solution and bound."""
    model, path = run.model, run.options.certificate
    assert model and path
    try:
        with open_writer(path, model) as writer:
            return _prove(run, writer)
    except Stopped:
        run.store.discard_solutions()  # a start, which has not been checked exactly
        return run.limit() or Status.INTERRUPTED
    finally:
        if run.store.certificate is None and run.control.stop:  # during the set-up, or waiting for the compiler
            run.warn(f"the solve was stopped before it could write {path}")


def _prove(run: Run, writer: Writer) -> Status:
    model = writer.model
    problem = state_problem(model, writer, run.control)
    if run.uses("certificate/lattice") and not run.control.stop and any(problem.integer):
        with run.timed("certificate/lattice") as part:
            problem = with_forms(problem, run.control)
            part.gains += len(problem.forms)
    incumbent = Incumbent(run, problem)
    try:
        conclusion = _search(run, problem, writer, incumbent)
    except Unbounded as found:
        # With rational data, the model is then unbounded if it has any solution at all (Meyer's theorem).
        ray, point = _checked_ray(problem, found.result.ray), incumbent.point
        if not any(problem.integer):
            point = found.result.values
        if point is None:
            feasibility = replace(problem, cost={})
            any_solution = Incumbent(run, feasibility)
            conclusion = _search(run, feasibility, writer, any_solution)
            point = any_solution.point
        if point is not None:
            run.store.discard_solutions()
            run.store.certificate = Certificate(values=_by_name(model, point), ray=_by_name(model, ray))
            run.warn(f"a certificate cannot state unboundedness, so nothing was written to {writer.path}")
            return Status.UNBOUNDED
    return _finish(run, problem, writer, incumbent, conclusion)


def _finish(
    run: Run, problem: ExactProblem, writer: Writer, incumbent: Incumbent, conclusion: Conclusion | None
) -> Status:
    bound = conclusion and _last_step(problem, writer, conclusion)
    infeasible = conclusion is not None and bound is None
    point = incumbent.point and incumbent.point[: writer.model.columns]
    with run.timed("certificate/writing"):
        size = writer.finish(problem.true_cost(), problem.offset, infeasible, bound, point)
    record = run.store.certificate = Certificate(writer.path, writer.steps, size)
    run.store.discard_solutions()
    run.store.bound = -math.inf
    if point is not None and incumbent.objective is not None:
        record.objective = _fraction(writer.sign * (incumbent.objective + problem.offset))
        record.values = _by_name(writer.model, point)
        run.store.keep(float(writer.sign * record.objective), np.array(point, float), run.problem.integer, 1)
    if bound is not None:
        record.bound = _fraction(writer.sign * (bound + problem.offset))
        run.store.bound = float(writer.sign * record.bound)
    if infeasible:
        return Status.INFEASIBLE
    if bound is not None and bound == incumbent.objective:
        return Status.OPTIMAL
    return run.limit() or Status.INTERRUPTED
