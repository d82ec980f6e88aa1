"""Build HTML and SVG so that text can never become markup."""

import html
from collections.abc import Iterable, Sequence

from mipsolve.report.text import visible


class Markup(str):
    """Finished markup. Every other string is text, and is escaped."""


def tag(name: str, /, *children: str, **attributes: str | float) -> Markup:
    """An element. `class_` is written as `class`, and `text_anchor` as `text-anchor`."""
    settings = "".join(
        f' {key.strip("_").replace("_", "-")}="{html.escape(value) if isinstance(value, str) else round(value, 1)}"'
        for key, value in attributes.items()
    )
    content = "".join(child if isinstance(child, Markup) else html.escape(visible(child)) for child in children)
    return Markup(f"<{name}{settings}>{content}</{name}>")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="scroll")


def shortened(text: str, length: int) -> str:
    """Keep both ends, since long names often differ only in their last index."""
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-(length - length // 2 - 1) :]}"
