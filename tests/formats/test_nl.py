"""NL files in and SOL files out. AMPL's solver library made plan-binary.nl from plan.nl."""

import struct
from pathlib import Path

import numpy as np
import pytest

import mipsolve
from mipsolve.formats.nl.reader import parse_nl, read_nl
from mipsolve.formats.nl.sol import CODES
from mipsolve.integrations.ampl import parse_options, solve_stub

DATA = Path(__file__).parents[1] / "data" / "nl"
TEXT, BINARY = ((DATA / name).read_bytes() for name in ("plan.nl", "plan-binary.nl"))
INF = np.inf


def changed(old, new):
    assert TEXT.count(old.encode()) == 1
    return TEXT.replace(old.encode(), new.encode())


@pytest.fixture
def stub(tmp_path):
    (tmp_path / "plan.nl").write_bytes(TEXT)
    return tmp_path / "plan"


def sol_lines(stub):
    """Those after the message."""
    return stub.with_suffix(".sol").read_text().partition("\n\n")[2].splitlines()


@pytest.mark.parametrize(
    "data", [TEXT, BINARY, TEXT.replace(b"\n", b"\r\n"), changed("4 5\n", "4 0x1.4p+2#five\n"), changed("n3\n", "s3\n")]
)
def test_every_segment_is_read(data):
    found = parse_nl("plan.nl", data)
    model, (members,) = found.model, found.model.sets
    assert model.matrix.toarray().tolist() == [[5.25, 0, 0, 0, 2], [0, 1, 1, 1, 0], [1, 0, 0, -1, 0], [0, -1, 1, 0, -1]]
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-INF, 1, 2, -4], [27.5, 6, 2, INF])
    assert (model.lower.tolist(), model.upper.tolist()) == ([0] * 5, [10, 4, 5, 1, INF])
    assert (model.cost.tolist(), model.offset, model.maximize) == ([1, 2, 3, 4, 5], 10, True)
    assert model.integer.tolist() == [False, False, False, True, True]
    assert (members.kind, members.columns.tolist()) == (1, [2, 1])
    assert (found.start, found.priorities) == ({"_svar[4]": 1}, {"_svar[5]": 7})


def test_integers_among_the_nonlinear_variables():
    data = changed(" 1 0 0\t", " 2 3 1\t").replace(b" 1 1 0 0 0\t", b" 0 1 1 0 1\t")
    assert parse_nl("plan.nl", data).model.integer.tolist() == [True, False, True, False, True]


def test_nesting_needs_no_recursion():
    data = changed("C1\nn0\n", "C1\n" + "o0\nv0\n" * 20_000 + "n0\n")
    assert parse_nl("plan.nl", data).model.matrix[1, 0] == 20_000


def test_names_come_from_the_files_beside_it(stub):
    stub.with_suffix(".col").write_text("a\nb\nc\nd\ne\n")
    stub.with_suffix(".row").write_text("hours\nmix\nlink\nfloor\nprofit\nwaste\n")
    assert mipsolve.read(f"{stub}.nl").column_names[0] == "_svar[1]"  # the header announces none, so they are stale
    stub.with_suffix(".nl").write_bytes(changed(" 0 0\t# max", " 6 1\t# max"))
    model = read_nl(f"{stub}.nl", objective=2).model
    assert (model.column_names[4], model.row_names[0], model.objective_name) == ("e", "hours", "waste")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("o16\n", "o41\n", r"line 28: constraint _scon\[1\] is nonlinear: it has the operator 'sin'"),
        ("n3\n", "v1\n", "a product of variables"),
        ("n4\n", "v1\n", "a division by a variable"),
        ("o3\n", "o5\n", "a power"),
        ("n10\n", "f0 1\nv0\n", r"objective _sobj\[1\] is nonlinear: it has a call"),
        ("2 -4\n", "5 1 2\n", "complementarity"),
        ("x1\n", "L0\no20\n", "logical constraint"),
        ("n4\n", "n0\n", "has no value"),
        ("o16\n", "o99\n", "no operator o99"),
        ("v5\n", "v6\n", "no variable 6"),
        ("4 5\n", "5 5\n", "line 80: there is no variable 5"),
        ("4 5\n", "3 5\n", "listed twice"),
        ("4 5\n", "4 nan\n", "NaN"),
        ("4 5\n", "4 1e999\n", "infinite"),
        ("4 5\n", "4 five\n", "expected a number, not 'five'"),
        ("J2 2\n", "J1 2\n", "J1 appears twice"),
        ("J2 2\n0 1\n3 -1\n", "", "8 entries, but its header says 10"),
        ("O0 1\n", "O0 2\n", "sense"),
        (" 5 4 2", " 5000000000 4 2", "too short for the sizes"),
        (" 1 1 0 0 0\t", " 4 4 0 0 0\t", "do not fit"),
        ("g3", "hello", "not an NL file"),
    ],
)
def test_a_fault_is_named(old, new, cause):
    with pytest.raises(mipsolve.InputError, match=cause):
        parse_nl("plan.nl", changed(old, new))


@pytest.mark.parametrize("data", [TEXT, BINARY], ids=["text", "binary"])
def test_no_shortened_file_passes_for_a_model(data):
    for size in range(len(data)):
        with pytest.raises(mipsolve.InputError, match=r"plan\.nl"):
            parse_nl("plan.nl", data[:size])


@pytest.mark.parametrize("data", [TEXT, BINARY], ids=["text", "binary"])
def test_damage_raises_only_input_errors(data):
    random, refused = np.random.default_rng(0), 0
    for place, byte in zip(
        random.integers(len(data), size=400), random.choice(list(b"09-. \nbSo\0\xff"), 400), strict=True
    ):
        try:
            parse_nl("plan.nl", data[:place] + bytes([byte]) + data[place + 1 :], objective=None)
        except mipsolve.InputError:
            refused += 1
    assert refused > 100


def test_the_command_answers_a_stub(cli, stub):
    done = cli("plan", "-AMPL", "timelim", "60", "log_file=my run.log", env={"mipsolve_options": "timelim=0 mipgap 0"})
    assert done.returncode == 0 and "optimal; objective 67" in done.stdout and (stub.parent / "my run.log").exists()
    assert sol_lines(stub)[:15] == [*"Options 3 1 1 0 4 0 5 5 2.0 0.0 5.0 0.0 8.0".split(), "objno 0 0"]  # noqa: SIM905
    assert cli("-v").stdout.split() == ["mipsolve", mipsolve.__version__]
    done = cli("plan.nl", "-AMPL", "time_limt=1")
    assert done.returncode == 2 and "time_limit" in done.stderr


def test_an_lp_returns_duals_and_a_basis_that_starts_the_next_solve(stub):
    data = changed(" 1 1 0 0 0\t", " 0 0 0 0 0\t").replace(b"sosno", b"other")
    stub.with_suffix(".nl").write_bytes(data)
    cold, lines = solve_stub(stub), sol_lines(stub)
    assert [float(line) for line in lines[9:13]] == pytest.approx([1.5, 0, -6.875, -2])
    columns, rows = (lines[lines.index(f"suffix {head} 8 0 0") + 2 :] for head in ("0 5", "1 4"))
    basis = "\n".join(["S0 5 sstatus", *columns[:5], "S1 4 sstatus", *rows[:4], ""])
    stub.with_suffix(".nl").write_bytes(data + basis.encode())
    assert solve_stub(stub).counts["iterations"] == 0 < cold.counts["iterations"]


def test_result_codes(stub):
    assert CODES.keys() == set(mipsolve.Status)
    for options, line in ({"timelim": 0}, "objno 0 472"), ({"cutoff": 99}, "objno 0 475"), ({"objno": 2}, "objno 1 0"):
        solve_stub(stub, warmstart=0, **options)
        assert line in sol_lines(stub)
    for data, code in (changed("4 2\n2 -4", "4 20\n2 -4"), 200), (changed("1 30.5", "3").replace(b"2 -4", b"3"), 300):
        stub.with_suffix(".nl").write_bytes(data)
        solve_stub(stub)
        assert any(line.startswith(f"objno 0 {code // 100}") for line in sol_lines(stub))


def test_several_objectives_are_ranked_by_their_suffix(stub):
    stub.with_suffix(".nl").write_bytes(TEXT + b"S2 1 objpriority\n1 5\n")
    assert solve_stub(stub, multiobj=1).objectives == pytest.approx({"_sobj[1]": 32, "_sobj[2]": 0})


def test_a_binary_answer_is_made_of_records(stub):
    solve_stub(stub, binary_sol=1)
    data, records = stub.with_suffix(".sol").read_bytes(), []
    while data:
        (size,) = struct.unpack_from("i", data)
        assert data[:4] == data[4 + size : 8 + size]
        records, data = [*records, data[4 : 4 + size]], data[8 + size :]
    assert records[0] == b"binary" and records[3] == b"Options" + struct.pack("8i", 3, 1, 1, 0, 4, 0, 5, 5)
    assert records[4:7] == [b"", struct.pack("5d", 2, 0, 5, 0, 8), struct.pack("2i", 0, 0)]


def test_option_phrases():
    found = parse_options(["gap=1 seed 3 lim:time = 5", 'log_file="C:\\my runs\\a.log"', "gap=0"])
    assert found == {"seed": "3", "lim:time": "5", "log_file": "C:\\my runs\\a.log", "gap": "0"}
    for text in "relax", "relax gap=0":
        with pytest.raises(mipsolve.InputError, match="relax needs a value"):
            parse_options([text])
