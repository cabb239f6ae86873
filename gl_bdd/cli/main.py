"""The entry point: prepare the process, and run a command."""

import codecs
import io
import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from gl_bdd.cli.endings import ending
from gl_bdd.cli.flow import carry_out
from gl_bdd.cli.parser import parse_arguments
from gl_bdd.cli.statuses import INTERRUPTED

_SECONDS_TO_FINISH = 2
_ASCII_SPELLINGS = str.maketrans(
    {"·": "*", "−": "-", "×": "x", "κ": "kappa", "≈": "~", "γ": "gamma"}
)


def main(argv: Sequence[str] | None = None) -> int:
    return _carry_out(parse_arguments(argv))


def _carry_out(args: Namespace) -> int:
    try:
        status = carry_out(args)
        sys.stdout.flush()
    except BaseException as error:  # Python's own status for one is 1, which reads as a verdict
        return ending(error, args)
    return status


def run() -> NoReturn:
    codecs.register_error("gl_bdd.ascii", _in_ascii)
    if sys.stdout is None:  # closed, as by >&-, so that only the status is wanted
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gl_bdd.ascii")
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # Our matrices are small, and starting a pool of threads takes longer than they do.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    args = parse_arguments(None)
    # Python cannot handle a signal while a BDD library computes, so there the system does it.
    signal.signal(signal.SIGINT, _interrupt if _waits(args) else signal.SIG_DFL)
    status = _carry_out(args)
    if status == INTERRUPTED:
        os._exit(status)  # without waiting for a thread that is still compiling a kernel
    sys.exit(status)


def _interrupt(*_: object) -> None:
    """Let a second Ctrl-C pass for a moment, so that it cannot cut the answer so far in half."""
    patient_until = time.monotonic() + _SECONDS_TO_FINISH

    def again(*_: object) -> None:
        if time.monotonic() > patient_until:
            os._exit(INTERRUPTED)

    signal.signal(signal.SIGINT, again)
    raise KeyboardInterrupt


def _waits(args: Namespace) -> bool:
    """Say whether the long work is done by other threads or processes."""
    options = vars(args)
    samples = args.may_sample(args) or options.get("method") == "sample"
    return bool(samples or options.get("timeout") or options.get("max_memory"))


def _in_ascii(error: UnicodeError) -> tuple[bytes, int]:
    """Spell out what the terminal's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_ASCII_SPELLINGS)
    return text.encode("ascii", "backslashreplace"), error.end
