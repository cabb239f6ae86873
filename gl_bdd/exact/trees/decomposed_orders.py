"""Orders for a module's inputs that follow a tree decomposition of its gates.

A walk that takes the heaviest branch first has only a logarithmic number of bags open at once, so a
narrow decomposition gives a narrow diagram (Korach and Solel, 1993).
"""

from collections.abc import Iterator
from typing import TypeAlias

from gl_bdd.exact.trees.decomposition import Decomposition, decompose
from gl_bdd.exact.trees.modules import Module
from gl_bdd.logic.walk import post_order

Order: TypeAlias = tuple[int, ...]

_WALKS = 3
# On a wider one these orders start well and end badly, which misleads a race.
_MOST_WIDTH = 25
# Past this a decomposition can take longer than a diagram in a depth-first order.
_MOST_WIRES = 20_000


def decomposed_orders(module: Module) -> Iterator[Order]:
    """Yield none unless the module is narrow.

    The walks end at the top gate, and at either end of the longest path. Each has a decomposition
    of its own, since how ties are broken can change a diagram's size severalfold.
    """
    if not 0 < module.wires <= _MOST_WIRES:
        return
    for walk in range(_WALKS):
        if (tree := _narrow_decomposition(module, seed=walk)) is None:
            return
        root = tree.bag_with(abs(module.top))
        for _ in range(walk):
            root = next(reversed(tree.branches_from(root)))
        order = _as_needed(module, tree, root)
        yield from (order, order[::-1])


def _as_needed(module: Module, tree: Decomposition, root: int) -> Order:
    """Place an input when the walk leaves it, or a gate that reads it, for good."""
    walk = post_order([root], _heaviest_first(tree, root).__getitem__)
    left = {node: step for step, bag in enumerate(walk) for node in tree.bags[bag]}
    needed = {node: left[node] for node in module.inputs}
    for gate in module.gates:
        for arg in filter(needed.__contains__, module.under(gate)):
            needed[arg] = min(needed[arg], left[gate])
    return tuple(sorted(needed, key=lambda node: (needed[node], -left[node])))


def _narrow_decomposition(module: Module, seed: int) -> Decomposition | None:
    """A gate is joined to each argument. They need not meet, since it only has to keep count."""
    nodes = [*module.inputs, *module.gates]
    vertex = {node: at for at, node in enumerate(nodes)}
    edges = {(vertex[arg], vertex[gate]) for gate in module.gates for arg in module.under(gate)}
    found = decompose(len(nodes), sorted(edges), seed)
    if found.width > _MOST_WIDTH:
        return None
    return found._replace(bags=[[nodes[at] for at in bag] for bag in found.bags])


def _heaviest_first(tree: Decomposition, root: int) -> dict[int, list[int]]:
    branches = tree.branches_from(root)
    weights: dict[int, int] = {}
    for bag in reversed(branches):
        weights[bag] = 1 + sum(map(weights.__getitem__, branches[bag]))
        branches[bag].sort(key=weights.__getitem__, reverse=True)
    return branches
