"""The parts of a page, in a real browser."""

import itertools

import pytest

from mipsolve.core.families import families
from mipsolve.report import html
from tests.report.browser import DESK, PHONE, cells

ODD_NAME = '</script><img src="x">&amp;'


@pytest.fixture
def show(open_page, tmp_path):
    def shown(*content, width=DESK):
        path = tmp_path / "page.html"
        path.write_text(html.whole_page("plan.lp", "test", *content), encoding="utf-8")
        return open_page(path, width)

    return shown


def pivots(values):
    nonzero = {place: value for place, value in enumerate(values.values()) if value}
    return html.pivot_tables(families(list(values)), nonzero)


def test_a_pivot_table_turns_and_filters(show):
    values = {"make[a,w10]": 1500.5, "make[a,w1]": 2, "make[b,w1]": 3, "make[c,w1]": 0, "spare": 4}
    page = show(html.with_filter(pivots(values), html.table(["Row", "Dual"], [("use[a]", 1.0), ("use[b]", None)])))
    make, alone, plain = page.locator("table").all()
    assert cells(make) == [
        ["", "w1", "w10", "Total"],
        ["a", "2", "1,500.5", "1,502.5"],
        ["b", "3", "", "3"],
        ["Total", "5", "1,500.5", "1,505.5"],
    ]
    assert cells(alone) == [["", "Value"], ["spare", "4"]]
    page.select_option("[name=across]", "0")
    assert cells(make)[:2] == [["", "a", "b", "Total"], ["w1", "2", "3", "5"]]
    page.fill("input", "make[A,w1]")
    assert cells(make) == [["", "a", "Total"], ["w1", "2", "2"]]
    page.fill("input", "use b")
    assert "Nothing matches" in page.inner_text(".pivots")
    assert cells(page.locator(".plain")) == [["Row", "Dual"], ["use[b]", "-"]]
    page.fill("input", "")
    assert len(cells(plain)) == 3


def test_an_assignment_shows_its_last_index_in_the_cells(show):
    taken = {("ann", "Mon", "late"), ("bo", "Mon", "early"), ("bo", "Tue", "late")}
    every = itertools.product(["ann", "bo"], ["Mon", "Tue"], ["early", "late"])
    page = show(pivots({f"work[{','.join(index)}]": float(index in taken) for index in every}))
    assert cells(page.locator("table"))[1:3] == [["ann", "late", "", "1"], ["bo", "early", "late", "2"]]


def test_a_large_plan_draws_little_and_loses_nothing(show):
    page = show(html.with_filter(pivots({f"x[r{k // 50},c{k % 50}]": k + 1.0 for k in range(100_000)})))
    assert page.locator("td").count() < 3000
    page.click("button")
    assert page.locator("tbody tr").count() == 160
    page.fill("input", "r1999 c49")
    assert cells(page.locator("table"))[1] == ["r1999", "100,000", "100,000"]


def test_names_stay_text_and_fit_a_phone(show):
    name = ODD_NAME * 5
    page = show(
        html.verdict(name, name, "bad", {name: name}, [name]),
        html.section(name, name, html.facts({name: name}), html.folded(name, html.table([name], [[name]]))),
        html.bars((name, "Cost"), {name: -1.0}, "Total"),
        html.line_chart(name, "x", [html.Series(ODD_NAME, [(0, 1e9), (1, None), (2, 3e9)], dots=[(0, 1e9, name)])]),
        pivots({f"{name}[{name},1]": name}),
        width=PHONE,
    )
    assert page.locator("img").count() == 0
    assert cells(page.locator(".pivot"))[1] == [name, name]


@pytest.mark.parametrize("points", [[], [(5, 0.0)], [(1, None)], [(1e15, 1e-12), (1e15, 2e-12)]])
def test_a_chart_of_next_to_nothing(points):
    assert "nan" not in html.line_chart("cost", "x", [html.Series("cost", points)])
