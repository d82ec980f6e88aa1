"""The plain parts of a page: the verdict, sections, facts, tables and bars."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from mipsolve.report.html.markup import Markup, tag
from mipsolve.report.text import SHOWN_AS_ZERO

MOST_ROWS = 2000  # of a plain table; pivot tables have no limit
MOST_BARS = 15

Cell = str | float | None


def amount(value: float | None, signed: bool = False) -> str:
    """A number for a reader, with its thousands grouped: up to two decimals, or six digits if that is more."""
    if value is None or not math.isfinite(value):
        return "-" if value is None else "-∞" if value < 0 else "∞"
    if abs(value) <= SHOWN_AS_ZERO:
        return "0"
    sign = "+" * signed
    return f"{value:{sign},.2f}".removesuffix(".00") if 1e4 <= abs(value) < 1e15 else f"{value:{sign},.6g}"


def verdict(
    headline: str,
    detail: str = "",
    tone: Literal["good", "open", "bad"] = "good",
    figures: Mapping[str, Cell] | None = None,
    warnings: Iterable[str] = (),
) -> Markup:
    """The answer, for the top of a page. Its `tone` is "good" if proved, "open" if not, and "bad" if there is none."""
    parts = [tag("h2", headline), *([tag("p", detail)] if detail else [])]
    if figures:
        pairs = (tag("div", tag("dt", name), tag("dd", _text(value))) for name, value in figures.items())
        parts.append(tag("dl", *pairs, class_="figures"))
    parts += [tag("p", tag("b", "Warning: "), text, class_="warning") for text in warnings]
    return tag("section", *parts, class_=f"verdict {tone}")


def section(title: str, lead: str, *content: Markup) -> Markup:
    """A titled part of a page. `lead` says how to read it, and may be empty."""
    return tag("section", tag("h2", title), *([tag("p", lead)] if lead else []), *content)


def folded(title: str, *content: Markup, unfolded: bool = False) -> Markup:
    """A part that opens at a click on its title."""
    return tag("details", tag("summary", title), *content, **({"open": ""} if unfolded else {}))


def facts(pairs: Mapping[str, Cell]) -> Markup:
    """Names with their values, one to a line."""
    cells = (cell for name, value in pairs.items() for cell in (tag("dt", name), tag("dd", _text(value))))
    return tag("dl", *cells, class_="facts")


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else amount(cell)


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]], prose: Sequence[int] = ()) -> Markup:
    """A name, then figures. The columns at the places `prose` hold words. Rows past MOST_ROWS are only counted."""

    def line(kind: str, cells: Sequence[Cell]) -> Markup:
        name, *texts = map(_text, cells)
        rest = (tag(kind, text, class_="prose") if k in prose else tag(kind, text) for k, text in enumerate(texts, 1))
        return tag("tr", tag(kind, tag("span", name, class_="name")), *rest)

    rows = iter(rows)
    body = tag("tbody", *(line("td", row) for row in itertools.islice(rows, MOST_ROWS)))
    shown = tag("div", tag("table", tag("thead", line("th", headings)), body, class_="plain"), class_="scroll")
    more = sum(1 for _ in rows)
    return (
        tag("div", shown, tag("p", f"The first {MOST_ROWS:,} of {MOST_ROWS + more:,} are listed.")) if more else shown
    )


def _bar(share: float, style: str) -> Markup:
    """A bar that fills this share of its cell."""
    return tag("span", class_=f"bar {style}", style=f"width:{100 * min(1.0, abs(share)):.1f}%")


def bars(headings: tuple[str, str], amounts: Mapping[str, float], total: str = "", signed: bool = False) -> Markup:
    """Amounts as bars, the largest first, with the smallest gathered. `total` names a last line with their sum."""
    ranked = sorted(amounts.items(), key=lambda pair: -abs(pair[1]))
    if len(ranked) > MOST_BARS + 1:
        ranked[MOST_BARS:] = [(f"{len(ranked) - MOST_BARS:,} others", sum(value for _, value in ranked[MOST_BARS:]))]
    longest = max((abs(value) for _, value in ranked), default=0.0) or 1.0

    def line(name: str, value: float, *drawn: Markup) -> Markup:
        return tag("tr", tag("td", name), tag("td", amount(value, signed)), tag("td", *drawn))

    lines = [line(name, value, _bar(value / longest, "second" if value < 0 else "first")) for name, value in ranked]
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in (*headings, ""))))
    foot = [tag("tfoot", line(total, sum(amounts.values())))] if total else []
    return tag("table", head, tag("tbody", *lines), *foot, class_="bars")
