"""The top of the search tree, as inline SVG. Depth runs to the right, so a long dive stays legible."""

from collections import defaultdict

from mipsolve.events import NodeVisited
from mipsolve.report.charts import WIDTH, label, picture
from mipsolve.report.markup import Markup, shortened, tag
from mipsolve.report.text import number

ROW = 22
MOST_INDENT = 22
TREE_WIDTH = 260
BOUND_X = 560
OUTCOME_X = 580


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


def _outcome(node: NodeVisited) -> str:
    return f"split on {shortened(node.variable, 18)} = {number(node.value, 5)}" if node.variable else node.outcome


def tree_picture(nodes: dict[int, NodeVisited]) -> Markup:
    order = _in_preorder(nodes)
    indent = min(MOST_INDENT, TREE_WIDTH / max(1, *(level for _, level in order)))
    shapes = [
        label("node and decision", 0, 14, "start", "faint"),
        label("bound", BOUND_X, 14, "end", "faint"),
        label("outcome", OUTCOME_X, 14, "start", "faint"),
    ]
    edges, places = [], dict[int, tuple[float, float]]()
    for row, (node, level) in enumerate(order, 1):
        x, y = places[node.number] = 6 + level * indent, row * ROW + 10
        if level:
            parent_x, parent_y = places[node.parent]
            edges.append(f"M{parent_x:.1f} {parent_y}V{y}H{x:.1f}")
        style = "first" if node.variable else "second" if "solution" in node.outcome else "faint"
        down, up = (number(cost, 5) for cost in node.penalties)
        details = f"; {node.variable} has penalties {down} down and {up} up" if node.variable else ""
        shapes.append(
            tag(
                "g",
                tag("title", f"{node.decision or 'root'}: {node.outcome}{details}"),
                tag("circle", cx=x, cy=y, r=4, class_=style),
                label(f"{node.number}: {shortened(node.decision, 26) or 'root'}", x + 10, y + 4, "start"),
                label(number(node.bound, 8), BOUND_X, y + 4, "end"),
                label(shortened(_outcome(node), 42), OUTCOME_X, y + 4, "start", "faint"),
            )
        )
    branches = tag("path", d="".join(edges), class_="edge")
    return picture("The first nodes of the search tree", WIDTH, (len(order) + 1) * ROW, branches, *shapes)
