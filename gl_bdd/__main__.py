"""Where the command starts."""

import atexit
import gc
import os
import signal
import sys
from contextlib import suppress

from gl_bdd.base.shortage import NO_MEMORY, allocations_can_fail, means_no_memory
from gl_bdd.cli.statuses import INTERNAL_FAULT, INTERRUPTED, OUT_OF_BUDGET

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main() -> None:
    # Before any slow import, during which Ctrl-C would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Looking for cycles at the usual rate slows loading, and reading a large file even more.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    settled: list[int] = []
    atexit.register(_leave, settled)  # before any library registers its own, so that it runs last
    try:
        if allocations_can_fail():
            from gl_bdd.cli.supervisor import supervised

            status = supervised(_run)
        else:
            status = _run()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BaseException as error:
        # While loading or reporting. Python's own status would be 1, which reads as a verdict.
        status = OUT_OF_BUDGET if means_no_memory(error) else INTERNAL_FAULT
        try:
            if status == INTERNAL_FAULT:
                sys.excepthook(type(error), error, error.__traceback__)
            else:
                print(f"gl-bdd: error: {NO_MEMORY}", file=sys.stderr, flush=True)
        finally:
            os._exit(status)
    settled.append(status)
    sys.exit(status)


def _leave(settled: list[int]) -> None:
    """Skip freeing every module and object in turn, which takes a tenth of a small run."""
    with suppress(OSError, ValueError):  # output that is stuck is Python's to report
        sys.stdout.flush()
        sys.stderr.flush()
        for status in settled:
            os._exit(status)


def _run() -> int:
    from gl_bdd.cli.main import run

    try:
        run()
    except SystemExit as stop:
        return int(stop.code or 0)


if __name__ == "__main__":
    main()
