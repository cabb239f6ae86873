"""Try to build a module in one order, within a number of nodes. No clock is read."""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeAlias, TypeVar

from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.exact.trees.building import build
from gl_bdd.exact.trees.decomposed_orders import Order
from gl_bdd.exact.trees.modules import Module

Prize = TypeVar("Prize")
# What to take from a finished diagram before its store goes.
Reading: TypeAlias = Callable[[Backend, Order, Node], Prize]

# Trials run here whatever builds the winner, so that both back ends get the same order.
TRIAL_BACKEND = "oxidd"
# Twice what a node takes: a store that is nearly full collects garbage, at unpredictable moments.
BYTES_FOR_A_NODE = 96
# With many more pairs than this for each node allowed, an operation can thrash in the cache.
_SAFE_PAIRS_FOR_A_NODE = 40


class Trial(Generic[Prize]):
    """It knows how far it got, and on how many nodes.

    Where gates interleave their inputs, one operation can visit pairs of nodes for minutes, and
    make too few to be stopped. A `wary` trial counts those pairs first, at some cost.
    """

    def __init__(
        self, module: Module, order: Order, read: Reading[Prize], wary: bool = True
    ) -> None:
        self._module, self.order, self._read, self.wary = module, order, read, wary
        self.gates_built = self.nodes_made = 0
        self._most_nodes = self._nodes_of_pairs = 0

    def run(self, nodes: int, memory: int) -> Prize | None:
        """Return None if it does not finish."""
        self._most_nodes = min(nodes, memory // BYTES_FOR_A_NODE)
        allowed = self._most_nodes * BYTES_FOR_A_NODE
        with suppress(DiagramTooLargeError):
            return with_store(len(self.order) + 1, TRIAL_BACKEND, self._run_in, allowed)
        return None

    def _run_in(self, store: Backend) -> Prize:
        # With no garbage to collect, an operation that fills the store fails at once.
        kept: list[Node] = []

        def before_meeting(one: Node, other: Node) -> None:
            self._within_budget(store)
            kept.extend((one, other))
            if self.wary and self._may_thrash(store, one, other):
                kept.append(self._pairs(store, one, other))

        def after_gate() -> None:
            self.nodes_made = self._within_budget(store)
            self.gates_built += 1

        top = build(store, self._module, self.order, after_gate, before_meeting)
        return self._read(store, self.order, top)

    def _within_budget(self, store: Backend) -> int:
        """Return the nodes made so far. The top gate may have all that the store holds."""
        nodes = store.nodes_held() - self._nodes_of_pairs
        if nodes > self._most_nodes and self.gates_built + 1 < len(self._module.gates):
            raise DiagramTooLargeError
        return nodes

    def _may_thrash(self, store: Backend, one: Node, other: Node) -> bool:
        """The nodes held bound both sizes, which are slow to count."""
        held, safe = store.nodes_held(), _SAFE_PAIRS_FOR_A_NODE * self._most_nodes
        if held * held <= safe or (size := store.size(other)) * held <= safe:
            return False
        return size * store.size(one) > safe

    def _pairs(self, store: Backend, one: Node, other: Node) -> Node:
        """A choice between the two by a variable below all others has a node for each pair."""
        held = store.nodes_held()
        pairs = store.ite(store.variable(len(self.order)), one, other)
        self._nodes_of_pairs += store.nodes_held() - held
        return pairs
