"""Each page in a real browser, at a desk's width and a phone's."""

from dataclasses import replace

import pytest

import mipsolve
from mipsolve import alternatives, explain, repair, what_if
from tests.decisions.support import roster
from tests.report.browser import DESK, PHONE, cells
from tests.support.paths import ROOT

WORKSHOP = ROOT / "docs/tutorial.lp"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(params=[DESK, PHONE])
def shown(request, open_page, tmp_path):
    def show(found):
        found.report(tmp_path / "page.html")
        return open_page(tmp_path / "page.html", request.param)

    return show


def headline(page):
    return page.locator(".verdict h2").inner_text()


def test_the_infeasible_set(shown):
    page = shown(explain(WORKSHOP))
    assert headline(page) == "Infeasible" and "All are for w1." in page.inner_text("body")
    page.get_by_label("Filter").fill("hours")
    assert [row[0] for row in cells(page.locator("table.plain").first)] == ["Name", "hours[w1]"]


def test_ranges_and_a_ray(shown):
    model = mipsolve.read(WORKSHOP)
    assert cells(shown(explain(model, relax=True)).locator("table").first)[1][:3] == ["demand[chair,w1]", "30", "12.9"]
    unbounded = mipsolve.from_arrays([-1.0], [[1.0]], [0.0], [float("inf")])
    assert headline(shown(explain(unbounded))) == "Unbounded"


def test_the_repair(shown):
    page = shown(repair(WORKSHOP, rows="hours*"))
    assert headline(page) == "1 change makes the model feasible"
    assert cells(page.locator("table").first)[1] == ["hours[w1]", "40", "43", "+3", "1"]
    assert ["desk", "20", "22", "", "42"] in cells(page.locator(".pivots table").first)
    assert "cannot help" in headline(shown(repair(WORKSHOP, rows="hours[w2]")))


def test_scenarios_and_a_sweep(shown):
    model = repair(WORKSHOP, rows="hours*").model
    page = shown(what_if(model, scenarios={MARKUP: "demand[desk,w3].rhs += 6", "shut": "hours*.rhs = 0"}))
    assert cells(page.locator("table.plain").first)[2:] == [
        [MARKUP, "2,902", "+220", "8"],
        ["shut", "infeasible", "-", "-"],
    ]
    page.locator("summary", has_text=MARKUP).click()
    assert page.get_by_text("22 \N{RIGHTWARDS ARROW} 10").is_visible()
    page = shown(what_if(model, sweep="hours[w1].rhs = 30:50:3", relax=True))
    assert page.locator("figure circle").count() == 2 and page.locator("figure .cross").count() == 1


def test_the_alternatives(shown):
    found = alternatives(replace(roster(), name=MARKUP), count=3, threads=1)
    page = shown(found)
    assert headline(page) == "3 plans within 1% of the best"
    assert cells(page.locator("table.plain").nth(1))[1] == ["Plan 1", *map(str, found.distances[0])]
