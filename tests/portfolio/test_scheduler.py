"""What the scheduler promises, as seen from whole searches."""

from dataclasses import replace

import numpy as np
import pytest

import mipsolve
from mipsolve.core.accounts import Terms
from mipsolve.core.problem import from_model
from mipsolve.core.run import Run
from mipsolve.core.strategy import ALL_PARTS, HASTY, NEIGHBOURHOODS
from mipsolve.cuts import manager
from mipsolve.heuristics.rounding import Rounding
from mipsolve.heuristics.task import Finding, Task
from mipsolve.portfolio import scheduler
from mipsolve.search.driver import Search
from scripts.judging import random_model
from scripts.judging.haste import in_haste
from tests.support.search_models import covering, market_split


def idler(name, reward=0.0, family=None):
    """A heuristic that spends its turn, and finds nothing."""
    members = {"name": f"heuristics/{name}", "label": name, "family": family}
    members["extra_share"] = lambda self, view: 0.0
    members["run"] = lambda self, view, work: Finding(work=work, reward=reward)
    return type(name, (Task,), members)


def shares(monkeypatch, tasks, terms, **values):
    monkeypatch.setattr(scheduler, "HEURISTICS", tasks)
    terms = ALL_PARTS | {f"heuristics/{name}": each for name, each in terms.items()}
    run = Run.of(from_model(market_split(5, 40)), mipsolve.Options(node_limit=1500, threads=1))
    with in_haste(replace(HASTY, terms=terms, **values)):
        search = Search(run)
    search.solve()
    return [search.totals.accounts[task.name].work / search.totals.budget.spent for task in tasks]


def test_each_part_gets_its_base_and_the_bonus_that_it_earns(monkeypatch):
    terms = {"poor": Terms(0.1, 0.3), "good": Terms(0.1, 0.3)}
    assert shares(monkeypatch, [idler("poor"), idler("good", 1.0)], terms) == pytest.approx([0.1, 0.4], abs=0.04)


def test_a_family_divides_one_share_by_its_members_success(monkeypatch):
    tasks = [idler("poor", 0.0, NEIGHBOURHOODS), idler("good", 1.0, NEIGHBOURHOODS)]
    terms = {"neighbourhoods": Terms(0.4), "poor": Terms(0.1, 0.2), "good": Terms(0.1, 0.2)}
    assert shares(monkeypatch, tasks, terms) == pytest.approx([0.1, 0.3], abs=0.05)


def test_shares_that_add_up_to_more_than_all_leave_the_tree_its_part(monkeypatch):
    found = shares(monkeypatch, [idler("one"), idler("two")], {"one": Terms(0.4), "two": Terms(0.9)}, ceiling=0.5)
    assert 0.45 < sum(found) < 0.6


def test_a_resumed_search_keeps_its_accounts(tmp_path):
    model, path, options = covering(120, 90), tmp_path / "search", {"threads": 1, "cuts": False}
    with in_haste():
        whole = mipsolve.solve(model, node_limit=12, **options)
        first = mipsolve.solve(model, node_limit=10, checkpoint=path, **options)
        rest = mipsolve.solve(model, node_limit=12, resume=path, **options)

    def turns(result):
        return sum(
            part.calls for name, part in result.parts.items() if name.startswith("heuristics/") and "div" not in name
        )

    assert rest.status == whole.status == "node_limit"
    assert turns(rest) <= 2 * (turns(whole) - turns(first)) + 5 < turns(first)


@pytest.mark.parametrize("emphasis", ["balanced", "solutions", "proof"])
@pytest.mark.parametrize("seed", range(5))
def test_no_strategy_changes_an_answer(seed, emphasis):
    model = random_model(seed, large=True)
    with in_haste():
        result = mipsolve.solve(model, gap=0, emphasis=emphasis)
    plain = mipsolve.solve(model, gap=0, heuristics=False)
    assert (result.status, result.objective) == (plain.status, pytest.approx(plain.objective, abs=1e-5))


@pytest.mark.parametrize("part", ["heuristics/rounding", "cuts/gomory"])
def test_a_part_that_fails_costs_only_itself(part, monkeypatch):
    model, failing = covering(60, 40), lambda *_: 1 / 0
    expected = mipsolve.solve(model)
    if part == Rounding.name:
        monkeypatch.setattr(Rounding, "run", failing)
    else:
        broken = [
            each._replace(prepare=lambda _: failing) if each.name == part else each for each in manager.SEPARATORS
        ]
        monkeypatch.setattr(manager, "SEPARATORS", broken)
    monkeypatch.setenv("MIPSOLVE_STRICT", "1")
    with pytest.raises(ZeroDivisionError):
        mipsolve.solve(model)
    monkeypatch.delenv("MIPSOLVE_STRICT")
    result = mipsolve.solve(model)
    assert (result.objective, result.parts[part].calls) == (pytest.approx(expected.objective), 1)
    assert [part in text for text in result.warnings] == [True]


def test_a_large_model_with_every_column_fixed():
    matrix = np.ones((400, 500))
    model = mipsolve.from_arrays(np.ones(500), matrix, 1, lower=1, upper=1, integer=True)
    with in_haste():
        result = mipsolve.solve(model, presolve=False)
    assert (result.objective, result.warnings) == (500, [])
