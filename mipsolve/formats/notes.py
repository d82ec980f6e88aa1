"""Write a model in a form that every solver reads, with comments from which mipsolve recovers the original.

A note is a comment `mipsolve KIND NAME "TEXT"`. For the kind range, TEXT is the row that holds the upper side of row
NAME. For the other kinds, TEXT is the true name behind the stand-in NAME. The comment
`mipsolve notes 1` before them gives the version.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mipsolve.core.builder import restricted
from mipsolve.core.model import Model
from mipsolve.formats.exact import ExactModel
from mipsolve.formats.names import SCENARIO_SPELLING, Spelling, column_spellings, spell_names, unused_name
from mipsolve.formats.source import Source, quote
from mipsolve.jit import Flags

VERSION = 1
_HEADING = re.compile(r"\n[*\\] mipsolve notes ([0-9]{1,9})\b")
_NAMED = ("column", "row", "set", "constraint", "scenario")  # the objectives count as rows
_NOTE = re.compile(rf'\n[*\\] mipsolve ({"|".join(_NAMED)}|range) (\S+) (".*")')

Notes = dict[str, dict[str, str]]  # kind, name in the file, text


@dataclass
class Portable:
    """A model that the format can hold as it is, and the notes that restore the original."""

    model: Model
    notes: Notes

    def comments(self, mark: str) -> Iterator[str]:
        """The notes as lines, each after the format's comment mark."""
        if any(self.notes.values()):
            yield f"{mark} mipsolve notes {VERSION}: these comments restore the original names and ranged rows\n"
        for kind, texts in self.notes.items():
            for name, text in texts.items():
                yield f"{mark} mipsolve {kind} {name} {json.dumps(text)}\n"

    def warnings(self, format_name: str) -> list[str]:
        """What the user should know of the changes."""
        renamed = [pair for kind in _NAMED for pair in self.notes[kind].items()]
        found = []
        if renamed:
            stand_in, name = renamed[0]
            others = f" and {len(renamed) - 1} more" if len(renamed) > 1 else ""
            found.append(f"names that {format_name} cannot hold are replaced ({quote(name)} by {stand_in}{others})")
        if ranges := self.notes["range"]:
            found.append(f"ranged rows are written as two rows each ({len(ranges)} in all), for other solvers")
        return [f"{text}; mipsolve restores them from comments in the file" for text in found]


def make_portable(model: Model, spelling: Spelling, to_split: Flags) -> Portable:
    """Replace the names that the spelling lacks, and make two rows of each that is marked."""
    names = _names(model)
    spelt = {kind: spell_names(names[kind], spelling) for kind in ("row", "set", "constraint")}
    spelt |= {
        "column": column_spellings(model, spelling),
        "scenario": spell_names(names["scenario"], SCENARIO_SPELLING),
    }
    notes: Notes = {kind: _changes(spelt[kind], names[kind]) for kind in _NAMED} | {"range": {}}
    model, rows = _renamed(model, spelt), spelt["row"]
    if to_split.any():
        taken = set(rows)
        notes["range"] = {rows[row]: unused_name(rows[row][:80] + "_upper", taken) for row in np.flatnonzero(to_split)}
        model = _split_rows(model, to_split, notes["range"])
    return Portable(model, notes)


def restore(model: Model, source: Source) -> Model:
    """Undo `make_portable`. The file may have been edited since, so a note that no longer fits is passed over."""
    notes = _read_notes(source)
    if notes is None:
        return model
    if notes["range"]:
        model = _join_rows(model, notes["range"])
    names = {kind: [notes[kind].get(name, name) for name in listed] for kind, listed in _names(model).items()}
    if len(set(names["column"])) < model.columns:
        model.warnings.append("the column names in the closing comments clash with others, so they are not restored")
        names["column"] = model.column_names
    return _renamed(model, names)


def _read_notes(source: Source) -> Notes | None:
    heading = _HEADING.search(source.text) if " mipsolve notes " in source.text else None
    if heading is None:
        return None
    if int(heading[1]) > VERSION:
        raise source.error(
            source.line_at(heading.end()), "these notes are from a newer mipsolve; upgrade, or delete them"
        )
    notes: Notes = {kind: {} for kind in (*_NAMED, "range")}
    for note in _NOTE.finditer(source.text, heading.end()):
        try:
            notes[note[1]][note[2]] = json.loads(note[3])
        except ValueError:
            raise source.error(source.line_at(note.end()), "this note is damaged; mend or delete it") from None
    return notes


def _changes(written: list[str], original: list[str]) -> dict[str, str]:
    return {new: old for new, old in zip(written, original, strict=True) if new != old}


def _names(model: Model) -> dict[str, list[str]]:
    return {
        "column": model.column_names,
        "row": [*model.row_names, model.objective_name, *(each.name for each in model.further_objectives)],
        "set": [each.name for each in model.sets],
        "constraint": [each.name for each in model.general_constraints],
        "scenario": [each.name for each in model.scenarios],
    }


def _renamed(model: Model, names: dict[str, list[str]]) -> Model:
    def named(things: list[Any], new_names: list[str]) -> list[Any]:
        return [replace(thing, name=name) for thing, name in zip(things, new_names, strict=True)]

    return replace(
        model,
        column_names=names["column"],
        row_names=names["row"][: model.rows],
        objective_name=names["row"][model.rows],
        further_objectives=named(model.further_objectives, names["row"][model.rows + 1 :]),
        sets=named(model.sets, names["set"]),
        general_constraints=named(model.general_constraints, names["constraint"]),
        scenarios=named(model.scenarios, names["scenario"]),
    )


def _split_rows(model: Model, to_split: Flags, upper_names: dict[str, str]) -> Model:
    origins = np.repeat(np.arange(model.rows), 1 + to_split)
    model = restricted(model, origins, np.arange(model.columns))
    for row in np.flatnonzero(np.diff(origins) == 0).tolist():
        model.row_upper[row], model.row_lower[row + 1] = np.inf, -np.inf
        model.row_names[row + 1] = upper_names[model.row_names[row]]
        for scenario in model.scenarios:
            scenario.row_upper.pop(row, None)
            scenario.row_lower.pop(row + 1, None)
    return model


def _join_rows(model: Model, upper_names: dict[str, str]) -> Model:
    names = model.row_names
    pairs = np.array([row for row in range(model.rows - 1) if upper_names.get(names[row]) == names[row + 1]], np.int64)
    by_row = model.matrix.tocsr()
    switch = np.full(model.rows, -1)
    for indicator in model.indicators:
        switch[indicator.row] = (
            2 * indicator.column + indicator.value if indicator.arrow == "->" else -2 - indicator.row
        )
    alike = (np.diff((by_row[pairs] != by_row[pairs + 1]).indptr) == 0) & (switch[pairs] == switch[pairs + 1])
    pairs = pairs[alike & ~np.isin(pairs - 1, pairs)]
    for scenario in model.scenarios:
        pairs = pairs[~np.isin(pairs, list(scenario.row_upper)) & ~np.isin(pairs + 1, list(scenario.row_lower))]
    for scenario in model.scenarios:
        moved = pairs[np.isin(pairs + 1, list(scenario.row_upper))].tolist()
        scenario.row_upper.update({row: scenario.row_upper[row + 1] for row in moved})
    model.row_lower[pairs] = np.maximum(model.row_lower[pairs], model.row_lower[pairs + 1])
    model.row_upper[pairs] = np.minimum(model.row_upper[pairs], model.row_upper[pairs + 1])
    if isinstance(model, ExactModel):
        places = np.cumsum(~np.isin(np.arange(model.rows), pairs + 1)) - 1
        model = replace(model, written=model.written.with_rows_at(places.tolist()))
    return restricted(model, np.delete(np.arange(model.rows), pairs + 1), np.arange(model.columns))
