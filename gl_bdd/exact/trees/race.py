"""Build a fault tree module by module, each in the order that wins a race."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import islice
from operator import and_
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import stepping
from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.bdd.diagram import Diagram
from gl_bdd.bdd.thresholds import ZeroCounter
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.exact.trees.modules import ALWAYS, Literal, Module, modules_of
from gl_bdd.exact.trees.orders import Order, Orders
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.walk import post_order

# Races run here whatever builds the winner, so that both back ends get the same order.
RACING_BACKEND = "oxidd"
# Twice what a node takes: a store that is nearly full collects garbage, at unpredictable moments.
_BYTES_FOR_A_NODE = 96
_INPUTS_IN_ANY_ORDER = 12
_LEAST_NODES_FOR_A_GATE = 30
_CLEAR_LEAD = 1.1


class _Heat(NamedTuple):
    """So many of the orders that got furthest each get so many nodes. No clock is read."""

    orders: int
    nodes: int
    only_if_close: bool = False


_HEATS = (_Heat(4, 50_000), _Heat(4, 400_000), _Heat(2, 2_000_000, only_if_close=True))
# Worth running only if the winner's diagram is kept.
_LONG_HEAT = _Heat(2, 25_000_000)


def tree_order(function: Expr, memory: int) -> Names:
    """Return the events that `function` reads, with each module's kept together."""
    modules = modules_of(function, {})
    orders = {
        module.name: _names(module, _race(module, _HEATS, memory, keep=False)[0])
        for module in modules
    }
    placed = post_order([modules[-1].name], lambda name: orders.get(name, ()))
    return tuple(name for name in placed if name not in orders)


def module_diagrams(modules: Sequence[Module], backend: str, memory: int) -> dict[str, Diagram]:
    """Return each module's diagram by the name that later ones know it by."""
    keep = backend == RACING_BACKEND
    heats = (*_HEATS, _LONG_HEAT) if keep else _HEATS
    winners = [_race(module, heats, memory, keep) for module in modules]

    def build_the_rest(store: Backend) -> dict[str, Diagram]:
        return {
            module.name: diagram or _exported(store, module, order, _build(store, module, order))
            for module, (order, diagram) in zip(modules, winners, strict=True)
        }

    levels = max((len(order) for order, diagram in winners if diagram is None), default=0)
    return with_store(max(levels, 1), backend, build_the_rest, memory)


def suits_any_order(module: Module) -> bool:
    return len(module.inputs) <= _INPUTS_IN_ANY_ORDER or len(module.gates) == 1


def diagram_within(module: Module, nodes: int, memory: int) -> Diagram | None:
    return _race(module, [h for h in (*_HEATS, _LONG_HEAT) if h.nodes <= nodes], memory, True)[1]


def _race(
    module: Module, heats: Iterable[_Heat], memory: int, keep: bool
) -> tuple[Order, Diagram | None]:
    """Return the first order to finish, with its diagram to `keep`, or else the most promising."""
    orders = Orders(module)
    if len(module.inputs) <= _INPUTS_IN_ANY_ORDER or len(module.gates) == 1:
        return orders.smallest_first(), None
    runners: Iterable[Order] = orders
    least_nodes = _LEAST_NODES_FOR_A_GATE * len(module.gates)
    clear_lead = False
    for heat in heats:
        if heat.only_if_close and clear_lead:
            continue
        allowed = min(max(heat.nodes, least_nodes) * _BYTES_FOR_A_NODE, memory)
        gates_built: dict[Order, int] = {}
        for order in islice(runners, heat.orders):
            if order in gates_built:
                continue
            trial = _Trial(module, order, allowed // _BYTES_FOR_A_NODE)
            with suppress(DiagramTooLargeError):
                work = partial(trial.run, keep)
                return order, with_store(len(order), RACING_BACKEND, work, allowed)
            gates_built[order] = trial.gates_built
        runners = sorted(gates_built, key=gates_built.__getitem__, reverse=True)
        most, *others = map(gates_built.__getitem__, runners)
        clear_lead = most > _CLEAR_LEAD * max(others, default=0)
        if allowed == memory:
            break
    return next(iter(runners)), None


class _Trial:
    def __init__(self, module: Module, order: Order, most_nodes: int) -> None:
        self._module, self._order, self._most_nodes = module, order, most_nodes
        self.gates_built = 0

    def run(self, keep: bool, store: Backend) -> Diagram | None:
        top = _build(store, self._module, self._order, partial(self._count_gate, store))
        return _exported(store, self._module, self._order, top) if keep else None

    def _count_gate(self, store: Backend) -> None:
        if store.nodes_held() > self._most_nodes:
            raise DiagramTooLargeError
        self.gates_built += 1


def _build(
    store: Backend, module: Module, order: Order, before_gate: Callable[[], None] = lambda: None
) -> Node:
    nodes = {ALWAYS: store.true} | {node: store.variable(at) for at, node in enumerate(order)}
    readers_left = Counter(arg for gate in module.gates for arg in module.under(gate))

    def taken(literals: Iterable[Literal]) -> Iterator[Node]:
        for literal in literals:
            number = abs(literal)
            readers_left[number] -= 1
            node = nodes[number] if readers_left[number] > 0 else nodes.pop(number)
            yield node if literal > 0 else ~node

    for number, gate in stepping("gate", module.gates.items()):
        before_gate()
        args = sorted(taken(gate.args), key=store.level, reverse=True)
        if gate.is_and:
            nodes[number] = reduce(and_, args)
        else:
            nodes[number] = ~ZeroCounter(store, args).at_least(len(args) - gate.least + 1)
    return next(taken([module.top]))


def _exported(store: Backend, module: Module, order: Order, top: Node) -> Diagram:
    return export(store, _names(module, order), top)


def _names(module: Module, order: Order) -> Names:
    return tuple(module.inputs[node] for node in order)
