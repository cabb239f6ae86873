"""The entry point: run a command, and turn every way it can end into an exit status."""

import codecs
import io
import signal
import sys
import traceback
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from gl_bdd.cli.arguments import parse_arguments
from gl_bdd.cli.commands import COMMANDS
from gl_bdd.errors import BudgetError, InputError, ProofError

BAD_INPUT, OUT_OF_BUDGET, INTERNAL_FAULT = 2, 3, 4
_ASCII_SPELLINGS = str.maketrans({"·": "*", "−": "-", "×": "x", "κ": "kappa"})


def main(argv: Sequence[str] | None = None) -> int:
    args = parse_arguments(argv)
    try:
        status = COMMANDS[args.command](args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(_in_terms_of_options(error, args), BAD_INPUT)
    except BudgetError as error:
        return _fail(str(error), OUT_OF_BUDGET)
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


def run() -> NoReturn:
    # Python cannot handle a signal while a BDD library computes, so let the system do it.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    codecs.register_error("gl_bdd.ascii", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gl_bdd.ascii")
    sys.exit(main())


def _in_ascii(error: UnicodeError) -> tuple[bytes, int]:
    """Spell out what the terminal's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_ASCII_SPELLINGS)
    return text.encode("ascii", "backslashreplace"), error.end


def _in_terms_of_options(error: InputError, args: Namespace) -> str:
    """Name a wrong library argument as the option that it came from."""
    return f"--{error}" if not error.source and error.key in vars(args) else str(error)


def _fail(message: str, status: int) -> int:
    print(f"gl-bdd: error: {message}", file=sys.stderr)
    return status
