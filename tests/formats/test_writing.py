import gzip
import os
import re
import shutil
import stat
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

from mipsolve.core.errors import InputError
from mipsolve.formats import read_model, write_model
from mipsolve.formats.files import check_writable, write_atomically
from mipsolve.formats.fingerprint import fingerprint
from tests.formats.support import CASES, contents, random_model, read_text
from tests.support.paths import INSTANCES, SHARED, STORED
from tests.support.processes import needs_named_pipes

FORMATS = ("mps", "lp")
PUBLIC = sorted((SHARED / "instances").glob("*/*.mps*"))


def assert_round_trips(model, folder):
    for suffix in FORMATS:
        write_model(model, folder / f"copy.{suffix}")
        copy = read_model(folder / f"copy.{suffix}")
        assert contents(copy) == contents(model)
        assert fingerprint(copy) == fingerprint(model)


@pytest.mark.parametrize("seed", range(80))
def test_round_trip(tmp_path, seed):
    assert_round_trips(random_model(seed), tmp_path)


def test_ranges_round_trip_to_the_last_bit(tmp_path):
    random = np.random.default_rng(0)
    lower, upper = np.sort(random.normal(size=(2, 3000)) * 10.0 ** random.integers(-2, 2, (2, 3000)), axis=0)
    lower[:3], upper[:3] = (-9e19, 1e-300, 5), (9e19, 1e19, 3)
    model = random_model(0, disjunctive=False)
    rows = {"row_lower": lower, "row_upper": upper, "row_names": [f"r{i}" for i in range(3000)]}
    assert_round_trips(replace(model, matrix=csc_array((3000, model.columns)), **rows), tmp_path)


@pytest.mark.parametrize("text", ["min\nend", "max\n 4\nst\n c: >= 1\nend", "min\n x\nend"])
def test_round_trip_of_almost_nothing(tmp_path, text):
    assert_round_trips(read_text(tmp_path, text), tmp_path)


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("*.lp")), ids=lambda path: path.stem)
def test_each_example_is_one_model_in_both_formats(path):
    assert contents(read_model(path.with_suffix(".mps"))) == contents(replace(read_model(path), name=path.stem))


@pytest.mark.parametrize("suffix", FORMATS)
def test_stored_notes_are_still_read(suffix):
    model = read_model(STORED / f"notes-1.{suffix}")
    assert (model.column_names, model.row_names) == (["1 A", "x[2]"], ["top row"])
    assert (model.row_lower[0], model.row_upper[0]) == (3, 8)


def test_notes_yield_to_edits(tmp_path):
    text = (STORED / "notes-1.lp").read_text()
    edited = read_text(tmp_path, text.replace("_upper: +", "_upper: + 2"))
    assert edited.matrix.toarray().tolist() == [[1, 1], [2, 1]]
    assert "clash" in read_text(tmp_path, text.replace('"x[2]"', '"1 A"')).warnings[0]
    with pytest.raises(InputError, match="newer"):
        read_text(tmp_path, text.replace("notes 1", "notes 2"))


def test_the_name_chooses_format_and_compression(tmp_path, capfd):
    model = read_model(CASES / "mps-fixed-names-with-spaces.mps")
    for name, magic in {"a.LP.gz": b"\x1f\x8b", "a.mps.bz2": b"BZh", "a.lp.xz": b"\xfd7z"}.items():
        assert "are replaced" in write_model(model, tmp_path / name)[0]
        assert (tmp_path / name).read_bytes().startswith(magic)
        assert contents(read_model(tmp_path / name)) == contents(model)
    write_model(model, "-", "lp")
    assert contents(read_text(tmp_path, capfd.readouterr().out)) == contents(model)
    with pytest.raises(InputError, match="cannot tell the format"):
        write_model(model, tmp_path / "a.txt")


def highs_reading(path):
    solver = pytest.importorskip("highspy").Highs()
    solver.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix == ".gz":  # HiGHS for Windows has no zlib
            packed, path = path, Path(folder, path.stem)
            path.write_bytes(gzip.decompress(packed.read_bytes()))
        assert solver.readModel(str(path)).name != "kError"
    return solver


def by_highs(path):
    solver = highs_reading(path)
    solver.run()
    return solver.getObjectiveValue()


def by_scip(path):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    return solver.getObjVal()


def by_command(program, arguments, pattern):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    output = subprocess.run([program, *arguments], capture_output=True, timeout=60).stdout.decode("latin-1")
    found = re.search(pattern, output)
    assert found, output
    return float(found[1])


def by_cbc(path):
    return by_command("cbc", [path, "-preprocess", "off", "-solve"], r"Objective value: +(\S+)")


def by_glpk(path):
    kind = "--lp" if path.suffix == ".lp" else "--freemps"
    return by_command("glpsol", [kind, path, "-o", "/dev/stdout"], r"Objective: .* = (\S+)")


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("solve", [by_highs, by_scip, by_cbc, by_glpk])
def test_other_solvers_read_what_we_write(tmp_path, solve, suffix, seeds=12):
    for seed in range(seeds):
        model = random_model(seed, solvable=True, disjunctive=False)
        write_model(model, tmp_path / f"m.{suffix}")
        rows, bounds = (
            LinearConstraint(model.matrix, model.row_lower, model.row_upper),
            Bounds(model.lower, model.upper),
        )
        best = milp(model.cost, constraints=rows, bounds=bounds, integrality=model.integer, options={"mip_rel_gap": 0})
        assert solve(tmp_path / f"m.{suffix}") == pytest.approx(best.fun, rel=1e-4, abs=1e-5), seed


def test_highs_reads_a_column_named_like_the_bound_set(tmp_path):
    write_model(read_text(tmp_path, "max\n 1 BOUND\nbounds\n BOUND <= 4\nend"), tmp_path / "m.mps")
    assert by_highs(tmp_path / "m.mps") == 4


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        ("lp-sos1-and-sos2.lp", 21),
        ("lp-indicator.lp", 17),
        ("lp-semicontinuous-and-semiinteger.lp", 13),
        ("lp-constant-in-objective.lp", 19),
    ],
)
def test_scip_reads_the_extensions(tmp_path, case, optimum, suffix):
    write_model(read_model(CASES / case), tmp_path / f"m.{suffix}")
    assert by_scip(tmp_path / f"m.{suffix}") == pytest.approx(optimum)


def assert_read_as_highs_reads(model, path):
    lp = highs_reading(path).getLp()
    order = np.arange(model.columns)
    if ".lp" in path.suffixes:
        order = np.array([lp.col_names_.index(name) for name in model.column_names])
    matrix = csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), shape=model.matrix.shape)
    assert abs(matrix[:, order] - model.matrix).max() <= 1e-9  # HiGHS drops smaller entries
    integer = [int(kind) == 1 for kind in lp.integrality_] or [False] * model.columns
    theirs = [np.array(part)[order] for part in (lp.col_cost_, lp.col_lower_, lp.col_upper_, integer)]
    ours = (model.cost, model.lower, model.upper, model.integer, model.row_lower, model.row_upper)
    assert all(map(np.array_equal, [*theirs, lp.row_lower_, lp.row_upper_], ours))
    assert (lp.offset_, lp.sense_.name == "kMaximize") == (model.offset, model.maximize)


@pytest.mark.parametrize(
    "path", [*sorted(INSTANCES.glob("*.lp")), *[p for p in PUBLIC if p.stat().st_size < 6000]], ids=lambda p: p.name
)
def test_real_models_read_as_in_highs_and_round_trip(tmp_path, path):
    model = read_model(path)
    if not model.sets:  # which HiGHS refuses
        assert_read_as_highs_reads(model, path)
    assert_round_trips(model, tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_atomic_writes_keep_links_and_permissions(tmp_path):
    target, link, plain = tmp_path / "target", tmp_path / "link", tmp_path / "plain"
    plain.touch()
    link.symlink_to(target)
    write_atomically(link, "old")
    assert target.stat().st_mode == plain.stat().st_mode
    target.chmod(0o640)
    write_atomically(link, b"new")
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (True, "new", 0o640)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "kept").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="kept: No space left"):
        write_atomically(tmp_path / "kept", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept", "old")]


@needs_named_pipes
def test_pipes_and_devices_are_written_in_place(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    check_writable(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", "through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)
    write_atomically(os.devnull, "gone")
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


def test_check_writable_changes_nothing(tmp_path):
    check_writable(tmp_path / "new")
    check_writable("-")
    for path, cause in (
        (tmp_path, "folder"),
        (tmp_path / "a/b", "does not exist"),
        (tmp_path / ("n" * 999), "too long"),
    ):
        with pytest.raises(InputError, match=cause):
            check_writable(path)
    assert not list(tmp_path.iterdir())


def test_what_other_solvers_would_misread_gets_a_warning(tmp_path):
    model = read_text(tmp_path, "max\n x\nst\n x <= 1\nend")
    (warning,) = write_model(model, tmp_path / "m.mps")
    assert all(word in warning for word in ("CBC", "GLPK", "maximisation"))
    assert write_model(model, tmp_path / "m.lp") == []
    model.maximize, model.offset = False, 2.0
    assert all("constant" in write_model(model, tmp_path / name)[0] for name in ("m.mps", "m.lp"))
