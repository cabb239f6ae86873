"""The program that draws the progress bar, from the reports on its standard input.

Its arguments are the command's process, when that started, and when to start drawing. It runs
until the command kills it or ends. The command clears the line.
"""

import json
import os
import sys
import time
from contextlib import suppress
from datetime import timedelta
from threading import Thread
from typing import Any

_SECONDS_BETWEEN_DRAWINGS = 0.15
_WIDTH = 12
_LONGEST_TIME = 10**12  # in seconds; a timedelta holds little more


def main(pid: int, started: float, quiet_until: float) -> None:
    latest: list[Any] = ["", 0, None, None]

    def listen() -> None:
        for line in sys.stdin:
            with suppress(ValueError):  # an earlier drawer took the start of the line with it
                latest[:] = json.loads(line)
        os._exit(0)

    Thread(target=listen, daemon=True).start()
    time.sleep(max(quiet_until - time.time(), 0))
    # Only now, so that a short command does not share its cores with these imports.
    from rich import progress
    from rich.console import Console
    from rich.control import Control
    from rich.segment import ControlType, Segments
    from rich.table import Column

    console = Console(markup=False, highlight=False, emoji=False)
    display = progress.Progress(
        progress.BarColumn(_WIDTH, table_column=Column(min_width=_WIDTH, no_wrap=True)),
        progress.TextColumn("{task.description}", markup=False),
        console=console,
    )
    display.add_task("")
    [shown] = display.tasks
    while True:
        task, samples, total, share = latest
        done, shown.total = (samples, total) if share is None else (share, 1)
        words = [
            _clock(time.time() - started),
            _memory(pid),
            "".join(filter(str.isprintable, task)),
        ]
        if samples:
            words.append(f"{samples:,} samples")
        if shown.total and shown.time_remaining is not None:
            words.append(f"{_clock(shown.time_remaining)} left")
        display.update(shown.id, description="  ".join(words), completed=done)
        # There is room at the end for the ^C that a terminal echoes.
        line, *_ = console.render_lines(display, console.options.update_width(console.width - 4))
        with console:  # which writes it all at once
            console.control(Control(ControlType.CARRIAGE_RETURN))
            console.print(Segments(line), end="")
        time.sleep(_SECONDS_BETWEEN_DRAWINGS)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=int(min(seconds, _LONGEST_TIME))))


def _memory(pid: int) -> str:
    """Give the largest of the command and its children, since one of those may do the work."""
    import psutil

    command, largest = psutil.Process(pid), 0
    for process in (command, *command.children(recursive=True)):
        with suppress(psutil.Error):
            largest = max(largest, process.memory_info().rss)
    return f"{largest // 2**20:,} MB"


if __name__ == "__main__":
    main(int(sys.argv[1]), *map(float, sys.argv[2:]))
