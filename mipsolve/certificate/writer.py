"""Write a certificate in the VIPR format, version 1.0.

The format puts the claim and the number of steps before the steps, so these go to a nameless temporary file as they
are found, and the certificate is put together at the end. The search always minimises, and states its inequalities as
"at least"; only here is a maximisation's objective turned back.
"""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, Literal

from mipsolve.core.model import Model
from mipsolve.formats.exact import spell_fraction as spell
from mipsolve.formats.files import check_writable, compressing, replacing, reporting
from mipsolve.formats.source import one_line
from mipsolve.proof.rational import Rational

Exact = int | Rational  # integers are several times faster, so whole values are kept as such
Multipliers = list[tuple[int, Exact]]  # a constraint's index, and the numerator of its multiplier
Rule = Literal["lin", "rnd"]

ABSURDITY = "G 1 0"  # 0 >= 1
GZIP_LEVEL = 1  # the search waits for the compression, and long numbers pack badly at any level
BUFFERED = 1 << 18  # characters


def _pairs(pairs: Iterable[tuple[int, Exact]], denominator: int = 1) -> str:
    values = list(pairs) if denominator == 1 else [(index, Rational(value, denominator)) for index, value in pairs]
    try:
        words = [f"{index} {value!s}" for index, value in values]
    except ValueError:  # too long for `str`
        words = [f"{index} {spell(value)}" for index, value in values]
    return " ".join([str(len(words)), *words])


def inequality(terms: Mapping[int, Exact], sense: str, side: Exact) -> str:
    """`sense` is G, L or E."""
    return f"{sense} {spell(side)} {_pairs(terms.items())}"


def _word(name: str) -> str:
    """A name as one word that does not open a comment."""
    return re.sub(r"\s|^%|^$", "_", name)


class Writer:
    """Each method that adds a constraint returns its index. Those of the problem must come before any step."""

    def __init__(self, path: Path, model: Model, spool: BinaryIO) -> None:
        self.path, self.model = path, model
        self.sign = -1 if model.maximize else 1
        self.constraints: list[str] = []
        self.bounds = self.steps = 0
        self._spool, self._closing = spool, contextlib.ExitStack()
        self._packed = self._closing.enter_context(compressing(spool, path, GZIP_LEVEL))
        self._pending: list[str] = []
        self._pending_size = 0

    def state(self, name: str, constraint: str) -> int:
        self.constraints.append(f"{_word(name)} {constraint}\n")
        return len(self.constraints) - 1

    def _step(self, constraint: str, reason: str) -> int:
        index = len(self.constraints) + self.steps
        self.steps += 1
        self._pending.append(f"s{index} {constraint} {{ {reason} }} -1\n")
        self._pending_size += len(self._pending[-1])
        if self._pending_size > BUFFERED:
            self._flush()
        return index

    def _flush(self) -> None:
        with reporting(self.path):
            self._packed.write("".join(self._pending).encode())
        self._pending, self._pending_size = [], 0

    def objective_at_least(self, bound: Exact | None) -> str:
        """None is infinity: there is no solution."""
        return ABSURDITY if bound is None else f"{'G' if self.sign > 0 else 'L'} {spell(self.sign * bound)} OBJ"

    def assume(self, constraint: str) -> int:
        return self._step(constraint, "asm")

    def derive(self, constraint: str, rule: Rule, multipliers: Multipliers, denominator: int = 1) -> int:
        """The multipliers must sum to an "at least". They are negated for a constraint that is stated as "at most"."""
        return self._step(
            constraint, f"{rule} {_pairs(multipliers, -denominator if constraint[0] == 'L' else denominator)}"
        )

    def unsplit(self, constraint: str, first: int, first_case: int, second: int, second_case: int) -> int:
        return self._step(constraint, f"uns {first} {first_case} {second} {second_case}")

    def _claim(self, cost: Mapping[int, Exact], bound: Exact | None, point: list[Rational] | None) -> str:
        best = None if point is None else sum(value * point[j] for j, value in cost.items())
        ends = [None if end is None else spell(self.sign * end) for end in (bound, best)][:: self.sign]
        return f"range {ends[0] or '-inf'} {ends[1] or 'inf'}"

    def _head(
        self, cost: Mapping[int, Exact], offset: Exact, claim: str, point: list[Rational] | None
    ) -> Iterator[str]:
        model, integers = self.model, self.model.integer.nonzero()[0].tolist()
        yield f"% Written by mipsolve for the model {one_line(model.name) or 'without a name'}\n"
        if offset:
            yield f"% Add the constant {spell(self.sign * offset)} to every value of the objective\n"
        yield f"VER 1.0\nVAR {model.columns}\n"
        yield from (f"{_word(name)}\n" for name in model.column_names)
        yield f"INT {len(integers)}\n{' '.join(map(str, integers))}\n"
        yield f"OBJ {'max' if model.maximize else 'min'}\n{_pairs(cost.items(), self.sign)}\n"
        yield f"CON {len(self.constraints)} {self.bounds}\n"
        yield from self.constraints
        yield f"RTP {claim}\n"
        yield "SOL 0\n" if point is None else f"SOL 1\nbest {_pairs((j, x) for j, x in enumerate(point) if x)}\n"

    def finish(
        self,
        cost: Mapping[int, Exact],
        offset: Exact,
        infeasible: bool,
        bound: Exact | None,
        point: list[Rational] | None,
    ) -> int:
        """Write the file in one step, and return its size. The last step must be `cost @ x >= bound`, if any."""
        self._flush()
        self.close()
        claim = "infeas" if infeasible else self._claim(cost, bound, point)
        if bound is None and not infeasible:
            self.steps = 0  # they lead nowhere
        with replacing(self.path) as stream:
            with compressing(stream, self.path, GZIP_LEVEL) as packed:
                for piece in (*self._head(cost, offset, claim, point), f"DER {self.steps}\n"):
                    packed.write(piece.encode("utf-8", "backslashreplace"))
            if self.steps:  # all three kinds of archive may be joined end to end
                self._spool.seek(0)
                shutil.copyfileobj(self._spool, stream)
        return os.path.getsize(self.path)

    def close(self) -> None:
        with reporting(self.path):
            self._closing.close()


@contextlib.contextmanager
def open_writer(path: Path, model: Model) -> Iterator[Writer]:
    """The steps wait beside the certificate, since the usual temporary folder may be held in memory."""
    check_writable(path)  # on Windows, tempfile would try names without end in a folder that refuses them
    folder = None if path.exists() and not path.is_file() else path.resolve().parent
    with contextlib.ExitStack() as stack:
        with reporting(path):
            spool = stack.enter_context(tempfile.TemporaryFile(dir=folder))
        yield stack.enter_context(contextlib.closing(Writer(path, model, spool)))
