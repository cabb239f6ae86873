"""An order that brings together the processors that share a rule, a condition or an edge."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

from gl_bdd.base.processors import Names
from gl_bdd.components.common_cause import Causes
from gl_bdd.logic.expr import Expr, Var
from gl_bdd.logic.walk import names_read, post_order
from gl_bdd.models.sweep import open_at_each_place

# The width is a rough guide, so the user's order stands unless it is this many times worse.
_CLEARLY_WORSE = 2
_MOST_OPEN_CAUSES = 8


def grouped(functions: Sequence[Expr], listed: Names) -> Names:
    """Return the processors as the smallest functions first read them, if that is far better."""
    groups = sorted(map(names_read, functions), key=len)
    order = tuple(dict.fromkeys([*(name for group in groups for name in group), *listed]))
    if _width(functions, listed) > _CLEARLY_WORSE * _width(functions, order):
        return order
    return listed


def kept_together(order: Names, causes: Causes) -> Names:
    """Bring each common cause's members up to its first, if too many causes are open at once.

    A diagram remembers a bit for each open cause, which soon costs more than any other order.
    """
    if open_causes(order, causes) <= _MOST_OPEN_CAUSES:
        return order
    level_of = {name: level for level, name in enumerate(order)}
    for members in sorted(causes.values(), key=len):
        level_of |= dict.fromkeys(members, min(map(level_of.__getitem__, members)))
    return tuple(sorted(order, key=level_of.__getitem__))


def open_causes(order: Names, causes: Causes) -> int:
    """Return the most that have members both above and below one level."""
    level_of = {name: level for level, name in enumerate(order)}
    levels = [[level_of[name] for name in members] for members in causes.values()]
    return most_at_once([(min(each), max(each)) for each in levels], len(order))


def most_at_once(spans: Iterable[tuple[int, int]], length: int) -> int:
    return max(open_at_each_place(spans, length), default=0)


def _width(functions: Sequence[Expr], order: Names) -> int:
    """Return the most gates that are half read at one level. A diagram must remember them all."""
    level_of = {name: level for level, name in enumerate(order)}
    spans: dict[Expr, tuple[int, int]] = {}
    gates = []
    for node in post_order(functions, attrgetter("reads")):
        if isinstance(node, Var):
            spans[node] = level_of[node.name], level_of[node.name]
        elif parts := [spans[arg] for arg in node.reads if arg in spans]:
            first, last = spans[node] = min(parts)[0], max(last for _, last in parts)
            if len(parts) > 1:
                gates.append((first, last))
    return most_at_once(gates, len(order))
