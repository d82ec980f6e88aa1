"""The manual's Python examples run, and the three longer ones are right by HiGHS."""

import itertools
import re

import numpy as np
import pytest
from scipy import optimize

from tests.support.paths import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # PuLP 3.3 warns of changes to come


def examples():
    """Each block of Python, by its page and the heading above it."""
    for page in "python", "modelling", "modelling-libraries":
        for section in re.split(r"^#+ ", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8"), flags=re.MULTILINE):
            if code := re.findall(r"^```python\n(.*?)^```", section, re.MULTILINE | re.DOTALL):
                yield section.partition("\n")[0], "\n".join(code)


EXAMPLES = dict(examples())


def run(heading):
    names = {}
    exec(compile(EXAMPLES[heading], heading, "exec"), names)
    return names


@pytest.mark.parametrize("heading", EXAMPLES)
def test_the_example_runs(heading, monkeypatch, capsys):
    for library in {"linopy", "optlang"} & set(heading.split()):
        pytest.importorskip(library)
    monkeypatch.chdir(ROOT)
    run(heading)
    printed = capsys.readouterr().out
    assert printed and "None" not in printed


def test_column_generation_matches_the_lp_over_all_patterns():
    found = run("Cutting stock by column generation")
    widths, orders = (np.array(list(found[name].values())) for name in ("WIDTHS", "ORDERS"))
    patterns = np.array(
        [counts for counts in itertools.product(range(8), repeat=4) if widths @ counts <= found["ROLL"]]
    )
    whole = optimize.linprog(np.ones(len(patterns)), -patterns.T, -orders)
    assert found["relaxed"].objective == pytest.approx(whole.fun)
    assert found["plan"].objective == np.ceil(whole.fun)
    assert found["master"].model.columns < len(patterns) / 3


def test_each_week_of_the_rolling_plan_is_optimal_for_its_window():
    found = run("A rolling plan")
    demand, price, stock = np.array(found["DEMAND"]), np.array(found["PRICE"]), 0
    for week, made in enumerate(found["made"]):
        window = slice(week, week + found["AHEAD"])
        sums = np.tri(len(demand[window]))  # turns production into the stock that it adds, week by week
        lp = price[window] + found["HOLDING"] * sums.sum(axis=0), -sums, stock - sums @ demand[window]
        later = [(0, found["CAPACITY"])] * (len(sums) - 1)
        best = optimize.linprog(*lp, bounds=(0, found["CAPACITY"])).fun
        assert optimize.linprog(*lp, bounds=[(made, made), *later]).fun == pytest.approx(best)
        stock += made - demand[week]


def test_the_tour_is_one_loop_and_as_short_as_highs_finds():
    found = run("A travelling salesman")
    model = found["solver"].model
    assert list(found["subtours"](found["tour"].values)) == []
    constraints = [optimize.LinearConstraint(model.matrix, 2, 2)]
    while True:
        judged = optimize.milp(model.cost, integrality=1, bounds=(0, 1), constraints=constraints)
        if not (rows := list(found["subtours"](dict(zip(model.column_names, judged.x.round(), strict=True))))):
            break
        constraints += [([name in row.terms for name in model.column_names], 0, row.upper) for row in rows]
    assert len(constraints) > 1 and found["tour"].objective == pytest.approx(judged.fun, rel=1e-4)
