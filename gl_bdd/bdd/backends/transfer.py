"""Move a diagram out of a store, and back into one."""

from array import array
from collections.abc import Mapping, Sequence
from contextlib import suppress

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import stepping, through_nodes
from gl_bdd.bdd.backends.protocol import Backend, Node, cube
from gl_bdd.bdd.diagram import INSIDE, OUTSIDE, Diagram

# Below these, loading NumPy or calling it for each level costs more than it saves.
_FEWEST_NODES_TO_DUMP, _LEAST_WIDTH_TO_DUMP = 50_000, 40


def export(store: Backend, order: Names, root: Node) -> Diagram:
    """Copy `root` out of `store`, whose levels `order` names."""
    if store.size(root) > max(_FEWEST_NODES_TO_DUMP, _LEAST_WIDTH_TO_DUMP * len(order)):
        from gl_bdd.bdd.backends.dddmp import dumped

        with suppress(OSError):  # the slow way needs no room on a disk
            return dumped(store, order, root)
    return _node_by_node(store, order, root)


def _node_by_node(store: Backend, order: Names, root: Node) -> Diagram:
    found = {store.false: OUTSIDE, store.true: INSIDE}  # numbered as first seen
    waiting: list[list[tuple[Node, int]]] = [[] for _ in order]

    def discover(node: Node) -> int:
        fresh = len(found)
        number = found.setdefault(node, fresh)
        if number == fresh:
            waiting[store.level(node)].append((node, number))
        return number

    top = discover(root)
    visited, levels = [OUTSIDE, INSIDE], [len(order)] * 2
    lows, highs = [OUTSIDE, INSIDE], [OUTSIDE, INSIDE]
    for level, nodes in enumerate(stepping("level", waiting)):
        for node, number in nodes:
            low, high = store.branches(node)
            visited.append(number)
            lows.append(discover(low))
            highs.append(discover(high))
        levels += [level] * len(nodes)
        nodes.clear()
    final = [0] * len(visited)
    for position, number in enumerate(visited):
        final[number] = position
    return Diagram(
        order,
        final[top],
        array("i", levels),
        array("i", map(final.__getitem__, lows)),
        array("i", map(final.__getitem__, highs)),
    )


def restore(
    store: Backend, order: Names, diagram: Diagram, needs: Mapping[str, Sequence[str]] | None = None
) -> Node:
    """Build `diagram` in `store`, whose levels `order` names.

    A processor counts as working only while the variables that it `needs` are true as well.
    """
    level_of = {name: level for level, name in enumerate(order)}
    tested = [
        cube(store, (level_of[each] for each in (name, *(needs or {}).get(name, ()))))
        for name in diagram.order
    ]
    nodes = [store.false] * len(diagram.levels)
    nodes[INSIDE] = store.true
    for node in through_nodes(diagram.inner_nodes[::-1]):
        high, low = nodes[diagram.highs[node]], nodes[diagram.lows[node]]
        nodes[node] = store.ite(tested[diagram.levels[node]], high, low)
    return nodes[diagram.root]
