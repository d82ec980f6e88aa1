"""The result as strict JSON."""

import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from mipsolve import __version__

if TYPE_CHECKING:
    from mipsolve.core.result import Certificate, Result


def _certificate_record(certificate: "Certificate") -> dict[str, Any]:
    """Exact numbers are strings, such as "-7/2"."""
    from mipsolve.formats.exact import spell_fraction

    ends = {"objective": certificate.objective, "bound": certificate.bound}
    vectors = {"solution": certificate.values, "ray": certificate.ray}
    return {
        "file": certificate.path and str(certificate.path),
        "steps": certificate.steps,
        "bytes": certificate.size,
        **{key: None if end is None else spell_fraction(end) for key, end in ends.items()},
        **{key: {name: spell_fraction(x) for name, x in vector.items()} for key, vector in vectors.items()},
    }


def result_record(result: "Result", with_pool: bool = False) -> dict[str, Any]:
    """The JSON of a solve. Its `version`, `model` and `options` are enough to repeat the run."""
    from mipsolve.core.result import by_name

    model = result.model
    record: dict[str, Any] = {
        "status": str(result.status),
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "method": result.method,
        "answered_by": result.answered_by,
        "answered_because": result.answered_because,
        "nodes": 0,
        "branches": 0,
        "iterations": 0,
        **{name: int(count) for name, count in result.counts.items()},
        "seconds": {"read": 0.0, "compile": 0.0, "solve": 0.0, **result.seconds},
        "quality": asdict(result.quality),
        "version": __version__,
        "model": result.source or (model.name if model else None),
        "options": result.options.record() | {"start": result.start_file} if result.options else {},
        "solution": result.values,
        "activities": {} if model is None or result.activities is None else by_name(model.row_names, result.activities),
    }
    if result.objectives:
        record["objectives"] = result.objectives
    if result.duals or result.reduced_costs:
        record |= {"duals": result.duals, "reduced_costs": result.reduced_costs}
    if result.certificate:
        record["certificate"] = _certificate_record(result.certificate)
    if with_pool:
        record["pool"] = [{"objective": each.objective, "solution": each.values} for each in result.pool]
    record["stats"] = {name: asdict(part) for name, part in sorted(result.parts.items())}
    return record | {"warnings": result.warnings}


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return _strict(value.tolist()) if hasattr(value, "tolist") else value


def to_json(record: Any) -> str:
    """Infinite and undefined numbers become null. The text is ASCII, so any stream can carry it."""
    return json.dumps(_strict(record), indent=2, allow_nan=False) + "\n"
