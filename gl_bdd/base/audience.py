"""Who the work is done for: how they name options, and what they want to hear meanwhile.

It is held in a context variable, since code at every depth may have something to say to them.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Audience(NamedTuple):
    """By default it is a program that calls the library, and listens to nothing."""

    uses_flags: bool = False
    on_progress: Callable[[Any], None] | None = None  # takes a `Progress`
    on_plan: Callable[[Any], None] | None = None  # takes an `Explanation`


_A_PROGRAM = Audience()
_current = ContextVar("audience", default=_A_PROGRAM)
audience = _current.get


@contextmanager
def serving(new: Audience) -> Iterator[None]:
    token = _current.set(new)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def catching_ctrl_c() -> Iterator[None]:
    """The command lets the system end it at Ctrl-C. Not here, where it has an answer to give."""
    if not audience().uses_flags or signal.getsignal(signal.SIGINT) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def option(keyword: str, value: str | bool | None = None) -> str:
    """Name an option in a message: `--only cuts` for the command, `only="cuts"` for a program."""
    if audience().uses_flags:
        return f"{flag(keyword)} {value}" if isinstance(value, str) else flag(keyword)
    if value is None:
        return f"{keyword}="
    return f'{keyword}="{value}"' if isinstance(value, str) else f"{keyword}={value}"


def reading_option(keyword: str, value: bool | None = None) -> str:
    """Like `option`, for one that every command takes, but in Python only `load` does."""
    return option(keyword) if audience().uses_flags else f"load's {option(keyword, value)}"
