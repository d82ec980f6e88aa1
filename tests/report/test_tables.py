import csv
import sys

import pytest

import mipsolve
from mipsolve.report import tables as module
from mipsolve.report import workbook
from mipsolve.report.tables import tables, write_tables
from tests.support.paths import DATA

PLAN = """
min
 cost: 2 make[a,1] + 3 make[b,1] + 10 open[a] + 10 open[b] + spare + 5
st
 need: make[a,1] + make[b,1] + spare >= 8
 open[a]: make[a,1] - 6 open[a] <= 0
 open[b]: make[b,1] - 6 open[b] <= 0
bounds
 spare <= 1
binary
 open[a] open[b]
end
"""


@pytest.fixture
def result(tmp_path):
    (tmp_path / "plan.lp").write_text(PLAN)
    return mipsolve.solve(tmp_path / "plan.lp")


def sheets(path):
    return pytest.importorskip("openpyxl").load_workbook(path)


def named(*names):
    return mipsolve.solve(mipsolve.from_arrays([1.0] * len(names), column_names=list(names)))


def test_an_integer_plan_has_activities_slacks_and_duals(result):
    found = tables(result)
    assert list(found) == ["Summary", "Cost by family", "make", "open", "Other columns", "open (rows)", "Other rows"]
    assert {line["family"]: line["cost"] for line in found["Cost by family"]} == pytest.approx(
        {"make": 15, "open": 20, "spare": 1, "(constant)": 5}
    )
    assert {"item": "objective", "value": pytest.approx(41)} in found["Summary"]
    first = {"name": "make[a,1]", "index_1": "a", "index_2": "1", "value": 6, "cost": 12, "reduced_cost": 0}
    assert found["make"][0] == pytest.approx(first | {"lower": 0, "upper": None})
    rows = [(line["activity"], line["slack"], line["dual"]) for line in found["open (rows)"] + found["Other rows"]]
    assert rows == [pytest.approx(row) for row in [(0, 0, -1), (-5, 5, 0), (8, 0, 3)]]


def test_duals_are_left_out_if_they_would_price_another_plan(result):
    result.x = result.x + [0, 1, 0, 0, 0]  # noqa: RUF005
    assert tables(result)["Other rows"][0]["dual"] is None


def test_the_long_table(result, tmp_path):
    write_tables(result, tmp_path / "plan.csv")
    lines = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [line["kind"] for line in lines] == ["column"] * 5 + ["row"] * 3
    assert [lines[1][key] for key in ("family", "index_1", "index_2", "value", "dual")] == ["make", "b", "1", "1.0", ""]


def test_the_workbook_holds_the_tables(result, tmp_path):
    pytest.importorskip("openpyxl")
    write_tables(result, tmp_path / "plan.XLSX")
    book = sheets(tmp_path / "plan.XLSX")
    assert {("status", "optimal"), ("open", 20)} <= set(book["Summary"].values)
    for title, records in list(tables(result).items())[2:]:
        headings, *rows = book[title].values
        assert [dict(zip(headings, row, strict=True)) for row in rows] == [pytest.approx(each) for each in records]


def test_names_stay_text_and_any_family_gets_a_sheet(tmp_path):
    pytest.importorskip("openpyxl")
    long = "a/b:" * 10
    names = ["=1+1", "#N/A", "x[=A1]", "X[007]", "history[1]", "summary[1]", f"{long}1[1]", f"{long}2[1]", "b\x07[1]"]
    write_tables(named(*names), tmp_path / "plan.xlsx")
    book = sheets(tmp_path / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*names[:-1], "=A1", "007"} <= {cell.value for cell in cells}
    titles = {title.lower() for title in book.sheetnames}
    assert len(titles) == 9 and "history" not in titles and max(map(len, titles)) <= 31
    write_tables(named(*names), tmp_path / "plan.csv")
    assert ",=" not in (tmp_path / "plan.csv").read_text()


def test_a_large_family_is_split_and_small_ones_are_gathered(tmp_path, monkeypatch):
    pytest.importorskip("openpyxl")
    monkeypatch.setattr(workbook, "SHEET_ROWS", 11)
    monkeypatch.setattr(module, "MOST_FAMILIES", 1)
    names = [*(f"x[{k}]" for k in range(25)), "y[1]", "z[1]"]
    write_tables(named(*names), tmp_path / "plan.xlsx")
    book = sheets(tmp_path / "plan.xlsx")
    assert book.sheetnames[-4:] == ["x", "x (2)", "x (3)", "Other columns"]
    assert [row[0] for sheet in book.worksheets[-4:] for row in list(sheet.values)[1:]] == names


@pytest.mark.parametrize(
    "name", ["lp-and-or.lp", "lp-pwl-discount.lp", "lp-pwlobj-jump.lp", "lp-several-objectives.lp"]
)
def test_helper_columns_stay_out_and_the_costs_add_up(name):
    result = mipsolve.solve(DATA / "extended" / name)
    _, costs, *rest = tables(result).values()
    assert sum(line["cost"] for line in costs) == pytest.approx(result.objective)
    listed = sorted(line["name"] for table in rest for line in table)
    assert listed == sorted(result.model.column_names + result.model.row_names)


def test_without_a_solution_there_is_only_the_status():
    found = tables(mipsolve.Result(mipsolve.Status.INFEASIBLE, "branch"))
    assert found == {"Summary": [{"item": "status", "value": "infeasible"}], "Cost by family": []}


def test_a_file_that_cannot_be_written_is_refused(result, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    for name, advice in ("plan.xls", r"\.xlsx or \.csv"), ("plan.xlsx", r"mipsolve\[tables\]"):
        with pytest.raises(mipsolve.InputError, match=advice):
            write_tables(result, tmp_path / name)
        assert not (tmp_path / name).exists()
