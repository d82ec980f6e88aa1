"""Search subtrees on a Dask cluster.

A task is a checkpoint with a few nodes and a bound on work; its answer is a checkpoint of what is still open. Tasks
keep no state on their workers, so Dask may run one again elsewhere, and nodes stay ours until the answer is in.
"""

import contextlib
import logging
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mipsolve.checkpoint.contents import restore_run, save_run
from mipsolve.core.errors import InputError
from mipsolve.core.request import Request
from mipsolve.core.result import Status
from mipsolve.core.run import Run
from mipsolve.core.strategy import EMPHASES
from mipsolve.formats.checkpoint import Checkpoint
from mipsolve.jit.sources import installation
from mipsolve.portfolio.rounds import TreeRounds
from mipsolve.portfolio.totals import Totals
from mipsolve.search import saving
from mipsolve.tree.pieces import Piece, give_away

CONNECT_SECONDS = 5
POLL_SECONDS = 0.1
MOST_FAILURES = 5


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client, or InputError in one line."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install mipsolve with its `cluster` extra") from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from error
    try:
        yield client
    finally:
        with contextlib.suppress(OSError, TimeoutError):
            client.close(timeout=1)


@dataclass(frozen=True)
class Setting:
    """What all tasks of one tree share. It travels to each worker once."""

    version: str
    request: Request
    stage: Checkpoint
    sub_mip: saving.SubMipOf


def unchanged(setting: Setting) -> Setting:
    """As a task's result, and unlike scattered data, the setting can be made again when a worker is lost."""
    return setting


def search_part(setting: Setting, part: Checkpoint, work: int, nodes: int | None) -> Checkpoint:
    """The task: on a worker, search the nodes of a checkpoint within limits on work and nodes, and return the rest."""
    if setting.version != installation():
        raise RuntimeError(f"the worker has mipsolve {installation()}, not {setting.version}")
    saved = Checkpoint(setting.stage.facts | part.facts | {"counts": {}}, setting.stage.arrays | part.arrays)
    # Dask may hand over read-only arrays, or ones that another thread's task is using.
    saved.arrays = {name: array.copy() for name, array in saved.arrays.items()}
    run, totals = Run(replace(setting.request, options=replace(setting.request.options, node_limit=nodes))), Totals()
    with np.errstate(all="ignore"):
        restore_run(run, saved)
        run.store.objective = min(run.objective, float(saved.arrays["objective"][0]))
        run.raise_bound(float(saved.arrays["bound"][0]))
        portfolio = saving.restore_portfolio(saved, run, EMPHASES[run.options.emphasis], totals, setting.sub_mip)
        portfolio.share_solution()
        TreeRounds(portfolio, None).run_until(work)
        return saving.save_search(run, "tree", totals, portfolio.pool, with_stage=False)


class Dispatcher:
    """Keeps the workers fed from the search's own store of nodes."""

    def __init__(self, rounds: TreeRounds, client: Any, sub_mip: saving.SubMipOf) -> None:
        self.rounds, self.run, self.pool, self.totals = rounds, rounds.run, rounds.pool, rounds.portfolio.totals
        self.strategy = rounds.portfolio.strategy
        self.client, self.sub_mip, self.answered = client, sub_mip, threading.Event()
        # What each future was given, and its share of the node limit.
        self.tasks: dict[Any, tuple[Checkpoint, int]] = {}
        self.setting: Any = None
        self.finished = self.failures = 0

    def search_tree(self) -> Status | None:
        """As TreeRounds.run_until. Whatever happens, all nodes are back in the store on return."""
        pool, run = self.pool, self.run
        limit = self.rounds.run_until(self.strategy.set_up * self.strategy.unit)  # a smaller tree is not sent
        try:
            while not limit and (self.tasks or self.rounds.has_work()):
                if self.failures >= MOST_FAILURES or self.client.status != "running":
                    run.warn("the cluster keeps failing or is gone, so the search goes on here")
                    self._recall()
                    return self.rounds.run_until()
                self._send()
                if self.tasks:
                    self._receive()
                elif pool.open_nodes:
                    self.rounds.round()
                bounds = [piece.bound.min() for piece in pool.away.values()]
                self.rounds.portfolio.report(min([pool.open_bound(), *bounds]))
                limit = self.rounds.limit() if self.tasks or pool.open_nodes else None
        finally:
            self._recall()
            if self.setting is not None:
                self.setting.release()  # or the workers would hold each restart's problem until the client closes
                self.setting = None
        return limit

    def _slots(self) -> int:
        try:
            return sum(self.client.nthreads().values())
        except (OSError, RuntimeError):
            self.failures += 1
            return 0

    def _send(self) -> None:
        pool, run, tree = self.pool, self.run, self.pool.first.tree
        slots = self._slots()
        if not slots:
            run.warn("the cluster has no workers, so the search goes on here until one joins")
            self._recall()
        while len(self.tasks) < slots and pool.open_nodes and not tree.selection.resumed:
            idle, nodes = slots - len(self.tasks), None
            if run.options.node_limit is not None:
                promised = sum(share for _, share in self.tasks.values())
                nodes = math.ceil((run.options.node_limit - run.counts["nodes"] - promised) / idle)
                if nodes <= 0:
                    return
            piece = give_away(tree.nodes, False, min(idle, pool.open_nodes))
            if not len(piece):
                return
            self._submit(piece, nodes)

    def _submit(self, piece: Piece, nodes: int | None) -> None:
        pool, run = self.pool, self.run
        if self.setting is None:
            stage = Checkpoint({}, {})
            saving.save_stage(pool.first, stage)
            options = replace(run.options, threads=1, trace=False, scheduler=None, checkpoint=None, resume=None)
            request = Request(run.problem, options, priorities=run.request.priorities, hint=run.request.hint)
            setting = Setting(installation(), request, stage, self.sub_mip)
            self.setting = self.client.submit(unchanged, setting, pure=False)
            run.note(f"Searching on the cluster at {run.options.scheduler}")
        part = save_run(run, "tree")
        part.arrays["objective"] = np.array([run.objective])
        saving.save_knowledge(self.totals, pool, part)
        saving.add_pieces(part, [piece])
        # Tasks grow to about a second, so that a new solution soon reaches every worker.
        work = int(self.strategy.unit * min(self.strategy.set_up + self.finished, self.strategy.long_search))
        future = self.client.submit(search_part, self.setting, part, work, nodes, pure=False)
        future.add_done_callback(lambda _: self.answered.set())
        self.tasks[future], pool.away[future.key] = (part, nodes or 0), piece

    def _receive(self) -> None:
        self.answered.wait(POLL_SECONDS)
        self.answered.clear()
        for future in [future for future in self.tasks if future.done()]:
            try:
                answer = future.result(CONNECT_SECONDS)
            except Exception as error:
                self.failures += 1
                self.run.warn(f"a task on the cluster failed and is run again: {str(error).partition(chr(10))[0]}")
                self._take_back(future)
            else:
                self._absorb(self.tasks.pop(future)[0], answer)
                del self.pool.away[future.key]

    def _absorb(self, part: Checkpoint, answer: Checkpoint) -> None:
        run, worker = self.run, self.pool.first
        self.finished, self.failures = self.finished + 1, 0
        run.parts["cluster"].calls += 1
        run.parts["cluster"].gains += answer.facts["counts"]["nodes"]
        restore_run(run, answer, "cluster")
        saving.restore_pieces(worker, answer)
        self.totals.note_dropped(*answer.arrays["dropped"])
        for name, sums in answer.group("costs").items():
            getattr(worker.tree.brancher.pseudocosts, name)[:] += sums - part.arrays[f"costs/{name}"]
        for name, account in (self.totals.accounts | worker.accounts).items():
            work, calls, _ = answer.arrays[f"accounts/{name}"] - part.arrays[f"accounts/{name}"]
            account.work, account.calls = account.work + int(work), account.calls + int(calls)
            account.success = answer.arrays[f"accounts/{name}"][2]
        tree_work = answer.facts["tree_work"] - part.facts["tree_work"]
        worker.lp.state.work += tree_work
        self.totals.budget.charge(answer.facts["work"] - part.facts["work"] - tree_work)
        worker.add_experience(answer.facts["counts"]["nodes"])
        self.pool.set_cutoff(run.objective, run.cutoff(), run.values, again=True)

    def _take_back(self, future: Any) -> None:
        saving.restore_pieces(self.pool.first, self.tasks.pop(future)[0])
        del self.pool.away[future.key]

    def _recall(self) -> None:
        for future in list(self.tasks):
            self._take_back(future)
            future.release()
