"""Order a fault tree's events by its structure. No name plays a part."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.logic.expr import Expr, Var
from gl_bdd.logic.walk import post_order
from gl_bdd.processors import Names
from gl_bdd.symbolic.backend import Backend
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.store import with_store

# In nodes, summed over the gates built. A trial takes about half a second at most.
_GOOD_ENOUGH, _NODES_FOR_A_TRIAL = 300_000, 1_500_000
_MEMORY_FOR_A_TRIAL = 2**27


def tree_order(tops: Sequence[Expr], listed: Names, backend: str | None) -> Names:
    """Go depth first, into the largest branch first or the smallest, whichever does better.

    Each suits some trees and is ruinous on others, and only building a little tells which.
    """
    nodes = list(post_order(tops))
    leaves: dict[Expr, int] = {}
    for node in nodes:
        leaves[node] = sum(leaves[arg] for arg in node.args) or 1
    uses = Counter(arg for node in nodes for arg in node.args)

    def depth_first(sign: int) -> Names:
        def branches(gate: Expr) -> list[Expr]:
            return sorted(gate.args, key=lambda arg: (sign * leaves[arg], -uses[arg]))

        met = (node.name for node in post_order(tops, branches) if isinstance(node, Var))
        return tuple(dict.fromkeys([*met, *listed]))

    largest_first, smallest_first = depth_first(-1), depth_first(1)
    gates = [node for node in nodes if len(node.args) > 1]
    score = _trial(gates, largest_first, backend)
    if score < (0, _GOOD_ENOUGH) or score <= _trial(gates, smallest_first, backend):
        return largest_first
    return smallest_first


def _trial(gates: Sequence[Expr], order: Names, backend: str | None) -> tuple[int, int]:
    """Return the gates left when the budget ran out, and the nodes spent. No clock is read."""
    left, spent = len(gates), 0

    def build(store: Backend) -> None:
        nonlocal left, spent
        compiler = Compiler(store, order)
        for gate in gates:
            spent += store.size(compiler.function(gate))
            left -= 1
            if spent > _NODES_FOR_A_TRIAL:
                return

    with suppress(DiagramTooLargeError):
        with_store(len(order), backend, build, _MEMORY_FOR_A_TRIAL)
    return left, spent
