import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import mipsolve
from tests.support import processes

COMMAND = [sys.executable, "-m", "mipsolve"]
SOLUTION_ROW = re.compile(r" +\d+ +\d+ +\d")  # nodes, open nodes, and a best value
ODD_NAMES = "max\n obj: 2 x[bold] + 3 é\x1b[31m\nst\n c: x[bold] + é\x1b[31m <= 3\nbounds\n é\x1b[31m <= 1\nend\n"


@pytest.fixture(autouse=True)
def manne(instances, tmp_path):
    shutil.copy(instances / "manne.lp", tmp_path)


def test_log_solution_and_check(cli, tmp_path):
    done = cli("manne.lp", "--solution", "manne.sol", "--stats", "--report", "manne.html")
    assert done.returncode == 0 and "2.979" in (tmp_path / "manne.html").read_text(encoding="utf-8")
    assert "Status      optimal\nObjective   2.979\n" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 80 and "\x1b" not in done.stdout
    assert cli("check", "manne.lp", "manne.sol").returncode == 0
    (tmp_path / "zero.sol").write_text("=obj= 0\n")
    rejected = cli("check", "manne.lp", "zero.sol")
    assert rejected.returncode == 1 and "is violated by" in rejected.stdout


def test_json_has_standard_output_to_itself(cli, tmp_path):
    done = cli("--json", "-", "-", "--relax", input=(tmp_path / "manne.lp").read_text())
    record = json.loads(done.stdout)
    contract = "status objective bound gap method nodes branches iterations seconds solution warnings duals"
    assert record.keys() >= set(contract.split())
    assert record["seconds"].keys() == {"read", "compile", "solve"}
    assert record["objective"] == pytest.approx(2.8862, abs=1e-4)
    assert "optimal" in done.stderr


def test_infeasible_is_a_verdict(cli, tmp_path):
    (tmp_path / "no way.lp").write_text("min\n x\nst\n a: x >= 2\n b: x <= 1\nend\n")
    done = cli("no way.lp", "--solution", "out.sol")
    assert done.returncode == 0 and "mipsolve explain 'no way.lp'" in done.stdout
    assert (tmp_path / "out.sol").read_text().strip() == "=infeas="


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.mps"], "missing.mps"),
        (["chek", "a", "b"], "Did you mean 'check'"),
        (["manne.lp", "--gap", "-1"], "gap must be at least 0"),
        (["manne.lp", "--max-size", "0.00001"], "max-size"),
        (["manne.lp", "--json", "nowhere/out.json"], "nowhere/out.json"),
        (["manne.lp", "--solution", "./manne.lp"], "would overwrite the input"),
        (["manne.lp", "--json", "out", "--report", "out"], "both write to out"),
        (["convert", "manne.lp", "manne.lp"], "would overwrite the input"),
    ],
)
def test_bad_usage_is_refused_before_the_solve(cli, arguments, cause):
    done = cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_names_are_text_in_any_encoding(cli, tmp_path):
    (tmp_path / "odd.lp").write_text(ODD_NAMES, encoding="utf-8")
    done = cli("odd.lp", env={"PYTHONIOENCODING": "ascii"})
    assert "x[bold]" in done.stdout and r"\xe9\x1b[31m" in done.stdout


def test_convert_keeps_the_optimum(cli, tmp_path):
    assert cli("convert", "manne.lp", "manne.mps.gz").returncode == 0
    assert mipsolve.solve(tmp_path / "manne.mps.gz").objective == pytest.approx(2.979)


def test_pool_writes_each_solution(cli, tmp_path):
    (tmp_path / "pick.lp").write_text("max\n 2 x + y\nst\n x + y <= 1\nbinary\n x y\nend\n")
    (tmp_path / "worse.sol").write_text("=obj= 1\nx 0\ny 1\n")
    done = cli("pick.lp", "--start", "worse.sol", "--pool", "2", "--solution", "pick.sol", "--json", "-")
    assert [entry["objective"] for entry in json.loads(done.stdout)["pool"]] == [2, 1]
    assert "objective 1." in cli("check", "pick.lp", "pick.2.sol").stdout


def test_a_closed_pipe_does_not_cost_the_files(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "manne.lp", "--json", "out.json"], cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "optimal"


def start(tmp_path, *arguments):
    return processes.start(*arguments, cwd=tmp_path, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def interrupt(process):
    processes.press_ctrl_c(process)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130


def test_ctrl_c_keeps_the_best_solution(cli, tmp_path, hard_model):
    mipsolve.write(hard_model, tmp_path / "hard.mps")
    process = start(tmp_path, "hard.mps", "--solution", "hard.sol", "--json", "hard.json", "--time-limit", "60")
    next(line for line in process.stdout if SOLUTION_ROW.match(line))
    interrupt(process)
    assert json.loads((tmp_path / "hard.json").read_text())["status"] == "interrupted"
    assert cli("check", "hard.mps", "hard.sol").returncode == 0


@processes.needs_named_pipes
def test_ctrl_c_while_reading(tmp_path):
    os.mkfifo(tmp_path / "slow.lp")
    process = start(tmp_path, "slow.lp", "--json", "slow.json")
    with open(tmp_path / "slow.lp", "w"):  # returns once the command has opened it
        interrupt(process)
    assert json.loads((tmp_path / "slow.json").read_text())["status"] == "interrupted"


def test_ctrl_c_while_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("MIPSOLVE_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("MIPSOLVE_JIT", raising=False)
    weights = [[1 + (7 * row + column**2) % 97 for column in range(100)] for row in range(60)]
    mipsolve.write(mipsolve.from_arrays([-1] * 100, weights, row_upper=999, integer=True), tmp_path / "dense.mps")
    process = start(tmp_path, "dense.mps", "--json", "dense.json")
    assert process.stderr.read(9) == "Compiling"
    interrupt(process)
    assert json.loads((tmp_path / "dense.json").read_text())["status"] == "interrupted"


def test_version_help_and_completion(cli):
    assert cli("--version").stdout == f"mipsolve {mipsolve.__version__}\n"
    assert all(heading in cli("--help").stdout for heading in ("Commands:", "Limits:", "Examples:"))
    typed = {"_MIPSOLVE_COMPLETE": "bash_complete", "COMP_WORDS": "mipsolve manne.lp --time", "COMP_CWORD": "2"}
    assert cli(env=typed).stdout == "plain,--time-limit\n"


def test_help_loads_no_numerical_library(cli):
    imported = cli("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr.split()
    assert "click" in imported and not {"numpy", "scipy", "rich"} & set(imported)
