"""Several objectives, optimised in order of priority. Those of equal priority are added by weight into one stage.

Each stage starts from the last one's solution, and has a row for every earlier stage that keeps it near its optimum.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from mipsolve import events, solver
from mipsolve.core.basis import BASIC, Basis
from mipsolve.core.builder import Builder
from mipsolve.core.constraints import Objective, Rank
from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.options import Options
from mipsolve.core.result import Part, Result, Status
from mipsolve.core.tolerances import ROUNDOFF
from mipsolve.formats.checkpoint import stored_fingerprint
from mipsolve.formats.fingerprint import LabelledModel, fingerprint
from mipsolve.jit import Floats, floats, small_ints


@dataclass(frozen=True)
class Stage:
    """The objectives of one priority, and their weighted sum."""

    objectives: list[Objective]
    cost: Floats
    constant: float

    @property
    def name(self) -> str:
        """Its objectives' names."""
        return " + ".join(objective.name for objective in self.objectives)

    def worst_allowed(self, point: Floats, sign: float) -> float:
        """The side of its row in later stages, given its optimum. As in Gurobi, the greatest tolerance counts."""
        size = abs(float(self.cost @ point) + self.constant)
        loss = max(max(each.rank.absolute_tolerance, each.rank.relative_tolerance * size) for each in self.objectives)
        terms = self.cost * point
        roundoff = ROUNDOFF * float(np.abs(terms[terms != np.round(terms)]).sum())
        return float(terms.sum() + sign * max(loss, roundoff))


def stages_of(model: Model) -> list[Stage]:
    """The highest priority first."""
    stages = []
    ranked = sorted(model.objectives, key=lambda objective: -objective.rank.priority)
    for _, group in groupby(ranked, key=lambda objective: objective.rank.priority):
        objectives, cost = list(group), floats(model.columns)
        for objective in objectives:
            cost[list(objective.terms)] += objective.rank.weight * np.array(list(objective.terms.values()))
        stages.append(Stage(objectives, cost, sum(each.rank.weight * each.constant for each in objectives)))
    return stages


class StagedSolve:
    """One solve of a model whose only extension is its several objectives. The limits cover all its stages.

    `clock` has run since the solve began. `improve` turns a stage's solution into one that is no worse.
    """

    def __init__(
        self,
        model: Model,
        options: Options,
        listener: solver.StoppingListener,
        clock: Watchdog,
        improve: Callable[[Floats], Floats],
    ) -> None:
        self.model, self.options, self.listener, self.clock, self.improve = model, options, listener, clock, improve
        self.stages = stages_of(model)
        self.label = fingerprint(model) if options.checkpoint or options.resume else ""
        self.sides = self._saved_sides()  # of the rows of the stages that are done
        self.results: list[Result] = []
        self.counts: Counter[str] = Counter()
        self.seconds_before, self.solutions = 0.0, 0

    def _saved_sides(self) -> list[float]:
        """A checkpoint is that of the stage in hand, and its fingerprint ends with the sides of the earlier ones."""
        _, label, *sides = [*(stored_fingerprint(self.options.resume) if self.options.resume else "").split("/"), ""]
        return [float.fromhex(side) for side in sides[:-1]] if label and label == self.label else []

    def _model_of(self, stage: Stage) -> Model:
        builder = Builder.from_model(self.model)
        for earlier, side in zip(self.stages, self.sides, strict=False):
            lower, upper = (side, np.inf) if self.model.maximize else (-np.inf, side)
            columns = np.flatnonzero(earlier.cost)
            builder.put(builder.add_row(f"#{earlier.name}", lower, upper), columns, earlier.cost[columns])
        model = replace(builder.model(), cost=stage.cost, offset=stage.constant, rank=Rank(), further_objectives=[])
        model.objective_name, model.warnings = stage.name, self.model.warnings
        return LabelledModel(**vars(model), label="/".join([self.label, *map(float.hex, self.sides)]))

    def _options_left(self) -> Options:
        options, started = self.options, bool(self.results)
        return replace(
            options,
            time_limit=max(0.0, options.time_limit - self.clock.elapsed()),
            work_limit=max(0.0, options.work_limit - sum(result.work for result in self.results)),
            node_limit=options.node_limit and max(0, options.node_limit - self.counts["nodes"]),
            # A stage counts its start as a solution.
            solution_limit=options.solution_limit and max(1, options.solution_limit - self.solutions + started),
            resume=None if started else options.resume,
        )

    def _in_total(self, progress: events.Progress) -> events.Progress:
        nodes, iterations = progress.nodes + self.counts["nodes"], progress.iterations + self.counts["iterations"]
        return replace(progress, nodes=nodes, iterations=iterations, seconds=progress.seconds + self.seconds_before)

    def _relay(self, event: events.Event) -> bool | None:
        if isinstance(event, events.Started):
            stage, sense = self.stages[len(self.sides)], "maximise" if self.model.maximize else "minimise"
            terms = " + ".join(f"{each.rank.weight:g} {each.name}".removeprefix("1 ") for each in stage.objectives)
            note = f"Stage {len(self.sides) + 1} of {len(self.stages)}: {sense} {terms.replace('+ -', '- ')}"
            return any([self.listener(event), self.listener(events.Note(note))])
        if isinstance(event, events.NewSolution):
            self.solutions += 1
            event = replace(event, progress=self._in_total(event.progress))
        return self.listener(self._in_total(event) if isinstance(event, events.Progress) else event)

    def solve(self, hints: solver.Hints) -> Result:
        """The last stage's result, with the best point of all, the work of all, and a bound on the first objective."""
        point, bound = None, None
        for stage in self.stages[len(self.sides) :]:
            options, self.seconds_before = self._options_left(), self.clock.elapsed()
            self.solutions -= bool(self.results)
            self.results.append(result := solver.solve(self._model_of(stage), options, self._relay, hints))
            self.counts.update(result.counts)
            point = point if result.x is None else self.improve(result.x)
            if result.bound is not None and self._is_first_objective(stage):
                bound = result.bound / self.model.rank.weight
            if result.status != Status.OPTIMAL or point is None or stage is self.stages[-1]:
                break
            if self.clock.reason:
                result.status = self.clock.reason
                break
            self.sides.append(stage.worst_allowed(point, self.model.sign))
            hints = self._next_hints(hints, point, result.basis)
        return self._merged(point, bound)

    def _is_first_objective(self, stage: Stage) -> bool:
        return len(stage.objectives) == 1 and stage.objectives[0].rank == self.model.rank and self.model.rank.weight > 0

    def _next_hints(self, hints: solver.Hints, point: Floats, basis: Basis | None) -> solver.Hints:
        """An LP's optimal basis stays feasible with the new row basic. A known optimum is that of no later stage."""
        usable = basis and self.options.method == "branch" and not (hints.lazy or hints.separator)
        basis = Basis(basis.columns, np.append(basis.rows, small_ints(1) + BASIC)) if basis and usable else None
        return replace(hints, start=dict(enumerate(point.tolist())), basis=basis, known_optimum=None)

    def _merged(self, point: Floats | None, bound: float | None) -> Result:
        result = self.results[-1]
        parts: dict[str, Part] = {}
        for each in self.results:
            for name, part in each.parts.items():
                total = parts.setdefault(name, Part())
                total.calls, total.gains = total.calls + part.calls, total.gains + part.gains
                total.seconds += part.seconds
        result.warnings = list(dict.fromkeys(text for each in self.results for text in each.warnings))
        result.parts, result.counts, result.work = parts, dict(self.counts), sum(each.work for each in self.results)
        if result.status == Status.INFEASIBLE and self.sides:
            result.status = Status.NUMERICAL_ERROR
            result.warnings.append("a later stage lost the earlier optimum to round-off; give that one a tolerance")
        closed = result.status == Status.OPTIMAL and all(each.bound == each.objective for each in self.results)
        result.x = None if result.status == Status.UNBOUNDED else point
        result.objective = None if result.x is None else self.model.objective(result.x)
        result.bound = result.objective if closed or result.status == Status.UNBOUNDED else bound
        result.row_duals = result.column_duals = None  # they would price the last stage alone
        return result
