"""Run a program as a process of its own, for its time and its peak memory."""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Timer

FLOOR = Path(__file__).with_name("threshold_floor.py")
# Users run from cached bytecode, so measurements do too.
_ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


@dataclass(frozen=True)
class Run:
    """`output` is empty if it was stopped at its limit."""

    seconds: float
    megabytes: float
    output: str


def chosen_cases(description: str | None, titles: Iterable[str]) -> tuple[list[str], int]:
    """Return the titles that the command line asks for, and how many runs of each."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--runs", type=int, default=3, help="take the median of so many problems")
    parser.add_argument("--only", default="", help="run the cases with this in their title")
    args = parser.parse_args()
    chosen = [title for title in titles if args.only in title]
    if args.runs < 1 or not chosen:
        parser.error("there is nothing to run")
    return chosen, args.runs


def typical(runs: Sequence[Run]) -> tuple[float, float]:
    """Return the median of the seconds, and the most megabytes."""
    return median(each.seconds for each in runs), max(each.megabytes for each in runs)


def verdict_on(right: bool, within_targets: bool) -> str:
    if not right:
        return "WRONG ANSWER"
    return "met" if within_targets else "MISSED"


def run(*arguments: object) -> Run:
    """Run this Python."""
    return run_program([sys.executable, *arguments])


def run_program(words: Sequence[object], limit: float = 3600) -> Run:
    command = list(map(str, words))
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=_ENVIRONMENT) as process:
        assert process.stdout is not None
        stopper = Timer(limit, process.kill)
        stopper.start()
        try:
            output = process.stdout.read()
        finally:
            stopper.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    seconds, megabytes = time.perf_counter() - started, usage.ru_maxrss / 1024
    if seconds >= limit:
        return Run(limit, megabytes, "")
    if os.waitstatus_to_exitcode(status) not in (0, 1) or not output:
        sys.exit(f"This failed: {' '.join(command)}")
    return Run(seconds, megabytes, output)
