"""Say what the work is doing, to whoever listens. It costs next to nothing if nobody does."""

import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias, TypeVar

from gl_bdd.base.audience import audience, serving

Item = TypeVar("Item")

_SECONDS_BETWEEN_STEPS = 0.1
_NODES_IN_A_STEP = 5000


@dataclass(frozen=True)
class Progress:
    """How far a `task` is. `total` is the samples it expects to need, or None if it cannot say.

    `share` is how much of an exact task is done, from 0 to 1, if its steps take equally long.
    """

    task: str
    samples: int = 0
    total: int | None = None
    share: float | None = None


Reporter: TypeAlias = Callable[[Progress], None]

# The task in hand, and when its next step may be reported.
_doing = ContextVar("doing", default=("Working", 0.0))


def reporting_to(reporter: Reporter | None) -> AbstractContextManager[None]:
    return nullcontext() if reporter is None else serving(audience()._replace(on_progress=reporter))


def reporting_nothing() -> AbstractContextManager[None]:
    """For the many small pieces of a task that reports for them all."""
    return serving(audience()._replace(on_progress=None))


def begin(task: str) -> None:
    if (report := audience().on_progress) is not None:
        _doing.set((task, time.monotonic() + _SECONDS_BETWEEN_STEPS))
        report(Progress(task))


def advance(unit: str, number: int, total: int | None = None, evenly: bool = False) -> None:
    """Say that the task has come to this step, unless the last report was only just now."""
    if (report := audience().on_progress) is not None:
        task, due = _doing.get()
        if (now := time.monotonic()) >= due:
            _doing.set((task, now + _SECONDS_BETWEEN_STEPS))
            of_total = "" if total is None else f" of {total:,}"
            share = number / total if evenly and total else None
            report(Progress(f"{task}: {unit} {number:,}{of_total}", share=share))


def stepping(unit: str, items: Iterable[Item]) -> Iterator[Item]:
    """Yield the items, each as a step of the task."""
    total = len(items) if isinstance(items, Sized) else None
    for number, item in enumerate(items, 1):
        advance(unit, number, total)
        yield item


def through_nodes(nodes: range) -> Iterable[int]:
    """Like `stepping`, for a loop so tight that it cannot afford a call for each node."""
    if len(nodes) <= _NODES_IN_A_STEP:
        return nodes

    def step(start: int) -> range:
        advance("node", start, len(nodes))
        return nodes[start : start + _NODES_IN_A_STEP]

    return chain.from_iterable(map(step, range(0, len(nodes), _NODES_IN_A_STEP)))
