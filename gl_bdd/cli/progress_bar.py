"""A progress bar on standard error, for a run that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gl_bdd import Progress
from gl_bdd.sampling.settings import Reporter

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_DRAWINGS = 0.1


@contextmanager
def progress_bar() -> Iterator[Reporter | None]:
    """Yield a function to report to, or None if nobody is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as cleanup:
        yield _Bar(cleanup).report


class _Bar:
    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._next_drawing = time.monotonic() + _QUIET_SECONDS
        self._draw: Reporter | None = None

    def report(self, progress: Progress) -> None:
        if time.monotonic() >= self._next_drawing:
            self._draw = self._draw or self._start()
            self._draw(progress)
            self._next_drawing = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS

    def _start(self) -> Reporter:
        from rich import progress as rich
        from rich.console import Console

        bar = rich.Progress(
            rich.TextColumn("{task.description}"),
            rich.BarColumn(),
            rich.TaskProgressColumn(),
            rich.TextColumn("{task.fields[drawn]}"),
            rich.TimeRemainingColumn(compact=True),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
        )
        self._cleanup.enter_context(bar)
        shown = bar.add_task("", total=None, drawn="")

        def draw(progress: Progress) -> None:
            bar.tasks[0].total = progress.total  # `update` cannot take a total away
            drawn = f"{progress.samples:,} samples" if progress.samples else ""
            bar.update(shown, description=progress.task, completed=progress.samples, drawn=drawn)
            bar.refresh()

        return draw
