"""Checkpoints of every version and phase resume under any options, and impossible ones are refused."""

import numpy as np
import pytest

import mipsolve
from mipsolve.checkpoint import schedule
from mipsolve.core.strategy import Strategy
from mipsolve.events import Presolved, Progress, Relaxed
from mipsolve.formats import checkpoint as container
from mipsolve.formats.fingerprint import fingerprint
from scripts.judging import random_model
from tests.support.paths import STORED

MODEL = mipsolve.read(STORED / "checkpoint-v1.lp")
SAMPLES = {
    "v1-start": (1, "start"),
    "v1-root": (1, "root"),
    "v1": (1, "tree"),
    "v1-done": (1, "done"),
    "v1-linear": (1, "linear"),
    "v2-root": (2, "root"),
    "v2-tree": (2, "tree"),
    "v3-root": (3, "root"),
    "v3-tree": (3, "tree"),
}
CHANGES = [
    {},
    {"cuts": False},
    {"presolve": False},
    {"heuristics": False},
    {"branching": "penalty"},
    {"penalties": "improved"},
    {"without": ["tree/dense-inverse", "conflicts", "restarts"]},
    {"threads": 2, "seed": 5},
    {"gap": 0, "pool": 3},
    {"lp": "primal"},
]
STOPS = {
    "start": {"time_limit": 0},
    "presolved": {"listener": lambda event: isinstance(event, Presolved)},
    "relaxed": {"listener": lambda event: isinstance(event, Relaxed)},
    "cutting": {"listener": lambda event: isinstance(event, Progress) and event.iterations > 40},
    "root node": {"node_limit": 1},
    "tree": {"node_limit": 8},
    "done": {},
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_stored_checkpoint_resumes(name):
    path, (version, phase) = STORED / f"checkpoint-{name}.ckpt", SAMPLES[name]
    assert container.PREFIX.unpack_from(path.read_bytes(), len(container.MAGIC))[0] == version
    assert f'"phase": "{phase}"'.encode() in path.read_bytes()
    expected = mipsolve.solve(MODEL, relax=phase == "linear").objective
    for change in CHANGES[:4]:
        result = mipsolve.solve(MODEL, relax=phase == "linear", resume=path, **change)
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected))


@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.parametrize("seed, family", [(3, "knapsack"), (44, None), (50, None)])
def test_every_phase_resumes_under_every_change_of_options(stop, seed, family, tmp_path):
    model, path = random_model(seed, family, large=True), tmp_path / "stop.ckpt"
    expected = mipsolve.solve(model, gap=0)
    mipsolve.solve(model, gap=0, checkpoint=path, **STOPS[stop])
    for change in CHANGES:
        result = mipsolve.solve(model, resume=path, **{"gap": 0} | change)
        assert (result.status, result.objective) == (expected.status, pytest.approx(expected.objective)), change


@pytest.mark.parametrize("integer", [False, True])
def test_a_long_first_lp_is_saved_on_the_way(integer, tmp_path, monkeypatch):
    random, path = np.random.default_rng(0), tmp_path / "lp.ckpt"
    model = mipsolve.from_arrays(random.random(200), random.random((100, 200)) - 0.4, 1, integer=integer)
    monkeypatch.setattr(Strategy, "turn", lambda *_: 120_000)
    written, write = [], schedule.write_checkpoint

    def note(target, *contents):
        write(target, *contents)
        written.append(target.read_bytes())

    monkeypatch.setattr(schedule, "write_checkpoint", note)

    def first_lp(**options):
        pivots, start = [], options.pop("start", 0)
        result = mipsolve.solve(
            model,
            lp="dual",
            heuristics=False,
            listener=lambda event: isinstance(event, Relaxed) and not pivots.append((event.iterations, len(written))),
            **options,
        )
        total, saves = pivots[0] if pivots else (result.counts["iterations"], len(written))
        return total - start, saves

    pivots, saves = first_lp(checkpoint=path, checkpoint_interval=0)
    assert saves > 4
    path.write_bytes(written[saves // 2])
    start = container.read_checkpoint(path, fingerprint(model)).facts["counts"]["iterations"]
    assert start > 0
    assert first_lp(resume=path, start=start)[0] < 0.8 * pivots


def spoilings(array):
    yield array[:-1]
    yield np.concatenate([array, array[:1], array[:1]])
    yield array.astype(np.int32 if array.dtype.kind == "f" else float) if np.isfinite(array).all() else array[:0]
    for value in {"f": (np.nan, np.inf, -np.inf), "i": (-7, 2**31 - 1 if array.itemsize > 1 else 99), "b": ()}[
        array.dtype.kind
    ]:
        yield np.where(np.arange(len(array)) == len(array) // 2, value, array).astype(array.dtype)


@pytest.mark.parametrize("sample", ["v2-tree", "v3-tree"])
def test_impossible_contents_are_refused_or_harmless(sample, tmp_path):
    """The checksum is right each time. An index that got through would crash the process."""
    mark, path, refused = fingerprint(MODEL), tmp_path / "spoilt.ckpt", 0
    sound = container.read_checkpoint(STORED / f"checkpoint-{sample}.ckpt", mark)
    variants = [(sound.facts, sound.arrays | {name: bad}) for name, a in sound.arrays.items() for bad in spoilings(a)]
    variants += [(sound.facts | {name: bad}, sound.arrays) for name in sound.facts for bad in (-1, 10**6, "x", None)]
    for facts, arrays in variants:
        container.write_checkpoint(path, mark, container.Checkpoint(facts, arrays))
        try:
            mipsolve.solve(MODEL, resume=path, node_limit=90, threads=1, heuristics=False)
        except mipsolve.InputError:
            refused += 1
    assert refused > len(variants) / 2


def test_a_search_saved_under_a_cutoff_starts_over_without_it(tmp_path):
    path, best = tmp_path / "cut.ckpt", mipsolve.solve(MODEL)
    assert mipsolve.solve(MODEL, cutoff=best.objective - MODEL.sign, checkpoint=path).status == "cutoff"
    assert mipsolve.solve(MODEL, resume=path).objective == pytest.approx(best.objective)


def test_a_stored_tree_with_switches_for_its_conditions_goes_on():
    """Format 2 kept the columns that presolve had added outside the journal."""
    model, path = mipsolve.read(STORED / "checkpoint-v2-switches.lp"), STORED / "checkpoint-v2-switches.ckpt"
    assert mipsolve.solve(model, resume=path, node_limit=0).counts["nodes"] == 4
    assert mipsolve.solve(model, resume=path).objective == pytest.approx(mipsolve.solve(model).objective)


def test_facts_may_be_numbers_of_numpy(tmp_path):
    facts = {"work": np.int64(7), "memories": {"part": {"tried": np.True_ + np.int32(1)}}}
    container.write_checkpoint(tmp_path / "c", "mark", container.Checkpoint(facts, {}))
    assert container.read_checkpoint(tmp_path / "c", "mark").facts == {"work": 7, "memories": {"part": {"tried": 2}}}
