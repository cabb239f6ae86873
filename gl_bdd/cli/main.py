"""The entry point: run a command, and turn every way it can end into an exit status."""

import codecs
import gc
import io
import os
import signal
import sys
import time
import traceback
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import NoReturn

from gl_bdd.cli.arguments import parse_arguments
from gl_bdd.cli.calls import check_csv
from gl_bdd.cli.design_arguments import MAKERS
from gl_bdd.cli.statuses import BAD_INPUT, INTERNAL_FAULT, INTERRUPTED, OUT_OF_BUDGET
from gl_bdd.errors import BudgetError, DiagramTooLargeError, InputError, ProofError

_SECONDS_TO_FINISH = 2
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_ASCII_SPELLINGS = str.maketrans(
    {"·": "*", "−": "-", "×": "x", "κ": "kappa", "≈": "~", "γ": "gamma"}
)


def main(argv: Sequence[str] | None = None) -> int:
    return _carry_out(parse_arguments(argv))


def _carry_out(args: Namespace) -> int:
    try:
        check_csv(args)
        status = _command(args.command)(args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(_in_terms_of_options(error, args), BAD_INPUT)
    except BudgetError as error:
        return _fail(f"{error}, so there is no answer{_advice(error, args)}", OUT_OF_BUDGET)
    except KeyboardInterrupt:
        return _fail("interrupted before there was an answer", INTERRUPTED)
    except MemoryError:
        return _fail("out of memory, so there is no answer", OUT_OF_BUDGET)
    except ProofError as error:
        return _fail(str(error), INTERNAL_FAULT)
    except OSError as error:  # files that cannot be read are InputErrors by now
        return _fail(f"cannot write the output: {error.strerror}", BAD_INPUT)
    except Exception:
        # Python's own status for a crash is 1, which a script would read as a verdict.
        traceback.print_exc()
        return _fail("this is a fault in gl_bdd; please report the lines above", INTERNAL_FAULT)
    return status


def _command(name: str) -> Callable[[Namespace], int]:
    if name in MAKERS:
        from gl_bdd.cli import design_commands as module
    else:
        from gl_bdd.cli import commands as module  # type: ignore[no-redef]
    command: Callable[[Namespace], int] = getattr(module, name)
    return command


def run() -> NoReturn:
    codecs.register_error("gl_bdd.ascii", _in_ascii)
    if sys.stdout is None:  # closed, as by >&-, so that only the status is wanted
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gl_bdd.ascii")
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # Our matrices are small, and starting a pool of threads takes longer than they do.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Looking for cycles at the usual rate makes reading a large file slower than linear.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    args = parse_arguments(None)
    # Python cannot handle a signal while a BDD library computes, so there the system does it.
    signal.signal(signal.SIGINT, _interrupt if _waits(args) else signal.SIG_DFL)
    status = _carry_out(args)
    if status == INTERRUPTED:
        os._exit(status)  # without waiting for a thread that is still compiling a kernel
    gc.freeze()  # so that leaving does not search everything for cycles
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
    may_fall_back = args.command == "reliability" and args.method == "auto" and not args.exact
    samples = args.command in ("estimators", "report") or options.get("method") == "sample"
    return bool(may_fall_back or samples or options.get("timeout") or options.get("max_memory"))


def _advice(error: BudgetError, args: Namespace) -> str:
    if not isinstance(error, DiagramTooLargeError):
        return ""
    instead = {
        "reliability": "estimate it with --method sample, ",
        "bounds": "keep fewer --nodes, ",
        "analyze": "ask for less with --only, ",
        "verify": "hunt for counterexamples with --method sample, ",
    }
    return (
        f". You can {instead.get(args.command, '')}allow more with --max-memory or --timeout, or "
        "list processors that share a rule or an edge next to each other, which often shrinks it"
    )


def _in_ascii(error: UnicodeError) -> tuple[bytes, int]:
    """Spell out what the terminal's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_ASCII_SPELLINGS)
    return text.encode("ascii", "backslashreplace"), error.end


def _in_terms_of_options(error: InputError, args: Namespace) -> str:
    """Name a wrong library argument as the option that it came from."""
    if error.source or error.key not in vars(args):
        return str(error)
    return f"--{error.key.replace('_', '-')}: {error.cause}"


def _fail(message: str, status: int) -> int:
    print(f"gl-bdd: error: {message}", file=sys.stderr)
    return status
