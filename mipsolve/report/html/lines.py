"""A line chart as inline SVG. Positions are shares of the width, so it fits any screen and its text keeps its size."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from mipsolve.report.html.blocks import amount
from mipsolve.report.html.markup import Markup, tag

MARGIN = 0.06  # of the span of the values, above and below them
LEAST_SPAN = 0.01  # of their size, so that a difference of next to nothing does not fill the chart
STYLES = ("first", "second", "third")


@dataclass(frozen=True)
class Series:
    """Points from left to right. A height of None breaks the line, and is marked on the axis by a cross."""

    name: str
    points: Sequence[tuple[float, float | None]]
    steps: bool = False  # each height holds until the next point
    dots: Sequence[tuple[float, float, str]] = ()  # marked points, each with the text shown on pointing at it


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    upward: bool = False

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(100 * (1 - share if self.upward else share), 2)

    def ticks(self, most: int) -> dict[float, str]:
        rough = (self.high - self.low) / most
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * multiple for multiple in (1, 2, 5, 10, 20) if unit * multiple >= rough)
        places = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return {k * step: f"{k * step:,.12g}" for k in places}


def _height_axis(values: Sequence[float]) -> _Axis:
    """It holds every value: one that was cut off would make a difference look smaller than it is."""
    low, high = min(values, default=0.0), max(values, default=0.0)
    least_span = LEAST_SPAN * max(abs(low), abs(high)) or 1.0
    margin = max(MARGIN * (high - low), (least_span - (high - low)) / 2)
    return _Axis(low - margin, high + margin, upward=True)


def _drawn(series: Series, x: _Axis, y: _Axis, style: str) -> Iterator[Markup]:
    path = []
    for _, group in itertools.groupby(series.points, key=lambda point: point[1] is None):
        if places := [(x(across), y(height)) for across, height in group if height is not None]:
            path.append("M{} {}h0".format(*places[0]))
            path += [("H{}V{}" if series.steps else "L{} {}").format(*place) for place in places[1:]]
    line = tag("path", d="".join(path), class_=f"line {style}")
    yield tag("svg", line, viewBox="0 0 100 100", preserveAspectRatio="none")
    for across, height, hint in series.dots:
        yield tag("circle", tag("title", hint), cx=f"{x(across)}%", cy=f"{y(height)}%", r=4, class_=style)
    for across, _ in (point for point in series.points if point[1] is None):
        hint = tag("title", f"none at {amount(across)}")
        yield tag("text", "\N{MULTIPLICATION SIGN}", hint, x=f"{x(across)}%", y="100%", dy=5, class_="cross")


def line_chart(
    description: str, x_label: str, series: Sequence[Series], levels: Mapping[float, str] | None = None
) -> Markup:
    """Up to three series over one axis. `levels` gives the labelled heights, in place of round numbers."""
    points = [point for each in series for point in each.points]
    left, right = (end((across for across, _ in points), default=0.0) for end in (min, max))
    x = _Axis(left, right if right - left > 1e-9 * abs(left) else left + (abs(left) or 1.0))
    y = _height_axis([*(height for _, height in points if height is not None), *(levels or ())])
    levels, shapes = levels or y.ticks(6), []
    for height, text in levels.items():
        shapes.append(tag("line", x1=0, x2="100%", y1=f"{y(height)}%", y2=f"{y(height)}%", class_="grid"))
        shapes.append(tag("text", text, x=-8, y=f"{y(height)}%", dy=4, text_anchor="end"))
    for across, text in x.ticks(5).items():
        shapes.append(tag("text", text, x=f"{x(across)}%", y="100%", dy=20, text_anchor="middle"))
    shapes.append(tag("text", x_label, x="50%", y="100%", dy=38, text_anchor="middle"))
    styled = list(zip(series, itertools.cycle(STYLES)))
    shapes += [shape for each, style in styled for shape in _drawn(each, x, y, style)]
    key = tag("figcaption", *(tag("b", each.name, class_=style) for each, style in styled))
    room = f"padding-left:{max(map(len, levels.values()), default=0) + 1}ch"
    return tag("figure", key, tag("svg", *shapes, role="img", aria_label=description), class_="chart", style=room)
