import csv
import io
import os
import shutil
import subprocess
import sys

import pytest

import mipsolve
from mipsolve.cli.batching import Batch
from mipsolve.report.batch import BatchLine, to_csv


@pytest.fixture
def models(instances, tmp_path):
    folder = tmp_path / "models"
    folder.mkdir()
    shutil.copy(instances / "manne.lp", folder / "it's good.lp")
    (folder / "bad.mps").write_text("NAME\nROWS\n Q what\n")
    (folder / "notes.txt").write_text("not a model")
    return folder


def outcomes(text):
    return {os.path.basename(row["model"]): row for row in csv.DictReader(io.StringIO(text))}


def test_a_bad_model_does_not_stop_the_rest(cli, models):
    done = cli("batch", models, "--jobs", "2", "--relax", "--no-cuts", "--minimize", "--csv", "-")
    rows = outcomes(done.stdout)
    assert {name: row["status"] for name, row in rows.items()} == {"bad.mps": "error", "it's good.lp": "optimal"}
    assert float(rows["it's good.lp"]["objective"]) == pytest.approx(2.8862, abs=1e-4)
    assert done.returncode == 2 and "2 models: " in done.stderr


def test_a_crash_is_a_row(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import os; os.kill(os.getpid(), 9)")
    monkeypatch.syspath_prepend(tmp_path)
    rows = Batch(["a.lp", "b.lp"], [], None).run(1, lambda row: None)
    message = "ended with status 0x9" if os.name == "nt" else "ended by signal 9"
    assert rows == [BatchLine(name, "crashed", message=message) for name in ("a.lp", "b.lp")]


def test_a_solve_that_is_stopped_still_reports(hard_model, tmp_path):
    """Once there is a checkpoint, the search has something to lose."""
    mipsolve.write(hard_model, tmp_path / "hard.mps")
    saved = tmp_path / "run.ckpt"

    class Stopped(Batch):
        def poll(self):
            if saved.exists() and not self.interrupted:
                self.stop(force=False)

    arguments = [f"--checkpoint={saved}", "--checkpoint-interval=0.2", "--time-limit=120"]
    stopped, waiting = Stopped([str(tmp_path / "hard.mps"), "next.lp"], arguments, None).run(1, lambda row: None)
    assert (stopped.status, waiting.status) == ("interrupted", "not_run") and stopped.iterations > 0


def test_a_stop_option_is_no_failure(cli, instances, hard_model, tmp_path):
    mipsolve.write(hard_model, tmp_path / "hard.mps")
    (tmp_path / "first.toml").write_text("solution_limit = 1\n")
    done = cli("batch", "hard.mps", "--options", "first.toml", "--csv", "-")
    assert (done.returncode, outcomes(done.stdout)["hard.mps"]["status"]) == (0, "solution_limit")
    done = cli("batch", instances / "manne.lp", "--cutoff", "1", "--csv", "-")
    assert (done.returncode, outcomes(done.stdout)["manne.lp"]["status"]) == (0, "cutoff")


@pytest.mark.parametrize(("line", "error"), [('checkpoint = "a"', "belongs to one model"), ('hint = "b"', "b is none")])
def test_a_mistake_in_an_options_file_is_reported_once(cli, models, tmp_path, line, error):
    (tmp_path / "options.toml").write_text(line)
    done = cli("batch", models, "--options", "options.toml")
    assert (done.returncode, done.stderr.count("error: ")) == (2, 1) and error in done.stderr


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "a;=1"])
def test_no_text_runs_as_a_formula(name):
    row = next(csv.DictReader(io.StringIO(to_csv([BatchLine(name, "optimal", -3.5, message=name)]))))
    cells = f"{row['model']};{row['message']}".split(";")
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)
    assert row["objective"] == "-3.5"


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and a POSIX shell")
def test_make_solves_only_what_changed(models, instances, tmp_path):
    def make(status=0):
        settings = ["VENV=", f"BIN={sys.executable} -m ", f"DIR={models}", f"RESULTS={tmp_path}/out", "ARGS="]
        done = subprocess.run(["make", "-j2", "batch", *settings], cwd=instances.parent, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout.count("solving ")

    assert make() == 2
    shutil.copy(instances / "manne.lp", models / "new.lp")
    assert make() == 1
    rows = outcomes((tmp_path / "out" / "models" / "summary.csv").read_text())
    assert [row["status"] for row in rows.values()] == ["error", "optimal", "optimal"]
    for good in models.glob("*.lp"):
        good.unlink()
    assert make(status=2) == 0
