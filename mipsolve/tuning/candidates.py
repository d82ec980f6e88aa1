"""The changes of options that are worth a trial."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from mipsolve.core.options import Options
from mipsolve.core.parts import SWITCHES
from mipsolve.core.result import Result

Change = tuple[tuple[str, Any], ...]
"""Options and their values. `without` may come more than once, each time with one part."""

# The likeliest come first, since a short budget reaches only those.
FOR_SEARCHES = (
    ("emphasis", "proof"),
    ("emphasis", "solutions"),
    ("heuristics", False),
    ("cuts", False),
    ("presolve", False),
    ("branching", "penalty"),
    ("without", "tree/strong-branching"),
    ("without", "restarts"),
    ("without", "conflicts"),
    ("without", "cuts/tree"),
    ("penalties", "none"),
    ("lp", "interior"),
    ("emphasis", "balanced"),
)
FOR_LPS = ("lp", "dual"), ("lp", "interior"), ("lp", "primal"), ("presolve", False)
COSTLY_SHARE = 0.05  # of the time: a part that takes more is tried off
MOST_COSTLY_PARTS = 4
SINGLE_PARTS = SWITCHES - {"presolve", "cuts", "heuristics", "tree", "lp", "ladder"}


def changed(options: Options, change: Change) -> Options:
    """The options with the change made."""
    parts = options.without | {value for name, value in change if name == "without"}
    changes: dict[str, Any] = dict(change) | {"without": parts}
    return replace(options, **changes)


def candidates(options: Options, results: Sequence[Result]) -> list[Change]:
    """Single changes, chosen by what the solves under the given options spent their time on."""
    searches = any(result.model and not result.model.is_continuous for result in results)
    seconds: Counter[str] = Counter()
    for result in results:
        seconds.update({name: part.seconds for name, part in result.parts.items() if name in SINGLE_PARTS})
    least = COSTLY_SHARE * sum(result.seconds["solve"] for result in results)
    costly = [("without", name) for name, spent in seconds.most_common(MOST_COSTLY_PARTS) if spent > least]
    usual = FOR_SEARCHES if searches else FOR_LPS
    singles = dict.fromkeys([*usual[:5], *costly, *usual[5:]])
    return [(single,) for single in singles if changed(options, (single,)) != options]


def combined(changes: Iterable[Change]) -> Change:
    """All the changes at once. Of two values for one option, the first stands."""
    by_option: dict[object, tuple[str, Any]] = {}
    for name, value in (single for change in changes for single in change):
        by_option.setdefault((name, value) if name == "without" else name, (name, value))
    return tuple(by_option.values())
