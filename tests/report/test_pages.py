"""The pages of a solve and of the penalties, in a real browser, and the penalties in brief."""

import pytest

import mipsolve
from mipsolve.generators import capacitated_plant_location
from mipsolve.report.history import History
from mipsolve.report.page import render_page
from mipsolve.report.penalties_page import render_penalties
from tests.report.browser import DESK, PHONE, cells
from tests.report.test_tables import PLAN
from tests.support.paths import DATA


@pytest.fixture
def page_of(open_page, tmp_path):
    def shown(text, width=DESK):
        (tmp_path / "plan.lp").write_text(text)
        history = History()
        result = mipsolve.solve(tmp_path / "plan.lp", listener=history)
        (tmp_path / "plan.html").write_text(render_page(result, history, "plan.lp"), encoding="utf-8")
        return open_page(tmp_path / "plan.html", width)

    return shown


def table_under(page, title):
    return cells(page.locator("section", has=page.get_by_role("heading", name=title)).locator("table").first)


@pytest.mark.parametrize("width", [DESK, PHONE])
def test_the_answer_comes_first(page_of, width):
    page = page_of(PLAN.replace(">= 8", ">= 6.5"), width)
    assert page.locator("h2").all_inner_texts() == [
        "An optimal plan",
        "Cost by family",
        "The plan",
        "The rows that bind",
        "The costliest decisions",
        "How the solve went",
    ]
    costs = [line[:2] for line in table_under(page, "Cost by family")[1:]]
    assert costs == [["make", "11"], ["open", "10"], ["(constant)", "5"], ["spare", "1"], ["Total", "27"]]
    assert table_under(page, "The plan")[1] == ["a", "5.5", "5.5"]
    assert table_under(page, "The costliest decisions")[1] == ["open[a]", "1", "= 0", "5.5", "32.5"]
    page.locator("input").nth(1).fill("need")
    assert cells(page.locator("details:visible", has_text="Limit").locator("table"))[1:] == [["need", "≥ 6.5", "2"]]


def test_several_objectives_are_shown(page_of):
    page = page_of((DATA / "extended" / "lp-several-objectives.lp").read_text())
    assert page.locator(".figures div").all_text_contents()[:2] == ["spend33", "unmet3"]


def test_an_infeasible_model_points_onward(page_of):
    verdict = page_of(PLAN.replace(">= 8", ">= 80")).inner_text(".verdict")
    assert all(words in verdict for words in ("No plan", "infeasible", "explain", "repair"))


@pytest.mark.parametrize("width", [DESK, PHONE])
def test_the_page_of_the_penalties(open_page, tmp_path, width):
    (tmp_path / "plan.lp").write_text(PLAN.replace(">= 8", ">= 6.5"))
    table = mipsolve.penalties(tmp_path / "plan.lp", solve=True)
    (tmp_path / "plan.html").write_text(render_penalties(table, None, "plan.lp"), encoding="utf-8")
    page = open_page(tmp_path / "plan.html", width)
    assert table_under(page, "True costs")[1][:4] == ["open[a]", "= 0", "5.5", "32.5"]
    assert table_under(page, "By family")[1][:2] == ["open", "2"]


def test_a_long_table_is_printed_in_brief(cli, tmp_path):
    model = capacitated_plant_location(plants=20, customers=6, capacity_ratio=2.0)
    opened = [name for name, binary in zip(model.column_names, model.binary, strict=True) if binary]
    mipsolve.write(model, tmp_path / "plants.lp")
    lines = cli("penalties", "plants.lp", "--tightened").stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert lines[4].split()[1] == "20" and "... and 8 more; --all prints every column" in lines
    bounds = [float(line.split()[-1]) for line in lines if line.split()[:1] in ([name] for name in opened)]
    assert len(bounds) == 12 and bounds == sorted(bounds, reverse=True)
    everything = cli("penalties", "plants.lp", "--all").stdout
    assert all(f"{name} " in everything for name in opened)
