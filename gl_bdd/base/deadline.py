"""Hold setting up to a timeout: all that comes before a diagram's process or the first draws.

That is plain Python in the caller's own thread, in too many loops for each to watch a clock. So
another thread watches, and raises in the caller's.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from types import FrameType
from typing import ParamSpec, TypeVar

from gl_bdd.base.checks import positive_number
from gl_bdd.errors import BudgetError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# So that a very short timeout still leaves a small problem its answer.
_LEAST_SECONDS = 2.0
_SECONDS_BETWEEN_LOOKS, _SECONDS_TO_UNWIND = 0.02, 1.0
# Loading and compiling are not the problem's own cost, and would not survive being cut short.
_LOADING, _COMPILING = ("importlib", "_frozen_importlib"), ("numba.core",)
# The code that long set-ups run. Other code may hold a lock, or be a callback that cannot raise.
_INTERRUPTIBLE = ("gl_bdd", "tomllib", "networkx", "openpyxl", "difflib")


class _OverdueError(BaseException):
    """Not an `Exception`, so that no handler on the way takes it for its own."""


class _Watch(threading.Thread):
    def __init__(self, seconds: float) -> None:
        super().__init__(daemon=True)
        self.seconds, self.spent = max(seconds, _LEAST_SECONDS), 0.0
        self.paused = False
        self._watched = threading.get_ident()
        self._callers = set(_stack(sys._getframe()))
        self._ended = threading.Event()

    def run(self) -> None:
        import ctypes  # noqa: F401 - now, so that no time passes between a look and raising

        last, again = time.monotonic(), 0.0
        while not self._ended.wait(_SECONDS_BETWEEN_LOOKS):
            last, before = time.monotonic(), last
            frames = sys._current_frames()
            del frames[threading.get_ident()]  # a cycle here would keep the caller's nodes alive
            own = [frame for frame in _stack(frames[self._watched]) if frame not in self._callers]
            everywhere = (frame for top in frames.values() for frame in _stack(top))
            if self.paused or _any_in(_LOADING, own) or _any_in(_COMPILING, everywhere):
                continue
            self.spent += last - before
            running = own[:1] if own and own[0].f_globals is not globals() else []
            if self.spent > max(self.seconds, again) and _any_in(_INTERRUPTIBLE, running):
                again = self.spent + _SECONDS_TO_UNWIND  # in case it was swallowed
                raise_in(self._watched, _OverdueError)

    def end(self) -> None:
        self._ended.set()
        self.join()


class _Current(threading.local):
    watch: _Watch | None = None


_current = _Current()


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def _any_in(packages: tuple[str, ...], frames: Iterable[FrameType]) -> bool:
    return any(str(frame.f_globals.get("__name__")).startswith(packages) for frame in frames)


def raise_in(thread: int, error: type[BaseException]) -> None:
    """Make another thread raise, as soon as it runs Python again."""
    import ctypes

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))


@contextmanager
def setting_up(
    seconds: float | None, least: float = 0.0, task: str = "setting up"
) -> Iterator[None]:
    """Raise `BudgetError` inside once `seconds` have passed, unless `end_set_up` comes first.

    A set-up that is under way already goes on, with the time that it has left. Either way it may
    take `least` seconds in all.
    """
    if seconds is None:
        yield
        return
    if (watch := _current.watch) is None:
        watch = _current.watch = _Watch(seconds)
        watch.start()
    watch.seconds = max(watch.seconds, least)
    try:
        try:
            yield
        finally:
            end_set_up()
    except _OverdueError:
        end_set_up()
        raise BudgetError(f"{task} is not finished after {watch.seconds:g} s") from None


@contextmanager
def waiting_for_others() -> Iterator[None]:
    """Do not count this time, which has a limit of its own."""
    watch = _current.watch
    if watch is not None:
        watch.paused = True
    try:
        yield
    finally:
        if watch is not None:
            watch.paused = False


def check_set_up() -> None:
    """Call this while waiting on other threads, where it is not safe for the watch to raise."""
    watch = _current.watch
    if watch is not None and watch.spent > watch.seconds:
        raise _OverdueError


def end_set_up() -> float:
    """Stop watching this thread, and return the seconds that its set-up took."""
    watch = _current.watch
    if watch is None:
        return 0.0
    watch.end()
    _current.watch = None
    return watch.spent


def set_up_in_time(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let the keyword `timeout` of `function` cover its setting up."""

    @wraps(function)
    def timed(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with setting_up(seconds_of(keywords.get("timeout"))):
            return function(*args, **keywords)

    return timed


def seconds_of(timeout: object) -> float | None:
    return None if timeout is None else positive_number(timeout, "timeout", "seconds")
