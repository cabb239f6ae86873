"""Candidate orders for a module's inputs. No name plays a part."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, reduce
from operator import or_
from typing import Any, TypeAlias

from gl_bdd.exact.trees.decomposed_orders import Order, decomposed_orders
from gl_bdd.exact.trees.modules import Module
from gl_bdd.logic.walk import post_order

# Ranks a branch by its number of inputs not yet placed, and its number of inputs in all.
Preference: TypeAlias = Callable[[int, int], Any]

# Choosing afresh after each branch is quadratic in a gate's width, and in a module's size.
_WIDEST_GATE_CHOSEN_AFRESH, _LARGEST_MODULE_CHOSEN_AFRESH = 2000, 30_000


class Orders:
    """Each suits some trees and is ruinous on others, and only building a little tells which."""

    def __init__(self, module: Module) -> None:
        self._module = module
        # Of those yielded so far.
        self.is_decomposed: dict[Order, bool] = {}
        self._uses = module.uses()

    def __iter__(self) -> Iterator[Order]:
        """Yield each once. It is worked out only when those before it have been tried."""
        self.is_decomposed.clear()
        for is_decomposed, orders in (
            (True, decomposed_orders(self._module)),
            (False, self.depth_first()),
        ):
            for order in orders:
                if order not in self.is_decomposed:
                    self.is_decomposed[order] = is_decomposed
                    yield order

    def depth_first(self) -> Iterator[Order]:
        leaves, uses = self._leaves(dict.fromkeys(self._module.inputs, 1)), self._uses
        yield self._by(lambda node: (-leaves[node], -uses[node]))
        if len(leaves) <= _LARGEST_MODULE_CHOSEN_AFRESH:
            yield self._afresh(lambda new, total: (new / total, total))
            yield self._afresh(lambda new, total: (new, -total))
        yield self._by(lambda node: (-uses[node], leaves[node]))

    def smallest_first(self) -> Order:
        """Where any order gives a small diagram, this one keeps each step of building it small."""
        return self._by(self._leaves(self._module.events).__getitem__)

    def _leaves(self, of_inputs: Mapping[int, int]) -> dict[int, int]:
        leaves = dict(of_inputs)
        for node in self._module.gates:
            leaves[node] = sum(leaves[arg] for arg in self._module.under(node))
        return leaves

    def _by(self, rank: Callable[[int], Any]) -> Order:
        return tuple(self._inputs(lambda node: sorted(self._module.under(node), key=rank)))

    def _afresh(self, preference: Preference) -> Order:
        """Take next the branch that fits best with the inputs placed so far."""
        supports, unplaced = self._supports, -1

        def rank(node: int) -> Any:
            new = (supports[node] & unplaced).bit_count()
            return preference(new, supports[node].bit_count()), -self._uses[node]

        def branches(node: int) -> Iterator[int]:
            left = list(self._module.under(node))
            if len(left) > _WIDEST_GATE_CHOSEN_AFRESH:
                yield from left
                return
            while left := [each for each in left if supports[each] & unplaced]:
                yield min(left, key=rank)

        order = []
        for node in self._inputs(branches):
            order.append(node)
            unplaced &= ~supports[node]
        return tuple(order)

    def _inputs(self, branches: Callable[[int], Iterable[int]]) -> Iterator[int]:
        nodes = post_order([abs(self._module.top)], branches)
        return filter(self._module.inputs.__contains__, nodes)

    @cached_property
    def _supports(self) -> dict[int, int]:
        """The inputs under each node, as bits."""
        supports = {node: 1 << place for place, node in enumerate(self._module.inputs)}
        for node in self._module.gates:
            supports[node] = reduce(or_, map(supports.__getitem__, self._module.under(node)))
        return supports
