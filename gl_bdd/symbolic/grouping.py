"""An order that brings together the processors that share a rule, a condition or an edge."""

from collections.abc import Sequence
from itertools import accumulate

from gl_bdd.logic.expr import Expr, Var
from gl_bdd.logic.walk import names_read, post_order
from gl_bdd.processors import Names

# The width is a rough guide, so the user's order stands unless it is this many times worse.
_CLEARLY_WORSE = 2


def grouped(functions: Sequence[Expr], listed: Names) -> Names:
    """Return the processors as the smallest functions first read them, if that is far better."""
    groups = sorted(map(names_read, functions), key=len)
    order = tuple(dict.fromkeys([*(name for group in groups for name in group), *listed]))
    if _width(functions, listed) > _CLEARLY_WORSE * _width(functions, order):
        return order
    return listed


def _width(functions: Sequence[Expr], order: Names) -> int:
    """Return the most gates that are half read at one level. A diagram must remember them all."""
    level_of = {name: level for level, name in enumerate(order)}
    spans: dict[Expr, tuple[int, int]] = {}
    opened = [0] * len(order)
    for node in post_order(functions):
        if isinstance(node, Var):
            spans[node] = level_of[node.name], level_of[node.name]
        elif parts := [spans[arg] for arg in node.args if arg in spans]:
            first, last = spans[node] = min(parts)[0], max(last for _, last in parts)
            if len(parts) > 1:
                opened[first] += 1
                opened[last] -= 1
    return max(accumulate(opened))
