"""When a run's checkpoint is written, and reading one back."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from mipsolve.checkpoint.contents import callbacks_of, restore_added_rows, restore_run
from mipsolve.checkpoint.validation import check_common
from mipsolve.core.errors import InputError
from mipsolve.core.run import Run
from mipsolve.formats.checkpoint import Checkpoint, read_checkpoint, write_checkpoint
from mipsolve.formats.fingerprint import fingerprint


class Checkpointer:
    """Does nothing for a run without `--checkpoint` and `--resume`, or for a sub-problem."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.path, self.source = (run.options.checkpoint, run.options.resume) if run.model else (None, None)
        self._fingerprint = fingerprint(run.model) if run.model and (self.path or self.source) else ""
        self._written_at = 0.0

    def _read(self, source: Path) -> Checkpoint:
        saved = read_checkpoint(source, self._fingerprint)
        with self.blaming_the_file():
            check_common(saved, self.run.problem)
        if (needed := saved.facts.get("callbacks", [])) != callbacks_of(self.run):
            raise InputError(f"{source}: resume with the callbacks that the search had, which were {needed or 'none'}")
        return saved

    def restore_rows(self) -> None:
        """Give the run's problem the rows that callbacks had added. This comes before `resume`."""
        if self.source:
            saved = self._read(self.source)
            with self.blaming_the_file():
                restore_added_rows(self.run, saved)

    def resume(self) -> Checkpoint | None:
        """Read the checkpoint, and give its counts and solutions to the run."""
        if not self.source:
            return None
        saved = self._read(self.source)
        restore_run(self.run, saved)
        self.run.note(f"Resuming from {self.source} after {self.run.counts['nodes']:,} nodes")
        return saved

    @contextlib.contextmanager
    def blaming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (AttributeError, KeyError, IndexError, OverflowError, TypeError, ValueError) as error:
            raise InputError(f"{self.source}: the checkpoint's contents are damaged ({error})") from error

    def save_if_due(self, capture: Callable[[], Checkpoint]) -> None:
        if self.path and self.run.watchdog.elapsed() - self._written_at >= self.run.options.checkpoint_interval:
            self.save(capture)

    def save(self, capture: Callable[[], Checkpoint]) -> None:
        if self.path:
            with self.run.timed("checkpoint") as part:
                try:
                    write_checkpoint(self.path, self._fingerprint, capture())
                    part.gains += 1
                except (InputError, MemoryError) as error:
                    self.run.warn(f"no checkpoint was written, and any earlier one is kept: {error or 'out of memory'}")
            self._written_at = self.run.watchdog.elapsed()
