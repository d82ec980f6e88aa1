"""The frame of a page: its title, its style and its script."""

import base64
import hashlib
from importlib import resources
from pathlib import Path

from mipsolve import __version__
from mipsolve.report.html.markup import Markup, tag


def _asset(name: str) -> Markup:
    return Markup(resources.files("mipsolve.report.html").joinpath(name).read_text(encoding="utf-8"))


def whole_page(source: str, subject: str, *content: Markup) -> str:
    """A page about the model in the file `source`. `subject` stands under the title, as in "repair"."""
    title, script = "Standard input" if source == "-" else Path(source).name, _asset("page.js")
    # The browser is told to fetch nothing, and to run this one script only.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("title", f"{title}: mipsolve report"),
        tag("style", _asset("page.css")),
    )
    header = tag("header", tag("h1", title), tag("p", f"mipsolve {__version__}, {subject}"))
    scripts = [tag("script", script)] * any(' class="filter"' in part or ' class="pivots"' in part for part in content)
    return f"<!doctype html>\n{tag('html', head, tag('body', header, *content, *scripts), lang='en')}\n"
