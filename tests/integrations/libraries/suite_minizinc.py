"""The real MiniZinc, with its own Gecode as the judge."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from mipsolve.integrations.minizinc import registration

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")

MODELS = {
    "knapsack": """array[1..4] of var bool: t; constraint sum(i in 1..4)([3,4,5,6][i] * t[i]) <= 10;
        constraint t[1] -> t[2]; constraint t[3] xor t[4]; solve maximize sum(i in 1..4)([4,5,7,8][i] * t[i]);""",
    "machine": """array[1..4] of int: d = [3,2,4,2]; array[1..4] of var 0..20: s;
        constraint forall(i, j in 1..4 where i < j)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i]);
        solve minimize sum(i in 1..4)(i * (s[i] + d[i]));""",
    "queens": """array[1..6] of var 1..6: q; constraint alldifferent(q) /\\ alldifferent(i in 1..6)(q[i] + i)
        /\\ alldifferent(i in 1..6)(q[i] - i) /\\ q[1] = 2; solve satisfy;""",
    "pigeons": "array[1..4] of var 1..3: hole; constraint alldifferent(hole); solve satisfy;",
    "tour": """array[1..6] of var 1..6: next; constraint circuit(next);
        solve minimize sum(i in 1..6)([(i * 7 + j * j * 3) mod 11 | j in 1..6][next[i]]);""",
    "sets": """enum E = {a, b, c}; var E: e; array[1..2, 1..2] of var {1, 3, 4}: x; var set of 1..4: S;
        constraint card(S) = 2 /\\ x[1,1] in S /\\ (e = b -> x[1,2] != x[2,1]) /\\ abs(x[1,1] - x[2,2]) >= 2;
        solve maximize x[1,1] * x[1,2] + min(x) + sum(i in S)(i) + 2 * (e = b);""",
}
BY_NL = ["knapsack", "machine", "queens", "pigeons"]  # MiniZinc 2.6 cannot write the others as NL
SPLIT = """array[1..50] of var 0..1: x; array[1..6] of var 0..5000: slack;
    constraint forall(i in 1..6)(sum(j in 1..50)((1 + (i * i * 37 + j * j * j * 11 + i * j * 53) mod 97) * x[j])
    + slack[i] = 1201); solve minimize sum(slack);"""


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache"))  # the kernels
    monkeypatch.setenv("HOME", str(tmp_path))
    registration.install()


def minizinc(solver, text, *flags):
    """The solutions, and the last status."""
    Path("model.mzn").write_text(f'include "globals.mzn";\n{text}')
    command = ["minizinc", "--solver", solver, "--json-stream", "--output-mode", "json", "--output-objective"]
    command += ["-G", "std"] if solver == "gecode" else []  # Debian's Gecode library is older than its MiniZinc
    done = subprocess.run([*command, *flags, "model.mzn"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout + done.stderr
    decoder, rest, messages = json.JSONDecoder(), done.stdout.strip(), []
    while rest:
        message, end = decoder.raw_decode(rest)
        messages, rest = [*messages, message], rest[end:].lstrip()
    statuses = [each["status"] for each in messages if each["type"] == "status"]
    return [each["output"]["json"] for each in messages if each["type"] == "solution"], [None, *statuses][-1]


def outcome(solver, text):
    solutions, status = minizinc(solver, text)
    return [each.get("_objective", each) for each in solutions[-1:]], status


@pytest.mark.parametrize("name", MODELS)
def test_the_answer_is_gecodes(name):
    assert outcome("mipsolve", MODELS[name]) == outcome("gecode", MODELS[name])


@pytest.mark.parametrize("name", BY_NL)
def test_the_answer_by_nl_is_gecodes(name):
    Path("nl.msc").write_text(
        json.dumps(registration.configuration() | {"supportsFzn": False, "needsMznExecutable": False})
    )
    assert outcome("./nl.msc", MODELS[name]) == outcome("gecode", MODELS[name])


def test_floats():
    text = """array[1..2] of var 0.0..10.0: x; array[1..2] of var bool: open; constraint x[1] + x[2] >= 12.5;
        constraint forall(i in 1..2)(x[i] > 0 -> open[i]);
        solve minimize 3 * open[1] + 2 * open[2] + x[1] + 1.5 * x[2];"""
    assert outcome("mipsolve", text) == ([pytest.approx(18.75)], "OPTIMAL_SOLUTION")


def test_a_stopped_search_keeps_its_solutions_and_claims_no_proof():
    solutions, status = minizinc("mipsolve", SPLIT, "--solution-limit", "3", "-i", "-p", "1", "-r", "3", "-s")
    values = [each["_objective"] for each in solutions]
    assert len(values) > 1 and values == sorted(values, reverse=True) and status is None
    assert minizinc("mipsolve", SPLIT, "--time-limit", "2000")[1] in (None, "UNKNOWN")
