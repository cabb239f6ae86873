"""Run work in a child process, which can be stopped even in the middle of a native call."""

import os
import pickle
import select
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING, NoReturn, TypeVar

from gl_bdd.base.audience import serving
from gl_bdd.base.orphans import die_with_parent
from gl_bdd.base.shortage import allocations_can_fail, means_no_memory
from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.errors import DiagramTooLargeError, GLError
from gl_bdd.exact.channel import Receiver, audience_in_child, send_outcome, wishes

if TYPE_CHECKING:
    from subprocess import Popen

Result = TypeVar("Result")

# A fork takes milliseconds where a new interpreter takes tenths, but only Linux makes it safe.
_FORKS = sys.platform == "linux"
_SECONDS_BETWEEN_LOOKS = 0.02
_LEAST_SECONDS = 1.0
# Rust aborts when an allocation fails, and the kernel kills when memory runs out.
_ENDS_FOR_LACK_OF_MEMORY = (-signal.SIGABRT, -9)
_NO_MEMORY = pickle.dumps(MemoryError())  # ready beforehand, while there is room
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; serve()"


class _Fork:
    """A copy of this process, watched without psutil, which loads slower than most work runs.

    The copy holds the other end of the pipe `lifeline`, which so tells the moment that it ends.
    """

    def __init__(self, pid: int, lifeline: IO[bytes], inherited_bytes: int) -> None:
        self._pid, self._inherited_bytes = pid, inherited_bytes
        self._status: int | None = None
        self._ending = select.poll()
        self._ending.register(lifeline)

    def status_within(self, seconds: float) -> int | None:
        # A process that the child has forked may keep the pipe open after it.
        self._reap(0 if self._ending.poll(1000 * seconds) else os.WNOHANG)
        return self._status

    def bytes_taken(self) -> int:
        return _resident_bytes(self._pid) - self._inherited_bytes

    def stop(self) -> None:
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)
            self._reap(0)

    def _reap(self, options: int) -> None:
        try:
            ended, how = os.waitpid(self._pid, options)
        except ChildProcessError:  # the caller ignores SIGCHLD, so no status is kept
            ended, how = self._pid, 0
        if ended:
            self._status = os.waitstatus_to_exitcode(how)


class _Interpreter:
    """A new Python process, with the same methods as a `_Fork`."""

    def __init__(self, process: "Popen[bytes]") -> None:
        self._process = process

    def status_within(self, seconds: float) -> int | None:
        from subprocess import TimeoutExpired

        with suppress(TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode

    def bytes_taken(self) -> int:
        import psutil

        with suppress(psutil.NoSuchProcess):  # it has just ended
            return psutil.Process(self._process.pid).memory_info().rss
        return 0

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def isolated(
    work: Callable[[], Result],
    memory: int,
    seconds: float | None,
    spent: float = 0.0,
) -> Result:
    """Return what `work` does, or stop it and raise once it takes too many bytes or seconds.

    Setting up has `spent` some of the seconds, but the work always gets a share of its own.
    """
    head_start = min(spent, max((seconds or 0) - _LEAST_SECONDS, 0))
    with _forked(work) if _FORKS and _alone() else _spawned(work) as (child, reply):
        receiver = Receiver(reply)
        try:
            status = _watch(child, memory, seconds, head_start, receiver.relay)
        finally:
            child.stop()
        if status in _ENDS_FOR_LACK_OF_MEMORY or (status and allocations_can_fail()):
            raise DiagramTooLargeError(
                "the diagram's process was ended, most likely for lack of memory"
            )
        if status:
            raise RuntimeError(f"the diagram's process ended with status {status}")
        outcome: Result | Exception = receiver.outcome()
    if isinstance(outcome, MemoryError):
        raise out_of_memory(memory)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _alone() -> bool:
    """A lock that another thread holds at a fork stays locked in the child for ever.

    Daemon threads are let pass: a notebook's take none that the child needs.
    """
    main = threading.main_thread()
    others = (thread for thread in threading.enumerate() if thread is not main)
    return threading.current_thread() is main and all(thread.daemon for thread in others)


def _watch(
    child: _Fork | _Interpreter,
    memory: int,
    seconds: float | None,
    spent: float,
    while_waiting: Callable[[], None],
) -> int:
    started = time.monotonic() - spent
    while (status := child.status_within(_SECONDS_BETWEEN_LOOKS)) is None:
        if child.bytes_taken() > memory:
            raise out_of_memory(memory)
        if seconds is not None and time.monotonic() - started > seconds:
            raise DiagramTooLargeError(f"the diagram is not finished after {seconds:g} s")
        while_waiting()
    return status


def _resident_bytes(pid: int) -> int:
    with suppress(FileNotFoundError, ProcessLookupError), open(f"/proc/{pid}/statm", "rb") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return 0  # it has just ended


@contextmanager
def _forked(work: Callable[[], object]) -> Iterator[tuple[_Fork, IO[bytes]]]:
    parent = os.getpid()
    inherited = _resident_bytes(parent)
    ours, theirs = os.pipe()
    with open(ours, "rb") as lifeline, open(os.memfd_create("gl_bdd"), "w+b") as reply:
        with open(theirs, "wb"):
            if not (pid := _fork()):
                try:
                    die_with_parent()
                    if os.getppid() == parent:
                        _answer(work, wishes(), reply)
                finally:
                    os._exit(1)
        yield _Fork(pid, lifeline, inherited), reply


def _fork() -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of daemon threads
        try:
            return os.fork()
        except OSError as error:
            raise DiagramTooLargeError(f"no process for the diagram: {error.strerror}") from None


@contextmanager
def _spawned(work: Callable[[], object]) -> Iterator[tuple[_Interpreter, IO[bytes]]]:
    from subprocess import PIPE, Popen
    from tempfile import TemporaryFile

    from gl_bdd.exact.pickling import FlatPickler

    command = [sys.executable, "-c", _SERVE.format(__name__), *sys.path]
    with TemporaryFile() as reply, Popen(command, stdin=PIPE, stdout=reply) as process:
        assert process.stdin is not None
        FlatPickler(process.stdin).dump((work, wishes()))
        process.stdin.flush()
        yield _Interpreter(process), reply


def serve() -> NoReturn:
    """Be a spawned child: do the work on standard input, for as long as the parent holds that."""

    def end_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(1)

    work, wished = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    _answer(work, wished, sys.stdout.buffer)


def _answer(
    work: Callable[[], object], wished: tuple[bool, bool, bool], reply: IO[bytes]
) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    try:
        with serving(audience_in_child(reply, wished)):
            outcome = pickle.dumps(work())
    except GLError as error:
        outcome = pickle.dumps(error)
    except Exception as error:
        outcome = _NO_MEMORY
        if not means_no_memory(error):
            report = f"in the diagram's process:\n{traceback.format_exc()}"
            outcome = pickle.dumps(RuntimeError(report))
    send_outcome(reply, outcome)
    os._exit(0)  # without freeing a store node by node
