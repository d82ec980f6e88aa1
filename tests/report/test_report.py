import io
import json
import math
import re
from html.parser import HTMLParser

import numpy as np
import pytest

import mipsolve
from mipsolve import events
from mipsolve.core.result import Part, Quality, Result, Status
from mipsolve.report import open_log
from mipsolve.report.history import MOST_SAMPLES, History
from mipsolve.report.json import result_record, to_json
from mipsolve.report.notices import CompileLine
from mipsolve.report.page import render_page

NAME = '"><script>alert(1)</script>'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text.append(data)


def test_the_page_stands_alone_and_keeps_names_as_text():
    history = History()
    model = mipsolve.from_arrays([1], [[1]], 3, integer=True, column_names=[NAME], row_names=[NAME])
    history(events.NewSolution(3.0, None, NAME, events.Progress(1, 1, 3.0, 1.0, 2, 0.1)))
    history(events.NodeVisited(1, 0, 0, "", 1.0, "branched", NAME, 0.5, (1.0, math.inf), "down"))
    history(events.NodeVisited(2, 1, 1, f"{NAME} <= 0", None, "infeasible"))
    result = Result(Status.OPTIMAL, "branch", 3.0, 3.0, seconds={"solve": 0.2}, warnings=[NAME])
    result.model, result.x = model, np.array([3.0])
    result.parts[NAME] = Part(1, 0.1, 1)
    page = Page(render_page(result, history, "<b>.lp"))
    assert page.tags.count("figure") == 2 and page.tags.count("script") == 2  # the plan's data, and our own
    assert not {"src", "href"} & page.attributes
    assert {NAME, "<b>.lp"} <= set(page.text)


def test_a_page_needs_no_model_and_no_solution():
    page = render_page(Result(Status.INTERRUPTED, "branch"), History(), "-")
    assert "No plan was found" in page and "Status: interrupted" in page


def test_history_stays_small_and_spans_the_run():
    history = History()
    for step in range(50_000):
        history(events.Progress(step, 0, None, 0.0, step, step / 10))
    assert MOST_SAMPLES / 3 < len(history.samples) <= MOST_SAMPLES
    assert history.samples[0].seconds == 0 and history.samples[-1].seconds > 4950


def test_progress_rows_fit_80_columns():
    stream = io.StringIO()
    extreme = events.Progress(10**11, 10**9, -1.23456789012e-107, 98765432109876543.2, 10**12, 86400.0)
    open_log("progress", stream)(events.NewSolution(0.0, None, "heuristics/large-neighbourhood", extreme))
    heading, row = stream.getvalue().strip("\n").splitlines()
    assert row.index("neighbour") == heading.index("Found by") and len(row) <= 80


def test_the_compile_notice_is_one_line(capsys):
    line = CompileLine()
    for done in 0, 0, 3, 5, 10, 10:
        line.show(done, 10)
    assert capsys.readouterr().err == "Compiling the solver (this happens once): 25% 50% 75% 100%\n"


def test_json_is_strict():
    record = json.loads(to_json(result_record(Result(Status.TIME_LIMIT, "branch", bound=-math.inf))))
    assert (record["status"], record["bound"], record["gap"]) == ("time_limit", None, None)


def dot_heights(objectives, bound):
    history = History()
    for second, objective in objectives:
        history(events.NewSolution(objective, None, "tree", events.Progress(1, 1, objective, bound, 1, second)))
    result = Result(Status.TIME_LIMIT, "branch", objectives[-1][1], bound, seconds={"solve": 99.0})
    page = render_page(result, history, "m.lp")
    dots = re.findall(r'<circle cx="([\d.]+)%" cy="([\d.]+)%" r="4"', page)
    return [float(y) for _, y in sorted(dots, key=lambda dot: float(dot[0]))]


def test_the_chart_draws_every_solution_to_scale():
    heights = dot_heights(list(enumerate([9000.0, 5000.0, *range(1010, 1000, -1)])), 1000.0)
    assert (heights[1] - heights[0]) / (heights[-1] - heights[0]) == pytest.approx(0.5, abs=0.01)
    close = dot_heights([(0, 1000.02), (1, 1000.01)], 1000.0)
    assert close[1] - close[0] < 1


def test_the_chart_keeps_its_order_when_the_clock_steps_back():
    heights = dot_heights([(2.0, 40.0), (3.0, 30.0), (0.5, 20.0), (1.0, 10.0)], 0.0)
    assert heights == sorted(heights)


def test_the_errors_and_remedies_are_shown():
    result = Result(Status.OPTIMAL, "branch", 1.0, 1.0, quality=Quality(2e-9, None, 0.0, ["refinement"]))
    stream = io.StringIO()
    open_log("progress", stream).finish(result)
    assert "Max. error  primal 2e-09, integrality 0\nRemedies    refinement\n" in stream.getvalue()
    assert result_record(result)["quality"] == {
        "primal": 2e-9,
        "dual": None,
        "integrality": 0,
        "ladder": ["refinement"],
    }
