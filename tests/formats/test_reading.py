import bz2
import csv
import gzip
import io
import itertools
import lzma
import random
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import mipsolve
from mipsolve.core.errors import InputError
from mipsolve.formats import read_input, read_model, source, write_model
from mipsolve.formats.lp import columns as lp_columns
from mipsolve.formats.lp import cursor as lp_cursor
from mipsolve.formats.lp import reader as lp_reader
from mipsolve.formats.name_table import NameTable
from mipsolve.formats.tokens import as_words
from tests.formats.support import CASES, contents, random_model, read_text
from tests.support.paths import DATA, INSTANCES

EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
MANNE = (INSTANCES / "manne.lp").read_text()
MPS = "NAME\nROWS\n N z\n L r\nCOLUMNS\n x z 1 r 2\n{}ENDATA\n"
LP = "min\n x + y\nst\n{}\nend\n"


def judge(model):
    """Status and objective by SciPy's solver, trying every window of each set and both values of each switch."""
    windows = [[s.columns[k : k + s.kind] for k in range(len(s.columns))] for s in model.sets]
    best = np.inf
    for choice in itertools.product(*windows, *[(0, 1)] * len(model.indicators)):
        lower, upper, sides = model.lower.copy(), model.upper.copy(), [model.row_lower.copy(), model.row_upper.copy()]
        for members, window in zip(model.sets, choice, strict=False):
            upper[np.setdiff1d(members.columns, window)] = 0
        for rule, value in zip(model.indicators, choice[len(windows) :], strict=True):
            lower[rule.column] = upper[rule.column] = value
            if value != rule.value:
                sides[0][rule.row], sides[1][rule.row] = -np.inf, np.inf
        rows, kinds = LinearConstraint(model.matrix, *sides), model.integer + 2 * model.semi
        result = milp(model.sign * model.cost, constraints=rows, bounds=Bounds(lower, upper), integrality=kinds)
        if result.status == 3:
            return "unbounded", None
        best = min(best, result.fun) if result.success else best
    return ("infeasible", None) if best == np.inf else ("optimal", model.sign * best + model.offset)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_format_case(case):
    if case["status"] == "error":
        with pytest.raises(InputError, match=rf"(?i){case['file']}, line \d+: .*({case['message']})"):
            read_model(CASES / case["file"])
        return
    model = read_model(CASES / case["file"])
    assert judge(model) == (case["status"], pytest.approx(float(case["objective"])) if case["objective"] else None)
    warnings = mipsolve.solve(model).warnings if model.scenarios else model.warnings
    assert re.search(case["message"], " ".join(warnings), re.IGNORECASE)
    assert bool(warnings) == (bool(case["message"]) or case["status"] == "infeasible")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MPS.format(" y z nan\n"), "line 7: 'nan' is not a number"),
        (MPS.format(" y z 1_0\n"), "line 7: '1_0' is not a number"),
        (MPS.format(" y r 1e30\n"), "line 7: the coefficient '1e30' is infinite"),
        (MPS.format(" y r\n"), "line 7: expected a column"),
        (MPS.format(" y r 1\n\n* note\n x r 1\n"), "line 10: column 'x' appears twice"),
        (MPS.format(" x z 3\n"), "line 7: duplicate entry"),
        (MPS.format("ROWS\n G r\n"), "line 8: duplicate row"),
        (MPS.format("RHS\n b r 1\n b r 2\n"), "line 9: duplicate entry"),
        (MPS.format("RHS\n b q 1\n"), "line 8: row 'q' is not declared"),
        (MPS.format("RHS\n b r -1e30\n"), "line 8: 'r' cannot be at most -infinity"),
        (MPS.format("RHS\n b r 1e30\nRANGES\n b r 1\n"), "line 10: a row with an infinite right-hand side"),
        (MPS.format("BOUNDS\n UP b x 1\n UP b x 2\n"), "line 9: duplicate bound"),
        (MPS.format("BOUNDS\n XX b x 1\n"), "line 8: unknown bound type"),
        (MPS.format("BOUNDS\n UP b x\n"), "line 8: expected a bound type"),
        (MPS.format("BOUNDS\n LO b x inf\n"), r"line 8: 'x' cannot be at least \+infinity"),
        (MPS.format("INDICATORS\n IF r x 1\n"), "line 8: the indicator variable 'x' is not binary"),
        (MPS.format("SOS\n x 1\n"), "line 8: expected S1 or S2"),
        (MPS.format("EXTRAS\n"), "line 7: unknown section 'EXTRAS'"),
        (MPS.format("") + "QUADOBJ\n x x 1\nENDATA\n", "line 8: .*quadratic"),
        ("OBJSENSE\n UP\n" + MPS.format(""), "line 1|2: OBJSENSE must be MAX or MIN"),
        ("OBJNAME r\n" + MPS.format(""), "not an N row"),
        (LP.format(" c: x >= 2,5\n - y <= 1"), "line 4: the right-hand side must be a number, not '2,5'"),
        (LP.format(" c: 2,5 x >= 1"), "line 4: '2,5' is not a number"),
        (LP.format(" c: nan x >= 1"), "line 4: the coefficient 'nan'"),
        (LP.format(" c: x\n + 1e999 y >= 1"), "line 5: the coefficient '1e999' is infinite"),
        (LP.format(" c: x >= 3 y\n - x <= 1"), "line 4: found 'y' after the right-hand side"),
        (LP.format(" c: 3 <= x + y"), "line 4: .*move the variables"),
        (LP.format(" c: 1 <= x >= 0"), "line 4: the two comparisons"),
        (LP.format(" c: x + y\n d: x <= 1"), "line 5: a row starts at 'd:'"),
        (LP.format(" c: x + <= 1"), "line 4: a sign must be followed"),
        (LP.format(" c: x + y"), "line 4: .*no comparison"),
        (LP.format(" c: x + [ x * y ] <= 1"), "line 4: quadratic"),
        (LP.format(" c: x <= 4;"), "line 4: .*lp_solve"),
        (LP.format(" c: x = 1 -> y <= 1"), "line 4: the indicator variable 'x' is not binary"),
        (LP.format("max\n x"), "line 4: .*multi-objective"),
        (LP.format("bounds\n x <= y"), "line 5: expected a bound"),
        (LP.format("bounds\n 1 <= x >= 0"), "line 5: the two comparisons"),
        (LP.format("general\n x, y"), "line 5: expected variable names"),
        (LP.format("sos\n s: S1:: x:1 x:2"), "line 5: 'x' is listed twice"),
        ("", "empty"),
        ("* only a comment\n", "empty"),
        ("\n\nhello\n", "line 3: this is not a model"),
        (bytes(range(256)), "binary"),
        (MANNE.encode("utf-16-le"), "UTF-16 without a byte order mark"),
        (b"PK\x03\x04" + bytes(40), "zip archive"),
    ],
)
def test_a_fault_gets_its_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_model(tmp_path / "absent.mps")
    with pytest.raises(InputError, match="folder"):
        read_model(tmp_path)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_archives_are_told_by_content(tmp_path, library, monkeypatch):
    monkeypatch.setattr(source, "_KEPT_ON_TRUST", 10)
    packed = library.compress(MANNE.encode())
    assert contents(read_text(tmp_path, packed)) == contents(read_model(INSTANCES / "manne.lp"))
    with pytest.raises(InputError, match="--max-size"):
        read_model(tmp_path / "model", max_bytes=len(MANNE) - 1)
    with pytest.raises(InputError, match="cut short"):
        read_text(tmp_path, packed[:-9])
    with pytest.raises(InputError, match=r"damaged|cut short"):
        read_text(tmp_path, packed[:30] + bytes(20) + packed[50:])


@pytest.mark.parametrize("name", ["manne.lp", "manne.mps", "manne.deck"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "latin-1"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_endings_on_standard_input(monkeypatch, name, encoding, newline):
    data = (INSTANCES / name).read_text().replace("X5", "Ñ5").replace("\n", newline).encode(encoding)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    expected = read_model(INSTANCES / name)
    expected.column_names[expected.column_names.index("X5")] = "Ñ5"
    assert contents(read_model("-")) == contents(expected)


def test_mps_oddities(tmp_path):
    body = " S2 pair 'MARKER' 'SOSORG'\n a r 1\n b r 1\n m 'MARKER' 'SOSEND'\nBOUNDS\n SC s a\n SC s b 0\n UP s c 1\n"
    model = read_text(tmp_path, MPS.format(body))
    assert [(s.name, s.kind, s.columns.tolist()) for s in model.sets] == [("pair", 2, [1, 2])]
    assert (model.lower.tolist(), model.upper.tolist()) == ([0, 1, 1, 0], [np.inf, np.inf, 0, 1])
    assert len(model.warnings) == 4
    numeric = read_text(tmp_path, "ROWS\nN 0\nL 1\nCOLUMNS\n1 1 1\n2 1 1\nRHS\n1 5\nBOUNDS\nUP 1 4\nBV 2 1\nENDATA")
    assert (numeric.upper.tolist(), numeric.integer.tolist(), numeric.row_upper[0]) == ([4, 1], [False, True], 5)


def test_lp_oddities(tmp_path):
    rows = " c: >= -1\n c: 0 <= 2\n 8 >= 2 x\n - - y >= 1\n st + x +\n bin <= 4 d: y = 1\nbounds\n x <= 7\nbin\n x z"
    model = read_text(tmp_path, LP.format(rows))
    assert model.column_names == ["x", "y", "st", "bin", "z"]
    assert model.row_names == ["c", "c_2", "R3", "R4", "d"]
    assert model.matrix.toarray()[2:4].tolist() == [[2, 1, 0, 0, 0], [1, 0, 1, 1, 0]]
    assert (model.row_lower[2], model.row_upper[2], model.upper[0]) == (1, 8, 1)
    assert len(model.warnings) == 3


def test_name_table_agrees_with_a_dict():
    generator, table, numbers = random.Random(1), NameTable(), {}
    for _ in range(60):
        names = [str(generator.randrange(3000)) for _ in range(generator.randrange(1, 200))]
        assert table.get_or_add(names[0]) == numbers.setdefault(names[0], len(numbers))
        assert table.find(as_words(names)).tolist() == [numbers.get(name, -1) for name in names]
        assert table.find_or_add(as_words(names)).tolist() == [numbers.setdefault(name, len(numbers)) for name in names]
    assert table.names() == list(numbers)


def damage(generator, data):
    pieces = re.split(rb"(\s+)", data)
    spare = [*pieces, *b"1e999 -1e30 nan inf - + : <= = -> :: $ * \\ \x00 \xff 0 1 -1 2 free 'MARKER' S1 e ,".split()]
    for _ in range(generator.randint(1, 2)):
        at = generator.randrange(len(pieces))
        pieces[at : at + generator.choice((0, 1, 1, 2, 6))] = generator.choices(spare, k=generator.randint(0, 2))
        pieces = pieces or [b""]
    data = b"".join(pieces)
    return data[: generator.randrange(len(data) + 1)] if generator.random() < 0.1 else data


def outcome(path):
    try:
        model = read_input(path).model
    except InputError as error:
        return str(error)
    assert not any(np.isnan(part).any() for part in (model.lower, model.upper, model.row_lower, model.row_upper))
    assert np.isfinite([*model.cost, *model.matrix.data, model.offset]).all()
    return contents(model), model.warnings


def samples(folder):
    for seed, suffix in itertools.product(range(8), ("lp", "mps")):
        write_model(random_model(seed, disjunctive=seed < 3), folder / f"{seed}.{suffix}")
    return [*sorted(folder.iterdir()), *(CASES / case["file"] for case in EXPECTED), *[INSTANCES / "manne.deck"] * 8]


@pytest.mark.filterwarnings("error")
def test_damaged_files_raise_only_input_errors_and_read_alike_by_every_route(tmp_path, monkeypatch, rounds=8):
    """The routes are the usual one, tiny blocks, and (for LP) the general reader alone."""
    generator = random.Random(0)
    for sample, attempt in itertools.product([*samples(tmp_path), *sorted(DATA.glob("extended/*-*"))], range(rounds)):
        path = tmp_path / f"damaged{sample.suffix}"
        path.write_bytes(damage(generator, sample.read_bytes()) if attempt else sample.read_bytes())
        usual = outcome(path)
        with monkeypatch.context() as patch:
            patch.setattr(source, "BLOCK_SIZE", 20)
            patch.setattr(lp_cursor, "BLOCK_SIZE", 20)
            blocked = outcome(path)
            assert blocked == usual or (isinstance(blocked, str) and isinstance(usual, str)), path.read_bytes()
        if sample.suffix == ".lp":
            with monkeypatch.context() as patch:
                for name in ("read_plain_objective", "read_plain_rows"):
                    patch.setattr(lp_reader, name, lambda *_: False)
                patch.setattr(lp_columns, "read_plain_bounds", lambda *_: False)
                assert outcome(path) == usual, path.read_bytes()


def test_reading_needs_no_compiler():
    script = "import sys, mipsolve.formats as f; f.read_model(sys.argv[1]); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", script, INSTANCES / "manne.mps"], check=True, cwd=INSTANCES.parent)


SPACED_OUT = "NAME\nROWS\n N  z\n L  r\nCOLUMNS\n    x         z                    1\n{}ENDATA\n"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("    y         r                 1e20\n    a_long_name_here z 1\n", "line 7: the coefficient '1e20'"),
        ("    y         r                 1e20\n    w z 1\n", "line 7: the coefficient '1e20'"),
        ("RHS\n    b         r         1\n    b         r         2\nBOUNDS\n UP bound_set x 1\n", "line 9: .*twice"),
        ("    y y       r                    1\n    w w       r                 1e20\n", "line 8: the coefficient"),
    ],
)
def test_the_fault_is_that_of_the_reading_that_got_further(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, SPACED_OUT.format(lines))


@pytest.mark.parametrize(
    ("head", "number", "cost", "remark"),
    [
        ("", "-2.500000000000e11", 2.5e11, "PuLP 4 wrote"),
        ("", "-5.000000000000e-2", 0.05, "PuLP 4 wrote"),
        ("", "-5.000000000000e-02", -0.05, "use --minimize"),
        ("", "-5.000000000000e-12", -5e-12, "PuLP 3 .* PuLP 4"),
        ("OBJSENSE\n MAX\n", "3.000000000000e0", 3, "^$"),
    ],
)
def test_the_two_pulps_are_told_apart(tmp_path, head, number, cost, remark):
    text = f"*SENSE:Maximize\n{head}NAME\nROWS\n N z\nCOLUMNS\n x z {number}\nENDATA\n"
    model = read_text(tmp_path, text)
    assert (model.maximize, model.cost[0]) == (True, cost) and re.search(remark, " ".join(model.warnings))
    assert float(read_input(tmp_path / "model", exact=True).model.written.cost[0]) == cost


def test_a_colour_code_that_makes_a_new_name_gets_a_warning(tmp_path):
    (warning,) = read_text(tmp_path, LP.format(" x + y\x1b[0m >= 1")).warnings
    assert "line 4 holds a terminal's colour code" in warning
