"""A model and its result in words, for the log and the HTML page alike."""

from fractions import Fraction

import numpy as np

from mipsolve.core.model import Model
from mipsolve.core.result import Certificate, Quality, Result, Status
from mipsolve.formats.exact import spell_fraction
from mipsolve.report.text import SHOWN_AS_ZERO, counted, number, percent

LONGEST_FRACTION = 200  # characters
MOST_IN_RAY = 8


def model_size(model: Model) -> str:
    """The numbers of rows, columns and nonzeros."""
    entries = counted(model.matrix.nnz, "nonzero")
    return f"{counted(model.rows, 'row')}, {counted(model.columns, 'column')}, {entries}"


def model_kinds(model: Model) -> str:
    """The columns by kind, and the conditions that are not plain rows."""
    binary, integer = np.count_nonzero(model.binary), np.count_nonzero(model.integer)
    columns = {
        "binary": binary,
        "general integer": integer - binary,
        "continuous": model.columns - integer,
        "of them semi-continuous": np.count_nonzero(model.semi),
    }
    rules = {"special ordered set": len(model.sets), "indicator": len(model.indicators)}
    rules |= {"general constraint": len(model.general_constraints), "piecewise cost": len(model.piecewise_costs)}
    rules["further objective"] = len(model.further_objectives)
    kinds = [f"{count:,} {kind}" for kind, count in columns.items() if count]
    return ", ".join(kinds + [counted(count, kind) for kind, count in rules.items() if count]) or "none"


def verdict(result: Result) -> str:
    """The status in words."""
    words = result.status.replace("_", " ")
    if result.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
        return words
    if result.status == Status.CUTOFF:
        return "cutoff: no solution is as good"
    return f"{words}, {'no solution found' if result.objective is None else 'with a feasible solution'}"


def exact_number(value: Fraction) -> str:
    """A fraction, or its length if that would fill the screen."""
    text = spell_fraction(value)
    return text if len(text) <= LONGEST_FRACTION else f"{number(float(value))} (a fraction of {len(text):,} characters)"


def _certificate_facts(certificate: Certificate) -> dict[str, str]:
    facts = {}
    if certificate.objective is not None:
        facts["Exactly"] = exact_number(certificate.objective)
    if certificate.path:
        facts["Proof"] = (
            f"{certificate.path}, {counted(certificate.steps, 'step')}, {counted(certificate.size, 'byte')}"
        )
    if moving := [(name, rate) for name, rate in certificate.ray.items() if rate]:
        shown = [f"{name} {exact_number(rate)}" for name, rate in moving[:MOST_IN_RAY]]
        facts["Ray"] = ", ".join(shown) + (f" and {len(moving) - len(shown):,} more" if moving[MOST_IN_RAY:] else "")
    return facts


def _quality_facts(quality: Quality) -> dict[str, str]:
    errors = {"primal": quality.primal, "dual": quality.dual, "integrality": quality.integrality}
    measured = ", ".join(f"{kind} {number(error, 2)}" for kind, error in errors.items() if error is not None)
    facts = {"Max. error": measured, "Remedies": ", ".join(quality.ladder)}
    return {label: text for label, text in facts.items() if text}


def result_facts(result: Result) -> dict[str, str]:
    """The lines of the summary, by label."""
    facts = {}
    if result.objective is not None:
        facts["Objective"] = number(result.objective)
    if result.objectives:
        facts["Objectives"] = ", ".join(f"{name} {number(value)}" for name, value in result.objectives.items())
    if result.bound is not None:
        facts["Bound"] = number(result.bound) + ("" if result.gap is None else f" (gap {percent(result.gap)})")
    if result.certificate:
        facts |= _certificate_facts(result.certificate)
    if result.answered_by != result.method:
        facts["Method"] = f"{result.answered_by}, in place of {result.method}"
    facts |= _quality_facts(result.quality)
    nouns = {"nodes": ("node", ""), "branches": ("branch", "branches"), "iterations": ("pivot", "")}
    facts["Work"] = ", ".join(counted(result.counts.get(key, 0), *noun) for key, noun in nouns.items())
    phases = {"solve": "solving", "read": "reading", "compile": "loading or compiling"}
    spent = {doing: result.seconds.get(phase, 0.0) for phase, doing in phases.items()}
    facts["Time"] = ", ".join(f"{s:.2f} s {doing}" for doing, s in spent.items() if round(s, 2) or doing == "solving")
    if len(result.pool) > 1:
        first, last = number(result.pool[0].objective), number(result.pool[-1].objective)
        facts["Pool"] = f"{len(result.pool)} solutions, from {first} to {last}"
    return facts


def nonzeros(numbers: dict[str, float]) -> list[tuple[str, float]]:
    """The names and numbers that do not show as 0."""
    return [(name, value) for name, value in numbers.items() if abs(value) > SHOWN_AS_ZERO]
