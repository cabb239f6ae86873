"""Proved bounds on a function's probability, from diagrams that are kept small.

Each gate gets two sets: vectors on which it is surely true, and surely false. A set that grows too
large loses its least likely part. That never makes it wrong, so neither do the gates above it.
"""

import decimal
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from heapq import nlargest
from operator import mul
from typing import NamedTuple

from gl_bdd.base.arithmetic import WORKING_PRECISION, Real, as_decimal
from gl_bdd.base.progress import stepping
from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, Diagram
from gl_bdd.components.common_cause import Chances, causes_by_member
from gl_bdd.components.laws import Chance
from gl_bdd.exact.trees.decomposed_orders import Order
from gl_bdd.exact.trees.modules import ALWAYS, Module, modules_of
from gl_bdd.exact.trees.orders import Orders
from gl_bdd.logic.expr import Expr
from gl_bdd.measures.probability.sums import sums

# Orders are compared with this share of the nodes.
_SHARE_FOR_A_TRIAL = 16


class Known(NamedTuple):
    """Something fails with at least the chance that `hopeful` gives, and at most `gloomy`'s."""

    hopeful: Chance
    gloomy: Chance

    @property
    def gap(self) -> Decimal:
        """Taken between the smaller pair, which has the digits."""
        (most_up, least_down), (least_up, most_down) = (map(as_decimal, each) for each in self)
        with decimal.localcontext(WORKING_PRECISION):
            gap = most_down - least_down if most_down < most_up else most_up - least_up
        return max(gap, Decimal(0))


def failure_bounds(
    function: Expr, chances: Chances, most_nodes: int, backend: str | None, memory: int
) -> Known:
    modules = modules_of(function, causes_by_member(chances.causes))
    known = {name: Known(chance, chance) for name, chance in chances.of.items()}

    def work(store: Backend) -> Known:
        for module in modules:
            attempt = partial(_attempt, store, module, known, memory)
            trials: dict[Order, Known] = {}
            for order in Orders(module).depth_first():  # in the others, pruning loses more
                found = trials[order] = attempt(order, most_nodes // _SHARE_FOR_A_TRIAL + 1)
                if not found.gap:
                    break
            else:
                best, _ = min(trials.items(), key=lambda trial: trial[1].gap)
                found = attempt(best, most_nodes)
            known[module.name] = found
        return found

    levels = 2 * max(len(module.inputs) for module in modules)
    return with_store(max(levels, 1), backend, work, memory)


def _attempt(
    store: Backend,
    module: Module,
    known: Mapping[str, Known],
    memory: int,
    order: Order,
    most_nodes: int,
) -> Known:
    by_level: list[Chance] = []
    surely = {ALWAYS: store.true, -ALWAYS: store.false}
    for node in order:
        given = known[module.inputs[node]]
        surely[node] = store.variable(len(by_level))
        surely[-node] = ~surely[node]
        by_level.append(given.gloomy)
        if given.gap:  # a second variable says if it is in doubt
            surely[-node] &= ~store.variable(len(by_level))
            parts = (given.gap, given.hopeful.fails)
            by_level.append(Chance(*(_ratio(part, given.gloomy.fails) for part in parts)))
    pruner = _Pruner(store, by_level, most_nodes)
    for number, (least, args) in stepping("gate", module.gates.items()):
        surely[number] = pruner.at_least(least, [surely[arg] for arg in args])
        surely[-number] = pruner.at_least(len(args) - least + 1, [surely[-arg] for arg in args])
    chances = dict(zip(pruner.names, by_level, strict=True))
    hopeful, gloomy = (
        Chance(*sums(export(store, pruner.names, node), chances, memory))
        for node in (~surely[-module.top], surely[module.top])
    )
    return Known(hopeful, gloomy)


def _ratio(part: Real, whole: Real) -> Decimal:
    return WORKING_PRECISION.divide(as_decimal(part), as_decimal(whole))


class _Pruner:
    def __init__(self, store: Backend, by_level: Sequence[Chance], most_nodes: int) -> None:
        self._store, self._most_nodes = store, most_nodes
        self._odds = [(float(works), float(fails)) for works, fails in by_level]
        self.names = tuple(map(str, range(len(by_level))))

    def at_least(self, count: int, nodes: Sequence[Node]) -> Node:
        """Return a subset of the vectors on which `count` or more of `nodes` are true."""
        reached = [self._store.true, *[self._store.false] * count]
        for seen, node in enumerate(sorted(nodes, key=self._store.level, reverse=True), 1):
            least_of_use = max(count - (len(nodes) - seen), 1)
            for each in reversed(range(least_of_use, min(count, seen) + 1)):
                reached[each] = self._pruned(reached[each] | reached[each - 1] & node)
        return reached[count]

    def _pruned(self, node: Node) -> Node:
        store = self._store
        if store.size(node) <= self._most_nodes:
            return node
        diagram = export(store, self.names, node)
        kept = nlargest(self._most_nodes, diagram.inner_nodes, self._masses(diagram).__getitem__)
        built = {INSIDE: store.true}
        for each in sorted(kept, reverse=True):
            high, low = (
                built.get(side[each], store.false) for side in (diagram.highs, diagram.lows)
            )
            built[each] = store.ite(store.variable(diagram.levels[each]), high, low)
        return built.get(diagram.root, store.false)

    def _masses(self, diagram: Diagram) -> list[float]:
        """Return the probability of the set's vectors that pass each node. It only guides."""
        rows = list(enumerate(zip(diagram.levels, diagram.lows, diagram.highs, strict=True)))
        onward, arriving = [0.0] * len(rows), [0.0] * len(rows)
        onward[INSIDE] = arriving[diagram.root] = 1.0
        for node, (level, low, high) in reversed(rows[FIRST_INNER:]):
            works, fails = self._odds[level]
            onward[node] = works * onward[high] + fails * onward[low]
        for node, (level, low, high) in rows[FIRST_INNER:]:
            works, fails = self._odds[level]
            arriving[high] += works * arriving[node]
            arriving[low] += fails * arriving[node]
        return list(map(mul, arriving, onward))
