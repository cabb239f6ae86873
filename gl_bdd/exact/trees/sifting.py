"""Find an order by building a module in CUDD, and sifting whenever it has grown (Rudell, 1993).

This is far slower than a trial in a fixed order, so it is for modules that no such order suits.
"""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, cast

from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import backend_class, with_store
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.exact.trees.building import build
from gl_bdd.exact.trees.decomposed_orders import Order
from gl_bdd.exact.trees.modules import Module

if TYPE_CHECKING:
    from gl_bdd.bdd.backends.cudd import CuddBackend

# In live nodes. The upper limits keep a vain attempt to a second or two.
_FEWEST_TO_SIFT, _MOST_TO_SIFT, _MOST_TO_BUILD_ON = 2000, 150_000, 10_000
_MOST_INPUTS = 1000
_MOST_BYTES = 2**27


def sifted_order(module: Module, start: Order, memory: int) -> Order | None:
    """Return None if the diagram does not stay small, or CUDD is not installed."""
    if len(start) <= _MOST_INPUTS and backend_class(None).name == "cudd":
        with suppress(DiagramTooLargeError):
            work = partial(_build_and_sift, module, start)
            return with_store(len(start), "cudd", work, min(memory, _MOST_BYTES))
    return None


def _build_and_sift(module: Module, start: Order, backend: Backend) -> Order:
    store, sifted_to = cast("CuddBackend", backend), 0

    def sift_if_due() -> None:
        nonlocal sifted_to
        nodes = store.nodes_held()
        if nodes > _MOST_TO_SIFT or sifted_to > _MOST_TO_BUILD_ON:
            raise DiagramTooLargeError
        if nodes > max(2 * sifted_to, _FEWEST_TO_SIFT):
            store.sift()
            sifted_to = max(sifted_to, store.nodes_held())

    build(store, module, start, sift_if_due)
    return tuple(start[level] for level in store.first_levels())
