"""Build HTML and SVG so that text can never become markup."""

import html

from mipsolve.report.text import visible


class Markup(str):
    """Finished markup. Every other string is text, and is escaped."""


def tag(name: str, /, *children: str, **attributes: str | float) -> Markup:
    """An element. `class_` is written as `class`, and `text_anchor` as `text-anchor`."""
    settings = "".join(
        f' {key.strip("_").replace("_", "-")}="{html.escape(visible(str(value)))}"' for key, value in attributes.items()
    )
    content = "".join(child if isinstance(child, Markup) else html.escape(visible(child)) for child in children)
    return Markup(f"<{name}{settings}>" + ("" if name in ("input", "meta") else f"{content}</{name}>"))
