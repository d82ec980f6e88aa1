"""What the HTML pages are built from. A page is one file that asks for no other, and text never becomes markup."""

from mipsolve.report.html.blocks import amount, bars, facts, folded, section, table, verdict
from mipsolve.report.html.frame import whole_page
from mipsolve.report.html.lines import Series, line_chart
from mipsolve.report.html.markup import Markup, tag
from mipsolve.report.html.pivots import pivot_tables, with_filter

__all__ = [
    "Markup",
    "Series",
    "amount",
    "bars",
    "facts",
    "folded",
    "line_chart",
    "pivot_tables",
    "section",
    "table",
    "tag",
    "verdict",
    "whole_page",
    "with_filter",
]
