"""The errors that gl_bdd raises on purpose."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Given = TypeVar("Given")
Read = TypeVar("Read")

_MOST_ERRORS_AT_ONCE = 200


class GLError(Exception):
    """Base of every error that gl_bdd raises on purpose."""


class InputError(GLError, ValueError):
    """A file, option or argument is wrong. The message names the place and the cause."""

    def __init__(self, cause: str, key: str = "", source: str = "") -> None:
        super().__init__(cause, key, source)
        self.cause = cause
        self.key = key
        self.source = source

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.key, self.cause) if part)


class BudgetError(GLError):
    """The work outgrew the memory or the time that it had, so there is no answer."""


class DiagramTooLargeError(BudgetError):
    """It was a diagram that did, so sampling may still give an answer."""


class NoCertificateError(BudgetError):
    """The certificate was too large, or took too long. `result` is the verification without it."""

    def __init__(self, cause: str, result: Any) -> None:
        super().__init__(cause, result)
        self.result = result

    def __str__(self) -> str:
        return f"no certificate was written: {self.args[0]}"


class ProofError(GLError):
    """One of gl_bdd's checks on its own work failed, such as the proof of the loss law."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during sampling. `result` is what the call would return for the draws so far."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


@contextmanager
def at(key: str, unless: tuple[str, ...] = ()) -> Iterator[None]:
    """Place any `InputError` raised inside under `key`, as in `model.modify[2].edge`.

    One whose own key starts with one of `unless` has its whole place already.
    """
    try:
        yield
    except InputError as error:
        if error.source or error.key.startswith(unless):
            raise
        raise InputError(error.cause, f"{key}.{error.key}" if error.key else key) from None


@contextmanager
def reading(source: str) -> Iterator[None]:
    """Attribute any `InputError` raised inside to the file or notation `source`."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.key, error.source or source) from None


def read_each(entries: Iterable[tuple[str, Given]], read: Callable[[Given], Read]) -> list[Read]:
    """Read each entry under its key. One error then reports all that are wrong."""
    found: list[Read] = []
    errors: list[InputError] = []
    for key, entry in entries:
        try:
            with at(key):
                found.append(read(entry))
        except InputError as error:
            errors.append(error)
            if len(errors) == _MOST_ERRORS_AT_ONCE:
                errors.append(InputError("those after it were not checked"))
                break
    if errors:
        first, *others = errors
        raise InputError("\n".join([first.cause, *map(str, others)]), first.key, first.source)
    return found
