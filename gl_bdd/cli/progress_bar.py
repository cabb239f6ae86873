"""A progress bar on standard error, for a run that turns out to be long.

Another process draws it. A thread would stand still while a BDD library computes, which can be
for minutes at a time.
"""

import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from gl_bdd.base.progress import Progress

if TYPE_CHECKING:
    from subprocess import Popen

_QUIET_SECONDS = 1.0
_LONGEST_TASK = 100  # so that a report is written whole or not at all
_DRAWER = os.path.join(os.path.dirname(__file__), "progress_drawer.py")


@contextmanager
def progress_bar() -> Iterator["ProgressBar | None"]:
    """Yield None if nobody is watching."""
    if sys.stderr is None or not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield None
        return
    bar = ProgressBar()
    try:
        yield bar
    finally:
        bar.close()


class ProgressBar:
    def __init__(self) -> None:
        self._started = time.time()
        self._quiet_until = 0.0
        self._drawer: Popen[bytes] | None = None
        self._latest: Progress | None = None
        # We hold the reading end too, so that a drawer's end cannot end us by SIGPIPE.
        self._reading, self._writing = os.pipe()
        if hasattr(os, "set_blocking"):
            os.set_blocking(self._writing, False)

    def show(self, progress: Progress) -> None:
        if progress == self._latest:
            return
        self._latest = progress
        report = [progress.task[:_LONGEST_TASK], progress.samples, progress.total, progress.share]
        with suppress(OSError, MemoryError):  # the work goes on without a bar
            os.write(self._writing, f"{json.dumps(report)}\n".encode())
            self._drawer = self._drawer or self._start_drawer()

    def hide(self) -> None:
        """Clear the line for other text. The bar comes back if the work goes on."""
        if self._drawer is None:
            return
        self._drawer.kill()
        self._drawer.wait()
        self._drawer = self._latest = None
        if time.time() >= self._quiet_until:
            with suppress(OSError):
                columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                print(f"\r{' ' * (columns - 1)}\r", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        self.hide()
        os.close(self._reading)
        os.close(self._writing)

    def _start_drawer(self) -> "Popen[bytes]":
        from subprocess import DEVNULL, Popen

        self._quiet_until = time.time() + _QUIET_SECONDS
        numbers = (os.getpid(), self._started, self._quiet_until)
        command = [sys.executable, "-P", _DRAWER, *map(str, numbers)]
        return Popen(command, stdin=self._reading, stdout=sys.stderr.fileno(), stderr=DEVNULL)
