"""Solutions, bases, penalty cards and MFOR decks."""

import random
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from mipsolve.core.basis import AT_LOWER, AT_UPPER, BASIC, Basis
from mipsolve.core.errors import InputError
from mipsolve.formats import read_input, read_model, write_model
from mipsolve.formats.basis_file import at_existing_bounds, read_basis, write_basis
from mipsolve.formats.fingerprint import fingerprint
from mipsolve.formats.penalty_cards import read_cards, write_cards
from mipsolve.formats.solutions.files import read_solution, write_infeasible, write_solution
from mipsolve.formats.solutions.values import SolutionFile
from tests.formats.support import ARRAYS, CASES, contents, random_model, read_text
from tests.formats.test_reading import damage
from tests.formats.test_writing import highs_reading
from tests.support.paths import INSTANCES, STORED

MANNE = read_model(INSTANCES / "manne.lp")
SPACED = read_model(CASES / "mps-fixed-names-with-spaces.mps")
DECK = (INSTANCES / "manne.deck").read_text()
CARDS = (STORED / "penalty-cards-1.txt").read_text()
BARE_CARDS = f"{'X3':18}{2.979:12.5f}{3.1742:12.5f}\n{'':18}{3.119:12.5f}{2.979:12.5f}\n"
FIGURE_ONE = [[2.979, 3.119], [3.1742, 2.979]]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file").write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / "file"

    return save


def test_fingerprint_is_pinned():
    assert fingerprint(MANNE) == "f648dddd707dac8a651ea7d29161cf05"
    assert fingerprint(read_model(CASES / "lp-sos1-and-sos2.lp")) == "7ae25c7c64c86c49c8fcde9a621aec74"
    assert fingerprint(read_model(CASES / "lp-indicator.lp")) == "d5cdb53b4a465288e31b965b9c92fc28"


def test_fingerprint_sees_every_part():
    model = read_model(CASES / "lp-indicator.lp")
    changes = [{name: np.logical_not(getattr(model, name))} for name in ARRAYS]
    changes += [{"maximize": False}, {"offset": 1e-9}, {"matrix": 2 * model.matrix}, {"indicators": []}]
    changes += [{"sets": random_model(0).sets}, {}]
    assert len({fingerprint(replace(model, **change)) for change in changes}) == len(changes)


def test_solution_round_trip(tmp_path):
    values = {"PIT A": 1 / 3, "PIT B": 0.0}
    write_solution(tmp_path / "s", -0.1, values)
    assert read_solution(tmp_path / "s", SPACED) == SolutionFile(-0.1, values)
    write_infeasible(tmp_path / "s")
    assert (tmp_path / "s").read_text() == "=infeas=\n"
    assert read_solution(tmp_path / "s", SPACED).infeasible


def test_partial_solution(saved):
    assert read_solution(saved("# a guess\nX4\t1\n"), MANNE) == SolutionFile(None, {"X4": 1})


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_solution, "=obj= 1\nX9 1\n", "line 2: the model has no variable 'X9'"),
        (read_solution, "X1 1\nX1 2\n", "line 2: .*twice"),
        (read_solution, "X1 nan\n", "line 1: 'nan' is not a number"),
        (read_solution, "X1\n", "line 1: expected a name and a value"),
        (read_solution, "=infeas=\nX1 1\n", "line 2: .*both"),
        (read_basis, "NAME\n XL X1 C4\n", "line 2: .*cut short"),
        (read_basis, "NAME\n XL X1\nENDATA\n", "line 2: XL takes a column and a row"),
        (read_basis, "NAME\n XL X1 C4\n UL X1\nENDATA\n", "line 3: column 'X1' is listed twice"),
        (read_basis, "NAME\nROWS\nENDATA\n", "line 2: expected a basis record"),
        (read_cards, CARDS.replace("format 1", "format 3"), "line 1: .*newer"),
        (read_cards, CARDS.replace("fingerprint ", "fingerprint 0"), "line 2: .*another model"),
        (read_cards, CARDS.replace("3.11900", "3.1x900"), "line 5: '3.1x900' is not a number"),
        (read_cards, BARE_CARDS.replace("X3", "X4"), "line 1: this card is for 'X4'"),
        (read_cards, BARE_CARDS[:43], "found 1 penalty cards for a model with 2"),
        (read_cards, BARE_CARDS[:-13], "line 2: expected ACZER"),
    ],
)
def test_a_damaged_file_gets_its_line_and_cause(saved, read, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text), MANNE)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_solution, "=obj= 2.979\nX2 5\nX4 1\n"),
        (read_basis, "NAME manne VALUES\n XL X1 C4 2.0\n UL X3 _dummy_ 1\n BS X2\nENDATA\n"),
        (read_cards, CARDS),
        (read_cards, BARE_CARDS),
    ],
)
def test_damage_raises_only_input_errors(saved, read, text, rounds=200):
    generator, survivors = random.Random(0), 0
    for _ in range(rounds):
        with suppress(InputError):
            read(saved(damage(generator, text.encode())), MANNE)
            survivors += 1
    assert 0 < survivors < rounds


def optimal_basis(model, path):
    solver = highs_reading(path)
    solver.run()
    codes = {"kBasic": BASIC, "kUpper": AT_UPPER}
    found = solver.getBasis()
    columns, rows = (
        np.array([codes.get(s.name, AT_LOWER) for s in part]) for part in (found.col_status, found.row_status)
    )
    return Basis(
        at_existing_bounds(columns, model.lower, model.upper),
        at_existing_bounds(rows, model.row_lower, model.row_upper),
    )


def linear_model(seed, folder):
    model = random_model(seed, solvable=True, disjunctive=False)
    model.integer[:] = False
    model.cost[model.cost == 0] = 0.37  # so that the optimal basis is unique
    write_model(model, folder / "m.mps")
    return model, optimal_basis(model, folder / "m.mps")


def listed(basis):
    return basis.columns.tolist(), basis.rows.tolist()


@pytest.mark.parametrize("seed", range(10))
def test_basis_round_trip(tmp_path, seed):
    model, basis = linear_model(seed, tmp_path)
    write_basis(tmp_path / "b", model, basis)
    copy, warnings = read_basis(tmp_path / "b", model)
    assert (listed(copy), warnings) == (listed(basis), [])


@pytest.mark.skipif(not shutil.which("cbc"), reason="cbc is not installed")
@pytest.mark.parametrize("seed", range(10))
def test_bases_exchange_with_cbc(tmp_path, seed):
    model, basis = linear_model(seed, tmp_path)
    write_basis(tmp_path / "ours", model, basis)
    command = ["cbc", "m.mps", "-presolve", "off", "-basisI", "ours", "-primalS", "-basisO", "theirs"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60).stdout.decode("latin-1")
    assert re.search(r"Optimal objective \S+ - 0 iterations", output), output
    theirs, warnings = read_basis(tmp_path / "theirs", model)
    assert (listed(theirs), warnings) == (listed(basis), [])


def test_basis_of_an_edited_model(saved):
    basis, warnings = read_basis(saved("NAME\n XU X1 C4\n XL GONE C5\n XL X2 LOST\n UL X3\n UL X5\nENDATA\n"), MANNE)
    assert basis.columns.tolist() == [BASIC, BASIC, AT_UPPER, AT_LOWER, AT_LOWER, AT_LOWER]
    assert basis.rows.tolist() == [AT_LOWER, AT_LOWER, BASIC, BASIC]
    assert ["GONE" in warnings[0], "LOST" in warnings[1]] == [True, True]


def test_basis_in_fixed_columns(saved):
    basis, warnings = read_basis(saved("NAME\n XL PIT A     ROW A\nENDATA\n"), SPACED)
    assert (listed(basis), warnings) == (([BASIC, AT_LOWER], [AT_LOWER, BASIC]), [])


def test_stored_and_bare_cards(saved):
    *bounds, warnings = read_cards(STORED / "penalty-cards-1.txt", MANNE)
    assert (np.array(bounds).tolist(), warnings) == (FIGURE_ONE, [])
    for text in (BARE_CARDS, "X3 2.979 3.1742\n3.119\t2.979\n", BARE_CARDS.replace("2.97900", " 297900")):
        *bounds, warnings = read_cards(saved(text), MANNE)
        assert np.array(bounds).tolist() == FIGURE_ONE
        assert "taken on trust" in warnings[0]


def test_cards_keep_long_names_and_wide_numbers_apart(tmp_path):
    names = [f"open_the_warehouse_in_{place}" for place in ("north", "south", "n" * 70, "west", "e", "f")]
    model, wide = replace(MANNE, column_names=names), np.array([-12345.678, 1234567.5])
    write_cards(tmp_path / "c", model, wide, wide)
    lines = (tmp_path / "c").read_text().splitlines()
    assert [line.split()[0] for line in lines[3:5]] == [names[j] for j in np.flatnonzero(model.binary)]
    assert [len(line.split()) for line in lines[3:5]] == [3, 3]
    assert read_cards(tmp_path / "c", model)[1].tolist() == wide.tolist()
    (tmp_path / "c").write_text("\n".join([*lines[:3], lines[4], lines[3], lines[5]]))
    with pytest.raises(InputError, match="line 4: this card is for"):
        read_cards(tmp_path / "c", model)


def test_stored_cards_of_both_formats_agree():
    first, second = (read_cards(STORED / f"penalty-cards-{version}.txt", MANNE) for version in (1, 2))
    assert (np.array(first[:2]).tolist(), second[2]) == (np.array(second[:2]).tolist(), [])


def test_cards_cut_anywhere_are_refused(saved):
    for length in range(len(CARDS) - 1):
        with pytest.raises(InputError):
            read_cards(saved(CARDS[:length]), MANNE)


@pytest.mark.parametrize("maximize", [False, True])
def test_cards_round_to_the_safe_side(tmp_path, maximize):
    model = replace(MANNE, maximize=maximize, column_names=["a", "b", "*1.5 2.5", "é" * 40, "e", "f"])
    sizes = [1 / 3, 99999.999999, 999999.999999, 1e11 / 3, 99999999999.5, 1e15 / 7, 1e300 / 3, 1e-300, 0.0, np.inf]
    for size in sizes:
        values = np.array([size, -size])
        write_cards(tmp_path / "c", model, values, -values)
        at_zero, at_one, warnings = read_cards(tmp_path / "c", model)
        assert not warnings
        assert all(len(card.split()) >= 3 for card in (tmp_path / "c").read_text("utf-8").splitlines()[3:-1])
        for read, written in ((at_zero, values), (at_one, -values)):
            assert (model.sign * read <= model.sign * written).all()
            assert read == pytest.approx(written, rel=1e-4, abs=1.1e-5)


def test_the_deck_is_mannes_model(tmp_path):
    natural = "min\n W: .48 X3 + .307 X4 + .64 X1 + .41 X2 + .311 X5 + .549 X6\nSubject To"
    expected = read_text(tmp_path, natural + (INSTANCES / "manne.lp").read_text().split("Subject To")[1])
    for text in (DECK, re.sub(r" +", "\t", DECK).replace("PRMODE", "PPMCDE"), DECK.replace("MATRIX", "matrix")):
        model = read_text(tmp_path, text)
        assert (contents(model), model.warnings) == (contents(replace(expected, name="EXAMPLE PROBLEM")), [])


def test_deck_names_may_touch(tmp_path):
    model = read_text(tmp_path, DECK.replace("X1    ", "TONNES").replace("C5    ", "DEMAND"))
    assert (model.column_names[2], model.row_names[1]) == ("TONNES", "DEMAND")
    assert fingerprint(model) == fingerprint(read_model(INSTANCES / "manne.deck"))


def test_a_slack_in_another_row_is_one_less_its_variable(tmp_path):
    model = read_text(tmp_path, DECK.replace("      S4    Z", "      S3 C3 2.\n      S3 C4 1.\n      S4    Z"))
    assert (model.cost[0], model.offset, model.matrix[0, 0], model.row_lower[0]) == (0.48 - 2, 2, -1, 1)


def test_restart_deck(saved):
    basis = "BASIS\n" + "".join(f"      {name}\n" for name in ("X4", "S3", "X2", "X5", "W", "T5", "T1")) + "END\n"
    text = DECK.replace("SOLVE\n02\n", f"{basis}ARTROW\nINVERT\nGO\n02 1\n{BARE_CARDS}")
    found = read_input(saved(text))
    assert np.array(found.cards).tolist() == FIGURE_ONE
    assert "taken on trust" in found.model.warnings[0]
    columns = [AT_LOWER, AT_UPPER, AT_LOWER, BASIC, BASIC, AT_LOWER]
    assert listed(found.basis) == (columns, [AT_LOWER, BASIC, AT_LOWER, AT_LOWER])
    shifted = read_input(saved(re.sub(r"(\n +C3 +)0\.0", r"\1-10.", text)))  # gamma: W is the objective plus 10
    assert np.array(shifted.cards) == pytest.approx(np.array(FIGURE_ONE) - 10)
    assert shifted.model.offset == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("W     C3            -1.0", "W     C3             1.0", r"line \d+: .*lost a minus sign"),
        ("SOLVE\n02", "SOLVE\n01", "must define 'W'|no row says"),
        ("SOLVE\n02", "SOLVE\n03", "must hold one column|bounding row"),
        ("SOLVE\n02", "SOLVE\n02 1", "found 0 penalty cards"),
        ("SOLVE\n02\n", "SOLVE\n02\n" + BARE_CARDS, "restart flag"),
        ("SOLVE\n02", "SOLVE", "cut short"),
        ("END\nMATRIX", "MATRIX", "RHS needs an END card"),
        ("ROW   Z", "ROW   Q", "objective row 'Q'"),
    ],
)
def test_a_faulty_deck(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, DECK.replace(old, new))


def test_a_basis_from_highs_is_optimal(tmp_path):
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    path = CASES / "solutions/plan.lp"
    highs.readModel(str(path))
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    highs.writeBasis(str(tmp_path / "highs.bas"))
    basis, warnings = read_basis(tmp_path / "highs.bas", read_model(path))
    assert (basis.columns.tolist(), warnings) == ([BASIC, AT_LOWER, BASIC, AT_UPPER], [])
    assert basis.rows.tolist() == [AT_UPPER, AT_UPPER, BASIC]
    (tmp_path / "highs.bas").write_text((tmp_path / "highs.bas").read_text().partition("wood")[0])
    with pytest.raises(InputError, match="cut short"):
        read_basis(tmp_path / "highs.bas", read_model(path))
