"""Build a fault tree module by module, each in the order that wins a race."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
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

RACING_BACKEND = TRIAL_BACKEND
_INPUTS_IN_ANY_ORDER = 12
_LEAST_NODES_FOR_A_GATE = 30
_CLEAR_LEAD = 1.1


class _Heat(NamedTuple):
    """So many of the orders that got furthest each get so many nodes. No clock is read."""

    orders: int
    nodes: int
    only_if_close: bool = False


_HEATS = (_Heat(10, 50_000), _Heat(5, 400_000), _Heat(2, 2_000_000, only_if_close=True))
# Worth running only if the winner's diagram is kept.
_LONG_HEAT = _Heat(2, 25_000_000)
# With no heat to follow there is nothing to rank, and where these fail the rest seldom finish.
_ORDERS_IN_A_LONE_HEAT = 3


class RaceResult(NamedTuple, Generic[Prize]):
    """The first order to finish and its `prize`, or else the most promising and None.

    `untried` are the rest of the heat that it won, which allowed so many `nodes`.
    """

    order: Order
    prize: Prize | None = None
    untried: Iterable[Order] = ()
    nodes: int = 0


def module_diagrams(modules: Sequence[Module], backend: str, memory: int) -> dict[str, Diagram]:
    """Return each module's diagram by the name that later ones know it by."""

    def raced(module: Module) -> tuple[Order, Diagram | None]:
        if backend == RACING_BACKEND:
            return race(module, partial(exported, module), memory, _LONG_HEAT.nodes)[:2]
        return race(module, size_of, memory).order, None

    winners = list(map(raced, modules))

    def build_the_rest(store: Backend) -> dict[str, Diagram]:
        return {
            module.name: diagram or exported(module, store, order, build(store, module, order))
            for module, (order, diagram) in zip(modules, winners, strict=True)
        }

    levels = max((len(order) for order, diagram in winners if diagram is None), default=0)
    return with_store(max(levels, 1), backend, build_the_rest, memory)


def diagram_within(module: Module, nodes: int, memory: int) -> Diagram | None:
    return race(module, partial(exported, module), memory, nodes).prize


def race(
    module: Module, read: Reading[Prize], memory: int, most_nodes: int | None = None
) -> RaceResult[Prize]:
    """Run the heats of up to `most_nodes`, or else all but the long one.

    A module that any order suits is not built.
    """
    orders = Orders(module)
    if suits_any_order(module):
        return RaceResult(orders.smallest_first())
    runners: Iterable[Order] = orders
    least_nodes = _LEAST_NODES_FOR_A_GATE * len(module.gates)
    clear_lead = False
    for heat in _heats(most_nodes):
        if heat.only_if_close and clear_lead:
            continue
        nodes, trials = max(heat.nodes, least_nodes), []
        untried = islice(runners, heat.orders)
        for order in untried:
            trials.append(trial := Trial(module, order, read, orders.is_decomposed[order]))
            if (prize := trial.run(nodes, memory)) is not None:
                return RaceResult(order, prize, untried, nodes)
        trials.sort(key=lambda trial: (-trial.gates_built, trial.nodes_made))
        runners = [trial.order for trial in trials]
        most, *others = (trial.gates_built for trial in trials)
        clear_lead = most > _CLEAR_LEAD * max(others, default=0)
        if nodes * BYTES_FOR_A_NODE >= memory:
            break
    return RaceResult(next(iter(runners)))


def _heats(most_nodes: int | None) -> Sequence[_Heat]:
    if most_nodes is None:
        return _HEATS
    heats = [heat for heat in (*_HEATS, _LONG_HEAT) if heat.nodes <= most_nodes]
    return [heats[0]._replace(orders=_ORDERS_IN_A_LONE_HEAT)] if len(heats) == 1 else heats


def suits_any_order(module: Module) -> bool:
    return len(module.inputs) <= _INPUTS_IN_ANY_ORDER or len(module.gates) == 1


def exported(module: Module, store: Backend, order: Order, top: Node) -> Diagram:
    return export(store, names_in(module, order), top)


def size_of(store: Backend, _: Order, top: Node) -> int:
    return store.size(top)
