"""Import a part of a library without the slow rest that it would bring along."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib.util import find_spec, module_from_spec
from typing import Any

from gl_bdd.base.audience import audience


def skipping_init(package: str) -> AbstractContextManager[None]:
    """Let its modules load without its `__init__`, which still runs if anyone imports it later."""
    spec = None if package in sys.modules else find_spec(package)
    return nullcontext() if spec is None else _standing_in(package, module_from_spec(spec))


def hiding(package: str) -> AbstractContextManager[None]:
    """Let a library that can do without it take it for missing.

    Only the command does so, since a program may want all of that library for itself.
    """
    hides = audience().uses_flags and package not in sys.modules
    return _standing_in(package, None) if hides else nullcontext()


@contextmanager
def _standing_in(package: str, stand_in: Any) -> Iterator[None]:
    sys.modules[package] = stand_in
    try:
        yield
    finally:
        del sys.modules[package]
