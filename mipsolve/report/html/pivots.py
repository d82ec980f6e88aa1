"""Pivot tables by family. The page carries their cells as data, and `page.js` draws only those that are in view."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from mipsolve.core.families import Family
from mipsolve.report.html.markup import Markup, tag
from mipsolve.report.text import visible

DIGITS = 10  # round-off beyond these would only make the page larger
_NUMBERED = re.compile(r"(\D*)(\d{1,18})")


def _in_order(labels: Sequence[str]) -> list[str]:
    """The distinct labels in the model's order, but w2 before w10: PuLP sorts names as text."""
    distinct = list(dict.fromkeys(labels))
    parts = {label: (match[1], int(match[2])) for label in distinct if (match := _NUMBERED.fullmatch(label))}
    if len(parts) == len(distinct) and len({stem for stem, _ in parts.values()}) == 1:
        distinct.sort(key=parts.__getitem__)
    return distinct


def _record(family: Family, cells: Mapping[int, float | str]) -> dict[str, Any]:
    """`labels` holds those of each index, and `codes` the label of each cell, by its place among them."""
    kept = [k for k, place in enumerate(family.members) if place in cells]
    labels, codes = [], []
    for column in zip(*family.indices, strict=True):
        code = {label: k for k, label in enumerate(_in_order(column))}
        labels.append([visible(label) for label in code])
        codes.append([code[column[k]] for k in kept])
    values = (cells[family.members[k]] for k in kept)
    shown = [visible(value) if isinstance(value, str) else float(f"{value:.{DIGITS}g}") for value in values]
    return {"name": visible(family.name), "size": len(family.members), "labels": labels, "codes": codes, "cells": shown}


def pivot_tables(families: Sequence[Family], cells: Mapping[int, float | str], noun: str = "nonzero") -> Markup:
    """A pivot table for each family that has cells. `cells` holds finite numbers or text, by place among the names.

    `noun` says what sets these cells apart, as in "12 of 900 nonzero". Names with no index share one table.
    """
    alone = [family for family in families if not family.dimensions]
    shown = [family for family in families if family.dimensions]
    if alone:
        shown.append(Family("", [each.members[0] for each in alone], [(each.name,) for each in alone]))
    records = [_record(family, cells) for family in shown if not cells.keys().isdisjoint(family.members)]
    data = json.dumps(records, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace("<", "\\u003c")
    apology = tag("noscript", tag("p", "These tables need JavaScript."))
    return tag("div", tag("script", Markup(data), type="application/json"), apology, class_="pivots", data_noun=noun)


def with_filter(*content: Markup) -> Markup:
    """A search box over the pivot tables and plain tables in `content`. It keeps what holds every word typed."""
    box = tag("input", type="search", placeholder="Filter by names and indices", aria_label="Filter")
    return tag("div", box, *content, class_="filter")
