"""Run a method of mipsolve on a model and put its claim before the judge."""

import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from mipsolve.core.limits import Watchdog
from mipsolve.core.model import Model
from mipsolve.core.options import Branching, LpMethod, Options, PenaltyRule
from mipsolve.core.problem import from_model
from mipsolve.core.result import Status
from mipsolve.core.run import Run

from .awkward import MUST_END, awkward_model
from .exact_verdict import exact_disagreement
from .judge import Answer
from .verdict import disagreement

Method = Callable[[Run], Status]
Verdict = Callable[[Model, Answer], str | None]
TIME_LIMIT = 20.0
NODE_LIMIT = 2000
# Each would keep most small models from the code behind it.
VARIED_PARTS = ("presolve/linearisation", "components", "presolve/symmetry", "patterns")


def varied_options(seed: int) -> Options:
    random = np.random.default_rng([seed, 1])
    presolve, cuts, heuristics = (random.random(3) < 0.65).tolist()
    branchings, penalties, methods = get_args(Branching), get_args(PenaltyRule), get_args(LpMethod)
    return Options(
        gap=0,
        seed=seed,
        time_limit=TIME_LIMIT,
        presolve=presolve,
        cuts=cuts,
        heuristics=heuristics,
        branching=branchings[random.integers(len(branchings))],
        penalties=penalties[random.integers(len(penalties))],
        lp=methods[random.integers(len(methods))],
        without=frozenset(part for part in VARIED_PARTS if random.random() < 0.3),
        threads=3 if random.random() < 0.15 else 1,
    )


def claim_of(method: Method, model: Model, options: Options) -> Answer:
    run = Run.of(from_model(model), options, Watchdog(options.time_limit))
    with run.watchdog.watching():
        status = method(run)
    if run.watchdog.reason == Status.INTERRUPTED:
        raise KeyboardInterrupt
    values = None if run.values is None else run.values[: model.columns]
    return Answer(status.value, model.sign * run.objective, values, model.sign * run.bound)


def fault_of(method: Method, model: Model, options: Options, verdict: Verdict = disagreement) -> str | None:
    """What is wrong with the method's answer, a crash included."""
    try:
        claim = claim_of(method, model, options)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"raised {error!r} at {place.filename}:{place.lineno}"
    return verdict(model, claim)


def awkward_fault(method: Method, seed: int, family: str, large: bool | None = None) -> str | None:
    """Before the exact judge. Some of these searches are long, so a node limit may end one, with a true bound."""
    model, planted = awkward_model(seed, family, large=large)
    options = awkward_options(seed, family)
    return fault_of(method, model, options, partial(exact_disagreement, planted=planted, must_end=family in MUST_END))


def awkward_options(seed: int, family: str) -> Options:
    options = varied_options(seed)
    return replace(options, node_limit=NODE_LIMIT, presolve=options.presolve or family in MUST_END)
