"""Find each module's order by a race, and build its diagram."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import inf
from typing import Generic, NamedTuple

from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.bdd.diagram import Diagram
from gl_bdd.exact.trees.building import build, names_in
from gl_bdd.exact.trees.decomposed_orders import Order
from gl_bdd.exact.trees.modules import Module
from gl_bdd.exact.trees.orders import Orders
from gl_bdd.exact.trees.trial import BYTES_FOR_A_NODE, TRIAL_BACKEND, Prize, Reading, Trial

_INPUTS_IN_ANY_ORDER = 12
_LEAST_NODES_FOR_A_GATE = 30
_CLEAR_LEAD, _NEARLY_ALL = 1.1, 0.95


class _Heat(NamedTuple):
    """So many of the orders that got furthest each get so many nodes. No clock is read."""

    orders: int
    nodes: int
    only_if_close: bool = False


_HEATS = (
    _Heat(10, 50_000),
    _Heat(5, 400_000),
    _Heat(2, 2_000_000, only_if_close=True),
    _Heat(2, 25_000_000),
)
# The last heat is worth running only if the winner's diagram is kept.
_NODES_OF_SHORT_HEATS = sum(heat.orders * heat.nodes for heat in _HEATS[:-1])


class RaceResult(NamedTuple, Generic[Prize]):
    """The first order to finish and its `prize`, or else the most promising and None.

    `untried` are the rest of the heat that it won, which allowed so many `nodes`.
    """

    order: Order
    prize: Prize | None = None
    untried: Iterable[Order] = ()
    nodes: int = 0


class Race(Generic[Prize]):
    """Trials of a module's orders, heat by heat. It can be run a little at a time."""

    def __init__(self, module: Module, read: Reading[Prize], memory: int) -> None:
        self._module, self._read, self._memory = module, read, memory
        self._heat: list[Trial[Prize]] = []
        self._steps = self._trials()
        self._result: RaceResult[Prize] | None = None
        self._nodes_after_next = next(self._steps, inf)

    def run(self, most_nodes: float) -> RaceResult[Prize]:
        """Go on while all trials together are allowed no more than `most_nodes`."""
        while self._nodes_after_next <= most_nodes:
            self._nodes_after_next += next(self._steps, inf)
        assert self._result is not None
        return self._result

    def sprint(self, nodes: int) -> RaceResult[Prize] | None:
        """Give so many nodes at once to the leader of this heat, if it was nearly done."""
        leader = min(self._heat, key=_rank, default=None)
        if leader is None or leader.gates_built < _NEARLY_ALL * len(self._module.gates):
            return None
        prize = Trial(self._module, leader.order, self._read, leader.wary).run(nodes, self._memory)
        return None if prize is None else RaceResult(leader.order, prize)

    def _trials(self) -> Iterator[float]:
        """Yield the nodes of each trial before it. A module that any order suits is not built."""
        module, orders = self._module, Orders(self._module)
        if suits_any_order(module):
            self._result = RaceResult(orders.smallest_first())
            return
        runners: Iterable[Order] = orders
        clear_lead = False
        for heat in _HEATS:
            if heat.only_if_close and clear_lead:
                continue
            nodes = max(heat.nodes, _LEAST_NODES_FOR_A_GATE * len(module.gates))
            trials: list[Trial[Prize]] = []
            self._heat, untried = trials, islice(runners, heat.orders)
            for order in untried:
                self._result = self._result or RaceResult(order)
                yield heat.nodes
                trials.append(
                    trial := Trial(module, order, self._read, orders.is_decomposed[order])
                )
                if (prize := trial.run(nodes, self._memory)) is not None:
                    self._result = RaceResult(order, prize, untried, nodes)
                    return
            trials.sort(key=_rank)
            runners = [trial.order for trial in trials]
            self._result = RaceResult(runners[0])
            most, *others = (trial.gates_built for trial in trials)
            clear_lead = most > _CLEAR_LEAD * max(others, default=0)
            if nodes * BYTES_FOR_A_NODE >= self._memory:
                return


def _rank(trial: Trial[Prize]) -> tuple[int, int]:
    return -trial.gates_built, trial.nodes_made


def race(
    module: Module, read: Reading[Prize], memory: int, most_nodes: float = _NODES_OF_SHORT_HEATS
) -> RaceResult[Prize]:
    return Race(module, read, memory).run(most_nodes)


def module_diagrams(
    raced: Sequence[tuple[Module, RaceResult[Diagram]]], backend: str, memory: int
) -> dict[str, Diagram]:
    """Return each module's diagram by the name that later ones know it by."""
    kept = {each.name: won.prize for each, won in raced if won.prize and backend == TRIAL_BACKEND}
    rest = [(module, result.order) for module, result in raced if module.name not in kept]

    def build_the_rest(store: Backend) -> dict[str, Diagram]:
        return {
            each.name: exported(each, store, order, build(store, each, order))
            for each, order in rest
        }

    if not rest:
        return kept
    levels = max(len(order) for _, order in rest)
    return kept | with_store(max(levels, 1), backend, build_the_rest, memory)


def suits_any_order(module: Module) -> bool:
    return len(module.inputs) <= _INPUTS_IN_ANY_ORDER or len(module.gates) == 1


def exported(module: Module, store: Backend, order: Order, top: Node) -> Diagram:
    return export(store, names_in(module, order), top)


def size_of(store: Backend, _: Order, top: Node) -> int:
    return store.size(top)
