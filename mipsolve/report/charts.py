"""The charts of the HTML page, as inline SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mipsolve.events import Progress
from mipsolve.report.history import PenaltyRow
from mipsolve.report.markup import Markup, shortened, tag
from mipsolve.report.text import number

WIDTH = 860
HEIGHT = 300
BAR_ROW = 24
OUTLIER_SPANS = 5  # a value this many times the usual span away would flatten the rest of the curve


@dataclass(frozen=True)
class Axis:
    """Maps values from `low` to `high` onto pixels from `start` to `end`, and holds the others at the edge."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return self.start + min(1.0, max(0.0, share)) * (self.end - self.start)

    def ticks(self) -> list[float]:
        rough = (self.high - self.low) / 6
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * multiple for multiple in (1, 2, 5, 10) if unit * multiple >= rough)
        return [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def picture(description: str, width: float, height: float, *shapes: Markup) -> Markup:
    box = f"0 0 {width} {height}"
    drawing = tag("svg", *shapes, viewBox=box, width=width, height=height, role="img", aria_label=description)
    return tag("div", drawing, class_="scroll")


def label(text: str, x: float, y: float, anchor: str, style: str = "") -> Markup:
    return tag("text", text, x=x, y=y, text_anchor=anchor, class_=style)


def _value_axis(points: Sequence[Progress]) -> Axis:
    values = sorted({value for point in points for value in (point.objective, point.bound) if value is not None})
    lower, upper = values[len(values) // 4], values[3 * len(values) // 4]
    final = [value for value in (points[-1].objective, points[-1].bound) if value is not None]
    lower, upper = min([lower, *final]), max([upper, *final])
    reach = OUTLIER_SPANS * (upper - lower) or math.inf
    low, high = max(values[0], lower - reach), min(values[-1], upper + reach)
    margin = 0.08 * (high - low) if high - low > 1e-7 * max(1.0, abs(high)) else 0.01 * max(1.0, abs(high))
    return Axis(low - margin, high + margin, HEIGHT - 40, 10)


def _steps(series: list[tuple[float, float]], x: Axis, y: Axis, style: str) -> Markup:
    moves = [f"H{x(seconds):.1f}V{y(value):.1f}" for seconds, value in series[1:]]
    path = tag("path", d=f"M{x(series[0][0]):.1f} {y(series[0][1]):.1f}{''.join(moves)}", class_=f"line {style}")
    return tag("g", path, tag("circle", cx=x(series[-1][0]), cy=y(series[-1][1]), r=3, class_=style))


def progress_chart(points: Sequence[Progress], solutions: Sequence[tuple[Progress, str]]) -> Markup:
    """The best solution and the bound against time. `points` are in order, and at least one holds a value."""
    x, y = Axis(0.0, max(points[-1].seconds, 1e-3), 90, WIDTH - 20), _value_axis(points)
    shapes = [label("seconds", (x.start + x.end) / 2, HEIGHT - 4, "middle", "faint")]
    shapes += [label(number(tick, 6), x(tick), y.start + 18, "middle", "faint") for tick in x.ticks()]
    for tick in y.ticks():
        shapes.append(tag("path", d=f"M{x.start} {y(tick):.1f}H{x.end}", class_="grid"))
        shapes.append(label(number(tick, 9), x.start - 8, y(tick) + 4, "end", "faint"))
    if bounds := [(point.seconds, point.bound) for point in points if point.bound is not None]:
        shapes.append(_steps(bounds, x, y, "first"))
    if objectives := [(point.seconds, point.objective) for point in points if point.objective is not None]:
        shapes.append(_steps(objectives, x, y, "second"))
    for point, source in solutions:
        hint = tag("title", f"{number(point.objective)} found by {source} after {point.seconds:.2f} s")
        shapes.append(tag("circle", hint, cx=x(point.seconds), cy=y(point.objective or 0.0), r=4, class_="second"))
    return picture("Best solution and bound over time", WIDTH, HEIGHT, *shapes)


def penalty_chart(rows: Sequence[PenaltyRow]) -> Markup:
    """Each column's down penalty as a bar to the left, and its up penalty as a bar to the right."""
    middle, reach = 550, 225
    longest = max((cost for row in rows for cost in (row.down, row.up) if 0 < cost < math.inf), default=1.0)
    length = Axis(0.0, longest, 0, reach)
    shapes = [label("down", middle - 8, 14, "end", "faint"), label("up", middle + 8, 14, "start", "faint")]
    for place, row in enumerate(rows, 1):
        top = place * BAR_ROW
        name = label(f"{shortened(row.name, 22)} = {number(row.value, 5)}", 0, top + 14, "start")
        shapes.append(tag("g", tag("title", row.name), name))
        for cost, side, style in (row.down, -1, "first"), (row.up, 1, "second"):
            size, closed = length(cost), math.isinf(cost)
            left = min(middle, middle + side * size)
            shapes.append(tag("rect", x=left, y=top, width=size, height=18, class_=style + closed * " closed"))
            text = "infeasible" if closed else number(cost, 5)
            shapes.append(label(text, middle + side * (size + 6), top + 14, "start" if side > 0 else "end", "faint"))
    height = (len(rows) + 1) * BAR_ROW
    shapes.append(tag("path", d=f"M{middle} 0V{height}", class_="grid"))
    return picture("Down and up penalties of the integer columns", WIDTH, height, *shapes)


def time_chart(seconds: Sequence[tuple[str, float]]) -> Markup:
    length = Axis(0.0, max(1e-9, *(spent for _, spent in seconds)), 0, WIDTH - 320)
    shapes = []
    for place, (name, spent) in enumerate(seconds):
        top = place * BAR_ROW
        shapes.append(label(shortened(name, 30), 0, top + 14, "start"))
        shapes.append(tag("rect", x=230, y=top, width=length(spent), height=18, class_="first"))
        shapes.append(label(f"{spent:.3f} s", 236 + length(spent), top + 14, "start", "faint"))
    return picture("Seconds spent in each part", WIDTH, len(seconds) * BAR_ROW, *shapes)
