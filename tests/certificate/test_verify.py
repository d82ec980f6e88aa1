"""The checker accepts true certificates, and refuses each kind of false one."""

import ast
import gzip
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import mipsolve
from mipsolve.certificate import verify as package
from mipsolve.certificate.verify.sections import verify
from mipsolve.certificate.verify.words import Refusal
from mipsolve.core.constraints import GeneralConstraint
from tests.certificate.support import knapsacks
from tests.support.paths import SHARED

# Minimise x + y, whole, with 2 x + 2 y >= 1 and a continuous z = x / 2.
SMALL = """% a comment
VER 1.0
VAR 3 x y z
INT 2 0 1
OBJ min 2 0 1 1 1
CON 2 0
half G 1 2 0 2 1 2
tie E 0 2 0 0.5 2 -1
RTP range 1 1
SOL 1
best 1 1 1
DER 5
low L 0 OBJ { asm } -1
high G 1 OBJ { asm } -1
none G 1 0 { lin 2 0 1 2 -2 } -1
both G 1 OBJ { uns 4 2 3 3 } -1
last G 1 OBJ { lin 1 5 1 } -1
"""
HEAD = SMALL[: SMALL.index("DER")]


@pytest.fixture
def check(tmp_path):
    def check(text, model=None):
        (tmp_path / "c.vipr").write_bytes(text if isinstance(text, bytes) else text.encode())
        return verify(tmp_path / "c.vipr", model)

    return check


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path, model = tmp_path_factory.mktemp("proof") / "c.vipr", knapsacks(4, columns=10)
    mipsolve.solve(model, certificate=path)
    return model, path.read_text()


@pytest.mark.skipif(not (SHARED / "formats" / "vipr").is_dir(), reason="needs the format authors' examples")
def test_the_examples_of_the_format_are_accepted():
    proved = {path.stem: verify(path) for path in (SHARED / "formats" / "vipr").glob("*.vipr")}
    assert proved["infeasbb"].infeasible and proved["paper_eg3"].infeasible
    assert (proved["cg"].lower, proved["cg"].upper, proved["ip"].lower, proved["ip"].upper) == (1, 1, 1, None)


@pytest.mark.parametrize("ending", ["-1 % why", "-1 %why { 3", "-1% why", "-1 global", "-1 global % why"])
def test_a_comment_may_follow_a_step(check, ending):
    assert (
        check(SMALL.replace("} -1", "} " + ending).replace("CON 2 0", "CON 2 0 % rows").replace(" z", " %z")).lower == 1
    )


def test_a_model_without_constraints_gets_one_that_always_holds(tmp_path):
    model = mipsolve.from_arrays([0], lower=-np.inf)
    mipsolve.solve(model, certificate=tmp_path / "c.vipr")
    assert "CON 1 0\ntrivial G 0 0\n" in (tmp_path / "c.vipr").read_text()
    assert verify(tmp_path / "c.vipr", model).lower == 0


def test_a_certificate_does_not_cover_a_general_constraint(solved, check):
    model, text = solved
    with pytest.raises(Refusal, match="general constraints"):
        check(text, replace(model, general_constraints=[GeneralConstraint("g", "ABS", 0, (1,))]))


def test_each_rule_can_prove_the_small_claim(check):
    by_rounding = HEAD + "DER 1\nr G 1 OBJ { rnd 1 0 1/2 } -1"
    by_cutoff = HEAD + "DER 2\nc L 0 OBJ { sol } -1\nnone G 1 0 { lin 2 0 1 2 -2 } -1"
    assert [check(text).lower for text in (SMALL, by_rounding, by_cutoff)] == [1, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lin 2 0 1 2 -2", "lin 2 0 1 2 2", r"line 15, step 4 \(none\): .*opposite ways"),
        ("lin 2 0 1 2 -2", "lin 2 0 1 0 -2", "listed twice"),
        ("lin 2 0 1 2 -2", "lin 2 0 1/0 2 -2", "expected a number"),
        ("lin 2 0 1 2 -2", "lin 2 0 1e0 2 -2", "expected a number"),
        ("lin 1 5 1", "lin 1 6 1", "index 6 is not below 6"),
        ("lin 1 5 1", "lin 1 -1 1", "expected a count or an index"),
        ("lin 1 5 1", "lin 1 5 -1", "step 6"),
        ("uns 4 2 3 3", "uns 4 3 3 2", "still rests on assumption"),
        ("uns 4 2 3 3", "uns 4 2 0 3", "does not follow from constraint 0"),
        ("high G 1", "high G 2", "do not cover all cases"),
        ("low L 0 OBJ { asm } -1\nhigh G 1", "low L 1/4 OBJ { asm } -1\nhigh G 5/4", "do not cover all cases"),
        ("INT 2 0 1", "INT 1 1", "do not cover all cases"),
        ("G 1 OBJ { lin 1 5 1 }", "G 1 2 0 1 2 -2 { rnd 1 1 2 }", "need not be whole"),
        ("G 1 OBJ { lin 1 5 1 }", "G 1 2 0 1/2 1 1/2 { rnd 1 0 1/4 }", "need not be whole"),
        ("G 1 OBJ { lin 1 5 1 }", "E 1 OBJ { lin 1 5 1 }", "step 6"),
        ("G 1 OBJ { lin 1 5 1 }", "L -1 OBJ { sol }", "step 6"),
        ("range 1 1", "range 2 inf", "a solution contradicts it"),
        ("range 1 1", "infeas", "a solution contradicts it"),
        ("range 1 1", "range 0 1/2", "no solution is as good"),
        ("SOL 1\nbest 1 1 1", "SOL 0", "no solution is as good"),
        ("range 1 1\nSOL 1\nbest 1 1 1", "range 2 inf SOL 0", "does not give the claim"),
        ("range 1 1\nSOL 1\nbest 1 1 1", "infeas SOL 0", "does not give the claim"),
        ("best 1 1 1", "best 1 1 1/2", "value of y is not whole"),
        ("best 1 1 1", "best 1 0 1", "solution best: it breaks constraint tie"),
        ("DER 5", "DER 6", "ends too soon"),
        ("DER 5", "DER 4", "after the last step"),
        ("VER 1.0", "VER 2.0", "expected 1.0 or 1.1"),
    ],
)
def test_a_refusal_names_the_fault(old, new, message, check):
    assert SMALL.count(old) == 1
    with pytest.raises(Refusal, match=message):
        check(SMALL.replace(old, new))


def places(lines, kind):
    """The lines and words whose change must spoil a proof of optimality."""
    rows = [line.split() for line in lines]
    cases = {f"s{index}" for words in rows if "uns" in words for index in (words[-5], words[-3])}
    for at, words in enumerate(rows):
        rule = words[words.index("{") + 1] if "{" in words else None
        if kind == "multiplier" and rule in ("lin", "rnd"):
            yield from ((at, k) for k in range(words.index("{") + 4, len(words) - 2, 2))
        elif (kind == "side" and rule in ("lin", "rnd") and words[3] != "0") or (
            kind == "assumption" and rule == "asm" and words[0] in cases
        ):
            yield at, 2
        elif kind == "solution" and words[0] == "best":
            yield from ((at, k) for k in range(3, len(words), 2))


@pytest.mark.parametrize("kind", ["multiplier", "side", "assumption", "solution"])
def test_a_changed_number_is_refused(kind, solved, check):
    model, text = solved
    check(text, model)
    lines, rng = text.splitlines(), np.random.default_rng(7)
    candidates = list(places(lines, kind))
    for at, k in rng.choice(candidates, 15):
        words = lines[at].split()
        value = Fraction(words[k])
        if kind == "multiplier":
            value *= 1 + Fraction(1, 10**30)
        else:
            value += (10**12 if words[1] == "G" else -(10**12)) if kind == "side" else int(rng.choice([-1, 1]))
        changed = [*lines[:at], " ".join([*words[:k], str(value), *words[k + 1 :]]), *lines[at + 1 :]]
        with pytest.raises(Refusal, match=rf"line {at + 1}, step" if kind in ("multiplier", "side") else "line"):
            check("\n".join(changed), model)


@pytest.mark.parametrize("field", ["matrix", "cost", "lower", "upper", "row_lower", "row_upper", "integer", "maximize"])
def test_a_changed_model_is_refused(field, solved, check):
    model, text = solved
    for seed in range(3):
        value = not model.maximize if field == "maximize" else getattr(model, field).copy()
        if field != "maximize":
            numbers = value.data if field == "matrix" else value
            k = np.random.default_rng(seed).integers(len(numbers))
            numbers[k] = False if field == "integer" else np.nextafter(max(numbers[k], 0), np.inf)
        with pytest.raises(Refusal, match="not about this model"):
            check(text, replace(model, **{field: value}))


def test_a_constraint_that_the_model_lacks_is_refused(solved, check):
    model, text = solved
    with pytest.raises(Refusal, match="constraint row:r0 is not in the model"):
        check(text, replace(model, row_upper=np.array([np.inf, *model.row_upper[1:]])))


def test_columns_are_matched_by_name_and_the_constant_is_added(solved, check):
    model, text = solved
    turned = replace(model, matrix=model.matrix[:, ::-1], cost=model.cost[::-1], column_names=model.column_names[::-1])
    assert check(text, replace(turned, offset=0.1)).upper == check(text).upper + Fraction(1, 10)


def test_a_file_cut_short_is_refused(solved, check):
    for data in (solved[1].encode(), gzip.compress(solved[1].encode())):
        for size in (0, 10, len(data) // 2, len(data) - 4):
            with pytest.raises(Refusal):
                check(data[:size])


def test_the_checker_shares_only_the_model_with_the_solver():
    imported = {
        node.module
        for path in Path(package.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom) and re.match(r"mipsolve(?!\.certificate\.verify)", node.module)
    }
    assert imported == {"mipsolve.core.model", "mipsolve.formats.exact"}
