"""The page of `--report`: the answer first, and below it how the solve went."""

import math
from collections import defaultdict

from mipsolve.core.result import Result, relative_gap
from mipsolve.events import NodeVisited, Progress
from mipsolve.report import html
from mipsolve.report.answer import Section, answer
from mipsolve.report.history import History
from mipsolve.report.html import Markup, Series, tag
from mipsolve.report.penalties import root_cells
from mipsolve.report.summary import model_kinds, model_size, result_facts
from mipsolve.report.text import counted, number, percent

MOST_PARTS = 15
LEAST_GAP_EXPONENT = -5
DEEPEST_INDENT = 12


def _facts(result: Result, history: History) -> Markup:
    facts = result_facts(result)
    if model := result.model or history.model:
        goal = "maximise" if model.maximize else "minimise"
        facts |= {"Model": f"{goal} {model.objective_name}; {model_size(model)}", "Columns": model_kinds(model)}
    return html.facts(facts)


def _gap_chart(gaps: list[tuple[float, float]]) -> Markup:
    """The scale is logarithmic, and the same for every run."""
    floor = 10.0**LEAST_GAP_EXPONENT
    levels = {float(power): f"{10.0 ** (power + 2):g}%" for power in range(LEAST_GAP_EXPONENT, 1)}
    levels[LEAST_GAP_EXPONENT] = f"≤ {100 * floor:g}%"
    series = Series("gap", [(seconds, math.log10(max(gap, floor))) for seconds, gap in gaps], steps=True)
    return html.line_chart("Gap over time", "seconds", [series], levels)


def _progress(result: Result, history: History) -> Section:
    points = sorted([*history.samples, *(point for point, _ in history.solutions)], key=lambda point: point.seconds)
    if not points:
        return
    ended = max(points[-1].seconds, result.seconds.get("solve", 0.0))
    points.append(Progress(0, 0, result.objective, result.bound, 0, ended))
    dots = [
        (point.seconds, point.objective, f"{number(point.objective)} found by {source} after {point.seconds:.2f} s")
        for point, source in history.solutions
        if point.objective is not None
    ]
    bounds = Series("bound", [(each.seconds, each.bound) for each in points if each.bound is not None], steps=True)
    best = [(each.seconds, each.objective) for each in points if each.objective is not None]
    if series := [each for each in (bounds, Series("best solution", best, steps=True, dots=dots)) if each.points]:
        yield tag("h3", "Best solution and bound")
        yield tag("p", "The optimum lies between them. Each dot is a new solution." if best else "None was found.")
        yield html.line_chart("Best solution and bound over time", "seconds", series)
    gaps = [(each.seconds, gap) for each in points if (gap := relative_gap(each.objective, each.bound)) is not None]
    if any(gap for _, gap in gaps):
        yield tag("h3", "Gap")
        yield tag("p", f"Their difference over the larger of their sizes, which ends at {percent(result.gap)}.")
        yield _gap_chart(gaps)


def _time(result: Result) -> Section:
    parts = sorted(((name, part.seconds) for name, part in result.parts.items()), key=lambda pair: -pair[1])
    spent = [("whole solve", result.seconds.get("solve", 0.0)), *parts[:MOST_PARTS]]
    yield tag("h3", "Where the time went")
    yield tag("p", "The whole solve, then its costliest parts. A part's time includes the parts it calls.")
    yield html.bars(("Part", "Seconds"), {name: round(seconds, 3) for name, seconds in spent})


def _root_penalties(history: History) -> Section:
    if history.penalties:
        lead = tag("p", "The heaviest columns of the relaxation as read, before presolve and cuts.")
        yield html.folded("First penalties", lead, html.table(*root_cells(history.penalties)))


def _in_preorder(nodes: dict[int, NodeVisited]) -> list[tuple[NodeVisited, int]]:
    """Each node with its level. One whose parent was not recorded counts as a root."""
    children = defaultdict(list)
    for node in reversed(nodes.values()):
        children[node.parent if node.parent in nodes and node.parent != node.number else None].append(node)
    order, pending = [], [(node, 0) for node in children[None]]
    while pending:
        node, level = pending.pop()
        order.append((node, level))
        pending += [(child, level + 1) for child in children[node.number]]
    return order


def _tree(history: History) -> Section:
    def cells(node: NodeVisited, level: int) -> list[str | float | None]:
        indent = "·\N{NO-BREAK SPACE}" * min(level, DEEPEST_INDENT)
        down, up = (number(cost, 5) for cost in node.penalties)
        split = f"split on {node.variable} = {number(node.value, 5)}; penalties {down} down, {up} up"
        outcome = split if node.variable else node.outcome
        return [indent + (node.decision or "root"), node.number, level, node.bound, outcome]

    if history.nodes:
        lines = (cells(*pair) for pair in _in_preorder(history.nodes))
        title = f"Top of the search tree: the first {counted(len(history.nodes), 'node')}"
        yield html.folded(title, html.table(["Decision", "Node", "Depth", "Bound", "Outcome"], lines, prose=[4]))


def render_page(result: Result, history: History, source: str) -> str:
    """`source` is the model's file, or empty if it has none."""
    story = (*_progress(result, history), *_time(result), *_root_penalties(history), *_tree(history))
    course = html.section("How the solve went", "", _facts(result, history), *story)
    title = source or (result.model.name if result.model else "") or "Model"
    return html.whole_page(title, f"method {result.method}", *answer(result), course)
