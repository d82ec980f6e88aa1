"""Open nodes that are packed away come back whole, from memory, from a file and from a checkpoint."""

import tempfile

import numpy as np
import pytest

import mipsolve
from mipsolve.formats.checkpoint import read_checkpoint, stored_fingerprint
from mipsolve.tree import shelves
from scripts.judging import judge
from scripts.judging.haste import in_haste
from tests.search.test_long_searches import charged_transport
from tests.support.search_models import market_split

OPTIONS = {"gap": 0, "heuristics": False, "branching": "penalty", "threads": 1}
ROOMY = 100_000  # megabytes


@pytest.fixture(autouse=True)
def haste():
    with in_haste():
        yield


@pytest.fixture(scope="module")
def model():
    return market_split(3, 18)


@pytest.mark.parametrize("options", [{}, {"memory_limit": ROOMY}, {"threads": 3}])
def test_the_optimum_is_that_of_a_search_without_shelves(model, options):
    plain = mipsolve.solve(model, without=["tree/shelves"], **OPTIONS)
    watched = {} if "threads" in options else {"debug_solution": plain.values}
    result = mipsolve.solve(model, **OPTIONS | options | watched)
    assert (result.objective, result.warnings) == (pytest.approx(plain.objective), [])
    assert result.parts["tree/shelves"].gains > 0 and "tree/shelves" not in plain.parts


def test_a_piece_comes_back_as_it_was(model, monkeypatch):
    store, checked = shelves.Shelves._store, []

    def checking(self, piece, worker):
        before = {name: array.copy() for name, array in piece.to_arrays().items()}
        store(self, piece, worker)
        after = self.load(self.shelves[-1]).to_arrays()
        checked.append((len(before["basis"]), isinstance(self.shelves[-1].place, int)))
        assert all(np.array_equal(before[name], after[name]) for name in before)

    monkeypatch.setattr(shelves.Shelves, "_store", checking)
    mipsolve.solve(model, memory_limit=ROOMY, node_limit=500, **OPTIONS)
    assert any(words and is_on_disk for words, is_on_disk in checked)


def test_without_a_temporary_file_the_nodes_stay_in_memory(model, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    result = mipsolve.solve(model, memory_limit=ROOMY, **OPTIONS)
    assert result.objective == pytest.approx(judge(model).objective) and result.parts["tree/shelves"].gains > 0


def test_shelved_bases_follow_the_cuts():
    shelved = 0
    for seed in range(4):
        model = charged_transport(seed, 8)
        result = mipsolve.solve(model, without=["restarts"], **OPTIONS)
        assert result.objective == pytest.approx(judge(model).objective)
        shelved += "tree/shelves" in result.parts and result.parts["cuts/tree"].gains > 0
    assert shelved


def test_a_checkpoint_holds_the_shelved_nodes(model, tmp_path):
    path, updates = tmp_path / "search", []
    options = OPTIONS | {"memory_limit": ROOMY, "callback": updates.append}
    stopped = mipsolve.solve(model, node_limit=400, checkpoint=path, **options)
    open_nodes = updates[-1].open_nodes
    assert stopped.status == "node_limit" and stopped.parts["tree/shelves"].gains > 0
    saved = read_checkpoint(path, stored_fingerprint(path))
    assert sum(len(saved.group(f"nodes{k}")["bound"]) for k in range(saved.facts["pieces"])) == open_nodes
    assert saved.facts["pieces"] > 1
    assert mipsolve.solve(model, resume=path, **options).objective == pytest.approx(judge(model).objective)
